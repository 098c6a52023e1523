//! The oracle against octets worked out from the tables.

pub(super) mod vectors;

use serde_json::{Value, json};

use super::generic::{self, Class, Contents, Element};
use super::{Oracle, Refusal, agrees, hex};

fn octets(spaced: &str) -> Vec<u8> {
    hex::decode(&spaced.replace(' ', "")).unwrap()
}

fn cs1() -> Oracle {
    Oracle::find("eventReportBCSM", "cs1", false).unwrap()
}

fn interrogation(variant: &str) -> Oracle {
    Oracle::find("anyTimeInterrogation", variant, true).unwrap()
}

fn located(location: Value) -> Value {
    json!({"subscriberInfo": {"locationInformation": location}})
}

fn is_invalid<T>(outcome: Result<T, Refusal>) -> bool {
    matches!(outcome, Err(Refusal::Invalid(_)))
}

fn is_outside<T>(outcome: Result<T, Refusal>) -> bool {
    matches!(outcome, Err(Refusal::OutsideTable(_)))
}

#[test]
fn only_documented_subjects_are_found() {
    assert!(Oracle::find("EventReportBCSM", "etsi", false).is_some());
    assert!(Oracle::find("eventReportBCSM", "camel3", false).is_none());
    assert!(Oracle::find("anyTimeInterrogation", "map3", false).is_none());
}

#[test]
fn reading_gives_helpers_and_the_decode_default() {
    let expected = json!({
        "eventTypeBCSM": 9,
        "eventSpecificInformationBCSM": {"oDisconnectSpecificInfo": {
            "releaseCause": "a290", "releaseCause_hex": "a290", "releaseCause_cause": 16,
            "releaseCause_digits": 16, "releaseCause_standard": 1, "releaseCause_location": 2,
        }},
        "legID": {"receivingSideID": "02", "receivingSideID_hex": "02"},
        "miscCallInfo": {"messageType": 0},
    });
    let members = "800109 a206 a704 8002a290 a303 810102";
    assert_eq!(
        cs1().read(&octets(&format!("3010 {members}"))),
        Ok(expected.clone())
    );
    let written_out = octets(&format!("3015 {members} a403 800100"));
    assert_eq!(cs1().write(&expected), Ok(written_out));
}

#[test]
fn digits_and_cells_take_their_encode_defaults() {
    let tree = located(json!({
        "vlr-number_digits": "1*#",
        "locationNumber_digits": "12F",
        "cellGlobalIdOrServiceAreaIdOrLAI": {
            "laiFixedLength_mcc": "1", "laiFixedLength_mnc": "23f",
        },
    }));
    let expected = "3018 3016 a014 8103 81a1fb 8204 8297210f a307 8105 00f1320000";
    assert_eq!(interrogation("map3").write(&tree), Ok(octets(expected)));
}

#[test]
fn the_variant_chooses_the_position_tag_and_both_are_read() {
    let tree = located(json!({"geographicalInformation": "10"}));
    let implicit = octets("3007 3005 a003 800110");
    let explicit = octets("3009 3007 a005 a003 040110");
    for (variant, written) in [("map3", &implicit), ("map3-explicit", &explicit)] {
        let oracle = interrogation(variant);
        assert_eq!(oracle.write(&tree).as_ref(), Ok(written));
        assert_eq!(oracle.read(&implicit).as_ref(), Ok(&tree));
        assert_eq!(oracle.read(&explicit).as_ref(), Ok(&tree));
    }
}

#[test]
fn broken_octets_are_invalid() {
    for broken in [
        "3003 8001",
        "3003 800107 00",
        "3103 800107",
        "3000",
        "3003 8001ff",
        "3005 a303 810101",
        "3006 800107 800107",
        "3008 800107 8303 810101",
        "300b 800107 a306 800101 810101",
    ] {
        assert!(is_invalid(cs1().read(&octets(broken))), "{broken}");
    }
}

#[test]
fn other_spellings_and_elements_are_outside_the_table() {
    for beyond in [
        "3080 800107 0000",
        "308103 800107",
        "3004 80020007",
        "3006 800107 c10100",
        "300a 800107 a305 a103 040101",
    ] {
        assert!(is_outside(cs1().read(&octets(beyond))), "{beyond}");
    }
}

#[test]
fn an_extra_helper_is_ignored_only_beside_its_raw_field() {
    let both = json!({"eventTypeBCSM": 7, "eventTypeBCSM_name": "oAnswer"});
    assert_eq!(cs1().write(&both), Ok(octets("3003 800107")));
    assert!(is_outside(
        cs1().write(&json!({"eventTypeBCSM_name": "oAnswer"}))
    ));
    assert!(is_outside(
        cs1().write(&json!({"eventTypeBCSM": 7, "_unknown": []}))
    ));
}

#[test]
fn documents_knows_members_and_helpers() {
    assert!(cs1().documents(&["extensions", "value_octet_string"]));
    assert!(cs1().documents(&["legID", "sendingSideID"]));
    assert!(!cs1().documents(&["miscCallInfo", "dpAssignment"]));
    assert!(!cs1().documents(&["eventTypeBCSM_name"]));
    assert!(!cs1().documents(&["extensions", "value_hex", "value"]));
}

#[test]
fn agreement_allows_extra_helpers_and_nothing_else() {
    let oracle = json!({"list": [{"a": 1}]});
    let verdict = |entries: Value| agrees(&oracle, &json!({"list": entries}));
    assert_eq!(verdict(json!([{"a": 1, "a_name": "one"}])), Ok(()));
    let difference = "list[0].a: the oracle has 1, the codec 2";
    assert_eq!(verdict(json!([{"a": 2}])), Err(difference.to_owned()));
    assert!(verdict(json!([{}])).is_err());
    assert!(verdict(json!([{"a": 1, "b": 1}])).is_err());
    assert!(verdict(json!([{"a": 1, "_unknown": []}])).is_err());
    assert!(verdict(json!([{"a": 1}, {"a": 1}])).is_err());
}

#[test]
fn the_generic_reader_keeps_class_number_and_form() {
    let element = |class, number, contents| Element {
        class,
        number,
        contents,
    };
    let inner = vec![
        element(Class::Private, 200, Contents::Primitive(vec![7; 128])),
        element(Class::Context, 31, Contents::Constructed(Vec::new())),
    ];
    let tree = element(Class::Application, 2, Contents::Constructed(inner));
    let written = octets(&format!("628188 df8148 8180 {} bf1f00", "07".repeat(128)));
    assert_eq!(generic::write(&tree).as_ref(), Ok(&written));
    assert_eq!(generic::read(&written), Ok(tree));
    assert!(is_invalid(generic::read(&octets("3002 0401"))));
    assert!(is_invalid(generic::read(&octets("0500 00"))));
    assert!(is_outside(generic::read(&octets("3080 0000"))));
}
