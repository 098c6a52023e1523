//! The flat storage of a tree: each node is followed by those of its members.

use crate::error::Error;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    /// The slot in the schema's table, or [`Node::UNKNOWN`].
    pub slot: u32,
    /// The count of nodes in this subtree. It is 0 while the node is being read.
    pub size: u32,
    /// Where a leaf's contents start: in the input, or with [`Node::OWNED`] in [`Store::octets`].
    pub start: u32,
    pub length: u32,
}

impl Node {
    /// The slot of an element that the schema does not know. Its contents are the whole element.
    pub const UNKNOWN: u32 = u32::MAX;
    pub const OWNED: u32 = 1 << 31;

    #[inline(always)]
    pub fn contents<'a>(&self, input: &'a [u8], owned: &'a [u8]) -> &'a [u8] {
        let source = if self.start & Self::OWNED == 0 {
            input
        } else {
            owned
        };
        let start = (self.start & !Self::OWNED) as usize;
        &source[start..start + self.length as usize]
    }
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
