//! The address of a short message's other party (TS 23.040 §9.1.2.5).
//!
//! ```text
//! count of half octets (8)
//! 1 | noa (3) | npi (4)
//! digit 2 | digit 1 ...      or GSM 7-bit text, if noa is 5
//! ```

use super::Rest;
use crate::error::Error;
use crate::helpers::address::{ALPHABET, ALPHANUMERIC, FILLER, type_of_text};
use crate::helpers::{BASE, Bits, Family, Form, Given, Helper, Parts, gsm, invalid, nibbles};

/// The indexes count from that of the first of these helpers in its family.
const DIGITS: usize = 0;
const TEXT: usize = 1;
const NOA: usize = 2;
const NPI: usize = 3;
pub(super) const COUNT: usize = 4;

pub(super) const NUMBER: Helper = Helper::digits("digits", ALPHABET, 0, usize::MAX);
pub(super) const NATURE: Helper = Helper::qualifier("noa", 7, 0);
pub(super) const PLAN: Helper = Helper::qualifier("npi", 15, 1);

/// An address by itself, as in SM-RP-SMEA.
pub(in crate::helpers) static ADDRESS: Family = Family {
    name: "sms-address",
    helpers: &[NUMBER, Helper::source("text", Form::Text), NATURE, PLAN],
    pack: |given, out| pack(given, 0, out),
    unpack: |octets, found| {
        let mut rest = Rest(octets);
        unpack(&mut rest, 0, found).and(rest.end())
    },
    ..BASE
};

fn type_bits(first: usize) -> [Bits; 2] {
    [
        Bits(first + NOA, 0b0111_0000),
        Bits(first + NPI, 0b0000_1111),
    ]
}

pub(super) fn pack(given: Given<'_>, first: usize, out: &mut Vec<u8>) -> Result<(), Error> {
    let (start, [noa, npi]) = (out.len(), type_bits(first));
    let halves = if given.has(first + TEXT) {
        out.extend([0, type_of_text(given, noa, npi)?]);
        (7 * gsm::pack_address(given.text(first + TEXT), out)?).div_ceil(4)
    } else if given.integer(noa.0) == i64::from(ALPHANUMERIC) {
        return Err(invalid("with `_noa` 5, alphanumeric, an address has text"));
    } else {
        out.extend([0, 0x80 | given.octet([noa, npi])]);
        nibbles::pack_low_first(given.text(first + DIGITS), ALPHABET, FILLER, out);
        given.text(first + DIGITS).len()
    };
    out[start] = u8::try_from(halves).map_err(|_| invalid("the address is too long to count"))?;
    Ok(())
}

pub(super) fn unpack(rest: &mut Rest<'_>, first: usize, found: &mut Parts) -> Option<()> {
    let (halves, kind) = (usize::from(rest.octet()?), rest.octet()?);
    let value = rest.take(halves.div_ceil(2))?;
    found.set_bits(kind, type_bits(first));
    if kind >> 4 & 7 == ALPHANUMERIC {
        return found.spell(first + TEXT, |out| {
            gsm::spell_address(value, halves * 4 / 7, out)
        });
    }
    // Some senders count the filler as a digit.
    let is_filled = value.last().is_some_and(|last| last >> 4 == FILLER);
    let count = halves.min(2 * value.len() - usize::from(is_filled));
    found.spell(first + DIGITS, |out| {
        nibbles::spell_low_first(value, count, ALPHABET, out)
    })
}
