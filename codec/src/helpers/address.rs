//! TBCD-STRING and AddressString (TS 29.002 §17.7.8); called party BCD number (TS 24.008 §10.5.4.7).
//!
//! ```text
//! 1 | noa (3) | npi (4)      not in a TBCD-STRING
//! digit 2 | digit 1 ...      f follows an odd count of digits, and fills a group id to its size
//! ```
//!
//! With the nature of address 5, GSM 7-bit text takes the place of the digits (TS 29.078 §5.1,
//! SMS-AddressString).

use super::{BASE, Bits, Family, Form, Given, Helper, Parts, gsm, invalid, nibbles};
use crate::error::Error;

pub(super) const ALPHABET: &str = "0123456789*#abc";
pub(super) const FILLER: u8 = 15;
pub(super) const ALPHANUMERIC: u8 = 5;

const DIGITS: usize = 0;
const NOA: Bits = Bits(1, 0b0111_0000);
const NPI: Bits = Bits(2, 0b0000_1111);
const TEXT: usize = 3;

const NUMBER: Helper = Helper::digits("digits", ALPHABET, 1, usize::MAX);

pub(super) static TBCD: Family = Family {
    name: "tbcd",
    helpers: &[NUMBER],
    shows_hex: false,
    pack: pack_digits,
    unpack: |octets, found| octets.first().and_then(|_| unpack_digits(octets, found)),
    ..BASE
};

pub(super) static GROUP_ID: Family = Family {
    name: "group-id",
    helpers: &[NUMBER],
    pack: |given, out| pack_filled(given, 3, out),
    unpack: unpack_filled,
    ..BASE
};

pub(super) static LONG_GROUP_ID: Family = Family {
    name: "long-group-id",
    helpers: &[NUMBER],
    pack: |given, out| pack_filled(given, 4, out),
    unpack: unpack_filled,
    ..BASE
};

pub(super) static ADDRESS: Family = Family {
    name: "address",
    helpers: &[
        NUMBER,
        Helper::qualifier("noa", 7, 0),
        Helper::qualifier("npi", 15, 1),
        Helper::source("text", Form::Text),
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

pub(super) fn unpack_digits(octets: &[u8], found: &mut Parts) -> Option<()> {
    let odd = octets.last().is_some_and(|last| last >> 4 == FILLER);
    let count = octets.len() * 2 - usize::from(odd);
    found.spell(DIGITS, |out| {
        nibbles::spell_low_first(octets, count, ALPHABET, out)
    })
}

fn pack_filled(given: Given<'_>, size: usize, out: &mut Vec<u8>) -> Result<(), Error> {
    let end = out.len() + size;
    pack_digits(given, out)?;
    out.resize(out.len().max(end), 0xff);
    Ok(())
}

fn unpack_filled(octets: &[u8], found: &mut Parts) -> Option<()> {
    let last = octets.iter().rposition(|&octet| octet != 0xff)?;
    unpack_digits(&octets[..=last], found)
}

/// The octet of the type of an alphanumeric address. Its numbering plan is 0 unless one is given.
pub(super) fn type_of_text(given: Given<'_>, noa: Bits, npi: Bits) -> Result<u8, Error> {
    if given.has(noa.0) && given.integer(noa.0) != i64::from(ALPHANUMERIC) {
        return Err(invalid("an address of text has `_noa` 5, alphanumeric"));
    }
    let plan = if given.has(npi.0) {
        given.octet([npi])
    } else {
        0
    };
    Ok(0x80 | ALPHANUMERIC << 4 | plan)
}

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    if given.has(TEXT) {
        out.push(type_of_text(given, NOA, NPI)?);
        return gsm::pack_address(given.text(TEXT), out).map(drop);
    }
    out.push(0x80 | given.octet([NOA, NPI]));
    pack_digits(given, out)
}

/// Gives the octets after the type. The extension bit is ignored, because no further octet is
/// defined and some switches send 0.
#[inline]
pub(super) fn unpack_type<'a>(octets: &'a [u8], found: &mut Parts) -> Option<&'a [u8]> {
    let (&first, rest) = octets.split_first()?;
    found.set_bits(first, [NOA, NPI]);
    Some(rest)
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let rest = unpack_type(octets, found)?;
    if octets[0] & NOA.1 == ALPHANUMERIC << 4 {
        return found.spell(TEXT, |out| {
            gsm::spell_address(rest, rest.len() * 8 / 7, out)
        });
    }
    unpack_digits(rest, found)
}
