//! Faults that lenient reading turns into warnings.

use serde_json::{Value, json};
use sigcodec::{Codec, Schema};

use crate::fixture::*;

/// Strict decoding refuses `message` with the first of the warnings that lenient decoding gives.
#[track_caller]
fn warns(schema: &Schema, message: &str, tree: Value, warnings: &[&str]) {
    let (mut codec, message_octets) = (Codec::new(LENIENT), octets(message));
    let decoded = codec.decode(schema, &message_octets).unwrap();
    assert_eq!(decoded.to_value().to_string(), tree.to_string());
    assert_eq!(
        decoded.warnings().iter().map(place).collect::<Vec<_>>(),
        warnings
    );
    assert_eq!(
        place(&decode(schema, RAW, message).unwrap_err()),
        warnings[0]
    );
}

#[test]
fn what_can_be_read_is_kept() {
    warns(
        member("INTEGER (0..1)"),
        "3003 800102",
        json!({"f": 2}),
        &["out-of-range f 2"],
    );
    warns(member("NULL"), "3000", json!({}), &["missing-member f 0"]);
    warns(
        member("SEQUENCE { a NULL }"),
        "3004 8002 0500",
        json!({"f": {"a": 1}}),
        &["wrong-form f 2"],
    );
    warns(
        member("CHOICE { a NULL } OPTIONAL"),
        "3002 a000",
        json!({}),
        &["missing-member f 2"],
    );
    warns(
        member("ANY"),
        "3003 a001 05",
        json!({"f": "05"}),
        &["truncated f 4"],
    );
    let kept = json!({"f": 1, "_unknown": [{"after": "f", "hex": "e101ff"}]});
    warns(member("NULL"), "3005 8000 e101ff", kept, &["truncated 6"]);
}

#[test]
fn late_members_are_put_in_order_with_their_unknown_neighbours() {
    let schema = of("SEQUENCE { a [0] NULL, b [1] SEQUENCE { c NULL } }");
    let tree = json!({"a": 1, "b": {"c": 1}, "_unknown": [{"after": "b", "hex": "c100"}]});
    warns(
        schema,
        "3008 a1020500 c100 8000",
        tree,
        &["out-of-order a 8"],
    );
}

#[test]
fn warnings_in_a_split_string_have_its_offset() {
    let schema =
        of("SEQUENCE { a [0] INTEGER (0..1), b [1] OCTET STRING (CONTAINING INTEGER (0..1)) }");
    let warnings = ["out-of-range a 2", "out-of-range b 5"];
    warns(
        schema,
        "300c 800102 a107 040102 04020103",
        json!({"a": 2, "b": 3}),
        &warnings,
    );
}

#[test]
fn what_cannot_be_read_is_still_refused() {
    let schema = member("INTEGER");
    refused(
        decode(schema, LENIENT, "3002 8000"),
        "malformed f 2",
        "no contents",
    );
    refused(
        decode(schema, LENIENT, "3006 800101 800101"),
        "repeated-member f 5",
        "again",
    );
    refused(
        decode(schema, LENIENT, "3003 800101 00"),
        "trailing-octets 5",
        "1 more",
    );
    refused(
        decode(schema, LENIENT, "3006 800101 e180ff"),
        "truncated 7",
        "inside a tag",
    );
}

#[test]
fn the_raw_field_wins_over_a_helper() {
    for (definition, tree, written, warning) in [
        (
            "OCTET STRING AS cause",
            json!({"f": "8090", "f_cause": 17}),
            "80028090",
            "conflict f_cause",
        ),
        (
            "OCTET STRING AS cause",
            json!({"f": "8090", "f_cause": 128}),
            "80028090",
            "out-of-range f_cause",
        ),
        (
            "ENUMERATED { a (0), b (1) }",
            json!({"f": 0, "f_name": "b"}),
            "800100",
            "conflict f_name",
        ),
    ] {
        let mut codec = Codec::new(LENIENT);
        let read = codec.read_value(member(definition), &tree).unwrap();
        assert_eq!(read.encode(), octets(&sequence(written)));
        assert_eq!(
            read.warnings().iter().map(place).collect::<Vec<_>>(),
            [warning]
        );
    }
    let helpers = r#"{"f_cause":16,"f_digits":17}"#;
    refused(
        encode(member("OCTET STRING AS cause"), LENIENT, helpers),
        "conflict f_digits",
        "the other helpers give 16",
    );
}

#[test]
fn a_hundred_warnings_are_kept_and_none_outlives_its_message() {
    let (schema, mut codec) = (member("SEQUENCE OF INTEGER (0..1)"), Codec::new(LENIENT));
    for (faults, kept, last) in [
        (500, 101, "limit"),
        (100, 100, "out-of-range f[99] 305"),
        (1, 1, "out-of-range f[0] 4"),
    ] {
        let message = octets(&sequence(&element("a0", &"020102".repeat(faults))));
        let tree = codec.decode(schema, &message).unwrap();
        assert_eq!(
            (tree.warnings().len(), place(&tree.warnings()[kept - 1])),
            (kept, last.to_owned())
        );
    }
}

#[test]
fn a_member_is_never_written_where_it_would_be_read_as_a_missing_one() {
    let schema = of("SEQUENCE { a INTEGER, b CHOICE { same INTEGER, other NULL }, c INTEGER }");
    for (tree, at) in [(r#"{"c":3}"#, "c"), (r#"{"b":{"same":2},"c":3}"#, "b")] {
        let at = format!("missing-member {at}");
        refused(encode(schema, LENIENT, tree), &at, "would be read as a");
    }
    let told_apart = encode(schema, LENIENT, r#"{"b":{"other":1},"c":3}"#);
    assert_eq!(told_apart.unwrap(), "30050500020103");
}

#[test]
fn a_substitute_stands_for_the_member_before_it_alone() {
    warns(
        of("SEQUENCE { a [0] NULL, b [1] NULL INSTEAD OF a, c [2] NULL }"),
        "3002 8100",
        json!({"b": 1}),
        &["missing-member c 0"],
    );
}

#[test]
fn a_codeword_gets_its_scheme_as_in_strict_reading() {
    let schema = sigcodec::Catalogue::builtin()
        .type_schema("LCSCodeword", None)
        .unwrap();
    let lenient = RAW.lenient(true);
    let mut codec = sigcodec::Codec::new(lenient);
    let tree = codec
        .read_json(schema, r#"{"lcsCodewordString_text":"1"}"#)
        .unwrap();
    assert_eq!(tree.encode(), octets("3006 80010f 810131"));
    assert_eq!(tree.warnings(), []);
    // A text would bring a scheme with it, so a message without one shows its octets.
    let (message, edit) = (octets("3003 810131"), lenient.view(sigcodec::View::Edit));
    let mut codec = sigcodec::Codec::new(edit);
    let shown = codec.decode(schema, &message).unwrap().to_json();
    assert_eq!(shown, r#"{"lcsCodewordString":"31"}"#);
    assert_eq!(codec.read_json(schema, &shown).unwrap().encode(), message);
}

#[test]
fn a_repeated_key_is_refused_in_a_value_that_is_set_aside() {
    let tree = r#"{"initialCallSegment":"8090","initialCallSegment_cause":[{"a":1,"a":2}]}"#;
    let mut codec = sigcodec::Codec::new(RAW.lenient(true));
    let outcome = codec.read_json(builtin("ReleaseCall", "camel2"), tree);
    refused(outcome, "repeated-key initialCallSegment_cause[0].a", "");
}
