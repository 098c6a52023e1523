//! The client's half of the protocol: requests, and what their replies mean.

use serde_json::{Value, json};
use sigcodec::schema::Part;
use sigcodec::{Schema, hex};

use super::{Breakdown, Declined, Reason, excerpt};

pub(super) const ACTIONS: [&str; 3] = ["recode", "decode", "encode"];

pub(super) const HELLO: &str = r#"{"action":"hello"}"#;

/// What an adapter says of itself.
pub(super) struct Greeting {
    pub name: String,
    pub actions: Vec<&'static str>,
}

pub(super) fn greeting(line: &[u8]) -> Result<Greeting, String> {
    let reply: Value = serde_json::from_slice(line).unwrap_or_default();
    let offered = reply["actions"].as_array();
    let actions: Vec<_> = ACTIONS
        .into_iter()
        .filter(|&action| offered.is_some_and(|offered| offered.contains(&action.into())))
        .collect();
    if actions.is_empty() {
        let expected = "`actions` that list recode, decode or encode";
        return Err(unexpected(expected, line));
    }
    let name = excerpt(reply["name"].as_str().unwrap_or("adapter"));
    Ok(Greeting { name, actions })
}

/// A request whose input is `value`, under `key`.
pub(super) fn request(action: &str, schema: &Schema, key: &str, value: Value) -> String {
    let mut request = json!({
        "action": action,
        "operation": schema.operation(),
        "variant": schema.variant(),
        "opcode": schema.code(),
        "result": schema.part() == Part::Result,
    });
    // Errors are numbered apart from operations. An adapter that goes by `opcode` alone must not
    // take one for the other.
    if schema.part() == Part::Error {
        request["errorCode"] = request["opcode"].take();
    }
    request[key] = value;
    request.to_string()
}

pub(super) fn octets(line: &[u8]) -> Result<Vec<u8>, Declined> {
    reply(line, "hex", |value| hex::decode(value.as_str()?).ok())
}

pub(super) fn tree(line: &[u8]) -> Result<Value, Declined> {
    reply(line, "tree", |value| value.is_object().then_some(value))
}

fn reply<T>(line: &[u8], key: &str, read: fn(Value) -> Option<T>) -> Result<T, Declined> {
    let mut reply: Value = serde_json::from_slice(line).unwrap_or_default();
    let value = reply.get_mut(key).map(Value::take).unwrap_or_default();
    let answer = match (value, &reply["error"], reply["unsupported"] == true) {
        (Value::Null, _, true) => return Err(Declined::unsupported()),
        (Value::Null, Value::String(error), _) => return Err(Declined::refused(error)),
        (value, Value::Null, false) => read(value),
        _ => None,
    };
    answer.ok_or_else(|| {
        let expected = format!("an object with one of `{key}`, `error` and `unsupported`");
        let complaint = unexpected(&expected, line);
        Declined(Reason::Broke(Breakdown::Nonsense, complaint))
    })
}

fn unexpected(expected: &str, line: &[u8]) -> String {
    let found = excerpt(&String::from_utf8_lossy(line));
    format!("expected {expected}, found: {found}")
}
