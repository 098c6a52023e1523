//! The units of TS 23.040 §9.2.2.

use serde_json::{Value, json};
use sigcodec::Options;

use super::Family;
use crate::fixture::*;

const PARTY: &str = "0c 91 447700091042";
/// 1 January 2026, 12:34:56, two hours east.
const STAMP: &str = "621010214365 80";

/// The helpers of [`PARTY`] with `others`.
fn with_party(mut others: Value) -> Value {
    for (suffix, value) in [
        ("digits", json!("447700900124")),
        ("noa", json!(1)),
        ("npi", json!(1)),
    ] {
        others[suffix] = value;
    }
    others
}

/// The helpers of an SMS-SUBMIT with this first octet, coding scheme and user data.
fn submitted(first: &str, scheme: &str, data: &str) -> Value {
    let (family, contents) = (
        Family::named("sms-submit"),
        format!("{first} 00 {PARTY} 00 {scheme} {data}"),
    );
    let helpers = family.unpack(&contents);
    family.packs(helpers.clone(), &contents);
    helpers
}

#[test]
fn a_submit_has_its_flags_reference_and_validity() {
    let submit = Family::named("sms-submit");
    submit.both_ways(
        &format!("b5 2a {PARTY} 41 00 a7 02 e834"),
        with_party(json!({
            "type": "submit", "text": "hi", "coding": 0, "protocol": 0x41, "reference": 42,
            "validity": 167, "status_report": 1, "reply_path": 1, "reject_duplicates": 1,
        })),
    );
    submit.packs(
        with_party(json!({"text": "hi"})),
        &format!("01 00 {PARTY} 00 00 02 e834"),
    );
    let absolute = submit.unpack(&format!("19 00 {PARTY} 00 00 {STAMP} 02 e834"));
    assert_eq!(
        (&absolute["text"], &absolute["validity"]),
        (&json!("hi"), &Value::Null)
    );
}

#[test]
fn a_deliver_has_a_time_stamp_and_may_come_from_a_name() {
    for family in ["sms-deliver", "sms-submit"] {
        Family::named(family).both_ways(
            "00 07 d0 c2a07309 00 00 621010214365 0a 02 e834",
            json!({
                "type": "deliver", "text": "hi", "coding": 0, "protocol": 0,
                "yymmddhhmmss": "260101123456", "offset_minutes": -300,
                "party_text": "BANK", "noa": 5, "npi": 0,
                "status_report": 0, "reply_path": 0, "more_messages": 1, "loop_prevention": 0,
            }),
        );
    }
    Family::named("sms-deliver").packs(
        with_party(json!({"text": "hi", "yymmddhhmmss": "260101123456", "offset_minutes": 120})),
        &format!("04 {PARTY} 00 00 {STAMP} 02 e834"),
    );
}

#[test]
fn a_status_report_and_a_command_share_their_type_bits() {
    let family = Family::named("sms-deliver");
    family.both_ways(
        &format!("06 2a {PARTY} {STAMP} 621010215300 00 41"),
        with_party(json!({
            "type": "status-report", "reference": 42, "status": 0x41,
            "yymmddhhmmss": "260101123456", "offset_minutes": 120,
            "discharged": "260101123500", "discharged_offset": 0,
            "status_report": 0, "more_messages": 0, "loop_prevention": 0,
        })),
    );
    family.both_ways(
        &format!("22 05 00 02 2a {PARTY} 01 ff"),
        with_party(json!({
            "type": "command", "reference": 5, "protocol": 0, "command": 2, "message_number": 42,
            "data": "ff", "status_report": 1,
        })),
    );
}

#[test]
fn text_starts_after_the_header() {
    // Six octets of header and one fill bit take seven septets.
    let part = submitted("41", "00", "09 0500032a0201 d069");
    let keys = ["text", "concat_reference", "concat_total", "concat_part"];
    assert_eq!(
        Value::from_iter(keys.map(|key| part[key].clone())),
        json!(["hi", 42, 2, 1])
    );
    let wide = submitted("41", "08", "0d 06080412340302 0416d83dde00");
    assert_eq!(
        Value::from_iter(keys.map(|key| wide[key].clone())),
        json!(["Ж😀", 0x1234, 3, 2])
    );
    let ports = submitted("41", "f5", "09 0605040b8423f0 abcd");
    assert_eq!(
        (&ports["header"], &ports["data"]),
        (&json!("05040b8423f0"), &json!("abcd"))
    );
}

