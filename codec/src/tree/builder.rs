//! Appends nodes to a store, with the checks that octets and JSON have in common.
//!
//! A fault's path is not tracked on the way in. The nodes that are still open when it occurs
//! spell it out.

use super::path;
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::schema::table::{Role, Slot, Structure, Table};
use crate::store::{Node, Span, Store, Subtrees};

pub(crate) struct Builder<'a> {
    pub table: &'a Table,
    pub options: &'a Options,
    pub store: &'a mut Store,
    /// The first node of this tree. A store holds several for a message of several components.
    pub root: usize,
}

impl<'a> Builder<'a> {
    #[inline(always)]
    pub fn new(table: &'a Table, options: &'a Options, store: &'a mut Store) -> Self {
        Self {
            table,
            options,
            root: store.nodes.len(),
            store,
        }
    }

    #[inline(always)]
    pub fn open(&mut self, slot: u32) -> usize {
        let node = self.store.nodes.len();
        self.store.nodes.push(Node {
            slot,
            size: 0,
            contents: Span::default(),
        });
        node
    }

    #[inline(always)]
    pub fn close(&mut self, node: usize) {
        self.store.nodes[node].size = (self.store.nodes.len() - node) as u32;
    }

    /// Gives `node` the store's own octets from `start` on as its contents.
    pub fn own_contents(&mut self, node: usize, start: usize) {
        self.store.nodes[node].contents = self.store.span_from(start);
    }

    /// The members that the open `node` has so far.
    pub fn children(&self, node: usize) -> Subtrees<'_> {
        Subtrees(&self.store.nodes[node + 1..])
    }

    /// Gives the fault that ended the work its path, and takes the unfinished tree away.
    #[cold]
    pub fn abandon(&mut self, error: Error) -> Error {
        let error = placed(self.table, &self.store.nodes[self.root..], error);
        self.store.nodes.truncate(self.root);
        error
    }

    #[cold]
    pub fn tolerate(&mut self, error: Error) -> Result<(), Error> {
        self.store.tolerate(self.options, error, |nodes, error| {
            placed(self.table, &nodes[self.root..], error)
        })
    }

    /// Keeps a warning, whether or not reading is lenient.
    #[cold]
    pub fn warn(&mut self, warning: Error) {
        let place = |nodes: &[Node], error| placed(self.table, &nodes[self.root..], error);
        let _ = (self.store).tolerate(&self.options.lenient(true), warning, place);
    }

    /// Checks that the open SEQUENCE `node` has its required members.
    #[cold]
    pub fn audit(
        &mut self,
        node: usize,
        structure: &Structure,
        offset: Option<usize>,
    ) -> Result<(), Error> {
        let mut present = [false; 256];
        for child in self
            .children(node)
            .filter(|child| child[0].slot != Node::UNKNOWN)
        {
            let substitute = self.table.slot(child[0].slot).role == Role::Substitute;
            present[(child[0].slot - structure.first) as usize - usize::from(substitute)] = true;
        }
        for (member, present) in self.table.members(structure).iter().zip(present) {
            if member.role == Role::Required && !present {
                let error = Error::new(
                    ErrorKind::MissingMember,
                    format!("expected {}, which is required", member.expectation()),
                );
                self.tolerate(error.at_any_offset(offset).under(&member.name))?;
            }
        }
        Ok(())
    }

    #[cold]
    pub fn no_alternative(&self, choice: &Slot) -> Error {
        let names: Vec<_> = self
            .table
            .members(self.table.structure(choice))
            .iter()
            .map(|slot| &*slot.name)
            .collect();
        Error::new(
            ErrorKind::MissingMember,
            format!("expected one alternative of {}", names.join(", ")),
        )
    }
}

/// Puts the path of the open nodes before that of `error`.
fn placed(table: &Table, nodes: &[Node], error: Error) -> Error {
    let (mut path, mut at, mut index) = (String::new(), 0, 0);
    while let Some(node) = nodes.get(at) {
        if node.size == 0 {
            path::push(&mut path, table.slot(node.slot), std::mem::take(&mut index));
        } else {
            index += 1;
        }
        at += node.size.max(1) as usize;
    }
    error.under(&path)
}

#[cold]
pub(crate) fn both(first: &str, second: &str) -> Error {
    Error::new(
        ErrorKind::MultipleAlternatives,
        format!("expected one alternative, found {first} and {second}"),
    )
}
