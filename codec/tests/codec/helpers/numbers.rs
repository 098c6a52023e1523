//! Q.763 §3 and TS 29.002 §17.7.8.

use serde_json::json;

use super::Family;
use crate::fixture::*;

#[test]
fn called_party_number() {
    let called = Family::named("isup-called");
    called.both_ways(
        "83 d0 2143 05",
        json!({"digits": "12345", "noa": 3, "inn": 1, "npi": 5}),
    );
    called.both_ways(
        "7f 20 0b fc",
        json!({"digits": "b0cf", "noa": 127, "inn": 0, "npi": 2}),
    );
    called.packs(json!({"digits": "1A"}), "02 10 a1");
    called.packs(json!({"digits": 123}), "82 10 2103");
    called.misfits(&["", "03", "83 10"]);
    assert_eq!(called.unpack("03 10")["digits"], "");
    refused(
        called.pack(json!({"digits": ""})),
        "invalid-value f_digits",
        "at least one digit",
    );
    refused(
        called.pack(json!({"digits": "1*"})),
        "invalid-value f_digits",
        "found '*'",
    );
    refused(
        called.pack(json!({"digits": "1", "noa": 128})),
        "out-of-range f_noa",
        "0 to 127",
    );
}

#[test]
fn calling_party_and_location_numbers() {
    let (calling, location) = (
        Family::named("isup-calling"),
        Family::named("isup-location"),
    );
    calling.both_ways(
        "04 b9 21",
        json!({"digits": "12", "noa": 4, "ni": 1, "npi": 3, "pri": 2, "si": 1}),
    );
    calling.both_ways(
        "00 0b",
        json!({"digits": "", "noa": 0, "ni": 0, "npi": 0, "pri": 2, "si": 3}),
    );
    calling.packs(json!({"digits": "1"}), "82 13 01");
    location.both_ways(
        "83 46 07",
        json!({"digits": "7", "noa": 3, "inn": 0, "npi": 4, "pri": 1, "si": 2}),
    );
    location.packs(json!({"digits": "12"}), "02 97 21");
}

#[test]
fn redirecting_and_generic_numbers() {
    let (redirecting, generic) = (
        Family::named("isup-redirecting"),
        Family::named("isup-generic-number"),
    );
    redirecting.both_ways(
        "04 5c 21",
        json!({"digits": "12", "noa": 4, "npi": 5, "pri": 3}),
    );
    redirecting.packs(json!({"digits": "12"}), "02 10 21");
    let all = json!({"digits": "123", "noa": 3, "ni": 1, "npi": 1, "pri": 1, "si": 0, "nqi": 6});
    generic.both_ways("06 83 94 2103", all);
    generic.packs(json!({"digits": "12"}), "00 02 13 21");
    generic.misfits(&["", "06 03"]);
}

#[test]
fn generic_digits_follow_their_scheme() {
    let digits = Family::named("isup-generic-digits");
    digits.both_ways("01 21b3", json!({"digits": "123b", "scheme": 0, "type": 1}));
    digits.both_ways("3f 2103", json!({"digits": "123", "scheme": 1, "type": 31}));
    digits.both_ways(
        "42 312a23",
        json!({"digits": "1*#", "scheme": 2, "type": 2}),
    );
    digits.both_ways("60 12ab", json!({"digits": "12ab", "scheme": 3, "type": 0}));
    digits.packs(json!({"digits": "12"}), "00 21");
    digits.packs(json!({"digits": "1"}), "20 01");
    digits.misfits(&["", "20", "40 5a"]);
    for (helpers, words) in [
        (
            json!({"digits": "1", "scheme": 0}),
            "scheme 0 takes an even count",
        ),
        (
            json!({"digits": "12", "scheme": 1}),
            "scheme 1 takes an odd count",
        ),
        (json!({"digits": "1#"}), "need scheme 2"),
    ] {
        refused(digits.pack(helpers), "invalid-value f_digits", words);
    }
}

#[test]
fn redirection_information() {
    let redirection = Family::named("redirection");
    redirection.both_ways(
        "23 65",
        json!({"indicator": 3, "original_reason": 2, "counter": 5, "reason": 6}),
    );
    assert_eq!(
        redirection.unpack("1c"),
        json!({"indicator": 4, "original_reason": 1})
    );
    assert_eq!(redirection.unpack("0b 0a")["counter"], 2);
    redirection.packs(json!({"reason": 1}), "00 11");
    redirection.misfits(&["", "03 01 00"]);
}

#[test]
fn address_strings_and_tbcd() {
    let (address, tbcd) = (Family::named("address"), Family::named("tbcd"));
    address.both_ways(
        "91 447700091032",
        json!({"digits": "447700900123", "noa": 1, "npi": 1}),
    );
    address.both_ways(
        "e8 1a dc fe",
        json!({"digits": "*1abc", "noa": 6, "npi": 8}),
    );
    address.packs(json!({"digits": "#"}), "81 fb");
    assert_eq!(
        address.unpack("11 21"),
        json!({"digits": "12", "noa": 1, "npi": 1})
    );
    address.misfits(&["", "91 f1 21", "91 1f"]);
    tbcd.both_ways("00010121436587f9", json!({"digits": "001010123456789"}));
    tbcd.packs(
        json!({"digits": 18_446_744_073_709_551_615_u64}),
        "81447644707390556151",
    );
    tbcd.misfits(&["", "ff"]);
    refused(
        tbcd.pack(json!({"digits": "d"})),
        "invalid-value f_digits",
        "found 'd'",
    );
    refused(
        tbcd.pack(json!({"digits": -1})),
        "wrong-type f_digits",
        "a string of digits",
    );
}

#[test]
fn the_edit_view_keeps_a_number_without_digits_raw() {
    let edit = sigcodec::Options::new().view(sigcodec::View::Edit);
    for (family, contents) in [("isup-called", "0210"), ("address", "91")] {
        let message = sequence(&element("80", contents));
        let tree = decode(Family::named(family).schema, edit, &message).unwrap();
        assert_eq!(tree, json!({"f": contents}));
    }
}

#[test]
fn an_alphanumeric_address_has_text_and_no_digits() {
    let address = Family::named("address");
    for (contents, text) in [
        ("d0 c2a07309", "BANK"),
        ("d0 c2b07bbd2903", "Bank€"),
        ("d0 49b7f93d6d4e01", "InfoSMS"),
    ] {
        address.both_ways(contents, json!({"noa": 5, "npi": 0, "text": text}));
        address.packs(json!({"text": text}), contents);
    }
    assert_eq!(address.unpack("d0 49b7f93d6d4e1b")["text"], "InfoSMS");
    refused(
        address.pack(json!({"text": "BANK", "noa": 1})),
        "invalid-value f_text",
        "`_noa` 5",
    );
    // Release 0.1.0 showed these digits, so stored trees have them.
    address.packs(
        json!({"digits": "2a0*3790", "noa": 5, "npi": 0}),
        "d0 c2a07309",
    );
}

#[test]
fn a_group_id_is_filled_to_its_size() {
    let (short, long) = (Family::named("group-id"), Family::named("long-group-id"));
    short.both_ways("21f3ff", json!({"digits": "123"}));
    short.both_ways("214365", json!({"digits": "123456"}));
    long.both_ways("21ffffff", json!({"digits": "12"}));
    short.misfits(&["ffffff", "f121ff"]);
}
