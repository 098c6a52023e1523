//! The properties on the whole catalogue, and what the runner promises.

use std::num::NonZero;
use std::sync::Mutex;

use serde_json::{Value, json};
use sigcodec::explain::Explanation;
use sigcodec::{Catalogue, Schema, Variant};

use super::Suite;
use crate::coverage::{Coverage, Meter};
use crate::dice::Dice;
use crate::gate::Gate;
use crate::generate::{Plan, Scope};
use crate::property::{Properties, Table, oracle_of};
use crate::report::{Failure, Heading, Report};
use crate::runner::{Subject, Verdict};

fn assert_whole(report: &Report) {
    let is_covered = |coverage: &Coverage| coverage.missed.is_empty();
    let mut rows = report.rows.iter();
    let covered = rows.all(|row| row.coverage.as_ref().is_some_and(is_covered));
    assert!(report.passed() && covered, "{report}");
}

#[test]
fn every_schema_has_every_property_and_is_wholly_covered() {
    assert_whole(&Suite::catalogue(Catalogue::builtin()).cases(2).run());
}

#[test]
fn the_documented_schemas_agree_with_the_oracle_on_random_cases() {
    let schemas = Catalogue::builtin().variants().flat_map(Variant::schemas);
    let documented = schemas.filter(|schema| oracle_of(schema).is_some());
    assert_whole(&Suite::new(documented).cases(150).run());
}

#[test]
fn a_vendor_variant_may_use_the_whole_notation() {
    let mut catalogue = Catalogue::new();
    let variant = catalogue.load(include_str!("vendor.asn")).unwrap();
    assert_whole(&Suite::new(variant.schemas()).cases(150).run());
}

#[test]
fn the_name_in_a_replay_command_finds_its_schema() {
    let catalogue = Catalogue::builtin();
    for schema in catalogue.variants().flat_map(Variant::schemas) {
        let found = catalogue.argument(&schema.name(), Some(schema.variant()));
        assert!(
            found.is_ok_and(|found| std::ptr::eq(found, schema)),
            "{schema:?}"
        );
    }
}

fn charging() -> &'static Schema {
    let found = Catalogue::builtin().argument("applyChargingReport", Some("camel2"));
    found.unwrap()
}

#[test]
fn coverage_names_what_no_case_reached() {
    let plan = Plan::new(charging(), Scope::Schema);
    let meter = Meter::new(&plan);
    meter.record(&plan, &plan.simplest(0));
    let missed = meter.coverage(&plan).missed;
    let is_missed = |goal: &str| missed.contains(&format!("timeDurationChargingResult.{goal}"));
    assert!(is_missed("callActive present") && !is_missed("callActive absent"));
    assert!(is_missed("timeInformation.timeIfTariffSwitch chosen"));
    assert!(is_missed(
        "timeInformation.timeIfNoTariffSwitch at its most"
    ));
    assert!(!is_missed(
        "timeInformation.timeIfNoTariffSwitch at its least"
    ));
    assert!(is_missed("partyToCharge.receivingSideID_hex as a source"));
}

/// The report on a schema that takes a duration one too long.
fn on_a_wrong_range() -> Report {
    let mut catalogue = Catalogue::new();
    let text = "VARIANT wrong applyChargingReport OPERATION ::= { CODE 36 ARGUMENT
        OCTET STRING (CONTAINING CHOICE { timeDurationChargingResult [0] SEQUENCE {
            partyToCharge [0] CHOICE { receivingSideID [1] OCTET STRING (SIZE (1)) },
            timeInformation [1] CHOICE { timeIfNoTariffSwitch [0] INTEGER (0..864001) },
            callActive [2] BOOLEAN DEFAULT TRUE } }) }";
    let schema = catalogue.load(text).unwrap().schemas().next().unwrap();
    let table = Table::new(schema, oracle_of(charging()).unwrap());
    let subject = Properties::with_table(schema, Some(table));
    let suite = Suite::new([]).replay_flag("schema", "it's.asn");
    suite.settings.run(&[&subject], &|_, _| {})
}

