//! DateAndTime and TimeAndTimezone (TS 29.078 §5.1).

use super::{DECIMAL, Draft, semi_octets};

const LONG: &str = "yyyymmddhhmmss";
const SHORT: &str = "yymmddhhmmss";

/// Leap days, the days around a century's end, and those on which clocks of 32 bits run over.
const DATES: [(i64, i64, i64); 11] = [
    (2000, 2, 29),
    (2024, 2, 29),
    (2028, 2, 29),
    (2096, 2, 29),
    (2023, 2, 28),
    (1999, 12, 31),
    (2000, 1, 1),
    (2099, 12, 31),
    (1970, 1, 1),
    (2036, 2, 8),
    (2038, 1, 20),
];

/// It holds for the years 1901 to 2099.
fn days_in(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(year % 4 == 0),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// A sweep has each year of this century, each day of the month, and the last day of each month.
fn date(draft: &mut Draft<'_, '_>) -> (i64, i64, i64) {
    if let Some(at) = draft.unseen("date", DATES.len()) {
        return DATES[at];
    }
    let year = draft.biased("year", 2000, 2099, None);
    if let Some(day) = draft.unseen("day", 31) {
        return (
            year,
            draft.one_of("long month", &[1, 3, 5, 7, 8, 10, 12]),
            day as i64 + 1,
        );
    }
    let month = draft.biased("month", 1, 12, None);
    let last = days_in(year, month);
    match draft.sweep {
        Some(_) => (year, month, last),
        None => (year, month, draft.biased("day", 1, last, None)),
    }
}

/// The last `count` digits of a date and time.
fn time(draft: &mut Draft<'_, '_>, suffix: &'static str, count: usize) -> Vec<u8> {
    let digits = if draft.standard {
        let (year, month, day) = date(draft);
        let clock = [("hour", 23), ("minute", 59), ("second", 59)];
        let clock = clock.map(|(name, most)| draft.biased(name, 0, most, None));
        let values = [year / 100, year % 100, month, day]
            .into_iter()
            .chain(clock);
        values
            .flat_map(|value| [value as u8 / 10, value as u8 % 10])
            .collect()
    } else {
        draft.digits(suffix, LONG.len(), 10)
    };
    let digits = &digits[LONG.len() - count..];
    draft.state_digits(suffix, digits, DECIMAL);
    semi_octets(digits, 0).collect()
}

pub(super) fn date_and_time(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let is_long = match draft.member.size() {
        Some(size) if draft.standard => size.contains(&7),
        _ => draft.lead == LONG,
    };
    let suffix = if is_long { LONG } else { SHORT };
    time(draft, suffix, suffix.len())
}

pub(super) fn with_zone(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let contents = time(draft, LONG, LONG.len());
    zoned(draft, contents, "offset_minutes")
}

/// The time stamp of a short message, with the suffixes of its time and its zone.
pub(super) fn stamp(draft: &mut Draft<'_, '_>, [suffix, zone]: [&'static str; 2]) -> Vec<u8> {
    let contents = time(draft, suffix, SHORT.len());
    zoned(draft, contents, zone)
}

/// TS 23.040 §9.2.3.11: quarters of an hour, with the sign in the top bit of the first digit.
fn zoned(draft: &mut Draft<'_, '_>, mut contents: Vec<u8>, suffix: &'static str) -> Vec<u8> {
    let (west, east) = if draft.standard { (-48, 56) } else { (-79, 79) };
    let quarters = draft.biased(suffix, west, east, Some(0));
    draft.state(suffix, 15 * quarters, (-79 * 15, 79 * 15), quarters == 0);
    let (sign, size) = (
        if quarters < 0 { 8 } else { 0 },
        quarters.unsigned_abs() as u8,
    );
    contents.extend(semi_octets(&[sign + size / 10, size % 10], 0));
    contents
}
