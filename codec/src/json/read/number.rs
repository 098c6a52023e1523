//! Numbers, and the names of their values.

use super::Reader;
use crate::ber::contents;
use crate::error::{Error, ErrorKind, excerpt, suggestion};
use crate::json::document::{Item, Json};
use crate::schema::Kind;
use crate::schema::table::Slot;

fn named(slot: &Slot, name: &str) -> Result<i64, Error> {
    slot.names
        .iter()
        .find(|(known, _)| **known == *name)
        .map(|&(_, value)| value)
        .ok_or_else(|| {
            let nearest = suggestion(name, slot.names.iter().map(|(known, _)| known));
            Error::new(
                ErrorKind::InvalidValue,
                format!("no value is called `{}`{nearest}", excerpt(name)),
            )
        })
}

impl Reader<'_> {
    pub(super) fn number(&mut self, slot: &Slot, item: Item<'_>) -> Result<(), Error> {
        match (slot.kind, item.json()) {
            (Kind::Null, _) => item.bounded(1, 1).map(drop),
            (Kind::Boolean, _) => item
                .bounded(0, 1)
                .map(|value| self.tree.store.octets.push(value as u8)),
            (_, Json::Text(name))
                if !slot.names.is_empty() && name.starts_with(char::is_alphabetic) =>
            {
                self.integer(slot, named(slot, name)?)
            }
            _ => self.integer(slot, item.integer(slot.range)?),
        }
    }

    fn integer(&mut self, slot: &Slot, value: i64) -> Result<(), Error> {
        if !slot.admits(value) {
            self.tree.tolerate(slot.out_of_range(value))?;
        }
        contents::write_integer(value, &mut self.tree.store.octets);
        Ok(())
    }

    /// Reads `_name`, which must agree with `node` if the raw field has made that.
    pub(super) fn name(&mut self, id: u32, node: usize, item: Item<'_>) -> Result<(), Error> {
        let (slot, name) = (self.tree.table.slot(id), item.text("the name of a value")?);
        let store = &mut *self.tree.store;
        let Some(raw) = store
            .nodes
            .get(node)
            .and_then(|node| contents::integer(node.contents.of(&[], &store.octets)))
        else {
            let (value, start) = (named(slot, name)?, store.octets.len());
            if !slot.admits(value) {
                return Err(slot.out_of_range(value));
            }
            contents::write_integer(value, &mut store.octets);
            self.tree.open(id);
            return self.finish(node, start);
        };
        let error = match named(slot, name) {
            Ok(value) if value == raw => return Ok(()),
            Ok(value) => Error::new(
                ErrorKind::Conflict,
                format!(
                    "`{name}` is {value}, but {} is {raw}; give one of them",
                    slot.name
                ),
            ),
            Err(error) => error,
        };
        if !self.tree.options.lenient {
            return Err(error);
        }
        self.tree.tolerate(item.blame(error))
    }
}
