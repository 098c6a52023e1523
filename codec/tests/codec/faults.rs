//! Bad octets: each fault's kind, path and offset.

use crate::fixture::*;

#[track_caller]
fn bad(definition: &str, member_octets: &str, at: &str, words: &str) {
    refused(
        decode(member(definition), RAW, &sequence(member_octets)),
        at,
        words,
    );
}

#[test]
fn cut_messages() {
    let schema = member("INTEGER");
    for (message, at, words) in [
        ("", "truncated 0", "no more octets"),
        ("30", "truncated 0", "inside a length"),
        ("3082 00", "truncated 0", "inside a length"),
        (
            "3005 800101",
            "truncated 0",
            "expected 5 octets in 30 [UNIVERSAL 16], found 3",
        ),
        (
            "3003 800201",
            "truncated f 2",
            "expected 2 octets in 80 [0], found 1",
        ),
        ("3002 9f81", "truncated 2", "inside a tag"),
        ("3080 800101", "truncated 5", "end-of-contents"),
        ("3089 ffffffffffffffffff", "truncated 0", "found 0"),
    ] {
        refused(decode(schema, RAW, message), at, words);
    }
    refused(
        decode(member("EXPLICIT NULL"), RAW, "3004 a080 0500"),
        "truncated f 6",
        "end-of-contents",
    );
}

#[test]
fn trailing_octets() {
    let schema = member("INTEGER");
    refused(
        decode(schema, RAW, "3003 800101 00"),
        "trailing-octets 5",
        "found 1 more octet",
    );
    refused(
        decode(schema, RAW, "3003 800101 0000"),
        "trailing-octets 5",
        "found 2 more octets",
    );
    bad(
        "EXPLICIT NULL",
        "a004 0500 0500",
        "trailing-octets f 6",
        "2 more",
    );
    bad(
        "OCTET STRING (CONTAINING NULL)",
        "8003 0500 ff",
        "trailing-octets f 6",
        "1 more",
    );
}

#[test]
fn headers_that_break_ber() {
    bad(
        "INTEGER",
        "8080 01 0000",
        "malformed f 2",
        "definite length",
    );
    bad("INTEGER", "80ff 01", "malformed f 2", "reserved");
    bad("INTEGER", "9f8001 01 01", "malformed 2", "zero group");
    bad("INTEGER", "9f8480808000 00", "malformed 2", "30 bits");
    bad("INTEGER", "800101 0000", "malformed 5", "end-of-contents");
    bad(
        "INTEGER",
        "800101 e102 0501",
        "truncated 7",
        "expected 1 octet in",
    );
}

#[test]
fn contents_that_break_their_type() {
    bad("INTEGER", "8000", "malformed f 2", "no contents");
    bad(
        "INTEGER",
        "8009 008000000000000000",
        "out-of-range f 2",
        "64 bits",
    );
    bad("BOOLEAN", "8002 ffff", "malformed f 2", "one octet");
    bad("BOOLEAN", "8000", "malformed f 2", "one octet");
    bad("NULL", "8001 00", "malformed f 2", "no octets");
    for contents in ["", "01", "08ff"] {
        bad(
            "BIT STRING",
            &element("80", contents),
            "malformed f 2",
            "unused bits",
        );
    }
    let too_wide = format!("6984{}00", "80".repeat(17));
    for contents in ["", "2a86", "2a8180", "2a8001", &too_wide] {
        bad(
            "OBJECT IDENTIFIER",
            &element("80", contents),
            "malformed f 2",
            "whole arcs",
        );
    }
}

#[test]
fn numbers_one_past_their_range() {
    bad(
        "INTEGER (0..864000)",
        "8003 0d2f01",
        "out-of-range f 2",
        "expected 0 to 864000, found 864001",
    );
    bad(
        "INTEGER (0..255)",
        "8001 ff",
        "out-of-range f 2",
        "found -1",
    );
    bad(
        "INTEGER (0..255)",
        "8002 0100",
        "out-of-range f 2",
        "found 256",
    );
    bad(
        "ENUMERATED { a (0) }",
        "8006 008000000000",
        "out-of-range f 2",
        "found 549755813888",
    );
}

