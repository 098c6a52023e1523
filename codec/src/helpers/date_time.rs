//! DateAndTime and TimeAndTimezone (TS 29.078 §5.1).
//!
//! ```text
//! digit 2 | digit 1 ...            12 digits, or 14 with the century
//! units (4) | sign | tens (3)      TimeAndTimezone only: quarters of an hour (TS 23.040 §9.2.3.11)
//! ```

use super::{ANY_SIZE, Family, Form, Given, Helper, HelperRole, Parts, nibbles};
use crate::error::Error;

const LONG: Helper = Helper::digits("yyyymmddhhmmss", nibbles::DECIMAL, 14, 14);
const QUARTER: i64 = 15;
const WEST: u8 = 0x08;

pub(super) static DATE_TIME: Family = Family {
    name: "date-time",
    helpers: &[
        LONG,
        Helper::digits("yymmddhhmmss", nibbles::DECIMAL, 12, 12),
    ],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: pack_time,
    unpack: |octets, found| match octets.len() {
        7 => unpack_time(octets, 0, found),
        6 => unpack_time(octets, 1, found),
        _ => None,
    },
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
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: pack_with_zone,
    unpack: unpack_with_zone,
};

fn pack_time(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    nibbles::pack_low_first(
        given.text(if given.has(0) { 0 } else { 1 }),
        nibbles::DECIMAL,
        0,
        out,
    );
    Ok(())
}

fn unpack_time(octets: &[u8], helper: usize, found: &mut Parts) -> Option<()> {
    found.spell(helper, |out| {
        nibbles::spell_low_first(octets, octets.len() * 2, nibbles::DECIMAL, out)
    })
}

fn pack_with_zone(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    pack_time(given, out)?;
    let minutes = given.integer(1);
    let quarters = (minutes.abs() / QUARTER) as u8;
    out.push((quarters % 10) << 4 | if minutes < 0 { WEST } else { 0 } | (quarters / 10));
    Ok(())
}

fn unpack_with_zone(octets: &[u8], found: &mut Parts) -> Option<()> {
    let (time, &[zone @ ..0xa0]) = octets.split_at_checked(7)? else {
        return None;
    };
    let minutes = i64::from((zone & 7) * 10 + (zone >> 4)) * QUARTER;
    found.set(1, if zone & WEST == 0 { minutes } else { -minutes });
    unpack_time(time, 0, found)
}
