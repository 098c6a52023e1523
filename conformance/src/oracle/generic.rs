//! DER without a schema, for operations that no table documents.

use asn1::{ParseErrorKind, Tag, Tlv, Writer};

use super::Refusal;

/// As deep as `asn1`'s own parser goes.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Universal,
    Application,
    Context,
    Private,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub(crate) class: Class,
    pub(crate) number: u32,
    pub(crate) contents: Contents,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Contents {
    Primitive(Vec<u8>),
    Constructed(Vec<Element>),
}

impl Element {
    pub(crate) fn is_constructed(&self) -> bool {
        matches!(self.contents, Contents::Constructed(_))
    }

    /// `asn1` makes a tag of any class only from its identifier octets (X.690 §8.1.2).
    fn tag(&self) -> Result<Tag, Refusal> {
        let leading = (self.class as u8) << 6 | u8::from(self.is_constructed()) << 5;
        let mut octets = vec![leading | self.number.min(31) as u8];
        if self.number >= 31 {
            let groups = self.number.ilog2() / 7;
            let group = |n: u32| (self.number >> (7 * n)) as u8 & 0x7f | u8::from(n > 0) << 7;
            octets.extend((0..=groups).rev().map(group));
        }
        let (tag, _) = Tag::from_bytes(&octets).map_err(|e| Refusal::outside(e.to_string()))?;
        Ok(tag)
    }

    fn write_to(&self, writer: &mut Writer<'_>) -> Result<(), Refusal> {
        writer.write_tlv(self.tag()?, None, |dest| match &self.contents {
            Contents::Primitive(octets) => Ok(dest.push_slice(octets)?),
            Contents::Constructed(elements) => {
                let mut inner = Writer::new(dest);
                elements.iter().try_for_each(|e| e.write_to(&mut inner))
            }
        })
    }
}

/// The one element that `octets` hold. Primitive contents are not looked into.
pub(crate) fn read(octets: &[u8]) -> Result<Element, Refusal> {
    match split(octets)? {
        (element, []) => read_element(element, 0),
        _ => Err(Refusal::invalid("trailing octets")),
    }
}

/// The element with definite, shortest lengths.
pub(crate) fn write(element: &Element) -> Result<Vec<u8>, Refusal> {
    asn1::write(|writer| element.write_to(writer))
}

/// The first element and what follows it.
pub(super) fn split(octets: &[u8]) -> Result<(Tlv<'_>, &[u8]), Refusal> {
    asn1::strip_tlv(octets).map_err(|error| match error.kind() {
        ParseErrorKind::ShortData { .. } => Refusal::invalid("cut short"),
        _ => Refusal::outside(format!("not DER: {error}")),
    })
}

fn read_element(element: Tlv<'_>, depth: usize) -> Result<Element, Refusal> {
    let class = match element.full_data()[0] >> 6 {
        0 => Class::Universal,
        1 => Class::Application,
        2 => Class::Context,
        _ => Class::Private,
    };
    let number = element.tag().value();
    if (class, number) == (Class::Universal, 0) {
        return Err(Refusal::invalid("an end marker where no length is open"));
    }
    if depth > MAX_DEPTH {
        return Err(Refusal::outside("nested too deeply"));
    }
    let contents = if element.tag().is_constructed() {
        let mut elements = Vec::new();
        let mut rest = element.data();
        while !rest.is_empty() {
            let (inner, after) = split(rest)?;
            elements.push(read_element(inner, depth + 1)?);
            rest = after;
        }
        Contents::Constructed(elements)
    } else {
        Contents::Primitive(element.data().to_vec())
    };
    Ok(Element {
        class,
        number,
        contents,
    })
}
