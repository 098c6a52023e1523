//! What a standard's text demands of a value beyond its syntax, for tools that check or make values.

use std::ops::RangeInclusive;
use std::sync::Arc;

/// One demand on a [`Member`](super::Member), with its source. Decoding and encoding ignore it.
///
/// ```
/// use sigcodec::schema::Demand;
///
/// let schema = sigcodec::Catalogue::builtin().argument("sendRoutingInfoForSM", Some("map3"))?;
/// let kind = schema.root().members().find(|member| member.name() == "sm-RP-MTI").unwrap();
/// let rule = &kind.rules()[0];
/// assert_eq!(rule.demand(), &Demand::Values(vec![0..=1]));
/// assert_eq!(rule.clause(), "TS 29.002 §17.7.6");
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rule {
    pub(crate) demand: Demand,
    pub(crate) clause: Arc<str>,
    pub(crate) is_binding: bool,
}

impl Rule {
    /// What is demanded.
    pub fn demand(&self) -> &Demand {
        &self.demand
    }

    /// Where it is demanded, such as `TS 29.002 §17.7.6`.
    pub fn clause(&self) -> &str {
        &self.clause
    }

    /// Whether a value that breaks it is wrong. Otherwise the standard has exceptions that one
    /// value does not show, so `lint` lets it pass, and only generated values keep to it.
    pub fn is_binding(&self) -> bool {
        self.is_binding
    }
}

/// What a [`Rule`] demands.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demand {
    /// Only these are sent: as a number, as the positions of a BIT STRING's set bits, or in the
    /// bits that matter of each octet. A receiver may discard, map or refuse any other.
    Values(Vec<RangeInclusive<i64>>),
    /// Only some bits of an OCTET STRING matter.
    #[non_exhaustive]
    Bits {
        /// The bits that matter. Octets beyond the end of the mask do not matter at all.
        mask: Vec<u8>,
        /// What a sender puts in the other bits, if it has no choice. It is as long as the mask.
        fill: Option<Vec<u8>>,
    },
    /// Tests must hold of the members of a SEQUENCE or CHOICE.
    #[non_exhaustive]
    Members {
        /// Without one, the demand always applies.
        when: Option<Test>,
        /// What must then be true.
        then: Test,
    },
    /// No two entries of a list have the same number in the member of this name.
    Distinct(String),
}

/// A statement about a member within a SEQUENCE or CHOICE.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Test {
    /// The names that lead to the member, joined by dots.
    pub path: String,
    /// What is said of it.
    pub state: State,
}

/// What a [`Test`] says of its member.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// It is sent.
    Present,
    /// It is not sent.
    Absent,
    /// It may be sent, and a receiver discards it.
    Ignored,
    /// It is sent, and its number, its count of entries or each of its octets is one of these.
    In(Vec<RangeInclusive<i64>>),
    /// If it and the member of this name are both sent, their numbers are equal.
    Equals(String),
    /// If it and the member of this name are both sent, its number is not the greater.
    AtMost(String),
}

impl Test {
    /// Whether it is true of a value. For a path, `numbers` gives nothing if the member is absent,
    /// and else its number, its count of entries or its octets. Other kinds have an empty list.
    pub fn holds(&self, numbers: impl Fn(&str) -> Option<Vec<i64>>) -> bool {
        let own = numbers(&self.path);
        let both = |other: &str| own.clone().zip(numbers(other));
        match &self.state {
            State::Present => own.is_some(),
            State::Absent => own.is_none(),
            State::Ignored => true,
            State::In(values) => own.is_some_and(|own| own.iter().all(|&one| has(values, one))),
            State::Equals(other) => both(other).is_none_or(|(own, other)| own == other),
            State::AtMost(other) => both(other).is_none_or(|(own, other)| own <= other),
        }
    }
}

pub(crate) fn has(values: &[RangeInclusive<i64>], number: i64) -> bool {
    values.iter().any(|range| range.contains(&number))
}
