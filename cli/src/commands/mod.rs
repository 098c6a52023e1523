//! The commands. Each has a file with its arguments, its help text and its `run`.

mod adapter;
mod anonymise;
mod calls;
mod capture;
mod check;
mod compare;
mod completions;
mod decode;
mod describe;
mod diff;
mod encode;
mod explain;
mod generate;
mod import;
mod lint;
mod list;
mod play;
mod serve;

use crate::failure::Outcome;
use crate::selection::SchemaFiles;

/// Decode, encode and test INAP, CAMEL, MAP and TCAP
#[derive(clap::Parser)]
#[command(
    name = "sigcodec",
    version,
    after_help = "Example:
  sigcodec decode ReleaseCall 04028090"
)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    schemas: SchemaFiles,
}

#[derive(clap::Subcommand)]
enum Command {
    Decode(decode::Arguments),
    Encode(encode::Arguments),
    Lint(lint::Arguments),
    Explain(explain::Arguments),
    List(list::Arguments),
    Describe(describe::Arguments),
    Import(import::Arguments),
    Diff(diff::Arguments),
    Generate(generate::Arguments),
    Check(Box<check::Arguments>),
    Adapter(adapter::Arguments),
    Capture(capture::Arguments),
    Anonymise(anonymise::Arguments),
    Calls(calls::Arguments),
    Compare(compare::Arguments),
    Play(Box<play::Arguments>),
    Serve(Box<serve::Arguments>),
    Completions(completions::Arguments),
}

impl Cli {
    pub fn run(self) -> Outcome {
        let catalogue = &self.schemas.catalogue()?;
        match self.command {
            Command::Decode(arguments) => arguments.run(catalogue),
            Command::Encode(arguments) => arguments.run(catalogue),
            Command::Lint(arguments) => arguments.run(catalogue),
            Command::Explain(arguments) => arguments.run(catalogue),
            Command::List(arguments) => arguments.run(catalogue),
            Command::Describe(arguments) => arguments.run(catalogue),
            Command::Import(arguments) => arguments.run(catalogue),
            Command::Diff(arguments) => arguments.run(&self.schemas),
            Command::Generate(arguments) => arguments.run(catalogue),
            Command::Check(arguments) => arguments.run(catalogue, &self.schemas),
            Command::Adapter(arguments) => arguments.run(catalogue),
            Command::Capture(arguments) => arguments.run(catalogue),
            Command::Anonymise(arguments) => arguments.run(catalogue),
            Command::Calls(arguments) => arguments.run(catalogue),
            Command::Compare(arguments) => arguments.run(catalogue),
            Command::Play(arguments) => arguments.run(catalogue),
            Command::Serve(arguments) => arguments.run(catalogue),
            Command::Completions(arguments) => arguments.run(),
        }
    }
}
