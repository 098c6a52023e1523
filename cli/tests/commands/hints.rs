//! The wrong layer and the wrong variant.

use crate::run::{DISCONNECT, Folder, TCAP_END, fed};

/// A UDT between two ends that are routed on subsystem 146, with the length of `TCAP_END`.
const SCCP: &str = "098103050702429202429213";
const M3UA: &str = "01000101000000380210002f000000010000000203000000";
const SCTP: &str = "0b590b59000000010000000000030048000000010001000000000003";
const IP: &str = "450000680000400040840000c0000201c0000202";
const ETHERNET: &str = "0200000000020200000000010800";
/// InitialDPArg with `cause [17]`, which phase 3 added.
const PHASE_3_MEMBER: &str = "300780010191028090";

#[test]
fn a_lower_layer_is_named_with_the_offset_of_its_tcap_message() {
    for (headers, layer) in [
        (vec![SCCP], "an SCCP message"),
        (vec!["8302400000", SCCP], "an MTP3 message"),
        (vec![M3UA, SCCP], "an M3UA message"),
        (vec![SCTP, M3UA, SCCP], "an SCTP packet"),
        (vec![IP, SCTP, M3UA, SCCP], "an IP packet"),
        (vec![ETHERNET, IP, SCTP, M3UA, SCCP], "an Ethernet frame"),
    ] {
        let headers = headers.concat();
        for name in ["InitialDP", "TCAP"] {
            fed(&format!("decode {name}"), format!("{headers}{TCAP_END}"))
                .says(1, &format!("looks like {layer}"))
                .says(
                    1,
                    &format!("TCAP` the message at offset {})", headers.len() / 2),
                );
        }
    }
}

#[test]
fn a_capture_file_is_sent_to_capture() {
    for magic in [
        &b"\xd4\xc3\xb2\xa1\x02\0\x04\0"[..],
        b"\n\r\r\n\x1c\0\0\0",
        b"\x1f\x8b\x08\0\0\0",
    ] {
        fed("decode TCAP", magic).says(1, "`sigcodec capture` reads it");
        fed("decode TCAP", sigcodec::hex::encode(magic)).says(1, "the hex of a capture file");
    }
}

#[test]
fn tcap_a_component_and_an_argument_are_told_apart() {
    for command in ["decode", "lint", "explain"] {
        let (operation, tcap) = (format!("{command} ReleaseCall"), format!("{command} TCAP"));
        fed(&operation, TCAP_END).says(1, &format!("`sigcodec {tcap}` reads it"));
        fed(&tcap, DISCONNECT).says(1, &format!("`sigcodec {command} OPERATION` reads it"));
    }
    fed("decode ReleaseCall", &TCAP_END[14..])
        .says(1, "component; the parameter starts at offset 8");
    fed("decode TCAP", &TCAP_END[10..]).says(1, "portion; the parameter starts at offset 10");
    for name in ["ReleaseCall", "TCAP"] {
        fed(&format!("decode {name}"), "e206c70400000001").says(1, "ANSI");
    }
}

#[test]
fn hex_and_json_are_each_sent_to_their_command() {
    fed("encode ReleaseCall", "04028090").says(1, "`sigcodec decode` reads it");
    fed("decode ReleaseCall", r#"{"initialCallSegment":"8090"}"#)
        .says(1, "`sigcodec encode` reads it");
    fed("encode ReleaseCall", r#"{"type":"end","dtid":"01"}"#)
        .says(1, "`sigcodec encode TCAP` reads it");
    fed("encode TCAP", r#"{"serviceKey":1}"#).says(1, "`sigcodec encode OPERATION` reads it");
    fed("encode TCAP", r#"{"frame":1,"tcap":{}}"#).says(1, "a line of `sigcodec capture`");
    fed("encode TCAP", r#"{"kind":"invoke","invokeID":1}"#).says(1, "a TCAP component");
}

#[test]
fn a_result_given_as_the_argument_is_recognised() {
    fed("decode anyTimeInterrogation", "30023000")
        .says(1, "decodes as `anyTimeInterrogationResult`");
    fed("encode anyTimeInterrogation", r#"{"subscriberInfo":{}}"#).says(1, "looks like the result");
}

#[test]
fn the_variants_that_read_a_refused_message_are_named() {
    // Phase 4 may release with a SEQUENCE, under [2].
    fed("decode ReleaseCall", "a20480028090")
        .says(1, "read as camel3; it decodes with --variant camel4");
    let tree = r#"{"serviceKey":1,"cause":"8090"}"#;
    fed("encode InitialDP --variant camel2", tree).says(1, "camel3 or camel4");
}

#[test]
fn a_message_that_is_merely_broken_gets_no_hint() {
    let ran = fed("decode EventReportBCSM", &DISCONNECT[..20]).says(1, "truncated");
    assert!(!ran.stderr.contains('('), "{ran:?}");
}

#[test]
fn unknown_elements_of_another_variant_are_noted_once_unless_one_was_named() {
    let folder = Folder::new()
        .with("old.asn", "VARIANT old EXTENDS camel2")
        .with("input", [PHASE_3_MEMBER; 3].join("\n"));
    let ran = folder.sh("sigcodec --schema old.asn decode InitialDP input");
    let ran = ran.says(0, "note: line 1: read as old").says(0, "camel3");
    assert_eq!(
        (ran.stdout.lines().count(), ran.stderr.lines().count()),
        (3, 1)
    );
    folder
        .sh("sigcodec decode InitialDP --variant camel2 input")
        .quiet();
    fed("decode InitialDP", "3006800101df7f00").quiet();
}

#[test]
fn only_the_first_hundred_bad_messages_get_hints() {
    let ran = fed("decode ReleaseCall", [TCAP_END; 150].join("\n"));
    assert_eq!(ran.stderr.lines().count(), 150);
    assert_eq!(ran.stderr.matches("looks like").count(), 100);
}
