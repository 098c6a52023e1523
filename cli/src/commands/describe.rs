//! `sigcodec describe`

use sigcodec::{Catalogue, Error, describe};

use crate::failure::{Failure, Outcome};
use crate::output::Stdout;
use crate::subject::{Naming, Subject};

/// Show an operation's or a type's attributes: paths, types, tags, ranges, defaults and helpers
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec describe ApplyChargingReport --variant camel2")]
pub struct Arguments {
    #[command(flatten)]
    naming: Naming,
    /// Write the table as JSON
    #[arg(long)]
    json: bool,
    /// Write a JSON Schema (2020-12) of the attribute tree
    #[arg(long, conflicts_with = "json")]
    json_schema: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let stdout = Stdout::new();
        let too_long = |error: Error| {
            Failure::Fault(format!(
                "{}; --json-schema states each type once",
                error.message()
            ))
        };
        match self.naming.subject(catalogue)? {
            Subject::Operation(schema) if self.json_schema => {
                stdout.json(&describe::json_schema(schema).to_string())
            }
            _ if self.json_schema => Err(Failure::Usage(
                "a JSON Schema is of one operation's tree; name the operation".into(),
            )),
            subject if self.json => {
                stdout.json(&describe::attributes(subject).map_err(too_long)?.to_string())
            }
            subject => stdout.lines(&describe::table(subject).map_err(too_long)?),
        }?;
        stdout.flush()
    }
}
