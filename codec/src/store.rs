//! The flat storage of a tree: each node is followed by those of its members.

use crate::error::{Error, Limit};
use crate::options::Options;

/// A message full of faults must not cost more than its length.
const MAX_WARNINGS: usize = 100;

/// Some octets of the input, or with [`Span::OWNED`] in `start` of [`Store::octets`].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Span {
    pub start: u32,
    pub length: u32,
}

impl Span {
    pub const OWNED: u32 = 1 << 31;

    #[inline(always)]
    pub fn of_input(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            length: (end - start) as u32,
        }
    }

    #[inline(always)]
    pub fn of<'a>(self, input: &'a [u8], owned: &'a [u8]) -> &'a [u8] {
        let source = if self.start & Self::OWNED == 0 {
            input
        } else {
            owned
        };
        let start = (self.start & !Self::OWNED) as usize;
        &source[start..start + self.length as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Node {
    /// The slot in the schema's table, or [`Node::UNKNOWN`].
    pub slot: u32,
    /// The count of nodes in this subtree. It is 0 while the node is being read.
    pub size: u32,
    /// The contents of a leaf. A node with members has none.
    pub contents: Span,
}

impl Node {
    /// The slot of an element that the schema does not know. Its contents are the whole element.
    pub const UNKNOWN: u32 = u32::MAX;
}

#[derive(Debug, Default, Clone)]
pub(crate) struct Store {
    pub nodes: Vec<Node>,
    /// Contents that are not in the input as they stand: joined segments, and all that came as JSON.
    pub octets: Vec<u8>,
    pub warnings: Vec<Error>,
}

impl Store {
    #[inline]
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.octets.clear();
        if !self.warnings.is_empty() {
            self.warnings.clear();
        }
    }

    /// The store's own octets from `start` on.
    pub fn span_from(&self, start: usize) -> Span {
        Span {
            start: start as u32 | Span::OWNED,
            length: (self.octets.len() - start) as u32,
        }
    }

    /// Whether what was read from JSON, with `others` more values, can encode to over `limit` octets.
    pub fn may_exceed(&self, limit: u32, others: usize) -> bool {
        /// More than the headers around one value take.
        const HEADERS: usize = 64;
        self.octets.len() + (self.nodes.len() + others) * HEADERS > limit as usize
    }

    /// A fault that leaves the rest readable: if lenient a warning, which `place` gives its path,
    /// and else the end.
    pub fn tolerate(
        &mut self,
        options: &Options,
        error: Error,
        place: impl FnOnce(&[Node], Error) -> Error,
    ) -> Result<(), Error> {
        if !options.lenient {
            return Err(error);
        }
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(place(&self.nodes, error));
        } else if self.warnings.len() == MAX_WARNINGS {
            self.warnings.push(Error::past(
                Limit::Warnings,
                format!("only the first {MAX_WARNINGS} warnings are kept"),
            ));
        }
        Ok(())
    }

    /// Changes the warnings from number `first` on.
    #[cold]
    pub fn amend_warnings(&mut self, first: usize, amend: impl Fn(Error) -> Error) {
        self.warnings
            .iter_mut()
            .take(MAX_WARNINGS)
            .skip(first)
            .for_each(|warning| *warning = amend(warning.clone()));
    }
}

/// The subtrees that lie side by side in `nodes`, up to the first that is still being read.
#[derive(Clone)]
pub(crate) struct Subtrees<'a>(pub &'a [Node]);

impl<'a> Iterator for Subtrees<'a> {
    type Item = &'a [Node];

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let size = self.0.first().filter(|node| node.size != 0)?.size;
        let (subtree, rest) = self.0.split_at(size as usize);
        self.0 = rest;
        Some(subtree)
    }
}
