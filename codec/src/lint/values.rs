//! Rules that hold of any field, by its type alone.

use super::Report;
use crate::ber::{contents, read};
use crate::error::count;
use crate::helpers::Workspace;
use crate::schema::Kind;
use crate::tree::{Field, path};

pub(super) fn check(field: Field<'_>, path: &mut String, report: &mut Report) {
    let slot = field.slot();
    if let Some(bounds) = slot.size {
        size(bounds, own_size(field), path, report);
    }
    string_sizes(field, path, report);
    if let Some(value) = field.integer().filter(|&value| {
        slot.kind == Kind::Enumerated && !slot.names.is_empty() && slot.name_of(value).is_none()
    }) {
        report.add(
            "enumerated-value",
            path,
            format!("the standard names no value {value}"),
        );
    }
    if let Some(family) = slot.family.filter(|family| {
        !Workspace::with(|work| family.unpack(field.contents(), field.coding, &mut work.found))
    }) {
        report.add(
            "contents",
            path,
            format!(
                "the octets do not have the layout of the family `{}`",
                family.name
            ),
        );
    }
    for (index, child) in field.children().enumerate() {
        let length = path.len();
        path::push(path, child.slot(), index);
        check(child, path, report);
        path.truncate(length);
    }
}

/// Measures the OCTET STRINGs that hold the field as BER, in their shortest spelling.
fn string_sizes(field: Field<'_>, path: &str, report: &mut Report) {
    let wrappers = &field.slot().wrappers;
    if wrappers.iter().all(|wrapper| wrapper.size.is_none()) {
        return;
    }
    let (mut octets, mut at) = (Vec::new(), 0);
    crate::encode::append(field, &mut octets);
    for wrapper in wrappers {
        at = read::header(&octets, at).map_or(at, |element| element.start);
        if let Some(bounds) = wrapper.size {
            size(bounds, (octets.len() - at, "octet"), path, report);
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
    path: &str,
    report: &mut Report,
) {
    if !(least..=most).contains(&found) {
        report.add(
            "size",
            path,
            format!("expected {}, found {found}", count(least, most, unit)),
        );
    }
}
