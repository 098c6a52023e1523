//! The rules that schemas state beyond their syntax, as `lint` applies them.

use serde_json::{Value, json};
use sigcodec::{Catalogue, Schema, hex};

fn builtin(variant: &str, name: &str) -> &'static Schema {
    let variant = Catalogue::builtin().variant(variant).unwrap();
    variant.type_schema(name).unwrap()
}

/// Each finding as `rule path clause`.
fn findings(schema: &Schema, tree: Value) -> Vec<String> {
    let octets = schema.encode(&tree).unwrap();
    let report = schema.decode(&octets).unwrap().lint();
    let said = report.findings().iter().map(|one| {
        format!(
            "{} {} {}",
            one.rule(),
            one.path(),
            one.clause().unwrap_or("-")
        )
    });
    said.collect()
}

#[test]
fn a_type_of_call_information_must_go_with_its_value() {
    let report = Catalogue::builtin().argument("CallInformationReport", Some("camel2"));
    let lint = |text| {
        report
            .as_ref()
            .unwrap()
            .decode(&hex::decode(text).unwrap())
            .unwrap()
            .lint()
    };
    assert_eq!(
        lint("300ca00a3008800102a103800100").to_value()["findings"],
        json!([{
            "rule": "members-disagree",
            "path": "requestedInformationList[0].requestedInformationValue.callAttemptElapsedTimeValue",
            "message": "requestedInformationType must be callAttemptElapsedTime when \
                requestedInformationValue.callAttemptElapsedTimeValue is present",
            "clause": "TS 29.078 §11.6.1.1",
        }])
    );
    assert!(lint("300ca00a3008800100a103800100").findings().is_empty());
}

#[test]
fn each_kind_of_rule_passes_the_standard_value_and_finds_another() {
    let data = |point| json!({"o-BcsmTriggerDetectionPoint": point, "serviceKey": 1, "gsmSCF-Address": "9121", "defaultCallHandling": 0});
    let digits = |least| json!({"minimumNbOfDigits": least, "maximumNbOfDigits": 4});
    let bare = |name: &str, values: [Value; 2]| values.map(|value| json!({name: value}));
    for (variant, name, [good, bad], finding) in [
        (
            "map3",
            "SM-RP-MTI",
            bare("SM-RP-MTI", [1.into(), 2.into()]),
            "reserved-value SM-RP-MTI TS 29.002 §17.7.6",
        ),
        (
            "map3",
            "DomainType",
            bare("DomainType", [1.into(), 2.into()]),
            "enumerated-value DomainType TS 29.002 §17.7.1",
        ),
        (
            "map3",
            "SuppressMTSS",
            bare("SuppressMTSS", ["05c0".into(), "0520".into()]),
            "reserved-value SuppressMTSS TS 29.002 §17.7.3",
        ),
        (
            "map2",
            "SS-Status",
            bare("SS-Status", ["0f".into(), "1f".into()]),
            "spare-bits SS-Status TS 29.002 §17.7.4",
        ),
        (
            "camel4",
            "TreatmentIndicator",
            bare("TreatmentIndicator", ["fe".into(), "fc".into()]),
            "reserved-value TreatmentIndicator TS 29.078 §5.1",
        ),
        (
            "map3",
            "SS-EventList",
            bare("SS-EventList", [json!(["31"]), json!(["31", "21"])]),
            "reserved-value SS-EventList[1] TS 29.002 §17.7.1",
        ),
        (
            "map3",
            "O-BcsmCamelTDPDataList",
            bare(
                "O-BcsmCamelTDPDataList",
                [json!([data(2), data(4)]), json!([data(2), data(2)])],
            ),
            "repeated-entry O-BcsmCamelTDPDataList TS 29.002 §17.7.1",
        ),
        (
            "camel2",
            "CollectedDigits",
            [digits(4), digits(5)],
            "members-disagree minimumNbOfDigits TS 29.078 §11.25.2.2",
        ),
        (
            "map3",
            "RequestedInfo",
            [
                json!({"locationInformation": 1, "currentLocation": 1}),
                json!({"currentLocation": 1}),
            ],
            "member-required locationInformation TS 29.002 §17.7.1",
        ),
        (
            "map3",
            "SubscriberLocationReport-Res",
            [
                json!({"na-ESRK": "9121"}),
                json!({"na-ESRK": "9121", "na-ESRD": "9121"}),
            ],
            "member-unexpected na-ESRD TS 29.002 §17.7.13",
        ),
    ] {
        let schema = builtin(variant, name);
        assert_eq!(findings(schema, good), [""; 0], "{name}");
        assert_eq!(findings(schema, bad), [finding]);
    }
}

