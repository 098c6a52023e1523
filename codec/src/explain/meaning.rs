//! A leaf's value in words: `cause 16, standard 0, location 0`.

use serde_json::Value;

use crate::ber::contents;
use crate::ber::read::{self, Header};
use crate::helpers::Coding;
use crate::json::build::Build;
use crate::json::show::{self, Sink};
use crate::json::write;
use crate::options::Options;
use crate::schema::Kind;
use crate::schema::table::Table;
use crate::store::{Node, Span};
use crate::tree::Field;

/// Nothing if the octets say it all, or are not a value of their kind.
pub(super) fn of_leaf(
    table: &Table,
    id: u32,
    input: &[u8],
    element: &Header,
    coding: &mut Coding,
) -> Option<String> {
    let (slot, mut joined) = (table.slot(id), Vec::new());
    let octets = match (slot.kind, element.constructed) {
        (Kind::Any, _) => &input[element.offset..element.end],
        (_, false) => &input[element.start..element.end],
        (kind, true) => read::join(
            input,
            element,
            kind == Kind::BitString,
            0,
            &Options::new(),
            &mut joined,
        )
        .ok()
        .map(|_| &joined[..])?,
    };
    if slot.kind == Kind::BitString {
        contents::check_bits(octets).ok()?;
    }
    let node = [Node {
        slot: id,
        size: 1,
        contents: Span::of_input(0, octets.len()),
    }];
    let mut field = Field::of_nodes(table, &node, octets, &[]);
    field.coding = *coding;
    coding.follow(slot.family, || octets);
    let raw = match slot.kind {
        Kind::Null => Some("present".to_owned()),
        Kind::ObjectIdentifier => contents::check_oid(octets)
            .ok()
            .and_then(|()| field.to_value().as_str().map(str::to_owned)),
        _ => field.integer().map(|number| number.to_string()),
    };
    let Value::Object(helpers) =
        Build::of(|sink| show::object(sink, |sink| show::helpers(field, sink)))
    else {
        return raw;
    };
    let is_alias = |suffix: &str| {
        field.member().helpers().iter().any(|helper| {
            helper.suffix() == suffix && helper.role() == crate::schema::HelperRole::Alias
        })
    };
    let helpers = helpers
        .iter()
        .map(|(key, value)| (&key[slot.name.len() + 1..], value));
    let helpers = helpers
        .filter(|&(suffix, _)| suffix != "hex" && !is_alias(suffix))
        .map(|(suffix, value)| match value {
            Value::String(text) if suffix.ends_with("text") => format!(
                "{suffix} {}",
                write::to_string(|out| write::append(out, |sink| sink.text(text)))
            ),
            Value::String(text) => format!("{suffix} {text}"),
            number => format!("{suffix} {number}"),
        });
    raw.into_iter()
        .chain(helpers)
        .reduce(|words, more| format!("{words}, {more}"))
}
