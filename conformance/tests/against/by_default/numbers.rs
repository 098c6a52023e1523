//! Integers, named values and flags.

use super::*;

/// Edits each integer between decoding and encoding.
fn integers(edit: fn(i64) -> i64) -> impl Adapter {
    values(move |member, value| {
        if member.kind() == Kind::Integer {
            *value = value.as_i64().map(edit).into();
        }
    })
}

#[test]
fn the_octet_before_a_high_bit_is_left_out() {
    let adapter = || {
        contents(|member, octets| {
            if member.kind() == Kind::Integer && matches!(octets[..], [0, _, ..]) {
                octets.remove(0);
            }
        })
    };
    let _ = caught(
        &[ANNOUNCEMENT, RESET],
        adapter,
        &["corrupted/integers-from-128-to-255"],
    );
}

#[test]
fn integers_are_kept_in_16_bits() {
    let _ = caught(
        &[ANNOUNCEMENT, RESET],
        || integers(|number| if number > 0 { number & 0xffff } else { number }),
        &["corrupted/integers-from-65536"],
    );
}

#[test]
fn zero_is_written_with_no_octet() {
    let adapter = || {
        contents(|member, octets| {
            if member.kind() == Kind::Integer && *octets == [0] {
                octets.clear();
            }
        })
    };
    let _ = caught(&[ANNOUNCEMENT], adapter, &["corrupted/integer-0"]);
}

#[test]
fn a_negative_invoke_id_is_refused() {
    let adapter =
        || refusing_values(|member, value| member.name() == "invokeID" && value.as_i64() < Some(0));
    let _ = caught(
        &["camel2 cancel"],
        adapter,
        &["refused/some-values/CancelArg.invokeID"],
    );
}

#[test]
fn one_timer_is_kept_in_24_bits() {
    let adapter = || {
        values(|member, value| {
            if member.name() == "timervalue" {
                *value = value.as_i64().map(|number| number & 0xff_ffff).into();
            }
        })
    };
    let _ = caught(&[RESET], adapter, &["changed/ResetTimerArg.timervalue"]);
}

#[test]
fn a_check_of_ranges_is_one_too_strict() {
    let is_greatest = |member: Member<'_>, value: &Value| {
        member.kind() == Kind::Integer && member.range().map(|range| *range.end()) == value.as_i64()
    };
    let _ = caught(
        &[ANNOUNCEMENT],
        || refusing_values(is_greatest),
        &["refused/greatest-values"],
    );
}

#[test]
fn a_named_value_of_a_later_release_becomes_another() {
    let adapter = || {
        values(|member, value| {
            if value
                .as_i64()
                .is_some_and(|number| member.added_values().contains(&number))
            {
                *value = 0.into();
            }
        })
    };
    let _ = caught(
        &["map3 cancelLocation"],
        adapter,
        &["changed/CancelLocationArg.cancellationType"],
    );
}

#[test]
fn one_event_type_is_refused() {
    let adapter =
        || refusing_values(|member, value| member.name() == "eventTypeBCSM" && *value == 18);
    let _ = caught(
        &[EVENTS],
        adapter,
        &["refused/some-values/BCSMEvent.eventTypeBCSM"],
    );
}

#[test]
fn a_false_flag_is_left_out_though_its_default_is_true() {
    let adapter = || {
        values(|member, value| {
            if member.kind() == Kind::Boolean && *value == 0 {
                *value = Value::Null;
            }
        })
    };
    let _ = caught(&[ANNOUNCEMENT], adapter, &["corrupted/every/boolean"]);
}
