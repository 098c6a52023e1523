//! Compares two raw trees by what they mean. Both have their defaults filled in.

use serde_json::Value;
use sigcodec::hex;
use sigcodec::schema::{Demand, Kind, Member};

use super::mismatch::{Mismatch, Symptom};
use super::rules::{Allowance, to_change, to_lose};
use crate::against::place::{is_within, pointers, split};
use crate::ber::{Outline, bits};
use crate::generate::joined;

/// Defaults that the standards have and the attribute tables leave out: type, member and value.
const UNSHOWN_DEFAULTS: [(&str, &str, i64); 1] = [("ExtensionField", "criticality", 0)];

/// The difference between two values at `path` that are not compared part by part.
pub fn difference(path: &str, expected: Option<&Value>, found: Option<&Value>) -> Mismatch {
    let symptom = match (expected, found) {
        (None, _) => Symptom::Added,
        (_, None) => Symptom::Lost,
        _ => Symptom::Changed,
    };
    Mismatch::between(symptom, path, expected, found)
}

/// Adds every difference in the value of `member`, in the order of its members.
pub fn compare(
    member: Member<'_>,
    path: &str,
    expected: &Value,
    found: &Value,
    all: &mut Vec<Mismatch>,
) {
    if expected == found {
        return;
    }
    match (expected, found, member.entry()) {
        (Value::Null, ..) => return all.push(difference(path, None, Some(found))),
        (_, Value::Null, _) => return all.push(difference(path, Some(expected), None)),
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
                    let excuse = match theirs.is_null() || child.default().as_ref() == Some(&theirs)
                    {
                        true => to_lose(member, child, expected),
                        false => to_change(member, child, expected),
                    };
                    one.excuse(excuse);
                }
            }
            return all.extend(unknown(path, &expected["_unknown"], &found["_unknown"]));
        }
        _ if same_contents(member, expected, found) => return,
        _ => {}
    }
    let mut difference = difference(path, Some(expected), Some(found));
    for rule in member.rules() {
        let Demand::Bits { mask, fill, .. } = rule.demand() else {
            continue;
        };
        let masked =
            |value| Vec::from_iter(octets(value).iter().zip(mask).map(|(one, mask)| one & mask));
        if masked(expected) == masked(found) {
            if fill.is_none() {
                return;
            }
            difference.allow(Some(Allowance::by(rule, "only spare bits differ")));
        }
    }
    all.push(difference);
}

fn sorted(entries: &[Value]) -> Vec<String> {
    let mut texts: Vec<_> = entries.iter().map(Value::to_string).collect();
    texts.sort();
    texts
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

fn unknown(path: &str, expected: &Value, found: &Value) -> Option<Mismatch> {
    let elements = |list: &Value| -> Vec<Value> {
        let entries = list.as_array().into_iter().flatten();
        entries.map(|entry| entry["hex"].clone()).collect()
    };
    let (ours, theirs) = (elements(expected), elements(found));
    let mut rest = ours.iter();
    let are_ours = (theirs.iter()).all(|kept| rest.any(|own| same_element(own, kept)));
    let symptom = match are_ours {
        true if theirs.len() == ours.len() => return None,
        true => Symptom::Dropped,
        false if ours.is_empty() => Symptom::Added,
        false => Symptom::Changed,
    };
    let (path, ours, theirs) = (joined(path, "_unknown"), ours.into(), theirs.into());
    Some(Mismatch::between(
        symptom,
        &path,
        Some(&ours),
        Some(&theirs),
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

/// Leaves one mismatch for each fault. Entries that move make every later one differ, and a member
/// under a wrong tag is both lost and added.
pub fn without_echoes(mut all: Vec<Mismatch>, expected: &Value, found: &Value) -> Vec<Mismatch> {
    if all.is_empty() {
        return all;
    }
    for list in pointers(expected) {
        let (ours, theirs) = (expected.pointer(&list), found.pointer(&list));
        let (Some(Value::Array(sent)), Some(Value::Array(back))) = (ours, theirs) else {
            continue;
        };
        let is_reordered = || sent != back && sent.iter().all(|entry| back.contains(entry));
        let is_inner = |one: &Mismatch| is_within(&one.pointer, &list) && one.pointer != list;
        let is_grave = |one: &Mismatch| is_inner(one) && !one.is_advice;
        if all.iter().any(is_grave) && (sent.len() != back.len() || is_reordered()) {
            all.retain(|one| !is_inner(one));
            let symptom = match sent.len() > back.len() {
                true => Symptom::Lost,
                false => Symptom::Changed,
            };
            let path = list.trim_start_matches('/').replace('/', ".");
            all.push(Mismatch::between(symptom, &path, ours, theirs));
        }
    }
    let lost = all.iter().filter(|one| one.symptom == Symptom::Lost);
    let lost = lost.filter(|one| !one.is_advice);
    let holders = Vec::from_iter(lost.map(|one| split(&one.pointer).0.to_owned()));
    all.retain(|one| {
        one.symptom != Symptom::Added || !holders.iter().any(|at| at == split(&one.pointer).0)
    });
    all
}
