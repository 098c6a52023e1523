//! `sigcodec adapter`

use std::io;

use sigcodec::Catalogue;
use sigcodec_conformance::adapter;

use crate::failure::{Failure, Outcome};
use crate::output::Stdout;

/// Serve the adapter protocol with sigcodec's own codec, one JSON object a line
#[derive(clap::Args)]
#[command(after_help = r#"Example:
  echo '{"action":"decode","operation":"ReleaseCall","hex":"04028090"}' | sigcodec adapter
  sigcodec check --against 'sigcodec adapter'"#)]
pub struct Arguments {}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let stdout = Stdout::new();
        for reply in adapter::replies(catalogue, io::stdin().lock()) {
            stdout.json(&reply.map_err(|error| Failure::reading("standard input", &error))?)?;
            stdout.flush()?;
        }
        Ok(())
    }
}
