//! What is a finding, and what only looks like one.

use super::*;

#[test]
fn three_faults_in_one_call_are_found_each_at_its_frame() {
    let script = Script::call(CAMEL2)
        .b(0.001, &[grant(1, 60, None), connect(2)])
        .a(0.002, &[event(2, "oAnswer", 2, NOTIFY)])
        .a(0.003, &[usage(3, 900, false)])
        .a_ends(0.004, &[result(9)]);
    let expected = [
        ("event-not-armed", 3),
        ("time-exceeds-grant", 4),
        ("result-without-invoke", 5),
    ];
    assert_eq!(script.findings(), expected);
    let message = &script.dialogue().findings[1].message;
    assert_eq!(message, "900 s are reported, and frame 2 granted 60 s");
}

#[test]
fn a_report_may_exceed_its_period_by_two_seconds_and_the_wait_for_the_period() {
    let first = |seconds| answered().a(65.0, &[usage(3, seconds, true)]);
    assert_eq!(first(62).findings(), []);
    assert_eq!(first(63).findings(), [("time-exceeds-grant", 4)]);
    let second = |seconds| {
        first(60)
            .b(70.0, &[grant(4, 30, None)])
            .a(100.0, &[usage(4, seconds, true)])
    };
    assert_eq!(second(97).findings(), []);
    assert_eq!(second(98).findings(), [("time-exceeds-grant", 6)]);
}

#[test]
fn a_report_that_crossed_its_disarming_is_no_finding_and_a_late_one_is() {
    let disarmed = answered().b(20.0, &[arm(4, &[("oDisconnect", 1, TRANSPARENT)])]);
    let report = [event(3, "oDisconnect", 1, INTERRUPT)];
    assert_eq!(disarmed.clone().a(22.0, &report).findings(), []);
    assert_eq!(
        disarmed.a(22.1, &report).findings(),
        [("event-disarmed", 5)]
    );
}

#[test]
fn an_answer_shows_that_the_disarming_has_arrived() {
    let instructions = [
        arm(4, &[("oDisconnect", 1, TRANSPARENT)]),
        invoke(5, "activityTest", Value::Null),
    ];
    let script = answered().b(20.0, &instructions).a(20.1, &[result(5)]);
    let script = script.a(20.2, &[event(3, "oDisconnect", 1, INTERRUPT)]);
    assert_eq!(script.findings(), [("event-disarmed", 6)]);
}

#[test]
fn the_caller_may_abandon_while_connect_is_on_its_way() {
    let script = Script::call(CAMEL2)
        .b(0.1, &[arm(1, &[("oAbandon", 1, NOTIFY)])])
        .a_ends(1.0, &[event(2, "oAbandon", 1, NOTIFY)])
        .b(1.01, &[connect(2)]);
    assert_eq!(script.findings(), []);
}

#[test]
fn an_event_is_armed_for_one_leg_and_for_one_report() {
    let armed = Script::call(CAMEL2).b(0.1, &[arm(1, &[("oDisconnect", 1, NOTIFY)]), resume(2)]);
    let other_leg = armed.a(9.0, &[event(2, "oDisconnect", 2, NOTIFY)]);
    assert_eq!(other_leg.findings(), [("event-not-armed", 3)]);
    let again = answered().a(5.1, &[event(3, "oAnswer", 2, NOTIFY)]);
    assert_eq!(again.findings(), [("event-disarmed", 4)]);
}

#[test]
fn time_that_is_reported_before_the_busy_signal_is_found_once_that_comes() {
    let script = Script::call(CAMEL2)
        .b(
            0.1,
            &[
                arm(1, &[("oCalledPartyBusy", 2, NOTIFY)]),
                grant(2, 60, None),
                connect(3),
            ],
        )
        .a(4.0, &[usage(2, 4, false)])
        .a_ends(4.1, &[event(3, "oCalledPartyBusy", 2, NOTIFY)]);
    assert_eq!(script.findings(), [("time-without-answer", 3)]);
}

#[test]
fn an_operation_of_a_later_phase_is_not_in_the_context() {
    let apply_charging = json!({"kind": "invoke", "invokeID": 1, "code": 35});
    let script = Script::call(CAMEL1).b_ends(0.1, &[apply_charging, resume(2)]);
    assert_eq!(script.findings(), [("operation-not-in-context", 2)]);
}

#[test]
fn a_call_that_the_service_starts_has_its_events_checked() {
    let argument = json!({"destinationRoutingAddress_digits": "447700900456"});
    let opening = [
        invoke(1, "initiateCallAttempt", argument),
        arm(2, &[("oAnswer", 2, INTERRUPT)]),
        invoke(3, "continueWithArgument", json!({})),
    ];
    let mut created = result(1);
    (created["operation"], created["parameter"]) = ("initiateCallAttempt".into(), json!({}));
    let script = Script::begin("0.4.0.0.1.23.3.8", 146, opening).b(0.1, &[created]);
    let answered = script.clone().b(5.0, &[event(1, "oAnswer", 2, INTERRUPT)]);
    assert_eq!(answered.a_ends(5.1, &[resume(4)]).findings(), []);
    let busy = script.b_ends(5.0, &[event(1, "oCalledPartyBusy", 2, NOTIFY)]);
    assert_eq!(busy.findings(), [("event-not-armed", 3)]);
}