#[test]
fn segments_that_do_not_belong() {
    bad(
        "OCTET STRING",
        "a003 800101",
        "unexpected-tag f 4",
        "string segment [UNIVERSAL 4]",
    );
    bad(
        "OCTET STRING",
        "a003 020101",
        "unexpected-tag f 4",
        "found 02",
    );
    bad(
        "BIT STRING",
        "a003 040100",
        "unexpected-tag f 4",
        "[UNIVERSAL 3]",
    );
    bad(
        "BIT STRING",
        "a008 030204f0 030200aa",
        "malformed f 8",
        "only the last segment",
    );
    bad("BIT STRING", "a002 0300", "malformed f 4", "unused bits");
}

#[test]
fn wrong_forms_and_tags() {
    bad(
        "INTEGER",
        "a003 020101",
        "wrong-form f 2",
        "expected primitive 80 [0], found constructed a0 [0]",
    );
    bad(
        "SEQUENCE { }",
        "8000",
        "wrong-form f 2",
        "expected constructed a0",
    );
    bad(
        "EXPLICIT NULL",
        "8002 0500",
        "wrong-form f 2",
        "expected constructed a0",
    );
    bad(
        "EXPLICIT NULL",
        "a003 020101",
        "unexpected-tag f 4",
        "expected NULL [UNIVERSAL 5]",
    );
    bad(
        "SEQUENCE OF NULL",
        "a005 0500 020101",
        "unexpected-tag f[1] 6",
        "found 02",
    );
    refused(
        decode(member("NULL"), RAW, "31ff"),
        "malformed 0",
        "reserved",
    );
    refused(
        decode(member("NULL"), RAW, "3105 8000"),
        "unexpected-tag 0",
        "found 31",
    );
}

#[test]
fn members_missing_repeated_or_late() {
    let schema = of("SEQUENCE { a [0] NULL, b [1] NULL OPTIONAL, c [2] NULL }");
    for (members, at, words) in [
        ("8100 8200", "missing-member a 0", "required"),
        ("8000 8100", "missing-member c 0", "required"),
        ("8000 8000 8200", "repeated-member a 4", "again"),
        ("8000 8200 8100", "out-of-order b 6", "before c"),
    ] {
        refused(decode(schema, RAW, &sequence(members)), at, words);
    }
}

#[test]
fn a_choice_holds_exactly_one_alternative() {
    let choice = "CHOICE { a [1] NULL, b [2] INTEGER }";
    bad(
        choice,
        "a000",
        "missing-member f 2",
        "one alternative of a, b",
    );
    bad(
        choice,
        "a005 8100 820101",
        "multiple-alternatives f 6",
        "found a and b",
    );
    bad(
        choice,
        "a003 820501",
        "truncated f.b 4",
        "expected 5 octets",
    );
    bad("EXPLICIT NULL", "a000", "missing-member f 2", "found none");
}

#[test]
fn a_path_counts_list_entries() {
    let list = "SEQUENCE OF SEQUENCE { a [0] NULL, b [1] SEQUENCE OF INTEGER (0..1) }";
    let entries = "3007 8000 a103020100 300a 8000 a106 020101 020102";
    bad(
        list,
        &element("a0", entries),
        "out-of-range f[1].b[1] 22",
        "found 2",
    );
}

#[test]
fn a_fault_in_a_split_string_has_the_offset_of_the_string() {
    bad(
        "OCTET STRING (CONTAINING INTEGER (0..1))",
        "a007 040102 04020102",
        "out-of-range f 2",
        "found 2",
    );
}

#[test]
fn an_error_shows_kind_path_offset_and_message() {
    let schema = member("INTEGER (0..1)");
    let shown = [
        decode(schema, RAW, "3003 800102").unwrap_err(),
        decode(schema, RAW, "3003 800101 00").unwrap_err(),
        encode(schema, RAW, r#"{"f":2}"#).unwrap_err(),
        encode(schema, RAW, "[]").unwrap_err(),
    ];
    assert_eq!(
        shown.map(|error| error.to_string()),
        [
            "out-of-range at f, offset 2: expected 0 to 1, found 2",
            "trailing-octets at offset 5: expected the end of the value, found 1 more octet",
            "out-of-range at f: expected 0 to 1, found 2",
            "wrong-type: expected an object, found an array",
        ]
    );
}
