//! The differences between variants, and the directions in which they break the wire.

use sigcodec::Catalogue;
use sigcodec::diff::Diff;

/// Each difference between two schema files, as `aspect place directions`.
fn between(texts: [&str; 2]) -> Vec<String> {
    let mut catalogue = Catalogue::new();
    for (name, text) in ["a", "b"].into_iter().zip(texts) {
        catalogue.load(&format!("VARIANT {name} {text}")).unwrap();
    }
    let [a, b] = ["a", "b"].map(|name| catalogue.variant(name).unwrap());
    let (diff, back) = (Diff::new(a, b), Diff::new(b, a));
    assert_eq!(
        diff.differences().iter().any(|one| one.breaks_a_to_b()),
        back.differences().iter().any(|one| one.breaks_b_to_a())
    );
    let all = diff.differences().iter().map(|one| {
        let directions = [(one.breaks_a_to_b(), " >"), (one.breaks_b_to_a(), " <")];
        let directions = String::from_iter(directions.iter().filter(|one| one.0).map(|one| one.1));
        format!("{} {}{directions}", one.aspect(), one.places().join(" "))
    });
    all.collect()
}

#[test]
fn each_change_of_a_member_breaks_the_directions_that_it_must() {
    for (a, b, expected) in [
        ("x [0] NULL", "x [1] NULL", "tag op.x > <"),
        ("x [0] NULL", "x [0] EXPLICIT NULL", "tag op.x > <"),
        ("x [0] NULL", "y [0] NULL", "name op.x"),
        ("x [0] NULL", "x [0] BOOLEAN", "type op.x > <"),
        ("x INTEGER", "x ENUMERATED", "type op.x > <, range op.x >"),
        ("x NULL", "x NULL OPTIONAL", "presence op.x <"),
        ("x INTEGER (0..9)", "x INTEGER (0..5)", "range op.x >"),
        ("x INTEGER (0..9)", "x INTEGER (1..10)", "range op.x > <"),
        (
            "x SEQUENCE SIZE (1..2) OF NULL",
            "x SEQUENCE SIZE (1..3) OF NULL",
            "size op.x <",
        ),
        ("x SET OF INTEGER", "x SET OF NULL", "type op.x[] > <"),
        (
            "x INTEGER DEFAULT 1",
            "x INTEGER DEFAULT 2",
            "default op.x > <",
        ),
        ("x INTEGER DEFAULT 1", "x INTEGER OPTIONAL", "default op.x"),
        (
            "x ENUMERATED { p (0) }",
            "x ENUMERATED { p (0), q (1) }",
            "value op.x <",
        ),
        (
            "x BIT STRING { p (0) }",
            "x BIT STRING { p (1) }",
            "value op.x > <",
        ),
        ("x OCTET STRING", "x OCTET STRING AS tbcd", "helpers op.x"),
        (
            "x OCTET STRING",
            "x OCTET STRING (CONTAINING NULL)",
            "type op.x >",
        ),
        ("x ANY (TAG [0])", "x [0] NULL", "type op.x"),
        ("x ANY (TAG [0])", "x [1] NULL", "type op.x > <"),
        (
            "x [0] EXPLICIT NULL",
            "x [0] CHOICE { y NULL }",
            "type op.x",
        ),
        (
            "x CHOICE { p NULL, q INTEGER }",
            "x NULL, y INTEGER INSTEAD OF x",
            "type op.x",
        ),
        ("x NULL, y INTEGER", "y INTEGER, x NULL", "order op.x > <"),
        ("x NULL", "x NULL, y INTEGER OPTIONAL", "member op.y <"),
        (
            "x NULL, ...",
            "x NULL, ..., y INTEGER OPTIONAL",
            "member op.y",
        ),
        ("x NULL, ...", "x NULL, ..., y INTEGER", "member op.y >"),
        ("x NULL, ...", "x NULL", "extensibility op"),
        (
            "x [0] NULL, next T OPTIONAL",
            "x [1] NULL, next T OPTIONAL",
            "tag op.x > <",
        ),
    ] {
        let texts = [a, b].map(|members| {
            format!("op OPERATION ::= {{ CODE 1 ARGUMENT T }} T ::= SEQUENCE {{ {members} }}")
        });
        assert_eq!(
            between([&texts[0], &texts[1]]).join(", "),
            expected,
            "{a} and {b}"
        );
    }
}

#[test]
fn operations_are_paired_by_name_and_then_by_code() {
    let a = "p OPERATION ::= { CODE 1 } q OPERATION ::= { CODE 2 } r OPERATION ::= { CODE 3 RESULT NULL OPTIONAL }
        s OPERATION ::= { CODE 4 } CLASS 4 { p } c CONTEXT ::= 1.2 INITIATOR { r }";
    let b = "p OPERATION ::= { CODE 9 } renamed OPERATION ::= { CODE 2 } r OPERATION ::= { CODE 3 }
        e ERROR ::= { CODE 1 } CLASS 3 { p } c CONTEXT ::= 1.2 RESPONDER { r } d CONTEXT ::= 1.3";
    let expected = [
        "code p > <",
        "class p > <",
        "name q",
        "data rResult >",
        "operation s >",
        "error e <",
        "invoker c.initiator >",
        "invoker c.responder <",
        "context d <",
    ];
    assert_eq!(between([a, b]), expected);
}

#[test]
fn a_change_of_a_shared_type_is_listed_once_with_its_places() {
    let operations = "p OPERATION ::= { CODE 1 ARGUMENT SEQUENCE { x U } } q OPERATION ::= { CODE 2 ARGUMENT SET OF U }";
    let texts = ["1", "2"].map(|size| format!("{operations} U ::= OCTET STRING (SIZE ({size}))"));
    assert_eq!(between([&texts[0], &texts[1]]), ["size p.x q[] > <"]);
}

#[test]
fn no_variant_differs_from_itself() {
    for variant in Catalogue::builtin().variants() {
        assert_eq!(Diff::new(variant, variant).differences(), []);
    }
}

#[test]
fn a_context_that_is_both_stated_and_inherited_is_no_difference() {
    let restated = "EXTENDS camel2 again CONTEXT ::= 0.4.0.0.1.0.50.1 LIKE cap-v2-gsmSSF-to-gsmSCF";
    assert_eq!(between(["EXTENDS camel2", restated]), [""; 0]);
}
