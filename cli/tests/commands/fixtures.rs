//! `anonymise`, `encode TCAP` of a capture's lines, and `capture --save`.

use crate::run::{Folder, fed};

const SAMPLE: &str = "samples/prepaid-call.pcap";

#[test]
fn an_anonymous_call_is_as_sound_as_the_original_and_has_none_of_its_numbers() {
    let folder = Folder::with_sample();
    folder
        .sh(&format!("sigcodec anonymise {SAMPLE} out.pcap"))
        .says(0, "7 messages written");
    let lines = folder
        .sh("sigcodec capture out.pcap")
        .says(0, "7 messages")
        .stdout;
    assert!(lines.contains("callingPartyNumber_digits") && !lines.contains("7700900"));
    let piped = format!("sigcodec anonymise - - < {SAMPLE} | sigcodec capture - --lint");
    folder.sh(&piped).says(
        0,
        "7 messages, 0 skipped frames, 0 retransmissions, 0 faults, 0 findings",
    );
}

#[test]
fn the_real_networks_are_kept_only_when_that_is_asked_for() {
    let folder = Folder::with_sample();
    for (flag, is_kept) in [("", false), ("--keep-networks", true)] {
        let command = format!("sigcodec anonymise {SAMPLE} - {flag} | sigcodec capture -");
        let lines = folder.sh(&command).stdout;
        for real in [
            r#"Number_digits":"44"#,
            r#""iMSI_digits":"00101"#,
            r#""gt":"44"#,
        ] {
            assert_eq!(lines.contains(real), is_kept, "{real}");
        }
        assert!(!lines.contains("7700900"));
    }
}

#[test]
fn anonymising_says_when_it_guessed_a_variant() {
    let frame = "09000305070242920242921364114901016c0ca10a02010102011604028090";
    let folder = Folder::new().with("frame", frame);
    let guessed = folder.sh("sigcodec anonymise frame a.pcap");
    guessed.says(0, "the variant is a guess: camel3 for 1 message");
    let named = folder.sh("sigcodec anonymise frame b.pcap --variant camel2");
    assert!(!named.says(0, "1 message written").stderr.contains("guess"));
}

#[test]
fn anonymising_never_replaces_an_original() {
    let folder = Folder::with_sample().with("text", "no capture");
    folder
        .sh(&format!(
            "cp {SAMPLE} a.pcap; cp a.pcap b.pcap; cp a.pcap c.pcap"
        ))
        .quiet();
    folder
        .sh("sigcodec anonymise a.pcap ./a.pcap")
        .says(2, "is an input");
    folder
        .sh("sigcodec anonymise *.pcap")
        .says(2, "c.pcap exists");
    folder
        .sh("sigcodec anonymise text c.pcap --force")
        .says(1, "error: text");
    assert_eq!(
        [folder.read("a.pcap"), folder.read("c.pcap")],
        [folder.read(SAMPLE), folder.read(SAMPLE)]
    );
}

#[test]
fn a_cut_capture_is_anonymised_as_far_as_it_goes() {
    let folder = Folder::with_sample();
    let whole = folder.read(SAMPLE);
    let folder = folder.with("cut.pcap", &whole[..whole.len() - 9]);
    folder
        .sh("sigcodec anonymise cut.pcap out.pcap")
        .says(1, "cut short");
    folder.sh("sigcodec capture out.pcap").says(0, "6 messages");
}

#[test]
fn the_lines_of_a_capture_make_the_same_capture() {
    let (folder, print) = (Folder::with_sample(), "sigcodec capture --no-defaults");
    let lines = folder.sh(&format!("{print} {SAMPLE}")).stdout;
    let again = folder.sh(&format!(
        "{print} {SAMPLE} | sigcodec encode TCAP --pcap - | {print} -"
    ));
    assert_eq!((lines.lines().count(), again.stdout), (7, lines));
}

#[test]
fn many_lines_are_answered_in_order_from_a_file_or_a_pipe() {
    let (mut lines, mut expected) = (String::new(), String::new());
    for id in 1..=3000 {
        let id = format!("{id:04x}");
        let key = if id.ends_with("ff") { "otid" } else { "dtid" };
        lines +=
            &format!("{{\"calling\":{{}},\"tcap\":{{\"type\":\"abort\",\"{key}\":\"{id}\"}}}}\n");
        expected += &if key == "dtid" {
            format!("67044902{id}\n")
        } else {
            "error\n".into()
        };
    }
    let folder = Folder::new().with("lines", lines);
    for command in [
        "sigcodec encode TCAP lines",
        "cat lines | sigcodec encode TCAP",
    ] {
        let both = folder.sh(&format!("{command} 2>&1 | cut -d: -f1"));
        assert!(both.stdout == expected, "{command}");
    }
}

#[test]
fn a_line_with_warnings_or_an_error_gives_its_octets_back() {
    let lenient = r#"{"tcap":{"type":"abort","dtid":"0102030405"},"warnings":[{}]}"#;
    assert_eq!(
        fed("encode TCAP", lenient).says(0, "warning").stdout,
        "670749050102030405\n"
    );
    fed(
        "encode TCAP",
        r#"{"tcap":{"type":"abort","dtid":"0102030405"}}"#,
    )
    .says(1, "out-of-range");
    let unreadable = r#"{"calling":{},"error":{},"hex":"6201"}"#;
    assert_eq!(fed("encode TCAP", unreadable).quiet(), "6201\n");
}

#[test]
fn a_wrong_time_or_address_is_refused_by_its_path() {
    for (members, path) in [
        (r#""time":-1"#, "time"),
        (r#""time":"noon""#, "time"),
        (r#""opc":4294967296"#, "opc"),
        (r#""calling":7"#, "calling"),
        (r#""called":{"ssn":256}"#, "called.ssn"),
        (r#""called":{"title":"1"}"#, "called.title"),
        (r#""called":{"gt":"+44"}"#, "called.gt"),
    ] {
        let line = format!(r#"{{{members},"tcap":{{"type":"abort","dtid":"01"}}}}"#);
        fed("encode TCAP", line).says(1, &format!("invalid-value at {path}:"));
    }
}

#[test]
fn saved_vectors_replay_against_an_adapter() {
    let folder = Folder::with_sample();
    let saved = folder
        .sh(&format!("sigcodec capture {SAMPLE} --save v"))
        .says(0, "vectors written");
    assert_eq!(saved.stdout.lines().count(), 7);
    let replayed = folder.sh("sigcodec check --against 'sigcodec adapter' --replay v --json");
    assert!(
        replayed.code == 0 && replayed.stdout.contains("initialDP"),
        "{replayed:?}"
    );
    folder
        .sh(&format!("sigcodec capture {SAMPLE} --save {SAMPLE}"))
        .says(1, "cannot write");
}
