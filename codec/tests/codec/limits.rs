//! The stated limits, at their edges.

use sigcodec::{Codec, ErrorKind, Options};

use crate::fixture::*;

fn kind<T>(outcome: Result<T, sigcodec::Error>) -> Option<ErrorKind> {
    outcome.err().map(|error| error.kind())
}

/// `count` indefinite elements within each other.
fn nest(identifier: &str, count: usize) -> String {
    format!("{identifier}80").repeat(count) + &"0000".repeat(count)
}

#[test]
fn a_message_has_at_most_one_mebibyte() {
    let schema = member("OCTET STRING");
    for (contents, expected) in [
        ((1 << 20) - 10, None),
        ((1 << 20) - 9, Some(ErrorKind::Limit)),
    ] {
        let contents = "00".repeat(contents);
        assert_eq!(
            kind(schema.decode(&octets(&sequence(&element("80", &contents))))),
            expected
        );
        assert_eq!(
            kind(schema.encode_json(&format!(r#"{{"f":"{contents}"}}"#))),
            expected
        );
    }
}

#[test]
fn headers_count_towards_the_size_of_an_encoded_message() {
    let (schema, tree) = (member("SEQUENCE OF NULL"), r#"{"f":[1,1,1]}"#);
    assert_eq!(
        encode(schema, RAW.max_message(10), tree).unwrap(),
        "3008a006050005000500"
    );
    refused(
        encode(schema, RAW.max_message(9), tree),
        "limit",
        "9 octets",
    );
    refused(
        decode(schema, RAW.max_message(9), "3008a006050005000500"),
        "limit",
        "9 octets",
    );
    let long = serde_json::json!({"f": vec![1; 200]}).to_string();
    assert!(encode(schema, RAW.max_message(408), &long).is_ok());
    refused(
        encode(schema, RAW.max_message(407), &long),
        "limit",
        "407 octets",
    );
}

#[test]
fn nesting_ends_at_64_levels_wherever_it_is() {
    let recursive = of("SEQUENCE { f [0] T OPTIONAL }");
    let cases = [
        (recursive, "a0"),
        (recursive, "e1"),
        (of("SEQUENCE { f OCTET STRING }"), "24"),
    ];
    for (schema, identifier) in cases {
        let at = |levels: usize, options| {
            kind(decode(
                schema,
                options,
                &sequence(&nest(identifier, levels - 1)),
            ))
        };
        for options in [RAW, LENIENT] {
            assert_eq!(
                (at(64, options), at(65, options)),
                (None, Some(ErrorKind::Limit)),
                "{identifier}"
            );
        }
        assert_eq!(
            (at(3, RAW.max_depth(3)), at(4, RAW.max_depth(3))),
            (None, Some(ErrorKind::Limit))
        );
        let most = RAW.max_depth(usize::MAX);
        assert_eq!(
            (at(256, most), at(100_000, most)),
            (None, Some(ErrorKind::Limit))
        );
    }
}

#[test]
fn the_fast_path_heeds_the_depth_too() {
    let (schema, message) = (
        member("SEQUENCE { a SEQUENCE { } }"),
        octets("3004 a002 3000"),
    );
    for (levels, expected) in [(3, None), (2, Some(ErrorKind::Limit))] {
        let mut codec = Codec::new(RAW.max_depth(levels));
        for _ in 0..2 {
            assert_eq!(kind(codec.decode(schema, &message)), expected);
        }
    }
}

#[test]
fn trees_nest_as_deep_as_messages() {
    let schema = of("SEQUENCE { f [0] T OPTIONAL }");
    let tree = |levels: usize| r#"{"f":"#.repeat(levels - 1) + "{}" + &"}".repeat(levels - 1);
    let kinds = [64, 65, 100_000].map(|levels| kind(schema.encode_json(&tree(levels))));
    assert_eq!(
        kinds,
        [None, Some(ErrorKind::Limit), Some(ErrorKind::Limit)]
    );
}

#[test]
fn a_document_has_at_most_sixteen_mebibytes() {
    let schema = member("NULL");
    let padded = |length: usize| r#"{"f":1}"#.to_owned() + &" ".repeat(length - 7);
    assert_eq!(
        kind(schema.encode_json(&padded((16 << 20) + 1))),
        Some(ErrorKind::Limit)
    );
    let small = Options::new().max_json(20);
    assert_eq!(encode(schema, small, &padded(20)).unwrap(), "30028000");
    refused(encode(schema, small, &padded(21)), "limit", "20 bytes");
}
