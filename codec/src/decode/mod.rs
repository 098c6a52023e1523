//! From octets to a tree, led by a schema's table.
//!
//! `plain` takes most messages. The rest of this module is the general decoder, which takes every
//! spelling and explains every fault. Each of its functions is given an element's header, and gives
//! the offset after that element.

mod leaf;
mod plain;
mod sequence;
mod wrapper;

use crate::ber::read::{self, Header};
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::schema::Kind;
use crate::schema::table::{Slot, Structure, Table};
use crate::store::{Node, Span, Store};
use crate::tree::builder::Builder;

/// Decodes `input` from `at` to its end, and appends the tree to `store`.
#[inline]
pub(crate) fn append(
    table: &Table,
    input: &[u8],
    at: usize,
    options: &Options,
    store: &mut Store,
) -> Result<(), Error> {
    match append_valid(table, input, at, options, store, |after| {
        after == input.len()
    }) {
        Some(_) => Ok(()),
        None => general(table, input, at, options, store),
    }
}

/// Tries the fast path on the value at `at`, and gives the offset after it if that `is_end`.
#[inline(always)]
pub(crate) fn append_valid(
    table: &Table,
    input: &[u8],
    at: usize,
    options: &Options,
    store: &mut Store,
    is_end: impl FnOnce(usize) -> bool,
) -> Option<usize> {
    let root = store.nodes.len();
    let after = plain::append(&table.plan, input, at, options, &mut store.nodes);
    let Some(after) = after.filter(|&after| is_end(after)) else {
        store.nodes.truncate(root);
        return None;
    };
    if cfg!(debug_assertions) {
        let plain = store.nodes.len();
        assert_eq!(
            general(table, &input[..after], at, &options.lenient(false), store),
            Ok(())
        );
        assert_eq!(store.nodes[root..plain], store.nodes[plain..]);
        store.nodes.truncate(plain);
    }
    Some(after)
}

#[inline(never)]
fn general(
    table: &Table,
    input: &[u8],
    at: usize,
    options: &Options,
    store: &mut Store,
) -> Result<(), Error> {
    let mut decoder = Decoder {
        tree: Builder::new(table, options, store),
        input,
        base: 0,
    };
    decoder
        .root(at)
        .map_err(|error| decoder.tree.abandon(error))
}

struct Decoder<'a> {
    tree: Builder<'a>,
    input: &'a [u8],
    /// What a node adds to an offset in `input`.
    base: u32,
}

impl Decoder<'_> {
    fn root(&mut self, at: usize) -> Result<(), Error> {
        let slot = self.tree.table.slot(Table::ROOT);
        let element = match read::header(self.input, at) {
            Ok(element) if slot.starts.has(element.tag) => element,
            other => return Err(self.foreign(slot, at, other)),
        };
        let after = self.value(Table::ROOT, slot, &element, 0)?;
        read::nothing_after(self.input, after)
    }

    /// The wrong tag says more than the bad length that may follow it.
    #[cold]
    fn foreign(&self, slot: &Slot, at: usize, element: Result<Header, Error>) -> Error {
        match (read::unbounded_header(self.input, at), element) {
            (Ok(found), Err(error)) if slot.starts.has(found.tag) => error,
            (Ok(found), _) | (_, Ok(found)) => unexpected(&slot.expectation(), &found),
            (_, Err(error)) => error,
        }
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span {
            start: self.base + start as u32,
            length: (end - start) as u32,
        }
    }

    fn value(
        &mut self,
        id: u32,
        slot: &Slot,
        element: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        let node = self.tree.open(id);
        let after = if slot.wrappers.is_empty() {
            self.bare(node, slot, element, depth)?
        } else {
            self.wrapped(node, slot, 0, element, depth)?
        };
        // An empty CHOICE that lenient reading passed over has taken its node away.
        if node < self.tree.store.nodes.len() {
            self.tree.close(node);
        }
        Ok(after)
    }

    /// Reads a value's own element, whose tag is known to be right.
    fn bare(
        &mut self,
        node: usize,
        slot: &Slot,
        element: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        if !slot.kind.has_members() {
            return self.leaf(node, slot, element, depth);
        }
        if depth >= self.tree.options.max_depth {
            return Err(self.tree.options.too_deep().at_offset(element.offset));
        }
        let structure = self.tree.table.structure(slot);
        if slot.kind == Kind::Choice {
            return self.alternative(structure, element, depth + 1);
        }
        if !element.constructed {
            self.primitive_for_constructed(element)?;
        }
        if slot.kind == Kind::Sequence {
            self.sequence(node, structure, element, depth + 1)
        } else {
            self.list(structure, element, depth + 1)
        }
    }

    fn alternative(
        &mut self,
        structure: &Structure,
        element: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        match self.tree.table.alternative(structure, element.tag) {
            Some((id, slot)) => self.value(id, slot, element, depth),
            None => self.unknown(element, depth),
        }
    }

    fn list(&mut self, structure: &Structure, list: &Header, depth: u32) -> Result<usize, Error> {
        let (id, entry) = (structure.first, self.tree.table.slot(structure.first));
        let within = &self.input[..list.end];
        let mut at = list.start;
        loop {
            if let Some(after) = list.closes_at(within, at) {
                return Ok(after);
            }
            at = match read::header(within, at) {
                Ok(element) if entry.accepts(element.tag) => {
                    self.value(id, entry, &element, depth)?
                }
                other => {
                    if at < within.len() {
                        self.tree.open(id);
                    }
                    return Err(other.map_or_else(
                        |error| error,
                        |found| unexpected(&entry.expectation(), &found),
                    ));
                }
            };
        }
    }

    fn unknown(&mut self, element: &Header, depth: u32) -> Result<usize, Error> {
        let after = self.opaque(element, depth)?;
        let contents = self.span(element.offset, after);
        self.tree.store.nodes.push(Node {
            slot: Node::UNKNOWN,
            size: 1,
            contents,
        });
        Ok(after)
    }

    /// Passes over an element that is kept whole.
    fn opaque(&mut self, element: &Header, depth: u32) -> Result<usize, Error> {
        read::skip(self.input, element, depth, self.tree.options).or_else(|error| {
            if element.indefinite || error.kind() == ErrorKind::Limit {
                return Err(error);
            }
            self.tree.tolerate(error).map(|()| element.end)
        })
    }

    #[cold]
    fn primitive_for_constructed(&mut self, element: &Header) -> Result<(), Error> {
        self.tree.tolerate(wrong_form(element))
    }
}

#[cold]
pub(crate) fn unexpected(expected: &str, found: &Header) -> Error {
    Error::new(
        ErrorKind::UnexpectedTag,
        format!("expected {expected}, found {}", found.label()),
    )
    .at_offset(found.offset)
}

#[cold]
pub(crate) fn wrong_form(element: &Header) -> Error {
    let form = |constructed| {
        if constructed {
            "constructed"
        } else {
            "primitive"
        }
    };
    let right = Header {
        constructed: !element.constructed,
        ..*element
    };
    let message = format!(
        "expected {} {}, found {} {}",
        form(right.constructed),
        right.label(),
        form(element.constructed),
        element.label()
    );
    Error::new(ErrorKind::WrongForm, message).at_offset(element.offset)
}
