//! The first two octets of an input, which pick its schema.
//!
//! The first names a variant and a part, and the second a code. So a saved input keeps its meaning
//! when operations are added. Low values of the first octet pick a documented operation, `60` picks
//! the [`small`] variant, and `70` to `7f` pick TCAP with a variant and need no second octet.

use std::sync::LazyLock;

use fastrand::Rng;
use sigcodec::schema::Part;
use sigcodec::{Catalogue, Operation, Schema, Subject, Variant};

use crate::small;

/// Saved inputs hold places in this list: add at the end only. Other variants follow it.
const VARIANTS: [&str; 9] = [
    "cs1",
    "camel1",
    "camel2",
    "camel3",
    "camel4",
    "camel-draft",
    "map2",
    "map3",
    "map3-explicit",
];

/// The operations that have an oracle.
const DOCUMENTED: [(&str, &str); 6] = [
    ("eventReportBCSM", "cs1"),
    ("eventReportBCSM", "camel-draft"),
    ("callInformationReport", "camel2"),
    ("applyChargingReport", "camel2"),
    ("anyTimeInterrogationResult", "map3"),
    ("anyTimeInterrogationResult", "map3-explicit"),
];

const ANY_OPERATION: u8 = 0x80;
const RESULT: u8 = 0x40;
const ERROR: u8 = 0x20;
const VARIANT: u8 = 0x0f;
const SMALL: u8 = 0x60;
const TCAP: u8 = 0x70;

static PLACES: LazyLock<Vec<&Variant>> = LazyLock::new(|| {
    let mut all = Vec::from_iter(Catalogue::builtin().variants());
    let place = |variant: &Variant| VARIANTS.iter().position(|name| *name == variant.name());
    all.sort_by_key(|variant| place(variant).unwrap_or(VARIANTS.len()));
    all
});

/// The schemas of the documented operations.
pub fn documented() -> impl Iterator<Item = &'static Schema> {
    (0..DOCUMENTED.len()).map(documented_at)
}

fn documented_at(index: usize) -> &'static Schema {
    static SCHEMAS: LazyLock<[Option<&Schema>; DOCUMENTED.len()]> = LazyLock::new(|| {
        DOCUMENTED.map(|(name, variant)| Catalogue::builtin().argument(name, Some(variant)).ok())
    });
    SCHEMAS[index % DOCUMENTED.len()].expect("a documented operation")
}

/// Every built-in schema.
pub fn catalogue() -> impl Iterator<Item = &'static Schema> {
    Catalogue::builtin().variants().flat_map(Variant::schemas)
}

/// Any built-in schema, and often a small or a documented one.
pub fn any(rng: &mut Rng) -> &'static Schema {
    let variant = match rng.u8(..5) {
        0 | 1 => small::variant(),
        _ => PLACES[rng.usize(..PLACES.len())],
    };
    let operations = match rng.u8(..8) {
        0 => variant.errors(),
        _ => variant.operations(),
    };
    let operation = operations.get(rng.usize(..operations.len().max(1)));
    let schema = operation.and_then(|operation| match rng.u8(..8) {
        0 | 1 => None,
        2 | 3 => operation.result().or(operation.argument()),
        _ => operation.argument(),
    });
    schema.unwrap_or_else(|| documented_at(rng.usize(..DOCUMENTED.len())))
}

/// The variant that an octet picks, if any.
pub fn variant(octet: u8) -> Option<&'static Variant> {
    PLACES.get(usize::from(octet & VARIANT)).copied()
}

/// The octet that picks this variant, or none.
pub fn variant_octet(variant: Option<&Variant>) -> u8 {
    variant.map_or(VARIANT, |variant| named_octet(variant.name()))
}

/// The octet that picks the variant with this name, or else picks none.
pub fn named_octet(name: &str) -> u8 {
    let place = PLACES.iter().position(|known| known.name() == name);
    place.map_or(VARIANT, |place| place as u8)
}

/// The schema or the TCAP variant that `input` picks, and the rest of it.
pub fn split_subject(input: &[u8]) -> Option<(Subject<'static>, &[u8])> {
    match input.split_first()? {
        (&first, rest) if first & !VARIANT == TCAP => Some((Subject::Tcap(variant(first)), rest)),
        _ => split(input).map(|(schema, rest)| (Subject::Operation(schema), rest)),
    }
}

/// The input that [`split_subject`] takes apart into `subject` and `rest`.
pub fn join_subject(subject: Subject<'_>, rest: &[u8]) -> Vec<u8> {
    match subject {
        Subject::Operation(schema) => join(schema, rest),
        Subject::Tcap(variant) => [&[TCAP | variant_octet(variant)], rest].concat(),
    }
}

/// The schema that `input` picks, and the rest of it.
pub fn split(input: &[u8]) -> Option<(&'static Schema, &[u8])> {
    let (&[group, code], rest) = input.split_first_chunk()?;
    let (variant, group) = match group {
        SMALL => (small::variant(), 0),
        ..ANY_OPERATION => return Some((documented_at(group.into()), rest)),
        _ => (variant(group)?, group),
    };
    let operations = match group & ERROR {
        0 => variant.operations(),
        _ => variant.errors(),
    };
    // A code that is not in use picks the next that is.
    let (before, onward) =
        operations.split_at(operations.partition_point(|each| each.code() < code.into()));
    let is_low_octet = |each: &&Operation| each.code() as u8 == code;
    let exact = operations.iter().filter(is_low_octet);
    let mut candidates = exact.chain(onward).chain(before);
    let schema = candidates.find_map(|operation| match group & RESULT {
        0 => operation.argument(),
        _ => operation.result(),
    })?;
    Some((schema, rest))
}

/// The input that [`split`] takes apart into `schema` and `rest`.
pub fn join(schema: &Schema, rest: &[u8]) -> Vec<u8> {
    let part = match schema.part() {
        Part::Result => RESULT,
        Part::Error => ERROR,
        _ => 0,
    };
    let group = match schema.variant() {
        small::NAME => SMALL,
        name => ANY_OPERATION | part | named_octet(name),
    };
    [&[group, schema.code() as u8], rest].concat()
}
