//! Whole runs: breakdowns, sharing out, and saved vectors.

use std::num::NonZero;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use sigcodec::Schema;
use sigcodec_conformance::adapter::{Adapter, Declined};
use sigcodec_conformance::{Report, Suite};

use crate::planted::*;

const EVENT: &str = "cs1 eventReportBCSM";

fn echo(_: &Schema, octets: &[u8]) -> Recoded {
    Ok(octets.to_vec())
}

#[test]
fn a_panic_is_a_failure_with_the_smallest_input() {
    let adapter = |schema: &Schema, octets: &[u8]| {
        let tree = schema.decode(octets)?;
        assert!(tree.get("legID").is_none(), "no legs");
        Ok(tree.encode())
    };
    let failure = fails(run(EVENT, adapter), "the adapter dies");
    assert_eq!(failure["hex"], "3008800101a303800101");
    assert_eq!(failure["message"], "recode: panicked: no legs");
}

#[test]
fn an_adapter_that_supports_nothing_does_not_pass() {
    let report = run(EVENT, |_: &Schema, _: &[u8]| Err(Declined::unsupported()));
    assert!(!report.passed());
    for shown in [
        report.to_string(),
        report.to_json().to_string(),
        report.to_junit(),
        report.to_html(),
    ] {
        assert!(
            shown.contains("the adapter supports none of these schemas"),
            "{shown}"
        );
    }
}

#[test]
fn an_adapter_that_refuses_everything_does_not_pass() {
    fails(run(EVENT, refusing(|_, _| true)), "valid input is refused");
}

#[test]
fn a_refusal_of_members_together_does_not_hide_the_loss_of_one() {
    let adapter = |schema: &Schema, octets: &[u8]| {
        let mut tree = tree(schema, octets, sigcodec::View::Raw)?;
        let members = tree.as_object_mut().unwrap();
        if members.remove("extendedRoutingInfo").is_some()
            && members.keys().any(|key| key != "imsi")
        {
            return Err(Declined::refused("out of order"));
        }
        Ok(schema.encode(&tree)?)
    };
    let suite = Suite::new([schema("map3 sendRoutingInfoResult")]).cases(0);
    fails(
        suite.against(&adapter),
        "a value is lost at extendedRoutingInfo",
    );
}

#[test]
fn an_unsupported_schema_costs_one_request_and_gets_no_row() {
    let requests = AtomicU32::new(0);
    let adapter = |schema: &Schema, octets: &[u8]| match schema.variant() {
        "cs1" => faithful(schema, octets),
        _ => {
            requests.fetch_add(1, Relaxed);
            Err(Declined::unsupported())
        }
    };
    let report = Suite::new([schema(EVENT), schema("camel1 releaseCall")]).against(&adapter);
    assert!(report.passed(), "{report}");
    let json = report.to_json();
    assert!(json["schemas"][1].is_null() && json["unsupported"][0]["variant"] == "camel1");
    assert_eq!(requests.into_inner(), 1);
}

#[test]
fn jobs_and_shards_do_not_change_the_cases() {
    let suite = Suite::new([schema(EVENT), schema("camel1 releaseCall")]).cases(10);
    let with_jobs = |jobs| {
        suite
            .clone()
            .jobs(NonZero::new(jobs).unwrap())
            .against(&echo)
    };
    let whole = with_jobs(1);
    assert_eq!(findings(&whole), findings(&with_jobs(3)));
    let failed = |report: Report| report.to_json()["failed"].as_u64().unwrap();
    let shards = [1, 2, 3].map(|index| failed(suite.clone().shard(index, 3).against(&echo)));
    assert_eq!(shards.iter().sum::<u64>(), failed(whole));
}

#[test]
fn a_cause_is_shown_once_for_all_schemas() {
    let suite =
        Suite::new(["camel1", "camel2", "cs1"].map(|name| schema(&format!("{name} releaseCall"))));
    let text = suite.against(&echo).to_string();
    assert_eq!(text.matches("accepted/truncated").count(), 1, "{text}");
    assert!(text.contains("in 2 other schemas"), "{text}");
}

#[test]
fn saved_vectors_fail_in_the_same_way_and_pass_once_the_codec_is_mended() {
    let adapter = |schema: &Schema, octets: &[u8]| match octets {
        [_, 0x80, ..] => Err(Declined::refused("indefinite")),
        _ => echo(schema, octets),
    };
    let causes = |report: &Report| {
        let cause = |one: serde_json::Value| format!("{} {}", one["cause"], one["advisory"]);
        std::collections::BTreeSet::from_iter(findings(report).into_iter().map(cause))
    };
    let titles = [EVENT, "map3 purgeMSResult", "map3 systemFailure"];
    let (suite, folder) = (
        Suite::new(titles.map(schema)).cases(10),
        tempfile::tempdir().unwrap(),
    );
    let found = suite.against(&adapter);
    let count = found.save_vectors(&folder).unwrap();
    assert_eq!(
        causes(&suite.replay(&adapter, &folder).unwrap()),
        causes(&found)
    );
    let mended = suite.replay(&faithful, &folder).unwrap();
    assert!(mended.passed() && findings(&mended).is_empty(), "{mended}");
    assert_eq!(mended.to_json()["cases"], count);
}

/// Answers `count` requests, and calls every later one unsupported.
fn tiring(count: u32) -> impl Adapter {
    let requests = AtomicU32::new(0);
    move |schema: &Schema, octets: &[u8]| match requests.fetch_add(1, Relaxed) < count {
        true => faithful(schema, octets),
        false => Err(Declined::unsupported()),
    }
}

#[test]
fn an_adapter_that_stops_supporting_a_schema_does_not_pass() {
    let suite = Suite::new([schema(EVENT), schema("camel1 releaseCall")]).cases(5);
    for count in [1, 2, 200] {
        let mut reports = vec![suite.against(&tiring(count))];
        if count < 200 {
            reports.push(suite.replay(&tiring(count), vectors()).unwrap());
            reports.push(suite.fuzz(&tiring(count), Duration::ZERO));
        }
        for report in reports {
            assert!(!report.passed() && !report.is_complete(), "{report}");
            assert!(
                report.to_string().contains("stopped supporting `recode`"),
                "{report}"
            );
        }
    }
}

#[test]
fn an_input_that_is_called_unsupported_counts_as_refused() {
    let adapter = |schema: &Schema, octets: &[u8]| match schema.decode(octets)?.get("legID") {
        Some(_) => Err(Declined::unsupported()),
        None => faithful(schema, octets),
    };
    let report = run("camel1 eventReportBCSM", adapter);
    assert_eq!(
        ids(&report),
        ["refused/EventReportBCSMArg.legID"],
        "{report}"
    );
}
