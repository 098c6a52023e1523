//! `sigcodec check` and `sigcodec generate`.

use serde_json::Value;

use crate::run::{Folder, sh};

const CHARGING: &str = "ApplyChargingReport --variant camel2";
const ACME: &str = "VARIANT acme
    topUp OPERATION ::= { CODE 120 ARGUMENT SEQUENCE { amount [0] INTEGER (1..500) } RESULT NULL }";

fn checked(flags: &str) -> Value {
    sh(&format!("sigcodec check {CHARGING} --json {flags}")).json()
}

fn generated(flags: &str) -> Vec<Value> {
    let lines = sh(&format!("sigcodec generate {CHARGING} {flags}")).quiet();
    lines.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn a_vendor_variant_gets_a_table_by_operation_and_property() {
    let folder = Folder::new().with("acme.asn", ACME);
    let text = folder
        .sh("sigcodec --schema acme.asn check --variant acme")
        .quiet();
    let words = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    let lines: Vec<_> = text.lines().map(words).collect();
    assert_eq!(lines[2], "round trip oracle spellings refusals coverage");
    for (line, title) in lines[3..]
        .iter()
        .zip(["acme (2 schemas) ", "topUp ", "topUpResult "])
    {
        assert!(line.starts_with(title) && line.ends_with(" 100%"), "{text}");
        assert_eq!(line.matches(" ok ").count(), 4, "{text}");
    }
    assert!(lines[7].starts_with("passed: "), "{text}");
}

#[test]
fn shards_add_up_to_the_run_and_one_has_its_coverage() {
    let cases = |report: &Value| report["cases"].as_u64().unwrap();
    let whole = checked("--cases 9 --jobs 1");
    assert_eq!(cases(&whole), cases(&checked("--cases 0")) + 4 * 9);
    let shards = ["1/2", "2/2"].map(|shard| checked(&format!("--cases 9 --shard {shard}")));
    assert_eq!(shards.iter().map(cases).sum::<u64>(), cases(&whole));
    let coverage = |report: &Value| report["schemas"][0]["coverage"].clone();
    assert_eq!(
        shards.each_ref().map(coverage),
        [coverage(&whole), Value::Null]
    );
    // The wrapper's alternative, the party's and the two of the time; both ends of three durations.
    assert_eq!(coverage(&whole)["alternatives"]["reached"], 4);
    assert_eq!(coverage(&whole)["rangeEnds"]["reached"], 6);
}

#[test]
fn reports_go_to_files_or_to_standard_output() {
    let (folder, check) = (Folder::new(), "sigcodec check ReleaseCall");
    let text = folder
        .sh(&format!("{check} --junit r.xml --html r.html"))
        .quiet();
    assert!(text.contains("passed: "));
    let read = |name| String::from_utf8(folder.read(name)).unwrap();
    assert_eq!(read("r.xml").matches("<testcase ").count(), 4);
    assert!(read("r.html").contains("<tr><th>releaseCall"));
    assert!(
        folder
            .sh(&format!("{check} --junit -"))
            .quiet()
            .starts_with("<?xml")
    );
    folder
        .sh(&format!("{check} --html absent/r.html"))
        .says(1, "absent/r.html");
}

#[test]
fn wrong_usage_is_refused_before_the_run() {
    for (arguments, complaint) in [
        ("--shard 0/2", "I from 1 to N"),
        ("--shard 3/2", "I from 1 to N"),
        ("--jobs 0", "--jobs"),
        ("--variant camel9", "no variant"),
        ("InitialDQ", "did you mean `initialDP`"),
        ("ReleaseCall --json --html -", "only one report"),
        ("ReleaseCall --junit r --html r", "the same file"),
        ("ReleaseCall --mutants", "a documented operation"),
    ] {
        sh(&format!("sigcodec check {arguments}")).says(2, complaint);
    }
}

#[test]
fn the_mutants_of_a_documented_operation_are_caught() {
    let strength = checked("--mutants");
    let change = "timeDurationChargingResult.callActive has the default 0";
    let mut mutants = strength["mutants"].as_array().unwrap().iter();
    assert_eq!(
        mutants.find(|m| m["change"] == change).unwrap()["fate"],
        "caught"
    );
    assert_eq!(strength["passed"], true);
}

#[test]
fn a_seed_names_the_generated_cases_and_each_tree_encodes_to_its_hex() {
    let cases = generated("--count 6 --seed 3");
    assert_eq!(cases[..4], generated("--count 4 --seed 3"));
    assert_ne!(cases, generated("--count 6 --seed 4"));
    for case in cases.iter().chain(&generated("--standard --cover")) {
        let (operation, variant, tree) = (&case["operation"], &case["variant"], &case["tree"]);
        let hex = sh(&format!(
            "sigcodec encode {operation} --variant {variant} '{tree}'"
        ))
        .quiet();
        assert_eq!(case["hex"], hex.trim_end());
    }
}

#[test]
fn covering_cases_reach_both_sides_of_a_range_end() {
    let has = |flags, text| {
        generated(flags)
            .iter()
            .any(|case| case.to_string().contains(text))
    };
    assert!(has("--cover", r#""tariffSwitchInterval":864000"#));
    assert!(has("--cover --invalid", r#""tariffSwitchInterval":864001"#));
}

#[test]
fn an_invalid_case_gets_the_error_that_it_states() {
    let cases = generated("--invalid --count 12");
    assert_eq!(cases.len(), 12);
    for case in cases {
        let command = match (&case["hex"], &case["tree"]) {
            (Value::Null, tree) => format!("sigcodec encode {CHARGING} '{tree}'"),
            (hex, _) => format!("sigcodec decode {CHARGING} {hex}"),
        };
        let stated = |key: &str| case["error"][key].as_str().unwrap();
        sh(&command).says(1, stated("kind")).says(1, stated("path"));
    }
}
