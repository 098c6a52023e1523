//! `sigcodec capture`

use sigcodec::Catalogue;
use sigcodec_capture::{Item, Notice};

use crate::failure::{Failure, Outcome};
use crate::output::{self, Stdout};
use crate::showing::Showing;
use crate::tracing::Tracing;

/// Decode the TCAP messages of a capture, one line of JSON a message
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec capture samples/prepaid-call.pcap --operation ApplyChargingReport")]
pub struct Arguments {
    #[command(flatten)]
    tracing: Tracing,
    /// Take only messages with this operation, by name or code; may be repeated
    #[arg(long = "operation", value_name = "NAME", value_delimiter = ',')]
    operations: Vec<String>,
    /// Print one report of the findings by rule, operation and sender; exit code 1 on a finding
    #[arg(long)]
    lint: bool,
    #[command(flatten)]
    showing: Showing,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let mut trace = self.tracing.trace(catalogue, self.showing.options())?;
        for name in &self.operations {
            trace = trace.operation(name).map_err(Failure::unknown_name)?;
        }
        let stdout = Stdout::new();
        // Where both streams go to one place, the lines keep the order of the frames.
        let tell = |notice: Notice| stdout.flush().map(|()| output::note(notice));
        let report = self.lint.then(|| trace.lint(tell)).transpose()?;
        while let Some(item) = trace.read() {
            match item {
                Item::Read(entry) => stdout.json(&entry.to_json())?,
                Item::Notice(notice) => tell(notice)?,
            }
            if trace.may_wait() {
                stdout.flush()?;
            }
        }
        let summary = trace.summary();
        if summary.inputs > 0 {
            report.map_or(Ok(()), |report| stdout.json(&report.to_json()))?;
            stdout.flush()?;
            output::note(summary);
        }
        match summary.faults + summary.findings.unwrap_or(0) {
            0 => Ok(()),
            _ => Err(Failure::Reported),
        }
    }
}
