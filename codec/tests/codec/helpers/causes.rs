//! Q.850 §2.1.

use serde_json::json;

use super::Family;
use crate::fixture::refused;

#[test]
fn the_cause_follows_the_location() {
    let cause = Family::named("cause");
    cause.both_ways(
        "ca 91",
        json!({"cause": 17, "digits": 17, "standard": 2, "location": 10}),
    );
    cause.both_ways(
        "ef ff",
        json!({"cause": 127, "digits": 127, "standard": 3, "location": 15}),
    );
    cause.packs(json!({"cause": 16}), "80 90");
    cause.packs(json!({"digits": 31}), "80 9f");
    refused(
        cause.pack(json!({"cause": 128})),
        "out-of-range f_cause",
        "0 to 127",
    );
}

#[test]
fn a_recommendation_moves_the_cause_and_diagnostics_do_not() {
    let cause = Family::named("cause");
    assert_eq!(cause.unpack("02 83 95")["cause"], 21);
    assert_eq!(cause.unpack("82 83 95")["cause"], 3);
    assert_eq!(cause.unpack(&"90".repeat(32))["cause"], 16);
    cause.misfits(&["", "80", "02 83", &"90".repeat(33)]);
    refused(
        cause.pack(json!({"hex": "80"})),
        "invalid-value f_hex",
        "2 to 32 octets, found 1",
    );
}
