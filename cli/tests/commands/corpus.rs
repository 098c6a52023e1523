//! `generate --corpus`

use std::collections::BTreeSet;

use serde_json::Value;
use sigcodec::hex;

use crate::run::{Folder, sh};

const CHARGING: &str = "sigcodec generate ApplyChargingReport --variant camel2";

fn names(folder: &Folder) -> Vec<String> {
    let listed = folder.sh("ls out/seeds").quiet();
    listed.lines().map(Into::into).collect()
}

fn seeds(folder: &Folder) -> BTreeSet<String> {
    let read = |name| hex::encode(&folder.read(&format!("out/seeds/{name}")));
    names(folder).into_iter().map(read).collect()
}

fn printed(flags: &str) -> BTreeSet<String> {
    let lines = sh(&format!("{CHARGING} {flags}")).quiet();
    let hex = |line: &str| Some(line.parse::<Value>().unwrap()["hex"].as_str()?.to_owned());
    lines.lines().filter_map(hex).collect()
}

#[test]
fn the_seeds_are_the_directed_cases_and_a_later_run_adds_to_them() {
    let folder = Folder::new();
    let said = folder.sh(&format!("{CHARGING} --corpus out")).quiet();
    let mut expected = printed("--cover");
    assert!(said.starts_with(&format!("wrote {} seeds", expected.len())));
    assert_eq!(seeds(&folder), expected);
    let flags = "--invalid --count 7 --seed 3";
    folder
        .sh(&format!("{CHARGING} {flags} --corpus out"))
        .quiet();
    expected.extend(printed(flags));
    assert_eq!(seeds(&folder), expected);
}

#[test]
fn the_dictionary_has_the_tags_the_range_ends_and_the_hostile_lengths() {
    let folder = Folder::new();
    folder.sh(&format!("{CHARGING} --corpus out")).quiet();
    let text = String::from_utf8(folder.read("out/ber.dict")).unwrap();
    // 864001 is 0d 2f 01.
    for token in [
        r#""\xa1\x80""#,
        r#""\x0d/\x01""#,
        r#""\x84\xff\xff\xff\xff""#,
    ] {
        assert!(text.lines().any(|line| line == token), "{token}: {text}");
    }
}

#[test]
fn without_an_operation_each_of_the_variant_and_tcap_have_seeds() {
    let folder = Folder::new();
    let command = "sigcodec generate --variant camel1 --count 2 --corpus out";
    folder.sh(command).quiet();
    for start in ["camel1-initialDP-", "camel1-releaseCall-", "camel1-TCAP-"] {
        assert!(names(&folder).iter().any(|name| name.starts_with(start)));
    }
}

#[test]
fn mistakes_are_explained() {
    sh("sigcodec generate").says(2, "OPERATION");
    sh("sigcodec generate --corpus out --result").says(2, "--result");
    sh("sigcodec generate --corpus out --variant camel9").says(2, "camel9");
    sh(&format!("touch out; {CHARGING} --corpus out")).says(1, "cannot write out/seeds");
}
