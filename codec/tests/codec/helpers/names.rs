//! Codes and bits that have names (TS 29.002 §17.7, Q.763 §3.11).

use serde_json::json;
use sigcodec::{Options, View};

use super::Family;
use crate::fixture::*;

const EDIT: Options = Options::new().view(View::Edit);

#[test]
fn a_code_has_the_name_of_its_first_octet() {
    for (family, code, name) in [
        ("ss-code", "42", "hold"),
        ("ss-code", "9b", "bicRoam"),
        ("teleservice", "11", "telephony"),
        ("bearer-service", "1f", "general-dataCDS"),
        ("category", "0f", "payphone"),
    ] {
        Family::named(family).both_ways(code, json!({"name": name}));
    }
    let service = Family::named("teleservice");
    assert_eq!(
        service.unpack("22 00"),
        json!({"name": "shortMessageMO-PP"})
    );
    assert_eq!(service.unpack("ee"), json!({}));
    refused(
        service.pack(json!({"name": "telefony"})),
        "invalid-value f_name",
        "`telephony`",
    );
}

#[test]
fn a_list_of_codes_names_them_all() {
    let schema = member("SEQUENCE OF OCTET STRING AS teleservice");
    let (known, odd) = ("3008a006040111040121", "3008a0060401110401ee");
    let names = json!({"f_names": ["telephony", "shortMessageMT-PP"]});
    assert_eq!(decode(schema, EDIT, known).unwrap(), names);
    assert_eq!(encode(schema, RAW, &names.to_string()).unwrap(), known);

    let full = decode(schema, Options::new(), odd).unwrap();
    assert_eq!(full["f_names"], json!(["telephony", null]));
    assert_eq!(encode(schema, RAW, &full.to_string()).unwrap(), odd);
    assert_eq!(
        decode(schema, EDIT, odd).unwrap(),
        json!({"f": ["11", "ee"]})
    );
    refused(
        encode(schema, RAW, r#"{"f":["11"],"f_names":["emergencyCalls"]}"#),
        "conflict f_names",
        "other names",
    );
}

#[test]
fn bits_are_named_from_the_highest_of_the_first_octet() {
    let bits = Family::of_type("BIT STRING { a (0), b (1), j (9) } (SIZE (2..16))", "80");
    bits.both_ways("06 c0", json!({"names": ["a", "b"]}));
    bits.both_ways("06 00", json!({"names": []}));
    bits.both_ways("06 1040", json!({"names": ["3", "j"]}));
    bits.packs(json!({"names": ["j", 3, "j"]}), "06 1040");
    // An unused bit is no value, whatever it holds.
    assert_eq!(bits.unpack("06 bf"), json!({"names": ["a"]}));
    assert_eq!(
        decode(bits.schema, EDIT, "3004 8002 0080").unwrap(),
        json!({"f": "0080"})
    );
    refused(
        bits.pack(json!({"names": ["c"]})),
        "invalid-value f_names",
        "no bit is called `c`",
    );
    refused(
        bits.pack(json!({"names": [1024]})),
        "out-of-range f_names",
        "1023",
    );
    refused(
        encode(bits.schema, RAW, r#"{"f":"06c0","f_names":["a"]}"#),
        "conflict f_names",
        "other names",
    );
}
