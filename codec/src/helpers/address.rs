//! TBCD-STRING and AddressString (TS 29.002 §17.7.8); called party BCD number (TS 24.008 §10.5.4.7).
//!
//! ```text
//! 1 | noa (3) | npi (4)      not in a TBCD-STRING
//! digit 2 | digit 1 ...      f follows an odd count of digits
//! ```

use super::{BASE, Bits, Family, Given, Helper, Parts, nibbles};
use crate::error::Error;

const ALPHABET: &str = "0123456789*#abc";
const FILLER: u8 = 15;

const DIGITS: usize = 0;
const NOA: Bits = Bits(1, 0b0111_0000);
const NPI: Bits = Bits(2, 0b0000_1111);

const NUMBER: Helper = Helper::digits("digits", ALPHABET, 1, usize::MAX);

pub(super) static TBCD: Family = Family {
    name: "tbcd",
    helpers: &[NUMBER],
    shows_hex: false,
    pack: pack_digits,
    unpack: |octets, found| octets.first().and_then(|_| unpack_digits(octets, found)),
    ..BASE
};

pub(super) static ADDRESS: Family = Family {
    name: "address",
    helpers: &[
        NUMBER,
        Helper::qualifier("noa", 7, 0),
        Helper::qualifier("npi", 15, 1),
    ],
    shows_hex: false,
    pack,
    unpack,
    ..BASE
};

fn pack_digits(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    nibbles::pack_low_first(nibbles::some(given.text(DIGITS))?, ALPHABET, FILLER, out);
    Ok(())
}

fn unpack_digits(octets: &[u8], found: &mut Parts) -> Option<()> {
    let odd = octets.last().is_some_and(|last| last >> 4 == FILLER);
    let count = octets.len() * 2 - usize::from(odd);
    found.spell(DIGITS, |out| {
        nibbles::spell_low_first(octets, count, ALPHABET, out)
    })
}

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    out.push(0x80 | given.octet([NOA, NPI]));
    pack_digits(given, out)
}

/// The extension bit is ignored, because no further octet is defined and some switches send 0.
fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let (&first, digits) = octets.split_first()?;
    found.set_bits(first, [NOA, NPI]);
    unpack_digits(digits, found)
}
