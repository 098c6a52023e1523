//! How the raw field and its helpers stand in for each other.

use serde_json::json;
use sigcodec::schema::{Form, HelperRole};
use sigcodec::{Options, View};

use super::Family;
use crate::fixture::*;

#[test]
fn an_any_shows_the_value_of_three_types() {
    let any = Family::of_type("ANY", "a0");
    any.both_ways("0202 ff7f", json!({"integer": -129}));
    any.both_ways("0101 ff", json!({"boolean": 1}));
    any.both_ways("0101 00", json!({"boolean": 0}));
    any.both_ways("0402 abcd", json!({"octet_string": "abcd"}));
    any.packs(json!({"octet_string": "AB"}), "0401 ab");
    assert_eq!(
        any.unpack("2480 0401ab 0401cd 0000"),
        json!({"octet_string": "abcd"})
    );
    for other in ["0500", "0102 ffff", "0200", "2203 020101", "8001 05"] {
        assert_eq!(any.unpack(other), json!({}), "{other}");
    }
    refused(
        any.pack(json!({"integer": 1, "boolean": 1})),
        "conflict f_boolean",
        "no such helper",
    );
    refused(
        any.pack(json!({"octet_string": "abc"})),
        "invalid-value f_octet_string",
        "even",
    );
}

#[test]
fn sources_must_agree_and_a_qualifier_needs_one() {
    let schema = member("OCTET STRING AS address");
    let agreeing = r#"{"f":"9121","f_hex":"9121","f_digits":"12","f_noa":1}"#;
    assert_eq!(encode(schema, RAW, agreeing).unwrap(), "300480029121");
    for (tree, at, words) in [
        (
            r#"{"f":"9121","f_digits":"13"}"#,
            "conflict f_digits",
            "f gives \"12\"",
        ),
        (
            r#"{"f":"9121","f_hex":"9131"}"#,
            "conflict f_hex",
            "f gives \"9121\"",
        ),
        (
            r#"{"f_hex":"9121","f_noa":2}"#,
            "conflict f_noa",
            "f_hex gives 1",
        ),
        (
            r#"{"f_noa":1}"#,
            "no-source f_noa",
            "give `_digits` or `_text` or the raw field",
        ),
    ] {
        refused(encode(schema, RAW, tree), at, words);
    }
}

#[test]
fn helpers_beside_a_list_describe_its_first_entry() {
    let schema = member("SEQUENCE OF OCTET STRING AS tbcd");
    let tree = decode(schema, Options::new(), "3008 a006 040121 040143").unwrap();
    assert_eq!(tree, json!({"f": ["21", "43"], "f_digits": "12"}));
    assert_eq!(
        encode(schema, RAW, r#"{"f_digits":"12"}"#).unwrap(),
        "3005a003040121"
    );
    refused(
        encode(schema, RAW, r#"{"f":[],"f_digits":"12"}"#),
        "conflict f_digits",
        "no such helper",
    );
}

#[test]
fn the_edit_view_keeps_the_raw_field_where_helpers_would_lose_something() {
    let edit = |definition, members| {
        decode(member(definition), RAW.view(View::Edit), &sequence(members)).unwrap()
    };
    let cause = "OCTET STRING AS cause";
    assert_eq!(
        edit(cause, "8002 8190"),
        json!({"f_cause": 16, "f_standard": 0, "f_location": 1})
    );
    assert_eq!(edit(cause, "8003 819001"), json!({"f": "819001"}));
    assert_eq!(
        edit("OCTET STRING AS address", "8002 1121"),
        json!({"f": "1121"})
    );
    assert_eq!(edit("OCTET STRING", "8001 aa"), json!({"f": "aa"}));
    assert_eq!(edit("ANY", "a002 0500"), json!({"f": "0500"}));
    assert_eq!(edit("ENUMERATED { a (0) }", "800101"), json!({"f": 1}));
    assert_eq!(
        edit("SEQUENCE OF OCTET STRING AS tbcd", "a006 040121 040143"),
        json!({"f": ["21", "43"]})
    );
}

#[test]
fn a_schema_describes_its_helpers() {
    let field = member("OCTET STRING AS cause")
        .root()
        .members()
        .next()
        .unwrap();
    let described = field.helpers().iter().map(|helper| {
        let Form::Integer { least, most, .. } = helper.form() else {
            panic!("{helper:?}")
        };
        (
            helper.suffix(),
            helper.role(),
            least..=most,
            helper.encode_default(),
        )
    });
    assert_eq!(
        described.collect::<Vec<_>>(),
        [
            ("cause", HelperRole::Source, 0..=127, None),
            ("digits", HelperRole::Alias, 0..=127, None),
            ("standard", HelperRole::Qualifier, 0..=3, Some(json!(0))),
            ("location", HelperRole::Qualifier, 0..=15, Some(json!(0))),
        ]
    );
}

#[test]
fn the_edit_view_gives_the_helpers_of_a_list_of_one() {
    let schema = member("SEQUENCE OF OCTET STRING AS tbcd");
    let edit = |message| decode(schema, Options::new().view(View::Edit), message).unwrap();
    assert_eq!(edit("3005 a003 040121"), json!({"f_digits": "12"}));
    assert_eq!(edit("3008 a006 040121 040143"), json!({"f": ["21", "43"]}));
}
