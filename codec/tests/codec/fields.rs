//! Reading a decoded tree.

use serde_json::json;
use sigcodec::{Codec, ErrorKind, Schema, View};

use crate::fixture::*;

fn schema() -> &'static Schema {
    of("SEQUENCE {
        count [0] INTEGER, mode [1] ENUMERATED { slow (0), fast (1) } DEFAULT fast,
        flags [2] SEQUENCE OF BOOLEAN, inner [3] SEQUENCE { mark NULL, number OCTET STRING AS tbcd }
    }")
}

const MESSAGE: &str = "301b 800107 c10109 a206 010100 010102 a309 0500 040221f3 c20105 8900";

#[test]
fn fields_give_their_values_without_json() {
    let message = octets(MESSAGE);
    let tree = schema().decode(&message).unwrap();
    let integer = |path| tree.field(path).unwrap().integer();
    let paths = [
        "count",
        "mode",
        "flags[0]",
        "flags.1",
        "inner.mark",
        "inner.number",
        "inner",
    ];
    assert_eq!(
        paths.map(integer),
        [Some(7), Some(1), Some(0), Some(1), Some(1), None, None]
    );
    let contents = |path| tree.field(path).unwrap().octets();
    assert_eq!(
        ["inner.number", "count"].map(contents),
        [Some(&[0x21, 0xf3][..]), None]
    );
    for absent in ["other", "flags[2]", "flags.x", "count.x"] {
        assert!(tree.field(absent).is_none(), "{absent}");
    }

    let children = tree
        .root()
        .children()
        .map(|child| (child.name(), child.is_default()));
    assert!(children.eq([
        ("count", false),
        ("mode", true),
        ("flags", false),
        ("inner", false)
    ]));
    let unknown = [
        (Some("count"), &[0xc1, 1, 9][..]),
        (Some("inner"), &[0x89, 0]),
    ];
    assert!(tree.root().unknown().eq(unknown));
    assert_eq!(tree.field("count").unwrap().member().name(), "count");
    assert_eq!(
        format!("{:?}", tree.field("count").unwrap()),
        r#"Field("count", 7)"#
    );
}

#[test]
fn a_path_may_end_in_a_helper_or_lead_into_unknown() {
    let message = octets(MESSAGE);
    let tree = schema().decode(&message).unwrap();
    for (path, value) in [
        ("flags", Some(json!([0, 1]))),
        ("mode_name", Some(json!("fast"))),
        ("inner.number_digits", Some(json!("123"))),
        ("inner.number_noa", None),
        ("_unknown[1].hex", Some(json!("8900"))),
        (
            "inner._unknown[0]",
            Some(json!({"after": "number", "hex": "c20105"})),
        ),
        ("_unknown[2]", None),
        ("_unknown[0].hex.more", None),
        ("_other", None),
        (
            "inner._unknown",
            Some(json!([{"after": "number", "hex": "c20105"}])),
        ),
    ] {
        assert_eq!(tree.get(path), value, "{path}");
    }
}

#[test]
fn every_output_shows_the_same_tree() {
    let (message, mut codec) = (octets(MESSAGE), Codec::new(RAW));
    let tree = codec
        .decode(schema(), &message)
        .unwrap()
        .with_view(View::Edit);
    let expected = concat!(
        r#"{"count":7,"mode_name":"fast","flags":[0,1],"#,
        r#""inner":{"mark":1,"number_digits":"123","_unknown":[{"after":"number","hex":"c20105"}]},"#,
        r#""_unknown":[{"after":"count","hex":"c10109"},{"after":"inner","hex":"8900"}]}"#
    );
    let mut appended = b"> ".to_vec();
    tree.write_json(&mut appended);
    assert_eq!(appended, format!("> {expected}").as_bytes());
    for shown in [
        tree.to_json(),
        tree.to_value().to_string(),
        serde_json::to_string(&tree).unwrap(),
        format!("{tree:?}"),
    ] {
        assert_eq!(shown, expected);
    }
}

#[test]
fn a_struct_that_does_not_fit_the_tree_is_an_error() {
    let message = octets(MESSAGE);
    let outcome = schema().decode(&message).unwrap().deserialize::<Vec<u8>>();
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::WrongType);
}
