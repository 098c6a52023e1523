//! The model against the checker.

mod probes;
mod variants;

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use sigcodec::{Catalogue, Options, tcap};
use sigcodec_capture::calls::{Calls, Dialogue, Rule};
use sigcodec_capture::{Item, Notice, Trace, WriteError};

use super::faults::{self, Fault};
use super::machine::{Machine, Party};
use super::{Call, Mixer, Traffic};

/// The place of a variant in the usual ones, the start in milliseconds, and the moves.
type Script = (usize, u64, Vec<u64>);

fn script() -> impl Strategy<Value = Script> {
    (0..5usize, 0..20_000u64, vec(any::<u64>(), 0..48))
}

/// `SIGCODEC_CALL_CASES` multiplies the cases, for a longer run.
fn runner(cases: u32) -> TestRunner {
    let factor = std::env::var("SIGCODEC_CALL_CASES").map_or(1, |text| text.parse().unwrap());
    let config = Config {
        cases: cases * factor,
        max_global_rejects: u32::MAX,
        max_shrink_iters: 600,
        failure_persistence: None,
        ..Config::default()
    };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

/// Plays the calls side by side, and gives the capture. The first call has the fault, unless it
/// offers no place for it. The capture holds only the messages of the parties in `shown`.
fn capture(
    traffic: &Traffic<'static>,
    scripts: &[Script],
    fault: Option<&Fault>,
    shown: &[Party],
) -> Option<(Vec<u8>, Vec<Call<'static>>)> {
    let (mut file, mut start) = (Vec::new(), 0);
    let mut mixer = Mixer::new(&mut file).unwrap();
    for ((at, delay, moves), number) in scripts.iter().zip(1..) {
        let (dialect, fault) = (&traffic.dialects[*at], fault.filter(|_| number == 1));
        fault
            .is_none_or(|it| it.is_of_inap || dialect.is_camel)
            .then_some(())?;
        let mut played = Machine::play(dialect, [number, number | 1 << 31], moves, fault)?;
        played.sent.retain(|sent| shown.contains(&sent.from));
        start += delay;
        mixer.add((number.into(), start), dialect.variant, played, fault);
    }
    let calls = Vec::from_iter(std::iter::from_fn(|| mixer.advance(u64::MAX).unwrap()));
    drop(mixer);
    Some((file, calls))
}

const BOTH: &[Party] = &[Party::Switch, Party::Service];

fn checked(file: &[u8]) -> Vec<Dialogue<'static>> {
    all_checked(vec![file.to_vec()])
}

fn all_checked(files: Vec<Vec<u8>>) -> Vec<Dialogue<'static>> {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    for (at, file) in files.into_iter().enumerate() {
        trace.add(format!("file {at}"), std::io::Cursor::new(file));
    }
    let mut all = Vec::from_iter(Calls::new(trace).filter_map(|item| match item {
        Item::Read(dialogue) => Some(dialogue),
        Item::Notice(Notice::Note(_)) => None,
        Item::Notice(notice) => panic!("{notice}"),
    }));
    all.sort_by_key(|dialogue| dialogue.number);
    all
}

fn findings(dialogues: &[Dialogue<'_>]) -> Vec<(&'static str, u64)> {
    let all = dialogues.iter().flat_map(|dialogue| &dialogue.findings);
    all.map(|finding| (finding.rule, finding.frame)).collect()
}

/// The header of a pcap file and its records.
fn records(file: &[u8]) -> (&[u8], Vec<&[u8]>) {
    let (header, mut rest) = file.split_at(24);
    let next = || {
        let length = u32::from_le_bytes(rest.get(8..12)?.try_into().unwrap());
        rest.split_off(..16 + length as usize)
    };
    (header, std::iter::from_fn(next).collect())
}

#[test]
fn sound_calls_side_by_side_give_no_finding_and_their_true_facts() {
    let traffic = Traffic::new(Catalogue::builtin());
    let outcome = runner(300).run(&vec(script(), 1..5), |scripts| {
        let (file, calls) = capture(&traffic, &scripts, None, BOTH).unwrap();
        let dialogues = checked(&file);
        prop_assert_eq!(findings(&dialogues), []);
        prop_assert_eq!(dialogues.len(), calls.len());
        for (seen, call) in dialogues.iter().zip(&calls) {
            prop_assert_eq!(&seen.frames, &call.frames);
            let facts = (
                seen.outcome.name(),
                seen.cause,
                seen.charged,
                // An Abort leaves a period that runs unreported.
                seen.is_partial && call.outcome != "aborted",
            );
            prop_assert_eq!(facts, (call.outcome, call.cause, call.charged, false));
            prop_assert_eq!(
                seen.variant.map(|it| it.name()),
                call.variant.map(|it| it.name())
            );
            prop_assert!(seen.has_number(call.calling.as_ref().unwrap()));
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn sound_calls_cut_anywhere_or_seen_in_one_direction_give_no_finding() {
    let traffic = Traffic::new(Catalogue::builtin());
    let outcome = runner(60).run(&vec(script(), 1..3), |scripts| {
        for shown in [BOTH, &[Party::Switch], &[Party::Service]] {
            let (file, _) = capture(&traffic, &scripts, None, shown).unwrap();
            let (header, records) = records(&file);
            // A finding comes at a message and is never taken back in a capture that is in order,
            // so each start stands for every end.
            for first in 0..records.len() {
                let cut = [header, &records[first..].concat()].concat();
                prop_assert_eq!(
                    findings(&checked(&cut)),
                    [],
                    "{:?} from {}",
                    shown,
                    first + 1
                );
            }
            let cut = [header, &records[..records.len() / 2].concat()].concat();
            prop_assert_eq!(findings(&checked(&cut)), []);
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_call_broken_in_one_way_gives_that_rule_at_that_frame() {
    let traffic = Traffic::new(Catalogue::builtin());
    for fault in faults::all() {
        let outcome = runner(6).run(&vec(script(), 1..3), |scripts| {
            let played = capture(&traffic, &scripts, Some(fault), BOTH);
            let (file, calls) = played.ok_or(TestCaseError::reject("no place for the fault"))?;
            prop_assert_eq!(findings(&checked(&file)), [calls[0].finding.unwrap()]);
            Ok(())
        });
        outcome.unwrap_or_else(|error| panic!("{}: {error}", fault.rule));
    }
}

#[test]
fn every_rule_has_a_fault_and_inap_has_those_with_a_clause_for_it() {
    let rules = BTreeSet::from_iter(Rule::all().map(Rule::name));
    assert_eq!(
        BTreeSet::from_iter(Traffic::new(Catalogue::builtin()).rules()),
        rules
    );
    let of_inap =
        Rule::all().filter(|rule| rule.clauses().any(|(it, _)| it == "INAP" || it == "all"));
    let cs1 = Traffic::of_variant(Catalogue::builtin().variant("cs1").unwrap()).unwrap();
    assert_eq!(
        BTreeSet::from_iter(cs1.rules()),
        of_inap.map(Rule::name).collect()
    );
}

#[test]
fn every_message_of_a_sound_call_passes_lint() {
    let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    let written = Traffic::new(Catalogue::builtin()).write(300, std::io::sink(), |call| {
        for octets in &call.messages {
            let message = codec.decode(octets, call.variant).unwrap();
            assert!(
                message.lint().findings().is_empty(),
                "{message:?} {:?}",
                message.lint()
            );
            assert!(!message.to_json().contains("_unknown"), "{message:?}");
        }
        Ok::<_, WriteError>(())
    });
    written.unwrap();
}
