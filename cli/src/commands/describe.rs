//! `sigcodec describe`

use sigcodec::Catalogue;

use crate::describe::{data, json_schema, table, tcap};
use crate::failure::{Failure, Outcome};
use crate::output::Stdout;
use crate::subject::{Naming, Subject};

/// Show an operation's attributes: paths, types, tags, ranges, defaults and helpers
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
        match self.naming.subject(catalogue)? {
            Subject::Operation(schema) if self.json_schema => {
                stdout.json(&json_schema::of(schema).to_string())
            }
            Subject::Operation(schema) if self.json => stdout.json(&data::of(schema)?.to_string()),
            Subject::Operation(schema) => table::write(&stdout, schema),
            Subject::Tcap(_) if self.json_schema => Err(Failure::Usage(
                "a JSON Schema is of one operation's tree; name the operation".into(),
            )),
            Subject::Tcap(_) if self.json => stdout.json(&tcap::data().to_string()),
            Subject::Tcap(_) => tcap::write_table(&stdout),
        }?;
        stdout.flush()
    }
}
