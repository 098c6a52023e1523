//! DateAndTime and TimeAndTimezone (TS 29.078 §5.1).

use super::{DECIMAL, Draft, semi_octets};

const LONG: &str = "yyyymmddhhmmss";
const SHORT: &str = "yymmddhhmmss";

/// The last `count` digits of a date and time.
fn time(draft: &mut Draft<'_, '_>, suffix: &'static str, count: usize) -> Vec<u8> {
    let digits = if draft.standard {
        let fields = [
            (20, 20),
            (0, 37),
            (1, 12),
            (1, 28),
            (0, 23),
            (0, 59),
            (0, 59),
        ];
        let values = fields.map(|(least, most)| draft.biased(least, most, None) as u8);
        values
            .iter()
            .flat_map(|value| [value / 10, value % 10])
            .collect()
    } else {
        draft.digits(LONG.len(), 10)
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
    let quarters = draft.biased(west, east, Some(0));
    draft.state(suffix, 15 * quarters, (-79 * 15, 79 * 15), quarters == 0);
    let (sign, size) = (
        if quarters < 0 { 8 } else { 0 },
        quarters.unsigned_abs() as u8,
    );
    contents.extend(semi_octets(&[sign + size / 10, size % 10], 0));
    contents
}
