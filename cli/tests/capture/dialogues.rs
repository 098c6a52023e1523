//! What is remembered of a dialogue. A message that finds none is guessed, and shows as `camel3?`.

use sigcodec_capture::End;

use crate::build::*;

/// A CAMEL phase 2 dialogue of the ids 1 and 2, answered.
fn call() -> Capture<'static> {
    Capture::default()
        .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), RELEASE))
        .send(SERVICE, SWITCH, proceed(2, 1, "", RELEASE))
}

#[test]
fn the_context_serves_both_directions_however_long_the_call() {
    for (from, to, dtid) in [(SWITCH, SERVICE, 2), (SERVICE, SWITCH, 1)] {
        let capture = call()
            .send(SWITCH, SERVICE, proceed(1, 2, "", RELEASE))
            .wait(36_000)
            .send(from, to, end(dtid, RELEASE));
        assert_eq!(capture.variants(&[]), "camel2 camel2 camel2 camel2");
    }
}

#[test]
fn the_answer_may_come_from_another_address() {
    let by_point_code = [1, 2, 3].map(|point_code| untitled(point_code, 146));
    for [switch, asked, answering] in [[SWITCH, SERVICE, OTHER], by_point_code] {
        let capture = Capture::default()
            .send(switch, asked, begin(1, &request(CAMEL2), RELEASE))
            .send(answering, switch, proceed(2, 1, "", RELEASE))
            .send(switch, answering, end(2, RELEASE));
        assert_eq!(capture.variants(&[]), "camel2 camel2 camel2");
    }
}

#[test]
fn the_last_translation_may_remove_the_title() {
    let capture = call().send(SERVICE, untitled(SWITCH.point_code, 146), end(1, RELEASE));
    assert_eq!(capture.variants(&[]), "camel2 camel2 camel2");
}

#[test]
fn the_same_ids_between_other_ends_are_another_dialogue() {
    let behind_one_relay = End {
        point_code: SWITCH.point_code,
        ..OTHER
    };
    let other_subsystem = End { ssn: 8, ..SWITCH };
    for other in [OTHER, behind_one_relay, other_subsystem] {
        let capture = Capture::default()
            .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), RELEASE))
            .send(other, SERVICE, begin(1, &request(CAMEL4), RELEASE))
            .send(SERVICE, SWITCH, proceed(2, 1, "", RELEASE))
            .send(SERVICE, other, proceed(2, 1, "", RELEASE))
            .send(SERVICE, SWITCH, end(1, RELEASE))
            .send(SERVICE, other, end(1, RELEASE));
        assert_eq!(
            capture.variants(&[]),
            "camel2 camel4 camel2 camel4 camel2 camel4"
        );
    }
}

#[test]
fn one_node_may_give_the_same_id_to_two_peers() {
    let capture = call()
        .send(OTHER, SERVICE, begin(1, &request(CAMEL4), RELEASE))
        .send(SERVICE, OTHER, proceed(2, 1, "", RELEASE))
        .send(SWITCH, SERVICE, end(2, RELEASE))
        .send(OTHER, SERVICE, end(2, RELEASE));
    assert_eq!(
        capture.variants(&[]),
        "camel2 camel2 camel4 camel4 camel2 camel4"
    );
}

#[test]
fn both_ends_may_open_a_dialogue_with_the_same_id() {
    let capture = Capture::default()
        .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), RELEASE))
        .send(SERVICE, SWITCH, begin(1, &request(CAMEL4), RELEASE))
        .send(SERVICE, SWITCH, end(1, RELEASE))
        .send(SWITCH, SERVICE, end(1, RELEASE));
    assert_eq!(capture.variants(&[]), "camel2 camel4 camel2 camel4");
}

#[test]
fn a_stranger_or_another_pair_of_ids_inherits_nothing() {
    let capture = call().send(SERVICE, OTHER, end(1, RELEASE)).send(
        SERVICE,
        SWITCH,
        proceed(9, 1, "", RELEASE),
    );
    assert_eq!(capture.variants(&[]), "camel2 camel2 camel3? camel3?");
}

#[test]
fn both_ids_are_free_after_an_end_or_an_abort() {
    for (last, shown) in [(end(1, RELEASE), "camel2"), (abort(1), "-")] {
        let capture = call()
            .send(SERVICE, SWITCH, last)
            .wait(16)
            .send(SWITCH, SERVICE, end(2, RELEASE))
            .send(SERVICE, SWITCH, end(1, RELEASE));
        assert_eq!(
            capture.variants(&[]),
            format!("camel2 camel2 {shown} camel3? camel3?")
        );
    }
}

