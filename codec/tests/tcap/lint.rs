//! The findings on a message.

use sigcodec::Options;

use crate::{CAMEL2, RELEASE, begin, codec, map_information, request};

fn findings(octets: &[u8]) -> Vec<String> {
    let mut codec = codec(Options::new().lenient(true));
    let report = codec.decode(octets, None).unwrap().lint();
    let all = report.findings().iter();
    all.map(|found| format!("{} at {}", found.rule(), found.path()))
        .collect()
}

#[test]
fn a_sound_message_has_no_finding() {
    assert_eq!(findings(&begin(&request(CAMEL2, ""), &[RELEASE])), [""; 0]);
}

#[test]
fn a_code_is_not_judged_without_a_variant() {
    assert_eq!(findings(&begin("", &["a10602010102017f"])), [""; 0]);
}

#[test]
fn each_rule_names_the_component_that_breaks_it() {
    for (component, finding) in [
        ("a10602010102017f", "unknown-code at components[1].code"),
        ("a30602010102017f", "unknown-code at components[1].code"),
        (
            "a106020101020116",
            "parameter-required at components[1].parameter",
        ),
        (
            "a10802010102011f0500",
            "parameter-unexpected at components[1].parameter_hex",
        ),
        (
            "a10b0201010201183003800109",
            "leg-required at components[1].parameter.legID",
        ),
        (
            "a107020200c8020137",
            "out-of-range at components[1].invokeID",
        ),
    ] {
        let octets = begin(&request(CAMEL2, ""), &[RELEASE, component]);
        assert_eq!(findings(&octets), [finding]);
    }
}

#[test]
fn a_component_portion_needs_a_component() {
    assert_eq!(findings(&begin("", &[])), ["size at components"]);
}

#[test]
fn the_map_dialogue_is_checked_too() {
    let dialogue = request(CAMEL2, &map_information("a5030a0109"));
    let path = "dialogue.userInformation[0].map-providerAbort.map-ProviderAbortReason";
    assert_eq!(
        findings(&begin(&dialogue, &[RELEASE])),
        [format!("enumerated-value at {path}")]
    );
}

#[test]
fn the_first_event_report_gives_the_implied_values() {
    let (busy, abandon) = ("a10b0201010201183003800105", "a10b020102020118300380010a");
    let octets = begin(&request(CAMEL2, ""), &[RELEASE, busy, abandon]);
    let report = codec(Options::new()).decode(&octets, None).unwrap().lint();
    assert_eq!(
        (report.implied_leg(), report.implied_busy_cause()),
        (Some(2), Some(17))
    );
}
