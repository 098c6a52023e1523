//! The limits of `Options` hold for whole messages, lenient or not.

use serde_json::json;
use sigcodec::{Error, ErrorKind, Options, hex};

use crate::{RELEASE, begin, codec};

fn fault<T>(outcome: Result<T, Error>) -> Option<ErrorKind> {
    outcome.err().map(|error| error.kind())
}

#[test]
fn the_length_limit_holds_in_both_directions() {
    let octets = begin("", &[RELEASE]);
    let tree = codec(Options::new())
        .decode(&octets, None)
        .unwrap()
        .to_value();
    for (most, expected) in [
        (octets.len(), None),
        (octets.len() - 1, Some(ErrorKind::Limit)),
    ] {
        let mut codec = codec(Options::new().lenient(true).max_message(most));
        assert_eq!(fault(codec.decode(&octets, None)), expected);
        assert_eq!(fault(codec.read_value(&tree, None)), expected);
    }
}

#[test]
fn many_components_count_towards_the_length_limit() {
    let invoke = json!({"kind": "invoke", "invokeID": 1, "linkedID": 1, "code": i64::MAX});
    let tree = json!({"type": "begin", "otid": "01", "components": vec![invoke; 100]});
    // Each takes 18 octets, and the rest of the message 11.
    for (most, expected) in [(1811, None), (1810, Some(ErrorKind::Limit))] {
        let mut codec = codec(Options::new().max_message(most));
        assert_eq!(fault(codec.read_value(&tree, None)), expected);
    }
}

#[test]
fn the_json_limit_holds() {
    let text = r#"{"type":"end","dtid":"01"}"#;
    for (most, expected) in [(text.len(), None), (text.len() - 1, Some(ErrorKind::Limit))] {
        let mut codec = codec(Options::new().max_json(most));
        assert_eq!(fault(codec.read_json(text, None)), expected);
    }
}

#[test]
fn a_parameter_of_no_schema_cannot_nest_without_end() {
    for (levels, expected) in [(50, None), (100_000, Some(ErrorKind::Limit))] {
        let parameter = "3080".repeat(levels) + &"0000".repeat(levels);
        let text = format!("62804801016c80a180020101020101{parameter}000000000000");
        let octets = hex::decode(&text).unwrap();
        let tree = json!({"type": "begin", "otid": "01", "components": [
            {"kind": "invoke", "invokeID": 1, "code": 1, "parameter_hex": parameter},
        ]});
        let mut strict = codec(Options::new());
        assert_eq!(fault(strict.decode(&octets, None)), expected);
        assert_eq!(fault(strict.read_value(&tree, None)), expected);
        assert_eq!(
            strict.explain(&octets, None).error().map(Error::kind),
            expected
        );
        assert_eq!(
            fault(codec(Options::new().lenient(true)).decode(&octets, None)),
            expected
        );
    }
}

#[test]
fn a_parameter_that_leniency_keeps_for_its_depth_is_written_back() {
    let octets = hex::decode("62154801016c10a10e0201010201013006300430023000").unwrap();
    let options = Options::new().max_depth(3);
    let mut lenient = codec(options.lenient(true));
    let tree = lenient.decode(&octets, None).unwrap().to_value();
    assert_eq!(tree["components"][0]["parameter_hex"], "3006300430023000");
    let again = lenient.read_value(&tree, None).unwrap();
    assert_eq!(again.warnings()[0].kind(), ErrorKind::Limit);
    assert_eq!(again.encode(), octets);
    let strict = fault(codec(options).read_value(&tree, None));
    assert_eq!(strict, Some(ErrorKind::Limit));
}
