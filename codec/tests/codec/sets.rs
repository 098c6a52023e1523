//! SET, whose members a sender may put in any order (X.690 §8.11.2).

use serde_json::json;
use sigcodec::{Catalogue, ErrorKind};

use crate::fixture::*;

const SET: &str = "SET { a [0] INTEGER, b [1] BOOLEAN OPTIONAL, c [2] INTEGER }";

#[test]
fn members_are_read_in_any_order_and_written_in_the_declared_one() {
    let (a, b, c) = ("800101", "8101ff", "820103");
    for order in [
        [a, b, c],
        [a, c, b],
        [b, a, c],
        [b, c, a],
        [c, a, b],
        [c, b, a],
    ] {
        let tree = decode(of(SET), RAW, &element("31", &order.concat())).unwrap();
        let text = tree.to_string();
        assert_eq!(text, r#"{"a":1,"b":1,"c":3}"#);
        assert_eq!(
            encode(of(SET), RAW, &text).unwrap(),
            "31098001018101ff820103"
        );
    }
}

#[test]
fn a_member_is_still_needed_and_comes_once() {
    let kind = |contents| {
        decode(of(SET), RAW, &element("31", contents))
            .unwrap_err()
            .kind()
    };
    assert_eq!(kind("820103 8101ff"), ErrorKind::MissingMember);
    assert_eq!(kind("820103 800101 820103"), ErrorKind::RepeatedMember);
}

#[test]
fn an_implicit_tag_does_not_hide_a_set() {
    let schema = member(SET);
    assert!(schema.root().members().all(|member| member.is_set()));
    assert!(!schema.root().is_set());
    let tree = decode(schema, RAW, "3008 a006 820103 800101");
    assert_eq!(tree, Ok(json!({"f": {"a": 1, "c": 3}})));
}

#[test]
fn even_required_members_need_tags_of_their_own() {
    let text = "VARIANT t T ::= SET { a INTEGER, b NULL, c INTEGER }";
    let error = Catalogue::new().load(text).unwrap_err();
    assert!(error.message().contains("`a` and `c` clash"), "{error}");
}

#[test]
fn a_default_may_be_a_list_or_an_object_identifier() {
    let schema =
        of("SET { a [0] SET OF INTEGER DEFAULT { 1, 2 }, b OBJECT IDENTIFIER DEFAULT 1.2.3 }");
    let defaults = schema.root().members().map(|member| member.default());
    assert_eq!(
        Vec::from_iter(defaults.flatten()),
        [json!([1, 2]), json!("1.2.3")]
    );
}
