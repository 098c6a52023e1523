//! Finds where a BER element ends (X.690 §8.1), to tell one message from the next.
//!
//! Unlike the codec, this works on a message that is still arriving, and judges nothing else.

use super::{MESSAGE_LIMIT, Recogniser};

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
        loop {
            if self.at > MESSAGE_LIMIT {
                return Extent::Bad;
            }
            let Some(rest) = octets.get(self.at..) else {
                return Extent::Short;
            };
            if self.at > 0 && self.open == 0 {
                return Extent::Whole(self.at);
            }
            match header(rest) {
                Err(extent) => return extent,
                Ok(_) if rest[0] == 0 && (self.open == 0 || rest[1] != 0) => return Extent::Bad,
                Ok((size, Some(length))) => {
                    self.open -= usize::from(rest[0] == 0);
                    self.at += size + length;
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

/// The size of the tag and length, and the length unless it is indefinite.
fn header(octets: &[u8]) -> Result<(usize, Option<usize>), Extent> {
    let octet = |at: usize| octets.get(at).copied().ok_or(Extent::Short);
    let mut at = 1;
    if octet(0)? & 0x1f == 0x1f {
        while octet(at)? & 0x80 != 0 {
            at += 1;
            if at > 16 {
                return Err(Extent::Bad);
            }
        }
        at += 1;
    }
    match octet(at)? {
        short @ ..0x80 => Ok((at + 1, Some(usize::from(short)))),
        0x80 => Ok((at + 1, None)),
        0xff => Err(Extent::Bad),
        long => {
            let last = at + usize::from(long & 0x7f);
            let mut length = 0;
            for at in at + 1..=last {
                length = length << 8 | usize::from(octet(at)?);
                if length > MESSAGE_LIMIT {
                    return Err(Extent::Bad);
                }
            }
            Ok((last + 1, Some(length)))
        }
    }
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
                _ if after.first().is_some_and(same_kind) => true,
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
