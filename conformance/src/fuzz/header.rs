//! Identifier and length octets (X.690 §8.1), read and written without the codec.
//!
//! The mutator and the reference decoder must not share a mistake with what they test. They also
//! need what no codec offers: tags and lengths of any size and in any spelling.

use sigcodec::schema::{Class, Member};

pub(super) const CONSTRUCTED: u8 = 0x20;
pub(super) const HIGH_TAG: u8 = 0x1f;
pub(super) const INDEFINITE: u8 = 0x80;
pub(super) const END_MARK: [u8; 2] = [0, 0];

#[derive(Clone, Copy)]
pub(super) struct Header {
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
        let (mut number, mut identifier) = (u32::from(first & HIGH_TAG), 1);
        if first & HIGH_TAG == HIGH_TAG {
            identifier = 2 + octets[1..].iter().position(|&group| group < 0x80)?;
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

/// Seven bits an octet, as in a high tag number or an arc.
pub(super) fn groups(number: u128) -> impl Iterator<Item = u8> {
    let places = (0..=number.max(1).ilog2() / 7).rev();
    places.map(move |place| (number >> (7 * place)) as u8 & 0x7f | u8::from(place > 0) << 7)
}

/// The identifier octets with the class and form of `first`.
pub(super) fn identifier(first: u8, number: u128) -> Vec<u8> {
    match number {
        ..31 => vec![first & !HIGH_TAG | number as u8],
        _ => [first | HIGH_TAG]
            .into_iter()
            .chain(groups(number))
            .collect(),
    }
}

/// Appends length octets: the shortest, or the long form with at least `width` octets of value.
pub(super) fn push_length(length: u128, width: usize, out: &mut Vec<u8>) {
    if length < 0x80 && width == 0 {
        return out.push(length as u8);
    }
    let digits = &length.to_be_bytes()[length.leading_zeros() as usize / 8..];
    let width = width.max(digits.len());
    out.push(0x80 | width as u8);
    out.resize(out.len() + width - digits.len(), 0);
    out.extend_from_slice(digits);
}

/// An element with a definite, shortest length.
pub(super) fn element(identifier: &[u8], contents: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(identifier.len() + 4 + contents.len());
    out.extend_from_slice(identifier);
    push_length(contents.len() as u128, 0, &mut out);
    out.extend_from_slice(contents);
    out
}

/// `core` within `levels` elements that each have this identifier.
pub(super) fn nested(identifier: &[u8], levels: usize, definite: bool, core: &[u8]) -> Vec<u8> {
    if !definite {
        let opening = [identifier, &[INDEFINITE]].concat();
        return [&opening.repeat(levels), core, &END_MARK.repeat(levels)].concat();
    }
    // Each length counts the headers within it, so they are written backwards, innermost first.
    let mut out = Vec::new();
    for _ in 0..levels {
        let inner = out.len();
        out.extend_from_slice(identifier);
        push_length((inner + core.len()) as u128, 0, &mut out);
        out[inner..].reverse();
    }
    out.reverse();
    out.extend_from_slice(core);
    out
}

/// The shortest two's complement octets of a number (X.690 §8.3).
pub(super) fn integer(number: i128) -> Vec<u8> {
    let sign_bits = number.leading_zeros().max(number.leading_ones());
    number.to_be_bytes()[(sign_bits as usize - 1) / 8..].to_vec()
}

/// The number in contents octets, unless there are none or it takes more than 120 bits.
pub(super) fn integer_value(contents: &[u8]) -> Option<i128> {
    let (&first, rest) = contents.split_first()?;
    rest.iter()
        .try_fold(i128::from(first as i8), |sum, &octet| {
            (sum.unsigned_abs() < 1 << 112).then(|| sum << 8 | i128::from(octet))
        })
}
