//! Tags, constraints, parameters and defaults. The octets are worked out from X.680 and X.690.

use serde_json::json;

use super::*;

#[test]
fn each_tagging_default_gives_its_own_octets() {
    let tagged =
        "T ::= SEQUENCE { a [5] INTEGER, b [6] IMPLICIT NULL, c [7] CHOICE { x BOOLEAN } }";
    let tree = r#"{"a":1,"b":1,"c":{"x":0}}"#;
    for (tagging, a) in [
        ("", "0c a503020101"),
        ("EXPLICIT TAGS", "0c a503020101"),
        ("IMPLICIT TAGS", "0a 850101"),
    ] {
        converts(
            schema(tagging, tagged),
            tree,
            &format!("30 {a} 8600 a703010100"),
        );
    }
    // A written tag keeps a structure from being numbered, but not the CHOICE within it.
    converts(
        schema("AUTOMATIC TAGS", tagged),
        tree,
        "300a 850101 8600 a703800100",
    );
}

#[test]
fn automatic_tags_count_the_root_before_the_additions() {
    let schema = schema(
        "AUTOMATIC TAGS",
        "T ::= SEQUENCE { a NULL, ..., [[ 2: b NULL, c NULL ]], ..., d NULL }",
    );
    converts(
        schema,
        r#"{"a":1,"b":1,"c":1,"d":1}"#,
        "3008 8000 8200 8300 8100",
    );
    converts(schema, r#"{"a":1,"d":1}"#, "3004 8000 8100");
}

#[test]
fn a_type_keeps_the_tagging_of_its_own_module() {
    let main = with_operation(
        "IMPLICIT TAGS",
        "IMPORTS U FROM N; T ::= SEQUENCE { a [0] U, COMPONENTS OF N.V }",
    );
    let other = "N DEFINITIONS ::= BEGIN U ::= [APPLICATION 1] INTEGER V ::= SEQUENCE { b [1] NULL, ..., c [2] NULL } END";
    let schema = argument(loaded(importer(&main).text("n.asn", other)).0);
    converts(schema, r#"{"a":7,"b":1}"#, "3009 a003020107 a1020500");
    assert_eq!(schema.root().members().len(), 2);
}

#[test]
fn a_tag_on_a_parameter_is_explicit() {
    let definitions =
        "Pair {X, INTEGER : most} ::= SEQUENCE { first [0] X, count [1] INTEGER (0..most) }
        T ::= SEQUENCE { a [0] Pair {BOOLEAN, 3}, b [1] Pair {NULL, nine} } nine INTEGER ::= 9";
    let schema = schema("IMPLICIT TAGS", definitions);
    let tree = r#"{"a":{"first":0,"count":3},"b":{"first":1,"count":9}}"#;
    converts(schema, tree, "3013 a008a003010100810103 a107a0020500810109");
    assert!(encode(schema, RAW, &tree.replace('3', "4")).is_err());
}

#[test]
fn a_set_of_bounds_must_be_chosen_only_among_several() {
    let definitions = "BOUNDS ::= CLASS { &most INTEGER } WITH SYNTAX { MOST &most }
        U {BOUNDS : b} ::= OCTET STRING (SIZE (1..b.&most))
        op {BOUNDS : b} OPERATION ::= { ARGUMENT U {b} CODE local:1 }
        small BOUNDS ::= { MOST 4 }";
    let size = |importer| {
        argument(loaded(importer).0)
            .root()
            .members()
            .next()
            .unwrap()
            .size()
    };
    let (one, two) = (
        module("", definitions),
        module("", &format!("{definitions} large BOUNDS ::= {{ MOST 40 }}")),
    );
    assert_eq!(size(importer(&one)), Some(1..=4));
    assert_eq!(size(importer(&two).bounds("large")), Some(1..=40));
    for importer in [importer(&two), importer(&two).bounds("medium")] {
        let mistake = importer.run(Catalogue::builtin()).unwrap_err();
        assert!(
            mistake.message().contains("small") && mistake.message().contains("large"),
            "{mistake}"
        );
    }
}

#[test]
fn constraints_narrow_the_type_that_they_follow() {
    let definitions = "T ::= SEQUENCE {
        a Small (3..MAX), b INTEGER (0<..<top), c INTEGER (0..5, ...), d INTEGER { low (2) } (low..4 | 5), e Few
    } Small ::= INTEGER (0..9) top INTEGER ::= 8 Few INTEGER ::= { 1 | 2 }";
    let ranges = schema("", definitions)
        .root()
        .members()
        .map(|member| member.range().unwrap());
    assert_eq!(
        Vec::from_iter(ranges),
        [3..=9, 1..=7, i64::MIN..=i64::MAX, 2..=5, 1..=2]
    );
}

#[test]
fn a_constraint_that_a_schema_cannot_hold_has_a_note() {
    let (_, notes) = loaded(importer(&with_operation("", "T ::= INTEGER (1 | 5)")));
    assert_eq!(
        notes,
        "m.asn:2:16: the constraint `1 | 5` is checked by its least and greatest only\n"
    );
}

#[test]
fn values_without_numbers_take_those_that_are_free() {
    let schema = schema("", "T ::= ENUMERATED { a, b (0), c, ..., d, e (9), f }");
    let values = schema.root().members().next().unwrap().named_values();
    assert_eq!(
        Vec::from_iter(values),
        [("b", 0), ("a", 1), ("c", 2), ("d", 3), ("e", 9), ("f", 10)]
    );
}

#[test]
fn defaults_of_every_kind_are_filled_in() {
    let definitions = r#"T ::= SEQUENCE {
        a INTEGER DEFAULT seven, b BIT STRING { x (0), y (9) } DEFAULT { y }, c OCTET STRING DEFAULT 'A'H,
        d IA5String DEFAULT "a""", e CHOICE { p BOOLEAN, q SEQUENCE OF NULL } DEFAULT q : {},
        f SEQUENCE { g ENUMERATED { on, off } } DEFAULT { g off }, h OBJECT IDENTIFIER DEFAULT { iso member-body 3 }
    } seven INTEGER ::= -7"#;
    let tree = json!({"a": -7, "b": "060040", "c": "a0", "d": "6122", "e": {"q": []}, "f": {"g": 1}, "h": "1.2.3"});
    assert_eq!(
        decode(schema("AUTOMATIC TAGS", definitions), RAW, "3000"),
        Ok(tree)
    );
}

