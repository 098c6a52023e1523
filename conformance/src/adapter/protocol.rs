//! The client's half of the protocol: requests, and what their replies mean.

use serde_json::{Value, json};
use sigcodec::schema::{Kind, Part};
use sigcodec::{Schema, Subject, hex};

use super::{Breakdown, Declined, Reason, excerpt, is_builtin};

pub(super) const ACTIONS: [&str; 3] = ["recode", "decode", "encode"];

pub(super) const HELLO: &str = r#"{"action":"hello"}"#;

/// What an adapter says of itself.
pub(super) struct Greeting {
    pub name: String,
    pub actions: Vec<&'static str>,
    variants: Option<Vec<Value>>,
    /// Names of operations and errors, and codes of operations.
    operations: Option<Vec<Value>>,
    tcap: Option<bool>,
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
    Ok(Greeting {
        name: excerpt(reply["name"].as_str().unwrap_or("adapter")),
        actions,
        variants: reply["variants"].as_array().cloned(),
        operations: reply["operations"].as_array().cloned(),
        tcap: reply["tcap"].as_bool(),
    })
}

fn lists(list: &[Value], name: &str) -> bool {
    let mut names = list.iter().filter_map(Value::as_str);
    names.any(|listed| listed.eq_ignore_ascii_case(name))
}

impl Greeting {
    pub fn supports(&self, subject: Subject<'_>) -> Option<bool> {
        let lineage = lineage(subject);
        let is_known = |listed: &Vec<_>| lineage.iter().any(|name| lists(listed, name));
        if !lineage.is_empty() && !self.variants.as_ref().is_none_or(is_known) {
            return Some(false);
        }
        let listed = self.operations.as_ref();
        match subject {
            Subject::Tcap(_) => self.tcap.or(listed.map(|all| lists(all, "TCAP"))),
            Subject::Operation(schema) => listed.map(|all| {
                lists(all, schema.operation())
                    || schema.part() != Part::Error && all.contains(&schema.code().into())
            }),
        }
    }
}

/// A variant and its ancestors, up to the first that is built in. That one ends the list, because
/// a codec of one phase is none of the next.
fn lineage(subject: Subject<'_>) -> Vec<&str> {
    let mut all: Vec<_> = match subject {
        Subject::Operation(schema) => [schema.variant()]
            .into_iter()
            .chain(schema.ancestors())
            .collect(),
        Subject::Tcap(Some(variant)) => [variant.name()]
            .into_iter()
            .chain(variant.ancestors())
            .collect(),
        Subject::Tcap(None) => Vec::new(),
    };
    if let Some(standard) = all.iter().position(|name| is_builtin(name)) {
        all.truncate(standard + 1);
    }
    all
}

/// The root of a bare value stands around the type that the standard names.
fn type_name(schema: &Schema) -> Option<&str> {
    let (root, mut members) = (schema.root(), schema.root().members());
    let only = members
        .next()
        .filter(|_| root.kind() == Kind::Choice && members.len() == 0);
    root.type_name().or_else(|| only?.type_name())
}

/// A request whose input is `value`, under `key`.
pub(super) fn request(action: &str, subject: Subject<'_>, key: &str, value: Value) -> String {
    let schema = match subject {
        Subject::Operation(schema) => Some(schema),
        Subject::Tcap(_) => None,
    };
    let (lineage, part) = (lineage(subject), schema.map(Schema::part));
    let mut request = json!({
        "action": action,
        "operation": schema.map_or("TCAP", Schema::operation),
        "variant": lineage.first(),
        "ancestors": lineage.get(1..).unwrap_or_default(),
        "type": schema.and_then(type_name),
        "opcode": schema.map(Schema::code),
        "result": part == Some(Part::Result),
    });
    // Errors are numbered apart from operations. An adapter that goes by `opcode` alone must not
    // take one for the other.
    if part == Some(Part::Error) {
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
