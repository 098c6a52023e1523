//! Rules that hold of any field, by its type alone.

use super::Report;
use crate::ber::{contents, read};
use crate::error::count;
use crate::helpers::{Coding, Workspace};
use crate::schema::Kind;
use crate::schema::table::Slot;
use crate::store::{Node, Subtrees};
use crate::tree::Field;
use crate::tree::path::Trail;

pub(super) fn check(root: Field<'_>, report: &mut Report) {
    Workspace::with(|work| {
        let mut checker = Checker {
            root: &root,
            work,
            report,
        };
        checker.field(root.nodes, root.slot(), root.coding, Trail::default());
    });
}

/// Walks the nodes themselves, since most need no [`Field`].
struct Checker<'a> {
    root: &'a Field<'a>,
    work: &'a mut Workspace,
    report: &'a mut Report,
}

impl<'a> Checker<'a> {
    #[inline(always)]
    fn field(&mut self, nodes: &'a [Node], slot: &Slot, coding: Coding, trail: Trail<'_>) {
        let field = self.root.at(nodes);
        if let Some(bounds) = slot.size {
            size(bounds, own_size(field), trail, self.report);
        }
        if slot.wrappers.iter().any(|wrapper| wrapper.size.is_some()) {
            string_sizes(field, &mut self.work.octets, trail, self.report);
        }
        if slot.kind == Kind::Enumerated
            && let Some(value) = field.integer()
            && !slot.names.is_empty()
            && slot.name_of(value).is_none()
        {
            let message = format!("the standard names no value {value}");
            self.report.add("enumerated-value", &trail.path(), message);
        }
        if let Some(family) = slot.family
            && !family.unpack(field.contents(), coding, &mut self.work.found)
        {
            let message = format!(
                "the octets do not have the layout of the family `{}`",
                family.name
            );
            self.report.add("contents", &trail.path(), message);
        }
        if nodes.len() > 1 {
            self.members(nodes, trail);
        }
    }

    #[inline(never)]
    fn members(&mut self, parent: &'a [Node], trail: Trail<'_>) {
        let mut coding = Coding::default();
        let known = Subtrees(&parent[1..]).filter(|nodes| nodes[0].slot != Node::UNKNOWN);
        for (index, nodes) in known.enumerate() {
            let slot = self.root.table.slot(nodes[0].slot);
            self.field(nodes, slot, coding, trail.on(slot, index));
            if slot.open.is_some()
                && let Some(open) = self.root.at(parent).children().nth(index)
            {
                extension(open, trail.on(slot, index), self.report);
            }
            coding.follow(slot.family, || self.root.at(nodes).contents());
        }
    }
}

/// Checks the value in an open type, if its parent names a known extension.
#[inline(never)]
fn extension(field: Field<'_>, trail: Trail<'_>, report: &mut Report) {
    match field.extension().zip(field.extension_tree()) {
        Some((_, Ok(tree))) => report.absorb(tree.lint(), || trail.path() + "_tree"),
        Some((extension, Err(error))) => {
            let message = format!("the octets are no value of `{}`: {error}", extension.name());
            report.add("contents", &trail.path(), message);
        }
        None => {}
    }
}

/// Measures the OCTET STRINGs that hold the field as BER, in their shortest spelling.
#[inline(never)]
fn string_sizes(field: Field<'_>, octets: &mut Vec<u8>, trail: Trail<'_>, report: &mut Report) {
    let (wrappers, mut at) = (&field.slot().wrappers, 0);
    octets.clear();
    crate::encode::append(field, octets);
    for wrapper in wrappers {
        at = read::header(octets, at).map_or(at, |element| element.start);
        if let Some(bounds) = wrapper.size {
            size(bounds, (octets.len() - at, "octet"), trail, report);
        }
    }
}

#[inline(always)]
fn own_size(field: Field<'_>) -> (usize, &'static str) {
    match field.slot().kind {
        Kind::List => (field.children().count(), "item"),
        Kind::BitString => (contents::bit_count(field.contents()), "bit"),
        Kind::CharacterString => (
            String::from_utf8_lossy(field.contents()).chars().count(),
            "character",
        ),
        _ => (field.contents().len(), "octet"),
    }
}

#[inline(always)]
fn size(
    (least, most): (usize, usize),
    (found, unit): (usize, &str),
    trail: Trail<'_>,
    report: &mut Report,
) {
    if !(least..=most).contains(&found) {
        report.add(
            "size",
            &trail.path(),
            format!("expected {}, found {found}", count(least, most, unit)),
        );
    }
}
