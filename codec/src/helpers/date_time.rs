//! DateAndTime and TimeAndTimezone (TS 29.078 §5.1).
//!
//! ```text
//! digit 2 | digit 1 ...            12 digits, or 14 with the century
//! units (4) | sign | tens (3)      TimeAndTimezone only: quarters of an hour (TS 23.040 §9.2.3.11)
//! ```

use super::{BASE, Family, Form, Given, Helper, Parts, nibbles};
use crate::error::Error;

const WITH_CENTURY: usize = 0;
/// The second helper is this in a DateAndTime, and [`OFFSET`] in a TimeAndTimezone.
const WITHOUT_CENTURY: usize = 1;
const OFFSET: usize = 1;

const LONG: Helper = Helper::digits("yyyymmddhhmmss", nibbles::DECIMAL, 14, 14).volatile();
const QUARTER: i64 = 15;
const WEST: u8 = 0x08;

pub(super) static DATE_TIME: Family = Family {
    name: "date-time",
    helpers: &[
        LONG,
        Helper::digits("yymmddhhmmss", nibbles::DECIMAL, 12, 12).volatile(),
    ],
    shows_hex: false,
    pack: pack_time,
    unpack: |octets, found| match octets.len() {
        7 => unpack_time(octets, WITH_CENTURY, found),
        6 => unpack_time(octets, WITHOUT_CENTURY, found),
        _ => None,
    },
    ..BASE
};

pub(super) static TIME_ZONE: Family = Family {
    name: "time-zone",
    helpers: &[LONG, offset("offset_minutes")],
    shows_hex: false,
    pack: pack_with_zone,
    unpack: unpack_with_zone,
    ..BASE
};

fn pack_time(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let digits = match given.text(WITH_CENTURY) {
        "" => given.text(WITHOUT_CENTURY),
        digits => digits,
    };
    nibbles::pack_low_first(digits, nibbles::DECIMAL, 0, out);
    Ok(())
}

pub(super) fn unpack_time(octets: &[u8], helper: usize, found: &mut Parts) -> Option<()> {
    found.spell(helper, |out| {
        nibbles::spell_low_first(octets, octets.len() * 2, nibbles::DECIMAL, out)
    })
}

/// A time zone, in minutes east of UTC.
pub(super) const fn offset(suffix: &'static str) -> Helper {
    let (least, most, step) = (-79 * QUARTER, 79 * QUARTER, QUARTER);
    let minutes = Helper::source(suffix, Form::Integer { least, most, step });
    minutes.or(0).qualifying()
}

pub(super) fn pack_zone(minutes: i64) -> u8 {
    let quarters = (minutes.abs() / QUARTER) as u8;
    (quarters % 10) << 4 | if minutes < 0 { WEST } else { 0 } | (quarters / 10)
}

pub(super) fn unpack_zone(zone: u8) -> Option<i64> {
    let minutes = i64::from((zone & 7) * 10 + (zone >> 4)) * QUARTER;
    (zone < 0xa0).then_some(if zone & WEST == 0 { minutes } else { -minutes })
}

fn pack_with_zone(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    pack_time(given, out)?;
    out.push(pack_zone(given.integer(OFFSET)));
    Ok(())
}

fn unpack_with_zone(octets: &[u8], found: &mut Parts) -> Option<()> {
    let (time, &[zone]) = octets.split_at_checked(7)? else {
        return None;
    };
    found.set(OFFSET, unpack_zone(zone)?);
    unpack_time(time, WITH_CENTURY, found)
}
