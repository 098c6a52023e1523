//! Trees as input: the spellings that are taken, and those that are refused.

use serde_json::json;

use crate::fixture::*;

fn given(definition: &str, members: &str) -> Result<String, sigcodec::Error> {
    encode(member(definition), RAW, &format!("{{{members}}}"))
}

const COLOURS: &str = "ENUMERATED { red (0), green (1) }";

#[test]
fn numbers_may_be_spelt_in_other_ways() {
    for (definition, members, written) in [
        ("INTEGER", r#""f":" -5 ""#, "8001fb"),
        ("INTEGER", r#""f":1e2"#, "800164"),
        ("BOOLEAN", r#""f":true"#, "8001ff"),
        ("BOOLEAN", r#""f":"0""#, "800100"),
        ("NULL", r#""f":true"#, "8000"),
        (COLOURS, r#""f":"green""#, "800101"),
        (COLOURS, r#""f_name":"green""#, "800101"),
        (COLOURS, r#""f_name":"green","f":1"#, "800101"),
        ("OCTET STRING", r#""f":"aB""#, "8001ab"),
    ] {
        assert_eq!(
            given(definition, members).unwrap(),
            sequence(written),
            "{members}"
        );
    }
}

#[test]
fn bad_values_are_refused_with_their_path() {
    for (definition, members, at, words) in [
        ("INTEGER", r#""f":1.5"#, "wrong-type f", "the number 1.5"),
        (
            "INTEGER",
            r#""f":"five""#,
            "wrong-type f",
            "the string \"five\"",
        ),
        ("INTEGER", r#""f":true"#, "wrong-type f", "found true"),
        ("INTEGER", r#""f":null"#, "wrong-type f", "found null"),
        (
            "INTEGER",
            r#""f":9223372036854775808"#,
            "out-of-range f",
            "found 9223372036854775808",
        ),
        (
            "INTEGER",
            r#""f":"-9223372036854775809""#,
            "out-of-range f",
            "found -9223372036854775809",
        ),
        ("INTEGER", r#""f":1e17"#, "out-of-range f", "found 1e17"),
        ("BOOLEAN", r#""f":2"#, "out-of-range f", "0 to 1"),
        ("NULL", r#""f":0"#, "out-of-range f", "found 0"),
        (
            COLOURS,
            r#""f":"gren""#,
            "invalid-value f",
            "did you mean `green`?",
        ),
        (
            COLOURS,
            r#""f":0,"f_name":"green""#,
            "conflict f_name",
            "`green` is 1, but f is 0",
        ),
        (
            "OCTET STRING",
            r#""f":"abc""#,
            "invalid-value f",
            "even number of hex digits, found 3",
        ),
        (
            "OCTET STRING",
            r#""f":"ag""#,
            "invalid-value f",
            "'g' at position 2",
        ),
        (
            "OCTET STRING",
            r#""f":12"#,
            "wrong-type f",
            "a string of hex",
        ),
        (
            "BIT STRING",
            r#""f":"08ff""#,
            "invalid-value f",
            "unused bits",
        ),
        (
            "ANY",
            r#""f":"0201""#,
            "invalid-value f",
            "one whole element",
        ),
        (
            "SEQUENCE OF NULL",
            r#""f":{}"#,
            "wrong-type f",
            "an array, found an object",
        ),
        (
            "SEQUENCE OF NULL",
            r#""f":[1,2]"#,
            "out-of-range f[1]",
            "found 2",
        ),
    ] {
        refused(given(definition, members), at, words);
    }
    for dotted in ["", "1", "3.1", "1.40", "1..2", "1.+2", "1.2.x"] {
        let outcome = given("OBJECT IDENTIFIER", &format!(r#""f":"{dotted}""#));
        refused(outcome, "invalid-value f", "object identifier");
    }
}

#[test]
fn keys_are_known_and_given_once() {
    let schema = builtin("EventReportBCSM", "cs1");
    refused(
        encode(schema, RAW, r#"{"eventTypeBSCM":1}"#),
        "unknown-key eventTypeBSCM",
        "did you mean `eventTypeBCSM`?",
    );
    refused(given("NULL", r#""f":1,"f":1"#), "repeated-key f", "again");
    refused(
        given("NULL", r#""f":1,"_unknown":[],"_unknown":[]"#),
        "repeated-key _unknown",
        "again",
    );
    refused(
        given("NULL", r#""f":1,"\u001b[2J":1"#),
        "unknown-key \\u{1b}[2J",
        "no attribute",
    );
    refused(given("NULL", ""), "missing-member f", "required");
    refused(given("NULL", r#""f":"#), "invalid-json", "column");
}

#[test]
fn an_empty_choice_is_absent() {
    let choice = "CHOICE { a [1] NULL, b [2] NULL }";
    assert_eq!(
        given(&format!("{choice} OPTIONAL"), r#""f":{}"#).unwrap(),
        "3000"
    );
    refused(given(choice, r#""f":{}"#), "missing-member f", "required");
    refused(
        given(choice, r#""f":{"b":1,"a":1}"#),
        "multiple-alternatives f",
        "a and b",
    );
    let both = r#""f":{"a":1,"_unknown":[{"after":"a","hex":"8500"}]}"#;
    refused(
        given(choice, both),
        "multiple-alternatives f",
        "a and _unknown",
    );
}

#[test]
fn an_unknown_element_must_be_whole_and_unknown() {
    for (entry, at, words) in [
        (
            r#"{"after":"f"}"#,
            "missing-member _unknown[0].hex",
            "whole element",
        ),
        (
            r#"{"after":"g","hex":"0500"}"#,
            "invalid-value _unknown[0].after",
            "no member `g`",
        ),
        (
            r#"{"hex":"0501"}"#,
            "invalid-value _unknown[0].hex",
            "one whole element",
        ),
        (
            r#"{"hex":"8000"}"#,
            "invalid-value _unknown[0].hex",
            "the tag of f",
        ),
        (
            r#"{"hex":"0500","x":1}"#,
            "unknown-key _unknown[0].x",
            "no attribute",
        ),
    ] {
        refused(
            given("NULL", &format!(r#""f":1,"_unknown":[{entry}]"#)),
            at,
            words,
        );
    }
}

#[test]
fn a_default_is_filled_in_but_written_only_if_given() {
    let schema = of("SEQUENCE { a [0] INTEGER DEFAULT 4, b [1] NULL, c [2] BOOLEAN DEFAULT TRUE }");
    let filled = decode(schema, RAW, "3002 8100").unwrap();
    assert_eq!(filled.to_string(), r#"{"a":4,"b":1,"c":1}"#);
    assert_eq!(
        decode(schema, RAW.defaults(false), "3002 8100").unwrap(),
        json!({"b": 1})
    );
    assert_eq!(
        schema.decode(&octets("3002 8100")).unwrap().encode(),
        octets("3002 8100")
    );
    assert_eq!(
        schema.encode_json(r#"{"b":1,"a":4}"#).unwrap(),
        octets("3005 800104 8100")
    );
}

#[test]
fn names_of_any_length_are_written_whole() {
    for name in [46, 47, 48, 300].map(|length| "n".repeat(length)) {
        let tree = of(&format!("SEQUENCE {{ {name} OCTET STRING }}"))
            .decode(&[0x30, 2, 4, 0])
            .unwrap();
        assert_eq!(
            tree.to_json(),
            format!(r#"{{"{name}":"","{name}_hex":""}}"#)
        );
    }
}

#[test]
fn text_is_escaped_as_json_needs() {
    let text = "a\"b\\c\n\u{1b}\u{7f}\u{9b}é";
    let message = octets(&sequence(&element(
        "80",
        &sigcodec::hex::encode(text.as_bytes()),
    )));
    let line = member("UTF8String").decode(&message).unwrap().to_json();
    assert!(!line.contains(char::is_control), "{line}");
    assert_eq!(line.parse::<serde_json::Value>().unwrap()["f_text"], text);
}

#[test]
fn a_key_matches_whatever_its_hyphens_and_case() {
    let schema = member("SEQUENCE { vlr-Number [1] OCTET STRING AS address }");
    for key in ["vlrNumber_digits", "VLR-NUMBER_Digits", "vlrnumber_digits"] {
        let tree = format!(r#"{{"F":{{"{key}":"12"}}}}"#);
        assert_eq!(encode(schema, RAW, &tree).unwrap(), "3006a00481028121");
    }
    refused(
        encode(
            schema,
            RAW,
            r#"{"f":{"vlr-Number_digits":"12","vlrNumber_digits":"12"}}"#,
        ),
        "repeated-key f.vlrNumber_digits",
        "",
    );
}

#[test]
fn a_key_that_could_be_two_members_must_be_spelt_as_one() {
    let schema = of("SEQUENCE { a-b [0] NULL OPTIONAL, aB [1] NULL OPTIONAL }");
    assert_eq!(encode(schema, RAW, r#"{"aB":1}"#).unwrap(), "30028100");
    refused(
        encode(schema, RAW, r#"{"ab":1}"#),
        "unknown-key ab",
        "`a-b` or `aB`",
    );
}
