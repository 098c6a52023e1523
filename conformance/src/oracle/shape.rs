//! What a table covers: its keys and its tags.
//!
//! Octets are read and written by the derive types alone. A shape only says, once they have
//! refused a message, whether the message is broken or merely goes beyond the table or DER.

use asn1::Tlv;

use super::generic::split;
use super::packing::Helper;
use super::{Refusal, member};

#[derive(Debug)]
pub(super) enum Shape {
    /// A primitive with this universal tag.
    Scalar(u8),
    String(&'static [Helper]),
    Any(&'static [Helper]),
    /// An OCTET STRING under `[0]`, implicit or explicit.
    Position,
    Sequence(&'static [Row]),
    Choice(&'static [Row]),
    List(&'static Shape),
    /// BER inside an OCTET STRING.
    Wrapped(&'static Shape),
}

#[derive(Debug)]
pub(super) struct Row {
    pub(super) name: &'static str,
    pub(super) tagging: Tagging,
    pub(super) shape: &'static Shape,
}

#[derive(Debug)]
pub(super) enum Tagging {
    Universal,
    Implicit(u8),
    Explicit(u8),
}

pub(super) const BOOLEAN: u8 = 1;
pub(super) const INTEGER: u8 = 2;
pub(super) const BIT_STRING: u8 = 3;
pub(super) const OCTET_STRING: u8 = 4;
pub(super) const NULL: u8 = 5;
pub(super) const ENUMERATED: u8 = 10;
const SEQUENCE: u8 = 16;
const CONSTRUCTED: u8 = 0x20;
const CONTEXT: u8 = 0x80;

impl Shape {
    pub(super) fn rows(&self) -> &'static [Row] {
        match self {
            Self::Sequence(rows) | Self::Choice(rows) => rows,
            Self::List(inner) | Self::Wrapped(inner) => inner.rows(),
            _ => &[],
        }
    }

    pub(super) fn helpers(&self) -> &'static [Helper] {
        match self {
            Self::String(helpers) | Self::Any(helpers) => helpers,
            _ => &[],
        }
    }

    pub(super) fn documents(&self, path: &[&str]) -> bool {
        let Some((key, rest)) = path.split_first() else {
            return true;
        };
        self.rows()
            .iter()
            .any(|row| match member::suffix(key, row.name) {
                Some(suffix) => {
                    rest.is_empty() && row.shape.helpers().iter().any(|h| h.suffix == suffix)
                }
                None => row.name == *key && row.shape.documents(rest),
            })
    }

    /// Passes if `octets` hold only DER elements that the table names, in any order or number.
    pub(super) fn covers(&self, octets: &[u8]) -> Result<(), Refusal> {
        let (element, rest) = split(octets)?;
        self.covers_element(element)?;
        match self {
            Self::Choice(_) => self.covers_each(rest),
            _ => Ok(()),
        }
    }

    fn covers_each(&self, mut octets: &[u8]) -> Result<(), Refusal> {
        while !octets.is_empty() {
            let (element, rest) = split(octets)?;
            self.covers_element(element)?;
            octets = rest;
        }
        Ok(())
    }

    fn covers_element(&self, element: Tlv<'_>) -> Result<(), Refusal> {
        match self {
            Self::Any(_) => Ok(()),
            Self::Choice(rows) => covers_member(rows, element),
            _ if self.identifier() == identifier(element) => self.covers_contents(element),
            _ => Err(Refusal::invalid(format!("unexpected {:?}", element.tag()))),
        }
    }

    fn covers_contents(&self, element: Tlv<'_>) -> Result<(), Refusal> {
        let contents = element.data();
        let spelling = || Err(Refusal::outside("a BER spelling that is not DER"));
        match (self, element.tag().is_constructed()) {
            (Self::Sequence(_), true) if untagged_sequences(contents) > 1 => {
                Err(Refusal::outside("a second untagged SEQUENCE"))
            }
            (Self::Sequence(rows), true) => Self::Choice(rows).covers_each(contents),
            (Self::List(entry), true) => entry.covers_each(contents),
            (Self::Wrapped(inner), false) => inner.covers(contents),
            (Self::Position, true) if asn1::parse_single::<&[u8]>(contents).is_ok() => Ok(()),
            (Self::Scalar(BIT_STRING) | Self::String(_) | Self::Position, true)
            | (Self::Wrapped(_), true) => spelling(),
            (Self::Scalar(tag), false) if is_ber_only(*tag, contents) => spelling(),
            _ => Ok(()),
        }
    }

    /// The identifier octet of an untagged value, less its constructed bit.
    fn identifier(&self) -> Option<u8> {
        match self {
            Self::Scalar(tag) => Some(*tag),
            Self::String(_) | Self::Wrapped(_) => Some(OCTET_STRING),
            Self::Position => Some(CONTEXT),
            Self::Sequence(_) | Self::List(_) => Some(SEQUENCE),
            Self::Any(_) | Self::Choice(_) => None,
        }
    }
}

fn identifier(element: Tlv<'_>) -> Option<u8> {
    element.tag().as_u8().map(|octet| octet & !CONSTRUCTED)
}

/// No table lists two in one SEQUENCE, but a standard may: `extensionContainer` follows
/// `subscriberInfo` with the same tag.
fn untagged_sequences(mut octets: &[u8]) -> usize {
    let mut count = 0;
    while let Ok((element, rest)) = split(octets) {
        count += usize::from(identifier(element) == Some(SEQUENCE));
        octets = rest;
    }
    count
}

fn covers_member(rows: &[Row], element: Tlv<'_>) -> Result<(), Refusal> {
    let has_tag = |row: &&Row| match row.tagging {
        Tagging::Universal => row.shape.identifier() == identifier(element),
        Tagging::Implicit(n) | Tagging::Explicit(n) => Some(CONTEXT | n) == identifier(element),
    };
    let Some(row) = rows.iter().find(has_tag) else {
        return Err(Refusal::outside(format!("element {:?}", element.tag())));
    };
    match row.tagging {
        Tagging::Explicit(_) if element.tag().is_constructed() => row.shape.covers(element.data()),
        Tagging::Explicit(_) => Ok(()),
        _ => row.shape.covers_contents(element),
    }
    .map_err(|refusal| refusal.within(row.name))
}

/// Contents that BER readers take and DER does not (X.690 §11), padded integers among them.
pub(super) fn is_ber_only(tag: u8, contents: &[u8]) -> bool {
    match (tag, contents) {
        (BOOLEAN, [1..=0xfe]) => true,
        (INTEGER | ENUMERATED, [0, 0..=0x7f, ..] | [0xff, 0x80..=0xff, ..]) => true,
        (BIT_STRING, [unused @ 1..=7, .., last]) => last.trailing_zeros() < u32::from(*unused),
        _ => false,
    }
}
