//! Cause (Q.850 §2.1).
//!
//! ```text
//! ext | standard (2) | spare | location (4)
//! 1 | recommendation (7)                       only if ext is 0
//! 1 | cause (7)
//! diagnostics ...
//! ```

use super::{BASE, Bits, Family, Given, Helper, HelperRole, Parts};
use crate::error::Error;

const VALUE: Bits = Bits(0, 0b0111_1111);
const DIGITS: Bits = Bits(1, 0b0111_1111);
const STANDARD: Bits = Bits(2, 0b0110_0000);
const LOCATION: Bits = Bits(3, 0b0000_1111);

pub(super) static CAUSE: Family = Family {
    name: "cause",
    helpers: &[
        Helper::number("cause", 127),
        Helper::number("digits", 127).with_role(HelperRole::Alias),
        Helper::qualifier("standard", 3, 0),
        Helper::qualifier("location", 15, 0),
    ],
    hex_size: 2..=32,
    pack,
    unpack,
    ..BASE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let value = if given.has(VALUE.0) { VALUE } else { DIGITS };
    out.push(0x80 | given.octet([STANDARD, LOCATION]));
    out.push(0x80 | given.octet([value]));
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let ([first @ 0x80..=0xff, cause, ..] | [first, _, cause, ..]) = octets else {
        return None;
    };
    found.set_bits(*first, [STANDARD, LOCATION]);
    found.set_bits(*cause, [VALUE, DIGITS]);
    CAUSE.hex_size.contains(&octets.len()).then_some(())
}
