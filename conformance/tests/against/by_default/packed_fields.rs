//! Parts of packed fields that a round trip shows.

use super::*;

const ATI: &str = "map3 anyTimeInterrogation";
const CELLS: &[&str] = &["map3 sendIdentification"];

#[test]
fn the_numbering_plan_is_always_1() {
    let adapter = || {
        contents(|member, octets| {
            if member.family() == Some("address") {
                octets[0] = octets[0] & 0xf0 | 1;
            }
        })
    };
    let _ = caught(&[ATI], adapter, &["changed/ISDN-AddressString"]);
}

#[test]
fn the_filler_of_every_tbcd_number_is_0() {
    let adapter = || {
        contents(|member, octets| {
            if matches!(member.family(), Some("address" | "tbcd"))
                && let [_, .., last @ 0xf0..=0xff] = &mut octets[..]
            {
                *last &= 0x0f;
            }
        })
    };
    let _ = caught(&[ATI], adapter, &["corrupted/family/tbcd"]);
}

#[test]
fn the_odd_flag_of_every_isup_number_is_cleared() {
    let adapter = || {
        contents(|member, octets| match member.family() {
            Some("isup-generic-number") => octets[1] &= 0x7f,
            Some("isup-called" | "isup-redirecting") => octets[0] &= 0x7f,
            _ => {}
        })
    };
    let _ = caught(&[CONNECT], adapter, &["corrupted/family/isup"]);
}

#[test]
fn leading_zeros_of_a_number_are_lost() {
    let adapter = || {
        editing(View::Edit, "Address_digits", |digits| {
            edit_text(digits, |text| {
                let rest = text.trim_start_matches('0');
                if rest.is_empty() { text } else { rest }.into()
            })
        })
    };
    let _ = caught(
        &[ATI],
        adapter,
        &["changed/AnyTimeInterrogationArg.gsmSCF-Address"],
    );
}

#[test]
fn the_diagnostics_of_a_cause_are_lost() {
    let adapter = || {
        values(|member, value| {
            if is_string(member) {
                edit_text(value, |hex| {
                    hex[..hex.len().min(if hex < "8" { 6 } else { 4 })].into()
                });
            }
        })
    };
    let _ = caught(
        &[RELEASE],
        adapter,
        &["changed/ReleaseCallArg.initialCallSegment"],
    );
}

#[test]
fn one_cause_value_is_refused() {
    let adapter = || {
        refusing(|schema, octets| {
            schema
                .decode(octets)
                .is_ok_and(|tree| tree.get("initialCallSegment_cause") == Some(41.into()))
        })
    };
    let _ = caught(
        &[RELEASE],
        adapter,
        &["refused/some-values/ReleaseCallArg.initialCallSegment"],
    );
}

#[test]
fn two_digits_of_a_country_code_change_places() {
    let adapter = || {
        contents(|member, octets| {
            if member.family() == Some("lai") {
                octets[0] = octets[0].rotate_left(4);
            }
        })
    };
    let _ = caught(
        CELLS,
        adapter,
        &["changed/SendIdentificationArg.previous-LAI"],
    );
}

#[test]
fn the_29th_of_february_is_refused() {
    let adapter = || {
        refusing(|schema, octets| {
            let text = schema
                .decode(octets)
                .map(|tree| tree.to_json())
                .unwrap_or_default();
            text.split(r#"mmddhhmmss":""#)
                .skip(1)
                .any(|time| &time[4..8] == "0229")
        })
    };
    let _ = caught(
        &["camel2 callInformationReport"],
        adapter,
        &["refused/some-values/RequestedInformationValue.callStopTimeValue"],
    );
}
