//! The attribute table.

use std::ops::RangeInclusive;

use crate::schema::{Form, Helper, HelperRole, Kind, Member};
use crate::{Error, Schema};
use serde_json::Value;

use super::attribute::{Attribute, attributes, identifiers, takes_names, title, type_name};
use super::columns;

const HEADINGS: [&str; 6] = ["ATTRIBUTE", "TYPE", "TAG", "REQUIRED", "DEFAULT", "VALUES"];
const LEGEND: &str = "\
A required member is required where its parent is present. Decoding fills in a member's default;
encoding assumes a helper's. `lint` reports a size that is out of bounds.";

type Row = [String; 6];

pub fn of(schema: &Schema) -> Result<String, Error> {
    let table = columns(HEADINGS, attributes(schema)?.iter().flat_map(rows));
    Ok(format!("{}\n\n{table}\n\n{LEGEND}", title(schema)))
}

/// The attribute's own row, then those of its helpers.
fn rows(attribute: &Attribute) -> Vec<Row> {
    let (path, member) = (shown(&attribute.path), attribute.member);
    let required = match member.substitute_for() {
        Some(other) => format!("for {}", other.name()),
        None if member.is_required() => "yes".to_owned(),
        None => String::new(),
    };
    let mut rows = vec![[
        path.to_owned(),
        member.kind().to_string(),
        identifiers(member).join(" "),
        required,
        text_of(member.default()),
        values(attribute),
    ]];
    // A list's entry has no key for helpers to stand beside.
    if member.name().is_empty() {
        return rows;
    }
    let mut add = |suffix: &str, default, values| {
        let (key, none) = (format!("{path}_{suffix}"), String::new);
        rows.push([key, "helper".into(), none(), none(), default, values]);
    };
    if member.named_values().len() > 0 {
        add("name", String::new(), "the name of the value".into());
    }
    if takes_names(member) {
        let of = if member.kind() == Kind::List {
            "the entries"
        } else {
            "the bits that are set"
        };
        add("names", String::new(), format!("the names of {of}"));
    }
    if let Some(size) = member.hex_size() {
        let values = match (size.start(), size.end()) {
            (0, &usize::MAX) => "hex".to_owned(),
            _ => format!("hex of {} octets", bounds(&size)),
        };
        add("hex", String::new(), values);
    }
    for helper in member.helpers() {
        let default = text_of(helper.encode_default());
        add(helper.suffix(), default, helper_values(helper));
    }
    for extension in member.extensions() {
        let name = type_name(extension).unwrap_or(extension.name());
        add(
            "tree",
            String::new(),
            format!("a tree of {name}, under the code {}", extension.code()),
        );
    }
    rows
}

fn shown(path: &str) -> &str {
    if path.is_empty() { "(root)" } else { path }
}

fn text_of(value: Option<Value>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn values(attribute: &Attribute) -> String {
    let member = attribute.member;
    let range = match member.kind() {
        Kind::Boolean => Some("0..1".to_owned()),
        Kind::Null => Some("1".to_owned()),
        _ => member
            .range()
            .map(|range| format!("{}..{}", range.start(), range.end())),
    };
    let size = member.size().map(|size| format!("size {}", bounds(&size)));
    let repeats = attribute.repeats.as_deref();
    let repeats = repeats.map(|path| format!("members as in {}", shown(path)));
    let facts: Vec<_> = [range, size, names(member), repeats]
        .into_iter()
        .flatten()
        .collect();
    facts.join("; ")
}

fn names(member: Member) -> Option<String> {
    let names = member.named_values().chain(member.named_bits());
    let names: Vec<_> = names
        .map(|(name, value)| format!("{value} {name}"))
        .collect();
    (!names.is_empty()).then(|| names.join(", "))
}

fn bounds(size: &RangeInclusive<usize>) -> String {
    match (*size.start(), *size.end()) {
        (least, usize::MAX) => format!("{least} or more"),
        (least, most) if least == most => least.to_string(),
        (least, most) => format!("{least}..{most}"),
    }
}

fn helper_values(helper: &Helper) -> String {
    let values = match helper.form() {
        Form::Integer {
            least,
            most,
            step: 1,
            ..
        } => format!("{least}..{most}"),
        Form::Integer {
            least, most, step, ..
        } => format!("{least}..{most} in steps of {step}"),
        Form::Decimal { least, most, .. } => format!("{least:?}..{most:?}"),
        Form::Digits {
            alphabet,
            least,
            most,
            ..
        } => {
            format!("{} of {alphabet}", bounds(&(least..=most)))
        }
        Form::Hex => "hex".to_owned(),
        Form::Name { names } => Vec::from_iter(names.iter().map(|(name, _)| *name)).join(", "),
        Form::IpAddress => "an IP address".to_owned(),
        Form::Text => "text".to_owned(),
    };
    match helper.role() {
        HelperRole::Alias => format!("{values}; the same as the helper before it"),
        HelperRole::Qualifier => format!("{values}; only beside a source"),
        _ => values,
    }
}
