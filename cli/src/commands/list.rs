//! `sigcodec list`

use serde_json::{Value, json};
use sigcodec::describe::columns;
use sigcodec::{Catalogue, Operation, Variant};

use crate::failure::{Failure, Outcome};
use crate::output::Stdout;

/// List the operations and errors of each variant
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec list --variant camel2")]
pub struct Arguments {
    /// List only this variant
    #[arg(long, value_name = "V")]
    variant: Option<String>,
    /// Write a JSON array
    #[arg(long)]
    json: bool,
}

/// An operation or an error of one variant.
struct Entry<'a> {
    variant: &'a str,
    kind: &'static str,
    operation: &'a Operation,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let variants = match &self.variant {
            Some(name) => vec![catalogue.variant(name).map_err(Failure::unknown_name)?],
            None => catalogue.variants().collect(),
        };
        let entries = variants.into_iter().flat_map(entries);
        let stdout = Stdout::new();
        if self.json {
            let list: Value = entries.map(|entry| entry.to_value()).collect();
            stdout.json(&list.to_string())?;
        } else {
            let headings = ["VARIANT", "KIND", "CODE", "NAME", "DATA"];
            stdout.lines(&columns(headings, entries.map(|entry| entry.to_row())))?;
        }
        stdout.flush()
    }
}

fn entries(variant: &Variant) -> impl Iterator<Item = Entry<'_>> {
    let kinds = [
        ("operation", variant.operations()),
        ("error", variant.errors()),
    ];
    kinds.into_iter().flat_map(move |(kind, operations)| {
        operations.iter().map(move |operation| Entry {
            variant: variant.name(),
            kind,
            operation,
        })
    })
}

impl Entry<'_> {
    fn to_value(&self) -> Value {
        json!({
            "variant": self.variant,
            "kind": self.kind,
            "code": self.operation.code(),
            "operation": self.operation.name(),
            "argument": self.operation.argument().is_some(),
            "result": self.operation.result().is_some(),
        })
    }

    fn to_row(&self) -> [String; 5] {
        let data = match (self.operation.argument(), self.operation.result()) {
            (Some(_), _) if self.kind == "error" => "parameter",
            (Some(_), Some(_)) => "argument, result",
            (Some(_), None) => "argument",
            (None, Some(_)) => "result",
            (None, None) => "",
        };
        let code = self.operation.code().to_string();
        [self.variant, self.kind, &code, self.operation.name(), data].map(str::to_owned)
    }
}
