//! Says all that is wrong with an adapter's answer to one probe.

mod compare;
mod fairness;
mod meaning;
mod mismatch;
mod rules;
mod tcap;

use fairness::{Feature, Obligation};
pub use meaning::LegalContents;
pub use mismatch::{Mismatch, Symptom};
use serde_json::Value;
use sigcodec::{Error, hex};

use super::place::{is_within, pointer, split};
use super::probe::{Expected, Probe};
use super::target::Target;
use crate::adapter::{Answer, Reason, Reply, Request, excerpt, families};
use crate::ber::{Layout, liberties_in};

/// The answer is right if the list is empty. A [fatal](Symptom::is_fatal) mismatch comes first.
/// There is no list if the adapter did not take the request.
pub fn judge(target: Target<'_>, probe: &Probe, reply: &Reply) -> Option<Vec<Mismatch>> {
    let request = &probe.request;
    let mut all = match (reply, &probe.expected) {
        (Err(Reason::Unsupported | Reason::Abandoned(_)), _) => return None,
        (Err(Reason::Broke(how, detail)), _) => {
            return Some(vec![Mismatch::new(
                Symptom::Broke(*how),
                "",
                detail.clone(),
            )]);
        }
        (Err(Reason::Refused(_)), Expected::Refusal { .. }) => Vec::new(),
        (Err(Reason::Refused(words)), Expected::Value(_)) => {
            let detail = format!("the adapter says: {words}");
            vec![Mismatch::new(Symptom::Refused, "", detail)]
        }
        (Ok(answer), Expected::Refusal { kind, path }) => {
            let count = |octets| Layout::of(octets).spans.len();
            let pair = request.octets().zip(match answer {
                Answer::Octets(octets) => Some(octets),
                Answer::Tree(_) => None,
            });
            vec![Mismatch {
                skips_an_element: pair.is_some_and(|(sent, back)| count(back) < count(sent)),
                ..accepted(target, request, kind, path)
            }]
        }
        (Ok(answer), Expected::Value(plain)) => match request.family().and_then(families::named) {
            Some(family) => Vec::from_iter(meaning::wrong_helper(family, plain, answer)),
            None => wrong_values(target, probe, plain, answer),
        },
    };
    let features = match all.is_empty() || request.family().is_some() {
        true => Vec::new(),
        false => features(target.settled(probe), probe),
    };
    for mismatch in &mut all {
        weigh(mismatch, &features);
        let shown = match reply {
            Ok(Answer::Octets(octets)) => hex::encode(mismatch.reply.insert(octets.clone())),
            Ok(Answer::Tree(tree)) => tree.to_string(),
            Err(_) => continue,
        };
        // The reports show a reply of octets beside the input.
        if mismatch.reply.is_none() || mismatch.symptom == Symptom::Accepted {
            mismatch.detail += &format!("; the adapter gives {}", excerpt(&shown));
        }
    }
    Some(all)
}

/// Whether a message that was put together from parts is still one that may be sent.
pub fn is_standard(target: Target<'_>, octets: &[u8]) -> bool {
    match target {
        Target::Value(schema) => fairness::is_standard(schema, octets),
        Target::Tcap(catalogue, variant) => tcap::is_standard(catalogue, variant, octets),
    }
}

/// What sets a valid input apart from the plainest messages.
pub fn features(target: Target<'_>, probe: &Probe) -> Vec<Feature> {
    match (target, probe.expected.plain()) {
        (_, None) => Vec::new(),
        (Target::Value(schema), Some(plain)) => {
            let tree = target.read(plain).unwrap_or_default();
            fairness::features(schema, &probe.request, &tree)
        }
        (Target::Tcap(..), _) => tcap::features(target, &probe.request),
    }
}

/// Names the input's features in the cause, and makes advice of a mismatch that one excuses.
fn weigh(mismatch: &mut Mismatch, features: &[Feature]) {
    let excuses = |one: &&Feature| match mismatch.symptom {
        Symptom::Refused => one.obligation != Obligation::Accept,
        _ => one.obligation == Obligation::None,
    };
    if let Some(excuse) = features.iter().find(excuses) {
        mismatch.is_advice = true;
        mismatch.clause = mismatch.clause.take().or(excuse.clause.clone());
    }
    let beyond = features
        .iter()
        .find(|one| one.obligation == Obligation::None);
    mismatch.beyond = beyond.map(|one| one.name);
    let names = Vec::from_iter(features.iter().map(|one| one.name)).join(" and ");
    match mismatch.symptom {
        _ if names.is_empty() => {}
        Symptom::Dropped => {}
        Symptom::Refused => mismatch.cause = format!("valid input with {names} is refused"),
        _ => mismatch.cause += &format!(" with {names}"),
    }
}

