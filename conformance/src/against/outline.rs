//! BER read without a schema, to tell a value from the way that it is written.
//!
//! X.690 lets a sender write one value in many ways. `24 80 04 01 aa 00 00` and `04 01 aa` are the
//! same OCTET STRING, so [`Outline::means`] holds between them. [`departures`] says what sets the
//! first apart from the second: an indefinite length and a constructed string.

use std::collections::BTreeSet;

/// An element that is nested deeper than this is not read, as in the codec.
const DEEPEST: usize = 64;

const BOOLEAN: u8 = 0x01;
const BIT_STRING: u8 = 0x03;
pub(super) const CONSTRUCTED: u8 = 0x20;
/// In the first identifier octet, these bits say that the tag's number follows (§8.1.2.4).
const HIGH_TAG: u8 = 0x1f;
/// The length octet of an element that runs up to two zero octets (§8.1.3.6).
const INDEFINITE: u8 = 0x80;

/// One element and those within it.
pub(super) struct Outline<'a> {
    identifier: &'a [u8],
    length: &'a [u8],
    /// A constructed element has no contents here, since they are in `inner`.
    contents: &'a [u8],
    inner: Vec<Outline<'a>>,
}

/// A way to write a value other than with the shortest, definite lengths and primitive strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Departure {
    IndefiniteLength,
    PaddedLength,
    ConstructedString,
    NestedSegments,
    OtherTrue,
    PaddedInteger,
    PaddedTag,
}

impl Departure {
    pub fn name(self) -> &'static str {
        match self {
            Self::IndefiniteLength => "an indefinite length",
            Self::PaddedLength => "a padded length",
            Self::ConstructedString => "a constructed string",
            Self::NestedSegments => "segments within segments",
            Self::OtherTrue => "a true other than ff",
            Self::PaddedInteger => "a padded integer",
            Self::PaddedTag => "a padded tag",
        }
    }

    /// X.690 §8.3.2 and §8.1.2 forbid these two, and the codec reads them all the same.
    pub fn is_forbidden(self) -> bool {
        matches!(self, Self::PaddedInteger | Self::PaddedTag)
    }
}

/// How `octets` depart from `plain`, which the codec wrote after reading them.
pub(super) fn departures(octets: &[u8], plain: &[u8]) -> BTreeSet<Departure> {
    let mut found = BTreeSet::new();
    if let (Some(own), Some(plain)) = (Outline::of(octets), Outline::of(plain)) {
        own.departures(&plain, &mut found);
    }
    found
}

/// An element's tag and value, in a form that is the same for each way to write them.
#[derive(PartialEq)]
enum Normal {
    Primitive(Vec<u8>, Vec<u8>),
    Constructed(Vec<u8>, Vec<Normal>),
}

impl<'a> Outline<'a> {
    /// Reads octets that are exactly one element.
    pub fn of(mut octets: &'a [u8]) -> Option<Self> {
        Self::take(&mut octets, 0).filter(|_| octets.is_empty())
    }

    fn take(input: &mut &'a [u8], depth: usize) -> Option<Self> {
        let width = match input.first().filter(|_| depth <= DEEPEST)? & HIGH_TAG {
            HIGH_TAG => 2 + input[1..].iter().position(|octet| octet & 0x80 == 0)?,
            _ => 1,
        };
        let identifier = input.split_off(..width)?;
        let length_digits = input.first()?.saturating_sub(INDEFINITE);
        let mut element = Self {
            identifier,
            length: input.split_off(..=usize::from(length_digits))?,
            contents: &[],
            inner: Vec::new(),
        };
        let length = match element.length[0] {
            INDEFINITE if element.is_constructed() => {
                while !input.starts_with(&[0, 0]) {
                    element.inner.push(Self::take(input, depth + 1)?);
                }
                *input = &input[2..];
                return Some(element);
            }
            INDEFINITE => return None,
            short @ ..INDEFINITE => short.into(),
            _ => {
                let mut digits = element.length[1..].iter();
                digits.try_fold(0usize, |sum, &digit| {
                    Some(sum.checked_mul(256)? | usize::from(digit))
                })?
            }
        };
        element.contents = input.split_off(..length)?;
        while element.is_constructed() && !element.contents.is_empty() {
            element
                .inner
                .push(Self::take(&mut element.contents, depth + 1)?);
        }
        Some(element)
    }

