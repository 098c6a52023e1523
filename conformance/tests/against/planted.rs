//! Adapters that are sigcodec's codec with one thing changed, and what a run says of them.

use std::path::{Path, PathBuf};

use serde_json::Value;
use sigcodec::{Catalogue, Codec, Options, Schema, View};
use sigcodec_conformance::adapter::{Adapter, Declined};
use sigcodec_conformance::{Report, Suite};

use crate::element::{Element, shortest};

pub type Recoded = Result<Vec<u8>, Declined>;

/// The schema of `variant operation`.
pub fn schema(title: &str) -> &'static Schema {
    let (variant, operation) = title.split_once(' ').unwrap();
    Catalogue::builtin()
        .argument(operation, Some(variant))
        .unwrap()
}

pub fn run(title: &str, adapter: impl Adapter) -> Report {
    Suite::new([schema(title)]).against(&adapter)
}

pub fn vectors() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../vectors")
}

pub fn replay(title: &str, adapter: impl Adapter) -> Report {
    Suite::new([schema(title)])
        .replay(&adapter, vectors())
        .unwrap()
}

pub fn faithful(schema: &Schema, octets: &[u8]) -> Recoded {
    Ok(schema.decode(octets)?.encode())
}

pub fn tree(schema: &Schema, octets: &[u8], view: View) -> Result<Value, Declined> {
    let mut codec = Codec::new(Options::new().view(view).defaults(false));
    Ok(codec.decode(schema, octets)?.to_value())
}

/// Edits each element that it writes.
pub fn writing(edit: fn(&mut Element)) -> impl Adapter {
    move |schema: &Schema, octets: &[u8]| {
        let written = faithful(schema, octets)?;
        let Some(mut root) = Element::read(&mut &written[..]) else {
            return Ok(written);
        };
        root.edit(&mut |element| edit(element));
        Ok(root.write(shortest))
    }
}

/// Refuses what `dislikes` picks.
pub fn refusing(dislikes: impl Fn(&Schema, &[u8]) -> bool + Sync) -> impl Adapter {
    move |schema: &Schema, octets: &[u8]| match dislikes(schema, octets) {
        true => Err(Declined::refused("no")),
        false => faithful(schema, octets),
    }
}

fn edit_values(tree: &mut Value, ending: &str, edit: fn(&mut Value)) {
    match tree {
        Value::Array(list) => list
            .iter_mut()
            .for_each(|entry| edit_values(entry, ending, edit)),
        Value::Object(entries) => entries.retain(|key, value| {
            edit_values(value, ending, edit);
            if key.ends_with(ending) {
                edit(value);
            }
            !value.is_null()
        }),
        _ => {}
    }
}

/// Between decoding and encoding, edits each value whose key has this ending. Null takes it out.
pub fn editing(view: View, ending: &str, edit: fn(&mut Value)) -> impl Adapter {
    move |schema: &Schema, octets: &[u8]| {
        let mut tree = tree(schema, octets, view)?;
        edit_values(&mut tree, ending, edit);
        Ok(schema.encode(&tree)?)
    }
}

/// Only decodes, and edits each value whose key has this ending.
pub struct Showing(pub &'static str, pub fn(&mut Value));

impl Adapter for Showing {
    fn decode(&self, schema: &Schema, octets: &[u8]) -> Result<Value, Declined> {
        let mut tree = tree(schema, octets, View::Full)?;
        edit_values(&mut tree, self.0, self.1);
        Ok(tree)
    }
}

pub fn edit_text(value: &mut Value, edit: impl Fn(&str) -> String) {
    if let Value::String(text) = value {
        *text = edit(text);
    }
}

/// The ids of a run's findings, sorted.
pub fn ids(report: &Report) -> Vec<&str> {
    let mut ids = Vec::from_iter(report.findings().iter().map(|finding| finding.id()));
    ids.sort_unstable();
    ids
}

/// The failures and advice of a run, as its JSON has them.
pub fn findings(report: &Report) -> Vec<Value> {
    let list = |value: &Value, key: &str| value[key].as_array().unwrap().clone();
    let rows = list(&report.to_json(), "schemas");
    let cells = rows.iter().flat_map(|row| list(row, "properties"));
    cells.flat_map(|cell| list(&cell, "failures")).collect()
}

#[track_caller]
fn finding(report: &Report, cause: &str, advisory: bool) -> Value {
    let is_it = |found: &Value| {
        found["cause"].as_str().unwrap().contains(cause) && found["advisory"] == advisory
    };
    let found = findings(report).into_iter().find(is_it);
    found.unwrap_or_else(|| panic!("no `{cause}` in:\n{report}"))
}

/// Requires the run to fail for this cause, and gives the failure.
#[track_caller]
pub fn fails(report: Report, cause: &str) -> Value {
    assert!(!report.passed(), "{report}");
    finding(&report, cause, false)
}

/// Requires the run to pass with this advice.
#[track_caller]
pub fn advises(report: Report, cause: &str) {
    assert!(report.passed(), "{report}");
    finding(&report, cause, true);
}