fn accepted(target: Target<'_>, request: &Request, kind: &str, path: &str) -> Mismatch {
    let allowance = match target {
        Target::Value(schema) => fairness::allowance(schema, request),
        Target::Tcap(..) => tcap::allowance(request, kind, path),
    };
    let at = if path.is_empty() { "" } else { " at " };
    let mut mismatch = Mismatch::new(
        Symptom::Accepted,
        path,
        format!("expected {kind}{at}{path}"),
    );
    mismatch.cause += &format!(": {kind}");
    match &allowance {
        Some(allowance) => mismatch.cause += &format!(" ({})", allowance.reason),
        None => mismatch.clause = clause_against(kind),
    }
    mismatch.allow(allowance);
    mismatch
}

/// The rule that a message with this kind of error breaks.
fn clause_against(kind: &str) -> Option<String> {
    let clauses = match kind {
        "truncated" | "trailing-octets" => "§8.1.3",
        "wrong-form" => "§8.1.2.5",
        "unexpected-tag" => "§8.1.2.1",
        "malformed" => "§8.1 to §8.8",
        "missing-member" | "repeated-member" | "out-of-order" => "§8.9.2",
        "multiple-alternatives" => "§8.13",
        _ => return None,
    };
    Some(format!("X.690 {clauses}"))
}

fn unreadable(error: &Error) -> Mismatch {
    let mut mismatch = Mismatch::new(
        Symptom::Unreadable,
        error.path(),
        excerpt(&error.to_string()),
    );
    mismatch.cause += &format!(": {}", error.kind());
    mismatch.clause = clause_against(error.kind().name());
    mismatch
}

/// How an answer differs from the value that `plain` holds.
fn wrong_values(target: Target<'_>, probe: &Probe, plain: &[u8], answer: &Answer) -> Vec<Mismatch> {
    let (target, request) = (target.settled(probe), &probe.request);
    // A tree is read by encoding it, which also holds each helper in it against the raw field.
    let octets = match answer {
        Answer::Octets(octets) => octets,
        Answer::Tree(tree) => &match target.encode(tree) {
            Ok(octets) => octets,
            Err(error) => return vec![unreadable(&error)],
        },
    };
    // A tree often differs only in that it has its defaults.
    if octets == plain || matches!(answer, Answer::Tree(_)) && target.reads_alike(octets, plain) {
        return Vec::new();
    }
    let expected = target.read(plain).unwrap_or_default();
    let (fatal, differences) = match target.read(octets) {
        Ok(found) => {
            let is_own = request.octets() != Some(octets);
            let padding = is_own.then(|| padding(target, octets)).flatten();
            (padding, differences(target, &expected, &found))
        }
        Err(error) => (
            Some(unreadable(&error)),
            differences_beside_faults(target, &expected, octets),
        ),
    };
    fatal.into_iter().chain(differences).collect()
}

fn differences(target: Target<'_>, expected: &Value, found: &Value) -> Vec<Mismatch> {
    let mut all = Vec::new();
    match target {
        Target::Value(schema) => compare::compare(schema.root(), "", expected, found, &mut all),
        Target::Tcap(of, _) => tcap::compare(of, "", Some(expected), Some(found), &mut all),
    }
    compare::without_echoes(all, expected, found)
}

/// The padding that X.690 forbids, and that sigcodec reads all the same.
fn padding(target: Target<'_>, octets: &[u8]) -> Option<Mismatch> {
    let mut all = liberties_in(octets, &target.plain(octets).ok()?).into_iter();
    let breach = all.find(|one| one.is_forbidden())?;
    let mut mismatch = Mismatch::new(Symptom::Unreadable, "", "BER allows no padding".into());
    mismatch.cause += &format!(": {}", breach.name());
    mismatch.clause = Some("X.690 §8.1.2 and §8.3.2".into());
    Some(mismatch)
}

/// The differences in those parts of an invalid answer that can still be read.
fn differences_beside_faults(target: Target<'_>, expected: &Value, octets: &[u8]) -> Vec<Mismatch> {
    let Some((found, faults)) = target.salvage(octets) else {
        return Vec::new();
    };
    let mut all = differences(target, expected, &found);
    all.retain(|one| {
        let follows = |fault: &String| {
            let fault = pointer(fault);
            is_within(&one.pointer, &fault) || is_within(&fault, &one.pointer)
        };
        split(&one.pointer).1 != "_unknown" && !faults.iter().any(follows)
    });
    all
}
