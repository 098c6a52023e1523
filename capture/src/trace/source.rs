//! The stage that must see every frame in order: files, layers, dialogues and variants.

use std::time::Duration;

use sigcodec::tcap::Codec;
use sigcodec::{Catalogue, Options};

use super::align::Aligner;
use super::batch::{Batch, Found};
use super::choice::{Chooser, Placing};
use super::decoder::Decoder;
use super::dialogues::Head;
use super::inputs::Inputs;
use super::{Notice, TraceSummary};
use crate::record::Record;
use crate::skipped::Skip;
use crate::stack::{Layers, Position};
use crate::{Event, Message, Party};

pub(super) struct Source<'c> {
    pub inputs: Inputs<'c>,
    pub layers: Layers,
    pub placer: Placer<'c>,
    /// Frames whose every payload was of another protocol.
    foreign_frames: u64,
}

/// All that a message passes between the layers and its batch.
pub(super) struct Placer<'c> {
    pub chooser: Chooser<'c>,
    /// Only where the messages need not come in the order of their frames.
    pub aligner: Option<Aligner>,
    codec: Codec<'c>,
}

impl<'c> Placer<'c> {
    /// Says whether the message is TCAP.
    fn take(&mut self, carrier: &Message<'_>, losses: u64, batch: &mut Batch<'c>) -> bool {
        if let Some(aligner) = &mut self.aligner {
            self.chooser.clock = Some(aligner.clock(carrier));
            if aligner.wants(carrier)
                && let Ok(head) = self.codec.decode_head(carrier.payload, None)
                && let head = Head::new(&head, Party::both(carrier), carrier)
                && aligner.take(&head, carrier, losses)
            {
                return true;
            }
        }
        self.place(carrier, losses, batch)
    }

    fn place(&mut self, carrier: &Message<'_>, losses: u64, batch: &mut Batch<'c>) -> bool {
        let Some(placing) = self.chooser.place(&mut self.codec, carrier) else {
            return false;
        };
        if let Some(text) = carrier.overruns.warning().filter(|_| !carrier.is_cut) {
            let frame = carrier.frame;
            batch.tell(Notice::Warning { frame, text });
        }
        batch.hold(carrier, Placing { losses, ..placing });
        true
    }

    /// Places the messages that need not wait past `now`.
    fn advance(&mut self, now: Option<Duration>, batch: &mut Batch<'c>) {
        if self.aligner.as_mut().is_some_and(|it| it.advance(now)) {
            self.chooser.dialogues.forget_clocks();
        }
        while let Some(aligner) = &mut self.aligner
            && let Some(waiting) = aligner.poll()
        {
            let carrier = waiting.carrier();
            self.chooser.clock = Some(aligner.clock(&carrier));
            self.place(&carrier, waiting.losses, batch);
        }
    }
}

impl<'c> Source<'c> {
    pub fn new(catalogue: &'c Catalogue, options: Options) -> Self {
        Self {
            inputs: Inputs::default(),
            layers: Layers::for_trace(),
            placer: Placer {
                chooser: Chooser::new(catalogue),
                aligner: None,
                codec: Codec::new(catalogue, options),
            },
            foreign_frames: 0,
        }
    }

    /// Fills `batch` anew, as far as the input that has arrived goes. False if nothing was left.
    pub fn fill(&mut self, batch: &mut Batch<'c>) -> bool {
        batch.clear();
        while (batch.found.is_empty() || (!batch.is_full() && self.inputs.has_record()))
            && self.step(batch)
        {}
        !batch.found.is_empty()
    }

    fn step(&mut self, batch: &mut Batch<'c>) -> bool {
        let losses = self.layers.counts.faults + self.inputs.unopened;
        let (record, position) = match self.inputs.next(&mut |notice| batch.tell(notice)) {
            // Dialogues and fragments carry over to the other inputs.
            Some((Record::End, _)) => return true,
            Some(next) => next,
            None => (Record::End, Position::default()),
        };
        let now = match &record {
            Record::Frame(frame) => frame.time,
            _ => None,
        };
        while let Some(gap) = self.layers.poll_gap(matches!(record, Record::End), now) {
            batch.found.push_back(Found::Gap(gap));
        }
        if matches!(record, Record::Frame(_) | Record::Untyped(_) | Record::End) {
            self.placer.advance(now, batch);
        }
        let (mut has_payload, mut has_tcap) = (false, false);
        let goes_on = self
            .layers
            .take_at(record, position, &mut |event| match event {
                Event::Message(carrier) => {
                    has_payload |= !carrier.is_cut || carrier.return_cause.is_some();
                    has_tcap |= self.placer.take(carrier, losses, batch);
                }
                Event::Fault(fault) => batch.tell(Notice::Fault(fault)),
            });
        self.foreign_frames += u64::from(has_payload && !has_tcap);
        goes_on
    }

