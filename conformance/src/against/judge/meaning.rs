//! Judges the answers to `unpack` and `pack`, and says which contents of a field are surely legal.

use std::collections::HashSet;

use serde_json::Value;
use sigcodec::hex;
use sigcodec::schema::{Form, Helper, HelperRole};

use super::mismatch::{Mismatch, Symptom};
use crate::adapter::families::{self, Family};
use crate::adapter::{Answer, excerpt};
use crate::generate::{Plan, samples_of};

/// A position may be rounded either way. Its octets hold steps of about 0.00002 degrees.
const ROUNDING: f64 = 0.000_05;

fn is_near(helper: &Helper, one: &Value, other: &Value) -> bool {
    let distance = one
        .as_f64()
        .zip(other.as_f64())
        .map(|(one, other)| (one - other).abs());
    matches!(helper.form(), Form::Decimal { .. }) && distance.is_some_and(|it| it < ROUNDING)
}

/// The first helper that an answer gets wrong. Its suffix is the pointer of the mismatch.
pub fn wrong_helper(family: Family, contents: &[u8], answer: &Answer) -> Option<Mismatch> {
    let expected = family.unpack(contents)?;
    let is_there = |tree: &Value, helper: &Helper| !tree[helper.suffix()].is_null();
    let mut sources = family
        .helpers
        .iter()
        .filter(|one| one.role() != HelperRole::Qualifier);
    let main = sources.clone().find(|one| is_there(&expected, one));
    let main = main.map_or("", Helper::suffix);
    let (name, field) = (family.name, hex::encode(contents));
    let (suffix, detail) = match answer {
        Answer::Tree(found) => {
            let is_wrong = |(suffix, value): &(&String, &Value)| {
                let mut helpers = family.helpers.iter().filter(|one| one.suffix() == *suffix);
                !(value.is_null()
                    || expected[*suffix] == **value
                    || family.has(contents, suffix, value)
                    || helpers.any(|one| is_near(one, value, &expected[*suffix])))
            };
            let wrong = found.as_object().into_iter().flatten().find(is_wrong);
            let suffix = match wrong {
                Some((suffix, _)) => {
                    // The adapter's own key must not become part of an id.
                    let own = family.helpers.iter().find(|one| one.suffix() == suffix);
                    own.map_or("unknown-key", Helper::suffix)
                }
                None if main.is_empty() || sources.any(|one| is_there(found, one)) => return None,
                None => main,
            };
            (suffix, format!("{name} {field} means {expected}"))
        }
        Answer::Octets(octets) if octets == contents => return None,
        Answer::Octets(octets) => {
            let found = family.unpack(octets).unwrap_or_default();
            let pair = |helper: &Helper| (&expected[helper.suffix()], &found[helper.suffix()]);
            let mut different = family
                .helpers
                .iter()
                .filter(|one| pair(one).0 != pair(one).1);
            let is_rounded = different.clone().next().is_some();
            let suffix = match different.find(|one| !is_near(one, pair(one).0, pair(one).1)) {
                Some(helper) if !found.is_null() => helper.suffix(),
                None if is_rounded => return None,
                _ => main,
            };
            (
                suffix,
                format!(
                    "{name} {expected} is {field}; the adapter gives {}",
                    hex::encode(octets)
                ),
            )
        }
    };
    let mut mismatch = Mismatch::new(Symptom::Changed, suffix, excerpt(&detail));
    mismatch.cause = format!("a packed field gets another meaning: `{suffix}` of {name}");
    Some(mismatch)
}

/// What the edge values of a string have. They hold each legal value of each of its parts.
pub struct LegalContents {
    family: Option<Family>,
    /// Whether the standard gives the contents a layout at all.
    has_layout: bool,
    wholes: HashSet<Vec<u8>>,
    parts: HashSet<(String, Value)>,
}

impl LegalContents {
    pub fn of(plan: &Plan<'_>, place: usize) -> Self {
        let member = plan.places[place].member;
        let family = member.family().and_then(families::named);
        let edges = plan.edge_values(place).values;
        let leaves = edges.iter().filter_map(|edge| edge.node.leaf());
        let wholes = HashSet::from_iter(leaves.map(|leaf| leaf.contents.clone()));
        let unpacked = wholes
            .iter()
            .filter_map(|contents: &Vec<u8>| family?.unpack(contents));
        let parts = unpacked.flat_map(|value| value.as_object().cloned().unwrap_or_default());
        Self {
            has_layout: member.family() != Some("octets") || samples_of(member).is_some(),
            parts: parts.collect(),
            family,
            wholes,
        }
    }

    /// Whether each part is one that an edge value has, or is a number of decimal digits.
    pub fn include(&self, contents: &[u8]) -> bool {
        let is_recombined = |family: Family| {
            let value = family.unpack(contents)?;
            let is_legal = |(suffix, part): (&String, &Value)| {
                let is_decimal = |text: &str| {
                    (1..=15).contains(&text.len()) && text.bytes().all(|one| one.is_ascii_digit())
                };
                self.parts.contains(&(suffix.clone(), part.clone()))
                    || suffix == "digits" && part.as_str().is_some_and(is_decimal)
            };
            Some(value.as_object()?.iter().all(is_legal) && family.pack(&value).ok()? == contents)
        };
        !self.has_layout
            || self.wholes.contains(contents)
            || self.family.and_then(is_recombined) == Some(true)
    }
}
