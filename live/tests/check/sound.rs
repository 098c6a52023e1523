//! The sound service passes in every variant, and the run says what it proved.

use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::tcap::MessageKind::{Continue, End};
use sigcodec::{Catalogue, Options};
use sigcodec_capture::calls::Calls;
use sigcodec_capture::{Item, Trace};
use sigcodec_live::{CallSuite, Prepaid, Simulation, Subscribers};

use crate::faulty::invoke;
use crate::{check, play, service, suite, tester};

/// `SIGCODEC_CALL_CASES` multiplies the random calls.
fn cases() -> u64 {
    100 * std::env::var("SIGCODEC_CALL_CASES").map_or(1, |it| it.parse().unwrap())
}

/// The switch and the checker of calls share no rule, so each is the other's witness.
fn passes_with_sound_calls(variant: &str) -> Value {
    let recording = tempfile::NamedTempFile::new().unwrap();
    let mut service = service(|_| {});
    let mut recorder = tester().record(std::io::BufWriter::new(recording.reopen().unwrap()));
    let report = suite(variant)
        .cases(cases())
        .run(&mut recorder, &mut service)
        .report;
    drop(recorder);
    assert!(report.passed() && report.findings().is_empty(), "{report}");
    assert!(
        service.role.open.is_empty(),
        "{} calls were left open",
        service.role.open.len()
    );

    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add_file(recording.path());
    let mut count = 0;
    for item in Calls::new(trace) {
        match item {
            Item::Read(call) => assert!(call.findings.is_empty(), "{}", call.to_json()),
            Item::Notice(notice) => panic!("{notice}"),
        }
        count += 1;
    }
    let json = report.to_json();
    assert_eq!(json["cases"], count);
    json["coverage"].clone()
}

fn has_pair(coverage: &Value, state: &str, event: &str) -> bool {
    let pairs = coverage["pairs"].as_array().unwrap();
    pairs
        .iter()
        .any(|it| it["state"] == state && it["event"] == event)
}

#[test]
fn phase_1_passes_and_says_what_it_cannot_reach() {
    let missed = &passes_with_sound_calls("camel1")["missed"];
    assert_eq!(
        *missed,
        json!([
            "period-ends",
            "credit-ends",
            "tariff-switch",
            "announcement-ends",
            "digits"
        ])
    );
}

#[test]
fn phase_2_passes_and_reaches_every_goal() {
    let coverage = passes_with_sound_calls("camel2");
    assert_eq!(
        (&coverage["missed"], &coverage["mostPeriods"]),
        (&json!([]), &json!(230))
    );
    for (state, event) in [
        ("no-period", "caller-hangs-up"),
        ("caller-gone", "applyCharging"),
        ("called-gone", "caller-hangs-up"),
        ("called-gone", "connect"),
        ("interaction", "abandon"),
        ("start", "abandon"),
    ] {
        assert!(has_pair(&coverage, state, event), "{state}: {event}");
    }
}

#[test]
fn phase_3_passes() {
    assert_eq!(passes_with_sound_calls("camel3")["missed"], json!([]));
}

#[test]
fn phase_4_passes() {
    assert_eq!(passes_with_sound_calls("camel4")["missed"], json!([]));
}

#[test]
fn inap_passes() {
    assert!(has_pair(
        &passes_with_sound_calls("cs1"),
        "interaction",
        "digits"
    ));
}

#[test]
fn a_vendors_variant_passes_with_its_required_member() {
    let mut catalogue = Catalogue::new();
    let schema = "VARIANT acme EXTENDS camel2
        InitialDPArg ::= INHERITED WITH { tariffPlan [70] INTEGER (3..9), roams [71] NULL OPTIONAL }";
    catalogue.load(schema).unwrap();
    let acme = catalogue.variant("acme").unwrap();
    let tester = || sigcodec_live::Tester::new(&catalogue, Default::default());
    let mut service = Simulation::new(tester(), Prepaid::new(&catalogue));
    let suite = CallSuite::new(&catalogue, acme).unwrap().cases(0);
    let report = suite.run(&mut tester(), &mut service).report;
    assert!(report.passed(), "{report}");
    assert!(CallSuite::new(&catalogue, catalogue.variant("map3").unwrap()).is_none());
}