    fn is_constructed(&self) -> bool {
        self.identifier[0] & CONSTRUCTED != 0
    }

    /// Whether the two differ at most in what X.690 leaves to the sender.
    pub fn means(&self, other: &Self) -> bool {
        self.normal() == other.normal()
    }

    fn normal(&self) -> Normal {
        let mut tag = self.identifier.to_vec();
        tag[0] &= !CONSTRUCTED;
        match tag[0] {
            BOOLEAN if self.contents.len() == 1 => {
                Normal::Primitive(tag, vec![u8::from(self.contents != [0])])
            }
            BIT_STRING => Normal::Primitive(tag, bits(&self.joined(true)).collect()),
            // These are the tags of the universal string types (X.680 §8.6).
            4 | 7 | 12 | 18..=28 | 30 => Normal::Primitive(tag, self.joined(false)),
            _ if self.is_constructed() => {
                Normal::Constructed(tag, self.inner.iter().map(Self::normal).collect())
            }
            _ => Normal::Primitive(tag, self.contents.to_vec()),
        }
    }

    /// Joins a string's segments. In a BIT STRING the last segment has the count of unused bits.
    fn joined(&self, is_bits: bool) -> Vec<u8> {
        let mut joined = self.contents.to_vec();
        for segment in &self.inner {
            let mut piece = segment.joined(is_bits);
            if is_bits && !piece.is_empty() && !joined.is_empty() {
                joined[0] = piece.remove(0);
            }
            joined.extend(piece);
        }
        joined
    }

    /// Adds how this element departs from `plain`, which is the codec's spelling of its value.
    fn departures(&self, plain: &Self, found: &mut BTreeSet<Departure>) {
        if let [_, ..31 | 0x80, ..] = self.identifier {
            found.insert(Departure::PaddedTag);
        }
        match self.length {
            [INDEFINITE] => found.insert(Departure::IndefiniteLength),
            [0x81, ..0x80] | [_, 0, ..] => found.insert(Departure::PaddedLength),
            _ => false,
        };
        if self.inner.len() == plain.inner.len() && self.is_constructed() == plain.is_constructed()
        {
            for (own, plain) in self.inner.iter().zip(&plain.inner) {
                own.departures(plain, found);
            }
        } else {
            let form = match self.inner.iter().any(Self::is_constructed) {
                true => Departure::NestedSegments,
                false => Departure::ConstructedString,
            };
            for segment in &self.inner {
                segment.departures(segment, found);
            }
            return found.extend(self.is_constructed().then_some(form));
        }
        match (self.contents.strip_suffix(plain.contents), plain.contents) {
            (Some([]), _) => {}
            (Some([0x00 | 0xff, ..]), _) => found.extend([Departure::PaddedInteger]),
            (_, [0xff]) => found.extend([Departure::OtherTrue]),
            // The codec rewrites other contents only if they are BER themselves.
            _ => found.extend(departures(self.contents, plain.contents)),
        }
    }

    /// Whether `octet`, which is part of the message that was read, lies within a string.
    pub fn has_in_a_string(&self, octet: &u8) -> bool {
        self.contents
            .as_ptr_range()
            .contains(&std::ptr::from_ref(octet))
            || self.inner.iter().any(|inner| inner.has_in_a_string(octet))
    }
}

/// The bits of a BIT STRING's contents, one an octet, without the unused ones.
pub(super) fn bits(contents: &[u8]) -> impl Iterator<Item = u8> {
    let (&unused, octets) = contents.split_first().unwrap_or((&0, &[]));
    let count = (8 * octets.len()).saturating_sub(unused.into());
    (0..count).map(|at| octets[at / 8] >> (7 - at % 8) & 1)
}
