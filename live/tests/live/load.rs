//! Load: the schedule, the counts and the thresholds.

use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::Side;
use sigcodec_live::{Load, Settings};

use crate::{Run, ids, message, read, run};

/// A load on a service that takes `delay` seconds over each answer.
fn loaded(delay: &str, thresholds: &[&str], change: impl FnOnce(&mut Load)) -> Run {
    let text = format!(
        r#"{{"scenario":"","variant":"camel2"}}
        {{"send":"begin","components":[{{"operation":"initialDP","parameter":{{"serviceKey":1}}}}]}}
        {{"expect":[{{"operation":"continue"}}]}}
        {{"scenario":"","variant":"camel2","vars":{{"delay":{delay}}}}}
        {{"expect":[{{"operation":"initialDP"}}]}}
        {{"send":"end","after":"${{delay}}","components":[{{"operation":"continue"}}]}}"#
    );
    let mut settings = Settings::default();
    settings.real_time = true;
    settings.thresholds = thresholds.iter().map(|it| it.parse().unwrap()).collect();
    change(&mut settings.load);
    run(
        &read(Side::Initiator, &text),
        &read(Side::Responder, &text),
        settings,
    )
}

fn column(run: &Run, heading: &str) -> Vec<f64> {
    let mut rows = run.csv.lines().map(|line| Vec::from_iter(line.split(',')));
    let at = rows
        .next()
        .unwrap()
        .iter()
        .position(|it| *it == heading)
        .unwrap();
    rows.map(|row| row[at].parse().unwrap_or(f64::NAN))
        .collect()
}

fn load(run: &Run) -> Value {
    run.switch.to_json()["load"].take()
}

#[test]
fn starts_follow_the_ramp_and_do_not_wait_for_answers() {
    let run = loaded("3", &[], |load| {
        (load.rate, load.ramp, load.duration) = (
            Some(40.0),
            Duration::from_secs(4),
            Some(Duration::from_secs(6)),
        );
    });
    assert!(run.switch.passed(), "{}", run.switch);
    // The area under a rate that rises by 10 each second.
    assert_eq!(
        column(&run, "started")[..7],
        [5.0, 15.0, 25.0, 35.0, 40.0, 40.0, 0.0]
    );
    assert_eq!(load(&run)["ended"], 160);
    assert!(load(&run)["mostOpen"].as_u64() > Some(110));
    assert!(run.switch.to_html().contains("<svg"));
}

#[test]
fn a_start_that_the_cap_forbids_is_missed_and_fails_the_run() {
    let capped =
        |load: &mut Load| (load.rate, load.calls, load.max_open) = (Some(10.0), Some(40), Some(5));
    let run = loaded("0.95", &[], capped);
    assert_eq!([&load(&run)["started"], &load(&run)["missed"]], [20, 20]);
    assert_eq!(
        message(&run.switch, "load/missed"),
        "20 starts missed, the first because --max-open calls were open"
    );
    assert!(loaded("0.95", &["missed=50%"], capped).switch.passed());
    assert_eq!(
        ids(&loaded("0.95", &["missed=49%"], capped).switch),
        ["threshold/missed"]
    );
}

#[test]
fn with_no_rate_calls_go_one_after_another_or_as_many_as_the_cap() {
    for (cap, seconds) in [(None, 12), (Some(4), 3)] {
        let run = loaded("1", &[], |load| {
            (load.calls, load.max_open) = (Some(12), cap)
        });
        assert_eq!(
            (run.time.as_secs(), &load(&run)["missed"]),
            (seconds, &json!(0))
        );
    }
}

#[test]
fn percentiles_are_those_of_the_answer_times_and_thresholds_hold_them() {
    let delays = "[0.01,0.01,0.01,0.01,0.01,0.01,0.01,0.01,0.01,0.5]";
    let hundred = |load: &mut Load| load.calls = Some(100);
    let run = loaded(delays, &["p90=13ms", "max=0.6s"], hundred);
    assert!(run.switch.passed(), "{}", run.switch);
    // The simulated link takes a millisecond each way.
    for (name, time) in [("p50", 12.0), ("p90", 12.0), ("p99", 502.0), ("max", 502.0)] {
        let found = load(&run)["answerMs"][name].as_f64().unwrap();
        assert!((found / time - 1.0).abs() < 0.002, "{name} {found}");
    }
    assert_eq!(
        ids(&loaded(delays, &["p91=13ms", "p50=1s"], hundred).switch),
        ["threshold/p91"]
    );
}

#[test]
fn a_share_of_failed_calls_passes_only_if_a_threshold_allows_it() {
    let (delays, twenty) = ("[0,0,0,6]", |load: &mut Load| load.calls = Some(20));
    let run = loaded(delays, &[], twenty);
    assert_eq!(
        (run.switch.passed(), &load(&run)["failed"]),
        (false, &json!(5))
    );
    assert!(loaded(delays, &["failed=25%"], twenty).switch.passed());
    assert!(!loaded(delays, &["failed=24%"], twenty).switch.passed());
}
