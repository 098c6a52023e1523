//! One helper: its suffix, the form of its value, and its part in encoding.

use serde_json::Value;

use super::{Part, nibbles};
use crate::key::Suffix;

/// The values that a [`Helper`] takes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Form {
    /// A whole number.
    #[non_exhaustive]
    Integer {
        /// The least value.
        least: i64,
        /// The greatest value.
        most: i64,
        /// Every value is a multiple of this.
        step: i64,
    },
    /// A number that is rounded to what the octets can hold.
    #[non_exhaustive]
    Decimal {
        /// The least value.
        least: f64,
        /// The greatest value.
        most: f64,
    },
    /// A string of digits, in either case.
    #[non_exhaustive]
    Digits {
        /// The digits that may occur.
        alphabet: &'static str,
        /// The least count of them when this is the only source.
        least: usize,
        /// The greatest count, or `usize::MAX`.
        most: usize,
    },
    /// Octets as hex.
    Hex,
    /// Text.
    Text,
    /// The name of a code.
    #[non_exhaustive]
    Name {
        /// Each name, with the code that it stands for.
        names: &'static [(&'static str, u8)],
    },
    /// An IPv4 or IPv6 address in its usual notation.
    IpAddress,
}

/// What a [`Helper`] can do when encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HelperRole {
    /// It gives the field a value.
    Source,
    /// It is another name for the source before it.
    Alias,
    /// It needs a source or the raw field beside it.
    Qualifier,
}

/// A part of a packed field, such as the `_digits` of a number.
#[derive(Debug)]
pub struct Helper {
    pub(crate) suffix: Suffix,
    form: Form,
    role: HelperRole,
    pub(super) default: Option<Part<'static>>,
    /// Digits are padded with zeros to this count, which a leading zero may exceed.
    pub(crate) width: Option<usize>,
    /// A JSON number could be meant in either base, so it is refused.
    pub(crate) is_hex_number: bool,
    is_volatile: bool,
    /// The decimal that decoding gives for a given one.
    pub(crate) nearest: fn(f64) -> f64,
    /// Ends the complaint about a wrong count of digits.
    pub(crate) advice: &'static str,
}

impl Helper {
    pub(super) const fn source(suffix: &'static str, form: Form) -> Self {
        Self {
            suffix: Suffix::new(suffix),
            form,
            role: HelperRole::Source,
            default: None,
            width: None,
            is_hex_number: false,
            is_volatile: false,
            nearest: |value| value,
            advice: "",
        }
    }

    pub(super) const fn volatile(mut self) -> Self {
        self.is_volatile = true;
        self
    }

    /// Whether this part changes on every call, as a short message's time stamp and references do.
    pub fn is_volatile(&self) -> bool {
        self.is_volatile
    }

    pub(super) const fn number(suffix: &'static str, most: i64) -> Self {
        Self::source(
            suffix,
            Form::Integer {
                least: 0,
                most,
                step: 1,
            },
        )
    }

    pub(super) const fn qualifier(suffix: &'static str, most: i64, default: i64) -> Self {
        Self::number(suffix, most)
            .or(default)
            .with_role(HelperRole::Qualifier)
    }

    pub(super) const fn digits(
        suffix: &'static str,
        alphabet: &'static str,
        least: usize,
        most: usize,
    ) -> Self {
        Self::source(
            suffix,
            Form::Digits {
                alphabet,
                least,
                most,
            },
        )
    }

    /// Hex digits that are padded to the length of `zeros`, which is also their default.
    pub(super) const fn code(
        suffix: &'static str,
        least: usize,
        most: usize,
        zeros: &'static str,
    ) -> Self {
        Self {
            default: Some(Part::Text(zeros)),
            width: Some(zeros.len()),
            // MCC and MNC are decimal digits; the longer codes are hex numbers.
            is_hex_number: zeros.len() > 3,
            ..Self::digits(suffix, nibbles::HEX, least, most)
        }
    }

    pub(super) const fn decimal(
        suffix: &'static str,
        least: f64,
        most: f64,
        nearest: fn(f64) -> f64,
    ) -> Self {
        Self {
            nearest,
            ..Self::source(suffix, Form::Decimal { least, most })
        }
    }

    pub(super) const fn or(self, default: i64) -> Self {
        self.or_part(Part::Integer(default))
    }

    pub(super) const fn or_part(self, default: Part<'static>) -> Self {
        Self {
            default: Some(default),
            ..self
        }
    }

    pub(super) const fn with_role(self, role: HelperRole) -> Self {
        Self { role, ..self }
    }

    /// The same helper as a qualifier.
    pub(super) const fn qualifying(self) -> Self {
        self.with_role(HelperRole::Qualifier)
    }

    /// The same helper as a hex number, however few its digits.
    pub(super) const fn in_hex(self) -> Self {
        Self {
            is_hex_number: true,
            ..self
        }
    }

    pub(super) const fn with_advice(self, advice: &'static str) -> Self {
        Self { advice, ..self }
    }

    /// What follows the field's name and an underscore.
    pub fn suffix(&self) -> &'static str {
        self.suffix.text
    }

    /// The values that it takes.
    pub fn form(&self) -> Form {
        self.form
    }

    /// What it can do when encoding.
    pub fn role(&self) -> HelperRole {
        self.role
    }

    /// The value that encoding assumes when other helpers are given without this one.
    pub fn encode_default(&self) -> Option<Value> {
        self.default.map(|default| match default {
            Part::Integer(value) => value.into(),
            Part::Decimal(value) => value.into(),
            Part::Text(text) => text.into(),
        })
    }
}
