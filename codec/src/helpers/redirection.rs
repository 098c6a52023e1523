//! Redirection information (Q.763 §3.45).
//!
//! ```text
//! original reason (4) | spare | indicator (3)
//! reason (4) | spare | counter (3)               absent in ISUP '88
//! ```

use super::{ANY_SIZE, Family, Given, Helper, Parts};
use crate::error::Error;

pub(super) static REDIRECTION: Family = Family {
    name: "redirection",
    helpers: &[
        Helper::number("indicator", 7).or(0),
        Helper::number("original_reason", 15).or(0),
        Helper::number("counter", 7).or(1),
        Helper::number("reason", 15).or(0),
    ],
    hex_size: ANY_SIZE,
    shows_hex: true,
    pack,
    unpack,
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let [indicator, original_reason, counter, reason] = given.bits(0);
    out.extend([original_reason << 4 | indicator, reason << 4 | counter]);
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    match octets {
        [first] => found.set_all(0, [first & 7, first >> 4]),
        [first, second] => found.set_all(0, [first & 7, first >> 4, second & 7, second >> 4]),
        _ => return None,
    }
    Some(())
}
