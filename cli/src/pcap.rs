//! `--pcap FILE`: messages as a capture that Wireshark opens as the right protocol.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use sigcodec::Catalogue;
use sigcodec_capture::{Framer, WriteError};

use crate::failure::{Failure, Outcome};
use crate::output::{FileKind, OutputFile};

pub fn binary_on_terminal() -> Failure {
    Failure::Usage("a capture is binary; give --pcap a file, or pipe the output on".into())
}

/// A capture being written. Until it is finished its path is left as it was.
pub struct PcapFile<'c> {
    path: PathBuf,
    framer: Framer<'c, OutputFile>,
    frames: u64,
}

impl<'c> PcapFile<'c> {
    /// Lends `work` the capture at `path`, if there is one; `-` is standard output.
    pub fn with(
        path: Option<&Path>,
        catalogue: &'c Catalogue,
        work: impl FnOnce(Option<&mut Self>) -> Outcome,
    ) -> Outcome {
        let Some(path) = path else {
            return work(None);
        };
        let mut pcap = Self::create(path, catalogue)?;
        let outcome = work(Some(&mut pcap));
        // Only a whole capture may take the place of an existing file.
        let cause = match outcome {
            Ok(()) => return pcap.finish(),
            _ if OutputFile::is_stdout(path) => return pcap.finish().and(outcome),
            Err(Failure::Reported) => "a tree was refused",
            Err(Failure::ClosedPipe) => "standard output was closed",
            Err(failure) => return Err(failure),
        };
        Err(Failure::Fault(format!(
            "{} was not written: {cause}",
            path.display()
        )))
    }

    fn create(path: &Path, catalogue: &'c Catalogue) -> Outcome<Self> {
        if OutputFile::is_stdout(path) && io::stdout().is_terminal() {
            return Err(binary_on_terminal());
        }
        let framer = Framer::new(OutputFile::create(path, FileKind::Capture)?, catalogue);
        Ok(Self {
            path: path.to_owned(),
            framer: framer.map_err(|error| Failure::writing(path.display(), &error))?,
            frames: 0,
        })
    }

    /// Lets `frame` write one frame.
    pub fn write(
        &mut self,
        frame: impl FnOnce(&mut Framer<'c, OutputFile>) -> Result<(), WriteError>,
    ) -> Outcome {
        self.frames += 1;
        frame(&mut self.framer).map_err(|error| match error {
            WriteError::Io(error) => Failure::writing(self.path.display(), &error),
            error => Failure::Fault(format!("frame {}: {error}", self.frames)),
        })
    }

    /// Puts the file in place.
    fn finish(self) -> Outcome {
        let file = self.framer.finish();
        file.map_err(|error| Failure::writing(self.path.display(), &error))?
            .finish()
    }
}
