//! Finds where a BER element ends (X.690 §8.1), to tell one message from the next.
//!
//! Unlike the codec, this works on a message that is still arriving, and judges nothing else.

use sigcodec::ErrorKind;
use sigcodec::ber::Header;

use super::{MESSAGE_LIMIT, Recogniser, frames};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    /// The element takes this many octets.
    Whole(usize),
    /// More octets are needed.
    Short,
    /// No message within the limit starts like this.
    Bad,
}

/// Measures one element. It resumes where it stopped, so growing input costs linear time.
#[derive(Default)]
pub(super) struct Ruler {
    /// The offset of the next header.
    at: usize,
    /// Indefinite lengths whose end has not been seen.
    open: usize,
}

impl Ruler {
    pub fn measure(&mut self, octets: &[u8]) -> Extent {
        self.measure_within(octets, MESSAGE_LIMIT)
    }

    pub fn measure_within(&mut self, octets: &[u8], limit: usize) -> Extent {
        loop {
            if self.at > limit {
                return Extent::Bad;
            }
            let Some(rest) = octets.get(self.at..) else {
                return Extent::Short;
            };
            if self.at > 0 && self.open == 0 {
                return Extent::Whole(self.at);
            }
            match Header::read(rest).map(|header| (header.size, header.length)) {
                Err(error) if error.kind() == ErrorKind::Truncated => return Extent::Short,
                Err(_) => return Extent::Bad,
                Ok(_) if rest[0] == 0 && (self.open == 0 || rest[1] != 0) => return Extent::Bad,
                Ok((size, Some(length))) => {
                    self.open -= usize::from(rest[0] == 0);
                    self.at = (self.at + size).saturating_add(length);
                }
                Ok((size, None)) => {
                    self.open += 1;
                    self.at += size;
                }
            }
        }
    }
}

pub(super) fn measure(octets: &[u8]) -> Extent {
    Ruler::default().measure(octets)
}

/// Messages one after another with nothing between them, as in a binary file or its dump.
#[derive(Default)]
pub(super) struct Run {
    pub octets: Vec<u8>,
    start: usize,
    ruler: Ruler,
    /// What is left is no series of messages, so it stays in one piece for the error.
    stuck: bool,
}

impl Run {
    pub fn rest(&self) -> &[u8] {
        &self.octets[self.start..]
    }

    /// Moves the first message to `message`, if it has arrived.
    pub fn take_message(&mut self, message: &mut Vec<u8>, recognise: Recogniser) -> bool {
        let rest = &self.octets[self.start..];
        if !self.stuck
            && let Extent::Whole(size) = self.ruler.measure(rest)
        {
            let (first, after) = rest.split_at(size);
            // A frame or a stray octet must not be chopped into "messages".
            let same_kind = |next: &u8| match first[0] {
                tag if tag & 0x20 != 0 => tag & 0xe0 == next & 0xe0,
                tag => tag > 1 && tag == *next,
            };
            let ends_here = match measure(after) {
                _ if after.first().is_some_and(same_kind) => {
                    !frames::opens(rest) || recognise(first)
                }
                _ if after.is_empty() => recognise(first),
                Extent::Whole(size) => recognise(&after[..size]),
                _ => false,
            };
            if ends_here {
                message.clear();
                message.extend_from_slice(first);
                self.start += size;
                self.ruler = Ruler::default();
                return true;
            }
            self.stuck = measure(after) != Extent::Short;
        }
        self.octets.drain(..std::mem::take(&mut self.start));
        false
    }
}
