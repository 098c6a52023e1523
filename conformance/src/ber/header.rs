//! Reads identifier and length octets (X.690 §8.1).

use sigcodec::schema::{Class, Member};

pub(crate) const CONSTRUCTED: u8 = 0x20;
pub(crate) const HIGH_TAG: u8 = 0x1f;
pub(crate) const INDEFINITE: u8 = 0x80;
pub(crate) const END_MARK: [u8; 2] = [0, 0];

#[derive(Clone, Copy)]
pub(crate) struct Header {
    /// The first identifier octet.
    pub first: u8,
    /// The tag number, or `u32::MAX` for any larger one.
    pub number: u32,
    /// The count of identifier octets.
    pub identifier: usize,
    /// The count of identifier and length octets.
    pub size: usize,
    /// `None` stands for the indefinite form.
    pub length: Option<usize>,
}

impl Header {
    /// The header that `octets` start with, if it and its definite contents lie within them.
    pub fn read(octets: &[u8]) -> Option<Self> {
        let first = *octets.first()?;
        let (mut number, identifier) = (u32::from(first & HIGH_TAG), identifier_size(octets));
        if identifier > 1 {
            number = octets[1..identifier].iter().fold(0u32, |sum, &group| {
                sum.saturating_mul(128) | u32::from(group & 0x7f)
            });
        }
        let (length, size) = match *octets.get(identifier)? {
            short @ ..0x80 => (Some(short.into()), identifier + 1),
            INDEFINITE if first & CONSTRUCTED != 0 => (None, identifier + 1),
            INDEFINITE | 0xff => return None,
            long => {
                let size = identifier + 1 + usize::from(long & 0x7f);
                let mut digits = octets.get(identifier + 1..size)?.iter();
                let length = digits.try_fold(0usize, |sum, &digit| {
                    Some(sum.checked_mul(256)? | usize::from(digit))
                });
                (Some(length?), size)
            }
        };
        (length.unwrap_or(0) <= octets.len() - size).then_some(Self {
            first,
            number,
            identifier,
            size,
            length,
        })
    }

    /// Whether its length is in the long form with more octets than it needs. `whole` starts with it.
    pub fn has_padded_length(self, whole: &[u8]) -> bool {
        matches!(
            whole[self.identifier..self.size],
            [0x81, ..0x80] | [_, 0, ..]
        )
    }

    pub fn is_constructed(self) -> bool {
        self.first & CONSTRUCTED != 0
    }

    pub fn class(self) -> Class {
        use Class::{Application, Context, Private, Universal};
        [Universal, Application, Context, Private][usize::from(self.first >> 6)]
    }

    pub fn has_tag(self, tag: sigcodec::schema::Tag) -> bool {
        (self.class(), self.number) == (tag.class(), tag.number())
    }

    pub fn starts(self, member: Member<'_>) -> bool {
        member.can_start_with(self.class(), self.number)
    }
}

/// The count of the identifier octets that `octets` start with. It is all of them if they end early.
pub(crate) fn identifier_size(octets: &[u8]) -> usize {
    match octets {
        [] => 0,
        [first, groups @ ..] if first & HIGH_TAG == HIGH_TAG => {
            let last = groups.iter().position(|&group| group < 0x80);
            last.map_or(octets.len(), |last| last + 2)
        }
        _ => 1,
    }
}

/// The number in contents octets, unless there are none or it takes more than 120 bits.
pub(crate) fn integer_value(contents: &[u8]) -> Option<i128> {
    let (&first, rest) = contents.split_first()?;
    rest.iter()
        .try_fold(i128::from(first as i8), |sum, &octet| {
            (sum.unsigned_abs() < 1 << 112).then(|| sum << 8 | i128::from(octet))
        })
}
