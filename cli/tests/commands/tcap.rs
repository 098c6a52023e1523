//! `generate TCAP` and `check TCAP`

use serde_json::Value;

use crate::run::{fed, sh};

fn generated(arguments: &str) -> Vec<Value> {
    let printed = sh(&format!("sigcodec generate TCAP {arguments}")).quiet();
    printed.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn generated_trees_encode_to_their_hex() {
    let lines = generated("--count 40 --seed 3");
    assert_eq!((lines.len(), &lines[0]["operation"]), (40, &"TCAP".into()));
    assert_ne!(lines, generated("--count 40 --seed 4"));
    let trees: String = lines
        .iter()
        .map(|line| format!("{}\n", line["tree"]))
        .collect();
    let expected: Vec<_> = lines
        .iter()
        .map(|line| line["hex"].as_str().unwrap())
        .collect();
    assert_eq!(
        fed("encode TCAP", trees)
            .quiet()
            .lines()
            .collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn invalid_messages_get_the_error_that_their_line_states() {
    let lines = generated("--invalid --standard --variant camel2 --count 12");
    let broken: Vec<_> = lines
        .iter()
        .filter(|line| line["hex"].is_string())
        .collect();
    assert!(!broken.is_empty());
    for line in broken {
        let [hex, kind] = [&line["hex"], &line["error"]["kind"]].map(|text| text.as_str().unwrap());
        fed("decode TCAP --variant camel2", hex).says(1, kind);
    }
}

#[test]
fn check_has_a_row_for_tcap() {
    let printed = sh("sigcodec check tcap --variant camel1 --cases 5").quiet();
    let row = printed.lines().find(|line| line.starts_with("camel1 TCAP"));
    let row = row.unwrap_or_else(|| panic!("{printed}"));
    assert!(
        row.matches(" ok ").count() == 4 && row.ends_with("100%"),
        "{row}"
    );
    sh("sigcodec check TCAP --result").says(2, "--result does not go with TCAP");
}
