//! `sigcodec generate`

use serde_json::{Value, json};
use sigcodec::{Catalogue, Schema, hex};
use sigcodec_conformance::{Case, Generator, InvalidCase};

use crate::failure::Outcome;
use crate::output::Stdout;
use crate::selection::Selection;

const EXAMPLE: &str = "Example:
  sigcodec generate InitialDP --variant camel2 --standard --count 5";

/// Print generated trees and their octets, one case a line
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Arguments {
    /// An operation's name or code
    operation: String,
    #[command(flatten)]
    selection: Selection,
    /// How many cases to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// The same seed gives the same cases
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Keep to the standard's sizes, named values and layouts
    #[arg(long)]
    standard: bool,
    /// Break each case in one way, and give the error that it must get
    #[arg(long)]
    invalid: bool,
    /// Print the directed cases that reach every member, in place of random ones
    #[arg(long, conflicts_with_all = ["count", "seed"])]
    cover: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let schema = self.selection.schema(catalogue, &self.operation)?;
        let generator = if self.standard {
            Generator::standard(schema)
        } else {
            Generator::new(schema)
        };
        let valid = |case| valid_line(schema, &case);
        let invalid = |case| invalid_line(schema, &case);
        match (self.invalid, self.cover) {
            (false, false) => print(generator.cases(self.seed).take(self.count).map(valid)),
            (false, true) => print(generator.covering_cases().map(valid)),
            (true, false) => print(
                generator
                    .invalid_cases(self.seed)
                    .take(self.count)
                    .map(invalid),
            ),
            (true, true) => print(generator.covering_invalid_cases().map(invalid)),
        }
    }
}

fn print(mut lines: impl Iterator<Item = Value>) -> Outcome {
    let stdout = Stdout::new();
    lines.try_for_each(|line| stdout.json(&line.to_string()))?;
    stdout.flush()
}

fn line(schema: &Schema, tree: Option<&Value>, octets: Option<&[u8]>) -> Value {
    let mut line = json!({"operation": schema.name(), "variant": schema.variant()});
    if let Some(tree) = tree {
        line["tree"] = tree.clone();
    }
    if let Some(octets) = octets {
        line["hex"] = hex::encode(octets).into();
    }
    line
}

fn valid_line(schema: &Schema, case: &Case) -> Value {
    line(schema, Some(case.tree()), Some(case.octets()))
}

fn invalid_line(schema: &Schema, case: &InvalidCase) -> Value {
    let mut line = line(schema, case.tree(), case.octets());
    line["error"] = json!({"kind": case.kind().name(), "path": case.path()});
    line
}
