//! Cells, points, USSD text and time zones.

use super::*;

#[test]
fn every_network_code_has_two_digits() {
    let adapter = editing(View::Edit, "_mnc", |mnc| {
        edit_text(mnc, |text| format!("{}f", &text[..2]))
    });
    fails(run(LOCATION, adapter), "a value changes");
}

#[test]
fn every_network_code_has_three_digits() {
    let adapter = Showing("_mnc", |mnc| edit_text(mnc, |text| text.replace('f', "0")));
    fails(run(LOCATION, adapter), "the answer is invalid: conflict");
}

#[test]
fn a_location_area_in_place_of_a_cell() {
    let adapter = refusing(|schema, octets| {
        schema
            .decode(octets)
            .is_ok_and(|tree| tree.to_json().contains("laiFixedLength"))
    });
    fails(run(LOCATION, adapter), "valid input is refused");
}

#[test]
fn a_western_longitude() {
    let adapter = editing(View::Edit, "_longitude", |east| {
        *east = east.as_f64().map(f64::abs).into()
    });
    fails(
        run(LOCATION, adapter),
        "a value changes at geographicalInformation",
    );
}

#[test]
fn ussd_padding_shown_as_a_character() {
    let adapter = Showing("ussd-String_text", |text| {
        edit_text(text, |text| match text.chars().count() % 8 {
            7 => format!("{text}@"),
            _ => text.into(),
        });
    });
    fails(
        run("map3 processUnstructuredSS-Request", adapter),
        "conflict",
    );
}

#[test]
fn a_negative_time_zone() {
    let adapter = editing(View::Edit, "_offset_minutes", |east| {
        *east = east.as_i64().map(i64::abs).into()
    });
    fails(
        run("camel3 initialDPSMS", adapter),
        "a value changes at timeAndTimezone",
    );
}
