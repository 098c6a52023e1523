//! A capture as a scenario, and a run as a capture.

use serde_json::{Value, json};
use sigcodec::{Catalogue, Side};
use sigcodec_capture::calls::Calls;
use sigcodec_capture::{Item, WriteError};
use sigcodec_conformance::calls::Traffic;
use sigcodec_live::{Player, Scenarios, Settings, Simulation, Tester};

use crate::{SAMPLE, assert_clean, ids, lines, message, open, read, run, trace};

fn of_capture(side: Side, capture: &[u8]) -> Scenarios<'static> {
    let mut scenarios = Scenarios::new(Catalogue::builtin(), side);
    scenarios.add_trace("capture", trace(capture)).unwrap();
    scenarios
}

/// The lines of a capture without what the tester supplies.
fn without_ids(capture: &[u8]) -> Vec<Value> {
    let mut lines = lines(capture);
    for line in &mut lines {
        line["time"].take();
        line["tcap"]
            .as_object_mut()
            .unwrap()
            .retain(|key, _| !key.ends_with("tid"));
    }
    lines
}

fn rules_broken(capture: &[u8]) -> Vec<String> {
    let dialogues = Calls::new(trace(capture)).flat_map(|item| match item {
        Item::Read(dialogue) => dialogue.findings,
        Item::Notice(notice) => panic!("{notice}"),
    });
    let mut ids = Vec::from_iter(dialogues.map(|finding| finding.id()));
    ids.sort_unstable();
    ids.dedup();
    ids
}

/// The service of the sample, with one piece of its scenario replaced.
fn changed_service(from: &str, to: &str) -> Scenarios<'static> {
    let text = open(Side::Responder, SAMPLE).written().to_owned();
    assert!(text.contains(from), "{text}");
    read(Side::Responder, &text.replacen(from, to, 1))
}

#[test]
fn the_sample_is_played_as_it_was_captured_in_milliseconds() {
    let sides = [Side::Initiator, Side::Responder].map(|side| open(side, SAMPLE));
    let run = run(&sides[0], &sides[1], Settings::default());
    assert_clean(&run);
    assert!(run.time.as_millis() < 50, "{:?}", run.time);
    assert_eq!(
        without_ids(&run.recording),
        without_ids(&std::fs::read(SAMPLE).unwrap())
    );
    let times = Vec::from_iter(
        lines(&run.recording)
            .iter()
            .map(|it| it["time"].as_f64().unwrap()),
    );
    assert!((times[3] - times[2] - 60.0).abs() < 1e-3, "{times:?}");
}

#[test]
fn real_time_keeps_the_waits() {
    let mut settings = Settings::default();
    settings.real_time = true;
    let run = run(
        &open(Side::Initiator, SAMPLE),
        &open(Side::Responder, SAMPLE),
        settings,
    );
    assert_clean(&run);
    assert_eq!(run.time.as_secs(), 89);
}

#[test]
fn a_changed_value_is_one_finding_and_the_call_goes_on() {
    let service = changed_service(
        "\"maxCallPeriodDuration\":600",
        "\"maxCallPeriodDuration\":6000",
    );
    let mut settings = Settings::default();
    settings.load.calls = Some(3);
    let run = run(&open(Side::Initiator, SAMPLE), &service, settings);
    let id = "changed/applyCharging/aChBillingChargingCharacteristics.timeDurationCharging.maxCallPeriodDuration";
    assert_eq!(ids(&run.switch), [id]);
    assert!(message(&run.switch, id).ends_with("expected 600, and 6000 came"));
    assert_eq!(run.switch.findings()[0].cases(), 3);
    assert_eq!(lines(&run.recording).len(), 21);
    assert!(
        run.switch.findings()[0].ladders()[0]
            .to_string()
            .contains("! changed: applyCharging")
    );
}

