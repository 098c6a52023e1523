//! Joins the file's records to the protocol stack.

use crate::event::{Overruns, Report};
use crate::file::{File, Record};
use crate::layer::mtp3::Labels;
use crate::stack::Stack;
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

/// Numbers the frames, from whichever files they come, and takes them up the stack.
pub(crate) struct Layers {
    pub stack: Stack,
    pub counts: Counts,
}

impl Layers {
    pub fn new(label: Option<Label>) -> Self {
        Self {
            stack: Stack::new(label),
            counts: Counts::default(),
        }
    }

    pub fn set_label(&mut self, label: Label) {
        self.stack.labels = Labels::new(Some(label));
    }

    /// False at the end.
    pub fn take(&mut self, record: Record<'_>, receiver: &mut dyn FnMut(Event<'_>)) -> bool {
        let mut report = Report {
            frame: self.counts.frames + 1,
            time: None,
            used: false,
            is_snapped: false,
            overruns: Overruns::default(),
            counts: &mut self.counts,
            receiver,
        };
        match record {
            Record::Frame(frame) => {
                report.counts.frames += 1;
                report.time = frame.time;
                self.stack.expire(false, &mut report);
                self.stack.frame(&frame, &mut report);
                report.counts.skipped += u64::from(!report.used);
            }
            Record::Untyped(octets) => {
                report.counts.frames += 1;
                self.stack.untyped_frame(octets, &mut report);
                report.counts.skipped += u64::from(!report.used);
            }
            Record::ForeignFrame => {
                report.counts.frames += 1;
                report.counts.skipped += 1;
            }
            Record::DamagedFrame(problem) => {
                report.counts.frames += 1;
                report.fault(problem);
            }
            Record::Fault(problem) => report.fault(problem),
            Record::Metadata => {}
            Record::End => {
                self.stack.expire(true, &mut report);
                return false;
            }
        }
        true
    }
}
