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
    /// Without the payload and the digits, which lie in the batch.
    carrier: Message<'static>,
    payload: Range<usize>,
    digits: [Range<usize>; 2],
    pub placing: Placing<'c>,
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
        let mut keep = |octets: &[u8]| {
            self.octets.extend_from_slice(octets);
            self.octets.len() - octets.len()..self.octets.len()
        };
        let titles = [carrier.calling, carrier.called].map(|end| end.global_title);
        let held = Held {
            payload: keep(carrier.payload),
            digits: titles.map(|title| keep(title.unwrap_or_default().digits.packed)),
            carrier: moved(carrier, &[], [&[], &[]]),
            placing,
        };
        self.found.push_back(Found::Message(held));
    }

    pub fn carrier(&self, held: &Held<'_>) -> Message<'_> {
        let digits = held.digits.clone().map(|range| &self.octets[range]);
        moved(&held.carrier, &self.octets[held.payload.clone()], digits)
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
