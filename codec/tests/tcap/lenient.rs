//! A part that cannot be read keeps its octets, and costs nothing else.

use serde_json::{Value, json};
use sigcodec::{ErrorKind, Options};

use crate::{CAMEL2, RELEASE, begin, codec, element, map_information, request};

/// The lenient tree of a message whose one fault strict decoding refuses.
fn salvaged(octets: &[u8], kind: ErrorKind, path: &str) -> Value {
    let refusal = codec(Options::new()).decode(octets, None).unwrap_err();
    assert_eq!((refusal.kind(), refusal.path()), (kind, path));

    let mut codec = codec(Options::new().lenient(true));
    let message = codec.decode(octets, None).unwrap();
    assert_eq!(message.warnings(), [refusal]);
    assert_eq!(message.encode(), octets);
    let tree = message.to_value();
    assert_eq!(codec.read_value(&tree, None).unwrap().encode(), octets);
    tree
}

fn cause(tree: &Value, index: usize) -> &Value {
    &tree["components"][index]["parameter"]["initialCallSegment_cause"]
}

#[test]
fn an_unreadable_parameter_keeps_its_octets() {
    let octets = begin(&request(CAMEL2, ""), &["a109020102020100020107", RELEASE]);
    let tree = salvaged(&octets, ErrorKind::UnexpectedTag, "components[0].parameter");
    assert_eq!(
        tree["components"][0],
        json!({
            "kind": "invoke", "invokeID": 2, "code": 0,
            "operation": "initialDP", "variant": "camel2", "parameter_hex": "020107",
        })
    );
    assert_eq!(cause(&tree, 1), 16);
}

#[test]
fn a_parameter_longer_than_its_component_costs_no_other() {
    let octets = begin(&request(CAMEL2, ""), &["a109020102020100307f80", RELEASE]);
    let tree = salvaged(&octets, ErrorKind::Truncated, "components[0].parameter");
    assert_eq!(tree["components"][0]["parameter_hex"], "307f80");
    assert_eq!(cause(&tree, 1), 16);
}

#[test]
fn an_unreadable_component_keeps_its_octets() {
    for (hex, kind, fault, path) in [
        (
            "a103020102",
            "invoke",
            ErrorKind::MissingMember,
            "components[0].code",
        ),
        (
            "a503020102",
            "unknown",
            ErrorKind::UnexpectedTag,
            "components[0]",
        ),
    ] {
        let tree = salvaged(&begin(&request(CAMEL2, ""), &[hex, RELEASE]), fault, path);
        assert_eq!(tree["components"][0], json!({"kind": kind, "hex": hex}));
        assert_eq!(cause(&tree, 1), 16);
    }
}

#[test]
fn unreadable_user_information_does_not_cost_the_context() {
    let information = map_information("a0028005");
    let octets = begin(&request(CAMEL2, &information), &[RELEASE]);
    let path = "dialogue.userInformation[0].map-open.destinationReference";
    let tree = salvaged(&octets, ErrorKind::Truncated, path);
    let kept = json!([{"hex": information[4..]}]);
    assert_eq!(tree["dialogue"]["userInformation"], kept);
    assert_eq!(cause(&tree, 0), 16);
}

#[test]
fn user_information_that_is_no_list_keeps_its_octets() {
    let octets = begin(&request(CAMEL2, "be022805"), &[RELEASE]);
    let tree = salvaged(&octets, ErrorKind::Truncated, "dialogue.userInformation[0]");
    assert_eq!(tree["dialogue"]["userInformation_hex"], "be022805");
    assert_eq!(cause(&tree, 0), 16);
}

#[test]
fn an_unreadable_dialogue_picks_no_variant() {
    let dialogue = request(CAMEL2, &element("a9", &[]));
    let tree = salvaged(
        &begin(&dialogue, &[RELEASE]),
        ErrorKind::UnexpectedTag,
        "dialogue",
    );
    assert_eq!(tree["dialogue_hex"], dialogue);
    assert_eq!(tree["components"][0]["parameter_hex"], "04028090");
}

#[test]
fn an_id_out_of_range_is_still_shown() {
    let octets = begin("", &["a107020200c8020137"]);
    let tree = salvaged(&octets, ErrorKind::OutOfRange, "components[0].invokeID");
    assert_eq!(tree["components"][0]["invokeID"], 200);
}
