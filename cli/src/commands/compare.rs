//! `sigcodec compare`

use sigcodec::{Catalogue, Options};
use sigcodec_conformance::compare::Comparison;

use crate::failure::Outcome;
use crate::output;
use crate::reporting::ReportFlags;
use crate::tracing::Tracing;

const EXAMPLES: &str = "Examples:
  sigcodec compare samples/prepaid-call.pcap samples/prepaid-call.pcap
  sigcodec compare samples/prepaid-call.pcap samples/prepaid-call.pcap --ignore locationInformation --html changes.html";

/// Report how two builds differ, from a capture of each
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("captures", |captures| captures
    .num_args(2)
    .action(clap::ArgAction::Set)
    .value_names(["OLD", "NEW"])
    .help("The captures of the old build and of the new one, or - for standard input")))]
pub struct Arguments {
    #[command(flatten)]
    tracing: Tracing,
    /// Ignore this member, given as NAME or PARENT.NAME; may be repeated
    #[arg(long, value_name = "PATH")]
    ignore: Vec<String>,
    #[command(flatten)]
    reports: ReportFlags,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let reporting = self.reports.open(Comparison::IDS, catalogue)?;
        let [old, new] = [0, 1].map(|at| self.tracing.only(at).trace(catalogue, Options::new()));
        let paths = self.ignore.iter();
        let comparison = paths.fold(Comparison::new(catalogue), |it, path| it.ignore(path));
        reporting.deliver(comparison.run(old?, new?, output::note))
    }
}
