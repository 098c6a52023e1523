//! The kinds of fault that have been reported against SS7 codecs.

mod digits;
mod lengths;
mod packed_fields;
mod silent_loss;
mod tags_and_wrappers;
mod too_strict;
mod unknown_members;

use serde_json::Value;
use sigcodec::{Codec, Options, Schema, View};
use sigcodec_conformance::adapter::{Adapter, Declined};

use crate::element::{Element, shortest};
use crate::planted::*;

const EVENT: &str = "cs1 eventReportBCSM";
const LOCATION: &str = "map3 anyTimeInterrogationResult";
const INVALID: &str = "the answer is invalid";

/// The headers of a message's elements, as far as it can be read.
fn headers<'o>(schema: &Schema, octets: &'o [u8]) -> Vec<&'o [u8]> {
    let explanation = Codec::default().explain(schema, octets);
    explanation
        .rows()
        .iter()
        .map(|row| &octets[row.header()])
        .collect()
}

fn is_indefinite(header: &[u8]) -> bool {
    matches!(header, [_, 0x80])
}

#[test]
fn the_type_of_another_version() {
    const REFUSED: &str = "valid input is refused";
    for (operation, asked, taken, cause) in [
        ("applyCharging", "camel2", "camel3", REFUSED),
        ("applyCharging", "camel3", "camel2", REFUSED),
        ("applyCharging", "camel4", "camel3", REFUSED),
        ("initialDP", "camel2", "camel3", INVALID),
        ("sendRoutingInfo", "map2", "map3", REFUSED),
    ] {
        let other = schema(&format!("{taken} {operation}"));
        let adapter = |_: &Schema, octets: &[u8]| faithful(other, octets);
        fails(run(&format!("{asked} {operation}"), adapter), cause);
    }
}

#[test]
fn a_component_is_taken_for_its_argument() {
    let adapter = |schema: &Schema, octets: &[u8]| match Element::read(&mut &octets[..]) {
        Some(invoke) if invoke.tag == [0xa1] => faithful(schema, &invoke.inner[2].write(shortest)),
        _ => faithful(schema, octets),
    };
    fails(
        replay(EVENT, adapter),
        "invalid input is accepted: unexpected-tag",
    );
}