#[test]
fn the_count_of_septets_tells_padding_from_an_at_sign() {
    assert_eq!(
        submitted("01", "00", "07 31d98c56b3dd00")["text"],
        "1234567"
    );
    assert_eq!(
        submitted("01", "00", "08 31d98c56b3dd00")["text"],
        "1234567@"
    );
}

#[test]
fn text_under_a_national_table_is_not_guessed() {
    let contents = format!("41 00 {PARTY} 00 00 07 03250101 40a701");
    let helpers = Family::named("sms-submit").unpack(&contents);
    assert_eq!(
        (&helpers["header"], &helpers["text"]),
        (&json!("250101"), &Value::Null)
    );
}

#[test]
fn encoding_picks_the_alphabet_and_keeps_to_140_octets() {
    let submit = Family::named("sms-submit");
    submit.packs(
        with_party(json!({"text": "Ж"})),
        &format!("01 00 {PARTY} 00 08 02 0416"),
    );
    assert!(
        submit
            .pack(with_party(json!({"text": "a".repeat(160)})))
            .is_ok()
    );
    for (helpers, words) in [
        (json!({"text": "a".repeat(161)}), "split it into parts"),
        (json!({"text": "Ж", "coding": 0}), "`_coding` 8 is UCS-2"),
        (json!({"text": "a", "coding": 4}), "give `_data`"),
        (json!({"concat_part": 1}), "`_concat_total`"),
        (json!({"header": "0005"}), "whole elements"),
    ] {
        refused(
            submit.pack(with_party(helpers)),
            "invalid-value f_digits",
            words,
        );
    }
    refused(
        submit.pack(with_party(json!({"type": "submit", "status": 0}))),
        "conflict f_status",
        "no such helper",
    );
    refused(
        submit.pack(json!({"text": "hi"})),
        "no-source f_text",
        "`_digits` or `_party_text`",
    );
}

#[test]
fn a_unit_that_is_cut_or_too_long_keeps_its_octets() {
    Family::named("sms-submit").misfits(&[
        "",
        "03",
        "01 00 0c 91 4477",
        &format!("01 00 {PARTY} 00 00 03 e834"),
        &format!("01 00 {PARTY} 00 00 02 e834 00"),
        &format!("41 00 {PARTY} 00 04 03 050003"),
    ]);
}

#[test]
fn a_report_has_what_its_indicator_announces() {
    let report = Family::named("sms-report");
    report.both_ways("00 00", json!({"type": "deliver-report"}));
    report.both_ways(
        "00 d3 07 7f 04 01 ab",
        json!({"type": "deliver-report", "failure": 0xd3, "protocol": 0x7f, "coding": 4, "data": "ab"}),
    );
    report.both_ways(
        &format!("01 00 {STAMP}"),
        json!({"type": "submit-report", "yymmddhhmmss": "260101123456", "offset_minutes": 120}),
    );
    report.misfits(&["00", "02 00", "01 00 6210"]);
}

#[test]
fn an_address_counts_half_octets() {
    let address = Family::named("sms-address");
    address.both_ways("03 81 21f3", json!({"digits": "123", "noa": 0, "npi": 1}));
    address.both_ways(
        "0d d0 49b7f93d6d4e01",
        json!({"text": "InfoSMS", "noa": 5, "npi": 0}),
    );
    address.misfits(&["03 81 21", "01 81 f1 00"]);
}

#[test]
fn each_operation_assumes_the_unit_of_its_direction() {
    let tree = r#"{"sm-RP-DA":{"noSM-RP-DA":1},"sm-RP-OA":{"noSM-RP-OA":1},"sm-RP-UI_digits":"1"}"#;
    for (operation, unit) in [("mo-ForwardSM", "submit"), ("mt-ForwardSM", "deliver")] {
        let schema = builtin(operation, "map3");
        let message = encode(schema, RAW, tree).unwrap();
        let full = decode(schema, Options::new(), &message).unwrap();
        assert_eq!(full["sm-RP-UI_type"], unit);
    }
}

