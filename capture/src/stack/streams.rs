//! Takes M3UA messages out of TCP connections.
//!
//! A capture may start inside a message, and may lack segments or have them twice or out of order.
//! So a direction is kept as runs of consecutive octets. Each run looks for the start of a DATA
//! message by itself and gives its messages at once, and a late segment joins two runs into one.

use crate::table::BoundedTable;
use crate::wire::ip::Hosts;
use crate::wire::sigtran::{HEADER, Header, Splitter};
use crate::wire::tcp::Segment;
use crate::wire::{Error, Incomplete, Layer, m3ua};

const MOST_STREAMS: usize = 4096;
const MOST_OCTETS: usize = 32 << 20;
const MOST_RUNS: usize = 64;
/// More than the longest message.
const MOST_UNPLACED: usize = 128 << 10;
/// A sequence number this far from the last one belongs to a new connection on the same ports.
const WINDOW: i64 = 1 << 24;

/// What came of a segment.
#[derive(Default)]
pub(super) struct Yield {
    pub messages: Vec<Vec<u8>>,
    pub errors: Vec<Error>,
    pub lost: Vec<Incomplete>,
    /// Some of its octets had not been seen before.
    pub is_new: bool,
    /// Some of its octets are known to be part of a message.
    pub is_placed: bool,
}

#[derive(Default)]
struct Run {
    start: i64,
    end: i64,
    /// The octets before the first message that was found. An earlier run may still explain them.
    unplaced: Vec<u8>,
    /// `None` until the start of a message is found.
    splitter: Option<Splitter>,
    /// The frame that added to the run last.
    frame: u64,
}

impl Run {
    fn extend(&mut self, octets: &[u8], found: &mut Yield) {
        match &mut self.splitter {
            Some(splitter) => splitter.push(octets),
            None => self.search(octets),
        }
        while let Some(splitter) = &mut self.splitter {
            found.is_placed = true;
            match splitter.next_message() {
                Ok(Some(message)) => found.messages.push(message.to_vec()),
                Ok(None) => break,
                Err(error) => {
                    // One fault is enough for a segment.
                    found.errors = vec![error];
                    let pending = splitter.pending();
                    match m3ua::find_data(pending).filter(|&at| at > 0) {
                        Some(at) => splitter.skip(at),
                        None => (self.unplaced, self.splitter) = (pending[1..].to_vec(), None),
                    }
                }
            }
        }
    }

    fn search(&mut self, octets: &[u8]) {
        if self.unplaced.len() > MOST_UNPLACED {
            self.unplaced.drain(..MOST_UNPLACED / 2);
        }
        let from = self.unplaced.len().saturating_sub(m3ua::DATA_OPENING);
        self.unplaced.extend_from_slice(octets);
        if let Some(at) = m3ua::find_data(&self.unplaced[from..]) {
            self.splitter
                .insert(Splitter::default())
                .push(&self.unplaced[from + at..]);
            self.unplaced.truncate(from + at);
        }
    }

    fn join(&mut self, next: Self, found: &mut Yield) {
        self.extend(&next.unplaced, found);
        if next.splitter.is_some() {
            self.give_up(found);
            (self.splitter, self.frame) = (next.splitter, next.frame);
        }
        self.end = next.end;
    }

    fn pending(&self) -> usize {
        self.splitter
            .as_ref()
            .map_or(0, |splitter| splitter.pending().len())
    }

    fn give_up(&self, found: &mut Yield) {
        if self.pending() > 0 {
            found.lost.push(Incomplete {
                layer: Layer::Tcp,
                frame: self.frame,
                fragments: 1,
            });
        }
    }
}

/// One direction of a connection. Positions are sequence numbers that do not wrap around.
struct Stream {
    /// In order, with holes between them.
    runs: Vec<Run>,
    /// What lies below this position has been given up.
    floor: i64,
    /// The sequence number after the SYN, if that was seen.
    first: Option<u32>,
}

impl Stream {
    fn position(&self, sequence: u32) -> i64 {
        let near = self
            .runs
            .last()
            .map_or(self.first.unwrap_or(sequence).into(), |run| run.end);
        near + i64::from(sequence.wrapping_sub(near as u32).cast_signed())
    }

