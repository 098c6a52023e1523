//! Joins the file's records to the protocol stack.

use crate::file::File;
use crate::stack::Layers;
use crate::{Counts, Event, Label, OpenError};
use std::io::Read;

/// Reads pcap, pcapng or a text dump of frames, gzipped or not, from a file or a live pipe.
///
/// It buffers its input itself, and never waits for more than the record it is reading.
pub struct Reader<R> {
    file: File<R>,
    layers: Layers,
}

impl<R: Read> Reader<R> {
    /// Reads enough to know the format. With no `label`, each message's is detected.
    pub fn new(input: R, label: Option<Label>) -> Result<Self, OpenError> {
        Ok(Self {
            file: File::open(input)?,
            layers: Layers::new(label),
        })
    }

    /// Reads one record of the file and gives `receiver` its events, of which there may be none or
    /// many. At the end it reports the messages left incomplete and returns `false`.
    pub fn read_record(&mut self, mut receiver: impl FnMut(Event<'_>)) -> bool {
        self.layers.take(self.file.next(), &mut receiver)
    }

    /// Whether the next [`read_record`](Self::read_record) may have to wait for input. This is the
    /// moment to flush output: always in time on a live pipe, and seldom on a file.
    pub fn may_wait(&self) -> bool {
        !self.file.has_record()
    }

    /// The totals so far.
    pub fn counts(&self) -> Counts {
        self.layers.counts
    }
}
