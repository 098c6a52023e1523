//! The first two octets of an input, which pick its schema.
//!
//! The first names a variant and a part, and the second a code. So a saved input keeps its meaning
//! when operations are added. Half the values of the first octet pick a documented operation.

use sigcodec::schema::Part;
use sigcodec::{Catalogue, Schema, Variant};

/// Saved inputs hold places in this list: add at the end only.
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

/// The schemas of the documented operations.
pub fn documented() -> impl Iterator<Item = &'static Schema> {
    (0..DOCUMENTED.len()).map(documented_at)
}

fn documented_at(index: usize) -> &'static Schema {
    let (name, variant) = DOCUMENTED[index % DOCUMENTED.len()];
    let schema = Catalogue::builtin().argument(name, Some(variant));
    schema.expect("a documented operation")
}

/// Every built-in schema.
pub fn catalogue() -> impl Iterator<Item = &'static Schema> {
    Catalogue::builtin().variants().flat_map(Variant::schemas)
}

/// The variant that an octet picks, if any.
pub fn variant(octet: u8) -> Option<&'static Variant> {
    let name = VARIANTS.get(usize::from(octet & VARIANT))?;
    Some(Catalogue::builtin().variant(name).expect("a built-in"))
}

/// The octet that picks the variant with this name, or else picks none.
pub fn variant_octet(name: &str) -> u8 {
    let place = VARIANTS.iter().position(|known| *known == name);
    place.map_or(VARIANT, |place| place as u8)
}

/// The schema that `input` picks, and the rest of it.
pub fn split(input: &[u8]) -> Option<(&'static Schema, &[u8])> {
    let (&[group, code], rest) = input.split_first_chunk()?;
    if group & ANY_OPERATION == 0 {
        return Some((documented_at(group.into()), rest));
    }
    let variant = variant(group)?;
    let operations = match group & ERROR {
        0 => variant.operations(),
        _ => variant.errors(),
    };
    // A code that is not in use picks the next that is.
    let (before, onward) =
        operations.split_at(operations.partition_point(|each| each.code() < code.into()));
    let mut candidates = onward.iter().chain(before);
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
    let group = ANY_OPERATION | part | variant_octet(schema.variant());
    [&[group, schema.code() as u8], rest].concat()
}
