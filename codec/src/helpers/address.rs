//! TBCD-STRING and AddressString (TS 29.002 §17.7.8); called party BCD number (TS 24.008 §10.5.4.7).
//!
//! ```text
//! 1 | noa (3) | npi (4)      not in a TBCD-STRING
//! digit 2 | digit 1 ...      f follows an odd count of digits
//! ```

use super::{ANY_SIZE, Family, Given, Helper, Parts, nibbles};
use crate::error::Error;

const ALPHABET: &str = "0123456789*#abc";
const FILLER: u8 = 15;
const DIGITS: Helper = Helper::digits("digits", ALPHABET, 1, usize::MAX);

pub(super) static TBCD: Family = Family {
    name: "tbcd",
    helpers: &[DIGITS],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: pack_digits,
    unpack: |octets, found| octets.first().and_then(|_| unpack_digits(octets, found)),
};

pub(super) static ADDRESS: Family = Family {
    name: "address",
    helpers: &[
        DIGITS,
        Helper::qualifier("noa", 7, 0),
        Helper::qualifier("npi", 15, 1),
    ],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack,
    unpack,
};

fn pack_digits(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    nibbles::pack_low_first(nibbles::some(given.text(0))?, ALPHABET, FILLER, out);
    Ok(())
}

fn unpack_digits(octets: &[u8], found: &mut Parts) -> Option<()> {
    let odd = octets.last().is_some_and(|last| last >> 4 == FILLER);
    let count = octets.len() * 2 - usize::from(odd);
    found.spell(0, |out| {
        nibbles::spell_low_first(octets, count, ALPHABET, out)
    })
}

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let [noa, npi] = given.bits(1);
    out.push(0x80 | noa << 4 | npi);
    pack_digits(given, out)
}

/// No further octet of indicators is defined, so the first bit is not looked at. Switches send 0.
fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let [first, digits @ ..] = octets else {
        return None;
    };
    found.set_all(1, [first >> 4 & 7, first & 15]);
    unpack_digits(digits, found)
}
