//! ASN.1 modules, all written for these tests, and the schemas that come of them.

mod extensions;
mod missing;
mod mistakes;
mod operations;
mod types;

use sigcodec::import::Importer;
use sigcodec::{Catalogue, Schema, Variant};

use crate::fixture::{RAW, decode, encode};

/// One module called `M`, whose definitions start on line 2.
fn module(tagging: &str, definitions: &str) -> String {
    format!("M DEFINITIONS {tagging} ::= BEGIN\n{definitions}\nEND\n")
}

/// A module with the operation `op`, whose argument is the type `T` of the definitions.
fn with_operation(tagging: &str, definitions: &str) -> String {
    module(
        tagging,
        &format!("{definitions}\nop OPERATION ::= {{ ARGUMENT T CODE local:1 }}"),
    )
}

fn importer(text: &str) -> Importer<'_> {
    Importer::new("t").text("m.asn", text)
}

/// The variant, and the notes on lines of their own.
#[track_caller]
fn loaded(importer: Importer) -> (&'static Variant, String) {
    let catalogue = Box::leak(Box::new(Catalogue::new()));
    let imported = importer.run(catalogue).unwrap();
    let notes = imported.notes().iter().map(|note| format!("{note}\n"));
    (catalogue.load(imported.text()).unwrap(), notes.collect())
}

fn argument(variant: &Variant) -> &Schema {
    variant.operation(1).unwrap().argument().unwrap()
}

/// The schema of `T`, which must need no note.
#[track_caller]
fn schema(tagging: &str, definitions: &str) -> &'static Schema {
    let (variant, notes) = loaded(importer(&with_operation(tagging, definitions)));
    assert_eq!(notes, "");
    argument(variant)
}

/// Requires that the tree and the octets convert to each other.
#[track_caller]
fn converts(schema: &Schema, tree: &str, octets: &str) {
    assert_eq!(encode(schema, RAW, tree), Ok(octets.replace(' ', "")));
    assert_eq!(decode(schema, RAW, octets), Ok(tree.parse().unwrap()));
}
