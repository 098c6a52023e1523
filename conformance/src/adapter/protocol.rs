//! The client's half of the protocol: requests, and what their replies mean.

use std::io::Write;

use serde_json::{Value, json};
use sigcodec::schema::{Kind, Member, Part};
use sigcodec::{Schema, Subject, hex};

use super::{Action, Answer, Breakdown, Reason, Reply, Request, excerpt, families, is_builtin};

pub(super) const HELLO: &[u8] = b"{\"action\":\"hello\"}\n";

/// What an adapter says of itself.
pub(super) struct Greeting {
    pub name: String,
    actions: Vec<Action>,
    variants: Option<Vec<Value>>,
    /// Names of operations and errors, and codes of operations.
    operations: Option<Vec<Value>>,
    tcap: Option<bool>,
}

pub(super) fn greeting(line: &[u8]) -> Result<Greeting, String> {
    let reply: Value = serde_json::from_slice(line).unwrap_or_default();
    let offered = reply["actions"].as_array();
    let actions: Vec<_> = Action::ALL
        .into_iter()
        .filter(|&action| offered.is_some_and(|offered| offered.contains(&action.name().into())))
        .collect();
    if !actions.iter().any(|one| Action::ON_MESSAGES.contains(one)) {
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
    /// Whether a request is sent at all.
    pub fn takes(&self, subject: Subject<'_>, request: &Request) -> bool {
        self.actions.contains(&request.action())
            && (matches!(subject, Subject::Operation(_)) || self.supports(subject) != Some(false))
    }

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
                    || opcode(schema).is_some_and(|code| all.contains(&code.into()))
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

fn opcode(schema: &Schema) -> Option<i64> {
    matches!(schema.part(), Part::Argument | Part::Result).then(|| schema.code())
}

/// The root of a bare value stands around the type that the standard names.
pub(super) fn bare_value(schema: &Schema) -> Option<Member<'_>> {
    let (root, mut members) = (schema.root(), schema.root().members());
    let only = members.next()?;
    (root.kind() == Kind::Choice && members.len() == 0).then_some(only)
}

/// The keys that name a value, as JSON without its braces.
fn naming(subject: Subject<'_>) -> String {
    let schema = match subject {
        Subject::Operation(schema) => Some(schema),
        Subject::Tcap(_) => None,
    };
    let type_name = schema.and_then(|one| {
        one.root()
            .type_name()
            .or_else(|| bare_value(one)?.type_name())
    });
    let (lineage, part) = (lineage(subject), schema.map(Schema::part));
    let mut keys = json!({
        "operation": schema.map_or("TCAP", Schema::operation),
        "variant": lineage.first(),
        "ancestors": lineage.get(1..).unwrap_or_default(),
        "type": type_name,
        "opcode": schema.and_then(opcode),
        "result": part == Some(Part::Result),
    });
    // Errors are numbered apart from operations. An adapter that goes by `opcode` alone must not
    // take one for the other.
    if part == Some(Part::Error) {
        keys["errorCode"] = schema.map(Schema::code).into();
    }
    if let Some(only) = schema.and_then(bare_value) {
        keys["key"] = only.name().into();
    }
    let text = keys.to_string();
    text[1..text.len() - 1].into()
}

/// A line for each request.
pub(super) fn request_lines(flight: &[(Subject<'_>, &Request)]) -> Vec<u8> {
    let (mut lines, mut named, mut keys) = (Vec::new(), None, String::new());
    for &(subject, request) in flight {
        let is_named = matches!((named, subject), (Some(Subject::Operation(one)), Subject::Operation(other)) if std::ptr::eq(one, other));
        if !is_named {
            (named, keys) = (Some(subject), naming(subject));
        }
        // Writing to memory does not fail.
        let action = request.action().name();
        _ = match request.family() {
            Some(family) => write!(lines, r#"{{"action":"{action}","family":"{family}","#),
            None => write!(lines, r#"{{"action":"{action}",{keys},"#),
        };
        _ = match request {
            Request::Recode(octets) | Request::Decode(octets) | Request::Unpack(_, octets) => {
                write!(lines, r#""hex":"{}""#, hex::encode(octets))
            }
            Request::Encode(tree) => write_key(&mut lines, "tree", tree),
            Request::Pack(_, value) => write_key(&mut lines, "value", value),
        };
        lines.extend(b"}\n");
    }
    lines
}

fn write_key(line: &mut Vec<u8>, key: &str, value: &Value) -> std::io::Result<()> {
    write!(line, r#""{key}":"#)?;
    Ok(serde_json::to_writer(line, value)?)
}

/// One request as the protocol has it.
pub(crate) fn request_line(subject: Subject<'_>, request: &Request) -> String {
    String::from_utf8_lossy(request_lines(&[(subject, request)]).trim_ascii_end()).into()
}

/// The reverse of [`request_line`], but for the keys that name the value.
pub(crate) fn parse_request(request: &Value) -> Option<Request> {
    let octets = || hex::decode(request["hex"].as_str()?).ok();
    let family = || families::named(request["family"].as_str()?).map(|family| family.name);
    let mut actions = Action::ALL.into_iter();
    Some(match actions.find(|one| request["action"] == one.name())? {
        Action::Recode => Request::Recode(octets()?),
        Action::Decode => Request::Decode(octets()?),
        Action::Encode => Request::Encode(request.get("tree")?.clone()),
        Action::Unpack => Request::Unpack(family()?, octets()?),
        Action::Pack => Request::Pack(family()?, request.get("value")?.clone()),
    })
}

pub(super) fn reply(action: Action, line: &[u8]) -> Reply {
    let key = match action {
        Action::Decode => "tree",
        Action::Unpack => "value",
        _ => "hex",
    };
    let mut reply: Value = serde_json::from_slice(line).unwrap_or_default();
    let value = reply.get_mut(key).map(Value::take).unwrap_or_default();
    let answer = match (value, &reply["error"], reply["unsupported"] == true) {
        (Value::Null, _, true) => return Err(Reason::Unsupported),
        (Value::Null, Value::String(error), _) => return Err(Reason::Refused(excerpt(error))),
        (Value::String(text), Value::Null, false) if key == "hex" => {
            hex::decode(&text).ok().map(Answer::Octets)
        }
        (tree @ Value::Object(_), Value::Null, false) if key != "hex" => Some(Answer::Tree(tree)),
        _ => None,
    };
    answer.ok_or_else(|| {
        let expected = format!("an object with one of `{key}`, `error` and `unsupported`");
        Reason::Broke(Breakdown::Nonsense, unexpected(&expected, line))
    })
}

fn unexpected(expected: &str, line: &[u8]) -> String {
    let found = excerpt(&String::from_utf8_lossy(line));
    format!("expected {expected}, found: {found}")
}
