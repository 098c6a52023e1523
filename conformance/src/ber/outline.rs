//! BER read without a schema, to tell a value from the way that it is written.
//!
//! X.690 lets a sender write one value in many ways. `24 80 04 01 aa 00 00` and `04 01 aa` are the
//! same OCTET STRING, so [`Outline::means`] holds between them. [`liberties_in`] says what sets the
//! first apart from the second: an indefinite length and a constructed string.

use std::collections::BTreeSet;

use super::{CONSTRUCTED, END_MARK, Header, Liberty};

/// An element that is nested deeper than this is not read, as in the codec.
const DEEPEST: usize = 64;

const BOOLEAN: u8 = 0x01;
const BIT_STRING: u8 = 0x03;

/// One element and those within it.
pub(crate) struct Outline<'a> {
    header: Header,
    /// The identifier and length octets.
    head: &'a [u8],
    /// A constructed element has no contents here, since they are in `inner`.
    contents: &'a [u8],
    inner: Vec<Outline<'a>>,
}

/// How `octets` depart from `plain`, which the codec wrote after reading them.
pub(crate) fn liberties_in(octets: &[u8], plain: &[u8]) -> BTreeSet<Liberty> {
    let mut found = BTreeSet::new();
    if let (Some(own), Some(plain)) = (Outline::of(octets), Outline::of(plain)) {
        own.add_liberties(&plain, &mut found);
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
        let header = Header::read(input).filter(|_| depth <= DEEPEST)?;
        let mut element = Self {
            header,
            head: input.split_off(..header.size)?,
            contents: input.split_off(..header.length.unwrap_or(0))?,
            inner: Vec::new(),
        };
        if header.length.is_none() {
            while !input.starts_with(&END_MARK) {
                element.inner.push(Self::take(input, depth + 1)?);
            }
            *input = &input[END_MARK.len()..];
        }
        while element.is_constructed() && !element.contents.is_empty() {
            element
                .inner
                .push(Self::take(&mut element.contents, depth + 1)?);
        }
        Some(element)
    }

    fn is_constructed(&self) -> bool {
        self.header.is_constructed()
    }

    /// Whether the two differ at most in what X.690 leaves to the sender.
    pub fn means(&self, other: &Self) -> bool {
        self.normal() == other.normal()
    }

    fn normal(&self) -> Normal {
        let mut tag = self.head[..self.header.identifier].to_vec();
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
    fn add_liberties(&self, plain: &Self, found: &mut BTreeSet<Liberty>) {
        if let [_, ..31 | 0x80, ..] = self.head[..self.header.identifier] {
            found.insert(Liberty::PaddedTag);
        }
        found.extend(
            self.header
                .length
                .is_none()
                .then_some(Liberty::IndefiniteLength),
        );
        found.extend(
            self.header
                .has_padded_length(self.head)
                .then_some(Liberty::PaddedLength),
        );
        if self.inner.len() == plain.inner.len() && self.is_constructed() == plain.is_constructed()
        {
            for (own, plain) in self.inner.iter().zip(&plain.inner) {
                own.add_liberties(plain, found);
            }
        } else {
            let form = match self.inner.iter().any(Self::is_constructed) {
                true => Liberty::NestedSegments,
                false => Liberty::ConstructedString,
            };
            for segment in &self.inner {
                segment.add_liberties(segment, found);
            }
            return found.extend(self.is_constructed().then_some(form));
        }
        match (self.contents.strip_suffix(plain.contents), plain.contents) {
            (Some([]), _) => {}
            (Some([0x00 | 0xff, ..]), _) => found.extend([Liberty::PaddedInteger]),
            (_, [0xff]) => found.extend([Liberty::OtherTrue]),
            // The codec rewrites other contents only if they are BER themselves.
            _ => found.extend(liberties_in(self.contents, plain.contents)),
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
pub(crate) fn bits(contents: &[u8]) -> impl Iterator<Item = u8> {
    let (&unused, octets) = contents.split_first().unwrap_or((&0, &[]));
    let count = (8 * octets.len()).saturating_sub(unused.into());
    (0..count).map(|at| octets[at / 8] >> (7 - at % 8) & 1)
}
