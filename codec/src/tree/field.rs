//! One value in a tree, and the way to its members.

use std::ops::Range;

use super::path;
use crate::ber::contents;
use crate::helpers::{Coding, Family};
use crate::options::View;
use crate::schema::table::{Slot, Table};
use crate::schema::{Extension, Fact, Kind, Member};
use crate::store::{Node, Store, Subtrees};

/// A value in a [`Tree`](crate::Tree): the root, a member, an alternative or a list's entry.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub(crate) table: &'a Table,
    /// Its own node, then those of its members.
    pub(crate) nodes: &'a [Node],
    pub(crate) input: &'a [u8],
    pub(crate) owned: &'a [u8],
    pub(crate) view: View,
    /// Whether absent members show their defaults.
    pub(crate) defaults: bool,
    is_default: bool,
    pub(crate) coding: Coding,
    /// For an open type, the index of the extension that its parent names.
    extension: Option<u16>,
}

impl<'a> Field<'a> {
    #[inline]
    pub(crate) fn new(table: &'a Table, store: &'a Store, node: u32, input: &'a [u8]) -> Self {
        let nodes = &store.nodes[node as usize..];
        Self::of_nodes(
            table,
            &nodes[..nodes[0].size as usize],
            input,
            &store.octets,
        )
    }

    #[inline]
    pub(crate) fn of_nodes(
        table: &'a Table,
        nodes: &'a [Node],
        input: &'a [u8],
        owned: &'a [u8],
    ) -> Self {
        Self {
            table,
            nodes,
            input,
            owned,
            view: View::Raw,
            defaults: true,
            is_default: false,
            coding: Coding::default(),
            extension: None,
        }
    }

    #[inline]
    pub(crate) fn shown(self, view: View, defaults: bool) -> Self {
        Self {
            view,
            defaults,
            ..self
        }
    }

    /// The field of other nodes of the same tree, before any coding scheme.
    #[inline(always)]
    pub(crate) fn at(&self, nodes: &'a [Node]) -> Self {
        let coding = Coding::default();
        Self {
            nodes,
            coding,
            ..*self
        }
    }

    /// Whether some of its children may be defaults.
    #[inline(always)]
    pub(crate) fn shows_defaults(&self) -> bool {
        let slot = self.slot();
        self.defaults && slot.kind == Kind::Sequence && self.table.structure(slot).has_defaults
    }

    pub(crate) fn default_of(table: &'a Table, id: u32) -> Option<Self> {
        let node = table.slot(id).default?;
        Some(Self {
            is_default: true,
            ..Self::new(table, &table.defaults, node, &[])
        })
    }

