//! Fields as commit a5fed91 showed them, with the octets that they stood for.

use serde_json::{Value, json};
use sigcodec::{Codec, ErrorKind, hex};

use crate::fixture::*;

/// The octets of a USSD request, and the paths of its warnings.
fn migrated(tree: Value) -> (String, Vec<String>) {
    let mut codec = Codec::default();
    let schema = builtin("processUnstructuredSS-Request", "map3");
    let tree = codec.read_value(schema, &tree).unwrap();
    let paths = tree.warnings().iter().map(|warning| {
        assert_eq!(warning.kind(), ErrorKind::Outdated);
        warning.path().to_owned()
    });
    (hex::encode(&tree.encode()), paths.collect())
}

#[test]
fn an_alphanumeric_address_was_shown_as_digits() {
    let (octets, paths) = migrated(json!({
        "ussd-DataCodingScheme": "0f", "ussd-String": "31",
        "msisdn_digits": "2a0*3790", "msisdn_noa": 5, "msisdn_npi": 0,
    }));
    assert_eq!(octets, sequence("04010f 040131 8005d0c2a07309"));
    assert_eq!(paths, ["msisdn_digits"]);
}

#[test]
fn the_reserved_bit_of_group_15_was_read_as_ucs2() {
    let (octets, paths) = migrated(json!({
        "ussd-DataCodingScheme_group": 15, "ussd-DataCodingScheme_encoding": 2,
        "ussd-DataCodingScheme_message_class": 1, "ussd-DataCodingScheme_is_compressed": 0,
        "ussd-DataCodingScheme_language": 15, "ussd-String_text": "ж",
    }));
    assert_eq!(octets, sequence("0401f9 04020436"));
    assert_eq!(paths, ["ussd-DataCodingScheme_group"]);
}

#[test]
fn the_language_was_the_start_of_the_text() {
    let tree = |text| json!({"ussd-DataCodingScheme": "10", "ussd-String": "6577035966b3df", "ussd-String_text": text});
    let octets = sequence("040110 04076577035966b3df");
    assert_eq!(
        migrated(tree("en\rHello")),
        (octets.clone(), vec!["ussd-String".into()])
    );
    assert_eq!(migrated(tree("Hello")), (octets, vec![]));
}
