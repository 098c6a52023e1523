//! Which differences from sigcodec's behaviour the standards leave open. They give advice, and fail
//! no run. The input alone decides, so a saved case is judged as it was when it was found.

use serde_json::Value;
use sigcodec::lint::Finding;
use sigcodec::schema::{Kind, Member};
use sigcodec::{Error, ErrorKind, Family, Schema, Tree, View, hex};

use super::rules::{Allowance, EXTENSIONS, has_an_added_value, is_unusual};
use crate::adapter::Request;
use crate::ber::{CONSTRUCTED, Liberty, Outline, liberties_in};

/// MAP restricts BER for its senders.
const MAP_ENCODING: &str = "TS 29.002 §17.1.1";

/// X.690 §8.1.2.2
const CONTEXT_CLASS: u8 = 0b10;

/// Something that an input has and the plainest messages do not.
pub struct Feature {
    pub name: &'static str,
    pub obligation: Obligation,
    /// The clause that lightens the obligation.
    pub clause: Option<String>,
}

impl Feature {
    pub fn new(name: &'static str, obligation: Obligation, clause: Option<&str>) -> Self {
        let clause = clause.map(String::from);
        Self {
            name,
            obligation,
            clause,
        }
    }
}

/// What a codec owes an input that has some feature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obligation {
    /// To take it, and to get it right.
    Accept,
    /// To get it right, or else to refuse it.
    AcceptOrRefuse,
    /// Nothing, since no standard gives it a meaning.
    None,
}

/// What sets a valid input apart. `expected` is its raw tree.
pub fn features(schema: &Schema, request: &Request, expected: &Value) -> Vec<Feature> {
    let mut found = Vec::new();
    let mut note =
        |name, obligation, clause: Option<&str>| found.push(Feature::new(name, obligation, clause));
    let octets = match request {
        Request::Recode(octets) | Request::Decode(octets) => octets.clone(),
        Request::Encode(tree) => {
            if !is_raw(tree, expected) {
                note("helpers", Obligation::AcceptOrRefuse, None);
            }
            schema.encode(tree).unwrap_or_default()
        }
        Request::Unpack(..) | Request::Pack(..) => return found,
    };
    let Ok(tree) = schema.decode(&octets) else {
        return found;
    };
    let report = tree.lint();
    let beyond = report.findings().iter();
    let beyond = beyond
        .filter(|one| breaks_a_rule(one) || matches!(one.rule(), "enumerated-value" | "contents"));
    if let Some(finding) = beyond.min_by_key(|one| one.clause().is_none()) {
        note(
            "a value beyond the standard",
            Obligation::None,
            finding.clause(),
        );
    }
    if has_an_added_value(tree.root()) {
        note(
            "a value of a later release",
            Obligation::AcceptOrRefuse,
            Some(EXTENSIONS),
        );
    }
    match unknown_elements(schema.root(), expected) {
        // Only a codec that keeps them has a use for `_unknown` in a tree.
        Unknown::Extensions if request.octets().is_none() => {
            note("`_unknown`", Obligation::AcceptOrRefuse, None)
        }
        Unknown::Extensions => note("an unknown extension", Obligation::Accept, Some(EXTENSIONS)),
        Unknown::Foreign => note(
            "an unknown element that is no extension",
            Obligation::None,
            Some(EXTENSIONS),
        ),
        Unknown::None => {}
    }
    for liberty in liberties_in(&octets, &tree.encode()) {
        let (obligation, clause) = match liberty {
            _ if liberty.is_forbidden() => {
                (Obligation::AcceptOrRefuse, Some("X.690 §8.1.2, §8.3.2"))
            }
            Liberty::PaddedLength | Liberty::ConstructedString | Liberty::NestedSegments
                if schema.family() == Some(Family::Map) =>
            {
                (Obligation::AcceptOrRefuse, Some(MAP_ENCODING))
            }
            _ => (Obligation::Accept, None),
        };
        note(liberty.name(), obligation, clause);
    }
    found
}

fn breaks_a_rule(finding: &Finding) -> bool {
    finding.rule() == "size" || finding.clause().is_some()
}

/// Adding or removing members can break a rule of the standard, such as the size of a string with
/// BER inside, or that one member needs another.
pub fn is_standard(schema: &Schema, octets: &[u8]) -> bool {
    let breaks = |tree: Tree<'_>| {
        tree.lint().findings().iter().any(breaks_a_rule)
            || is_unusual(schema.root(), &tree.with_view(View::Raw).to_value())
    };
    !schema.decode(octets).is_ok_and(breaks)
}

