//! A codec that does what the standards' texts allow passes, and one that goes further does not.

use serde_json::Value;
use sigcodec::{Schema, View};

use crate::planted::*;

fn dropping(title: &str, member: &'static str) -> sigcodec_conformance::Report {
    run(
        title,
        editing(View::Raw, member, |value| *value = Value::Null),
    )
}

#[test]
fn a_codec_that_enforces_the_rules_is_sent_nothing_that_breaks_one() {
    for title in [
        "camel1 initialDP",
        "camel2 callInformationReport",
        "camel4 eventReportBCSM",
        "map3 sendRoutingInfoForSM",
    ] {
        let has_findings = |schema: &Schema, octets: &[u8]| {
            let tree = schema.decode(octets);
            tree.is_ok_and(|tree| !tree.lint().findings().is_empty())
        };
        let report = run(title, refusing(has_findings));
        assert!(report.passed() && findings(&report).is_empty(), "{report}");
    }
}

#[test]
fn losing_a_member_fails_on_either_side_of_the_extension_marker() {
    let title = "map3 sendRoutingInfoForSMResult";
    assert!(!dropping(title, "imsNodeIndicator").passed());
    assert!(!dropping(title, "lmsi").passed());
}

#[test]
fn only_the_bits_that_matter_are_compared() {
    fn flip<const BITS: u8>(value: &mut Value) {
        let octet = u8::from_str_radix(value.as_str().unwrap(), 16).unwrap();
        *value = format!("{:02x}", octet ^ BITS).into();
    }
    let flipping = |flip| {
        run(
            "camel3 connectToResource",
            editing(View::Raw, "holdTreatmentIndicator", flip),
        )
    };
    let report = flipping(flip::<0xfc>);
    assert!(report.passed() && findings(&report).is_empty(), "{report}");
    assert!(!flipping(flip::<0x03>).passed());
}

#[test]
fn a_member_that_a_receiver_discards_may_be_lost() {
    let report = dropping("map3 purgeMSResult", "privateExtensionList");
    assert!(report.passed() && !findings(&report).is_empty(), "{report}");
}

#[test]
fn a_member_that_needs_others_is_still_sent() {
    let report = run(
        "camel2 playAnnouncement",
        editing(View::Raw, "interval", |value| *value = 7.into()),
    );
    assert!(!report.passed());
}
