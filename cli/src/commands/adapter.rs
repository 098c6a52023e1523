//! `sigcodec adapter`

use std::io::BufReader;

use sigcodec::Catalogue;
use sigcodec_conformance::adapter;

use crate::failure::{Failure, Outcome};
use crate::input::Input;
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
        // The replies go out when the input has to wait, and so together if the requests came so.
        let input = BufReader::with_capacity(1 << 16, Input::open(None, &stdout)?);
        for reply in adapter::replies(catalogue, input) {
            stdout.json(&reply.map_err(|error| Failure::reading("standard input", &error))?)?;
        }
        stdout.flush()
    }
}
