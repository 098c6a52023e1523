//! A second statement of the documented operations, able to disagree with the codec.
//!
//! A round trip passes when both directions share a mistake. So the attribute tables are stated
//! again here as `asn1` derive types, with their own packing of digits, causes, cells and dates.
//! Nothing in this module may come from the `sigcodec` crate.

#![allow(
    clippy::result_large_err,
    reason = "asn1::ParseError is not ours to shrink"
)]

mod any_time_interrogation;
mod apply_charging_report;
mod call_information_report;
mod compare;
mod event_report_cs1;
mod event_report_draft;
mod extension;
pub(crate) mod generic;
mod hex;
mod member;
mod packing;
mod scalar;
mod shape;
pub(crate) mod tcap;
#[cfg(test)]
mod tests;

use asn1::{Asn1Readable, Asn1Writable, ParseErrorKind, WriteError};
use serde_json::{Map, Value};

pub(crate) use compare::agrees;
use member::Member;
use shape::Shape;

/// Why the oracle gives no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    /// The input breaks the table, so a codec must refuse it too.
    #[error("invalid: {0}")]
    Invalid(String),
    /// The input holds a member, helper, element or BER spelling that the table or DER does not
    /// cover, so a codec may go either way.
    #[error("outside the table: {0}")]
    OutsideTable(String),
}

impl Refusal {
    fn invalid(reason: impl Into<String>) -> Self {
        Self::Invalid(reason.into())
    }

    fn outside(reason: impl Into<String>) -> Self {
        Self::OutsideTable(reason.into())
    }

    fn within(self, name: &str) -> Self {
        match self {
            Self::Invalid(reason) => Self::Invalid(format!("{name}: {reason}")),
            Self::OutsideTable(reason) => Self::OutsideTable(format!("{name}: {reason}")),
        }
    }
}

impl From<WriteError> for Refusal {
    fn from(error: WriteError) -> Self {
        Self::outside(error.to_string())
    }
}

/// One documented argument or result, in one variant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Oracle {
    shape: &'static Shape,
    write: fn(&Value) -> Result<Vec<u8>, Refusal>,
    read: fn(&[u8]) -> Result<Value, Refusal>,
}

impl Oracle {
    /// The oracle for an operation's ASN.1 name, in either case, if a table documents it.
    pub(crate) fn find(operation: &str, variant: &str, result: bool) -> Option<Self> {
        let operation = operation.to_ascii_lowercase();
        Some(match (operation.as_str(), variant, result) {
            ("eventreportbcsm", "cs1" | "etsi", false) => Self::of::<event_report_cs1::Argument>(),
            ("eventreportbcsm", "camel-draft", false) => Self::of::<event_report_draft::Argument>(),
            ("callinformationreport", "camel2", false) => {
                Self::of::<call_information_report::Argument>()
            }
            ("applychargingreport", "camel2", false) => {
                Self::of::<apply_charging_report::Argument>()
            }
            ("anytimeinterrogation", "map3", true) => Self::of::<any_time_interrogation::Answer>(),
            ("anytimeinterrogation", "map3-explicit", true) => Self {
                write: |tree| {
                    let answer: any_time_interrogation::Answer = member::from_value(tree)?;
                    Ok(asn1::write_single(&answer.with_explicit_position())?)
                },
                ..Self::of::<any_time_interrogation::Answer>()
            },
            _ => return None,
        })
    }

    fn of<T>() -> Self
    where
        T: Member + for<'a> Asn1Readable<'a> + Asn1Writable<Error = WriteError>,
    {
        Self {
            shape: T::SHAPE,
            write: |tree| Ok(asn1::write_single(&member::from_value::<T>(tree)?)?),
            read: |octets| match asn1::parse_single::<T>(octets) {
                Ok(root) => member::to_value(&root),
                Err(error) if error.kind() == ParseErrorKind::OidTooLong => {
                    Err(Refusal::outside("an identifier that asn1 does not hold"))
                }
                Err(error) => {
                    T::SHAPE.covers(octets)?;
                    Err(Refusal::invalid(format!("{error:?}")))
                }
            },
        }
    }

    /// The DER octets of a tree that uses any of the table's encode sources.
    ///
    /// A helper that the table lacks is ignored if its raw field is given.
    pub(crate) fn write(&self, tree: &Value) -> Result<Vec<u8>, Refusal> {
        (self.write)(tree)
    }

    /// The tree of DER octets: raw fields, decode defaults and the table's helpers.
    pub(crate) fn read(&self, octets: &[u8]) -> Result<Value, Refusal> {
        (self.read)(octets)
    }

    /// Whether the table has a row for this member or helper key.
    ///
    /// A list's entries add no step: `["extensions", "value_hex"]`.
    pub(crate) fn documents(&self, path: &[&str]) -> bool {
        self.shape.documents(path)
    }
}

type Object = Map<String, Value>;