#[test]
fn any_other_member_or_octet_is_a_difference() {
    for (from, to, id) in [
        (
            "\"initialCallSegment_cause\":16",
            "\"initialCallSegment_cause\":31",
            "changed/releaseCall/initialCallSegment",
        ),
        (
            "\"destinationRoutingAddress_noa\":4",
            "\"destinationRoutingAddress_noa\":3",
            "changed/connect/destinationRoutingAddress",
        ),
        (
            "\"destinationRoutingAddress_noa\":4",
            "\"destinationRoutingAddress_noa\":4,\"oCSIApplicable\":1",
            "changed/connect/oCSIApplicable",
        ),
        (
            "\"destinationRoutingAddress_noa\":4",
            "\"destinationRoutingAddress_noa\":4,\"_unknown\":[{\"after\":null,\"hex\":\"c10104\"}]",
            "changed/connect/_unknown",
        ),
        (
            ",\"releaseIfdurationExceeded\":{\"tone\":1}",
            "",
            "changed/applyCharging/aChBillingChargingCharacteristics.timeDurationCharging.releaseIfdurationExceeded",
        ),
    ] {
        let run = run(
            &open(Side::Initiator, SAMPLE),
            &changed_service(from, to),
            Settings::default(),
        );
        assert_eq!(ids(&run.switch), [id], "{}", run.switch);
    }
}

#[test]
fn bundling_defaults_and_what_changes_on_every_call_are_no_difference() {
    let split = "]}\n{\"send\":\"continue\",\"components\":[{\"operation\":\"connect\"";
    for service in [
        changed_service(",{\"operation\":\"connect\"", split),
        changed_service(",\"partyToCharge\":{\"sendingSideID\":\"01\"}", ""),
    ] {
        assert_clean(&run(
            &open(Side::Initiator, SAMPLE),
            &service,
            Settings::default(),
        ));
    }
    let text = open(Side::Initiator, SAMPLE).written().to_owned();
    let other = text.replace(
        "\"callReferenceNumber\":\"00000001\"",
        "\"callReferenceNumber\":\"77\"",
    );
    assert_ne!(text, other);
    assert_clean(&run(
        &read(Side::Initiator, &other),
        &open(Side::Responder, SAMPLE),
        Settings::default(),
    ));
}

#[test]
fn calls_finds_in_the_recording_what_the_run_found() {
    let service = changed_service(
        "\"eventTypeBCSM_name\":\"oCalledPartyBusy\"",
        "\"eventTypeBCSM_name\":\"oAbandon\"",
    );
    let mut settings = Settings::default();
    (settings.load.calls, settings.load.max_open) = (Some(20), Some(5));
    let run = run(&open(Side::Initiator, SAMPLE), &service, settings);
    assert_eq!(
        rules_broken(&run.recording),
        ["event-leg/requestReportBCSMEvent"]
    );
    assert!(
        ids(&run.switch).contains(&"event-leg/requestReportBCSMEvent"),
        "{}",
        run.switch
    );
    assert_eq!(ids(&run.service), ["own/event-leg/requestReportBCSMEvent"]);
    assert!(run.service.passed());
}

#[test]
fn generated_calls_of_every_variant_play_against_their_own_capture() {
    let (traffic, mut capture) = (Traffic::new(Catalogue::builtin()), Vec::new());
    traffic
        .write(150, &mut capture, |_| Ok::<_, WriteError>(()))
        .unwrap();
    let sides = [Side::Initiator, Side::Responder].map(|side| of_capture(side, &capture));
    assert_eq!((sides[0].names().len(), sides[0].notes()), (150, &[][..]));
    let run = run(&sides[0], &sides[1], Settings::default());
    assert_clean(&run);
    assert_eq!(rules_broken(&run.recording), [""; 0]);
    assert_eq!(run.switch.to_json()["load"]["ended"], json!(150));
}

#[test]
fn a_switch_that_skips_its_waits_is_followed_unless_the_time_is_real() {
    let (switch, service) = (open(Side::Initiator, SAMPLE), open(Side::Responder, SAMPLE));
    for (real_time, found) in [
        (false, &[][..]),
        (true, &["time-exceeds-clock/applyChargingReport"]),
    ] {
        let (mut settings, mut recording) = (Settings::default(), Vec::new());
        let mut report = sigcodec_conformance::Report::new("serve", "", "call");
        settings.real_time = real_time;
        let peer = Tester::new(Catalogue::builtin(), settings).record(&mut recording);
        let mut simulation = Simulation::new(peer, Player::new(&service));
        assert!(switch.play(&mut simulation, Settings::default()).passed());
        (simulation.peer).finish(&mut crate::Unplugged, &mut simulation.role, &mut report);
        drop(simulation);
        assert_eq!(ids(&report), found);
        assert_eq!(rules_broken(&recording), found);
    }
}
