//! Mutated messages find what the battery cannot, and fail no codec that keeps to the standards.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use sigcodec::{Codec, ErrorKind, Options, Schema, hex};
use sigcodec_conformance::adapter::{Adapter, Declined};
use sigcodec_conformance::fuzz::assert_agrees;
use sigcodec_conformance::{Baseline, Gate, Report, Suite};

use crate::planted::*;

const RESET: &str = "camel2 resetTimer";

/// Runs a count of cases and not a time, so that a slow machine sends the same.
fn fuzz(title: &str, cases: usize, adapter: &dyn Adapter) -> Report {
    let (stop, done) = (Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
    let suite = Suite::new([schema(title)]).jobs(1.try_into().unwrap());
    let progress = |_, _| stop.store(done.fetch_add(1, Relaxed) >= cases, Relaxed);
    let suite = suite.stop_on(stop.clone());
    suite.fuzz_with_progress(adapter, Duration::MAX, progress)
}

fn failures(report: &Report) -> Vec<&str> {
    let all = report.findings().iter().filter(|one| !one.is_advisory());
    let mut ids = Vec::from_iter(all.map(|one| one.id()));
    ids.sort();
    ids
}

fn has(octets: &[u8], part: &[u8]) -> bool {
    octets.windows(part.len()).any(|window| window == part)
}

#[test]
fn each_kind_of_crash_is_a_finding_of_its_own_with_a_small_input() {
    let fragile = |schema: &Schema, octets: &[u8]| {
        let error = schema.decode(octets).err();
        let says = |words| {
            error
                .as_ref()
                .is_some_and(|one| one.message().contains(words))
        };
        assert!(
            error
                .as_ref()
                .is_none_or(|one| one.kind() != ErrorKind::Limit)
        );
        assert!(!says("expected 4294967295 octets"));
        assert!(!(says("larger than 30 bits") && has(octets, &[0xff; 9])));
        faithful(schema, octets)
    };
    // However short the time, each is found.
    let report = Suite::new([schema(RESET)]).fuzz(&fragile, Duration::ZERO);
    let expected = ["dies/deep-nesting", "dies/huge-length", "dies/long-tag"];
    assert_eq!(failures(&report), expected, "{report}");
    for finding in report.findings() {
        let most = if finding.id() == expected[0] { 300 } else { 20 };
        assert!(finding.octets().unwrap().len() <= most, "{report}");
    }

    let folder = tempfile::tempdir().unwrap();
    report.save_vectors(folder.path()).unwrap();
    let replayed = Suite::new([schema(RESET)]).replay(&fragile, folder.path());
    let replayed = replayed.unwrap();
    assert_eq!(failures(&replayed), expected, "{replayed}");
    assert!(
        replayed
            .gated(Gate::new().baseline(report.baseline()))
            .passed()
    );
}

#[test]
fn a_malformed_message_taken_and_a_wrong_value_are_found_and_shrunk() {
    let careless = |schema: &Schema, octets: &[u8]| {
        let error = schema.decode(octets).err();
        let surplus = error.filter(|one| one.kind() == ErrorKind::TrailingOctets);
        let whole = surplus.and_then(|one| octets.get(..one.offset()?));
        let mut tree = tree(schema, whole.unwrap_or(octets), sigcodec::View::Raw)?;
        tree["timervalue"] = tree["timervalue"]
            .as_i64()
            .map(|value| value & 0xffff)
            .into();
        Ok(schema.encode(&tree)?)
    };
    let report = fuzz(RESET, 300, &careless);
    let ids = failures(&report);
    assert!(
        ids.contains(&"changed/ResetTimerArg.timervalue"),
        "{report}"
    );
    assert!(
        ids.iter()
            .any(|id| id.starts_with("accepted/trailing-octets")),
        "{report}"
    );
    let mut failed = report.findings().iter().filter(|one| !one.is_advisory());
    assert!(
        failed.all(|one| one.octets().unwrap().len() <= 8),
        "{report}"
    );
}

#[test]
fn limits_of_its_own_and_a_skipped_extension_fail_no_codec() {
    let modest = |schema: &Schema, octets: &[u8]| {
        let mut codec = Codec::new(Options::new().max_depth(40).max_message(5000));
        match codec.decode(schema, octets) {
            Ok(tree) if has(octets, &[0x89, 0, 0, 0, 0, 0]) => {
                Err(Declined::refused(tree.to_json()))
            }
            outcome => Ok(outcome?.encode()),
        }
    };
    let report = fuzz(RESET, 200, &modest);
    assert_eq!(failures(&report), [""; 0], "{report}");
    let is_advised = |id| report.findings().iter().any(|one| one.id() == id);
    assert!(is_advised("advice/refused/long-value"), "{report}");

    // The extension holds a length that runs past its end.
    let skipping = |_: &Schema, _: &[u8]| Ok(vec![0x30, 0x03, 0x81, 0x01, 0x00]);
    let message = hex::decode("3008810100bf63028005").unwrap();
    assert_agrees(schema(RESET), &skipping, &message, "");
}

#[test]
fn what_lies_beyond_our_limits_may_be_taken() {
    let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
    let nest = |opening: &str, levels, core| {
        format!("{}{core}{}", opening.repeat(levels), "0000".repeat(levels))
    };
    // A tag number of 32 bits that nests, and a cause in a hundred levels of segments.
    let extended = format!("3080810100{}0000", nest("bf8fffffff7e80", 30, "0500"));
    assert_agrees(schema(RESET), &echo, &hex::decode(&extended).unwrap(), "");
    let cause = hex::decode(&nest("2480", 100, "04028090")).unwrap();
    assert_agrees(schema("camel2 releaseCall"), &echo, &cause, "");
}

#[test]
fn a_fuzzed_run_calls_no_entry_of_the_baseline_stale() {
    let known = Gate::new().baseline(Baseline::parse("dies/long-tag"));
    let report = fuzz(RESET, 1, &faithful).gated(known);
    assert!(report.stale().is_empty() && report.baseline().to_string().contains("dies/long-tag"));
}

#[test]
fn a_fuzz_target_panics_with_the_id_of_a_new_finding() {
    let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
    let check = |known| catch_unwind(|| assert_agrees(schema(RESET), &echo, &[0x30, 0x03], known));
    let words = check("lost/*").unwrap_err().downcast::<String>().unwrap();
    assert!(words.starts_with("accepted/truncated"), "{words}");
    assert!(check("accepted/truncated").is_ok());
}

#[test]
fn reserved_contents_and_what_follows_an_unknown_element_give_only_advice() {
    let agrees = |title, adapter: &dyn Adapter, text| {
        let octets = hex::decode(text).unwrap();
        catch_unwind(AssertUnwindSafe(|| {
            assert_agrees(schema(title), adapter, &octets, "")
        }))
        .is_ok()
    };
    // The mscAddress has the numbering plan 5, which TS 29.002 §17.7.8 has as spare, or else 1.
    for (first, text, is_fair) in [
        (0x85, "30088001009f37028590", true),
        (0x91, "30088001009f37029190", false),
    ] {
        let strict = refusing(move |_, octets| has(octets, &[0x9f, 0x37, 0x02, first]));
        assert_eq!(agrees("camel2 initialDP", &strict, text), is_fair, "{text}");
    }
    // An empty INTEGER stands after an unknown element, or after none.
    let skipping = |_: &Schema, _: &[u8]| Ok(vec![0x30, 0x03, 0x81, 0x01, 0x00]);
    assert!(agrees(RESET, &skipping, "30059f63008100"));
    assert!(!agrees(RESET, &skipping, "30028100"));
    // An element within an unknown one has no end, and a tag is padded.
    assert!(agrees(RESET, &skipping, "3009810100bf6303bf6380"));
    assert!(agrees(RESET, &skipping, "3f801003810100"));
}
