//! `sigcodec capture`

use std::path::{Path, PathBuf};

use sigcodec::Catalogue;
use sigcodec_capture::{Entry, Item, Notice, Trace};
use sigcodec_conformance::Fixtures;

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
    /// Also write a test vector for each shape of message; they hold its numbers, so anonymise first
    #[arg(long, value_name = "FOLDER", conflicts_with = "lint")]
    save: Option<PathBuf>,
    #[command(flatten)]
    showing: Showing,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let mut trace = self.tracing.trace(catalogue, self.showing.options())?;
        for name in &self.operations {
            trace = trace.operation(name).map_err(Failure::unknown_name)?;
        }
        if self.lint {
            crate::failure::start_judging();
        }
        let stdout = Stdout::new();
        let tell = |notice: Notice| -> Outcome {
            output::note(notice);
            Ok(())
        };
        let report = self.lint.then(|| trace.lint(tell)).transpose()?;
        let saved = self
            .save
            .as_deref()
            .map(|folder| save(&mut trace, catalogue, folder, &stdout));
        let saved = saved.transpose()?;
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
            saved.into_iter().for_each(output::note);
        }
        if self.lint && summary.inputs > 0 && summary.selected.unwrap_or(summary.messages) == 0 {
            return Err(Failure::Fault("no message was checked".into()));
        }
        match summary.faults + summary.findings.unwrap_or(0) {
            0 => Ok(()),
            _ => Err(Failure::Reported),
        }
    }
}

/// Prints and saves every message. It takes one thread, since the first of each shape must win.
fn save<'c>(
    trace: &mut Trace<'c>,
    catalogue: &'c Catalogue,
    folder: &Path,
    stdout: &Stdout,
) -> Outcome<Fixtures<'c>> {
    let failed = |error| Failure::writing(folder.display(), &error);
    let mut fixtures = Fixtures::new(catalogue, folder).map_err(failed)?;
    while let Some(item) = trace.read() {
        match item {
            Item::Read(entry) => {
                fixtures.add(&entry).map_err(failed)?;
                stdout.tree(entry.to_json().as_bytes())?;
            }
            Item::Notice(notice) => output::note(notice),
        }
        if trace.may_wait() {
            stdout.flush()?;
        }
    }
    Ok(fixtures)
}