#[test]
fn an_early_phase_has_no_later_location_members() {
    let counts = |member: &str, value: Value| {
        ["camel1", "camel2", "camel3", "camel4"].map(|phase| {
            findings(
                builtin(phase, "LocationInformation"),
                json!({member: value}),
            )
            .len()
        })
    };
    assert_eq!(counts("sai-Present", 1.into()), [1, 1, 0, 0]);
    assert_eq!(counts("locationInformationEPS", json!({})), [1, 1, 1, 0]);
}

#[test]
fn a_vendor_inherits_rules_and_may_add_or_end_them() {
    let mut catalogue = Catalogue::new();
    let mut count = |text: &str, value: i64| {
        let schema = catalogue.load(text).unwrap().type_schema("SM-RP-MTI");
        findings(schema.unwrap(), json!({"SM-RP-MTI": value})).join(";")
    };
    let inherited = "reserved-value SM-RP-MTI TS 29.002 §17.7.6";
    assert_eq!(
        count("VARIANT a EXTENDS map3 SM-RP-MTI ::= INHERITED (0..20)", 2),
        inherited
    );
    assert_eq!(count("VARIANT b EXTENDS map3 SM-RP-MTI ::= INTEGER", 2), "");
    assert_eq!(count("VARIANT c EXTENDS map3 RULE SM-RP-MTI NONE", 2), "");
    assert_eq!(
        count("VARIANT d EXTENDS c RULE SM-RP-MTI USUALLY VALUES { 0 }", 2),
        ""
    );
    let own = r#"VARIANT e EXTENDS c CLAUSE "ICD §2" RULE SM-RP-MTI VALUES { 0..2 }"#;
    assert_eq!(count(own, 3), "reserved-value SM-RP-MTI ICD §2");
    // A file that drops a member of an inherited rule still loads.
    let without = "VARIANT f EXTENDS camel2 BCSMEvent ::= INHERITED WITHOUT { legID } RULE ::= NULL CLAUSE ::= RULE";
    assert!(catalogue.load(without).is_ok());
}

#[test]
fn a_mistake_in_a_rule_is_named() {
    for (statement, complaint) in [
        ("RULE BCSMEven NAMED", "no type `BCSMEven`"),
        ("RULE BCSMEvent.legId NAMED", "no member `legId`"),
        ("RULE BCSMEvent HAS NO legID.side", "no member `side`"),
        (
            "RULE BCSMEvent HAS monitorMode IS { loud }",
            "no value is called `loud`",
        ),
        (
            "RULE BCSMEvent BITS '03'H",
            "does not apply to this SEQUENCE",
        ),
        (
            "RULE LegType BITS '03'H FILL '0000'H",
            "a hex string of 1 octet",
        ),
        ("RULE LegType VALUES { }", "1 to 32 items"),
        ("RULE LegType", "expected `VALUES`"),
        ("CLAUSE \"open\n\"", "a closing"),
    ] {
        let text = format!("VARIANT acme EXTENDS camel2 {statement}");
        let mistake = Catalogue::new().load(&text).unwrap_err();
        assert!(mistake.message().contains(complaint), "{mistake}");
    }
}

#[test]
fn additions_are_what_follows_the_marker_in_the_same_braces() {
    let mut catalogue = Catalogue::new();
    let text = "VARIANT own T ::= SEQUENCE { a ENUMERATED { x (0), ..., y (1) }, ..., b [1] NULL, ..., c [2] NULL }
        WITH { d [3] NULL, ..., e [4] NULL }";
    let schema = catalogue.load(text).unwrap().type_schema("T").unwrap();
    let additions = schema.root().members().filter(|one| one.is_addition());
    assert!(additions.map(|one| one.name()).eq(["b", "e"]));
    assert_eq!(schema.root().members().next().unwrap().added_values(), [1]);
}
