//! Checks a helper's value as it is given in JSON.

use std::net::IpAddr;

use crate::error::{Error, count, excerpt, suggestion};
use crate::helpers::{Form, Helper, Parts, invalid};
use crate::json::document::{Item, Json};

impl Helper {
    /// Checks a given value, and keeps it as decoding would spell it.
    pub(crate) fn read(
        &self,
        item: Item<'_>,
        index: usize,
        parts: &mut Parts,
    ) -> Result<(), Error> {
        match self.form() {
            Form::Integer { least, most, step } => match item.bounded(least, most)? {
                value if step == 1 || value % step == 0 => parts.set(index, value),
                value => {
                    return Err(invalid(format!(
                        "expected a multiple of {step}, found {value}"
                    )));
                }
            },
            Form::Decimal { least, most } => {
                parts.set_decimal(index, (self.nearest)(item.decimal(least, most)?))
            }
            Form::Text => parts.set_str(index, item.text("a string")?),
            Form::Name { names } => {
                let (name, known) = (item.text("a name")?, names.iter().map(|(name, _)| name));
                if !known.clone().any(|known| *known == name) {
                    let (name, nearest) = (excerpt(name), suggestion(name, known));
                    return Err(invalid(format!("no value is called `{name}`{nearest}")));
                }
                parts.set_str(index, name);
            }
            Form::IpAddress => {
                let address: Option<IpAddr> = item.text("an IP address")?.parse().ok();
                let address = address.ok_or_else(|| {
                    invalid("expected an IP address, such as 192.0.2.1 or 2001:db8::1")
                })?;
                parts.set_str(index, &address.to_string());
            }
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
                let width = self.width.unwrap_or(digits.len());
                if digits.len() == width
                    && (least..=most).contains(&width)
                    && digits.bytes().all(|digit| digit.is_ascii_digit())
                {
                    parts.set_str(index, digits);
                    return Ok(());
                }
                self.check_digits(digits, alphabet, least, most)?;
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
        match *item.json() {
            Json::Integer(_) if self.is_hex_number => Err(item.wrong_type(
                "a string of hex digits (a number could be meant as decimal or as hex)",
            )),
            Json::Integer(number @ 0..) => Ok(buffer.format(number)),
            Json::Large(number) if !self.is_hex_number => Ok(buffer.format(number)),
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
