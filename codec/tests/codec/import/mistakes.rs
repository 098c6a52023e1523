//! Mistakes in modules, and modules without end.

use super::*;

#[track_caller]
fn refusal(text: &str) -> String {
    importer(text)
        .run(Catalogue::builtin())
        .unwrap_err()
        .to_string()
}

#[test]
fn a_mistake_has_its_file_line_and_column() {
    for (definitions, expected) in [
        (
            "T ::= SEQUENCE { a NULL b NULL }",
            "2:25: expected `,` or `}`, found `b`",
        ),
        (
            "T ::= SEQUENCE { a Amont } Amount ::= NULL",
            "2:20: `Amont` is neither defined nor imported; did you mean `Amount`?",
        ),
        (
            "T ::= INTEGER (0..most)",
            "2:19: `most` is neither defined nor imported",
        ),
        (
            "T ::= INTEGER (5..1)",
            "2:16: no value meets the constraint `5..1`",
        ),
        (
            "T ::= CHOICE { a [0] NULL,\n b [0] NULL }",
            "3:2: the tags of `a` and `b` clash",
        ),
        ("T ::= NULL\nT ::= NULL", "3:1: `T` is defined twice"),
        (
            "T ::= NULL -- a -- b, c",
            "2:21: expected `::=`, found `,`; the comment on this line ends",
        ),
        (
            "T ::= SEQUENCE { a T }",
            "2:18: `T` contains itself without end",
        ),
        (
            "T ::= NULL /* open",
            "2:12: this string or comment is never closed",
        ),
    ] {
        let mistake = refusal(&with_operation("", definitions));
        assert!(
            mistake.starts_with(&format!("m.asn:{expected}")),
            "{mistake}"
        );
    }
    assert!(refusal("").starts_with("m.asn:1:1: expected the name of an ASN.1 module"));
    assert!(refusal("M DEFINITIONS ::= BEGIN T ::= NULL").contains("found the end of the file"));
    assert!(refusal("VARIANT acme EXTENDS camel2").contains("this is a schema file"));
}

#[test]
fn leniency_loses_only_what_has_the_mistake() {
    let definitions = "T ::= SEQUENCE { a [0] Amont, b [1] Broken, c [2] Fine }
Broken ::= SEQUENCE { x NULL y NULL }\nFine ::= BOOLEAN";
    let text = with_operation("IMPLICIT TAGS", definitions);
    let second = "N DEFINITIONS ::= BEGIN other OPERATION ::= { CODE local:2 } END";
    for importer in [
        importer(&text).lenient(),
        importer(&text).text("n.asn", second),
    ] {
        let (variant, notes) = loaded(importer);
        converts(
            argument(variant),
            r#"{"a":"8000","b":"a100","c":0}"#,
            "3007 8000 a100 820100",
        );
        assert!(
            notes.contains("m.asn:2:24: a value is opaque: `Amont` is neither"),
            "{notes}"
        );
        assert!(
            notes.contains("m.asn:3:30: `Broken` is left out, up to line 3: expected `,`"),
            "{notes}"
        );
    }
}

#[test]
fn a_mistake_that_no_operation_meets_is_a_note() {
    let (_, notes) = loaded(importer(&with_operation(
        "",
        "T ::= NULL U ::= CHOICE { a NULL, b NULL }",
    )));
    assert!(
        notes.starts_with("m.asn:2:35: `U` is opaque: the tags of"),
        "{notes}"
    );
}

#[test]
fn modules_without_end_are_refused() {
    let doubling = (0..40).map(|n| {
        format!(
            "D{n} ::= SEQUENCE {{ COMPONENTS OF D{0}, COMPONENTS OF D{0} }}\n",
            n + 1
        )
    });
    let ring =
        (0..1100).map(|n| format!("R{n} ::= SEQUENCE {{ a R{} OPTIONAL }}\n", (n + 1) % 1100));
    for (definitions, words) in [
        ("T ::= U U ::= T".to_owned(), "without end"),
        (
            "T ::= INTEGER (0..a) a INTEGER ::= b b INTEGER ::= a".into(),
            "without end",
        ),
        ("T ::= SEQUENCE { COMPONENTS OF T }".into(), "without end"),
        (
            "T ::= SEQUENCE { a SEQUENCE { COMPONENTS OF T } OPTIONAL }".into(),
            "without end",
        ),
        (
            "T ::= G {NULL} G {X} ::= SEQUENCE { a G {SET OF X} OPTIONAL }".into(),
            "without end",
        ),
        (
            "IMPORTS T FROM N; END N DEFINITIONS ::= BEGIN IMPORTS T FROM M;".into(),
            "without end",
        ),
        (
            format!(
                "T ::= D0 {} D40 ::= SEQUENCE {{ a NULL }}",
                String::from_iter(doubling)
            ),
            "without end",
        ),
        (
            format!("T ::= R0 {}", String::from_iter(ring)),
            "members at most",
        ),
        (
            format!("T ::= {} NULL", "SET OF ".repeat(10_000)),
            "levels at most",
        ),
        (
            format!("T ::= INTEGER {}1{}", "(".repeat(1000), ")".repeat(1000)),
            "steps",
        ),
    ] {
        let mistake = refusal(&with_operation("", &definitions));
        assert!(
            mistake.starts_with("m.asn:") && mistake.contains(words),
            "{mistake}"
        );
    }
}
