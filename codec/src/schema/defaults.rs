//! Reads the members' default values into a table, with the checks that any tree gets.

use super::Kind;
use super::table::Table;
use crate::json::document::Document;
use crate::notation::SchemaError;
use crate::notation::syntax::{Place, Value};
use crate::options::Options;
use crate::tree::Field;
use crate::tree::store::Store;

/// The most values and levels that one default may show, with the defaults within it.
const MAX_VALUES: u32 = 1000;
const MAX_LEVELS: u32 = 16;

pub(super) fn attach(
    table: &mut Table,
    defaults: &[(u32, &Value)],
    places: &[Place],
) -> Result<(), SchemaError> {
    let mut store = Store::default();
    for &(id, value) in defaults {
        let json = match value {
            Value::Object(members) if members.is_empty() && table.slot(id).kind == Kind::List => {
                serde_json::json!([])
            }
            _ => to_json(value),
        };
        let node = store.nodes.len() as u32;
        let options = Options::new();
        Document::of_value(&json, &options)
            .and_then(|document| {
                crate::json::read::append(table, id, document.root(), &options, &mut store)
            })
            .map_err(|error| {
                places[id as usize].error(format!("the default does not fit: {}", error.message()))
            })?;
        table.slots[id as usize].default = Some(node);
    }
    table.defaults = store;
    for &(id, _) in defaults {
        if !Field::default_of(table, id).is_some_and(|field| is_small(field, 0, &mut 0)) {
            return Err(places[id as usize]
                .error("the default contains itself without end, or is too large"));
        }
    }
    Ok(())
}

fn is_small(field: Field<'_>, level: u32, values: &mut u32) -> bool {
    *values += 1;
    level < MAX_LEVELS
        && *values < MAX_VALUES
        && field
            .children()
            .all(|child| is_small(child, level + 1, values))
}

fn to_json(value: &Value) -> serde_json::Value {
    match value {
        Value::Number(number) => (*number).into(),
        Value::Text(text) => (**text).into(),
        Value::List(entries) => entries.iter().map(to_json).collect(),
        Value::Object(members) => members
            .iter()
            .map(|(name, value)| (&**name, to_json(value)))
            .collect(),
    }
}
