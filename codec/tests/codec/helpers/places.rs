//! TS 24.008 §10.5.1.3, TS 29.118 §9.4 and TS 23.032.

use serde_json::json;

use super::Family;
use crate::fixture::refused;

#[test]
fn the_third_mnc_digit_stands_beside_the_third_mcc_digit() {
    let (lai, cell) = (Family::named("lai"), Family::named("cell"));
    lai.both_ways(
        "21 63 54 abcd",
        json!({"mcc": "123", "mnc": "456", "lac": "abcd"}),
    );
    cell.both_ways(
        "00 f1 10 1234 00ff",
        json!({"mcc": "001", "mnc": "01f", "lac": "1234", "ci_sac": "00ff"}),
    );
    lai.misfits(&["00f1", "00f110 12", "00f110 1234 00"]);
    cell.misfits(&["00f110 1234"]);
}

#[test]
fn codes_are_padded_and_default_to_zeros() {
    let cell = Family::named("cell");
    cell.packs(
        json!({"mcc": 1, "mnc": 456, "lac": "A"}),
        "00 61 54 000a 0000",
    );
    cell.packs(json!({"mcc": "0123"}), "21 03 00 0000 0000");
    refused(
        cell.pack(json!({"mcc": "1234"})),
        "invalid-value f_mcc",
        "the first of 4 must be 0",
    );
    refused(
        cell.pack(json!({"mnc": "01"})),
        "invalid-value f_mnc",
        "as in 01f",
    );
    refused(
        cell.pack(json!({"lac": "12345"})),
        "invalid-value f_lac",
        "1 to 4 digits",
    );
    for number in [json!(10), json!(u64::MAX)] {
        refused(cell.pack(json!({"lac": number})), "wrong-type f_lac", "");
    }
}

#[test]
fn tracking_areas_and_eutran_cells() {
    let (area, cell) = (Family::named("tracking-area"), Family::named("eutran-cell"));
    area.both_ways(
        "00f110 0102",
        json!({"mcc": "001", "mnc": "01f", "tac": "0102"}),
    );
    cell.both_ways(
        "00f110 0abcdef1",
        json!({"mcc": "001", "mnc": "01f", "eci": "abcdef1"}),
    );
    assert_eq!(cell.unpack("00f110 f0000001")["eci"], "0000001");
}

#[test]
fn a_point_is_in_steps_of_a_sphere() {
    let point = Family::named("geographical");
    let at = |north: f64, east: f64, radius: f64| json!({"latitude": north, "longitude": east, "uncertainty": radius});
    point.both_ways("10 400000 400000 00", at(45.0, 90.0, 0.0));
    point.both_ways("10 a00000 e00000 14", at(-22.5, -45.0, 57.3));
    point.both_ways("10 000001 ffffff 01", at(0.000011, -0.000021, 1.0));
    point.both_ways("10 7fffff 800000 7f", at(89.99999, -180.0, 1_806_627.5));
    point.packs(at(90.0, 180.0, 2.0), "10 7fffff 800000 02");
    point.packs(at(-90.0, 0.0, 0.0), "10 ffffff 000000 00");
    point.packs(
        json!({"latitude": 0, "longitude": "51.5"}),
        "10 000000 249f49 00",
    );
    assert_eq!(
        point.unpack("10 800000 000000 81").to_string(),
        at(0.0, 0.0, 1.0).to_string()
    );
    refused(
        point.pack(json!({"latitude": 1})),
        "no-source f_latitude",
        "both",
    );
    refused(
        point.pack(at(90.1, 0.0, 0.0)),
        "out-of-range f_latitude",
        "-90 to 90",
    );
    refused(
        point.pack(at(0.0, -180.1, 0.0)),
        "out-of-range f_longitude",
        "-180 to 180",
    );
}

#[test]
fn other_shapes_give_their_point_or_nothing() {
    let (point, centre) = (
        Family::named("geographical"),
        json!({"latitude": 45.0, "longitude": 90.0}),
    );
    for (shape, rest) in [
        ("00", 0),
        ("00", 1),
        ("30", 4),
        ("80", 2),
        ("90", 7),
        ("a0", 6),
    ] {
        assert_eq!(
            point.unpack(&format!("{shape} 400000 400000 {}", "00".repeat(rest))),
            centre
        );
    }
    for shape in ["53", "b0"] {
        let message = crate::fixture::octets(&format!("3004 8002 {shape}00"));
        assert!(
            point
                .schema
                .decode(&message)
                .unwrap()
                .lint()
                .findings()
                .is_empty()
        );
    }
    point.misfits(&[
        "",
        "00 400000",
        "10 400000 400000",
        "30 400000 400000 00",
        "20 400000 400000 00",
    ]);
}

#[test]
fn networks_routing_areas_and_nr_identities() {
    for (family, codes, mut helpers) in [
        ("plmn", "", json!({})),
        (
            "routing-area",
            "1234 0a",
            json!({"lac": "1234", "rac": "0a"}),
        ),
        ("nr-tracking-area", "0a0b0c", json!({"tac": "0a0b0c"})),
        ("nr-cell", "0123456789", json!({"nci": "123456789"})),
    ] {
        (helpers["mcc"], helpers["mnc"]) = (json!("001"), json!("01f"));
        Family::named(family).both_ways(&format!("00f110 {codes}"), helpers);
        Family::named(family).misfits(&["00f1", &format!("00f110 {codes} 00")]);
    }
}

#[test]
fn a_global_cell_id_may_end_after_its_area() {
    let cell = Family::named("cell-or-area");
    let area = json!({"mcc": "001", "mnc": "01f", "lac": "1234"});
    assert_eq!(cell.unpack("00f110 1234"), area);
    assert_eq!(cell.unpack("00f110 1234 56"), area);
    assert_eq!(cell.unpack("00f110 1234 5678")["ci_sac"], "5678");
    cell.packs(json!({"hex": "00f1101234"}), "00f110 1234");
    cell.misfits(&["00f110 12", "00f110 1234 5678 00"]);
}
