//! DateAndTime and TimeAndTimezone (TS 29.078 §5.1).
//!
//! ```text
//! digit 2 | digit 1 ...            12 digits, or 14 with the century
//! units (4) | sign | tens (3)      TimeAndTimezone only: quarters of an hour (TS 23.040 §9.2.3.11)
//! ```

use super::{BASE, Family, Form, Given, Helper, HelperRole, Parts, nibbles};
use crate::error::Error;

const WITH_CENTURY: usize = 0;
/// The second helper is this in a DateAndTime, and [`OFFSET`] in a TimeAndTimezone.
const WITHOUT_CENTURY: usize = 1;
const OFFSET: usize = 1;

const LONG: Helper = Helper::digits("yyyymmddhhmmss", nibbles::DECIMAL, 14, 14);
const QUARTER: i64 = 15;
const WEST: u8 = 0x08;

pub(super) static DATE_TIME: Family = Family {
    name: "date-time",
    helpers: &[
        LONG,
        Helper::digits("yymmddhhmmss", nibbles::DECIMAL, 12, 12),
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
    helpers: &[
        LONG,
        Helper::source(
            "offset_minutes",
            Form::Integer {
                least: -79 * QUARTER,
                most: 79 * QUARTER,
                step: QUARTER,
            },
        )
        .or(0)
        .with_role(HelperRole::Qualifier),
    ],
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

fn unpack_time(octets: &[u8], helper: usize, found: &mut Parts) -> Option<()> {
    found.spell(helper, |out| {
        nibbles::spell_low_first(octets, octets.len() * 2, nibbles::DECIMAL, out)
    })
}

fn pack_with_zone(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    pack_time(given, out)?;
    let minutes = given.integer(OFFSET);
    let quarters = (minutes.abs() / QUARTER) as u8;
    out.push((quarters % 10) << 4 | if minutes < 0 { WEST } else { 0 } | (quarters / 10));
    Ok(())
}

fn unpack_with_zone(octets: &[u8], found: &mut Parts) -> Option<()> {
    let (time, &[zone @ ..0xa0]) = octets.split_at_checked(7)? else {
        return None;
    };
    let minutes = i64::from((zone & 7) * 10 + (zone >> 4)) * QUARTER;
    found.set(OFFSET, if zone & WEST == 0 { minutes } else { -minutes });
    unpack_time(time, WITH_CENTURY, found)
}
