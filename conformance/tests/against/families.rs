//! A verdict follows a variant's family, and never its name.

use sigcodec::{Catalogue, Schema};
use sigcodec_conformance::Suite;
use sigcodec_conformance::adapter::Declined;

use crate::planted::{faithful, findings};

/// Whether a codec that refuses padded lengths passes, and what is said of it.
fn verdicts(name: &str, parent: &str, operation: &str) -> (bool, Vec<String>) {
    let mut catalogue = Catalogue::new();
    catalogue
        .load(&format!("VARIANT {name} EXTENDS {parent}"))
        .unwrap();
    let strict = |schema: &Schema, octets: &[u8]| match octets {
        [_, 0x81, ..0x80, ..] | [_, 0x82..=0x88, 0, ..] => Err(Declined::refused("no")),
        _ => faithful(schema, octets),
    };
    let report = Suite::new([catalogue.argument(operation, Some(name)).unwrap()]).against(&strict);
    let said = |found: &serde_json::Value| format!("{} {}", found["cause"], found["advisory"]);
    let mut said: Vec<_> = findings(&report).iter().map(said).collect();
    said.sort();
    said.dedup();
    (report.passed(), said)
}

#[test]
fn a_vendors_variant_gets_the_verdicts_of_its_family() {
    let acme = verdicts("acme", "map3", "sendIMSI");
    assert!(acme.0 && !acme.1.is_empty(), "{acme:?}");
    assert_eq!(acme, verdicts("mapacme", "map3", "sendIMSI"));
    assert!(!verdicts("mapacme", "cs1", "releaseCall").0);
}
