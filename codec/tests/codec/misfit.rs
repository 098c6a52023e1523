//! A primitive element under the tag of an optional SEQUENCE.

use serde_json::json;
use sigcodec::{Catalogue, Codec, ErrorKind, Options, hex};

/// EstablishTemporaryConnection with the `naOliInfo [50]` of phase 3, where phase 2 has `na-info`.
const MESSAGE: &str = "3008800200219f32013d";

#[test]
fn only_lenient_reading_keeps_it_as_unknown_and_writes_it_back() {
    let catalogue = Catalogue::builtin();
    let schema = catalogue.argument("17", Some("camel2")).unwrap();
    let octets = hex::decode(MESSAGE).unwrap();
    assert_eq!(
        schema.decode(&octets).unwrap_err().kind(),
        ErrorKind::WrongForm
    );

    let mut lenient = Codec::new(Options::new().lenient(true));
    let tree = lenient.decode(schema, &octets).unwrap();
    let warnings: Vec<_> = tree
        .warnings()
        .iter()
        .map(|fault| (fault.kind(), fault.path()))
        .collect();
    assert_eq!(warnings, [(ErrorKind::WrongForm, "na-info")]);
    let tree = tree.to_value();
    let kept = json!([{"after": "assistingSSPIPRoutingAddress", "hex": "9f32013d"}]);
    assert_eq!(tree["_unknown"], kept);

    assert_eq!(lenient.read_value(schema, &tree).unwrap().encode(), octets);
    assert_eq!(
        schema.encode(&tree).unwrap_err().kind(),
        ErrorKind::InvalidValue
    );
}
