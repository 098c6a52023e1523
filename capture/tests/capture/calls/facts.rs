//! What is told of a dialogue beside its findings.

use sigcodec_capture::calls::{Ladder, Outcome, Page};

use super::*;

#[test]
fn the_time_charged_is_summed_over_tariffs_and_connections() {
    let switched = |since: u32, interval: Option<u32>| {
        let mut time = json!({"timeSinceTariffSwitch": since * 10});
        if let Some(interval) = interval {
            time["tariffSwitchInterval"] = (interval * 10).into();
        }
        json!({"timeIfTariffSwitch": time})
    };
    let script = answered()
        .a(65.0, &[usage(3, 60, true)])
        .b(65.1, &[grant(4, 60, Some(40))])
        .a(125.0, &[usage_of(4, switched(20, Some(100)), true)])
        .b(125.1, &[grant(5, 60, None)])
        .a(
            155.0,
            &[
                usage_of(5, switched(50, None), false),
                event(6, "oDisconnect", 2, INTERRUPT),
            ],
        )
        .b(155.1, &[grant(6, 60, None), connect(7)])
        .a(
            170.0,
            &[usage(7, 7, false), event(8, "oDisconnect", 1, INTERRUPT)],
        )
        .b_ends(170.1, &[release(8)]);
    let dialogue = script.dialogue();
    assert_eq!(findings(&dialogue), []);
    assert_eq!(
        (dialogue.charged, dialogue.cause),
        (Some(Duration::from_secs(157)), Some(31))
    );
}

fn location_update() -> Script {
    let argument = json!({
        "imsi_digits": "001010123456789",
        "msc-Number_digits": "447700900001",
        "vlr-Number_digits": "447700900001",
    });
    Script::begin(
        "0.4.0.0.1.0.1.3",
        6,
        [invoke(1, "updateLocation", argument)],
    )
    .b(
        0.25,
        &[invoke(
            1,
            "insertSubscriberData",
            json!({"msisdn_digits": "447700900123"}),
        )],
    )
    .a(0.3, &[result(1)])
}

#[test]
fn the_line_pairs_answers_with_invokes_and_names_those_with_none() {
    let line: Value = location_update().dialogue().to_json().parse().unwrap();
    let expected = json!({
        "dialogue": 1, "frames": [1, 2, 3], "start": 1000.0, "duration": 0.3, "answerSeconds": 0.25,
        "variant": "map3", "initiator": {"pc": 1, "ssn": 6}, "responder": {"pc": 2, "ssn": 6},
        "numbers": {"imsi": ["001010123456789"], "msisdn": ["447700900123"]},
        "operations": [
            {"operation": "updateLocation", "frame": 1, "from": "initiator", "invokeID": 1, "answer": "none"},
            {"operation": "insertSubscriberData", "frame": 2, "from": "responder", "invokeID": 1,
                "answer": "result", "answerFrame": 3, "answerSeconds": 0.05},
        ],
        "outcome": "open", "cause": null, "chargedSeconds": null, "partial": false, "findings": [],
        "callReference": null, "mscAddress": null, "serviceKey": null, "doubts": [],
        "answerTime": null, "releaseTime": null, "grantedSeconds": null,
        "failures": [{"kind": "unanswered", "name": "updateLocation", "cause": null,
            "operation": "updateLocation", "frame": 1, "peer": "responder"}],
    });
    assert_eq!(line, expected);
}

#[test]
fn a_subscriber_is_found_in_any_message_and_either_form_but_a_node_is_not() {
    let count = |digits| dialogues(calls(location_update().file()).number(digits)).len();
    let found = [
        "447700900123",
        "+447700900123",
        "07700900123",
        "001010123456789",
    ];
    assert_eq!(found.map(count), [1; 4]);
    assert_eq!(
        ["447700900001", "900123", "44770090012", "1010123456789"].map(count),
        [0; 4]
    );
}

#[test]
fn decoded_text_stays_text_in_the_ladder_and_on_the_page() {
    let argument =
        json!({"ussd-DataCodingScheme": "48", "ussd-String_text": "<script>\u{1b}[2J\u{202e}&"});
    let opening = [invoke(1, "processUnstructuredSS-Request", argument)];
    let mut calls = calls(Script::begin("0.4.0.0.1.0.19.2", 6, opening).file()).ladders();
    let Some(Item::Read(dialogue)) = calls.next() else {
        panic!()
    };
    let ladder = Ladder::new(&dialogue, Catalogue::builtin()).to_string();
    assert!(ladder.contains(r#""<script>\u001b[2J\u202e&""#), "{ladder}");
    let mut page = Page::new(Vec::new(), Catalogue::builtin()).unwrap();
    page.add(&dialogue).unwrap();
    let page = String::from_utf8(page.finish(calls.summary()).unwrap()).unwrap();
    assert_eq!(
        page.matches(r"&lt;script&gt;\u001b[2J\u202e&amp;").count(),
        2,
        "{page}"
    );
    assert!(!page.contains("<script") && !page.contains(['\u{1b}', '\u{202e}']));
}

#[test]
fn a_dialogue_that_never_ends_keeps_its_lists_short_and_counts_the_rest() {
    let script = (0..1100).fold(answered(), |script, round| {
        let (time, id) = (10.0 + f64::from(round), i64::from(round % 100));
        script
            .b(time, &[invoke(id, "activityTest", Value::Null)])
            .a(time + 0.1, &[result(id)])
    });
    let dialogue = script.dialogue();
    assert_eq!((dialogue.frames.len(), dialogue.omitted), (2000, 203));
    assert_eq!(
        (dialogue.outcome, findings(&dialogue)),
        (Outcome::Open, vec![])
    );
}

#[test]
fn past_the_limit_of_open_dialogues_the_run_fails_and_none_is_counted_twice() {
    let end = |point_code| End {
        point_code,
        ssn: 200,
        global_title: None,
    };
    let mut writer = Writer::new(Vec::new()).unwrap();
    for (from, head) in [(1, [0x62, 6, 0x48, 4]), (2, [0x64, 6, 0x49, 4])] {
        for id in 0..110u32 {
            let message = [head, id.to_be_bytes()].concat();
            let written = writer.write(Duration::ZERO, &end(from), &end(3 - from), &message);
            written.unwrap();
        }
    }
    let mut trace = Trace::new(Catalogue::builtin(), Options::new()).max_open(100);
    trace.add("many", std::io::Cursor::new(writer.finish().unwrap()));
    let mut calls = Calls::new(trace);
    assert!(matches!(calls.next(), Some(Item::Read(first)) if first.number == 1));
    let notice = calls.next();
    assert!(matches!(
        notice,
        Some(Item::Notice(Notice::TooManyOpen { frame: 101 }))
    ));
    assert_eq!(calls.by_ref().count(), 109);
    assert_eq!(calls.trace().summary().faults, 1);
    let summary = calls.summary().to_string();
    assert!(
        summary.contains("10 dialogues given up while open"),
        "{summary}"
    );
}
