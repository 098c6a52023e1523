//! TS 29.078 §5.1 and TS 23.040 §9.2.3.11.

use serde_json::json;

use super::Family;
use crate::fixture::refused;

#[test]
fn the_first_digit_is_in_the_low_nibble() {
    let time = Family::named("date-time");
    time.both_ways(
        "02 62 21 13 32 95 85",
        json!({"yyyymmddhhmmss": "20261231235958"}),
    );
    time.both_ways("62 21 13 32 95 85", json!({"yymmddhhmmss": "261231235958"}));
    time.misfits(&["6221133295", "6221133295a5", "02622113329585 00"]);
    refused(
        time.pack(json!({"yymmddhhmmss": "2612"})),
        "invalid-value f_yymmddhhmmss",
        "12 digits",
    );
}

#[test]
fn a_zone_is_in_quarters_of_an_hour() {
    let time = Family::named("time-zone");
    let at = |minutes: i32| json!({"yyyymmddhhmmss": "20261231235958", "offset_minutes": minutes});
    for (zone, minutes) in [
        ("00", 0),
        ("40", 60),
        ("32", 345),
        ("0a", -300),
        ("18", -15),
        ("97", 1185),
        ("9f", -1185),
    ] {
        time.both_ways(&format!("02622113329585 {zone}"), at(minutes));
    }
    time.packs(
        json!({"yyyymmddhhmmss": "20261231235958"}),
        "02622113329585 00",
    );
    time.misfits(&["02622113329585", "02622113329585 a0"]);
    refused(
        time.pack(at(10)),
        "invalid-value f_offset_minutes",
        "multiple of 15",
    );
    refused(
        time.pack(at(-1200)),
        "out-of-range f_offset_minutes",
        "-1185 to 1185",
    );
}
