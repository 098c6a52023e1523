//! Takes a JSON value as the type that belongs in its place.

use std::collections::HashSet;

use super::document::{Item, Json};
use crate::error::{Error, ErrorKind, excerpt, out_of_range, suggestion};
use crate::key::alike;

/// Beyond this a JSON number with a fraction or exponent no longer stands for one integer.
const EXACT: f64 = (1u64 << 53) as f64;

impl<'a> Item<'a> {
    #[cold]
    pub fn wrong_type(self, expected: &str) -> Error {
        let found = match self.json() {
            Json::Null => "null".to_owned(),
            Json::Boolean(value) => value.to_string(),
            Json::Integer(value) => format!("the number {value}"),
            Json::Large(value) => format!("the number {value}"),
            Json::Decimal(value) => format!("the number {value:?}"),
            Json::Text(text) => format!("the string \"{}\"", excerpt(text)),
            Json::Array => "an array".to_owned(),
            Json::Object => "an object".to_owned(),
        };
        Error::new(
            ErrorKind::WrongType,
            format!("expected {expected}, found {found}"),
        )
    }

    /// Puts this value's key before the path of an error.
    #[cold]
    pub fn blame(self, error: Error) -> Error {
        error.under(&excerpt(self.key()))
    }

    #[cold]
    pub fn repeated_key(self) -> Error {
        self.blame(Error::new(
            ErrorKind::RepeatedKey,
            "expected this key once, found it again",
        ))
    }

    /// Refuses a key that occurs twice in any object within this value. Reading finds all others
    /// itself, but lenient reading may set a whole value aside.
    #[cold]
    pub fn refuse_repeated_keys(self) -> Result<(), Error> {
        let (is_object, mut seen) = (matches!(self.json(), Json::Object), HashSet::new());
        for (index, child) in self.children().enumerate() {
            if is_object && !seen.insert(child.key()) {
                return Err(child.repeated_key());
            }
            child
                .refuse_repeated_keys()
                .map_err(|error| match is_object {
                    true => child.blame(error),
                    false => error.under(&format!("[{index}]")),
                })?;
        }
        Ok(())
    }

    #[cold]
    pub fn unknown_key<S: AsRef<str>>(self, known: impl Iterator<Item = S>) -> Error {
        self.blame(no_such_key(self.key(), known))
    }

    pub fn members(self) -> Result<impl Iterator<Item = Item<'a>> + Clone, Error> {
        if matches!(self.json(), Json::Object) {
            Ok(self.children())
        } else {
            Err(self.wrong_type("an object"))
        }
    }

    /// The members of an object that may have only these keys, in the order of `keys`.
    pub fn record<const N: usize>(self, keys: [&str; N]) -> Result<[Option<Item<'a>>; N], Error> {
        let mut found = [None; N];
        for member in self.members()? {
            let index = keys
                .iter()
                .position(|&key| key == member.key())
                .or_else(|| keys.iter().position(|key| alike(key, member.key())))
                .ok_or_else(|| member.unknown_key(keys.iter()))?;
            if found[index].replace(member).is_some() {
                return Err(member.repeated_key());
            }
        }
        Ok(found)
    }

    pub fn entries(self) -> Result<impl Iterator<Item = Item<'a>> + Clone, Error> {
        if matches!(self.json(), Json::Array) {
            Ok(self.children())
        } else {
            Err(self.wrong_type("an array"))
        }
    }

    pub fn text(self, expected: &str) -> Result<&'a str, Error> {
        match self.json() {
            Json::Text(text) => Ok(text),
            _ => Err(self.wrong_type(expected)),
        }
    }

    /// Appends the octets of a hex string to `out`.
    pub fn hex_into(self, out: &mut Vec<u8>) -> Result<(), Error> {
        crate::hex::decode_into(self.text("a string of hex")?, out)
    }

    /// A number or a numeric string. `range` is for the message about one beyond 64 bits.
    #[inline(always)]
    pub fn integer(self, range: (i64, i64)) -> Result<i64, Error> {
        match *self.json() {
            Json::Integer(value) => Ok(value),
            _ => self.any_integer(range),
        }
    }

    #[inline(never)]
    fn any_integer(self, (least, most): (i64, i64)) -> Result<i64, Error> {
        use std::num::IntErrorKind::{NegOverflow, PosOverflow};
        match *self.json() {
            Json::Integer(value) => Ok(value),
            Json::Large(value) => Err(out_of_range(least, most, value)),
            Json::Decimal(value) if value.abs() >= EXACT => {
                Err(out_of_range(least, most, format_args!("{value:e}")))
            }
            Json::Decimal(value) if value.fract() == 0.0 => Ok(value as i64),
            Json::Text(ref text) => {
                text.trim()
                    .parse()
                    .map_err(|error: std::num::ParseIntError| match error.kind() {
                        PosOverflow | NegOverflow => out_of_range(least, most, excerpt(text)),
                        _ => self.wrong_type("an integer"),
                    })
            }
            _ => Err(self.wrong_type("an integer")),
        }
    }

    /// An integer within `least..=most`. Where that is within 0 to 1, `true` and `false` will do.
    #[inline(always)]
    pub fn bounded(self, least: i64, most: i64) -> Result<i64, Error> {
        let value = match *self.json() {
            Json::Boolean(value) if least >= 0 && most == 1 => value.into(),
            _ => self.integer((least, most))?,
        };
        if (least..=most).contains(&value) {
            Ok(value)
        } else {
            Err(out_of_range(least, most, value))
        }
    }

    pub fn decimal(self, least: f64, most: f64) -> Result<f64, Error> {
        let value = match *self.json() {
            Json::Integer(value) => Some(value as f64),
            Json::Large(value) => Some(value as f64),
            Json::Decimal(value) => Some(value),
            Json::Text(ref text) => text
                .trim()
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite()),
            _ => None,
        };
        let value = value.ok_or_else(|| self.wrong_type("a number"))?;
        if (least..=most).contains(&value) {
            Ok(value)
        } else {
            Err(out_of_range(least, most, format_args!("{value:?}")))
        }
    }
}

pub(crate) fn no_such_key<S: AsRef<str>>(key: &str, known: impl Iterator<Item = S>) -> Error {
    let (key, nearest) = (excerpt(key), suggestion(key, known));
    let message = format!("there is no attribute `{key}` here{nearest}");
    Error::new(ErrorKind::UnknownKey, message)
}
