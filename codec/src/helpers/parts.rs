//! The values of one field's helpers.

use std::fmt;

use super::{Coding, Form, Helper};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Part<'a> {
    Integer(i64),
    Decimal(f64),
    Text(&'a str),
}

impl fmt::Display for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            Self::Decimal(value) => value.fmt(f),
            Self::Text(text) => write!(f, "\"{text}\""),
        }
    }
}

#[derive(Clone, Copy)]
enum Kept {
    Integer(i64),
    Decimal(f64),
    /// A range of [`Parts::text`].
    Text(u32, u32),
}

impl Default for Kept {
    fn default() -> Self {
        Self::Integer(0)
    }
}

/// A helper that is some bits of an octet: its index in the family, and the mask of those bits.
#[derive(Clone, Copy)]
pub(super) struct Bits(pub usize, pub u8);

/// The values of a field's helpers, each at its helper's index in the family.
#[derive(Default)]
pub(crate) struct Parts {
    values: [Kept; u32::BITS as usize],
    /// A bit for each of the values that is set, so that clearing costs the same in every family.
    present: u32,
    text: String,
    /// The alphabet of a USSD string, which the coding scheme before it gives.
    pub(super) coding: Coding,
}

impl Parts {
    #[inline]
    pub fn clear(&mut self) {
        self.present = 0;
        self.text.clear();
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Part<'_>> {
        (self.present >> index & 1 == 1).then(|| self.at(index))
    }

    #[inline(always)]
    fn at(&self, index: usize) -> Part<'_> {
        match self.values[index] {
            Kept::Integer(value) => Part::Integer(value),
            Kept::Decimal(value) => Part::Decimal(value),
            Kept::Text(start, end) => Part::Text(&self.text[start as usize..end as usize]),
        }
    }

    /// The values that are set, with their indexes.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (usize, Part<'_>)> {
        let mut left = self.present;
        std::iter::from_fn(move || {
            let index = std::num::NonZero::new(left)?.trailing_zeros() as usize;
            left &= left - 1;
            Some((index, self.at(index)))
        })
    }

    /// Whether every value of `other` is the same here.
    pub fn covers(&self, other: &Self) -> bool {
        other.present & !self.present == 0 && other.iter().all(|(at, part)| self.at(at) == part)
    }

    #[inline]
    fn keep(&mut self, index: usize, value: Kept) {
        self.values[index] = value;
        self.present |= 1 << index;
    }

    pub fn set(&mut self, index: usize, value: impl Into<i64>) {
        self.keep(index, Kept::Integer(value.into()));
    }

    /// Sets each of `fields` to its bits of `octet`.
    #[inline]
    pub(super) fn set_bits<const N: usize>(&mut self, octet: u8, fields: [Bits; N]) {
        for Bits(index, mask) in fields {
            self.set(index, (octet & mask) >> mask.trailing_zeros());
        }
    }

    pub fn set_decimal(&mut self, index: usize, value: f64) {
        self.keep(index, Kept::Decimal(value));
    }

    /// Sets a helper to the text that `spell` appends, unless that gives up.
    #[inline]
    pub(super) fn spell(
        &mut self,
        index: usize,
        spell: impl FnOnce(&mut String) -> Option<()>,
    ) -> Option<()> {
        let start = self.text.len();
        spell(&mut self.text)?;
        self.keep(index, Kept::Text(start as u32, self.text.len() as u32));
        Some(())
    }

    /// Sets a helper to the hex of `octets`, less the first `skipped` digits.
    pub(super) fn set_hex(&mut self, index: usize, octets: &[u8], skipped: usize) {
        let start = self.text.len() + skipped;
        crate::hex::spell(octets, &mut self.text);
        self.keep(index, Kept::Text(start as u32, self.text.len() as u32));
    }

    #[inline]
    pub fn set_str(&mut self, index: usize, text: &str) {
        let start = self.text.len();
        self.text.push_str(text);
        self.keep(index, Kept::Text(start as u32, self.text.len() as u32));
    }

    pub fn set_text(&mut self, index: usize, text: impl Iterator<Item = char>) {
        self.spell(index, |out| {
            out.extend(text);
            Some(())
        });
    }

    pub fn put(&mut self, index: usize, part: Part<'_>) {
        match part {
            Part::Integer(value) => self.set(index, value),
            Part::Decimal(value) => self.set_decimal(index, value),
            Part::Text(text) => self.set_str(index, text),
        }
    }
}

/// The helpers that are given to `pack`. One that is absent reads as its encode default.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub helpers: &'static [Helper],
    pub parts: &'a Parts,
    pub coding: Coding,
}

impl<'a> Given<'a> {
    pub fn has(self, index: usize) -> bool {
        self.parts.get(index).is_some()
    }

    #[inline(always)]
    fn part(self, index: usize) -> Option<Part<'a>> {
        self.parts
            .get(index)
            .or_else(|| self.helpers[index].default)
    }

    #[inline(always)]
    pub fn integer(self, index: usize) -> i64 {
        if let Some(Part::Integer(value)) = self.part(index) {
            value
        } else {
            0
        }
    }

    /// The octet that has each of `fields` in its bits, and zeros elsewhere.
    #[inline(always)]
    pub fn octet<const N: usize>(self, fields: [Bits; N]) -> u8 {
        let mut octet = 0;
        for Bits(index, mask) in fields {
            octet += (self.integer(index) as u8) << mask.trailing_zeros();
        }
        octet
    }

    pub fn decimal(self, index: usize) -> Option<f64> {
        if let Some(Part::Decimal(value)) = self.part(index) {
            Some(value)
        } else {
            None
        }
    }

    /// The code of a helper whose value is a name.
    pub fn code(self, index: usize) -> Option<u8> {
        let (Form::Name { names }, name) = (self.helpers[index].form(), self.text(index)) else {
            return None;
        };
        let known = names.iter().find(|(known, _)| *known == name);
        known.map(|&(_, code)| code)
    }

    #[inline(always)]
    pub fn text(self, index: usize) -> &'a str {
        if let Some(Part::Text(text)) = self.part(index) {
            text
        } else {
            ""
        }
    }
}