#[test]
fn a_set_is_read_in_any_order() {
    let schema = schema(
        "IMPLICIT TAGS",
        "T ::= SET { a [0] NULL, b [1] SET OF INTEGER }",
    );
    assert_eq!(
        decode(schema, RAW, "3107 a103020105 8000"),
        Ok(json!({"a": 1, "b": [5]}))
    );
}

#[test]
fn ber_inside_a_string_is_opened() {
    for constraint in ["CONTAINING U", "CONSTRAINED BY { -- the BER of -- U }"] {
        let definitions = format!(
            "T ::= SEQUENCE {{ a [0] OCTET STRING (SIZE (2..9)) ({constraint}) }} U ::= INTEGER"
        );
        converts(
            schema("IMPLICIT TAGS", &definitions),
            r#"{"a":5}"#,
            "3005 8003020105",
        );
    }
}

#[test]
fn the_fields_of_a_class_are_its_value_types_and_open_types() {
    let definitions = "EXTRA ::= CLASS { &id INTEGER UNIQUE, &Type } Known EXTRA ::= { ... }
        T ::= SEQUENCE { id EXTRA.&id ({Known}), value [1] EXTRA.&Type ({Known}{@id}), next T OPTIONAL }";
    converts(
        schema("IMPLICIT TAGS", definitions),
        r#"{"id":2,"value":"0500"}"#,
        "3007 020102 a1020500",
    );
}

#[test]
fn a_comment_ends_at_two_hyphens_or_with_its_line() {
    let definitions = "T ::= SEQUENCE { a -- one -- NULL, -- b NULL,\r\n/* c /* d */ NULL, */ e_f\u{a0}BOOLEAN }\r-----\n";
    converts(
        schema("", definitions),
        r#"{"a":1,"e-f":0}"#,
        "3005 0500 010100",
    );
}

#[test]
fn a_mandatory_addition_is_needed_only_beside_a_later_one() {
    let text = "T ::= SEQUENCE { ..., a [0] NULL, b [1] SEQUENCE { ..., c [0] NULL, d [1] NULL } OPTIONAL }";
    let schema = schema("IMPLICIT TAGS", text);
    for (octets, missing) in [
        ("3000", &[][..]),
        ("30028000", &[]),
        ("3002a100", &["a"]),
        ("30068000a1028100", &["b.c"]),
    ] {
        let octets = sigcodec::hex::decode(octets).unwrap();
        let report = schema.decode(&octets).unwrap().lint();
        assert_eq!(
            Vec::from_iter(report.findings().iter().map(|one| one.path())),
            missing
        );
    }
}