#[test]
fn a_message_that_crosses_the_end_is_read_and_reopens_nothing() {
    let late = proceed(1, 2, "", RELEASE);
    let capture = call()
        .send(SERVICE, SWITCH, end(1, RELEASE))
        .send(SWITCH, SERVICE, &late)
        .wait(16)
        .send(SWITCH, SERVICE, &late);
    assert_eq!(capture.variants(&[]), "camel2 camel2 camel2 camel2 camel3?");
}

#[test]
fn a_begin_without_a_context_does_not_inherit_the_one_before() {
    let capture = call()
        .send(SWITCH, SERVICE, begin(1, "", RELEASE))
        .send(SERVICE, SWITCH, proceed(2, 1, "", RELEASE))
        .send(SWITCH, SERVICE, end(2, RELEASE));
    assert_eq!(
        capture.variants(&[]),
        "camel2 camel2 camel3? camel3? camel3?"
    );
}

#[test]
fn the_response_may_change_the_context() {
    for (context, variant) in [(CAMEL1, "camel1"), (UNKNOWN_CONTEXT, "camel3?")] {
        let capture = Capture::default()
            .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), RELEASE))
            .send(SERVICE, SWITCH, proceed(2, 1, &response(context), RELEASE))
            .send(SERVICE, SWITCH, end(1, RELEASE));
        assert_eq!(capture.variants(&[]), format!("camel2 {variant} {variant}"));
    }
}

#[test]
fn a_capture_that_starts_at_the_response_learns_from_it() {
    let capture = Capture::default()
        .send(SERVICE, SWITCH, proceed(2, 1, &response(CAMEL4), RELEASE))
        .send(SWITCH, SERVICE, end(2, RELEASE));
    assert_eq!(capture.variants(&[]), "camel4 camel4");
}

#[test]
fn each_message_may_be_seen_on_both_sides_of_a_relay() {
    let relay = |end| End {
        point_code: 99,
        ..end
    };
    let mut capture = Capture::default();
    for (from, to, message) in [
        (SWITCH, SERVICE, begin(1, &request(CAMEL2), RELEASE)),
        (SERVICE, SWITCH, proceed(2, 1, "", RELEASE)),
        (SWITCH, SERVICE, end(2, RELEASE)),
    ] {
        capture = capture
            .send(from, relay(to), &message)
            .send(relay(from), to, &message);
    }
    assert_eq!(capture.variants(&[]), ["camel2"; 6].join(" "));
}

#[test]
fn a_relay_may_give_each_hop_its_own_point_codes_and_no_title() {
    let [switch, relay, service] = [1, 99, 2].map(|point_code| untitled(point_code, 146));
    let mut capture = Capture::default();
    for (from, to, message) in [
        (switch, service, begin(1, &request(CAMEL2), RELEASE)),
        (service, switch, proceed(2, 1, "", RELEASE)),
        (switch, service, end(2, RELEASE)),
    ] {
        capture = capture
            .send(from, relay, &message)
            .send(relay, to, &message);
    }
    let lines = capture.run(&[]).lines;
    assert_eq!(
        Vec::from_iter(lines.iter().map(|it| it["dialogue"].as_u64())),
        [Some(1); 6]
    );
}

#[test]
fn a_returned_message_is_read_in_its_dialogue_and_ends_nothing() {
    let capture = call()
        .give_back(SERVICE, SWITCH, end(1, RELEASE))
        .give_back(SWITCH, SERVICE, begin(1, &request(CAMEL4), RELEASE))
        .wait(3)
        .send(SERVICE, SWITCH, end(1, RELEASE));
    assert_eq!(capture.variants(&[]), "camel2 camel2 camel2 camel4 camel2");
    assert_eq!(capture.run(&[]).lines[2]["returnCause"], 1);
}

#[test]
fn a_full_table_forgets_the_dialogue_that_has_been_quiet_the_longest() {
    let mut capture = Capture::default();
    let opening = request(CAMEL2);
    for id in 0..=50 {
        let answer = proceed(1 << 31 | id, id, &response(CAMEL2), ACTIVITY_TEST);
        capture = match id {
            0 => capture.send(SWITCH, SERVICE, begin(id, &opening, ACTIVITY_TEST)),
            _ => capture.send(SERVICE, SWITCH, answer),
        };
    }
    let capture =
        capture
            .send(SERVICE, SWITCH, end(1, RELEASE))
            .send(SERVICE, SWITCH, end(0, RELEASE));
    assert_eq!(
        capture.variants(&["--operation", "22", "--max-open", "50"]),
        "camel2 camel3?"
    );
}
