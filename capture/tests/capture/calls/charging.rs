//! Sums over connections that no report closes, and the clock (TS 29.078 §11.2 and §11.3).

use super::*;

fn outcome(script: &Script) -> (Vec<(&'static str, u64)>, Option<u64>, bool) {
    let dialogue = script.dialogue();
    let charged = dialogue.charged.map(|time| time.as_secs());
    (findings(&dialogue), charged, dialogue.is_partial)
}

#[test]
fn a_connection_that_ends_between_a_report_and_the_next_period_is_added_to_the_next() {
    let script = answered()
        .a(65.0, &[usage(3, 60, true)])
        .a(65.02, &[event(4, "oDisconnect", 2, INTERRUPT)])
        .b(65.1, &[grant(4, 120, None), connect(5)])
        .a_ends(170.0, &[usage(5, 100, false)]);
    assert_eq!(outcome(&script), (vec![], Some(160), false));
}

#[test]
fn a_closing_report_that_crosses_the_next_period_leaves_it_to_the_next_connection() {
    let closing = [usage(4, 61, false), event(5, "oDisconnect", 2, INTERRUPT)];
    let script = answered()
        .a(65.0, &[usage(3, 60, true)])
        .b(65.9, &[grant(4, 120, None)])
        .a(66.0, &closing)
        .b(66.1, &[connect(5)])
        .a_ends(170.0, &[usage(6, 100, false)]);
    assert_eq!(outcome(&script), (vec![], Some(161), false));
}

#[test]
fn a_period_that_no_connection_used_is_reported_with_no_time() {
    let script = answered()
        .a(65.0, &[usage(3, 60, true)])
        .a(65.02, &[event(4, "oDisconnect", 2, INTERRUPT)])
        .b(65.1, &[grant(4, 120, None), release(5)])
        .a_ends(65.2, &[usage(5, 0, false)]);
    assert_eq!(outcome(&script), (vec![], Some(60), false));
}

#[test]
fn a_report_of_more_time_than_has_passed_is_found_with_room_for_skew() {
    let ended = |seconds| answered().a_ends(8.0, &[usage(3, seconds, false)]);
    assert_eq!(ended(8).findings(), []);
    let findings = ended(9).dialogue().findings;
    let expected = "time-exceeds-clock: 9 s are reported, and 3 s have passed since frame 3";
    assert!(
        findings[0].to_string().starts_with(expected),
        "{findings:?}"
    );
}

#[test]
fn times_that_a_tool_made_up_are_no_clock() {
    let mut script = answered().a_ends(8.0, &[usage(3, 50, false)]);
    for (message, place) in script.messages.iter_mut().zip(0..) {
        message.0 = f64::from(place) / 1e3;
    }
    assert_eq!(outcome(&script), (vec![], Some(50), false));
}

#[test]
fn a_sum_whose_closing_report_was_not_seen_is_partial() {
    let renewed = answered()
        .a(65.0, &[usage(3, 60, true)])
        .b(65.1, &[grant(4, 60, None)]);
    assert_eq!(outcome(&renewed), (vec![], Some(60), true));
    let released = renewed.b_ends(90.0, &[release(5)]);
    assert_eq!(outcome(&released), (vec![], Some(60), true));
}

#[test]
fn a_call_has_the_time_granted_and_the_times_of_its_answer_and_release() {
    let closing = [usage(4, 75, false), event(5, "oDisconnect", 1, INTERRUPT)];
    let script = answered()
        .a(65.0, &[usage(3, 60, true)])
        .b(65.1, &[grant(4, 30, None)])
        .a(80.0, &closing)
        .b_ends(80.5, &[release(5)]);
    let call = script.dialogue();
    let expected = [90, 1005, 1080].map(|seconds| Some(Duration::from_secs(seconds)));
    assert_eq!([call.granted, call.answered_at, call.released_at], expected);
}
