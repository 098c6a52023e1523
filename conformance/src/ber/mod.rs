//! The suite's own BER (X.690): one reader of headers, one writer, and one list of spellings.
//!
//! The suite must not share a mistake with the codec that it tests. It also needs what no codec
//! offers: tags and lengths of any size and in any spelling.

mod header;
mod layout;
mod liberty;
mod outline;
mod spelling;
mod write;

pub(crate) use header::{
    CONSTRUCTED, END_MARK, HIGH_TAG, Header, INDEFINITE, identifier_size, integer_value,
};
pub(crate) use layout::{Layout, Span};
pub(crate) use liberty::Liberties;
pub use liberty::Liberty;
pub(crate) use outline::{Outline, bits, liberties_in};
use sigcodec::schema::{Class, Kind};
pub(crate) use spelling::Spelling;
pub(crate) use write::{
    element, element_size, groups, identifier, indefinite, integer, nested, push_length,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag(pub Class, pub u32);

impl Tag {
    pub const BOOLEAN: Self = Self(Class::Universal, 1);
    pub const INTEGER: Self = Self(Class::Universal, 2);
    pub const BIT_STRING: Self = Self(Class::Universal, 3);
    pub const OCTET_STRING: Self = Self(Class::Universal, 4);
    pub const NULL: Self = Self(Class::Universal, 5);
    pub const OBJECT_IDENTIFIER: Self = Self(Class::Universal, 6);
    pub const EXTERNAL: Self = Self(Class::Universal, 8);
    pub const SEQUENCE: Self = Self(Class::Universal, 16);
}

impl From<sigcodec::schema::Tag> for Tag {
    fn from(tag: sigcodec::schema::Tag) -> Self {
        Self(tag.class(), tag.number())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Element {
    /// The kind says which other spellings the contents have.
    Primitive(Tag, Kind, Vec<u8>),
    /// A string that is written as a constructed one of a single segment.
    Segmented(Tag, Vec<u8>),
    Constructed(Tag, Vec<Element>),
    /// An OCTET STRING with BER inside.
    Holding(Tag, Vec<Element>),
    /// Octets that are never spelt another way: an ANY, an unknown element, or a fault.
    Verbatim(Vec<u8>),
}

impl Element {
    pub fn tag(&self) -> Option<Tag> {
        match self {
            Self::Primitive(tag, ..)
            | Self::Segmented(tag, _)
            | Self::Constructed(tag, _)
            | Self::Holding(tag, _) => Some(*tag),
            Self::Verbatim(_) => None,
        }
    }

    /// With definite, shortest lengths.
    pub fn octets(&self) -> Vec<u8> {
        Spelling::canonical().write(self)
    }

    /// The number that its length octets hold.
    pub fn length(&self) -> usize {
        match self {
            Self::Primitive(_, _, octets) | Self::Verbatim(octets) => octets.len(),
            Self::Segmented(_, octets) => element_size(Tag::OCTET_STRING.1, octets.len()),
            Self::Constructed(_, inner) | Self::Holding(_, inner) => {
                inner.iter().map(Self::size).sum()
            }
        }
    }

    /// The count of its [`octets`](Self::octets).
    pub fn size(&self) -> usize {
        let length = self.length();
        self.tag()
            .map_or(length, |Tag(_, number)| element_size(number, length))
    }
}

pub(crate) fn octet_string(contents: Vec<u8>) -> Element {
    Element::Primitive(Tag::OCTET_STRING, Kind::OctetString, contents)
}

/// The contents octets of a value, as the `asn1` crate writes them. They must be fewer than 128.
pub(crate) fn contents_of(value: &impl asn1::Asn1Writable<Error = asn1::WriteError>) -> Vec<u8> {
    let mut element = asn1::write_single(value).expect("a small value can be written");
    element.drain(..2);
    element
}
