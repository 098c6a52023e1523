//! What each kind of step does.

use serde_json::json;
use sigcodec::{Catalogue, Side};
use sigcodec_live::{Scenarios, Settings};

use crate::{Run, assert_clean, ids, lines, message, open, read, run};

const HEADER: &str = r#"{"scenario":"test","variant":"camel2"}"#;
const BEGIN: &str =
    r#"{"send":"begin","components":[{"operation":"initialDP","parameter":{"serviceKey":1}}]}"#;
const BEGUN: &str = r#"{"expect":[{"operation":"initialDP"}]}"#;
const TIMER: &str = r#"{"operation":"resetTimer","parameter":{"timervalue":30}}"#;
const FURNISH: &str = r#"{"operation":"furnishChargingInformation","parameter":{"fCIBCCCAMELsequence1":{"freeFormatData":"01"}}}"#;
const RELEASE: &str = r#"{"operation":"releaseCall","parameter":{"initialCallSegment_cause":16}}"#;

/// Plays the steps that follow an InitialDP at each side.
fn exchange(switch: &str, service: &str) -> Run {
    let text = |first: &str, steps: &str| {
        let steps = steps.replace("TIMER", TIMER).replace("FURNISH", FURNISH);
        format!("{HEADER}\n{first}\n{}", steps.replace("RELEASE", RELEASE))
    };
    let switch = read(Side::Initiator, &text(BEGIN, switch));
    run(
        &switch,
        &read(Side::Responder, &text(BEGUN, service)),
        Settings::default(),
    )
}

#[test]
fn each_sample_passes_against_all_of_them_and_its_own_is_picked() {
    let mut service = Scenarios::new(Catalogue::builtin(), Side::Responder);
    let paths =
        ["announcement", "busy", "lookup", "prepaid"].map(|it| format!("../samples/{it}.json"));
    for path in &paths {
        service.add_path(path).unwrap();
    }
    for (path, messages) in paths.iter().zip([4, 4, 2, 9]) {
        let run = run(&open(Side::Initiator, path), &service, Settings::default());
        assert_clean(&run);
        assert_eq!(lines(&run.recording).len(), messages, "{path}");
    }
}

#[test]
fn a_scenario_of_version_1_plays_as_it_did() {
    let [switch, service] =
        [Side::Initiator, Side::Responder].map(|side| open(side, "tests/stored/version-1.json"));
    let mut settings = Settings::default();
    settings.load.calls = Some(2);
    let run = run(&switch, &service, settings);
    assert_clean(&run);
    let lines = lines(&run.recording);
    let component = |line: usize, at: usize| &lines[line]["tcap"]["components"][at];
    assert_eq!(lines.len(), 22);
    assert_eq!(
        (&lines[0]["opc"], &lines[0]["dpc"]),
        (&json!(2057), &json!(7))
    );
    assert_eq!(
        lines[0]["called"],
        json!({"route": "ssn", "pc": 7, "ssn": 146})
    );
    assert_eq!(
        component(0, 0)["parameter"]["callingPartyNumber_digits"],
        "07700900009"
    );
    assert_eq!(
        component(11, 0)["parameter"]["callingPartyNumber_digits"],
        "07700900010"
    );
    assert_eq!(
        component(11, 0)["parameter"]["iMSI_digits"],
        "001010000000002"
    );
    assert_eq!(
        component(12, 2)["parameter"]["destinationRoutingAddress_digits"],
        "4407700900010"
    );
    let report = &component(9, 0)["parameter"]["timeDurationChargingResult"];
    assert_eq!(report["timeInformation"]["timeIfNoTariffSwitch"], 900);
}