#[test]
fn a_service_that_releases_every_call_is_hardly_tested_until_it_knows_the_subscribers() {
    let knows_key_7 = |it: &mut crate::Exchange| {
        if it
            .parameter("initialDP")
            .is_some_and(|it| it["serviceKey"] != 7 || it["iMSI_digits"] == "")
        {
            let release = json!({"kind": "invoke", "invokeID": 1, "code": 22, "parameter": {"initialCallSegment_cause": 21}});
            it.answer(End, json!([release]));
        }
    };
    let report = check(suite("camel2").cases(0), knows_key_7).0.report;
    assert!(!report.passed() && report.findings().is_empty(), "{report}");
    assert!(
        report.shortfall().unwrap().contains("hardly tested"),
        "{report}"
    );

    let known =
        Subscribers::parse(r#"{"serviceKey": "7", "subscribers": ["+44 7700 900555"]}"#).unwrap();
    let report = check(suite("camel1").cases(0).like(known), knows_key_7)
        .0
        .report;
    assert!(report.passed(), "{report}");
}

#[test]
fn the_subscribers_of_a_capture_make_the_calls() {
    let known = Subscribers::open(Catalogue::builtin(), "../samples/prepaid-call.pcap").unwrap();
    assert_eq!(known.count(), 1);
    let (found, _) = check(suite("camel2").cases(0).like(known), |it| {
        let is_sample = |it: &Value| {
            it["calledPartyBCDNumber_digits"] == "07700900456"
                && it["callingPartyNumber_digits"] == "447700900123"
        };
        it.drops_link = it.parameter("initialDP").is_some_and(is_sample);
    });
    assert_eq!(
        found.report.findings()[0].id(),
        "link/dropped/initialDP",
        "{}",
        found.report
    );

    for (text, mistake) in [
        (r#"{"subscriber": []}"#, "found `subscriber`"),
        (r#"{"subscribers": ["12x"]}"#, "expected 1 to 15 digits"),
        (r#"{"serviceKey": -1.5}"#, "expected a serviceKey"),
    ] {
        assert!(
            Subscribers::parse(text).unwrap_err().contains(mistake),
            "{text}"
        );
    }
}

#[test]
fn what_the_standard_leaves_to_the_service_is_no_finding() {
    let (found, _) = check(suite("camel4").cases(30), |it| {
        if it.has("BusySpecificInfo") && it.invoke(19).is_some() {
            // It asks for what the switch does not model, and is refused.
            let leg = json!({"legToBeSplit": {"sendingSideID": "01"}});
            it.answer(
                Continue,
                json!([{"kind": "invoke", "invokeID": 90, "code": 95, "parameter": leg}]),
            );
        } else if it.has("oDisconnect\"") && it.kind.is_some() {
            it.answer(End, json!([]));
        } else if it.has("oAnswer\"") && it.kind.is_none() {
            it.answer(Continue, json!([invoke(91, 55)]));
        } else if it.came["type"] == "begin" && it.kind == Some(Continue) {
            // The instruction that lets the call go on comes in a message of its own.
            it.then = it.components.pop().map(|last| vec![last]);
        }
    });
    let (report, json) = (&found.report, found.report.to_json());
    assert!(report.passed(), "{report}");
    assert!(
        json["coverage"]["notModelled"]["splitLeg"].as_u64() > Some(0),
        "{report}"
    );
    assert!(
        has_pair(&json["coverage"], "talking", "activityTest"),
        "{report}"
    );
}

#[test]
fn a_long_call_ends_before_the_service_runs_out_of_invoke_ids() {
    let (found, _) = check(suite("camel2").cases(0), |it| {
        // With two invokes a period, this service has used every id after 128 periods.
        if it.periods > 0 && it.components.len() == 1 && it.invoke(35).is_some() {
            let record = json!({"fCIBCCCAMELsequence1": {"freeFormatData": "00"}});
            let mut furnish = invoke(it.components[0]["invokeID"].as_i64().unwrap() ^ -128, 34);
            furnish["parameter"] = record;
            it.components.push(furnish);
            it.kind = it.kind.filter(|_| it.periods <= 126);
        }
    });
    assert!(found.report.passed(), "{}", found.report);
}

#[test]
fn mutated_calls_find_a_crash_and_nothing_in_the_sound_service() {
    let fuzz = || suite("camel2").fuzz(Duration::from_secs(10));
    let report = check(fuzz(), |_| {}).0.report;
    assert!(
        report.passed() && report.to_json()["cases"].as_u64() > Some(500),
        "{report}"
    );

    let crashes = |it: &mut crate::Exchange| it.drops_link = it.has("parameter_hex");
    let (found, _) = check(fuzz(), crashes);
    let ids = Vec::from_iter(found.report.findings().iter().map(|it| it.id()));
    assert!(
        ids.len() == 1 && ids[0].starts_with("link/dropped/mutated"),
        "{}",
        found.report
    );
    assert!(
        !play(&found.scenarios[0].1, crashes).passed(),
        "{}",
        found.scenarios[0].1
    );
}
