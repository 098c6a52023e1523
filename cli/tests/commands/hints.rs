//! The wrong layer and the wrong variant.

use crate::run::{DISCONNECT, Folder, fed};

/// InitialDPArg with `cause [17]`, which phase 3 added.
const PHASE_3_MEMBER: &str = "300780010191028090";

#[test]
fn padding_names_the_option_that_leaves_it_out() {
    for message in ["TCAP 670349010100", "ReleaseCall 04028090ffff"] {
        crate::run::fed(&format!("decode {message}"), "").says(1, "which --lenient leaves out");
        crate::run::fed(&format!("decode --lenient {message}"), "").says(0, "warning");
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
fn a_parameter_given_as_tcap_and_ansi_tcap_are_named() {
    for command in ["decode", "lint", "explain"] {
        fed(&format!("{command} TCAP"), DISCONNECT)
            .says(1, "name the operation: it decodes as")
            .says(1, "eventReportBCSM");
    }
    for name in ["ReleaseCall", "TCAP"] {
        fed(&format!("decode {name}"), "e206c70400000001").says(1, "ANSI");
    }
}

#[test]
fn a_code_that_another_protocol_has_is_named() {
    fed("decode 45", "300e800291448101008202814488010a").says(1, "`sendRoutingInfoForSM`");
}

#[test]
fn what_stays_unread_in_tcap_gets_one_note_with_the_option() {
    // ApplyCharging as phase 2 has it, with no context.
    let charging = "651f4801014901026c17a115020101020123300d800ba00980020122a1030101ff";
    for command in ["decode", "explain"] {
        let ran = fed(&format!("{command} TCAP"), [charging; 3].join("\n"));
        let ran = ran.says(0, "stay as hex; it decodes with --variant");
        assert!(ran.stderr.lines().count() == 1 && ran.stderr.contains("camel2"));
    }
    fed("decode TCAP --variant camel3", charging).says(1, "camel2");
    let ran = fed("lint TCAP", charging).says(0, "not checked");
    assert!(
        ran.stdout
            .contains(r#""unchecked":["components[0].parameter_hex"]"#)
    );
    assert!(
        !fed("lint TCAP --variant camel2", charging)
            .quiet()
            .contains("unchecked")
    );

    // The context is of phase 2, and the argument has a member of phase 3.
    let begin = format!(
        "62324801016b1a2818060700118605010101a00d600ba109060704000001003201\
         6c11a10f020101020100{PHASE_3_MEMBER}"
    );
    fed("decode", &begin).says(0, "name initialDP with --variant camel3");
    let ran = fed("decode InitialDP --variant camel3", &begin);
    assert!(
        ran.code == 0 && ran.stdout.contains(r#""cause_cause":16"#),
        "{ran:?}"
    );
}

#[test]
fn hex_and_json_are_each_sent_to_their_command() {
    fed("encode ReleaseCall", "04028090").says(1, "`sigcodec decode` reads it");
    fed("decode ReleaseCall", r#"{"initialCallSegment":"8090"}"#)
        .says(1, "`sigcodec encode` reads it");
    fed("encode ReleaseCall", r#"{"type":"end","dtid":"01"}"#)
        .says(1, "`sigcodec encode TCAP` reads it");
    fed("encode TCAP", r#"{"serviceKey":1}"#).says(1, "`sigcodec encode OPERATION` reads it");
    fed("encode ReleaseCall", r#"{"frame":1,"tcap":{}}"#).says(1, "a line of `sigcodec capture`");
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
    let ran = fed("decode ReleaseCall", ["a20480028090"; 150].join("\n"));
    assert_eq!(ran.stderr.lines().count(), 150);
    assert_eq!(ran.stderr.matches("it decodes").count(), 100);
}
