//! The gap that lenient reading leaves where a required member is missing.

use super::Reader;
use crate::ber::{Tag, read};
use crate::error::{Error, ErrorKind};
use crate::schema::Kind;
use crate::schema::table::Structure;

impl Reader<'_> {
    /// Refuses the member at `node` if a decoder that has come to position `next` would take it
    /// for an earlier one with the same tag. Only order tells such members apart.
    #[cold]
    pub(super) fn check_gap(
        &self,
        structure: &Structure,
        next: u8,
        node: usize,
    ) -> Result<(), Error> {
        let (table, id) = (self.tree.table, self.tree.store.nodes[node].slot);
        let taken_for = self
            .first_tag(node)
            .and_then(|tag| table.member_from(structure, next, tag));
        match taken_for {
            Some((other, absent)) if other != id => {
                let (given, absent) = (&table.slot(id).name, &absent.name);
                let message = format!(
                    "a required member is missing before {given}, which would be read as {absent}"
                );
                Err(Error::new(ErrorKind::MissingMember, message).under(given))
            }
            _ => Ok(()),
        }
    }

    /// The tag that the value at `node` is written with.
    fn first_tag(&self, node: usize) -> Option<Tag> {
        let store = &self.tree.store;
        let value = store.nodes.get(node)?;
        if let Some(slot) = self.tree.table.slots.get(value.slot as usize) {
            if let Some(tag) = slot
                .wrappers
                .first()
                .map(|wrapper| wrapper.tag)
                .or(slot.tag)
            {
                return Some(tag);
            }
            if slot.kind == Kind::Choice {
                return self.first_tag(node + 1);
            }
        }
        let (tag, _) = read::identifier(value.contents.of(&[], &store.octets), 0).ok()?;
        Some(tag)
    }
}
