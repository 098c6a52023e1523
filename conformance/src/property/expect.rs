//! The comparisons that the properties are made of. Each takes the cause to give if it fails.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;
use serde_json::{Map, Value};
use sigcodec::{Codec, Options, Schema, Tree, hex};

use crate::generate::{ANY_HELPERS, joined};
use crate::report::Failure;
use crate::runner::Verdict;

pub(crate) type Checked<T = ()> = Result<T, Box<Failure>>;

pub(crate) const WITHOUT_DEFAULTS: Options = Options::new().defaults(false);

pub(crate) fn failure(cause: &str, message: impl Display) -> Box<Failure> {
    Box::new(Failure::new(cause, message.to_string()))
}

/// Runs the checks of one case. A panic in the codec is a failure like any other.
pub(crate) fn judge(
    tree: impl FnOnce() -> Option<Value>,
    octets: Option<&[u8]>,
    checks: impl FnOnce() -> Checked,
) -> Verdict {
    let outcome = catch_unwind(AssertUnwindSafe(checks)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(failure("a panic", text.unwrap_or_default()))
    });
    let Err(mut failure) = outcome else {
        return Verdict::Passed;
    };
    (failure.tree, failure.octets) = (tree(), octets.map(<[u8]>::to_vec));
    Verdict::Failed(vec![*failure])
}

pub(crate) fn accepted<T>(cause: &str, outcome: Result<T, impl Display>) -> Checked<T> {
    outcome.map_err(|error| failure(cause, error))
}

pub(crate) fn decoded<'a>(
    codec: &'a mut Codec,
    schema: &'a Schema,
    octets: &'a [u8],
) -> Checked<Tree<'a>> {
    accepted("a valid message is refused", codec.decode(schema, octets))
}

pub(crate) fn same_octets(
    cause: &str,
    expected: &[u8],
    found: Result<impl AsRef<[u8]>, impl Display>,
) -> Checked {
    let found = accepted(cause, found)?;
    if found.as_ref() == expected {
        return Ok(());
    }
    let (expected, found) = (hex::encode(expected), hex::encode(found.as_ref()));
    Err(failure(
        cause,
        format!("expected {expected}, found {found}"),
    ))
}

/// Compares as text, so that the order of the keys counts.
pub(crate) fn same_json(cause: &str, expected: &impl Serialize, found: &str) -> Checked {
    let mut text = Vec::with_capacity(found.len());
    if serde_json::to_writer(&mut text, expected).is_ok() && text == found.as_bytes() {
        return Ok(());
    }
    let expected = accepted(cause, serde_json::to_value(expected))?;
    same_tree(cause, &expected, &accepted(cause, found.parse::<Value>())?)?;
    Err(failure(
        cause,
        format!("expected {expected}, found {found}"),
    ))
}

pub(crate) fn same_tree(cause: &str, expected: &Value, found: &Value) -> Checked {
    difference(Some(expected), Some(found)).map_or(Ok(()), |(steps, complaint)| {
        let path = steps.iter().rfold(String::new(), |path, step| match step {
            Step::Key(key) => joined(&path, key),
            Step::Index(index) => format!("{path}[{index}]"),
        });
        Err(failure(cause, format!("`{path}`: {complaint}")))
    })
}

enum Step<'v> {
    Key(&'v str),
    Index(usize),
}

/// The steps to the first difference, innermost first, and what it is.
fn difference<'v>(
    expected: Option<&'v Value>,
    found: Option<&'v Value>,
) -> Option<(Vec<Step<'v>>, String)> {
    let within = |step, expected, found| {
        let (mut steps, complaint) = difference(expected, found)?;
        steps.push(step);
        Some((steps, complaint))
    };
    match (expected, found) {
        (Some(Value::Object(expected)), Some(Value::Object(found))) => {
            let mut stated = expected
                .iter()
                .filter(|(key, _)| !key.ends_with(ANY_HELPERS));
            // If every stated key is found, only a greater count can hold another.
            let has_more = found.len() > stated.clone().count();
            let mut surplus = found
                .iter()
                .filter(|(key, _)| has_more && !is_allowed(expected, key));
            stated
                .find_map(|(key, value)| within(Step::Key(key), Some(value), found.get(key)))
                .or_else(|| {
                    surplus.find_map(|(key, value)| within(Step::Key(key), None, Some(value)))
                })
        }
        (Some(Value::Array(expected)), Some(Value::Array(found))) => {
            (0..expected.len().max(found.len()))
                .find_map(|at| within(Step::Index(at), expected.get(at), found.get(at)))
        }
        _ if expected == found => None,
        _ => {
            let shown = |value: Option<&Value>| value.map_or("nothing".into(), Value::to_string);
            let complaint = format!("expected {}, found {}", shown(expected), shown(found));
            Some((Vec::new(), complaint))
        }
    }
}

fn is_allowed(expected: &Map<String, Value>, key: &str) -> bool {
    let is_free = |(field, _)| expected.contains_key(&format!("{field}_{ANY_HELPERS}"));
    expected.contains_key(key) || key.split_once('_').is_some_and(is_free)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_difference_is_named_by_its_path() {
        let expected = json!({"list": [{"a": "00", "a_*": null, "b": 1}]});
        let complaint = |entries: Value| {
            let outcome = same_tree("", &expected, &json!({"list": entries}));
            outcome.err().map(|failure| failure.message)
        };
        assert_eq!(complaint(json!([{"a": "00", "a_noa": 1, "b": 1}])), None);
        for (entries, message) in [
            (
                json!([{"a": "00", "b": 2}]),
                "`list[0].b`: expected 1, found 2",
            ),
            (
                json!([{"a": "00"}]),
                "`list[0].b`: expected 1, found nothing",
            ),
            (
                json!([{"a": "00", "b": 1, "b_name": 0}]),
                "`list[0].b_name`: expected nothing, found 0",
            ),
            (
                json!([{"a": "00", "b": 1}, 7]),
                "`list[1]`: expected nothing, found 7",
            ),
        ] {
            assert_eq!(complaint(entries).as_deref(), Some(message));
        }
    }

    #[test]
    fn the_order_of_keys_counts_in_text() {
        let expected = json!({"a": 1, "b": 2});
        assert!(same_json("", &expected, r#"{"a":1,"b":2}"#).is_ok());
        assert!(same_json("", &expected, r#"{"b":2,"a":1}"#).is_err());
    }

    #[test]
    fn a_panic_is_a_failure_that_keeps_its_case() {
        let Verdict::Failed(mut all) = judge(|| None, Some(&[5, 0]), || panic!("planted")) else {
            panic!("it passed");
        };
        let failure = all.remove(0);
        assert_eq!(
            (&*failure.message, failure.octets),
            ("planted", Some(vec![5, 0]))
        );
    }
}
