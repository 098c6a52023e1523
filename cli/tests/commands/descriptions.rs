//! `list`, `describe` and `completions`.

use serde_json::{Value, json};

use crate::run::sh;

fn has_row(table: &str, cells: &str) -> bool {
    table
        .lines()
        .any(|line| line.split_whitespace().eq(cells.split(' ')))
}

#[test]
fn list_shows_the_operations_of_every_variant_or_of_one() {
    let all = sh("sigcodec list").quiet();
    assert!(has_row(&all, "cs1 operation 0 initialDP argument"));
    assert!(has_row(
        &all,
        "map3 operation 71 anyTimeInterrogation argument, result"
    ));
    assert!(has_row(&all, "map3 error 1 unknownSubscriber parameter"));

    let phase_1 = sh("sigcodec list --variant camel1 --json").json();
    let entries = phase_1.as_array().unwrap().iter();
    let operations = entries.filter(|entry| entry["kind"] == "operation");
    let codes: Value = operations.map(|entry| entry["code"].clone()).collect();
    assert_eq!(codes, json!([0, 20, 22, 23, 24, 31, 55]));
}

#[test]
fn the_table_has_tags_ranges_required_marks_defaults_and_helpers() {
    let table = sh("sigcodec describe ApplyChargingReport --variant camel2").quiet();
    for row in [
        "partyToCharge CHOICE a0 yes",
        "timeInformation.timeIfNoTariffSwitch INTEGER 80 0..864000",
        "callActive BOOLEAN 82 1 0..1",
    ] {
        assert!(
            has_row(&table, &format!("timeDurationChargingResult.{row}")),
            "{row}"
        );
    }
    let table = sh("sigcodec describe ReleaseCall").quiet();
    assert!(has_row(
        &table,
        "initialCallSegment_location helper 0 0..15; only beside a source"
    ));
}

#[test]
fn the_data_has_each_members_outermost_identifier() {
    let data = sh("sigcodec describe InitialDP --variant camel2 --json").json();
    let attribute = |path: &str| {
        let mut attributes = data["attributes"].as_array().unwrap().iter();
        attributes
            .find(|attribute| attribute["path"] == path)
            .unwrap()
    };
    for (path, identifier) in [
        ("", "30"),
        ("serviceKey", "80"),
        ("bearerCapability", "bb"),
        ("iMSI", "9f32"),
        ("extensions[]", "30"),
    ] {
        assert_eq!(attribute(path)["identifier"], identifier, "{path}");
    }
    assert_eq!(attribute("serviceKey")["required"], true);
    assert_eq!(attribute("serviceKey")["range"], json!([0, i32::MAX]));
    let helpers = attribute("calledPartyNumber")["helpers"]
        .as_array()
        .unwrap();
    let noa = helpers
        .iter()
        .find(|helper| helper["suffix"] == "noa")
        .unwrap();
    assert_eq!(
        (&noa["range"], &noa["default"]),
        (&json!([0, 127]), &json!(2))
    );
}

#[test]
fn tcap_has_a_table_of_its_keys_but_no_json_schema() {
    assert!(has_row(
        &sh("sigcodec describe TCAP").quiet(),
        "otid begin, continue hex of 1..4 octets"
    ));
    assert_eq!(
        sh("sigcodec describe TCAP --json").json()["attributes"][0]["path"],
        "type"
    );
    sh("sigcodec describe TCAP --json-schema").says(2, "name the operation");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(
            sh(&format!("sigcodec completions {shell}"))
                .quiet()
                .contains("no-defaults")
        );
    }
}