#[test]
fn the_tester_supplies_the_ids_of_results_errors_and_linked_invokes() {
    let run = exchange(
        r#"{"expect":[{"operation":"connectToResource"},{"operation":"playAnnouncement"},{"operation":"activityTest"},{"operation":"resetTimer"}]}
           {"send":"continue","components":[{"kind":"returnResultLast","operation":"activityTest"},
             {"operation":"specializedResourceReport","parameter":{"specializedResourceReportArg":1}},
             {"error":"unexpectedComponentSequence","to":"resetTimer"}]}
           {"expect":[],"type":"end"}"#,
        r#"{"send":"continue","components":[{"operation":"connectToResource","parameter":{"resourceAddress":{"none":1}}},
             {"operation":"playAnnouncement","parameter":{"informationToSend":{"tone":{"toneID":1}}}},{"operation":"activityTest"},TIMER]}
           {"expect":[{"kind":"returnResultLast","operation":"activityTest"},{"operation":"specializedResourceReport","to":"playAnnouncement"},
             {"error":"unexpectedComponentSequence","to":"resetTimer"}]}
           {"send":"end"}"#,
    );
    assert_clean(&run);
    let answers = &lines(&run.recording)[2]["tcap"]["components"];
    assert_eq!(
        answers[0],
        json!({"kind": "returnResultLast", "invokeID": 3})
    );
    assert_eq!(
        [
            &answers[1]["invokeID"],
            &answers[1]["linkedID"],
            &answers[2]["invokeID"]
        ],
        [2, 2, 4]
    );
}

