//! How the answers on whole TCAP messages are compared and named, and what Q.773 leaves open.

use serde_json::{Value, json};
use sigcodec::{Catalogue, Options, Schema, Variant, tcap};

use super::fairness::{Allowance, Duty, Feature};
use super::flaw::{self, Flaw};
use super::place::Place;
use super::probe::Request;
use super::target::Target;
use crate::ber::{Liberty, liberties_in};

/// Keys that follow from others.
const DERIVED: [&str; 3] = ["operation", "error", "variant"];

/// The schema of a component's parameter.
fn schema_of<'a>(catalogue: &'a Catalogue, component: &Value) -> Option<&'a Schema> {
    let variant = catalogue.variant(component["variant"].as_str()?).ok()?;
    let code = component["code"].as_i64()?;
    match component["kind"].as_str()? {
        "invoke" => variant.operation(code)?.argument(),
        "returnError" => variant.error(code)?.argument(),
        _ => variant.operation(code)?.result(),
    }
}

/// A message, a dialogue PDU and a component go by their kind, as `TCAP.invoke.linkedID` does.
pub(super) fn place<'a>(catalogue: &'a Catalogue, tree: &Value, pointer: &str) -> Place<'a> {
    let steps = Vec::from_iter(pointer.split('/').skip(1));
    let kind = |holder: &Value, key: &str| holder[key].as_str().map(str::to_owned);
    let (first, rest) = match steps[..] {
        [] => (kind(tree, "type"), &[][..]),
        ["dialogue", ref rest @ ..] => {
            let pdu = kind(&tree["dialogue"], "type").filter(|_| rest.is_empty());
            (
                Some(pdu.map_or("dialogue".into(), |pdu| format!("dialogue.{pdu}"))),
                rest,
            )
        }
        ["components", index, ref rest @ ..] => {
            let component = &tree["components"][index.parse().unwrap_or(0)];
            if let (["parameter", inner @ ..], Some(schema)) =
                (rest, schema_of(catalogue, component))
                && !inner.is_empty()
            {
                return Place::in_schema(schema, &format!("/{}", inner.join("/")));
            }
            let kind = kind(component, "kind").unwrap_or("component".into());
            (Some(kind), &rest[..rest.len().min(1)])
        }
        ref rest => (None, rest),
    };
    let keys = rest.iter().filter(|step| step.parse::<usize>().is_err());
    let words = ["TCAP"]
        .into_iter()
        .chain(first.as_deref())
        .chain(keys.copied());
    Place::named(Vec::from_iter(words).join("."))
}

pub(super) fn flaws(catalogue: &Catalogue, expected: &Value, found: &Value) -> Vec<Flaw> {
    let mut all = Vec::new();
    compare(catalogue, "", Some(expected), Some(found), &mut all);
    all
}

fn compare(
    catalogue: &Catalogue,
    pointer: &str,
    expected: Option<&Value>,
    found: Option<&Value>,
    all: &mut Vec<Flaw>,
) {
    // Version 1 is the DEFAULT of a dialogue PDU.
    let default = json!("0780");
    let default = pointer.ends_with("/protocolVersion").then_some(&default);
    match (expected, found) {
        _ if expected.or(default) == found.or(default) => {}
        (Some(whole @ Value::Object(ours)), Some(other @ Value::Object(theirs))) => {
            let added = theirs.keys().filter(|key| !ours.contains_key(*key));
            for key in ours.keys().chain(added) {
                let (inner, pair) = (format!("{pointer}/{key}"), (ours.get(key), theirs.get(key)));
                let schema = || schema_of(catalogue, whole);
                if key.starts_with("parameter") && whole["code"] != other["code"] {
                    continue;
                } else if key == "parameter"
                    && let (Some(schema), (Some(ours), Some(theirs))) = (schema(), pair)
                {
                    all.extend(
                        flaw::in_value(schema, ours, theirs)
                            .into_iter()
                            .map(|one| Flaw {
                                pointer: format!("{inner}{}", one.pointer),
                                ..one
                            }),
                    );
                } else if !DERIVED.contains(&key.as_str()) {
                    compare(catalogue, &inner, pair.0, pair.1, all);
                }
            }
        }
        (Some(Value::Array(ours)), Some(Value::Array(theirs))) => {
            for at in 0..ours.len().max(theirs.len()) {
                let inner = format!("{pointer}/{at}");
                compare(catalogue, &inner, ours.get(at), theirs.get(at), all);
            }
        }
        _ => all.push(Flaw::between(pointer, expected, found)),
    }
}

/// Whether a message still says how its components are read, and each has what it needs.
pub(super) fn is_standard(catalogue: &Catalogue, variant: Option<&Variant>, octets: &[u8]) -> bool {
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
pub(super) fn features(target: Target<'_>, request: &Request) -> Vec<Feature> {
    let feature = |name, duty, clause: Option<&str>| Feature {
        name,
        duty,
        clause: clause.map(str::to_owned),
    };
    let sent = match request {
        Request::Recode(octets) | Request::Decode(octets) => octets,
        Request::Encode(tree) => &target.encode(tree).unwrap_or_default(),
    };
    let Ok(reading) = target.read(sent) else {
        return Vec::new();
    };
    let of_departure = |one: Liberty| match one {
        Liberty::IndefiniteLength | Liberty::OtherTrue => feature(one.name(), Duty::Take, None),
        _ => feature(one.name(), Duty::TakeOrRefuse, Some("Q.773 §4.1.1")),
    };
    let mut all = Vec::from_iter(
        liberties_in(sent, &reading.plain)
            .into_iter()
            .map(of_departure),
    );
    if !target.is_standard(sent) {
        all.push(feature("a value beyond the standard", Duty::Nothing, None));
    }
    if let Request::Encode(tree) = request
        && target.sent(sent).as_ref() != Some(tree)
    {
        all.push(feature("helpers", Duty::TakeOrRefuse, None));
    }
    all
}

pub(super) fn allowance(request: &Request, kind: &str, path: &str) -> Option<Allowance> {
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
