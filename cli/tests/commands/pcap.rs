//! `encode --pcap` and `generate --pcap`

use std::collections::BTreeSet;

use serde_json::{Value, json};
use sigcodec::{Catalogue, Options, hex, tcap};
use sigcodec_capture::{Event, Reader};

use crate::run::Folder;

const RELEASE: &str = r#"{"initialCallSegment_cause":16}"#;

/// The sender, the subsystem and the message of each frame that `encode` writes.
fn frames(name: &str, trees: &str) -> Vec<Value> {
    let folder = Folder::new().with("input", trees);
    folder
        .sh(&format!("sigcodec encode {name} input --pcap out"))
        .quiet();
    folder
        .sh(&format!(
            "sigcodec encode {name} input --pcap - | cmp - out"
        ))
        .quiet();
    let file = folder.read("out");
    let mut reader = Reader::new(&file[..], None).unwrap();
    let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    let mut frames = Vec::new();
    while reader.read_record(|event| match event {
        Event::Message(message) => frames.push(json!({
            "opc": message.opc,
            "ssn": message.called.ssn,
            "tcap": codec.decode(message.payload, None).unwrap().to_value(),
        })),
        Event::Fault(fault) => panic!("{fault}"),
    }) {}
    frames
}

#[test]
fn a_bare_parameter_gets_the_message_context_and_subsystem_of_its_operation() {
    let ussd = r#"{"ussd-DataCodingScheme":"0f","ussd-String":"aa"}"#;
    for (name, tree, expected) in [
        (
            "ReleaseCall --variant cs1",
            RELEASE,
            json!([241, "begin", "0.4.0.1.1.1.0.0", "invoke", 22]),
        ),
        (
            "ReleaseCall --variant camel2",
            RELEASE,
            json!([146, "begin", "0.4.0.0.1.0.50.1", "invoke", 22]),
        ),
        (
            "connectSMS --variant camel4",
            "{}",
            json!([146, "begin", "0.4.0.0.1.23.3.61", "invoke", 62]),
        ),
        (
            "59 --variant map3",
            ussd,
            json!([6, "begin", "0.4.0.0.1.0.19.2", "invoke", 59]),
        ),
        (
            "AnyTimeInterrogationRequestResult",
            r#"{"subscriberInfo":{}}"#,
            json!([6, "end", "0.4.0.0.1.0.29.3", "returnResultLast", 71]),
        ),
        (
            "unknownSubscriber --variant map3",
            "{}",
            json!([6, "end", "0.4.0.0.1.0.1.3", "returnError", 1]),
        ),
    ] {
        let frame = &frames(name, tree)[0];
        let (message, component) = (&frame["tcap"], &frame["tcap"]["components"][0]);
        let context = &message["dialogue"]["context"];
        assert_eq!(
            json!([
                frame["ssn"],
                message["type"],
                context,
                component["kind"],
                component["code"]
            ]),
            expected
        );
        assert!(component["parameter"].is_object());
    }
}

#[test]
fn a_dialogue_keeps_its_subsystem_and_its_directions() {
    let dialogue = r#"{"type":"begin","otid":"01","dialogue":{"context":"0.4.0.0.1.0.29.3"}}
        {"type":"continue","otid":"02","dtid":"01"}
        {"type":"end","dtid":"02"}"#;
    let frames = frames("TCAP", dialogue);
    let ends: Value = frames
        .iter()
        .map(|frame| json!([frame["opc"], frame["ssn"]]))
        .collect();
    assert_eq!(ends, json!([[1, 6], [2, 6], [1, 6]]));
}

#[test]
fn an_existing_file_survives_a_failure() {
    let folder = Folder::new()
        .with("out", b"\xd4\xc3\xb2\xa1old")
        .with("bad", format!("{RELEASE}\n{{}}"))
        .with("many", RELEASE.repeat(30_000));
    folder
        .sh("sigcodec encode ReleaseCall bad --pcap out")
        .says(1, "out was not written");
    folder
        .sh("sigcodec encode ReleaseCall absent.json --pcap out")
        .says(2, "cannot read");
    folder
        .sh("sigcodec encode ReleaseCall many --pcap out | head -1")
        .says(0, "out was not written");
    assert_eq!(folder.read("out"), b"\xd4\xc3\xb2\xa1old");
    assert_eq!(folder.sh("ls -A").quiet(), "bad\nmany\nout\n");
}

#[test]
fn an_unwritable_path_is_an_error() {
    let folder = Folder::new().with("input", RELEASE);
    for path in ["absent/out", "input/out", "."] {
        let ran = folder.sh(&format!("sigcodec encode ReleaseCall input --pcap {path}"));
        ran.says(1, &format!("cannot write {path}"));
    }
}

/// The lines that `generate` prints, and the subsystem and payload of each frame that it writes.
fn generated(arguments: &str) -> (Vec<Value>, Vec<(Option<u8>, String)>) {
    let (folder, command) = (Folder::new(), format!("sigcodec generate {arguments}"));
    let printed = folder.sh(&format!("{command} --pcap out")).quiet();
    assert_eq!(printed, folder.sh(&command).quiet());
    folder
        .sh(&format!("{command} --pcap - | cmp - out"))
        .quiet();
    let (file, mut frames) = (folder.read("out"), Vec::new());
    let mut reader = Reader::new(&file[..], None).unwrap();
    while reader.read_record(|event| match event {
        Event::Message(message) => frames.push((message.called.ssn, hex::encode(message.payload))),
        Event::Fault(fault) => panic!("{fault}"),
    }) {}
    (
        printed.lines().map(|line| line.parse().unwrap()).collect(),
        frames,
    )
}

#[test]
fn each_generated_case_that_has_octets_gets_a_frame() {
    for (arguments, subsystem) in [
        ("InitialDP --variant cs1 --standard", 241),
        ("InitialDP --variant camel2 --invalid", 146),
        ("TCAP --variant map3", 6),
        ("TCAP --variant camel4 --invalid", 146),
    ] {
        let (lines, frames) = generated(&format!("{arguments} --count 30"));
        let cases: Vec<_> = lines
            .iter()
            .filter_map(|line| line["hex"].as_str())
            .collect();
        assert_eq!(
            (lines.len(), frames.len()),
            (30, cases.len()),
            "{arguments}"
        );
        assert!(!frames.is_empty());
        for (case, (ssn, payload)) in cases.into_iter().zip(frames) {
            assert_eq!(ssn, Some(subsystem), "{arguments}");
            assert!(payload.ends_with(case), "{arguments}: {payload}");
            assert_eq!(payload == case, arguments.starts_with("TCAP"));
        }
    }
}

#[test]
fn generated_messages_share_no_point_code_since_their_ids_may_repeat() {
    let command = "sigcodec generate TCAP --standard --count 40 --pcap - | sigcodec capture -";
    let printed = Folder::new().sh(&format!("{command} 2>/dev/null")).quiet();
    let opc = |line: &str| line.parse::<Value>().unwrap()["opc"].to_string();
    assert_eq!(printed.lines().map(opc).collect::<BTreeSet<_>>().len(), 40);
}
