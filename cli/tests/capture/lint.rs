//! `--lint`

use serde_json::{Value, json};

use crate::build::*;
use crate::run::Run;

/// The report on a disconnect, without the leg that it needs.
fn no_leg() -> String {
    invoke(24, "3003800109")
}

fn groups(run: &Run) -> Value {
    let keys = ["rule", "operation", "sender", "count", "frames"];
    let findings = run.lines[0]["findings"].as_array().unwrap();
    findings
        .iter()
        .map(|group| json!(keys.map(|key| &group[key])))
        .collect()
}

#[test]
fn findings_are_grouped_by_rule_operation_and_sender() {
    let (opening, short_cause) = (request(CAMEL2), invoke(22, "040180"));
    let run = Capture::default()
        .send(SWITCH, SERVICE, begin(1, &opening, &no_leg().repeat(2)))
        .send(untitled(7, 146), SERVICE, begin(2, &opening, &no_leg()))
        .send(SWITCH, SERVICE, begin(3, &opening, RELEASE))
        .give_back(SWITCH, SERVICE, begin(4, &opening, &no_leg()))
        .send(
            SERVICE,
            SWITCH,
            end(1, &(ACTIVITY_TEST.to_owned() + &short_cause)),
        )
        .send(SERVICE, SWITCH, "62104801")
        .run(&["--lint"]);
    let [switch, service] =
        [SWITCH, SERVICE].map(|end| json!({"gt": end.global_title, "ssn": 146}));
    let expected = json!([
        ["contents", "releaseCall", service, 1, [5]],
        ["leg-required", "eventReportBCSM", {"pc": 7, "ssn": 146}, 1, [2]],
        ["leg-required", "eventReportBCSM", switch, 3, [1, 4]],
        ["size", "releaseCall", service, 1, [5]],
        ["truncated", null, service, 1, [6]],
    ]);
    assert_eq!(groups(&run), expected);
    assert_eq!(
        run.lines[0]["findings"][3]["path"],
        "components[1].parameter.initialCallSegment"
    );
    assert_eq!((run.lines.len(), run.code), (1, 1));
    assert!(run.closing_line().ends_with("1 fault, 7 findings"));
}

#[test]
fn operation_narrows_the_report_and_a_guess_is_owned_up_to() {
    let components = no_leg() + &invoke(22, "040180");
    let capture = Capture::default().send(SWITCH, SERVICE, end(1, &components));
    let run = capture.run(&["--lint", "--operation", "EventReportBCSM"]);
    let findings = run.lines[0]["findings"].as_array().unwrap();
    assert_eq!((findings.len(), run.code), (1, 1));
    assert!(findings[0]["rule"] == "leg-required" && findings[0]["guessed"] == 1);
}

#[test]
fn frames_and_senders_are_bounded_and_every_finding_is_counted() {
    let senders = [1; 30].into_iter().chain(2..=10_005);
    let message = begin(1, &request(CAMEL2), &no_leg());
    let capture = senders.fold(Capture::default(), |capture, sender| {
        capture.send(untitled(sender, 146), SERVICE, &message)
    });
    let groups = groups(&capture.run(&["--lint"]));
    let groups = groups.as_array().unwrap();
    assert_eq!(groups.len(), 10_001);
    assert!(groups[0][2].is_null() && groups[0][3] == 5);
    assert!(groups[1][3] == 30 && groups[1][4] == json!((1..=20).collect::<Vec<_>>()));
}
