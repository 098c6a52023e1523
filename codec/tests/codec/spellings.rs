//! What X.690 allows, read and written.

use serde_json::{Value, json};
use sigcodec::hex;

use crate::fixture::*;

#[track_caller]
fn both_ways(definition: &str, value: Value, member_octets: &str) {
    let (schema, message, tree) = (
        member(definition),
        sequence(member_octets),
        json!({"f": value}),
    );
    assert_eq!(decode(schema, RAW, &message).unwrap(), tree);
    assert_eq!(hex::encode(&schema.encode(&tree).unwrap()), message);
    let again = schema.decode(&octets(&message)).unwrap().encode();
    assert_eq!(hex::encode(&again), message);
}

/// `spelling` is read as `value`, and written back as `plain`.
#[track_caller]
fn respelt(definition: &str, value: Value, spelling: &str, plain: &str) {
    let (schema, message) = (member(definition), sequence(spelling));
    assert_eq!(decode(schema, RAW, &message).unwrap(), json!({"f": value}));
    assert_eq!(
        schema.decode(&octets(&message)).unwrap().encode(),
        octets(&sequence(plain))
    );
}

#[test]
fn integers_are_twos_complement_in_the_fewest_octets() {
    for (value, contents) in [
        (0, "00"),
        (127, "7f"),
        (128, "0080"),
        (256, "0100"),
        (32_768, "008000"),
        (-1, "ff"),
        (-128, "80"),
        (-129, "ff7f"),
        (-32_769, "ff7fff"),
        (i64::MAX, "7fffffffffffffff"),
        (i64::MIN, "8000000000000000"),
    ] {
        both_ways("INTEGER", json!(value), &element("80", contents));
    }
}

#[test]
fn padding_is_taken_off_integers() {
    respelt("INTEGER", json!(5), "8003 000005", "800105");
    respelt("INTEGER", json!(-2), "8003 fffffe", "8001fe");
    respelt(
        "INTEGER",
        json!(128),
        "800a 00000000000000000080",
        "80020080",
    );
    respelt(
        "INTEGER",
        json!(i64::MIN),
        "8009 ff8000000000000000",
        "8008 8000000000000000",
    );
}

#[test]
fn any_octet_but_zero_is_true() {
    both_ways("BOOLEAN", json!(1), "8001ff");
    both_ways("BOOLEAN", json!(0), "800100");
    respelt("BOOLEAN", json!(1), "800101", "8001ff");
    both_ways("NULL", json!(1), "8000");
}

#[test]
fn lengths_change_form_at_128_256_and_65536() {
    for length in (0..12).chain([
        123, 124, 125, 126, 127, 128, 252, 253, 255, 256, 65_535, 65_536,
    ]) {
        let contents: Vec<u8> = (0..length).map(|index| (index % 251 + 1) as u8).collect();
        let contents = hex::encode(&contents);
        both_ways("OCTET STRING", json!(contents), &element("80", &contents));
    }
}

#[test]
fn lengths_may_be_padded_or_indefinite() {
    for spelling in [
        "808101 07",
        "80820001 07",
        "808400000001 07",
        "8089 000000000000000001 07",
    ] {
        respelt("INTEGER", json!(7), spelling, "800107");
    }
    let list = "SEQUENCE OF SEQUENCE { a NULL }";
    respelt(
        list,
        json!([{"a": 1}, {"a": 1}]),
        "a080 3080 0500 0000 308102 0500 0000",
        "a008 30020500 30020500",
    );
    respelt("EXPLICIT NULL", json!(1), "a080 0500 0000", "a0020500");
}

