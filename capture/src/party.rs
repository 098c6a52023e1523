//! Who wrote a message, and for whom.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::{Address, Digits, Message};

/// One end of a message.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Party<'a> {
    /// The digits of its global title.
    pub title: Option<Digits<'a>>,
    /// The point code in its address, or else the one in the routing label.
    pub point_code: Option<u32>,
    /// Its subsystem number.
    pub ssn: Option<u8>,
}

impl<'a> Party<'a> {
    /// The author of the payload and its addressee. The network swaps the addresses of a message
    /// that it returns (Q.714 §4.2).
    pub(crate) fn both(message: &Message<'a>) -> [Self; 2] {
        let calling = Self::new(&message.calling, message.opc);
        let called = Self::new(&message.called, message.dpc);
        match message.return_cause {
            None => [calling, called],
            Some(_) => [called, calling],
        }
    }

    /// The label may name a relay, so a point code in the address comes first.
    fn new(address: &Address<'a>, label: Option<u32>) -> Self {
        let title = address.global_title.map(|title| title.digits);
        Self {
            title: title.filter(|digits| digits.ascii().len() > 0),
            point_code: address.point_code.or(label),
            ssn: address.ssn,
        }
    }

    pub(crate) fn key(self) -> PartyKey {
        let digest = |digits| FixedState::default().hash_one(digits) as u32;
        PartyKey {
            title: self.title.map_or(0, |digits| digest(digits).max(1)),
            point_code: self.point_code.unwrap_or(u32::MAX),
            ssn: self.ssn,
        }
    }
}

/// A party in a small form of fixed size, to be recognised in later messages.
#[derive(Clone, Copy)]
pub(crate) struct PartyKey {
    /// A digest of the global title, or 0.
    title: u32,
    point_code: u32,
    pub ssn: Option<u8>,
}

impl PartyKey {
    /// Point codes change at each relay and a global title does not, but the last translation may
    /// remove it.
    pub fn is(self, other: Self) -> bool {
        match (self.title, other.title) {
            (0, _) | (_, 0) => self.has_point_code_of(other),
            (title, other) => title == other,
        }
    }

    /// A number that stays the same from a Begin to its answer.
    pub fn digest(self) -> u32 {
        Some(self.title)
            .filter(|&it| it != 0)
            .unwrap_or(self.point_code)
    }

    pub fn has_point_code_of(self, other: Self) -> bool {
        self.point_code == other.point_code
    }
}
