//! `sigcodec anonymise`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use sigcodec::{Catalogue, Options};
use sigcodec_capture::{AnonymousWriter, Item, Notice, WriteError};

use crate::failure::{Failure, Outcome};
use crate::output::{self, OutputFile};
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
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let mut trace = self.tracing.trace(catalogue, Options::new())?;
        self.spare_the_originals()?;
        let name = self.output.display();
        let failed = |error: io::Error| Failure::writing(&name, &error);
        let mut writer = AnonymousWriter::new(OutputFile::create(&self.output)?).map_err(failed)?;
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

    /// What is anonymised cannot be had back, so a slip must not put it in an original's place.
    fn spare_the_originals(&self) -> Outcome {
        let (inputs, name) = (self.tracing.paths(), self.output.display());
        let is_output = |path: &PathBuf| same_file(path, &self.output);
        let problem = if OutputFile::is_stdout(&self.output) {
            let text = "a capture is binary; name a file, or pipe the output on";
            io::stdout().is_terminal().then(|| text.to_owned())
        } else if inputs.iter().any(is_output) {
            Some(format!("{name} is an input; name another file to write"))
        } else {
            (inputs.len() > 1 && self.output.is_file()).then(|| {
                format!("{name} exists, and may be meant as an input; name a new file to write")
            })
        };
        problem.map_or(Ok(()), |text| Err(Failure::Usage(text)))
    }
}

fn same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
