//! Members of an unknown type, which keep their whole element.

use serde_json::json;
use sigcodec::{Catalogue, ErrorKind};

use crate::fixture::*;

const HOLDER: &str = "SEQUENCE {
    a ANY (TAG [0]) OPTIONAL, b ANY (TAG OTHER) OPTIONAL, c [1] INTEGER OPTIONAL
}";

#[test]
fn an_opaque_member_keeps_its_element_in_either_form() {
    for (contents, tree) in [
        ("800107", json!({"a": "800107"})),
        ("a0020500810102", json!({"a": "a0020500", "c": 2})),
        ("040155810102", json!({"b": "040155", "c": 2})),
        ("9f7f00", json!({"b": "9f7f00"})),
        ("810102", json!({"c": 2})),
    ] {
        let message = sequence(contents);
        assert_eq!(decode(of(HOLDER), RAW, &message), Ok(tree.clone()));
        assert_eq!(encode(of(HOLDER), RAW, &tree.to_string()), Ok(message));
    }
}

#[test]
fn an_element_that_would_be_read_as_another_member_is_refused() {
    for tree in [
        r#"{"a":"810102"}"#,
        r#"{"b":"810102"}"#,
        r#"{"b_hex":"8000"}"#,
    ] {
        let error = encode(of(HOLDER), RAW, tree).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidValue, "{tree}");
    }
}

#[test]
fn an_untagged_choice_passes_the_other_tags_to_its_opaque_alternative() {
    let schema = of("SEQUENCE { a CHOICE { x NULL, y ANY (TAG OTHER) } OPTIONAL, b INTEGER }");
    let read = |contents| decode(schema, RAW, &sequence(contents)).unwrap();
    assert_eq!(read("0500 020101"), json!({"a": {"x": 1}, "b": 1}));
    assert_eq!(read("0400 020101"), json!({"a": {"y": "0400"}, "b": 1}));
    assert_eq!(read("020101"), json!({"b": 1}));
}

#[test]
fn opaque_members_that_cannot_be_told_apart_are_refused() {
    for definition in [
        "CHOICE { a ANY (TAG OTHER), b ANY (TAG OTHER) }",
        "CHOICE { a CHOICE { x NULL, y ANY (TAG OTHER) }, b NULL }",
        "CHOICE { a ANY (TAG [1]), b [1] NULL }",
    ] {
        let text = format!("VARIANT t T ::= {definition}");
        let error = Catalogue::new().load(&text).unwrap_err();
        assert!(error.message().contains("clash"), "{error}");
    }
}
