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

#[derive(Clone, Copy, Default)]
enum Kept {
    #[default]
    Unused,
    Integer(i64),
    Decimal(f64),
    /// A range of [`Parts::text`].
    Text(u32, u32),
}

/// A helper that is some bits of an octet: its index in the family, and the mask of those bits.
#[derive(Clone, Copy)]
pub(super) struct Bits(pub usize, pub u8);

/// The values of a field's helpers, each at its helper's index in the family.
#[derive(Default)]
pub(crate) struct Parts {
    values: [Kept; 28],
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

    #[inline]
    pub fn get(&self, index: usize) -> Option<Part<'_>> {
        match self.values[index] {
            _ if self.present >> index & 1 == 0 => None,
            Kept::Unused => None,
            Kept::Integer(value) => Some(Part::Integer(value)),
            Kept::Decimal(value) => Some(Part::Decimal(value)),
            Kept::Text(start, end) => Some(Part::Text(&self.text[start as usize..end as usize])),
        }
    }

    /// Whether every value of `other` is the same here.
    pub fn covers(&self, other: &Self) -> bool {
        let mut indexes = 0..(u32::BITS - other.present.leading_zeros()) as usize;
        indexes.all(|at| other.get(at).is_none_or(|part| self.get(at) == Some(part)))
    }

    #[inline]
    fn keep(&mut self, index: usize, value: Kept) {
        self.values[index] = value;
        self.present |= 1 << index;
    }

    pub(super) fn set(&mut self, index: usize, value: impl Into<i64>) {
        self.keep(index, Kept::Integer(value.into()));
    }

    /// Sets each of `fields` to its bits of `octet`.
    #[inline]
    pub(super) fn set_bits<const N: usize>(&mut self, octet: u8, fields: [Bits; N]) {
        for Bits(index, mask) in fields {
            self.set(index, (octet & mask) >> mask.trailing_zeros());
        }
    }

    pub(super) fn set_decimal(&mut self, index: usize, value: f64) {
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

    pub(super) fn set_text(&mut self, index: usize, text: impl Iterator<Item = char>) {
        self.spell(index, |out| {
            out.extend(text);
            Some(())
        });
    }

    pub fn put(&mut self, index: usize, part: Part<'_>) {
        match part {
            Part::Integer(value) => self.set(index, value),
            Part::Decimal(value) => self.set_decimal(index, value),
            Part::Text(text) => self.set_text(index, text.chars()),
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

    fn part(self, index: usize) -> Option<Part<'a>> {
        self.parts.get(index).or(self.helpers[index].default)
    }

    pub fn integer(self, index: usize) -> i64 {
        if let Some(Part::Integer(value)) = self.part(index) {
            value
        } else {
            0
        }
    }

    /// The octet that has each of `fields` in its bits, and zeros elsewhere.
    #[inline]
    pub fn octet<const N: usize>(self, fields: [Bits; N]) -> u8 {
        let placed = |Bits(index, mask)| (self.integer(index) as u8) << mask.trailing_zeros();
        fields.into_iter().map(placed).sum()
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

    pub fn text(self, index: usize) -> &'a str {
        if let Some(Part::Text(text)) = self.part(index) {
            text
        } else {
            ""
        }
    }
}
