//! Character strings, and USSD by TS 23.038.

use serde_json::{Value, json};
use sigcodec::Options;

use super::Family;
use crate::fixture::*;

#[test]
fn character_strings_hold_their_own_alphabet() {
    let (ascii, unicode) = (
        Family::of_type("IA5String", "80"),
        Family::of_type("UTF8String", "80"),
    );
    ascii.both_ways("4869", json!({"text": "Hi"}));
    ascii.misfits(&["c3a9"]);
    refused(
        ascii.pack(json!({"text": "é"})),
        "invalid-value f_text",
        "ASCII",
    );
    unicode.both_ways("c3a9", json!({"text": "é"}));
    unicode.misfits(&["c3"]);
}

#[test]
fn septets_are_packed_from_the_lowest_bit() {
    let ussd = Family::named("ussd-string");
    for (contents, text) in [
        ("", ""),
        ("aa180c3602", "*100#"),
        ("e8329bfd4697d9ec37", "hellohello"),
        ("31d98c56b3dd70", "12345678"),
        ("9b32", "€"),
        ("1b1e", "["),
    ] {
        ussd.both_ways(contents, json!({"text": text}));
    }
    for (septet, text) in [
        ("00", "@"),
        ("02", "$"),
        ("11", "_"),
        ("1f", "É"),
        ("24", "¤"),
        ("40", "¡"),
        ("5b", "Ä"),
        ("60", "¿"),
        ("7b", "ä"),
        ("7f", "à"),
    ] {
        ussd.both_ways(septet, json!({"text": text}));
    }
    // §6.2.1.1: an escape that leads to nothing shows the main table's character, or a space.
    for (contents, text) in [("9b20", "A"), ("c14d5008", "AAB"), ("1b", " ")] {
        assert_eq!(ussd.unpack(contents), json!({"text": text}));
    }
    refused(
        ussd.pack(json!({"text": "ж"})),
        "invalid-value f_text",
        "not in the GSM 7-bit alphabet",
    );
}

#[test]
fn seven_spare_bits_hold_a_carriage_return() {
    let ussd = Family::named("ussd-string");
    ussd.both_ways("31d98c56b3dd1a", json!({"text": "1234567"}));
    ussd.both_ways("31d98c56b3dd00", json!({"text": "1234567@"}));
    ussd.both_ways("b106", json!({"text": "1\r"}));
    ussd.packs(json!({"text": "1234567\r"}), "31d98c56b3dd1a0d");
    ussd.packs(
        json!({"text": "123456781234567\r"}),
        "31d98c56b3dd7031d98c56b3dd1a0d",
    );
    ussd.both_ways(
        "31d98c56b3dd7031d98c56b3dd1a",
        json!({"text": "123456781234567"}),
    );
}

#[test]
fn a_coding_scheme_is_split_by_its_group() {
    let coding = Family::named("ussd-coding");
    let parts = |[group, encoding, class, compressed, language]: [u8; 5]| -> Value {
        json!({"group": group, "encoding": encoding, "message_class": class, "is_compressed": compressed, "language": language})
    };
    for (scheme, values) in [
        ("0f", [0, 0, 0, 0, 15]),
        ("01", [0, 0, 0, 0, 1]),
        ("11", [1, 2, 0, 0, 1]),
        ("48", [4, 2, 0, 0, 15]),
        ("76", [7, 1, 2, 1, 15]),
        ("83", [8, 0, 0, 0, 3]),
        ("95", [9, 1, 1, 0, 15]),
        ("f7", [15, 1, 3, 0, 15]),
    ] {
        coding.both_ways(scheme, parts(values));
    }
    assert_eq!(coding.unpack("f8"), parts([15, 0, 0, 0, 15]));
    assert_eq!(coding.unpack("fd"), parts([15, 1, 1, 0, 15]));
    refused(
        coding.pack(json!({"group": 15, "encoding": 2})),
        "invalid-value f_group",
        "group 4 has UCS-2",
    );
    coding.packs(json!({"group": 0}), "0f");
    coding.packs(json!({"language": 1}), "01");
    coding.packs(json!({"encoding": 2}), "48");
    coding.packs(json!({"message_class": 1}), "51");
    coding.packs(json!({"is_compressed": true}), "60");
    coding.misfits(&["", "0f0f"]);
    refused(
        coding.pack(json!({"group": 0, "encoding": 2})),
        "conflict f_encoding",
        "give 0",
    );
}