    #[inline]
    pub(crate) fn slot(&self) -> &'a Slot {
        self.table.slot(self.nodes[0].slot)
    }

    #[inline]
    pub(crate) fn contents(&self) -> &'a [u8] {
        self.nodes[0].contents.of(self.input, self.owned)
    }

    /// What the schema says of this field.
    #[inline]
    pub fn member(self) -> Member<'a> {
        Member {
            table: self.table,
            id: self.nodes[0].slot,
        }
    }

    /// The key in its parent. It is empty for the root and for a list's entry.
    #[inline]
    pub fn name(self) -> &'a str {
        &self.slot().name
    }

    /// Whether it is absent from the message, and shown because it has a default.
    pub fn is_default(self) -> bool {
        self.is_default
    }

    /// The number of an INTEGER or ENUMERATED, 0 or 1 for a BOOLEAN, and 1 for a NULL.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        number(self.slot().kind, self.contents())
    }

    /// The contents of a string or an OBJECT IDENTIFIER, or the whole element of an ANY.
    #[inline]
    pub fn octets(self) -> Option<&'a [u8]> {
        use Kind::{Any, BitString, CharacterString, ObjectIdentifier, OctetString};
        let is_octets = matches!(
            self.slot().kind,
            OctetString | CharacterString | BitString | ObjectIdentifier | Any
        );
        is_octets.then(|| self.contents())
    }

    /// The extension that this open type is said to hold, if the schema knows its code.
    #[inline]
    pub fn extension(self) -> Option<&'a Extension> {
        let index = self.extension?;
        self.slot().extensions().get(usize::from(index))
    }

    /// The members in declared order, the alternative, or the entries.
    #[inline(always)]
    pub fn children(self) -> impl Iterator<Item = Field<'a>> + Clone {
        let structure = self
            .shows_defaults()
            .then(|| self.table.structure(self.slot()));
        let unvisited = structure.map_or(0..0, |structure| structure.first..structure.end);
        Children {
            parent: self,
            subtrees: Subtrees(&self.nodes[1..]),
            unvisited,
        }
    }

    /// The children that are in the message, without defaults and without their coding scheme.
    #[inline(always)]
    pub(crate) fn sent(self) -> impl Iterator<Item = Field<'a>> {
        let known = Subtrees(&self.nodes[1..]).filter(|nodes| nodes[0].slot != Node::UNKNOWN);
        known.map(move |nodes| self.at(nodes))
    }

    /// The elements that the schema does not know: the member before each, and the whole element.
    pub fn unknown(self) -> impl Iterator<Item = (Option<&'a str>, &'a [u8])> + Clone {
        let mut after = None;
        Subtrees(&self.nodes[1..]).filter_map(move |child| {
            if child[0].slot == Node::UNKNOWN {
                let name = after.map(|id| &*self.table.slot(id).name);
                return Some((name, child[0].contents.of(self.input, self.owned)));
            }
            after = Some(child[0].slot);
            None
        })
    }

    /// Whether it, or any field within it, has an [unknown](Self::unknown) element.
    pub fn has_unknown(self) -> bool {
        self.nodes.iter().any(|node| node.slot == Node::UNKNOWN)
    }

    /// This field and each one that was sent within it, at any depth. A USSD string among them does
    /// not know its coding scheme, nor an open type its extension.
    #[inline]
    pub fn descendants(self) -> impl Iterator<Item = Field<'a>> {
        let known = (0..self.nodes.len()).filter(move |&at| self.nodes[at].slot != Node::UNKNOWN);
        known.map(move |at| self.at(&self.nodes[at..at + self.nodes[at].size as usize]))
    }

    /// The first field that was sent and has this fact: this one, or one at any depth within it.
    pub fn find(self, fact: Fact) -> Option<Self> {
        self.descendants().find(|it| it.slot().facts.has(fact))
    }

    /// The member or the alternative with this name.
    #[inline]
    pub fn child(self, name: &str) -> Option<Self> {
        let needs_siblings =
            |slot: &Slot| slot.open.is_some() || slot.family.is_some_and(Family::is_ussd_string);
        match self.sent().find(|child| child.name() == name) {
            Some(child) if !needs_siblings(child.slot()) => Some(child),
            None if !self.shows_defaults() => None,
            _ => self.child_among_all(name),
        }
    }

    #[inline(never)]
    fn child_among_all(&self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    /// The field at a path that starts here.
    pub fn field(self, path: &str) -> Option<Self> {
        path::steps(path).try_fold(self, |field, step| match field.slot().kind {
            Kind::List => field.children().nth(step.parse().ok()?),
            _ => field.child(step),
        })
    }
}

/// What [`Field::integer`] gives for a leaf of this kind.
#[inline(always)]
pub(crate) fn number(kind: Kind, contents: &[u8]) -> Option<i64> {
    match kind {
        Kind::Integer | Kind::Enumerated => contents::integer(contents),
        Kind::Boolean => Some((contents != [0]).into()),
        Kind::Null => Some(1),
        _ => None,
    }
}

#[derive(Clone)]
struct Children<'a> {
    /// With the coding of the last child that named one.
    parent: Field<'a>,
    subtrees: Subtrees<'a>,
    /// The slots whose defaults may still be due.
    unvisited: Range<u32>,
}

impl<'a> Iterator for Children<'a> {
    type Item = Field<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Field<'a>> {
        while self
            .subtrees
            .0
            .first()
            .is_some_and(|node| node.slot == Node::UNKNOWN)
        {
            self.subtrees.next();
        }
        let present = self.subtrees.0.first().map(|node| node.slot);
        let parent = self.parent;
        let mut absent = self
            .unvisited
            .by_ref()
            .take_while(|&id| Some(id) != present);
        let child = match absent.find_map(|id| Field::default_of(parent.table, id)) {
            Some(default) => Field {
                view: parent.view,
                coding: parent.coding,
                ..default
            },
            None => Field {
                nodes: self.subtrees.next()?,
                ..parent
            },
        };
        let mut child = if child.slot().kind.has_members() {
            Field {
                coding: Coding::default(),
                ..child
            }
        } else {
            child
        };
        if let Some(open) = &child.slot().open {
            let contents = |node: &Node| node.contents.of(parent.input, parent.owned);
            let index = open.selected(parent.table, Subtrees(&parent.nodes[1..]), contents);
            child.extension = index.and_then(|index| index.try_into().ok());
        }
        let family = child.slot().family;
        self.parent.coding.follow(family, || child.contents());
        Some(child)
    }
}
