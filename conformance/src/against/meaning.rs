//! Compares two raw trees by what they mean.

use serde_json::Value;
use sigcodec::hex;
use sigcodec::schema::{Demand, Kind, Member};

use super::fairness::{Allowance, to_change, to_lose};
use crate::ber::{Outline, bits};
use crate::generate::joined;

/// Defaults that the standards have and the attribute tables leave out: type, member and value.
const UNSHOWN_DEFAULTS: [(&str, &str, i64); 1] = [("ExtensionField", "criticality", 0)];

/// How a tree departs from the one that was expected.
#[derive(Debug, PartialEq)]
pub(super) struct Difference {
    pub change: Change,
    pub path: String,
    /// The value that was expected and the one that was found.
    pub detail: String,
    /// With one, the difference is advice.
    pub allowance: Option<Allowance>,
}

/// The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Altered,
    Lost,
    Added,
    /// An element that the type does not have is gone, and nothing else is.
    UnknownDropped,
}

/// Every difference, in the order of the members. Both trees have their defaults filled in.
pub(super) fn differences(root: Member<'_>, expected: &Value, found: &Value) -> Vec<Difference> {
    let mut all = Vec::new();
    compare(root, "", expected, found, &mut all);
    all
}

fn compare(
    member: Member<'_>,
    path: &str,
    expected: &Value,
    found: &Value,
    all: &mut Vec<Difference>,
) {
    if expected == found {
        return;
    }
    let change = match (expected, found, member.entry()) {
        (Value::Null, ..) => Change::Added,
        (_, Value::Null, _) => Change::Lost,
        (Value::Array(ours), Value::Array(theirs), Some(entry)) => {
            if member.is_set() && sorted(ours) == sorted(theirs) {
                return;
            }
            for at in 0..ours.len().max(theirs.len()) {
                compare(
                    entry,
                    &format!("{path}[{at}]"),
                    &expected[at],
                    &found[at],
                    all,
                );
            }
            return;
        }
        (Value::Object(_), Value::Object(_), _) => {
            for child in member.members() {
                let [ours, theirs] = [expected, found].map(|tree| value_of(member, child, tree));
                let start = all.len();
                compare(child, &joined(path, child.name()), &ours, &theirs, all);
                for one in &mut all[start..] {
                    // A member that is lost shows its default, if it has one.
                    let allowance =
                        match theirs.is_null() || child.default().as_ref() == Some(&theirs) {
                            true => to_lose(member, child, expected),
                            false => to_change(member, child, expected),
                        };
                    one.allowance = one.allowance.take().or(allowance);
                }
            }
            return all.extend(unknown(path, &expected["_unknown"], &found["_unknown"]));
        }
        _ if same_contents(member, expected, found) => return,
        _ => Change::Altered,
    };
    let mut difference = Difference::new(change, path.into(), expected, found);
    for rule in member.rules().iter().filter(|_| change == Change::Altered) {
        let Demand::Bits { mask, fill, .. } = rule.demand() else {
            continue;
        };
        let masked =
            |value| Vec::from_iter(octets(value).iter().zip(mask).map(|(one, mask)| one & mask));
        if masked(expected) == masked(found) {
            if fill.is_none() {
                return;
            }
            difference.allowance = Some(Allowance::by(rule, "only spare bits differ"));
        }
    }
    all.push(difference);
}

fn sorted(entries: &[Value]) -> Vec<String> {
    let mut texts: Vec<_> = entries.iter().map(Value::to_string).collect();
    texts.sort();
    texts
}

impl Difference {
    fn new(change: Change, path: String, expected: &Value, found: &Value) -> Self {
        let [expected, found] = [expected, found].map(|value| match value {
            Value::Null => "nothing".into(),
            value => value.to_string(),
        });
        Self {
            change,
            path,
            detail: format!("expected {expected}, found {found}"),
            allowance: None,
        }
    }
}

fn value_of(parent: Member<'_>, child: Member<'_>, tree: &Value) -> Value {
    let default = || {
        let is_child =
            |row: &&(&str, &str, i64)| parent.type_name() == Some(row.0) && child.name() == row.1;
        UNSHOWN_DEFAULTS
            .iter()
            .find(is_child)
            .map(|row| row.2)
            .into()
    };
    tree.get(child.name()).cloned().unwrap_or_else(default)
}

fn unknown(path: &str, expected: &Value, found: &Value) -> Option<Difference> {
    let elements = |list: &Value| -> Vec<Value> {
        let entries = list.as_array().into_iter().flatten();
        entries.map(|entry| entry["hex"].clone()).collect()
    };
    let (ours, theirs) = (elements(expected), elements(found));
    let mut rest = ours.iter();
    let change = if !theirs
        .iter()
        .all(|kept| rest.any(|own| same_element(own, kept)))
    {
        if ours.is_empty() {
            Change::Added
        } else {
            Change::Altered
        }
    } else if theirs.len() < ours.len() {
        Change::UnknownDropped
    } else {
        return None;
    };
    Some(Difference::new(
        change,
        joined(path, "_unknown"),
        &ours.into(),
        &theirs.into(),
    ))
}

fn octets(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap_or_default()).unwrap_or_default()
}

fn same_element(one: &Value, other: &Value) -> bool {
    let (one, other) = (octets(one), octets(other));
    one == other
        || Outline::of(&one)
            .zip(Outline::of(&other))
            .is_some_and(|(one, other)| one.means(&other))
}

fn same_contents(member: Member<'_>, expected: &Value, found: &Value) -> bool {
    // Trailing zeros mean nothing where bits are named (X.680 §22.7).
    let has_names = member.named_bits().len() > 0;
    let significant = |value| {
        let mut bits: Vec<_> = bits(&octets(value)).collect();
        while has_names && bits.pop_if(|bit| *bit == 0).is_some() {}
        bits
    };
    match member.kind() {
        Kind::Any => same_element(expected, found),
        Kind::BitString => significant(expected) == significant(found),
        _ => false,
    }
}