    pub fn summary(&self, decoder: &Decoder<'_>) -> TraceSummary {
        let (mut counts, tally) = (self.layers.counts, &decoder.tally);
        counts.skipped_kinds.add(Skip::NotTcap, self.foreign_frames);
        TraceSummary {
            inputs: self.inputs.opened,
            frames: counts.frames,
            messages: tally.messages,
            selected: decoder.is_selective().then_some(tally.selected),
            skipped: counts.skipped + self.foreign_frames,
            skipped_kinds: counts.skipped_kinds,
            retransmissions: counts.retransmissions,
            faults: counts.faults + self.inputs.unopened + tally.refused,
            findings: tally.findings,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::inputs::Origin;
    use crate::{End, Writer};

    /// A capture of the chunks with these TSNs, each at the time in seconds that is beside it.
    fn capture(chunks: &[(usize, u32)]) -> Vec<u8> {
        let end = |point_code| End {
            point_code,
            ssn: 146,
            global_title: None,
        };
        let mut writer = Writer::new(Vec::new()).unwrap();
        for _ in 0..20 {
            writer
                .write(Duration::ZERO, &end(1), &end(2), &[0x67, 3, 0x49, 1, 7])
                .unwrap();
        }
        let file = writer.finish().unwrap();
        let (header, records) = file.split_at(24);
        let records = Vec::from_iter(records.chunks(records.len() / 20));
        let timed =
            |&(tsn, time): &(usize, u32)| [&time.to_le_bytes(), &records[tsn - 1][4..]].concat();
        header
            .iter()
            .copied()
            .chain(chunks.iter().flat_map(timed))
            .collect()
    }

    /// The times on both sides of each gap, and how many messages came before it was told.
    fn gaps(inputs: &[&[(usize, u32)]]) -> Vec<(u64, u64, usize)> {
        let mut source = Source::new(Catalogue::builtin(), Options::new());
        for chunks in inputs {
            let reader = Box::new(std::io::Cursor::new(capture(chunks)));
            source.inputs.add(String::new(), Origin::Reader(reader));
        }
        let (mut batch, mut gaps, mut links) = (Batch::default(), Vec::new(), Vec::new());
        while source.fill(&mut batch) {
            for found in &batch.found {
                match found {
                    Found::Message(held) => links.push(batch.carrier(held).link),
                    Found::Gap(gap) => {
                        assert_eq!(gap.link, links[0]);
                        let [after, before] =
                            [gap.after, gap.before].map(|time| time.unwrap().as_secs());
                        gaps.push((after, before, links.len()));
                    }
                    Found::Notice(_) => {}
                }
            }
        }
        gaps
    }

    #[test]
    fn a_hole_in_the_sequence_numbers_is_a_gap_unless_it_is_filled_in_time() {
        assert_eq!(gaps(&[&[(1, 1), (2, 2), (3, 3)]]), []);
        assert_eq!(
            gaps(&[&[(1, 1), (3, 3), (4, 7), (5, 8), (7, 9)]]),
            [(1, 3, 3), (8, 9, 5)]
        );
        assert_eq!(
            gaps(&[&[(1, 1), (5, 2), (3, 3), (2, 4), (4, 5), (6, 20)]]),
            []
        );
        assert_eq!(
            gaps(&[&[(1, 1), (5, 2), (3, 3), (2, 4), (6, 20)]]),
            [(1, 2, 4)]
        );
        assert_eq!(gaps(&[&[(4, 2), (2, 3), (1, 3)]]), [(3, 2, 3)]);
        assert_eq!(gaps(&[&[(1, 1), (3, 3), (4, 30)], &[(2, 5)]]), []);
    }
}
