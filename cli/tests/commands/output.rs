//! Pipes, full disks and terminals.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::run::{BINARY, Folder, fed, sh};

#[test]
fn a_live_pipe_gets_each_answer_before_it_sends_the_next() {
    let (hex, json) = ("04028090", r#"{"initialCallSegment":"8090"}"#);
    for (command, question, answer) in [("decode --view raw", hex, json), ("encode", json, hex)] {
        let mut child = Command::new(BINARY)
            .args(command.split(' '))
            .arg("ReleaseCall")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for _ in 0..3 {
            writeln!(child.stdin.as_ref().unwrap(), "{question}").unwrap();
            assert_eq!(answers.next().unwrap().unwrap(), answer);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new().with("input", "04028090\n".repeat(50_000));
    for (command, code) in [("decode", "0\n"), ("lint", "1\n"), ("explain", "0\n")] {
        let ran = folder.sh(&format!(
            "(sigcodec {command} ReleaseCall input; echo $? >&2) | head -1"
        ));
        assert_eq!(ran.stderr, code);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for command in [
        "decode ReleaseCall 04028090",
        "lint ReleaseCall 04028090",
        "explain ReleaseCall 04028090",
        r#"encode ReleaseCall '{"initialCallSegment":"8090"}'"#,
        "list",
        "describe ReleaseCall",
        "completions bash",
    ] {
        sh(&format!("sigcodec {command} > /dev/full")).says(1, "cannot write standard output");
    }
    fed(
        "encode ReleaseCall --pcap /dev/full",
        r#"{"initialCallSegment":"8090"}"#,
    )
    .says(1, "cannot write /dev/full");
}

#[test]
fn control_codes_reach_neither_stream() {
    // ESC, CSI and a right-to-left override, in UCS-2.
    let ussd = "300b0401480406001b009b202e";
    let decoded = fed("decode processUnstructuredSS-Request", ussd);
    let tree: Value = decoded.stdout.parse().unwrap();
    assert_eq!(tree["ussd-String_text"], "\x1b\u{9b}\u{202e}");
    for ran in [
        decoded,
        fed("explain processUnstructuredSS-Request", ussd),
        fed("encode ReleaseCall", r#"{"\u001b[2J\u202e":1}"#),
        sh("sigcodec decode '\x1b[2J' 3000"),
    ] {
        let text = ran.stdout + &ran.stderr;
        assert!(
            !text.is_empty() && !text.contains(['\x1b', '\u{9b}', '\u{202e}']),
            "{text:?}"
        );
    }
}
