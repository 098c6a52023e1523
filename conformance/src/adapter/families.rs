//! One packed field by itself, as the actions `unpack` and `pack` have it.

use std::sync::{Mutex, PoisonError};

use serde_json::{Map, Value};
use sigcodec::schema::{Helper, HelperRole};
use sigcodec::{Catalogue, Error, Schema, Subject, hex};

use crate::ber::{Header, element};

/// A family of helpers, such as `address`.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    pub name: &'static str,
    pub helpers: &'static [Helper],
    /// A SEQUENCE with one member of the family, `field`.
    schema: &'static Schema,
}

/// The family of this name, if it has helpers.
pub(crate) fn named(name: &str) -> Option<Family> {
    static KNOWN: Mutex<Vec<Family>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(family) = known.iter().find(|family| family.name == name) {
        return Some(*family);
    }
    if name == "octets"
        || !name
            .bytes()
            .all(|one| one == b'-' || one.is_ascii_lowercase())
    {
        return None;
    }
    let mut catalogue = Catalogue::new();
    let text = format!(
        "VARIANT packed one OPERATION ::= {{ CODE 1 ARGUMENT SEQUENCE {{ field OCTET STRING AS {name} }} }}"
    );
    catalogue.load(&text).ok()?;
    // It lasts as long as the process, and there is at most one for each family.
    let schema = Box::leak(Box::new(catalogue))
        .argument("one", Some("packed"))
        .ok()?;
    let field = schema.root().members().next()?;
    let family = Family {
        name: field.family()?,
        helpers: field.helpers(),
        schema,
    };
    known.push(family);
    Some(family)
}

impl Family {
    pub fn subject(self) -> Subject<'static> {
        Subject::Operation(self.schema)
    }

    /// The helpers by their suffixes, without aliases. There are none if the contents do not fit.
    pub fn unpack(self, contents: &[u8]) -> Option<Value> {
        let message = element(&[0x30], &element(&[0x04], contents));
        let mut tree = self.schema.decode(&message).ok()?.to_value();
        let helpers = self
            .helpers
            .iter()
            .filter(|one| one.role() != HelperRole::Alias);
        let value = Map::from_iter(helpers.filter_map(|helper| {
            let shown = tree.get_mut(format!("field_{}", helper.suffix()))?;
            Some((helper.suffix().into(), shown.take()))
        }));
        (!value.is_empty()).then_some(value.into())
    }

    pub fn pack(self, value: &Value) -> Result<Vec<u8>, Error> {
        let helpers = value.as_object().into_iter().flatten();
        let tree = helpers.map(|(suffix, value)| (format!("field_{suffix}"), value.clone()));
        let mut octets = self.schema.encode(&tree.collect())?;
        for _ in ["SEQUENCE", "OCTET STRING"] {
            octets.drain(..Header::read(&octets).map_or(0, |header| header.size));
        }
        Ok(octets)
    }

    /// Whether `contents` have this value of one helper, however a tree may spell it.
    pub fn has(self, contents: &[u8], suffix: &str, value: &Value) -> bool {
        let raw = ("field".to_owned(), hex::encode(contents).into());
        let tree = [raw, (format!("field_{suffix}"), value.clone())];
        self.schema.encode(&Value::from_iter(tree)).is_ok()
    }
}
