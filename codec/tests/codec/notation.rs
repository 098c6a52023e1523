//! Vendor schemas, and the mistakes in them.

use serde_json::json;
use sigcodec::Catalogue;

use crate::fixture::*;

/// `^` marks where the mistake must be reported.
#[track_caller]
fn mistake(marked: &str, words: &str) {
    let text = format!("VARIANT t EXTENDS camel2\n{marked}");
    let shown = Catalogue::new()
        .load(&text.replace('^', ""))
        .expect_err(marked)
        .to_string();
    let place = format!("line 2, column {}", marked.find('^').unwrap() + 1);
    assert!(
        shown.contains(&place) && shown.contains(words),
        "{marked}: {shown}"
    );
}

#[test]
fn mistakes_are_reported_where_they_stand() {
    mistake("A ::= SEQUENCE { a NULL ^b NULL }", "expected");
    mistake("A ::= ^Caus", "did you mean `Cause`?");
    mistake("A ::= OCTET STRING AS ^causes", "did you mean `cause`?");
    mistake("A ::= NULL ^A ::= NULL", "twice");
    mistake("FAMILY ^gsm", "`inap`, `camel` or `map`");
    mistake("SUBSYSTEMS { 6, ^256 }", "1 to 255");
    mistake("a CONTEXT ::= 1.2 RESPONDER { ^conect }", "`connect`?");
    mistake("a CONTEXT ::= 1.2 LIKE ^a", "no context");
    mistake("^a CONTEXT ::= FROM map3", "no context");
    mistake(
        "a OPERATION ::= { CODE 99 PROCEDURE ^event }",
        "no procedure",
    );
    mistake("A ::= SEQUENCE { a [0] NULL, ^a [1] NULL }", "twice");
    mistake(
        "A ::= SEQUENCE { ^a [0] INTEGER (0..1) DEFAULT 2 }",
        "0 to 1",
    );
    mistake("^op OPERATION ::= { CODE 24 }", "24");
}

#[test]
fn tags_that_leave_a_decoder_in_doubt_are_refused() {
    mistake("A ::= CHOICE { a [0] NULL, ^b [0] INTEGER }", "[0]");
    mistake("A ::= SEQUENCE { a [0] NULL OPTIONAL, ^b [0] NULL }", "[0]");
    mistake(
        "A ::= SEQUENCE { a CHOICE { x [0] NULL } OPTIONAL, ^b [0] NULL }",
        "[0]",
    );
    let in_turn = of("SEQUENCE { a [0] INTEGER, b [0] INTEGER OPTIONAL }");
    assert_eq!(
        decode(in_turn, RAW, "3006 800101 800102").unwrap(),
        json!({"a": 1, "b": 2})
    );
}

#[test]
fn a_type_may_contain_itself_only_where_that_can_end() {
    for endless in [
        "A ::= A",
        "A ::= SEQUENCE { a A }",
        "A ::= CHOICE { a [0] B } B ::= SEQUENCE { b A }",
    ] {
        let error = Catalogue::new()
            .load(&format!("VARIANT t {endless}"))
            .unwrap_err();
        assert!(error.to_string().contains("itself"), "{error}");
    }
    let tree = of("CHOICE { leaf [0] NULL, branches [1] SEQUENCE OF T }");
    let expected = json!({"branches": [{"leaf": 1}, {"branches": []}]});
    assert_eq!(decode(tree, RAW, "a104 8000 a100").unwrap(), expected);
}

#[test]
fn a_variant_states_only_what_differs() {
    let mut catalogue = Catalogue::new();
    let base = "VARIANT base op OPERATION ::= { CODE 1 ARGUMENT T } gone OPERATION ::= { CODE 2 ARGUMENT T }
        T ::= SEQUENCE { a [0] Level, b [1] NULL, c [2] NULL }  Level ::= ENUMERATED { low (0) }";
    let vendor = "VARIANT vendor EXTENDS base REMOVE { gone }
        Level ::= INHERITED WITH { high (1) }
        T ::= INHERITED WITHOUT { b } WITH { c [5] NULL, first [6] NULL FIRST, next [7] NULL AFTER a }";
    catalogue.load(base).unwrap();
    catalogue.load(vendor).unwrap();
    let tree = json!({"first": 1, "a": "high", "next": 1, "c": 1});
    let written = catalogue
        .argument("op", None)
        .unwrap()
        .encode(&tree)
        .unwrap();
    assert_eq!(written, octets("3009 8600 800101 8700 8500"));
    refused(
        catalogue.argument("gone", Some("vendor")),
        "unknown-name",
        "it is in base",
    );
    refused(
        catalogue
            .argument("op", Some("base"))
            .unwrap()
            .encode(&tree),
        "unknown-key first",
        "",
    );
    assert!(
        catalogue
            .load(base)
            .unwrap_err()
            .to_string()
            .contains("already")
    );
}

#[test]
fn a_type_needs_a_value_within_the_highest_limit_of_levels() {
    let load = |levels: usize| {
        let chain = (0..levels).map(|n| format!("T{n} ::= SEQUENCE {{ a T{} }}\n", n + 1));
        let text = format!(
            "VARIANT deep\n{}T{levels} ::= NULL",
            String::from_iter(chain)
        );
        Catalogue::new().load(&text).map(drop)
    };
    assert_eq!(load(256), Ok(()));
    for levels in [257, 6000] {
        let mistake = load(levels).unwrap_err();
        assert!(
            mistake.message().contains("more than 256 levels"),
            "{mistake}"
        );
    }
}
