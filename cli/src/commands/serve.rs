//! `sigcodec serve`

use sigcodec::{Catalogue, Side};

use crate::failure::Outcome;
use crate::playing::Playing;

const EXAMPLES: &str =
    "It is for a lab, and not for a network with subscribers. This ends when the peer has made its
calls and left, or on Ctrl-C:
  sigcodec serve samples/prepaid.json --listen tcp://127.0.0.1:2905

With no file it is a small prepaid service, which runs until Ctrl-C:
  sigcodec serve --listen tcp://127.0.0.1:2905

Example: to see a capture as a scenario, run
  sigcodec serve samples/prepaid-call.pcap --write-scenario -";

/// Stand in for a service or an HLR: play the side of a capture or a scenario that answers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    playing: Playing,
    /// Wait for the next peer when one has left, until Ctrl-C
    #[arg(long, help_heading = "Load")]
    stay: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        self.playing.run(catalogue, Side::Responder, |load| {
            load.ends_with_peer = !self.stay && self.playing.has_inputs() && load.is_endless();
        })
    }
}