    fn has_room_for(&self, segment: &Segment<'_>) -> bool {
        let is_near = |run: &Run| (self.position(segment.sequence) - run.end).abs() < WINDOW;
        match segment.is_syn {
            true => self.first == Some(segment.sequence),
            false => self.runs.last().is_none_or(is_near),
        }
    }

    fn add(&mut self, segment: &Segment<'_>, frame: u64, found: &mut Yield) {
        let origin = self.position(segment.sequence);
        let (mut start, end) = (origin.max(self.floor), origin + segment.data.len() as i64);
        while start < end {
            let at = self.runs.partition_point(|run| run.end < start);
            if self.runs.get(at).is_none_or(|run| run.start > start) {
                self.runs.insert(
                    at,
                    Run {
                        start,
                        end: start,
                        ..Run::default()
                    },
                );
            }
            let next_start = self.runs.get(at + 1).map(|next| next.start);
            let (run, until) = (
                &mut self.runs[at],
                next_start.map_or(end, |next| next.min(end)),
            );
            if run.end < until {
                let new = &segment.data[(run.end - origin) as usize..(until - origin) as usize];
                (run.end, run.frame, found.is_new) = (until, frame, true);
                run.extend(new, found);
            }
            if next_start == Some(run.end) {
                let next = self.runs.remove(at + 1);
                self.runs[at].join(next, found);
            }
            start = self.runs[at].end;
        }
        if self.runs.len() > MOST_RUNS {
            self.runs.remove(0).give_up(found);
            self.floor = self.runs[0].start;
        }
    }

    fn give_up(self, found: &mut Yield) {
        self.runs.iter().for_each(|run| run.give_up(found));
    }

    fn size(&self) -> usize {
        let size = |run: &Run| {
            size_of::<Run>()
                + run.unplaced.capacity()
                + run.splitter.as_ref().map_or(0, Splitter::capacity)
        };
        self.runs.iter().map(size).sum()
    }
}

pub(super) type StreamKey = (Hosts, [u16; 2]);

pub(super) struct Streams(BoundedTable<StreamKey, Stream>);

impl Streams {
    pub fn new() -> Self {
        Self(BoundedTable::new(MOST_STREAMS, MOST_OCTETS))
    }

    /// `None` if the connection is not known to carry M3UA. With `is_alone`, a segment that has
    /// been seen before is read again.
    pub fn add(
        &mut self,
        key: StreamKey,
        segment: &Segment<'_>,
        frame: u64,
        is_alone: bool,
    ) -> Option<Yield> {
        let mut found = Yield::default();
        let known = self.0.remove(&key);
        if known.is_none() && !segment.ports.contains(&m3ua::PORT) && !shows_m3ua(segment.data) {
            return None;
        }
        let is_next = |stream: &Stream| {
            stream
                .runs
                .last()
                .is_some_and(|run| run.end as u32 == segment.sequence)
        };
        let mut stream = match known {
            Some(stream) if stream.has_room_for(segment) && (!is_alone || is_next(&stream)) => {
                stream
            }
            earlier => {
                earlier
                    .into_iter()
                    .for_each(|earlier| earlier.give_up(&mut found));
                Stream {
                    runs: Vec::new(),
                    floor: i64::MIN,
                    first: segment.is_syn.then_some(segment.sequence),
                }
            }
        };
        stream.add(segment, frame, &mut found);
        let size = stream.size();
        self.0
            .insert(key, stream, size, |_, old| old.give_up(&mut found));
        Some(found)
    }

    /// Gives up every message that is not whole.
    pub fn finish(&mut self) -> Vec<Incomplete> {
        let mut found = Yield::default();
        while let Some((_, stream)) = self.0.pop_oldest() {
            stream.give_up(&mut found);
        }
        found.lost
    }
}

/// Whether a segment on an unusual port is M3UA. A message that is merely inside it is not enough,
/// since the connection may be copying a capture file.
fn shows_m3ua(data: &[u8]) -> bool {
    let Some(start) = m3ua::find_data(data) else {
        return false;
    };
    let (mut rest, mut headers) = (&data[start..], 0);
    while rest.len() >= HEADER {
        match Header::parse(rest) {
            Ok(header) if (HEADER as u32..1 << 16).contains(&header.length) => {
                rest = rest.get(header.length as usize..).unwrap_or_default();
            }
            _ => return false,
        }
        headers += 1;
    }
    start == 0 || headers > 1
}
