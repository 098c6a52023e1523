//! `sigcodec anonymise`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use sigcodec::{Catalogue, Options};
use sigcodec_capture::{AnonymousWriter, Item, Notice, WriteError};

use crate::failure::{Failure, Outcome};
use crate::output::{self, FileKind, OutputFile};
use crate::tracing::Tracing;

/// Write a capture with the same times and dialogues, and other numbers, places, keys and texts
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec anonymise samples/prepaid-call.pcap shared.pcap && sigcodec capture shared.pcap")]
pub struct Arguments {
    #[command(flatten)]
    tracing: Tracing,
    /// The pcap file to write, or - for standard output
    #[arg(required = true, value_name = "OUT")]
    output: PathBuf,
    /// Replace OUT if it exists
    #[arg(long)]
    force: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let mut trace = self.tracing.trace(catalogue, Options::new())?;
        if OutputFile::is_stdout(&self.output) && io::stdout().is_terminal() {
            let text = "a capture is binary; name a file, or pipe the output on";
            return Err(Failure::Usage(text.into()));
        }
        let file = OutputFile::create(&self.output, FileKind::New { force: self.force })?;
        let name = self.output.display();
        let failed = |error: io::Error| Failure::writing(&name, &error);
        let mut writer = AnonymousWriter::new(file).map_err(failed)?;
        let mut is_whole = true;
        while let Some(item) = trace.read() {
            match item {
                Item::Read(entry) => writer.write(&entry).map_err(|error| match error {
                    WriteError::Io(error) => failed(error),
                    error => Failure::Fault(format!("frame {}: {error}", entry.carrier().frame)),
                })?,
                Item::Notice(notice) => {
                    output::note(&notice);
                    match notice {
                        Notice::Unopened { .. } => return Err(Failure::Reported),
                        Notice::Fault(_) => is_whole = false,
                        _ => {}
                    }
                }
            }
        }
        let written = writer.to_string();
        writer.finish().map_err(failed)?.finish()?;
        output::note(trace.summary());
        output::note(written);
        is_whole.then_some(()).ok_or(Failure::Reported)
    }
}