#[test]
fn tags_of_every_class_and_size() {
    for (tag, identifier) in [
        ("[30]", "9e"),
        ("[31]", "9f1f"),
        ("[127]", "9f7f"),
        ("[128]", "9f8100"),
        ("[16383]", "9fff7f"),
        ("[16384]", "9f818000"),
        ("[1073741823]", "9f83ffffff7f"),
        ("[APPLICATION 3]", "43"),
        ("[PRIVATE 3]", "c3"),
        ("[PRIVATE 40]", "df28"),
        ("[UNIVERSAL 7]", "07"),
    ] {
        let schema = of(&format!("SEQUENCE {{ f {tag} INTEGER }}"));
        let message = sequence(&element(identifier, "05"));
        assert_eq!(
            decode(schema, RAW, &message).unwrap(),
            json!({"f": 5}),
            "{tag}"
        );
        assert_eq!(encode(schema, RAW, r#"{"f":5}"#).unwrap(), message);
        let own = schema.root().members().next().unwrap().tag().unwrap();
        assert_eq!(
            (own.to_string(), own.identifier(false)),
            (tag.to_owned(), octets(identifier))
        );
        assert_eq!(format!("{own:?}"), tag);
    }
}

#[test]
fn a_low_tag_number_may_come_in_the_high_form() {
    respelt("INTEGER", json!(7), "9f00 01 07", "800107");
}

#[test]
fn constructed_strings_are_joined() {
    respelt(
        "OCTET STRING",
        json!("010203"),
        "a080 040101 2404 04020203 0400 0000",
        "8003010203",
    );
    respelt("OCTET STRING", json!(""), "a000", "8000");
    respelt(
        "BIT STRING",
        json!("04aaf0"),
        "a008 030200aa 030204f0",
        "800304aaf0",
    );
    respelt("BIT STRING", json!("00"), "a000", "800100");
    respelt(
        "EXPLICIT IA5String",
        json!("6162"),
        "a008 3606 040161 160162",
        "a004 16026162",
    );
}

#[test]
fn ber_in_a_string_may_be_split_anywhere() {
    let charging = "OCTET STRING (CONTAINING SEQUENCE { a INTEGER, b OCTET STRING })";
    both_ways(
        charging,
        json!({"a": 5, "b": "aa"}),
        "8008 3006 020105 0401aa",
    );
    respelt(
        charging,
        json!({"a": 5, "b": "aa"}),
        "a00c 0403 300602 0405 01050401aa",
        "8008 3006 020105 0401aa",
    );
}

#[test]
fn object_identifiers_join_their_first_two_arcs() {
    for (dotted, contents) in [
        ("0.4.0.0.1.0.50.1", "04000001003201"),
        ("0.39", "27"),
        ("1.0", "28"),
        ("1.39", "4f"),
        ("2.0", "50"),
        ("2.999.3", "883703"),
        ("1.2.16384", "2a818000"),
        ("1.2.840.113549", "2a864886f70d"),
        (
            "2.25.340282366920938463463374607431768211455",
            "6983ffffffffffffffffffffffffffffffffff7f",
        ),
    ] {
        both_ways("OBJECT IDENTIFIER", json!(dotted), &element("80", contents));
    }
}

#[test]
fn unknown_elements_go_back_to_their_places() {
    let schema = of("SEQUENCE { a [0] NULL OPTIONAL, b [1] NULL OPTIONAL }");
    let message = sequence("c10101 8000 e280 0500 0000 df8100 00 8100 0401aa");
    let tree = json!({"a": 1, "b": 1, "_unknown": [
        {"after": null, "hex": "c10101"},
        {"after": "a", "hex": "e28005000000"},
        {"after": "a", "hex": "df810000"},
        {"after": "b", "hex": "0401aa"},
    ]});
    assert_eq!(decode(schema, RAW, &message).unwrap(), tree);
    assert_eq!(schema.encode(&tree).unwrap(), octets(&message));
}

#[test]
fn a_tagged_choice_keeps_an_unknown_alternative() {
    let kept = json!({"_unknown": [{"after": null, "hex": "8500"}]});
    both_ways("CHOICE { a [1] NULL }", kept, "a002 8500");
}