/// As a command: code 0x80 for twenty digits, and an octet of data. As a status report: an empty
/// address, two times and the status 0.
const BOTH_TYPES: &str = "02 00 00 80 00 14 81 00000000000000000000 01 00";

fn forwarded(operation: &str, variant: &str, unit: &str) -> Value {
    let message = sequence(&format!("8500 8500 {}", element("04", unit)));
    decode(builtin(operation, variant), Options::new(), &message).unwrap()
}

#[test]
fn the_direction_tells_a_command_from_a_status_report() {
    // The second unit has the code 1 where a status report has the type of its address.
    for unit in [BOTH_TYPES, &BOTH_TYPES.replace("80", "01")] {
        for (operation, kind) in [
            ("mo-ForwardSM", "command"),
            ("mt-ForwardSM", "status-report"),
        ] {
            let tree = forwarded(operation, "map3", unit);
            assert_eq!(tree["sm-RP-UI_type"], kind);
            assert_eq!(tree.get("sm-RP-UI_ambiguous"), None);
        }
        assert_eq!(
            forwarded("forwardSM", "map2", unit)["sm-RP-UI_ambiguous"],
            1
        );
    }
    let plain = forwarded("forwardSM", "map2", &format!("22 05 00 02 2a {PARTY} 00"));
    assert_eq!(plain["sm-RP-UI_type"], "command");
    assert_eq!(plain.get("sm-RP-UI_ambiguous"), None);
}

#[test]
fn a_given_type_encodes_in_every_direction() {
    for name in ["sms", "sms-submit", "sms-deliver"] {
        let family = Family::named(name);
        family.packs(
            json!({"type": "command", "command": 0x80, "digits": "0".repeat(20), "data": "00"}),
            BOTH_TYPES,
        );
        family.packs(
            json!({
                "type": "status-report", "digits": "", "npi": 0, "more_messages": 1,
                "yymmddhhmmss": "004000000090", "status": 7,
            }),
            "02 00 00 80 000400000009 00 001010000000 00 07",
        );
        for kind in ["command", "status-report"] {
            let tree = json!({"f": BOTH_TYPES.replace(' ', ""), "f_type": kind});
            assert!(family.schema.encode(&tree).is_ok(), "{name} {kind}");
        }
    }
}

#[test]
fn the_indicator_runs_on_while_its_extension_bit_is_set() {
    let status = |end: &str| format!("06 2a {PARTY} {STAMP} {STAMP} 00 {end}");
    let (deliver, report) = (Family::named("sms-deliver"), Family::named("sms-report"));
    // After a reserved bit, in any octet, a receiver passes over what follows the user data.
    for end in ["81 00 41", "81 80 00 41", "09 41 ffff", "81 01 41 ffff"] {
        assert_eq!(deliver.unpack(&status(end))["protocol"], 0x41, "{end}");
        assert_eq!(report.unpack(&format!("00 d3 {end}"))["protocol"], 0x41);
    }
    assert_eq!(
        report.unpack("00 84 00 02 e834"),
        json!({"type": "deliver-report", "text": "hi"})
    );
    deliver.misfits(&[&status("81"), &status("81 00 41 ff")]);
}

#[test]
fn the_report_in_a_result_has_no_cause_where_an_indicator_fits() {
    let (ack, report) = (Family::named("sms-ack"), Family::named("sms-report"));
    assert_eq!(ack.unpack("00 80 00"), json!({"type": "deliver-report"}));
    assert_eq!(report.unpack("00 80 00")["failure"], 128);

    let schema = sigcodec::Catalogue::builtin().result("mt-ForwardSM", Some("map3"));
    let (schema, octets) = (schema.unwrap(), [0x30, 5, 4, 3, 0, 0x80, 0]);
    assert_eq!(
        schema.decode(&octets).unwrap().get("sm-RP-UI_failure"),
        None
    );
    let stored =
        json!({"sm-RP-UI": "008000", "sm-RP-UI_type": "deliver-report", "sm-RP-UI_failure": 128});
    assert_eq!(schema.encode(&stored).unwrap(), octets);
}
