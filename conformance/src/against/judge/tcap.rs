//! How the answers on whole TCAP messages are compared, and what Q.773 leaves open.

use serde_json::{Value, json};
use sigcodec::{Catalogue, Options, Variant, tcap};

use super::compare::{self, difference};
use super::fairness::{Feature, Obligation};
use super::mismatch::Mismatch;
use super::rules::Allowance;
use crate::adapter::Request;
use crate::against::place::schema_of;
use crate::against::target::Target;
use crate::ber::{Liberty, liberties_in};
use crate::generate::joined;

/// Keys that follow from others.
const DERIVED: [&str; 3] = ["operation", "error", "variant"];

/// Adds every difference in the values at `path`.
pub fn compare(
    catalogue: &Catalogue,
    path: &str,
    expected: Option<&Value>,
    found: Option<&Value>,
    all: &mut Vec<Mismatch>,
) {
    // Version 1 is the DEFAULT of a dialogue PDU.
    let default = json!("0780");
    let default = path.ends_with(".protocolVersion").then_some(&default);
    match (expected, found) {
        _ if expected.or(default) == found.or(default) => {}
        (Some(whole @ Value::Object(ours)), Some(other @ Value::Object(theirs))) => {
            let added = theirs.keys().filter(|key| !ours.contains_key(*key));
            for key in ours.keys().chain(added) {
                let (inner, pair) = (joined(path, key), (ours.get(key), theirs.get(key)));
                let schema = || schema_of(catalogue, whole);
                if key.starts_with("parameter") && whole["code"] != other["code"] {
                    continue;
                } else if key == "parameter"
                    && let (Some(schema), (Some(ours), Some(theirs))) = (schema(), pair)
                {
                    compare::compare(schema.root(), &inner, ours, theirs, all);
                } else if !DERIVED.contains(&key.as_str()) {
                    compare(catalogue, &inner, pair.0, pair.1, all);
                }
            }
        }
        (Some(Value::Array(ours)), Some(Value::Array(theirs))) => {
            for at in 0..ours.len().max(theirs.len()) {
                let inner = format!("{path}[{at}]");
                compare(catalogue, &inner, ours.get(at), theirs.get(at), all);
            }
        }
        _ => all.push(difference(path, expected, found)),
    }
}

/// Whether a message still says how its components are read, and each has what it needs.
pub fn is_standard(catalogue: &Catalogue, variant: Option<&Variant>, octets: &[u8]) -> bool {
    const BROKEN_BY_REMOVAL: [&str; 4] = [
        "size",
        "parameter-required",
        "unknown-code",
        "enumerated-value",
    ];
    let mut codec = tcap::Codec::new(catalogue, Options::new());
    codec.decode(octets, variant).is_ok_and(|message| {
        let report = message.lint();
        let mut rules = report.findings().iter().map(|finding| finding.rule());
        (message.variant().is_some() || message.components().next().is_none())
            && !rules.any(|rule| BROKEN_BY_REMOVAL.contains(&rule))
    })
}

/// Q.773 §4.1.1 lets a sender use only the shortest definite lengths, and only primitive strings.
pub fn features(target: Target<'_>, request: &Request) -> Vec<Feature> {
    let feature = Feature::new;
    let sent = match request {
        Request::Recode(octets) | Request::Decode(octets) => octets,
        Request::Encode(tree) => &target.encode(tree).unwrap_or_default(),
        Request::Unpack(..) | Request::Pack(..) => return Vec::new(),
    };
    let Ok(plain) = target.plain(sent) else {
        return Vec::new();
    };
    let of_liberty = |one: Liberty| match one {
        Liberty::IndefiniteLength | Liberty::OtherTrue => {
            feature(one.name(), Obligation::Accept, None)
        }
        _ => feature(one.name(), Obligation::AcceptOrRefuse, Some("Q.773 §4.1.1")),
    };
    let mut all = Vec::from_iter(liberties_in(sent, &plain).into_iter().map(of_liberty));
    if !super::is_standard(target, sent) {
        all.push(feature(
            "a value beyond the standard",
            Obligation::None,
            None,
        ));
    }
    if let Request::Encode(tree) = request
        && target.sent(sent).as_ref() != Some(tree)
    {
        all.push(feature("helpers", Obligation::AcceptOrRefuse, None));
    }
    all
}

pub fn allowance(request: &Request, kind: &str, path: &str) -> Option<Allowance> {
    let reason = match kind {
        "out-of-range" => "a range need not be enforced",
        "limit" | "unsupported" => "each codec sets its own limits",
        _ if path.contains(".parameter") || path.contains(".userInformation") => {
            "TCAP may leave this to its user"
        }
        _ if request.octets().is_none() => "no standard covers attribute trees",
        _ => return None,
    };
    Some(Allowance {
        reason,
        clause: None,
    })
}
