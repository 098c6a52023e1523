//! Rules that hold of any field, by its type alone.

use super::Report;
use crate::ber::{contents, read};
use crate::error::count;
use crate::helpers::Workspace;
use crate::schema::Kind;
use crate::tree::Field;
use crate::tree::path::Trail;

pub(super) fn check(field: Field<'_>, trail: Trail<'_>, report: &mut Report) {
    let slot = field.slot();
    if let Some(bounds) = slot.size {
        size(bounds, own_size(field), trail, report);
    }
    string_sizes(field, trail, report);
    if let Some(value) = field.integer().filter(|&value| {
        slot.kind == Kind::Enumerated && !slot.names.is_empty() && slot.name_of(value).is_none()
    }) {
        report.add(
            "enumerated-value",
            &trail.path(),
            format!("the standard names no value {value}"),
        );
    }
    if let Some(family) = slot.family.filter(|family| {
        !Workspace::with(|work| family.unpack(field.contents(), field.coding, &mut work.found))
    }) {
        report.add(
            "contents",
            &trail.path(),
            format!(
                "the octets do not have the layout of the family `{}`",
                family.name
            ),
        );
    }
    match field.extension().zip(field.extension_tree()) {
        Some((_, Ok(tree))) => report.absorb(tree.lint(), || trail.path() + "_tree"),
        Some((extension, Err(error))) => {
            let message = format!("the octets are no value of `{}`: {error}", extension.name());
            report.add("contents", &trail.path(), message);
        }
        None => {}
    }
    if slot.kind.has_members() {
        for (index, child) in field.children().enumerate() {
            check(child, trail.on(child.slot(), index), report);
        }
    }
}

/// Measures the OCTET STRINGs that hold the field as BER, in their shortest spelling.
fn string_sizes(field: Field<'_>, trail: Trail<'_>, report: &mut Report) {
    let wrappers = &field.slot().wrappers;
    if wrappers.iter().all(|wrapper| wrapper.size.is_none()) {
        return;
    }
    let (mut octets, mut at) = (Vec::new(), 0);
    crate::encode::append(field, &mut octets);
    for wrapper in wrappers {
        at = read::header(&octets, at).map_or(at, |element| element.start);
        if let Some(bounds) = wrapper.size {
            size(bounds, (octets.len() - at, "octet"), trail, report);
        }
    }
}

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
