//! Reads `_names`: the bits to set in a BIT STRING, or the codes of a list.

use super::Reader;
use crate::error::{Error, ErrorKind, excerpt, suggestion};
use crate::helpers::{NAMED_BITS, name_of};
use crate::json::document::{Item, Json};
use crate::json::names::{of_codes, pack_bits, set_bits};
use crate::schema::table::Slot;

type Names = &'static [(&'static str, u8)];

fn unnamed<'n>(what: &str, name: &str, known: impl Iterator<Item = &'n str>) -> Error {
    let (nearest, name) = (suggestion(name, known), excerpt(name));
    let message = format!("no {what} is called `{name}`{nearest}");
    Error::new(ErrorKind::InvalidValue, message)
}

/// The position of a bit that is given by its name or its number.
fn bit(slot: &Slot, item: Item<'_>) -> Result<usize, Error> {
    match item.json() {
        Json::Text(name) if name.starts_with(char::is_alphabetic) => {
            let mut known = slot.names.iter();
            let named = known.find(|(known, _)| **known == **name);
            let names = slot.names.iter().map(|(known, _)| &**known);
            named
                .map(|&(_, bit)| bit)
                .ok_or_else(|| unnamed("bit", name, names))
        }
        _ => item.bounded(0, NAMED_BITS as i64 - 1),
    }
    .map(|bit| bit as usize)
}

fn code(names: Names, item: Item<'_>) -> Result<(&'static str, u8), Error> {
    let name = item.text("a name; a code without one needs the raw list")?;
    let named = names.iter().copied().find(|(known, _)| *known == name);
    named.ok_or_else(|| unnamed("value", name, names.iter().map(|(known, _)| *known)))
}

impl Reader<'_> {
    /// Reads `_names`, which must agree with `node` if the raw field has made that.
    #[inline(never)]
    pub(super) fn names(
        &mut self,
        id: u32,
        node: usize,
        item: Item<'_>,
        depth: u32,
    ) -> Result<(), Error> {
        let slot = self.tree.table.slot(id);
        let codes = of_codes(self.tree.table, slot);
        if node == self.tree.store.nodes.len() {
            return match codes {
                Some(_) if depth >= self.tree.options.max_depth => {
                    Err(self.tree.options.too_deep())
                }
                Some(names) => self.codes(id, names, item),
                None => self.bits(id, item),
            };
        }
        let error = match self.names_agree(slot, codes, node, item) {
            Ok(true) => return Ok(()),
            Ok(false) => {
                let message = format!(
                    "{} has other names; make them agree, or leave one out",
                    slot.name
                );
                Error::new(ErrorKind::Conflict, message)
            }
            Err(error) => error,
        };
        self.tree.tolerate(item.blame(error))
    }

    fn bits(&mut self, id: u32, item: Item<'_>) -> Result<(), Error> {
        let (slot, start) = (self.tree.table.slot(id), self.tree.store.octets.len());
        let bits = all(item, |entry| bit(slot, entry)).map_err(|error| item.blame(error))?;
        pack_bits(slot, bits.iter().copied(), &mut self.tree.store.octets);
        let node = self.tree.open(id);
        self.finish(node, start)
    }

    fn codes(&mut self, id: u32, names: Names, item: Item<'_>) -> Result<(), Error> {
        let codes = all(item, |entry| code(names, entry)).map_err(|error| item.blame(error))?;
        let (list, first) = (self.tree.open(id), self.tree.store.octets.len());
        let entries = self.tree.table.structure(self.tree.table.slot(id)).first;
        for (_, code) in codes {
            let (entry, start) = (self.tree.open(entries), self.tree.store.octets.len());
            self.tree.store.octets.push(code);
            self.finish(entry, start)?;
        }
        self.finish(list, first)
    }

    fn names_agree(
        &self,
        slot: &Slot,
        codes: Option<Names>,
        node: usize,
        item: Item<'_>,
    ) -> Result<bool, Error> {
        let store = &*self.tree.store;
        let contents = |node: usize| store.nodes[node].contents.of(&[], &store.octets);
        let Some(names) = codes else {
            let mut bits = all(item, |entry| bit(slot, entry))?;
            bits.sort_unstable();
            bits.dedup();
            return Ok(set_bits(contents(node)).eq(bits));
        };
        let given = all(item, |entry| {
            (!entry.is_null()).then(|| code(names, entry)).transpose()
        })?;
        let entries = node + 1..store.nodes.len();
        // Null agrees with any code, since a later release may have a name for it.
        let agrees = |(given, entry): (Option<(&str, u8)>, usize)| {
            given.is_none_or(|(name, _)| name_of(contents(entry), names) == Some(name))
        };
        Ok(given.len() == entries.len() && given.into_iter().zip(entries).all(agrees))
    }
}

fn all<T>(
    array: Item<'_>,
    read: impl FnMut(Item<'_>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    array.entries()?.map(read).collect()
}
