//! Messages on their way from the layers to the decoder, copied out of their frames.

use std::collections::VecDeque;
use std::ops::Range;

use super::Notice;
use super::choice::Placing;
use crate::{Address, Digits, Gap, Message};

/// Enough to make handing a batch to a thread cheap, and few enough to stay in the cache.
const MOST_FOUND: usize = 256;
const MOST_OCTETS: usize = 64 << 10;

#[derive(Default)]
pub(super) struct Batch<'c> {
    pub found: VecDeque<Found<'c>>,
    octets: Vec<u8>,
}

#[allow(clippy::large_enum_variant, reason = "nearly all are messages")]
pub(super) enum Found<'c> {
    Message(Held<'c>),
    Notice(Notice),
    /// No fault, since a capture may be filtered. It matters only to the checker of calls.
    Gap(Gap),
}

pub(super) struct Held<'c> {
    copied: Copied,
    pub placing: Placing<'c>,
}

/// A message whose payload and digits have been appended to a buffer.
pub(super) struct Copied {
    carrier: Message<'static>,
    payload: Range<usize>,
    digits: [Range<usize>; 2],
}

impl Copied {
    pub fn new(carrier: &Message<'_>, buffer: &mut Vec<u8>) -> Self {
        let mut keep = |octets: &[u8]| {
            buffer.extend_from_slice(octets);
            buffer.len() - octets.len()..buffer.len()
        };
        let titles = [carrier.calling, carrier.called].map(|end| end.global_title);
        Self {
            payload: keep(carrier.payload),
            digits: titles.map(|title| keep(title.unwrap_or_default().digits.packed)),
            carrier: moved(carrier, &[], [&[], &[]]),
        }
    }

    pub fn carrier<'a>(&self, buffer: &'a [u8]) -> Message<'a> {
        let digits = self.digits.clone().map(|range| &buffer[range]);
        moved(&self.carrier, &buffer[self.payload.clone()], digits)
    }
}

impl<'c> Batch<'c> {
    pub fn clear(&mut self) {
        self.found.clear();
        self.octets.clear();
    }

    pub fn is_full(&self) -> bool {
        self.found.len() >= MOST_FOUND || self.octets.len() >= MOST_OCTETS
    }

    pub fn tell(&mut self, notice: Notice) {
        self.found.push_back(Found::Notice(notice));
    }

    pub fn hold(&mut self, carrier: &Message<'_>, placing: Placing<'c>) {
        let copied = Copied::new(carrier, &mut self.octets);
        (self.found).push_back(Found::Message(Held { copied, placing }));
    }

    pub fn carrier(&self, held: &Held<'_>) -> Message<'_> {
        held.copied.carrier(&self.octets)
    }
}

/// `carrier` with its octets in another place.
fn moved<'a>(carrier: &Message<'_>, payload: &'a [u8], digits: [&'a [u8]; 2]) -> Message<'a> {
    let address = |address: Address<'_>, packed| Address {
        global_title: address.global_title.map(|title| crate::GlobalTitle {
            digits: Digits::new(packed, title.digits.odd),
            ..title
        }),
        ..address
    };
    Message {
        calling: address(carrier.calling, digits[0]),
        called: address(carrier.called, digits[1]),
        payload,
        ..*carrier
    }
}
