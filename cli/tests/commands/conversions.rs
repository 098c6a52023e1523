//! `decode`, `encode`, `lint` and `explain`: answers, streams and exit codes.

use serde_json::{Value, json};

use crate::run::{DISCONNECT, TCAP_END, fed, sh};

/// ApplyChargingReport of phase 2 with 864001 tenths of a second, one above the range.
const TOO_LONG_A_CALL: &str = "040ea00ca003810101a10580030d2f01";

#[test]
fn decode_shows_the_view_and_the_defaults_that_are_asked_for() {
    let decoded =
        |options| fed(&format!("decode 24 --variant etsi {options}"), "3003800107").json();
    assert_eq!(
        decoded("--no-defaults"),
        json!({"eventTypeBCSM": 7, "eventTypeBCSM_name": "oAnswer"})
    );
    assert_eq!(
        decoded("--no-defaults --view edit"),
        json!({"eventTypeBCSM_name": "oAnswer"})
    );
    assert_eq!(
        decoded("--view raw"),
        json!({"eventTypeBCSM": 7, "miscCallInfo": {"messageType": 0}})
    );
}

#[test]
fn a_result_is_named_by_its_ending_or_by_the_option() {
    for name in [
        "anyTimeInterrogationResult",
        "any-time-interrogation --result",
        "71 --variant map3 --result",
    ] {
        assert_eq!(
            fed(&format!("decode {name}"), "30023000").json(),
            json!({"subscriberInfo": {}})
        );
    }
}

#[test]
fn what_decode_writes_encode_reads() {
    for (name, message) in [
        ("EventReportBCSM", DISCONNECT),
        ("tcap --variant camel2", TCAP_END),
        ("TCAP", TCAP_END),
    ] {
        for view in ["full", "raw", "edit"] {
            let pipe = format!(
                "sigcodec decode {name} --no-defaults --view {view} {message} 2> notes | sigcodec encode {name}"
            );
            assert_eq!(sh(&pipe).quiet().trim(), message);
        }
    }
}

#[test]
fn a_bad_line_is_reported_by_number_and_the_rest_go_on() {
    let ran = fed(
        "decode ReleaseCall --view raw",
        "04028090\nzz\n0500\n04028091\n",
    );
    let ran = ran
        .says(1, "error: line 2: ")
        .says(1, "error: line 3: unexpected-tag at offset 0");
    assert_eq!(
        ran.stdout,
        "{\"initialCallSegment\":\"8090\"}\n{\"initialCallSegment\":\"8091\"}\n"
    );
    assert_eq!(ran.stderr.lines().count(), 2);

    let trees = [16, 128, 17].map(|cause| format!("{{\"initialCallSegment_cause\":{cause}}}\n"));
    let ran = fed("encode ReleaseCall", trees.concat());
    let ran = ran.says(1, "error: line 2: out-of-range at initialCallSegment_cause");
    assert_eq!(ran.stdout, "04028090\n04028091\n");
}

#[test]
fn lenient_turns_a_fault_into_a_warning() {
    let name = "ApplyChargingReport --variant camel2";
    fed(&format!("decode {name}"), TOO_LONG_A_CALL).says(1, "error: line 1: out-of-range");
    let tree = fed(
        &format!("decode {name} --lenient --no-defaults"),
        TOO_LONG_A_CALL,
    );
    let tree = tree.says(0, "warning: line 1: out-of-range").stdout;
    fed(&format!("encode {name}"), &tree).says(1, "error: line 1: out-of-range");
    let again = fed(&format!("encode {name} --lenient"), &tree).says(0, "warning: line 1: ");
    assert_eq!(again.stdout.trim(), TOO_LONG_A_CALL);
}

#[test]
fn lint_fails_on_a_finding_and_counts_a_range_as_one() {
    let first_finding = |name: &str, message| {
        let ran = fed(&format!("lint {name}"), message);
        assert_eq!((ran.code, &*ran.stderr), (1, ""));
        let finding = &ran.stdout.parse::<Value>().unwrap()["findings"][0];
        json!([finding["rule"], finding["path"]])
    };
    assert_eq!(
        first_finding("EventReportBCSM", "3003800109"),
        json!(["leg-required", "legID"])
    );
    assert_eq!(
        first_finding("ApplyChargingReport --variant camel2", TOO_LONG_A_CALL),
        json!([
            "out-of-range",
            "timeDurationChargingResult.timeInformation.timeIfNoTariffSwitch"
        ])
    );
    assert_eq!(
        first_finding(
            "TCAP --variant camel2",
            "64104901016c0ba109020101020116040180"
        ),
        json!(["size", "components[0].parameter.initialCallSegment"])
    );
    fed("lint EventReportBCSM", "30038001").says(1, "truncated");
}

#[test]
fn explain_marks_the_fault_and_shows_what_remains() {
    let ran = fed(
        "explain EventReportBCSM --variant cs1",
        "3008800107800107a300",
    );
    let ran = ran.says(1, "repeated-member at eventTypeBCSM, offset 5");
    let last = ran.stdout.lines().last().unwrap();
    assert_eq!(
        last,
        "   5  80 01 07 a3 00           5 octets not read  <-- repeated-member"
    );
}

#[test]
fn explain_shows_every_octet_of_a_tcap_message_once() {
    let listing = fed("explain TCAP --variant camel2", TCAP_END).quiet();
    let octets: String = listing
        .lines()
        .flat_map(|line| line[5..29].split(' '))
        .collect();
    assert_eq!(octets, TCAP_END);
    assert!(listing.contains("components[0].parameter.initialCallSegment: cause 16"));
}

#[test]
fn wrong_usage_has_exit_code_2() {
    sh("sigcodec decode InitialPD 3000").says(2, "did you mean `initialDP`?");
    sh("sigcodec decode TCAP --variant camel9 3000").says(2, "there is no variant `camel9`");
    sh("sigcodec decode TCAP --result 3000").says(2, "--result does not go with TCAP");
    sh("sigcodec decode InitialDP absent.hex").says(2, "cannot read absent.hex");
    sh("sigcodec decode InitialDP --view all 3000").says(2, "possible values");
    sh("sigcodec list --variant map4").says(2, "there is no variant `map4`");
}

#[test]
fn input_without_a_message_is_an_error() {
    for command in ["decode", "encode", "lint", "explain"] {
        fed(&format!("{command} InitialDP"), "# nothing\n\n").says(1, "holds no message");
    }
}