#[test]
fn a_leg_that_the_service_created_may_be_named() {
    let argument = json!({"destinationRoutingAddress_digits": "447700900456"});
    let third = arm(2, &[("oAnswer", 3, INTERRUPT)]);
    let created = Script::call(CAMEL4).b(
        0.1,
        &[invoke(1, "initiateCallAttempt", argument), third.clone()],
    );
    assert_eq!(created.findings(), []);
    assert_eq!(
        Script::call(CAMEL4).b(0.1, &[third]).findings(),
        [("unknown-leg", 2)]
    );
}

#[test]
fn short_messages_have_clauses_of_their_own() {
    let opening = [invoke(1, "initialDPSMS", json!({"serviceKey": 1}))];
    let events =
        json!({"sMSEvents": [{"eventTypeSMS_name": "o-smsSubmission", "monitorMode": NOTIFY}]});
    let instructions = [
        invoke(1, "requestReportSMSEvent", events),
        invoke(2, "continueSMS", Value::Null),
    ];
    let script = Script::begin("0.4.0.0.1.21.3.61", 146, opening).b(0.1, &instructions);
    let report = |name| {
        let argument = json!({"eventTypeSMS_name": name, "miscCallInfo": {"messageType": NOTIFY}});
        script
            .clone()
            .a_ends(1.0, &[invoke(2, "eventReportSMS", argument)])
            .dialogue()
            .findings
    };
    assert!(report("o-smsSubmission").is_empty());
    let expected = "event-not-armed: o-smsFailure was never armed (TS 29.078 §12.3.2.1)";
    assert_eq!(report("o-smsFailure")[0].to_string(), expected);
}

#[test]
fn map_has_the_rules_of_contexts_and_answers() {
    let argument = json!({"msisdn_digits": "447700900123", "sm-RP-PRI": 1, "serviceCentreAddress_digits": "447700900002"});
    let asked = Script::begin(
        "0.4.0.0.1.0.20.3",
        6,
        [invoke(1, "sendRoutingInfoForSM", argument)],
    );
    let error = |name| json!({"kind": "returnError", "invokeID": 1, "error": name});
    let ends = |component| asked.clone().b_ends(0.1, &[component]).findings();
    assert_eq!(ends(error("unknownSubscriber")), []);
    assert_eq!(
        ends(error("noRoamingNumberAvailable")),
        [("error-not-listed", 2)]
    );
    assert_eq!(ends(result(1)), [("result-empty", 2)]);
    assert_eq!(
        ends(invoke(1, "sendIMSI", Value::Null)),
        [("operation-not-in-context", 2)]
    );
}

#[test]
fn a_message_that_is_seen_on_two_links_counts_once() {
    let mut script = answered().a(
        20.0,
        &[usage(3, 15, false), event(4, "oDisconnect", 1, INTERRUPT)],
    );
    script = script.b_ends(20.1, &[release(4)]);
    let twice = |(time, is_of_a, tree): (f64, bool, Value)| {
        [(time, is_of_a, tree.clone()), (time + 0.002, is_of_a, tree)]
    };
    script.messages = script.messages.into_iter().flat_map(twice).collect();
    let dialogue = script.dialogue();
    assert_eq!(
        (
            findings(&dialogue),
            dialogue.frames.len(),
            dialogue.operations.len()
        ),
        (vec![], 10, 8)
    );
    assert_eq!(dialogue.charged, Some(Duration::from_secs(15)));
}

#[test]
fn a_damaged_frame_may_have_been_the_arming() {
    let script = Script::call(CAMEL2)
        .b(0.1, &[arm(1, &[("oDisconnect", 1, NOTIFY)])])
        .b(0.2, &[arm(2, &[("oAnswer", 2, NOTIFY)]), resume(3)])
        .a(5.0, &[event(2, "oAnswer", 2, NOTIFY)]);
    let mut file = script.file();
    // The length of the M3UA message in the third frame.
    let headers = file
        .windows(4)
        .enumerate()
        .filter(|(_, octets)| *octets == [1, 0, 1, 1]);
    let (at, _) = headers.filter(|&(at, _)| file[at - 1] == 3).nth(2).unwrap();
    file[at + 5] = 0x7f;
    let [dialogue] = dialogues(calls(file)).try_into().unwrap();
    assert_eq!(
        (&dialogue.frames[..], dialogue.is_partial),
        (&[1, 2, 4][..], true)
    );
    assert_eq!(findings(&dialogue), []);
}

#[test]
fn frames_that_are_out_of_order_explain_each_other() {
    let script = answered()
        .a(20.01, &[result(4)])
        .b(20.0, &[invoke(4, "activityTest", Value::Null)]);
    assert_eq!(script.findings(), []);
}

#[test]
fn one_direction_after_the_other_is_still_one_dialogue() {
    let script = answered().a(
        20.0,
        &[usage(3, 15, false), event(4, "oDisconnect", 1, INTERRUPT)],
    );
    let script = script.b_ends(20.1, &[release(4)]);
    for first in [false, true] {
        let mut joined = script.clone();
        joined
            .messages
            .sort_by_key(|&(_, is_of_a, _)| is_of_a != first);
        let dialogue = joined.dialogue();
        assert_eq!((findings(&dialogue), dialogue.frames.len()), (vec![], 5));
    }
}
