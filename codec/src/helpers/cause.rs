//! Cause (Q.850 §2.1).
//!
//! ```text
//! ext | standard (2) | spare | location (4)
//! 1 | recommendation (7)                       only if ext is 0
//! 1 | cause (7)
//! diagnostics ...
//! ```

use super::{Family, Given, Helper, HelperRole, Parts};
use crate::error::Error;

pub(super) static CAUSE: Family = Family {
    name: "cause",
    helpers: &[
        Helper::number("cause", 127),
        Helper::number("digits", 127).with_role(HelperRole::Alias),
        Helper::qualifier("standard", 3, 0),
        Helper::qualifier("location", 15, 0),
    ],
    hex_size: 2..=32,
    shows_hex: true,
    pack,
    unpack,
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let [cause, digits, standard, location] = given.bits(0);
    out.extend([
        0x80 | standard << 5 | location,
        0x80 | if given.has(0) { cause } else { digits },
    ]);
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let ([first @ 0x80..=0xff, cause, ..] | [first, _, cause, ..]) = octets else {
        return None;
    };
    found.set_all(0, [cause & 0x7f, cause & 0x7f, first >> 5 & 3, first & 15]);
    CAUSE.hex_size.contains(&octets.len()).then_some(())
}
