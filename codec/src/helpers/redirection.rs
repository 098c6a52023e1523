//! Redirection information (Q.763 §3.45).
//!
//! ```text
//! original reason (4) | spare | indicator (3)
//! reason (4) | spare | counter (3)               absent in ISUP '88
//! ```

use super::{BASE, Bits, Family, Given, Helper, Parts};
use crate::error::Error;

const INDICATOR: Bits = Bits(0, 0b0000_0111);
const ORIGINAL_REASON: Bits = Bits(1, 0b1111_0000);
const COUNTER: Bits = Bits(2, 0b0000_0111);
const REASON: Bits = Bits(3, 0b1111_0000);

pub(super) static REDIRECTION: Family = Family {
    name: "redirection",
    helpers: &[
        Helper::number("indicator", 7).or(0),
        Helper::number("original_reason", 15).or(0),
        Helper::number("counter", 7).or(1),
        Helper::number("reason", 15).or(0),
    ],
    pack,
    unpack,
    ..BASE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    out.push(given.octet([ORIGINAL_REASON, INDICATOR]));
    out.push(given.octet([REASON, COUNTER]));
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    found.set_bits(*octets.first()?, [ORIGINAL_REASON, INDICATOR]);
    if let Some(&second) = octets.get(1) {
        found.set_bits(second, [REASON, COUNTER]);
    }
    (octets.len() <= 2).then_some(())
}
