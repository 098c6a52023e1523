//! Elements that `asn1`'s derive has no attribute for.

use asn1::{
    Asn1Readable, Asn1Writable, ObjectIdentifier, ParseError, ParseErrorKind, ParseResult, Parser,
    SimpleAsn1Readable, SimpleAsn1Writable, Tag, Tlv, WriteError, WriteResult, Writer,
};

use super::layout::UNSHAPED;
use crate::oracle::member::Member;
use crate::oracle::scalar::{Integer, text};
use crate::oracle::shape::Shape;
use crate::oracle::{Object, Refusal, generic, hex};

pub(super) type AnyInteger = Integer<{ i64::MIN }, { i64::MAX }>;

/// A value whose own tag gives way to the identifier octet `OCTET`.
pub(in crate::oracle) struct Tagged<const OCTET: u8, T>(pub T);

impl<'a, const OCTET: u8, T: SimpleAsn1Readable<'a>> Asn1Readable<'a> for Tagged<OCTET, T> {
    fn parse(parser: &mut Parser<'a>) -> ParseResult<Self> {
        let element: Tlv<'a> = parser.read_element()?;
        let actual = element.tag();
        if !Self::can_parse(actual) {
            return Err(ParseError::new(ParseErrorKind::UnexpectedTag { actual }));
        }
        T::parse_data(element.data(), parser.depth()).map(Self)
    }

    fn can_parse(tag: Tag) -> bool {
        tag.as_u8() == Some(OCTET)
    }
}

impl<const OCTET: u8, T: SimpleAsn1Writable> Asn1Writable for Tagged<OCTET, T> {
    type Error = T::Error;

    fn write(&self, writer: &mut Writer<'_>) -> Result<(), T::Error> {
        let (tag, _) = Tag::from_bytes(&[OCTET]).expect("TCAP's tags take one octet");
        writer.write_tlv(tag, None, |dest| self.0.write_data(dest))
    }

    fn encoded_length(&self) -> Option<usize> {
        None
    }
}

impl<const OCTET: u8, T: Member> Member for Tagged<OCTET, T> {
    const SHAPE: &'static Shape = T::SHAPE;

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        Ok(T::take(object, name)?.map(Self))
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        self.0.show(object, name)
    }
}

/// One element of any type, shown as its hex.
pub(super) struct Whole(Vec<u8>);

impl Whole {
    pub fn new(octets: Vec<u8>) -> Result<Self, Refusal> {
        generic::read(&octets).map(|_| Self(octets))
    }

    pub fn of(value: &impl Asn1Writable<Error = WriteError>) -> Result<Self, Refusal> {
        Ok(Self(asn1::write_single(value)?))
    }

    pub fn octets(&self) -> &[u8] {
        &self.0
    }
}

impl<'a> Asn1Readable<'a> for Whole {
    fn parse(parser: &mut Parser<'a>) -> ParseResult<Self> {
        Ok(Self(parser.read_element::<Tlv<'a>>()?.full_data().to_vec()))
    }

    fn can_parse(_: Tag) -> bool {
        true
    }
}

impl Asn1Writable for Whole {
    type Error = WriteError;

    fn write(&self, writer: &mut Writer<'_>) -> WriteResult {
        let element = asn1::parse_single::<Tlv<'_>>(&self.0);
        writer.write_element(&element.expect("it is parsed or checked when it is made"))
    }

    fn encoded_length(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

impl Member for Whole {
    const SHAPE: &'static Shape = UNSHAPED;

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        let read = |value| Self::new(hex::decode(text(value)?)?);
        object.get(name).map(read).transpose()
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        object.insert(name.to_owned(), hex::encode(&self.0).into());
        Ok(())
    }
}

impl Member for ObjectIdentifier {
    const SHAPE: &'static Shape = &Shape::Scalar(6);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        let unread = || Refusal::outside("a name, or an identifier that asn1 does not hold");
        let read = |value| Self::from_string(text(value)?).ok_or_else(unread);
        object.get(name).map(read).transpose()
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        let dotted = self.to_string();
        if dotted.split('.').any(|arc| arc.parse::<u32>().is_err()) {
            return Err(Refusal::outside("an arc that a codec need not hold"));
        }
        object.insert(name.to_owned(), dotted.into());
        Ok(())
    }
}
