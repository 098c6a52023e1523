//! `sigcodec generate CALL`

use std::io::{self, IsTerminal, Write};

use sigcodec::Catalogue;
use sigcodec_capture::WriteError;
use sigcodec_conformance::calls::Traffic;

use super::Arguments;
use crate::failure::{Failure, Outcome};
use crate::output::{FileKind, OutputFile, Stdout};

/// Why the writing stopped.
enum Stop {
    Capture(WriteError),
    Lines(Failure),
}

impl From<WriteError> for Stop {
    fn from(error: WriteError) -> Self {
        Self::Capture(error)
    }
}

impl Arguments {
    fn traffic<'c>(&self, catalogue: &'c Catalogue) -> Outcome<Traffic<'c>> {
        if self.selection.result
            || self.corpus.is_some()
            || self.edges
            || self.cover && !self.invalid
        {
            return Err(Failure::Usage(
                "CALL takes no --result, --corpus or --edges, and --cover only with --invalid"
                    .into(),
            ));
        }
        let traffic = match &self.selection.variant {
            None => Traffic::new(catalogue),
            Some(name) => {
                Traffic::of_variant(catalogue.variant(name).map_err(Failure::unknown_name)?)
                    .ok_or_else(|| {
                        Failure::Usage(format!("{name} does not control calls; try camel2 or cs1"))
                    })?
            }
        };
        let traffic = traffic.seed(self.seed.unwrap_or(1));
        Ok(if self.invalid {
            traffic.invalid()
        } else {
            traffic
        })
    }

    pub(super) fn write_calls(&self, catalogue: &Catalogue) -> Outcome {
        let traffic = self.traffic(catalogue)?;
        let count = match self.cover {
            true => traffic.rules().len(),
            false => self.count.unwrap_or(10),
        };
        let shows_lines = !self.pcap.as_deref().is_some_and(OutputFile::is_stdout);
        if !shows_lines && io::stdout().is_terminal() {
            return Err(crate::pcap::binary_on_terminal());
        }
        let (stdout, mut nowhere) = (Stdout::new(), io::sink());
        let mut file = (self.pcap.as_deref())
            .map(|path| OutputFile::create(path, FileKind::Capture))
            .transpose()?;
        let output: &mut dyn Write = file.as_mut().map_or(&mut nowhere, |file| file);
        let written = traffic.write(count, output, |call| match shows_lines {
            true => stdout
                .json(&call.to_value().to_string())
                .map_err(Stop::Lines),
            false => Ok(()),
        });
        let path = self.pcap.clone().unwrap_or_default();
        written.map_err(|stop| match stop {
            Stop::Lines(Failure::ClosedPipe) if file.is_some() => Failure::Fault(format!(
                "{} was not written: standard output was closed",
                path.display()
            )),
            Stop::Lines(failure) => failure,
            Stop::Capture(WriteError::Io(error)) => Failure::writing(path.display(), &error),
            Stop::Capture(error) => Failure::Fault(error.to_string()),
        })?;
        file.map_or(Ok(()), OutputFile::finish)?;
        stdout.flush()
    }
}
