//! From JSON to a tree, with the same checks that octets get.

mod extension;
mod gap;
mod helper;
mod keys;
mod names;
mod number;
mod string;
mod unknown;

use keys::{Given, Source};

use super::document::Item;
use crate::error::Error;
use crate::helpers::{Coding, Workspace};
use crate::options::Options;
use crate::schema::Kind;
use crate::schema::table::{Role, Slot, Structure, Table};
use crate::store::Store;
use crate::tree::builder::{self, Builder};

/// Reads `item` as a value of slot `id`, and appends its tree to `store`.
pub(crate) fn append(
    table: &Table,
    id: u32,
    item: Item<'_>,
    options: &Options,
    store: &mut Store,
) -> Result<(), Error> {
    Workspace::with(|work| {
        let mut reader = Reader {
            tree: Builder::new(table, options, store),
            given: Vec::with_capacity(32),
            work,
            migrated_coding: None,
        };
        reader
            .value(id, item, 0)
            .map_err(|error| reader.tree.abandon(error))
    })
}

struct Reader<'a> {
    tree: Builder<'a>,
    /// The keys of the objects that are being read, innermost last.
    given: Vec<Given<'a>>,
    work: &'a mut Workspace,
    /// The alphabet of the next text, if the [migration](crate::helpers::migration) has set one.
    migrated_coding: Option<Coding>,
}

impl<'a> Reader<'a> {
    /// Reads a value that is given raw.
    #[inline(always)]
    fn value(&mut self, id: u32, item: Item<'a>, depth: u32) -> Result<(), Error> {
        let (slot, node) = (self.tree.table.slot(id), self.tree.open(id));
        if slot.kind.has_members() && depth >= self.tree.options.max_depth {
            return Err(self.tree.options.too_deep());
        }
        let start = self.tree.store.octets.len();
        match slot.kind {
            Kind::Sequence | Kind::Choice => self.object(node, slot, item, depth + 1)?,
            Kind::List => self.list(slot, item, depth + 1)?,
            Kind::Integer | Kind::Enumerated | Kind::Boolean | Kind::Null => {
                self.number(slot, item)?
            }
            _ => self.string(slot, item, depth)?,
        }
        self.finish(node, start)
    }

    /// Closes `node`. The contents of a leaf are the store's octets from `start` on.
    #[inline(always)]
    fn finish(&mut self, node: usize, start: usize) -> Result<(), Error> {
        self.tree
            .options
            .admit_message(self.tree.store.octets.len())?;
        self.tree.own_contents(node, start);
        self.tree.close(node);
        Ok(())
    }

    #[inline(never)]
    fn list(&mut self, slot: &Slot, item: Item<'a>, depth: u32) -> Result<(), Error> {
        let entry = self.tree.table.structure(slot).first;
        item.entries()?
            .try_for_each(|item| self.value(entry, item, depth))
    }

    #[inline(never)]
    fn object(
        &mut self,
        node: usize,
        slot: &'a Slot,
        item: Item<'a>,
        depth: u32,
    ) -> Result<(), Error> {
        let (table, base) = (self.tree.table, self.given.len());
        let structure = table.structure(slot);
        let unknown = keys::collect(table, structure, item, &mut self.given)?;
        let unknown = match unknown {
            Some(list) => unknown::collect(table, slot, list)?,
            None => Vec::new(),
        };
        let mut unknown = &unknown[..];
        let (mut at, mut end) = (base, self.given.len());
        let (mut previous, mut skipped, mut coding) = (None::<&Slot>, false, Coding::default());
        while at < end {
            let next = previous.map_or(0, |previous| previous.resume);
            if next
                < table
                    .slot(structure.first + u32::from(self.given[at].position))
                    .earliest
            {
                keys::assume_scheme(table.members(structure), &mut self.given, base, at);
                end = self.given.len();
            }
            let position = self.given[at].position;
            let sources = at..at
                + self.given[at..end]
                    .iter()
                    .take_while(|given| given.position == position)
                    .count();
            at = sources.end;
            let id = structure.first + u32::from(position);
            let member = table.slot(id);
            while let [element, rest @ ..] = unknown
                && element.place <= position
            {
                self.unknown(structure, element, depth)?;
                unknown = rest;
            }
            if slot.kind == Kind::Choice && self.tree.store.nodes.len() > node + 1 {
                return Err(builder::both(
                    previous.map_or(unknown::KEY, |previous| &previous.name),
                    &member.name,
                ));
            }
            if let Some(previous) =
                previous.filter(|_| member.role == Role::Substitute && next > position)
            {
                return Err(builder::both(&previous.name, &member.name).under(&member.name));
            }
            skipped |= next < member.earliest;
            previous = Some(member);
            let first = self.tree.store.nodes.len();
            match self.given[at - 1].source {
                Source::Tree => self.extension(node, id, sources, depth)?,
                _ => self.member(id, sources, coding, depth)?,
            }
            if next < member.earliest && self.tree.options.lenient {
                self.check_gap(structure, next, first)?;
            }
            coding.follow(member.family, || {
                self.tree.store.nodes[first]
                    .contents
                    .of(&[], &self.tree.store.octets)
            });
            coding = self.migrated_coding.take().unwrap_or(coding);
        }
        self.given.truncate(base);
        for element in unknown {
            self.unknown(structure, element, depth)?;
        }
        self.complete(node, slot, structure, previous, skipped)
    }

    fn complete(
        &mut self,
        node: usize,
        slot: &Slot,
        structure: &Structure,
        last: Option<&Slot>,
        skipped: bool,
    ) -> Result<(), Error> {
        if slot.kind == Kind::Choice {
            return match self.tree.children(node).count() {
                0 => Err(self.tree.no_alternative(slot)),
                1 => Ok(()),
                _ => Err(builder::both(
                    last.map_or(unknown::KEY, |last| &last.name),
                    unknown::KEY,
                )),
            };
        }
        if skipped || last.map_or(0, |last| last.resume) < structure.required_end {
            self.tree.audit(node, structure, None)?;
        }
        Ok(())
    }

    /// Reads a member from the first of its sources, and holds the others against it.
    fn member(
        &mut self,
        id: u32,
        sources: std::ops::Range<usize>,
        coding: Coding,
        depth: u32,
    ) -> Result<(), Error> {
        let (first, node) = (self.given[sources.start], self.tree.store.nodes.len());
        if first.source == Source::Raw {
            self.value(id, first.item, depth)?;
            if sources.len() == 1 {
                return Ok(());
            }
        }
        let mut given = self.given[sources.clone()].iter().take(2);
        if let Some(&Given { item, .. }) = given.find(|given| given.source == Source::Names) {
            self.names(id, node, item, depth)?;
        }
        match self.given[sources.end - 1] {
            Given {
                source: Source::Names,
                ..
            } => Ok(()),
            name @ Given {
                source: Source::Name,
                ..
            } => self
                .name(id, node, name.item)
                .map_err(|error| name.item.blame(error)),
            _ => self.helpers(id, node, sources, coding, depth),
        }
    }
}
