//! The seeds and the regressions, replayed without libFuzzer.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, panic, ptr};

use serde_json::{Value, json};
use sigcodec::hex;
use sigcodec_conformance::Generator;

use crate::mutate::Mutation;
use crate::seeds::{self, Extent};
use crate::targets::ALL;
use crate::{Target, dictionary, files, home, selector, targets};

/// How many of the files in `folder` the target accepts.
fn replay(target: &Target, folder: &Path) -> usize {
    let accepts = |file: &&PathBuf| {
        let input = fs::read(file).unwrap();
        panic::catch_unwind(|| (target.check)(&input))
            .unwrap_or_else(|_| panic!("the target {} fails on {}", target.name, file.display()))
    };
    files(folder).unwrap().iter().filter(accepts).count()
}

fn seed_folder(target: &Target) -> PathBuf {
    let names = [&target.name].into_iter().chain(target.shares);
    let mut folders = names.map(|name| home().join("seeds").join(name));
    folders.find(|folder| folder.is_dir()).unwrap()
}

#[test]
fn every_target_has_a_binary() {
    let binaries = files(&home().join("fuzz_targets")).unwrap();
    let names: Vec<_> = binaries.iter().flat_map(|file| file.file_stem()).collect();
    assert_eq!(names, Vec::from_iter(ALL.iter().map(|target| target.name)));
    let manifest = fs::read_to_string(home().join("Cargo.toml")).unwrap();
    assert_eq!(manifest.matches("[[bin]]").count(), ALL.len());
}

#[test]
fn the_seeds_pass_and_reach_the_assertions() {
    for target in ALL {
        let accepted = replay(target, &seed_folder(target));
        assert!(accepted >= 3, "{} accepts {accepted} seeds", target.name);
    }
}

#[test]
fn the_seeds_of_the_nightly_run_pass() {
    for seed in seeds::all(Extent::Catalogue).unwrap() {
        let target = ALL.iter().find(|one| one.name == seed.target).unwrap();
        let outcome = panic::catch_unwind(|| (target.check)(&seed.input));
        assert!(outcome.is_ok(), "{} fails on {}", seed.target, seed.name);
    }
}

/// A file's name does not tell which target it broke, and any input is fair for any target.
#[test]
fn every_regression_passes_every_target() {
    for target in ALL {
        replay(target, &home().join("regressions"));
    }
}

#[test]
fn mutated_seeds_pass_and_some_stay_valid() {
    let blind = |octets: &[u8]| [octets, b" "].concat();
    for target in ALL {
        let seeds = files(&seed_folder(target)).unwrap();
        let mut accepted = 0;
        for (round, file) in (0..60).zip(seeds.iter().cycle()) {
            let mut input = fs::read(file).unwrap();
            for step in 0..2 {
                input = (target.mutate)(&input, &mut Mutation::new(2 * round + step, 2000, &blind));
                let outcome = panic::catch_unwind(|| (target.check)(&input));
                let failed = |_| panic!("{} fails on {}", target.name, hex::encode(&input));
                accepted += usize::from(outcome.unwrap_or_else(failed));
            }
        }
        assert!(accepted >= 10, "{} accepts {accepted}", target.name);
    }
}

#[test]
fn what_a_network_sends_arrives() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let decisions = (0..300).map(|_| rng.u8(..));
        let input = Vec::from_iter([0].into_iter().chain(decisions));
        assert!((targets::capture::TARGET.check)(&input));
    }
}

#[test]
fn a_run_gets_the_dictionary_and_the_seeds_and_writes_to_its_own_folder() {
    let arguments = |given: &[&str]| -> Vec<String> {
        let all = targets::decode::TARGET.arguments(given.iter().map(Into::into).collect());
        all.iter().map(|one| one.display().to_string()).collect()
    };
    let (corpus, seeds) = (
        env!("CARGO_MANIFEST_DIR"),
        home().join("seeds").join("octets"),
    );
    let run = arguments(&["-max_len=9", corpus]);
    let (flags, folders): (Vec<_>, Vec<_>) = run.iter().partition(|one| one.starts_with('-'));
    assert!(flags.iter().any(|flag| flag.ends_with("octets.dict")));
    assert_eq!(flags.last().unwrap().as_str(), "-max_len=9");
    assert_eq!(folders[0], corpus);
    assert!(folders.iter().any(|folder| Path::new(folder) == seeds));
    for given in [&["-merge=1", corpus][..], &["crash-1a2b"]] {
        assert_eq!(arguments(given).last().unwrap(), given.last().unwrap());
    }
}

#[test]
fn an_input_can_pick_every_schema() {
    for schema in selector::catalogue().chain(crate::small::variant().schemas()) {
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
                    accepted += usize::from((targets::json::TARGET.check)(&input));
                }
            }
        }
    }
    assert!(accepted > 100, "{accepted}");
}
