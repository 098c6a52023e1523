//! Reads the members' default values into a table, with the checks that any tree gets.

use crate::json::document::Document;
use crate::notation::SchemaError;
use crate::notation::syntax::{Place, Value};
use crate::options::Options;
use crate::schema::Member;
use crate::schema::table::Table;
use crate::store::Store;
use crate::tree::Field;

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
        let json = to_json(value, Some(Member { table, id }));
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

/// `{}` is an empty list where `member` is a list.
fn to_json(value: &Value, member: Option<Member>) -> serde_json::Value {
    let entry = member.and_then(Member::entry);
    match value {
        Value::Number(number) => (*number).into(),
        Value::Text(text) => (**text).into(),
        Value::List(entries) => entries.iter().map(|value| to_json(value, entry)).collect(),
        Value::Object(members) if members.is_empty() && entry.is_some() => serde_json::json!([]),
        Value::Object(members) => {
            let inner = |name: &str| member?.members().find(|inner| inner.name() == name);
            let pairs = members.iter();
            pairs
                .map(|(name, value)| (&**name, to_json(value, inner(name))))
                .collect()
        }
    }
}
