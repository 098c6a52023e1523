//! The called and calling party of a message, whichever of SCCP and SUA carried them.

use std::fmt::{self, Write};

/// A called or calling party address (Q.713 §3.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Address<'a> {
    /// Routing is on the subsystem number rather than on the global title.
    pub route_on_ssn: bool,
    /// The point code inside the address, which need not be one of the routing label's.
    pub point_code: Option<u32>,
    /// The subsystem number.
    pub ssn: Option<u8>,
    /// The global title.
    pub global_title: Option<GlobalTitle<'a>>,
}

/// A global title. Its indicator decides which of the optional fields are there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct GlobalTitle<'a> {
    /// The global title indicator as sent; ANSI and ITU number the formats differently.
    pub indicator: u8,
    /// The translation type.
    pub translation_type: Option<u8>,
    /// The numbering plan: 1 is E.164, 6 is E.212 and 7 is E.214.
    pub numbering_plan: Option<u8>,
    /// The encoding scheme: 1 is an odd and 2 an even number of BCD digits. SUA has none.
    pub encoding_scheme: Option<u8>,
    /// The nature of address: 4 is international.
    pub nature_of_address: Option<u8>,
    /// The address signals.
    pub digits: Digits<'a>,
}

/// Address signals, still packed. They display as `0`-`9` and `a`-`f`, without the filler.
#[derive(Clone, Copy, Default)]
pub struct Digits<'a> {
    pub(crate) packed: &'a [u8],
    pub(crate) odd: bool,
}

impl<'a> Digits<'a> {
    pub(crate) fn new(packed: &'a [u8], odd: bool) -> Self {
        Self { packed, odd }
    }

    /// The signals as ASCII characters.
    pub fn ascii(self) -> impl ExactSizeIterator<Item = u8> + 'a {
        let count = (self.packed.len() * 2).saturating_sub(usize::from(self.odd));
        (0..count).map(move |index| {
            let nibble = (self.packed[index / 2] >> (index % 2 * 4)) & 0x0f;
            b"0123456789abcdef"[usize::from(nibble)]
        })
    }
}

// Equality and hashing leave the filler out: nodes differ in what they put there.
impl PartialEq for Digits<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.ascii().eq(other.ascii())
    }
}

impl Eq for Digits<'_> {}

impl std::hash::Hash for Digits<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let (pairs, single) = match self.packed {
            [pairs @ .., last] if self.odd => (pairs, Some(last & 0x0f)),
            pairs => (pairs, None),
        };
        (pairs, single).hash(state);
    }
}

impl fmt::Display for Digits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ascii()
            .try_for_each(|digit| f.write_char(digit.into()))
    }
}

impl fmt::Debug for Digits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}
