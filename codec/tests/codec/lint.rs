//! The rules beyond structure.

use serde_json::{Value, json};
use sigcodec::{Codec, Schema};

use crate::fixture::*;

/// The findings as `rule path`, and the implied values.
fn lint(schema: &Schema, tree: Value) -> (Vec<String>, Value) {
    let report = Codec::new(LENIENT)
        .read_value(schema, &tree)
        .unwrap()
        .lint();
    let findings = report
        .findings()
        .iter()
        .map(|finding| format!("{} {}", finding.rule(), finding.path()));
    (findings.collect(), report.to_value()["implied"].take())
}

#[test]
fn sizes_are_counted_in_the_unit_of_their_type() {
    for (definition, fitting, too_large) in [
        ("OCTET STRING (SIZE (1..2))", json!("aabb"), json!("aabbcc")),
        ("BIT STRING (SIZE (1..9))", json!("07ff80"), json!("06ffc0")),
        (
            "OCTET STRING (CONTAINING INTEGER) (SIZE (3..3))",
            json!(127),
            json!(128),
        ),
        (
            "EXPLICIT OCTET STRING (CONTAINING SEQUENCE OF NULL) (SIZE (4..9))",
            json!([1]),
            json!([]),
        ),
        ("UTF8String (SIZE (1..1))", json!("c3a9"), json!("6162")),
        (
            "SEQUENCE SIZE (1..2) OF NULL",
            json!([1, 1]),
            json!([1, 1, 1]),
        ),
        ("SEQUENCE SIZE (1..2) OF NULL", json!([1]), json!([])),
    ] {
        assert!(
            lint(member(definition), json!({"f": fitting})).0.is_empty(),
            "{definition}"
        );
        assert_eq!(
            lint(member(definition), json!({"f": too_large})).0,
            ["size f"]
        );
    }
}

#[test]
fn unnamed_values_misfits_and_lenient_faults_are_findings() {
    let list = member("SEQUENCE OF ENUMERATED { a (0), b (2) }");
    assert_eq!(
        lint(list, json!({"f": [0, 1, 2]})).0,
        ["enumerated-value f[1]"]
    );
    assert!(
        lint(member("INTEGER { a (0) }"), json!({"f": 1}))
            .0
            .is_empty()
    );
    assert_eq!(
        lint(member("OCTET STRING AS cause"), json!({"f": "80"})).0,
        ["contents f"]
    );
    assert_eq!(
        lint(member("INTEGER (0..1)"), json!({"f": 2})).0,
        ["out-of-range f"]
    );
}

#[test]
fn each_event_implies_its_leg_in_every_phase() {
    for variant in ["camel2", "camel3", "camel4", "camel-draft"] {
        let schema = builtin("EventReportBCSM", variant);
        for (event, implied) in [
            ("routeSelectFailure", json!({"legID": 2, "messageType": 0})),
            (
                "oCalledPartyBusy",
                json!({"legID": 2, "busyCause": 17, "messageType": 0}),
            ),
            ("oNoAnswer", json!({"legID": 2, "messageType": 0})),
            ("oAnswer", json!({"legID": 2, "messageType": 0})),
            ("oAbandon", json!({"legID": 1, "messageType": 0})),
            (
                "tBusy",
                json!({"legID": 2, "busyCause": 17, "messageType": 0}),
            ),
            ("tNoAnswer", json!({"legID": 2, "messageType": 0})),
            ("tAnswer", json!({"legID": 2, "messageType": 0})),
            ("tAbandon", json!({"legID": 1, "messageType": 0})),
        ] {
            assert_eq!(
                lint(schema, json!({"eventTypeBCSM": event})),
                (vec![], implied),
                "{variant} {event}"
            );
        }
    }
}

#[test]
fn what_is_stated_is_not_implied() {
    let tree = json!({
        "eventTypeBCSM": "tBusy",
        "eventSpecificInformationBCSM": {"tBusySpecificInfo": {"busyCause_cause": 21}},
        "legID": {"receivingSideID": "02"},
        "miscCallInfo": {"messageType": 1},
    });
    assert_eq!(
        lint(builtin("EventReportBCSM", "camel3"), tree),
        (vec![], json!({}))
    );
}

#[test]
fn the_procedure_rules_hold_in_every_phase_and_not_in_inap() {
    let other_information = json!({
        "eventTypeBCSM": "oAnswer",
        "eventSpecificInformationBCSM": {"tDisconnectSpecificInfo": {}},
    });
    for variant in ["camel1", "camel2", "camel3", "camel4", "camel-draft"] {
        let schema = builtin("EventReportBCSM", variant);
        for event in ["oDisconnect", "tDisconnect"] {
            assert_eq!(
                lint(schema, json!({"eventTypeBCSM": event})).0,
                ["leg-required legID"]
            );
        }
        let found = lint(schema, other_information.clone()).0;
        assert_eq!(
            found,
            ["event-information eventSpecificInformationBCSM.tDisconnectSpecificInfo"]
        );
        let report = schema
            .decode(&octets("3008 800107 a303800101"))
            .unwrap()
            .lint();
        assert_eq!(
            report.findings()[0].rule(),
            "receiving-side-only",
            "{variant}"
        );
    }
    assert_eq!(
        lint(builtin("EventReportBCSM", "cs1"), other_information),
        (vec![], json!({}))
    );
}
