//! One helper: its suffix, the form of its value, and how a given value is checked.

use serde_json::Value;

use super::{Part, Parts, invalid, nibbles};
use crate::error::{Error, count, excerpt};
use crate::json::document::{Item, Json};
use crate::json::key::Suffix;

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
    width: Option<usize>,
    /// The decimal that decoding gives for a given one.
    nearest: fn(f64) -> f64,
    /// Ends the complaint about a wrong count of digits.
    advice: &'static str,
}

impl Helper {
    pub(super) const fn source(suffix: &'static str, form: Form) -> Self {
        Self {
            suffix: Suffix::new(suffix),
            form,
            role: HelperRole::Source,
            default: None,
            width: None,
            nearest: |value| value,
            advice: "",
        }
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

    /// Checks a given value, and keeps it as decoding would spell it.
    pub(crate) fn read(
        &self,
        item: Item<'_>,
        index: usize,
        parts: &mut Parts,
    ) -> Result<(), Error> {
        match self.form {
            Form::Integer { least, most, step } => match item.bounded(least, most)? {
                value if value % step == 0 => parts.set(index, value),
                value => {
                    return Err(invalid(format!(
                        "expected a multiple of {step}, found {value}"
                    )));
                }
            },
            Form::Decimal { least, most } => {
                parts.set_decimal(index, (self.nearest)(item.decimal(least, most)?))
            }
            Form::Text => parts.set_text(index, item.text("a string")?.chars()),
            Form::Hex => {
                let text = item.text("a string of hex")?;
                crate::hex::decode(text)?;
                parts.set_text(index, text.chars().map(|digit| digit.to_ascii_lowercase()));
            }
            Form::Digits {
                alphabet,
                least,
                most,
            } => {
                let mut buffer = itoa::Buffer::new();
                let digits = self.as_digits(item, &mut buffer)?;
                self.check_digits(digits, alphabet, least, most)?;
                let width = self.width.unwrap_or(digits.len());
                let (excess, digits) = digits.split_at(digits.len().saturating_sub(width));
                if excess.bytes().any(|digit| digit != b'0') {
                    return Err(invalid(format!(
                        "only {width} digits fit, so the first of {most} must be 0"
                    )));
                }
                let zeros = std::iter::repeat_n('0', width - digits.len());
                parts.set_text(
                    index,
                    zeros.chain(digits.chars().map(|digit| digit.to_ascii_lowercase())),
                );
            }
        }
        Ok(())
    }

    fn as_digits<'a>(
        &self,
        item: Item<'a>,
        buffer: &'a mut itoa::Buffer,
    ) -> Result<&'a str, Error> {
        // MCC and MNC are decimal digits; the longer codes are hex numbers.
        let is_hex_number = self.width.is_some_and(|width| width > 3);
        match *item.json() {
            Json::Integer(_) if is_hex_number => Err(item.wrong_type(
                "a string of hex digits (a number could be meant as decimal or as hex)",
            )),
            Json::Integer(number @ 0..) => Ok(buffer.format(number)),
            Json::Large(number) if !is_hex_number => Ok(buffer.format(number)),
            _ => item.text("a string of digits"),
        }
    }

    fn check_digits(
        &self,
        digits: &str,
        alphabet: &str,
        least: usize,
        most: usize,
    ) -> Result<(), Error> {
        let is_foreign = |digit: &char| {
            !digit.is_ascii_digit() && !alphabet.contains(digit.to_ascii_lowercase())
        };
        if let Some(found) = digits.chars().find(is_foreign) {
            return Err(invalid(format!(
                "expected digits of {alphabet}, found {found:?}"
            )));
        }
        // A number without digits may stand beside its raw field. `pack` refuses it as a source.
        if most == usize::MAX || (least..=most).contains(&digits.len()) {
            return Ok(());
        }
        Err(invalid(format!(
            "expected {}, found \"{}\"{}",
            count(least, most, "digit"),
            excerpt(digits),
            self.advice
        )))
    }
}
