//! What must hold of reading JSON.

use serde_json::Value;
use sigcodec::{ErrorKind, hex};

use super::{accepted, of_octets, read_both_ways, strictest, survives_ber};
use crate::mutate::count_keys;
use crate::subject::{Input, Parts, Subject};

/// Checks any text, and tells whether it encodes, leniently at least.
pub fn of_text(subject: &dyn Subject, text: &str) -> bool {
    let (strict, lenient) = read_both_ways(subject, Input::Text(text));
    // RFC 8259 §8.1 lets a parser skip a byte order mark, and serde_json does not.
    let parsed = serde_json::from_str::<Value>(text.strip_prefix('\u{feff}').unwrap_or(text));
    if let (Err(error), Ok(_)) = (&lenient, &parsed) {
        law!(
            error.kind() != ErrorKind::InvalidJson,
            "JSON is taken for JSON",
            subject,
            "{text}: {error}"
        );
    }
    if let (Ok(reading), Ok(tree)) = (&strict, &parsed) {
        // A migration is meant to change the helpers of the field that its warning names.
        let outdated = (reading.warnings.iter()).filter(|one| one.kind() == ErrorKind::Outdated);
        let migrated = Vec::from_iter(outdated.filter_map(|one| one.path().rsplit('.').next()));
        let changed = changed_value("", tree, &reading.tree, &migrated);
        law!(
            changed.is_none(),
            "what is given is what is shown",
            subject,
            "{text}\n{}\n{changed:?}",
            reading.text
        );
        let verdict = subject.judge_encoding(tree, &reading.octets);
        law!(
            verdict.is_ok(),
            "encoding agrees with the oracle",
            subject,
            "{text} = {}: {verdict:?}",
            hex::encode(&reading.octets)
        );
    }
    let Some((reading, options)) = strictest(subject, strict, lenient) else {
        return false;
    };
    let tree = parsed.unwrap_or_else(|error| panic!("{text} is no JSON, but encodes: {error}"));
    law!(
        count_keys(text) <= serde_json::to_string(&tree).map_or(0, |again| count_keys(&again)),
        "a repeated key is refused",
        subject,
        "{text}"
    );
    let as_value = accepted(subject, Input::Value(&tree), options, Parts::Findings);
    law!(
        as_value.shows_as(&reading),
        "a value reads as its text does",
        subject,
        "{text}\n{reading:?}\n{as_value:?}"
    );
    if subject.picks_same_schemas(&reading) {
        survives_ber(subject, &reading, options);
    }
    of_octets(subject, &reading.octets)
}

/// The key of a whole number, digits or arcs that reading has turned into another.
fn changed_value<'a>(
    key: &'a str,
    given: &'a Value,
    shown: &Value,
    migrated: &[&str],
) -> Option<&'a str> {
    let is_of = |field: &str| {
        migrated
            .iter()
            .any(|it| it.split(['_', '[']).next() == Some(field))
    };
    if key.split_once('_').is_some_and(|(field, _)| is_of(field)) {
        return None;
    }
    let is_hex = |text: &str| text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_same = match (given, shown) {
        (Value::Object(members), _) => {
            let mut all = members.iter();
            return all.find_map(|(key, value)| changed_value(key, value, &shown[key], migrated));
        }
        (Value::Array(given), Value::Array(shown)) if !key.contains('_') => {
            let mut pairs = given.iter().zip(shown);
            let lost = (given.len() != shown.len()).then_some(key);
            return lost.or_else(|| {
                pairs.find_map(|(one, other)| changed_value(key, one, other, migrated))
            });
        }
        (Value::Number(given), Value::Number(shown)) if shown.is_i64() => match given.is_f64() {
            true => given.as_f64() == shown.as_f64(),
            false => given == shown,
        },
        (Value::String(given), Value::Number(shown)) if shown.is_i64() => {
            (given.parse::<i128>().ok()).is_none_or(|given| shown.as_i128() == Some(given))
        }
        (Value::String(given), Value::String(shown)) if is_hex(given) && is_hex(shown) => {
            key.contains('_') && !key.ends_with("_digits") || given.eq_ignore_ascii_case(shown)
        }
        (Value::String(given), Value::String(shown)) if !key.contains('_') => arcs(given)
            .zip(arcs(shown))
            .is_none_or(|(given, shown)| given == shown),
        _ => true,
    };
    (!is_same).then_some(key)
}

fn arcs(text: &str) -> Option<Vec<u128>> {
    let arcs = text.split('.').map(|arc| arc.parse().ok());
    text.contains('.').then(|| arcs.collect())?
}
