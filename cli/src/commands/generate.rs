//! `sigcodec generate`

mod calls;
mod corpus;

use std::path::{Path, PathBuf};

use corpus::Corpus;
use serde_json::{Value, json};
use sigcodec::{Catalogue, Variant, hex};
use sigcodec_conformance::{Case, Generator, InvalidCase};

use crate::failure::{Failure, Outcome};
use crate::output::{OutputFile, Stdout};
use crate::pcap::PcapFile;
use crate::selection::{Selection, TypeFlag};
use crate::subject::{self, Subject};

const EXAMPLE: &str = "Examples:
  sigcodec generate InitialDP --variant camel2 --standard --count 5
  sigcodec generate TCAP --standard --count 100 --pcap cases.pcap
  sigcodec generate CALL --invalid --count 20 --pcap calls.pcap
  sigcodec generate InitialDP --variant camel2 --corpus corpus";

/// Print generated trees and their octets, one case a line
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Arguments {
    /// An operation's name or code, such as InitialDP or 0, TCAP for a whole message, or CALL for whole calls
    #[arg(required_unless_present_any = ["corpus", "type_name"], conflicts_with = "type_name")]
    operation: Option<String>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    type_flag: TypeFlag,
    /// How many cases to print [default: 10]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// The same seed gives the same cases [default: 1]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Keep to the standard's sizes, named values and layouts
    #[arg(long)]
    standard: bool,
    /// Break each case in one way, and give the error that it must get
    #[arg(long)]
    invalid: bool,
    /// Print the directed cases that reach every member, in place of random ones
    #[arg(long, conflicts_with_all = ["count", "seed"])]
    cover: bool,
    /// Print the cases at which codecs most often go wrong: exact lengths, integer edges, greatest sizes, each value of a packed field, and combinations of members
    #[arg(long, conflicts_with_all = ["count", "seed", "cover", "invalid"])]
    edges: bool,
    /// Also write a capture for Wireshark, one frame for each case that has octets; - writes it in place of the lines
    #[arg(long, value_name = "FILE", conflicts_with = "type_name")]
    pcap: Option<PathBuf>,
    /// Write seed files and a dictionary for a fuzzer in place of the lines: the directed cases unless --count or --seed is given, and without OPERATION those of every operation and TCAP
    #[arg(long, value_name = "FOLDER", conflicts_with = "pcap")]
    corpus: Option<PathBuf>,
}

/// One case: its line, and its octets if it has any.
type Line = (Value, Option<Vec<u8>>);

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        if self
            .operation
            .as_ref()
            .is_some_and(|name| name.eq_ignore_ascii_case("call"))
        {
            return self.write_calls(catalogue);
        }
        let subjects = self.subjects(catalogue)?;
        if let Some(folder) = &self.corpus {
            return self.write_corpus(catalogue, &subjects, folder);
        }
        let subject = subjects[0];
        let generator = self.generator(catalogue, subject);
        PcapFile::with(self.pcap.as_deref(), catalogue, |pcap| {
            self.write(subject, self.lines(subject, &generator), pcap)
        })
    }

    /// The subject that is named, or else all those of the variant or the catalogue.
    fn subjects<'c>(&self, catalogue: &'c Catalogue) -> Outcome<Vec<Subject<'c>>> {
        if let Some(schema) = self.type_flag.schema(catalogue, &self.selection, false)? {
            return Ok(vec![Subject::Operation(schema)]);
        }
        if let Some(operation) = &self.operation {
            return Ok(vec![subject::named(operation, &self.selection, catalogue)?]);
        }
        if self.selection.result {
            return Err(Failure::Usage("--result needs an OPERATION".into()));
        }
        let name = self.selection.variant.as_deref();
        let variant = name.map(|name| catalogue.variant(name)).transpose();
        let variant = variant.map_err(Failure::unknown_name)?;
        let variants = variant.map_or_else(|| catalogue.variants().collect(), |one| vec![one]);
        let schemas = variants.into_iter().flat_map(Variant::schemas);
        let all = schemas.map(Subject::Operation);
        Ok(all.chain([Subject::Tcap(variant)]).collect())
    }

    fn generator<'c>(&self, catalogue: &'c Catalogue, subject: Subject<'c>) -> Generator<'c> {
        match (subject, self.standard) {
            (Subject::Operation(schema), false) => Generator::new(schema),
            (Subject::Operation(schema), true) => Generator::standard(schema),
            (Subject::Tcap(variant), false) => Generator::tcap(catalogue, variant),
            (Subject::Tcap(variant), true) => Generator::standard_tcap(catalogue, variant),
        }
    }

    fn lines<'g>(
        &self,
        subject: Subject<'g>,
        generator: &'g Generator<'_>,
    ) -> Box<dyn Iterator<Item = Line> + 'g> {
        let valid = move |case| valid_line(subject, &case);
        let invalid = move |case| invalid_line(subject, &case);
        let asks_for_random = self.seed.is_some() || self.count.is_some();
        let covers = self.cover || (self.corpus.is_some() && !asks_for_random);
        let (seed, count) = (self.seed.unwrap_or(1), self.count.unwrap_or(10));
        match (self.invalid, covers) {
            _ if self.edges => Box::new(generator.edge_cases().map(valid)),
            (false, false) => Box::new(generator.cases(seed).take(count).map(valid)),
            (false, true) => Box::new(generator.covering_cases().map(valid)),
            (true, false) => Box::new(generator.invalid_cases(seed).take(count).map(invalid)),
            (true, true) => Box::new(generator.covering_invalid_cases().map(invalid)),
        }
    }

    fn write_corpus(&self, catalogue: &Catalogue, subjects: &[Subject], folder: &Path) -> Outcome {
        let mut corpus = Corpus::create(folder)?;
        for &subject in subjects {
            let generator = self.generator(catalogue, subject);
            let lines = self.lines(subject, &generator);
            corpus.add(catalogue, subject, lines.filter_map(|(_, octets)| octets))?;
        }
        corpus.finish()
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
