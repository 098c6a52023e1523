//! Padding, and signals beyond 9.

use super::*;

#[test]
fn tbcd_padded_with_zero() {
    let adapter = editing(View::Raw, "imsi", |raw| {
        edit_text(raw, |hex| hex.replace('f', "0"))
    });
    fails(run("map3 purgeMS", adapter), "a value changes at imsi");
}

#[test]
fn the_odd_flag_ignored() {
    let adapter = Showing("PartyNumber_digits", |digits| {
        edit_text(digits, |text| text.to_owned() + &"0".repeat(text.len() % 2));
    });
    fails(run(EVENT, adapter), "the answer is invalid: conflict");
}

#[test]
fn the_final_signal_taken_for_padding() {
    let adapter = editing(View::Edit, "PartyNumber_digits", |digits| {
        edit_text(digits, |text| text.trim_end_matches('f').into());
    });
    fails(run(EVENT, adapter), "a value changes at calledPartyNumber");
}

#[test]
fn nibbles_above_nine_lost() {
    let adapter = editing(View::Edit, "BCDNumber_digits", |digits| {
        edit_text(digits, |text| text.replace(['*', '#'], "0"));
    });
    fails(
        run("camel1 initialDP", adapter),
        "a value changes at calledPartyBCDNumber",
    );
}
