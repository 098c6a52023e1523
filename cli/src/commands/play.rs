//! `sigcodec play`

use std::time::Duration;

use sigcodec::{Catalogue, Side};

use crate::failure::Outcome;
use crate::link;
use crate::playing::Playing;

const EXAMPLES: &str = "It is for a lab, and not for a network with subscribers. To try it on its own other side:
  sigcodec serve samples/prepaid.json --listen tcp://127.0.0.1:2905 --stay &
  sigcodec play samples/prepaid.json --connect tcp://127.0.0.1:2905
  sigcodec play samples/prepaid.json --connect tcp://127.0.0.1:2905 --calls 10000 --rate 2000 --html load.html

Example: to see a capture as a scenario, run
  sigcodec play samples/prepaid-call.pcap --write-scenario -";

/// Test a running service: play the side of a capture or a scenario that begins each dialogue
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("inputs", |it| it.required(true)))]
pub struct Arguments {
    #[command(flatten)]
    playing: Playing,
    /// Start this many calls a second, whether or not the earlier ones were answered
    #[arg(long, value_name = "N", value_parser = link::rate, help_heading = "Load")]
    rate: Option<f64>,
    /// Reach the rate evenly over this time
    #[arg(long, value_name = "SECONDS", value_parser = link::seconds, requires = "rate", help_heading = "Load")]
    ramp: Option<Duration>,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        self.playing.run(catalogue, Side::Initiator, |load| {
            (load.rate, load.ramp) = (self.rate, self.ramp.unwrap_or_default());
        })
    }
}
