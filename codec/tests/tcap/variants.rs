//! What picks the variant, and what a message then tells of itself.

use serde_json::json;
use sigcodec::tcap::{ComponentKind, MessageKind};
use sigcodec::{Catalogue, ErrorKind, Options, Variant, hex, tcap};

use crate::{CAMEL2, DTID, RELEASE, begin, codec, element, request, variant};

fn picked(context: &str, given: Option<&'static Variant>) -> Option<&'static str> {
    let octets = begin(&request(context, ""), &["a10602010102017f"]);
    let mut codec = codec(Options::new());
    codec
        .decode(&octets, given)
        .unwrap()
        .variant()
        .map(Variant::name)
}

#[test]
fn a_message_tells_its_ids_context_and_components() {
    let octets = begin(&request(CAMEL2, ""), &[RELEASE, "a4050500800101"]);
    let mut codec = codec(Options::new());
    let message = codec.decode(&octets, None).unwrap();
    assert_eq!(message.kind(), MessageKind::Begin);
    assert_eq!((message.otid(), message.dtid()), (Some(&[1][..]), None));
    assert!(message.has_dialogue());
    assert_eq!(message.context().as_deref(), Some("0.4.0.0.1.0.50.1"));

    let [release, reject] = message.components().collect::<Vec<_>>()[..] else {
        panic!("{message:?}");
    };
    assert_eq!(release.kind(), ComponentKind::Invoke);
    assert_eq!((release.invoke_id(), release.code()), (Some(1), Some(22)));
    assert_eq!(release.operation().unwrap().name(), "releaseCall");
    let cause = release.parameter().unwrap().get("initialCallSegment_cause");
    assert_eq!((cause, release.parameter_octets()), (Some(json!(16)), None));
    assert_eq!(reject.kind(), ComponentKind::Reject);
    assert_eq!((reject.invoke_id(), reject.code()), (None, None));
}

#[test]
fn the_context_picks_the_variant_over_a_given_one() {
    for (context, name) in [
        ("04000101010000", "cs1"),
        ("04000001003200", "camel1"),
        (CAMEL2, "camel2"),
        ("04000001150304", "camel3"),
        ("04000001170304", "camel4"),
        ("04000001001401", "map2"),
        ("04000001001402", "map2"),
        ("04000001001403", "map3"),
    ] {
        assert_eq!(picked(context, None), Some(name));
        assert_eq!(picked(context, variant("camel-draft")), Some(name));
    }
}

#[test]
fn an_unlisted_context_goes_by_the_arc_above_it() {
    for (context, name) in [
        ("04000001003102", Some("map2")),
        ("04000001001405", Some("map3")),
        ("0400000115037f", Some("camel3")),
        ("0400000117037f", Some("camel4")),
        ("04000101017f00", Some("cs1")),
        ("04000001003c01", None),
        ("883701", None),
    ] {
        assert_eq!(picked(context, None), name, "{context}");
        assert_eq!(picked(context, variant("camel1")), name.or(Some("camel1")));
    }
}

#[test]
fn nothing_is_guessed_without_a_context_even_after_a_message_with_one() {
    let mut codec = codec(Options::new());
    let first = begin(&request(CAMEL2, ""), &[RELEASE]);
    assert!(codec.decode(&first, None).unwrap().variant().is_some());

    let second = begin("", &[RELEASE]);
    let message = codec.decode(&second, None).unwrap();
    assert!(message.variant().is_none() && message.context().is_none());
    let release = message.components().next().unwrap();
    assert!(release.operation().is_none() && release.parameter().is_none());
    assert_eq!(release.parameter_octets(), Some(&[4, 2, 0x80, 0x90][..]));
}

#[test]
fn a_caller_may_pick_the_variant_by_the_transaction() {
    let octets = hex::decode(&element("64", &[DTID, &element("6c", &[RELEASE])])).unwrap();
    let mut codec = codec(Options::new());
    let message = codec.decode_with(&octets, |head| {
        assert_eq!((head.dtid(), head.components().len()), (Some(&[1][..]), 0));
        variant("cs1")
    });
    assert_eq!(
        message.unwrap().to_value()["components"][0]["variant"],
        "cs1"
    );
}

#[test]
fn a_loaded_variant_stands_for_the_one_that_it_extends() {
    let mut catalogue = Catalogue::new();
    let text = "VARIANT acme EXTENDS camel2
        topUp OPERATION ::= { CODE 99 ARGUMENT TopUp }
        TopUp ::= SEQUENCE { amount [0] INTEGER }";
    catalogue.load(text).unwrap();
    let octets = begin(&request(CAMEL2, ""), &["a10b0201010201633003800105"]);
    let mut codec = tcap::Codec::new(&catalogue, Options::new());
    assert_eq!(
        codec.decode(&octets, None).unwrap().to_value()["components"][0],
        json!({
            "kind": "invoke", "invokeID": 1, "code": 99,
            "operation": "topUp", "variant": "acme", "parameter": {"amount": 5},
        })
    );
}

#[test]
fn each_ansi_package_is_refused_by_name_even_when_lenient() {
    for (tag, name) in [
        (0xe1, "Unidirectional"),
        (0xe2, "Query"),
        (0xe3, "Query"),
        (0xe4, "Response"),
        (0xe5, "Conversation"),
        (0xe6, "Conversation"),
        (0xf6, "Abort"),
    ] {
        let mut codec = codec(Options::new().lenient(true));
        let error = codec.decode(&[tag, 2, 0xc7, 0], None).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(
            error.message().contains(&format!("ANSI TCAP {name}")),
            "{error}"
        );
    }
}

#[test]
fn a_variant_that_uses_another_serves_its_contexts() {
    let begin = |components: serde_json::Value| {
        serde_json::json!({
            "type": "begin", "otid": "01", "dialogue": {"context": "0.4.0.0.1.0.50.1"},
            "components": components,
        })
    };
    let invoke = |code: i64, hex: &str| serde_json::json!({"kind": "invoke", "invokeID": 1, "code": code, "parameter_hex": hex});
    let message = begin([invoke(33, "3003c10107"), invoke(22, "04028090")].into());
    let read = |name: &str| {
        let mut catalogue = Catalogue::new();
        let operation = "OPERATION ::= { CODE 33 ARGUMENT SEQUENCE { zone [PRIVATE 1] INTEGER } }";
        catalogue
            .load(&format!("VARIANT acme USES camel2 {name} {operation}"))
            .unwrap();
        let mut codec = sigcodec::tcap::Codec::new(
            &catalogue,
            sigcodec::Options::new().lenient(true).defaults(false),
        );
        let octets = codec.read_value(&message, None).unwrap().encode();
        let tree = codec.decode(&octets, None).unwrap().to_value();
        assert_eq!(codec.read_value(&tree, None).unwrap().encode(), octets);
        tree["components"].clone()
    };
    let served = read("resetTimer");
    assert_eq!(served[0]["parameter"]["zone"], 7);
    assert_eq!(served[1]["parameter"]["initialCallSegment_cause"], 16);
    // This protocol only borrows types, and means something else by the code.
    assert_eq!(read("topUp")[0]["variant"], "camel2");
}
