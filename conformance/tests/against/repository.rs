//! What a user keeps between runs: snapshots of their codec's replies, and a corpus.

use std::fs;
use std::sync::Mutex;
use std::time::Duration;

use sigcodec::{Catalogue, Schema, hex};
use sigcodec_conformance::adapter::Declined;
use sigcodec_conformance::{Report, Snapshots, Suite};

fn suite() -> Suite<'static> {
    Suite::new([Catalogue::builtin()
        .argument("ResetTimer", Some("camel2"))
        .unwrap()])
}

fn sound(schema: &Schema, octets: &[u8]) -> Result<Vec<u8>, Declined> {
    Ok(schema.decode(octets)?.encode())
}

fn ids(report: &Report) -> Vec<&str> {
    report
        .findings()
        .iter()
        .map(|finding| finding.id())
        .collect()
}

#[test]
fn coverage_counts_the_edge_cases_that_the_adapter_answers() {
    let report = suite().cases(0).against(&sound).to_json();
    for category in ["lengths", "values", "combinations"] {
        let share = &report["schemas"][0]["coverage"][category];
        assert!(
            share["total"] != 0 && share["reached"] == share["total"],
            "{share}"
        );
    }
}

#[test]
fn a_reply_fails_with_a_diff_until_it_is_accepted() {
    let folder = tempfile::tempdir().unwrap();
    let (vectors, snaps) = (folder.path().join("vectors"), folder.path().join("snaps"));
    fs::create_dir(&vectors).unwrap();
    let vector = r#"{"operation": "resetTimer", "variant": "camel2", "hex": "300381011e"}"#;
    fs::write(vectors.join("thirty seconds.json"), vector).unwrap();
    let stored = Snapshots::new(&snaps);
    let checked = stored.clone().of_vectors(&vectors);
    let updated = checked.clone().update(true);

    let first = suite().snapshots(&sound, &checked).unwrap();
    assert!(ids(&first) == ["snapshot/new"] && !first.passed() && !snaps.exists());
    assert!(suite().snapshots(&sound, &updated).unwrap().passed());
    assert!(suite().snapshots(&sound, &checked).unwrap().passed());

    let slow = |_: &Schema, _: &[u8]| Ok(vec![0x30, 0x03, 0x81, 0x01, 0x1f]);
    // The snapshot holds its input, so it needs no vector.
    let changed = suite().snapshots(&slow, &stored).unwrap();
    assert_eq!(ids(&changed), ["snapshot/changed/thirty-seconds"]);
    let text = changed.to_string();
    for line in [
        r#"-      "hex": "300381011e""#,
        r#"+        "timervalue": 31"#,
    ] {
        assert!(text.lines().any(|one| one.ends_with(line)), "{text}");
    }
    assert!(suite().snapshots(&slow, &updated).unwrap().passed());
    assert!(!suite().snapshots(&sound, &checked).unwrap().passed());
}

#[test]
fn neither_a_crash_nor_a_foreign_file_is_accepted() {
    let folder = tempfile::tempdir().unwrap();
    let snapshots = Snapshots::new(folder.path()).update(true);
    let crashing = |_: &Schema, _: &[u8]| -> Result<Vec<u8>, Declined> { panic!("planted") };
    let report = suite().snapshots(&crashing, &snapshots).unwrap();
    assert!(!report.passed() && fs::read_dir(&folder).unwrap().count() == 0);

    fs::write(folder.path().join("notes.snap"), "mine").unwrap();
    let error = suite().snapshots(&sound, &snapshots).unwrap_err();
    assert!(error.to_string().contains("notes.snap"), "{error}");
}

#[test]
fn the_input_of_a_finding_is_sent_again_by_the_next_run() {
    let folder = tempfile::tempdir().unwrap();
    let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
    let brief = Duration::from_millis(1);
    let first = suite()
        .fuzz_with_corpus(&echo, brief, &folder, |_, _| {})
        .unwrap();
    let kept = fs::read_to_string(folder.path().join("camel2/resetTimer.corpus")).unwrap();
    assert!(!first.passed() && kept.contains("\ninput:"), "{kept}");

    let sent = Mutex::new(Vec::new());
    let noting = |schema: &Schema, octets: &[u8]| {
        sent.lock().unwrap().push(hex::encode(octets));
        sound(schema, octets)
    };
    let second = suite()
        .seed(2)
        .fuzz_with_corpus(&noting, brief, &folder, |_, _| {})
        .unwrap();
    assert!(second.passed(), "{second}");
    for finding in first.findings() {
        let input = hex::encode(finding.octets().unwrap());
        assert!(sent.lock().unwrap().contains(&input), "{}", finding.id());
    }
}
