//! Members without helpers: numbers, flags, bit strings and the empty SEQUENCE.

use asn1::{
    Depth, OwnedBitString, ParseResult, SimpleAsn1Readable, SimpleAsn1Writable, Tag, WriteBuf,
    WriteError, WriteResult,
};
use serde_json::Value;

use super::member::{self, Member};
use super::shape::{self, Shape};
use super::{Object, Refusal, hex};

/// An `i64` under the universal tag `TAG`, since `asn1::Enumerated` holds only a `u32`.
pub(super) struct Number<const TAG: u8, const MIN: i64, const MAX: i64>(i64);

pub(super) type Integer<const MIN: i64, const MAX: i64> = Number<{ shape::INTEGER }, MIN, MAX>;
pub(super) type WideInteger = Integer<-549_755_813_888, 549_755_813_887>;
pub(super) type Enumerated = Number<{ shape::ENUMERATED }, 0, 4_294_967_295>;
pub(super) type WideEnumerated = Number<{ shape::ENUMERATED }, -549_755_813_888, 549_755_813_887>;

impl<const TAG: u8, const MIN: i64, const MAX: i64> SimpleAsn1Readable<'_>
    for Number<TAG, MIN, MAX>
{
    const TAG: Tag = Tag::primitive(TAG as u32);

    fn parse_data(data: &[u8], depth: Depth) -> ParseResult<Self> {
        i64::parse_data(data, depth).map(Self)
    }
}

impl<const TAG: u8, const MIN: i64, const MAX: i64> SimpleAsn1Writable for Number<TAG, MIN, MAX> {
    type Error = WriteError;
    const TAG: Tag = Tag::primitive(TAG as u32);

    fn write_data(&self, dest: &mut WriteBuf) -> WriteResult {
        self.0.write_data(dest)
    }

    fn data_length(&self) -> Option<usize> {
        self.0.data_length()
    }
}

impl<const TAG: u8, const MIN: i64, const MAX: i64> Member for Number<TAG, MIN, MAX> {
    const SHAPE: &'static Shape = &Shape::Scalar(TAG);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        let read = |value: &Value| match value.as_str() {
            Some(text) if TAG == shape::ENUMERATED && text.starts_with(char::is_alphabetic) => {
                Err(Refusal::outside("a name in place of its number"))
            }
            _ => number(value, MIN, MAX).map(Self),
        };
        object.get(name).map(read).transpose()
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        let checked = number(&self.0.into(), MIN, MAX)?;
        object.insert(name.to_owned(), checked.into());
        Ok(())
    }
}

/// A JSON number or numeric string from `min` to `max`.
pub(super) fn number(value: &Value, min: i64, max: i64) -> Result<i64, Refusal> {
    let text = value.as_str().map_or_else(|| value.to_string(), From::from);
    match text.parse::<i64>() {
        Ok(n) if n < min || n > max => Err(Refusal::invalid(format!("{n} not in {min}..{max}"))),
        Ok(n) if n.to_string() == text => Ok(n),
        // "+1", "01", 1.0 and the like: whole numbers that a codec is free to take or leave.
        _ if text.trim().parse::<f64>().is_ok_and(|n| n.fract() == 0.0) => {
            Err(Refusal::outside(format!("the number {value}")))
        }
        _ => Err(Refusal::invalid(format!("{value} is not an integer"))),
    }
}

pub(super) fn flag(value: &Value) -> Result<bool, Refusal> {
    match value {
        Value::Bool(flag) => Ok(*flag),
        Value::String(_) => number(value, 0, 1).and(Err(Refusal::outside("a flag as a string"))),
        _ => Ok(number(value, 0, 1)? == 1),
    }
}

pub(super) fn text(value: &Value) -> Result<&str, Refusal> {
    value
        .as_str()
        .ok_or_else(|| Refusal::invalid(format!("{value} is not a string")))
}

impl Member for bool {
    const SHAPE: &'static Shape = &Shape::Scalar(shape::BOOLEAN);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        object.get(name).map(flag).transpose()
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        object.insert(name.to_owned(), u8::from(*self).into());
        Ok(())
    }
}

impl Member for asn1::Null {
    const SHAPE: &'static Shape = &Shape::Scalar(shape::NULL);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        match bool::take(object, name)? {
            Some(false) => Err(Refusal::invalid("a NULL is 1 or absent")),
            present => Ok(present.map(drop)),
        }
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        true.show(object, name)
    }
}

impl Member for OwnedBitString {
    const SHAPE: &'static Shape = &Shape::Scalar(shape::BIT_STRING);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        let Some(value) = object.get(name) else {
            return Ok(None);
        };
        let contents = hex::decode(text(value)?)?;
        if shape::is_ber_only(shape::BIT_STRING, &contents) {
            return Err(Refusal::outside("unused bits that are not zero"));
        }
        contents
            .split_first()
            .and_then(|(unused, bits)| Self::new(bits.to_vec(), *unused))
            .map(Some)
            .ok_or_else(|| Refusal::invalid("a wrong count of unused bits"))
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        let bits = self.as_bitstring();
        let contents = [&[bits.padding_bits()], bits.as_bytes()].concat();
        object.insert(name.to_owned(), hex::encode(&contents).into());
        Ok(())
    }
}

/// A SEQUENCE for which the table lists no member.
#[derive(asn1::Asn1Read, asn1::Asn1Write)]
pub(super) struct Empty;

impl Member for Empty {
    const SHAPE: &'static Shape = &Shape::Sequence(&[]);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        Ok(member::open(object, name, Self::SHAPE)?.map(|_| Self))
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        object.insert(name.to_owned(), Object::new().into());
        Ok(())
    }
}
