//! The JSON Schemas of leaves and helpers, with every spelling that the encoder takes.

use crate::schema::{Form, Helper, Kind, Member};
use serde_json::{Value, json};

use super::range_pattern::range_pattern;

const OCTET: &str = "([0-9a-fA-F]{2})";
const DECIMAL: &str = r"^\s*[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?\s*$";

pub fn leaf(member: Member) -> Value {
    match (member.kind(), member.range()) {
        (_, Some(range)) if member.named_values().len() > 0 => {
            json!({"anyOf": [integer(*range.start(), *range.end()), name(member)]})
        }
        (_, Some(range)) => integer(*range.start(), *range.end()),
        (Kind::Boolean, _) => flag(0),
        (Kind::Null, _) => flag(1),
        (Kind::ObjectIdentifier, _) => string(r"^[0-9]+(\.[0-9]+)+$"),
        (Kind::BitString, _) => string(&format!("^0[0-7]{OCTET}*$")),
        (Kind::Any, _) => element(),
        _ => hex(),
    }
}

pub fn helper(helper: &Helper) -> Value {
    let mut schema = match helper.form() {
        Form::Integer {
            least: least @ 0..,
            most: 1,
            ..
        } => flag(least),
        Form::Integer {
            least, most, step, ..
        } => {
            let mut schema = integer(least, most);
            if step != 1 {
                schema["multipleOf"] = step.into();
            }
            schema
        }
        Form::Decimal { least, most, .. } => {
            json!({"type": ["number", "string"], "minimum": least, "maximum": most, "pattern": DECIMAL})
        }
        Form::Digits {
            alphabet,
            least,
            most,
            ..
        } => digits(alphabet, least, most),
        Form::Hex => hex(),
        Form::Name { names } => {
            json!({"enum": Value::from_iter(names.iter().map(|(name, _)| *name))})
        }
        Form::IpAddress => {
            json!({"type": "string", "anyOf": [{"format": "ipv4"}, {"format": "ipv6"}]})
        }
        Form::Text => json!({"type": "string"}),
    };
    if let Some(default) = helper.encode_default() {
        schema["default"] = default;
    }
    schema
}

/// The name of one of the member's values.
pub fn name(member: Member) -> Value {
    json!({"enum": member.named_values().map(|(name, _)| name).collect::<Value>()})
}

/// The names of a list's codes, or the names or positions of bits.
pub fn names(member: Member) -> Value {
    let ways = match member.helpers() {
        [code] => [helper(code), json!({"type": "null"})],
        _ => {
            let bits = Value::from_iter(member.named_bits().map(|(name, _)| name));
            [
                json!({"enum": bits}),
                integer(0, crate::helpers::NAMED_BITS as i64 - 1),
            ]
        }
    };
    json!({"type": "array", "items": {"anyOf": ways}})
}

pub fn hex() -> Value {
    string(&format!("^{OCTET}*$"))
}

/// The hex of a whole element, which has at least a tag and a length.
pub fn element() -> Value {
    string(&format!("^{OCTET}{{2,}}$"))
}

fn string(pattern: &str) -> Value {
    json!({"type": "string", "pattern": pattern})
}

fn integer(least: i64, most: i64) -> Value {
    let pattern = range_pattern(least, most);
    json!({"type": ["integer", "string"], "minimum": least, "maximum": most, "pattern": pattern})
}

/// From `least` to 1, where `false` and `true` stand for 0 and 1.
fn flag(least: i64) -> Value {
    let booleans = if least == 0 {
        json!([false, true])
    } else {
        json!([true])
    };
    json!({"anyOf": [integer(least, 1), {"enum": booleans}]})
}

fn digits(alphabet: &str, least: usize, most: usize) -> Value {
    // A number without digits may stand beside its raw field.
    let count = match most {
        usize::MAX => "*".to_owned(),
        _ => format!("{{{least},{most}}}"),
    };
    let others: String = alphabet.chars().filter(|c| !c.is_ascii_digit()).collect();
    let capitals = others
        .replace(|c: char| !c.is_alphabetic(), "")
        .to_uppercase();
    let pattern = format!("^[0-9{others}{capitals}]{count}$");
    json!({"type": ["string", "integer"], "minimum": 0, "pattern": pattern})
}
