//! `sigcodec generate`

use std::path::PathBuf;

use serde_json::{Value, json};
use sigcodec::{Catalogue, Variant, hex};
use sigcodec_conformance::{Case, Generator, InvalidCase};

use crate::failure::Outcome;
use crate::output::{OutputFile, Stdout};
use crate::pcap::PcapFile;
use crate::subject::{Naming, Subject};

const EXAMPLE: &str = "Examples:
  sigcodec generate InitialDP --variant camel2 --standard --count 5
  sigcodec generate TCAP --standard --count 100 --pcap cases.pcap";

/// Print generated trees and their octets, one case a line
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Arguments {
    #[command(flatten)]
    naming: Naming,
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
    /// Also write a capture for Wireshark, one frame for each case that has octets; - writes it in place of the lines
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
}

/// One case: its line, and its octets if it has any.
type Line = (Value, Option<Vec<u8>>);

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let subject = self.naming.subject(catalogue)?;
        let generator = match (subject, self.standard) {
            (Subject::Operation(schema), false) => Generator::new(schema),
            (Subject::Operation(schema), true) => Generator::standard(schema),
            (Subject::Tcap(variant), false) => Generator::tcap(catalogue, variant),
            (Subject::Tcap(variant), true) => Generator::standard_tcap(catalogue, variant),
        };
        let valid = |case| valid_line(subject, &case);
        let invalid = |case| invalid_line(subject, &case);
        let (seed, count) = (self.seed, self.count);
        let lines: Box<dyn Iterator<Item = Line>> = match (self.invalid, self.cover) {
            (false, false) => Box::new(generator.cases(seed).take(count).map(valid)),
            (false, true) => Box::new(generator.covering_cases().map(valid)),
            (true, false) => Box::new(generator.invalid_cases(seed).take(count).map(invalid)),
            (true, true) => Box::new(generator.covering_invalid_cases().map(invalid)),
        };
        PcapFile::with(self.pcap.as_deref(), catalogue, |pcap| {
            self.write(subject, lines, pcap)
        })
    }

    fn write<'c>(
        &self,
        subject: Subject<'c>,
        lines: impl Iterator<Item = Line>,
        mut pcap: Option<&mut PcapFile<'c>>,
    ) -> Outcome {
        let stdout = Stdout::new();
        let shows_lines = !self.pcap.as_deref().is_some_and(OutputFile::is_stdout);
        for (line, octets) in lines {
            if let (Some(pcap), Some(octets)) = (&mut pcap, octets) {
                match subject {
                    Subject::Operation(schema) => {
                        pcap.write(|framer| framer.write_parameter(schema, &octets))?
                    }
                    Subject::Tcap(variant) => {
                        pcap.write(|framer| framer.write_lone(&octets, variant))?
                    }
                }
            }
            if shows_lines {
                stdout.json(&line.to_string())?;
            }
        }
        stdout.flush()
    }
}

fn line(subject: Subject, tree: Option<&Value>, octets: Option<&[u8]>) -> Line {
    let mut line = match subject {
        Subject::Operation(schema) => {
            json!({"operation": schema.name(), "variant": schema.variant()})
        }
        Subject::Tcap(variant) => {
            json!({"operation": "TCAP", "variant": variant.map(Variant::name)})
        }
    };
    if let Some(tree) = tree {
        line["tree"] = tree.clone();
    }
    if let Some(octets) = octets {
        line["hex"] = hex::encode(octets).into();
    }
    (line, octets.map(<[u8]>::to_vec))
}

fn valid_line(subject: Subject, case: &Case) -> Line {
    line(subject, Some(case.tree()), Some(case.octets()))
}

fn invalid_line(subject: Subject, case: &InvalidCase) -> Line {
    let (mut line, octets) = line(subject, case.tree(), case.octets());
    line["error"] = json!({"kind": case.kind().name(), "path": case.path()});
    (line, octets)
}
