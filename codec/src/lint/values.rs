//! Rules that hold of any field, by its type alone.

use super::Report;
use crate::ber::contents;
use crate::error::count;
use crate::helpers::Workspace;
use crate::schema::Kind;
use crate::tree::{Field, path};

pub(super) fn check(field: Field<'_>, path: &mut String, report: &mut Report) {
    let slot = field.slot();
    size(field, path, report);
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

fn size(field: Field<'_>, path: &str, report: &mut Report) {
    let Some((least, most)) = field.slot().size else {
        return;
    };
    let (found, unit) = match field.slot().kind {
        Kind::List => (field.children().count(), "item"),
        Kind::BitString => (contents::bit_count(field.contents()), "bit"),
        Kind::CharacterString => (
            String::from_utf8_lossy(field.contents()).chars().count(),
            "character",
        ),
        _ => (field.contents().len(), "octet"),
    };
    if !(least..=most).contains(&found) {
        report.add(
            "size",
            path,
            format!("expected {}, found {found}", count(least, most, unit)),
        );
    }
}
