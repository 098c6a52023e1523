//! `sigcodec capture`

use sigcodec::Catalogue;
use sigcodec_capture::{Entry, Item, Notice};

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
        let tell = |notice: Notice| -> Outcome {
            output::note(notice);
            Ok(())
        };
        let report = self.lint.then(|| trace.lint(tell)).transpose()?;
        let write = |entry: &Entry, lines: &mut Vec<u8>| {
            entry.write_json(lines);
            lines.push(b'\n');
        };
        trace.process(write, |item| match item {
            Item::Read(lines) => stdout.trees(lines).map(|()| lines.clear()),
            Item::Notice(notice) => tell(notice),
        })?;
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
