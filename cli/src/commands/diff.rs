//! `sigcodec diff`

use std::path::PathBuf;

use sigcodec::diff::{Diff, Difference};

use crate::failure::{Failure, Outcome};
use crate::output::Stdout;
use crate::selection::{self, SchemaFiles};

/// List how two variants differ, and mark with `!` what breaks the wire
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sigcodec diff camel3 camel4
  sigcodec diff map2 map3 --json")]
pub struct Arguments {
    /// A variant, or a schema file
    a: PathBuf,
    /// The variant or schema file to compare it with
    b: PathBuf,
    /// List only what breaks the wire, and exit with 1 if anything does
    #[arg(long)]
    breaking: bool,
    /// Write the differences as JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self, schemas: &SchemaFiles) -> Outcome {
        // Each side has its own catalogue, since two versions of one file have the same name.
        let side = |given: &PathBuf| {
            let (mut catalogue, name) = (schemas.catalogue()?, given.to_string_lossy());
            let name = match catalogue.variant(&name) {
                Ok(variant) => variant.name().to_owned(),
                Err(_) if given.exists() || name.contains(['.', '/']) => {
                    selection::load(&mut catalogue, given)?
                }
                Err(error) => return Err(Failure::unknown_name(error)),
            };
            Ok((catalogue, name))
        };
        let sides = [side(&self.a)?, side(&self.b)?];
        let [a, b] = sides
            .each_ref()
            .map(|(catalogue, name)| catalogue.variant(name).map_err(Failure::unknown_name));
        let mut diff = Diff::new(a?, b?);
        if self.breaking {
            crate::failure::start_judging();
            diff.retain(Difference::breaks_wire);
        }
        let stdout = Stdout::new();
        match self.json {
            true => stdout.json(&diff.to_value().to_string())?,
            false => stdout.lines(&diff.to_string())?,
        }
        stdout.flush()?;
        match self.breaking && !diff.differences().is_empty() {
            true => Err(Failure::Reported),
            false => Ok(()),
        }
    }
}