#[test]
fn an_operation_that_is_added_lost_or_moved_is_named() {
    let expect = r#"{"expect":[TIMER,FURNISH,RELEASE],"type":"end"}"#;
    for (sent, id, text) in [
        (
            "FURNISH,TIMER,RELEASE",
            "moved/resetTimer",
            "expected resetTimer before furnishChargingInformation (test.json:3), and it came after",
        ),
        (
            "TIMER,RELEASE",
            "lost/furnishChargingInformation",
            "expected furnishChargingInformation (test.json:3), and the dialogue ended",
        ),
        (
            "TIMER,TIMER,FURNISH,RELEASE",
            "added/resetTimer",
            "expected furnishChargingInformation, releaseCall (test.json:3), and resetTimer came",
        ),
    ] {
        let run = exchange(
            expect,
            &format!(r#"{{"send":"end","components":[{sent}]}}"#),
        );
        assert_eq!(
            (ids(&run.switch), message(&run.switch, id)),
            (vec![id], text)
        );
    }
    let any_order = r#"{"expect":[TIMER,FURNISH,RELEASE],"anyOrder":true}"#;
    assert_clean(&exchange(
        any_order,
        r#"{"send":"end","components":[FURNISH,TIMER,RELEASE]}"#,
    ));
}

#[test]
fn an_answer_that_never_comes_is_named_and_the_dialogue_is_aborted() {
    let run = exchange(
        r#"{"expect":[TIMER,RELEASE],"within":0.5}"#,
        r#"{"send":"continue","components":[TIMER]} {"expect":[],"type":"abort"}"#,
    );
    let text = "expected releaseCall (test.json:3), and nothing came in 500ms";
    assert_eq!(message(&run.switch, "lost/releaseCall"), text);
    assert!(run.service.passed(), "{}", run.service);
    assert_eq!(
        lines(&run.recording)[2]["tcap"]["dialogue"]["abortSource"],
        0
    );
}

#[test]
fn a_dialogue_that_closes_in_another_way_is_a_finding() {
    let (end, abort) = (
        r#"{"send":"end","components":[TIMER]}"#,
        r#"{"send":"abort"}"#,
    );
    for (switch, service, id) in [
        (r#"{"expect":[TIMER]} {"send":"end"}"#, end, "ended"),
        (r#"{"expect":[TIMER]}"#, abort, "aborted"),
        (r#"{"expect":[]}"#, abort, "aborted"),
        (
            r#"{"expect":[TIMER],"type":"continue"}"#,
            end,
            "lost/continue",
        ),
        (
            r#"{"expect":[TIMER],"type":"end"}"#,
            r#"{"send":"continue","components":[TIMER]}"#,
            "lost/end",
        ),
        (
            r#"{"expect":[],"type":"abort","pAbortCause":4}"#,
            r#"{"send":"abort","pAbortCause":1}"#,
            "changed/abort/pAbortCause",
        ),
    ] {
        assert_eq!(ids(&exchange(switch, service).switch), [id], "{switch}");
    }
    assert_clean(&exchange(r#"{"expect":"any"} {"send":"end"}"#, end));
}

#[test]
fn what_is_optional_may_come_or_not_or_late() {
    let switch = r#"{"expect":[TIMER,{"operation":"furnishChargingInformation","optional":true}]}
        {"send":"continue"} {"expect":[RELEASE],"type":"end"}"#;
    let rest = r#"{"expect":[]} {"send":"end","components":[RELEASE]}"#;
    for first in [
        r#"{"send":"continue","components":[TIMER]}"#,
        r#"{"send":"continue","components":[TIMER,FURNISH]}"#,
        r#"{"send":"continue","components":[TIMER]} {"send":"continue","components":[FURNISH]}"#,
    ] {
        assert_clean(&exchange(switch, &format!("{first} {rest}")));
    }
    let switch = r#"{"expect":[TIMER]}
        {"optional":true,"steps":[{"expect":[{"operation":"activityTest"}],"within":0.3},
          {"send":"continue","components":[{"kind":"returnResultLast","to":"activityTest"}]}]}
        {"send":"end"}"#;
    let (timer, end) = (
        r#"{"send":"continue","components":[TIMER]}"#,
        r#"{"expect":[],"type":"end"}"#,
    );
    let test = r#"{"send":"continue","components":[{"operation":"activityTest"}]} {"expect":[{"kind":"returnResultLast"}]}"#;
    let runs =
        [format!("{timer} {end}"), format!("{timer} {test} {end}")].map(|it| exchange(switch, &it));
    runs.iter().for_each(assert_clean);
    assert_eq!(runs.map(|run| run.time.as_millis() / 100), [3, 0]);
}

#[test]
fn operators_hold_or_fail() {
    for (pattern, holds) in [
        (r#"{"timervalue":{"$min":30,"$max":30}}"#, true),
        (r#"{"timervalue":{"$min":31}}"#, false),
        (r#"{"timervalue":{"$max":29}}"#, false),
        (r#"{"timer-Value":{"$in":[1,"30"]}}"#, true),
        (r#"{"timervalue":{"$in":[1,2]}}"#, false),
        (r#"{"timervalue":{"$not":30}}"#, false),
        (
            r#"{"timerID_name":"tssf","extensions":{"$present":false}}"#,
            true,
        ),
        (r#"{"extensions":{"$present":true}}"#, false),
        (r#"{"extensions":{"$any":true}}"#, true),
        (r#"{"extensions":{"$has":[]}}"#, false),
        (r#"{"extensions":{"$keep":"list"}}"#, false),
    ] {
        let expect =
            format!(r#"{{"expect":[{{"operation":"resetTimer","parameter":{pattern}}}]}}"#);
        let run = exchange(&expect, r#"{"send":"end","components":[TIMER]}"#);
        assert_eq!(run.switch.passed(), holds, "{pattern}: {}", run.switch);
    }
}

#[test]
fn the_other_side_is_held_to_lint_and_to_the_rules_of_calls_even_after_its_end() {
    let run = exchange(
        r#"{"expect":"any"} {"expect":[],"type":"end"}"#,
        r#"{"send":"continue","components":[{"operation":"releaseCall","parameter":{"initialCallSegment":"80"}}]}
           {"send":"continue","hex":"64064904${dtid}"}
           {"send":"end","components":[{"operation":"continue"}]}"#,
    );
    let found = ids(&run.switch);
    assert!(
        found.contains(&"after-end") && found.contains(&"lint/size/releaseCall/initialCallSegment"),
        "{}",
        run.switch
    );
}

#[test]
fn a_message_that_cannot_be_read_is_a_finding_in_its_call() {
    let run = exchange(
        r#"{"expect":[TIMER]}"#,
        r#"{"send":"end","hex":"64204904${dtid}6c"}"#,
    );
    assert_eq!(ids(&run.switch), ["malformed/truncated"]);
    assert_eq!(run.switch.findings()[0].ladders().len(), 1);
}

#[test]
fn a_begin_that_no_scenario_has_is_aborted() {
    let switch = open(Side::Initiator, "../samples/lookup.json");
    let run = run(
        &switch,
        &open(Side::Responder, "../samples/busy.json"),
        Settings::default(),
    );
    assert_eq!(
        (ids(&run.switch), ids(&run.service)),
        (vec!["aborted"], vec!["unmatched/sendRoutingInfoForSM"])
    );
}

#[test]
fn a_long_message_goes_in_segments() {
    let many = vec![FURNISH; 60].join(",");
    let run = exchange(
        &format!(r#"{{"expect":[{many}],"exact":true}}"#),
        &format!(r#"{{"send":"end","components":[{many}]}}"#),
    );
    assert_clean(&run);
}

#[test]
fn a_run_in_which_nothing_came_does_not_pass() {
    let run = exchange("", r#"{"expect":[],"optional":true}"#);
    assert_eq!(
        run.switch.shortfall().unwrap(),
        "the other side sent no TCAP message"
    );
}
