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

    let read = lenient.read_value(schema, &tree).unwrap();
    assert_eq!((read.encode(), read.warnings().len()), (octets, 1));
    assert_eq!(
        schema.encode(&tree).unwrap_err().kind(),
        ErrorKind::InvalidValue
    );
}

#[test]
fn an_optional_any_that_holds_no_element_keeps_its_form() {
    let mut catalogue = sigcodec::Catalogue::new();
    let text = "VARIANT v op OPERATION ::= { CODE 1 ARGUMENT SEQUENCE { a [0] ANY OPTIONAL } }";
    let schema = catalogue.load(text).unwrap().schemas().next().unwrap();
    let mut codec = sigcodec::Codec::new(sigcodec::Options::new().lenient(true));
    for identifier in [0xa0, 0x80] {
        let octets = [0x30, 0x05, identifier, 0x03, 0x02, 0x05, 0x01];
        assert_eq!(codec.decode(schema, &octets).unwrap().encode(), octets);
    }
}
