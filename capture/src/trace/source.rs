//! The stage that must see every frame in order: files, layers, dialogues and variants.

use std::collections::VecDeque;
use std::io::{self, Read};

use sigcodec::tcap::Codec;
use sigcodec::{Catalogue, Options};

use super::batch::Batch;
use super::choice::{Chooser, Placing};
use super::decoder::Decoder;
use super::{Notice, TraceSummary};
use crate::file::File;
use crate::record::Record;
use crate::stack::Layers;
use crate::{Event, OpenError};

type Input<'c> = Box<dyn Read + Send + 'c>;
type Opener<'c> = Box<dyn FnOnce() -> io::Result<Input<'c>> + Send + 'c>;

pub(super) struct Source<'c> {
    waiting: VecDeque<(String, Opener<'c>)>,
    file: Option<File<Input<'c>>>,
    pub layers: Layers,
    pub chooser: Chooser<'c>,
    codec: Codec<'c>,
    opened: u64,
    unopened: u64,
    /// Frames whose every payload was of another protocol.
    foreign_frames: u64,
}

impl<'c> Source<'c> {
    pub fn new(catalogue: &'c Catalogue, options: Options) -> Self {
        let mut layers = Layers::new(None);
        layers.stack.gives_cut_payloads = true;
        Self {
            waiting: VecDeque::new(),
            file: None,
            layers,
            chooser: Chooser::new(catalogue),
            codec: Codec::new(catalogue, options),
            opened: 0,
            unopened: 0,
            foreign_frames: 0,
        }
    }

    pub fn add<R: Read + Send + 'c>(
        &mut self,
        name: String,
        open: impl FnOnce() -> io::Result<R> + Send + 'c,
    ) {
        let opener: Opener<'c> = Box::new(|| Ok(Box::new(open()?)));
        self.waiting.push_back((name, opener));
    }

    /// Fills `batch` anew, as far as the input that has arrived goes. False if nothing was left.
    pub fn fill(&mut self, batch: &mut Batch<'c>) -> bool {
        batch.clear();
        while batch.found.is_empty()
            || (!batch.is_full() && self.file.as_ref().is_some_and(File::has_record))
        {
            if !self.step(batch) {
                break;
            }
        }
        !batch.found.is_empty()
    }

    fn step(&mut self, batch: &mut Batch<'c>) -> bool {
        let record = match self.file.as_mut().map(File::next) {
            Some(Record::End) => {
                self.file = None;
                return true;
            }
            Some(record) => record,
            None => match self.waiting.pop_front() {
                Some((name, opener)) => {
                    self.open(name, opener, batch);
                    return true;
                }
                None => Record::End,
            },
        };
        let (mut has_payload, mut has_tcap) = (false, false);
        let losses = self.layers.counts.faults + self.unopened;
        let goes_on = self.layers.take(record, &mut |event| match event {
            Event::Message(carrier) => {
                has_payload |= !carrier.is_cut;
                if let Some(placing) = self.chooser.place(&mut self.codec, carrier) {
                    has_tcap = true;
                    if let Some(text) = carrier.overruns.warning().filter(|_| !carrier.is_cut) {
                        let frame = carrier.frame;
                        batch.tell(Notice::Warning { frame, text });
                    }
                    batch.hold(carrier, Placing { losses, ..placing });
                }
            }
            Event::Fault(fault) => batch.tell(Notice::Fault(fault)),
        });
        self.foreign_frames += u64::from(has_payload && !has_tcap);
        goes_on
    }

    fn open(&mut self, name: String, opener: Opener<'c>, batch: &mut Batch<'c>) {
        match opener().map_err(OpenError::Io).and_then(File::open) {
            Ok(file) => {
                if self.opened > 0 {
                    let frame = self.layers.counts.frames + 1;
                    batch.tell(Notice::Note(format!("{name} starts at frame {frame}")));
                }
                self.opened += 1;
                self.file = Some(file);
            }
            Err(error) => {
                self.unopened += 1;
                batch.tell(Notice::Unopened { name, error });
            }
        }
    }

    pub fn summary(&self, decoder: &Decoder<'_>) -> TraceSummary {
        let (counts, tally) = (self.layers.counts, &decoder.tally);
        TraceSummary {
            inputs: self.opened,
            frames: counts.frames,
            messages: tally.messages,
            selected: decoder.is_selective().then_some(tally.selected),
            skipped: counts.skipped + self.foreign_frames,
            retransmissions: counts.retransmissions,
            faults: counts.faults + self.unopened + tally.refused,
            findings: tally.findings,
        }
    }
}