#[test]
fn a_failure_is_shrunk_and_shown_in_every_report() {
    let report = on_a_wrong_range();
    let [(_, cell, failure)] = report.failures()[..] else {
        panic!("{report}");
    };
    let simplest = json!({"timeDurationChargingResult": {
        "partyToCharge": {"receivingSideID": "00"},
        "timeInformation": {"timeIfNoTariffSwitch": 864_001},
    }});
    assert_eq!((cell.property, &failure.tree), ("oracle", &Some(simplest)));
    let replay = "sigcodec check applyChargingReport --variant wrong --seed 1 --cases 0";
    assert_eq!(failure.replay, format!(r"{replay} --schema='it'\''s.asn'"));
    assert!(!report.passed() && report.to_json()["passed"] == false);
    let (text, json) = (report.to_string(), report.to_json().to_string());
    for shown in [text, json, report.to_junit(), report.to_html()] {
        assert!(
            shown.contains("040ea00ca003810100a10580030d2f01"),
            "{shown}"
        );
        assert!(shown.contains(replay), "{shown}");
    }
}

#[test]
fn text_from_another_codec_stays_text() {
    let hostile = "<script>\u{1b}[2J\u{202e}]]>";
    let mut report = on_a_wrong_range();
    report.codec = hostile.to_owned();
    report.rows[0].cells[0].failures.push(Failure {
        tree: Some(json!({hostile: hostile})),
        replay: hostile.to_owned(),
        ..Failure::new(hostile, hostile)
    });
    let report = report.gated(Gate::new());
    assert!(!report.to_string().contains(['\u{1b}', '\u{202e}']));
    for markup in [report.to_html(), report.to_junit()] {
        assert!(markup.contains(r"&lt;script&gt;\u001b"), "{markup}");
        assert!(!markup.contains("<script") && !markup.contains(['\u{1b}', '\u{202e}']));
    }
}

/// Notes each case, a number below 2^40, and fails on those that end in 77.
#[derive(Default)]
struct Numbers(Mutex<Vec<u64>>);

impl Subject for Numbers {
    fn heading(&self) -> Heading {
        Heading {
            operation: "numbers".to_owned(),
            variant: String::new(),
            documented: false,
        }
    }

    fn properties(&self) -> &'static [&'static str] {
        &["first", "second"]
    }

    fn directed(&self, _: usize) -> usize {
        40
    }

    fn script(&self, _: usize, _: usize) -> Vec<u64> {
        vec![0]
    }

    fn test(&self, _: usize, dice: &mut Dice<'_>) -> Verdict {
        let (ending, number) = (dice.below(100), dice.up_to(1 << 40));
        self.0.lock().unwrap().push(number);
        match ending {
            77 => Verdict::Failed(vec![Failure::new("77", number.to_string())]),
            _ => Verdict::Passed,
        }
    }

    fn coverage(&self) -> Option<Coverage> {
        None
    }

    fn explain(&self, _: &[u8]) -> Explanation {
        unreachable!("its failures have no octets")
    }
}

/// The cases that were run before any shrinking, sorted, and the report's rows.
fn run_numbers(suite: Suite<'_>) -> (Vec<u64>, Value) {
    let subject = Numbers::default();
    let mut json = suite.settings.run(&[&subject], &|_, _| {}).to_json();
    let mut cases = subject.0.into_inner().unwrap();
    cases.truncate(json["cases"].as_u64().unwrap() as usize);
    cases.sort_unstable();
    (cases, json["schemas"].take())
}

#[test]
fn a_seed_gives_the_same_cases_whatever_the_jobs_and_shards() {
    let suite = |jobs| Suite::new([]).cases(500).jobs(NonZero::new(jobs).unwrap());
    let alone = run_numbers(suite(1));
    assert_eq!(alone.0.len(), 2 * 540);
    assert!(alone.0.is_sorted_by(|one, next| one < next));
    assert_eq!(run_numbers(suite(5)), alone);
    let shard = |index| run_numbers(suite(2).shard(index, 3)).0;
    let mut sharded = [1, 2, 3].map(shard).concat();
    sharded.sort_unstable();
    assert_eq!(sharded, alone.0);
    assert_ne!(run_numbers(suite(1).seed(2)).0, alone.0);
}

#[test]
fn a_replay_ends_at_the_first_failing_case() {
    let first = |cases| run_numbers(Suite::new([]).cases(cases)).1[0]["properties"][0].take();
    let found = first(2000);
    let replay = found["failures"][0]["replay"].as_str().unwrap();
    let cases: u32 = replay.rsplit(' ').next().unwrap().parse().unwrap();
    assert_eq!(found["failures"][0]["message"], "0");
    assert_eq!(first(cases)["failed"], 1);
    assert_eq!(first(cases - 1)["failed"], 0);
}