/// Whether every value in `tree` stands as the raw view has it.
fn is_raw(tree: &Value, raw: &Value) -> bool {
    match tree {
        Value::Object(entries) => entries.iter().all(|(key, value)| is_raw(value, &raw[key])),
        Value::Array(list) => (0..list.len()).all(|at| is_raw(&list[at], &raw[at])),
        _ => tree == raw,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unknown {
    None,
    /// Context tags at the end of an extensible SEQUENCE, as a later release adds them.
    Extensions,
    Foreign,
}

fn unknown_elements(member: Member<'_>, tree: &Value) -> Unknown {
    let entries = tree
        .as_array()
        .into_iter()
        .flatten()
        .zip(std::iter::repeat(member.entry()));
    let entries = entries.filter_map(|(value, entry)| Some((entry?, value)));
    let present = member
        .members()
        .filter_map(|child| Some((child, tree.get(child.name())?)));
    // A member that only shows its default may not have been sent.
    let sent = present
        .clone()
        .filter(|(child, value)| child.default().as_ref() != Some(value));
    let position = |name| {
        member
            .members()
            .position(|child| Some(child.name()) == name)
    };
    let last = position(sent.last().map(|(child, _)| child.name()));
    let own = tree["_unknown"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|element| {
            let octets =
                hex::decode(element["hex"].as_str().unwrap_or_default()).unwrap_or_default();
            let is_extension = member.kind() == Kind::Sequence
                && member.is_extensible()
                && position(element["after"].as_str()) >= last
                && octets
                    .first()
                    .is_some_and(|first| first >> 6 == CONTEXT_CLASS);
            if is_extension {
                Unknown::Extensions
            } else {
                Unknown::Foreign
            }
        });
    let within = entries
        .chain(present)
        .map(|(child, value)| unknown_elements(child, value));
    own.chain(within).max().unwrap_or(Unknown::None)
}

/// Why a codec may take an input that sigcodec refuses, if it may.
pub fn allowance(schema: &Schema, request: &Request) -> Option<Allowance> {
    use ErrorKind as Kind;
    let error = match request {
        Request::Recode(octets) | Request::Decode(octets) => schema.decode(octets).err()?,
        Request::Encode(tree) => schema.encode(tree).err()?,
        Request::Unpack(..) | Request::Pack(..) => return None,
    };
    let (reason, clause) = match (error.kind(), request.octets()) {
        (Kind::OutOfRange, _) => ("a range need not be enforced", None),
        (Kind::Limit, _) => ("each codec sets its own limits", None),
        (Kind::MissingMember | Kind::MultipleAlternatives, None) => return None,
        (_, None) => ("no standard covers attribute trees", None),
        (_, Some(octets)) if lies_in_a_string(octets, &error) => (
            "BER within an OCTET STRING may be left to the caller",
            Some("X.690 §8.7"),
        ),
        (Kind::RepeatedMember | Kind::OutOfOrder, _) if may_be_an_extension(schema, &error) => (
            "the element may be taken for an extension",
            Some(EXTENSIONS),
        ),
        _ => return None,
    };
    let clause = clause.map(String::from);
    Some(Allowance { reason, clause })
}

fn lies_in_a_string(octets: &[u8], error: &Error) -> bool {
    let octet = error.offset().and_then(|offset| octets.get(offset));
    // A missing value is blamed on the element that should hold it. A primitive one is a string.
    if error.kind() == ErrorKind::MissingMember
        && octet.is_some_and(|first| first & CONSTRUCTED == 0)
    {
        return true;
    }
    let outline = Outline::of(octets).zip(octet);
    outline.is_some_and(|(outline, octet)| outline.has_in_a_string(octet))
}

/// An extension may reuse the tag of any member up to the last required one (X.680 §25.6).
fn may_be_an_extension(schema: &Schema, error: &Error) -> bool {
    let (mut parent, mut member) = (schema.root(), schema.root());
    for step in error
        .path()
        .split(['.', '['])
        .filter(|step| !step.is_empty())
    {
        let child = member
            .entry()
            .or(member.members().find(|child| child.name() == step));
        let Some(child) = child else { return false };
        (parent, member) = (member, child);
    }
    let mut from_here = parent
        .members()
        .skip_while(|other| other.id() != member.id());
    parent.is_extensible() && from_here.any(Member::is_required)
}
