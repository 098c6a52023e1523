//! The ANY value of an extension: one whole element, with helpers for three universal types.

use asn1::{Asn1Readable, Asn1Writable, ParseResult, Parser, Tag, Tlv, WriteResult, Writer};
use serde_json::Value;

use super::member::Member;
use super::packing::{Helper, Helpers, Octets, Packing};
use super::shape::{BOOLEAN, INTEGER, OCTET_STRING, Shape};
use super::{Object, Refusal, generic, hex, scalar};

pub(super) struct Any(Octets<Element>);

impl Any {
    /// Whether a codec looks inside a constructed value is its own affair.
    fn check(&self) -> Result<(), Refusal> {
        let (_, rest) = generic::split(&self.0.0)?;
        if !rest.is_empty() {
            return Err(Refusal::invalid("more than one element"));
        }
        generic::read(&self.0.0).map_err(|_| Refusal::outside("a value that is not DER"))?;
        Ok(())
    }
}

impl<'a> Asn1Readable<'a> for Any {
    fn parse(parser: &mut Parser<'a>) -> ParseResult<Self> {
        let element = parser.read_element::<Tlv<'a>>()?;
        Ok(Self(Octets::new(element.full_data().to_vec())))
    }

    fn can_parse(_: Tag) -> bool {
        true
    }
}

impl Asn1Writable for &Any {
    type Error = asn1::WriteError;

    fn write(&self, writer: &mut Writer<'_>) -> WriteResult {
        let element = asn1::parse_single::<Tlv<'_>>(&self.0.0);
        writer.write_element(&element.expect("an Any is parsed or checked when it is made"))
    }

    fn encoded_length(&self) -> Option<usize> {
        Some(self.0.0.len())
    }
}

impl Member for Any {
    const SHAPE: &'static Shape = &Shape::Any(Element::HELPERS);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        let value = Octets::take(object, name)?.map(Self);
        value.iter().try_for_each(Self::check)?;
        Ok(value)
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        self.check()?;
        self.0.show(object, name)
    }
}

struct Element;

impl Packing for Element {
    const HELPERS: &'static [Helper] = &[
        Helper::HEX,
        Helper {
            suffix: "integer",
            check: |value| Ok(scalar::number(value, i64::MIN, i64::MAX)?.into()),
        },
        Helper {
            suffix: "boolean",
            check: |value| Ok(u8::from(scalar::flag(value)?).into()),
        },
        Helper::octets("octet_string"),
    ];

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        let number = |suffix| given.get(suffix).and_then(Value::as_i64);
        let text = given.text("octet_string");
        Ok(Some(match (number("integer"), number("boolean"), text) {
            (Some(integer), _, _) => asn1::write_single(&integer)?,
            (_, Some(boolean), _) => asn1::write_single(&(boolean == 1))?,
            (_, _, Some(text)) => asn1::write_single(&hex::decode(text)?.as_slice())?,
            _ => return Ok(None),
        }))
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let element = asn1::parse_single::<Tlv<'_>>(octets).ok()?;
        let helper = match (element.tag().as_u8()?, element.data()) {
            (BOOLEAN, [octet]) => ("boolean", u8::from(*octet != 0).into()),
            (INTEGER, _) => ("integer", element.parse::<i64>().ok()?.into()),
            (OCTET_STRING, contents) => ("octet_string", hex::encode(contents).into()),
            _ => return None,
        };
        Some(Helpers(vec![helper]))
    }
}
