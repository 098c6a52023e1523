//! Reads `_tree`: the value of an extension whose type the schema knows.

use std::ops::Range;

use super::Reader;
use crate::error::{Error, ErrorKind};
use crate::helpers::Coding;
use crate::json::document::Item;
use crate::options::{Options, View};
use crate::schema::Schema;
use crate::schema::table::Table;
use crate::store::{Node, Store};
use crate::tree::Tree;

impl<'a> Reader<'a> {
    /// Reads the open type in slot `id` of `parent`. The last of its `sources` is `_tree`.
    #[cold]
    pub(super) fn extension(
        &mut self,
        parent: usize,
        id: u32,
        sources: Range<usize>,
        depth: u32,
    ) -> Result<(), Error> {
        let (first, item) = (self.given[sources.start], self.given[sources.end - 1].item);
        let given = self.selected(parent, id).and_then(|schema| {
            let store = self.read_apart(schema, item)?;
            Ok((schema, store))
        });
        let (node, options) = (self.tree.store.nodes.len(), Options::new().view(View::Raw));
        if sources.len() == 1 {
            let (schema, store) = given.map_err(|error| item.blame(error))?;
            for warning in &store.warnings {
                self.tree.warn(item.blame(warning.clone()));
            }
            let start = self.tree.store.octets.len();
            Tree::borrowing(schema, &[], &store, options).encode_into(&mut self.tree.store.octets);
            self.element(start, false, depth)
                .map_err(|error| item.blame(error))?;
            self.tree.open(id);
            return self.finish(node, start);
        }
        self.member(id, sources.start..sources.end - 1, Coding::default(), depth)?;
        let outcome = given.and_then(|(schema, store)| {
            let octets = (self.tree.store.nodes[node].contents).of(&[], &self.tree.store.octets);
            let found = (schema.decode_extension(octets, options)).map(|tree| tree.to_json());
            let given = Tree::borrowing(schema, &[], &store, options).to_json();
            if found == Ok(given)
                && store
                    .warnings
                    .iter()
                    .all(|one| one.kind() == ErrorKind::Outdated)
            {
                return Ok(());
            }
            let key = first.item.key();
            let message = format!("{key} gives another value; make them agree, or leave one out");
            Err(Error::new(ErrorKind::Conflict, message))
        });
        outcome.or_else(|error| self.overrule(first, item.blame(error)))
    }

    /// The schema of the extension that the members read so far name.
    fn selected(&self, parent: usize, id: u32) -> Result<&'a Schema, Error> {
        let (table, octets) = (self.tree.table, &self.tree.store.octets);
        let contents = |node: &Node| node.contents.of(&[], octets);
        let extensions = table.slot(id).extensions();
        let open = table.slot(id).open.as_ref();
        let index =
            open.and_then(|open| open.selected(table, self.tree.children(parent), contents));
        index
            .map(|index| extensions[index].schema())
            .ok_or_else(|| {
                let codes = extensions.iter().take(8).map(|one| one.code().to_string());
                let message = format!(
                    "no type is known for this extension's code, only for {}; give the raw field",
                    Vec::from_iter(codes).join(", ")
                );
                Error::new(ErrorKind::UnknownName, message)
            })
    }

    fn read_apart(&self, schema: &Schema, item: Item<'_>) -> Result<Store, Error> {
        let mut store = Store::default();
        super::append(
            &schema.table,
            Table::ROOT,
            item,
            self.tree.options,
            &mut store,
        )?;
        Ok(store)
    }
}