#[test]
fn the_scheme_before_a_string_gives_its_alphabet() {
    let schema = builtin("processUnstructuredSS-Request", "map3");
    let message =
        |scheme: &str, string: &str| sequence(&(element("04", scheme) + &element("04", string)));
    let text = |scheme, string| {
        decode(schema, Options::new(), &message(scheme, string)).unwrap()["ussd-String_text"].take()
    };
    assert_eq!(text("48", "0436"), "ж");
    assert_eq!(text("f8", "c8329bfd8e01"), "Hello1");
    assert_eq!(text("48", "0436d83dde00"), "ж😀");
    assert_eq!(
        (text("0f", "41"), text("4c", "41")),
        (json!("A"), json!("A"))
    );
    for (scheme, string) in [
        ("44", "41"),
        ("fc", "41"),
        ("60", "41"),
        ("11", "0041"),
        ("90", "41"),
        ("d0", "41"),
        ("0f0f", "41"),
        ("48", "004100"),
        ("48", "d83d"),
    ] {
        assert_eq!(text(scheme, string), Value::Null, "{scheme} {string}");
    }
    let tree = |scheme| format!(r#"{{"ussd-String_text":"ж","ussd-DataCodingScheme":"{scheme}"}}"#);
    assert_eq!(
        encode(schema, RAW, &tree("48")).unwrap(),
        message("48", "0436")
    );
    refused(
        encode(schema, RAW, &tree("44")),
        "invalid-value ussd-String_text",
        "give the raw field",
    );
}

#[test]
fn a_scheme_reaches_a_default_string_but_not_into_another_sequence() {
    let schema = of("SEQUENCE {
        scheme [0] OCTET STRING AS ussd-coding,
        near   [1] OCTET STRING AS ussd-string DEFAULT '0436'H,
        inner  [2] SEQUENCE { far [0] OCTET STRING AS ussd-string }
    }");
    let tree = decode(schema, Options::new(), "3008 800148 a203 800141").unwrap();
    assert_eq!(tree["near_text"], "ж");
    assert_eq!(tree["inner"]["far_text"], "A");
}

#[test]
fn the_edit_view_keeps_an_empty_string_that_has_no_text() {
    let schema = builtin("processUnstructuredSS-Request", "map3");
    let edit = Options::new().view(sigcodec::View::Edit);
    let tree = decode(schema, edit, "3005 040144 0400").unwrap();
    assert_eq!(tree["ussd-String"], "");
}

#[test]
fn a_language_before_the_text_is_a_helper_of_its_own() {
    let schema = builtin("processUnstructuredSS-Request", "map3");
    for (scheme, string, text) in [("10", "6577035966b3df", "Hello"), ("11", "6537 0436", "ж")] {
        let message = sequence(&(element("04", scheme) + &element("04", string)));
        let full = decode(schema, Options::new(), &message).unwrap();
        assert_eq!(full["ussd-String_text"], text);
        assert_eq!(full["ussd-String_language"], "en");
        let tree = json!({"ussd-DataCodingScheme": scheme, "ussd-String_text": text, "ussd-String_language": "en"});
        assert_eq!(encode(schema, RAW, &tree.to_string()).unwrap(), message);
    }
    // Release 0.1.0 showed the language as a part of the text.
    let stored = r#"{"ussd-DataCodingScheme":"10","ussd-String":"6577035966b3df","ussd-String_text":"en\rHello"}"#;
    assert!(encode(schema, RAW, stored).is_ok());
    refused(
        encode(
            schema,
            RAW,
            r#"{"ussd-DataCodingScheme":"11","ussd-String_text":"ж"}"#,
        ),
        "invalid-value ussd-String_text",
        "`_language`",
    );
}

#[test]
fn a_text_without_a_scheme_gets_the_default_alphabet() {
    let schema = builtin("processUnstructuredSS-Request", "map3");
    assert_eq!(
        encode(schema, RAW, r#"{"ussd-String_text":"*100#"}"#).unwrap(),
        "300a04010f0405aa180c3602"
    );
    let mut lenient = sigcodec::Codec::new(RAW.lenient(true));
    let tree = serde_json::json!({"ussd-String_text": "*100#"});
    let octets = lenient.read_value(schema, &tree).unwrap().encode();
    assert_eq!(sigcodec::hex::encode(&octets), "300a04010f0405aa180c3602");
    // Octets do not say what alphabet they are in.
    refused(
        encode(schema, RAW, r#"{"ussd-String":"aa180c3602"}"#),
        "missing-member ussd-DataCodingScheme",
        "",
    );
}
