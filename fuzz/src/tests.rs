//! The corpus and the regressions, replayed without libFuzzer.

use std::collections::HashSet;
use std::path::Path;
use std::{fs, panic, ptr};

use serde_json::{Value, json};
use sigcodec_conformance::Generator;

use crate::seeds::{self, Extent};
use crate::{dictionary, files, home, selector, targets};

type Check = fn(&[u8]) -> bool;

const TARGETS: [(&str, Check); 6] = [
    ("capture", targets::capture::check),
    ("json", targets::json::check),
    ("notation", targets::notation::check),
    ("octets", targets::octets::check),
    ("tcap", targets::tcap::check),
    ("trees", targets::trees::check),
];

/// How many of the files in `folder` the target accepts.
fn replay((target, check): (&str, Check), folder: &Path) -> usize {
    let accepts = |file: &&std::path::PathBuf| {
        let input = fs::read(file).unwrap();
        panic::catch_unwind(|| check(&input))
            .unwrap_or_else(|_| panic!("the target {target} fails on {}", file.display()))
    };
    files(folder).unwrap().iter().filter(accepts).count()
}

#[test]
fn every_binary_is_replayed() {
    let binaries = files(&home().join("fuzz_targets")).unwrap();
    let names: Vec<_> = binaries.iter().flat_map(|file| file.file_stem()).collect();
    assert_eq!(names, TARGETS.map(|(name, _)| name));
}

#[test]
fn the_corpus_passes_and_reaches_the_assertions() {
    for target in TARGETS {
        let accepted = replay(target, &home().join("corpus").join(target.0));
        assert!(accepted >= 3, "{} accepts {accepted} seeds", target.0);
    }
}

#[test]
fn the_seeds_of_the_nightly_run_pass() {
    for seed in seeds::all(Extent::Catalogue).unwrap() {
        let (target, check) = TARGETS
            .iter()
            .find(|(name, _)| *name == seed.target)
            .unwrap();
        let outcome = panic::catch_unwind(|| check(&seed.input));
        assert!(
            outcome.is_ok(),
            "the target {target} fails on {}",
            seed.name
        );
    }
}

/// A file's name does not tell which target it broke, and any input is fair for any target.
#[test]
fn every_regression_passes_every_target() {
    for target in TARGETS {
        replay(target, &home().join("regressions"));
    }
}

#[test]
fn an_input_can_pick_every_schema() {
    for schema in selector::catalogue() {
        let input = selector::join(schema, b"rest");
        let (picked, rest) = selector::split(&input).unwrap_or_else(|| panic!("{schema:?}"));
        assert!(ptr::eq(picked, schema), "{schema:?} picks {picked:?}");
        assert_eq!(rest, b"rest");
    }
}

#[test]
fn the_dictionaries_are_fresh() {
    for (target, text) in dictionary::all(Extent::Documented) {
        let kept = fs::read_to_string(home().join(format!("dictionaries/{target}.dict"))).unwrap();
        assert!(
            kept.lines().eq(text.lines()),
            "{target}.dict is stale: run `cargo run -p sigcodec-fuzz --example refresh`"
        );
    }
}

/// The JSON pointers of the values in `tree` that have no members.
fn leaves(tree: &Value, pointer: String) -> Vec<String> {
    let members: Vec<_> = match tree {
        Value::Object(members) => members
            .iter()
            .map(|(key, value)| (key.clone(), value))
            .collect(),
        Value::Array(entries) => (0..)
            .map(|index: u32| index.to_string())
            .zip(entries)
            .collect(),
        _ => return vec![pointer],
    };
    let below = |(key, value)| leaves(value, format!("{pointer}/{key}"));
    members.into_iter().flat_map(below).collect()
}

/// A fuzzer is slow to turn a string into a number, or a number into a string.
#[test]
fn the_laws_hold_for_a_value_of_any_type_under_any_key() {
    let others = json!([
        0,
        1,
        234,
        -1,
        1.0,
        20260102030405u64,
        "1",
        "",
        true,
        null,
        [],
        {}
    ]);
    let mut accepted = 0;
    for schema in selector::documented() {
        let mut tried = HashSet::new();
        for case in Generator::new(schema).covering_cases() {
            let pointers = leaves(case.tree(), String::new());
            for pointer in pointers {
                if !tried.insert(pointer.rsplit('/').next().unwrap().to_owned()) {
                    continue;
                }
                for other in others.as_array().unwrap() {
                    let mut tree = case.tree().clone();
                    *tree.pointer_mut(&pointer).unwrap() = other.clone();
                    let input = selector::join(schema, tree.to_string().as_bytes());
                    accepted += usize::from(targets::json::check(&input));
                }
            }
        }
    }
    assert!(accepted > 100, "{accepted}");
}
