//! `sigcodec anonymise`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use sigcodec::{Catalogue, Options};
use sigcodec_capture::{AnonymiseError, AnonymousWriter, Notice};

use crate::failure::{Failure, Outcome};
use crate::output::{self, FileKind, OutputFile};
use crate::tracing::Tracing;

/// Copy a capture, replacing its numbers, locations, keys and texts
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec anonymise samples/prepaid-call.pcap shared.pcap && sigcodec capture shared.pcap")]
pub struct Arguments {
    #[command(flatten)]
    tracing: Tracing,
    /// The pcap file to write, or - for standard output
    #[arg(required = true, value_name = "OUT")]
    output: PathBuf,
    /// Keep the real country codes, MCCs and MNCs, service codes such as *100# and emergency numbers
    #[arg(long)]
    keep_networks: bool,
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
        let writer = AnonymousWriter::new(file).map_err(failed)?;
        let (mut writer, mut is_whole) = (writer.keep_networks(self.keep_networks), true);
        let tell = |notice: Notice| {
            is_whole &= !matches!(notice, Notice::Fault(_));
            output::note(notice);
        };
        let written = writer.write_trace(&mut trace, tell);
        written.map_err(|error| match error {
            AnonymiseError::Io(error) => failed(error),
            error => Failure::Fault(error.to_string()),
        })?;
        let written = writer.to_string();
        writer.finish().map_err(failed)?.finish()?;
        output::note(trace.summary());
        output::note(written);
        is_whole.then_some(()).ok_or(Failure::Reported)
    }
}
