//! ISUP numbers (Q.763 §3.9, §3.10, §3.26, §3.30, §3.39, §3.44).
//!
//! ```text
//! nqi (8)                                   generic number only
//! odd | noa (7)
//! inn or ni | npi (3) | pri (2) | si (2)    what a number lacks is spare
//! signal 2 | signal 1 ...                   0 follows an odd count of signals
//! ```

use super::{ANY_SIZE, Family, Given, Helper, Parts, nibbles};
use crate::error::Error;

const DIGITS: Helper = Helper::digits("digits", nibbles::HEX, 1, usize::MAX);
/// Q.763 §3.10: where the address is not available, a calling number has no signals.
const DIGITS_OR_NONE: Helper = Helper::digits("digits", nibbles::HEX, 0, usize::MAX);
const NOA: Helper = Helper::qualifier("noa", 127, 2);
const NI: Helper = Helper::qualifier("ni", 1, 0);
const NPI: Helper = Helper::qualifier("npi", 7, 1);
const PRI: Helper = Helper::qualifier("pri", 3, 0);
const SI: Helper = Helper::qualifier("si", 3, 3);
const NQI: usize = 6;

pub(super) static CALLED: Family = Family {
    name: "isup-called",
    helpers: &[DIGITS, NOA, Helper::qualifier("inn", 1, 0), NPI],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: |given, out| {
        let [inn, npi] = given.bits(2);
        pack(given, nibbles::some(given.text(0))?, [inn, npi, 0, 0], out)
    },
    unpack: |octets, found| {
        unpack(octets, found).map(|[inn, npi, ..]| found.set_all(2, [inn, npi]))
    },
};

pub(super) static REDIRECTING: Family = Family {
    name: "isup-redirecting",
    helpers: &[DIGITS, NOA, NPI, PRI],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: |given, out| {
        let [npi, pri] = given.bits(2);
        pack(given, nibbles::some(given.text(0))?, [0, npi, pri, 0], out)
    },
    unpack: |octets, found| {
        unpack(octets, found).map(|[_, npi, pri, _]| found.set_all(2, [npi, pri]))
    },
};

pub(super) static LOCATION: Family = Family {
    name: "isup-location",
    helpers: &[
        DIGITS,
        NOA,
        Helper::qualifier("inn", 1, 1),
        NPI,
        PRI.or(1),
        SI,
    ],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: |given, out| pack(given, nibbles::some(given.text(0))?, given.bits(2), out),
    unpack: unpack_all,
};

pub(super) static CALLING: Family = Family {
    name: "isup-calling",
    helpers: &[DIGITS_OR_NONE, NOA, NI, NPI, PRI, SI],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: |given, out| pack(given, given.text(0), given.bits(2), out),
    unpack: unpack_all,
};

pub(super) static GENERIC: Family = Family {
    name: "isup-generic-number",
    helpers: &[
        DIGITS_OR_NONE,
        NOA,
        NI,
        NPI,
        PRI,
        SI,
        Helper::qualifier("nqi", 255, 0),
    ],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: |given, out| {
        out.push(given.integer(NQI) as u8);
        pack(given, given.text(0), given.bits(2), out)
    },
    unpack: |octets, found| {
        let (&nqi, number) = octets.split_first()?;
        found.set(NQI, nqi);
        unpack_all(number, found)
    },
};

fn pack(
    given: Given<'_>,
    digits: &str,
    [flag, npi, pri, si]: [u8; 4],
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    let ([noa], odd) = (given.bits(1), digits.len() as u8 & 1);
    out.extend([odd << 7 | noa, flag << 7 | npi << 4 | pri << 2 | si]);
    nibbles::pack_low_first(digits, nibbles::HEX, 0, out);
    Ok(())
}

/// Sets the digits and the nature of address, and gives the four parts of the second octet.
fn unpack(octets: &[u8], found: &mut Parts) -> Option<[u8; 4]> {
    let [first, second, signals @ ..] = octets else {
        return None;
    };
    found.spell(0, |out| {
        nibbles::spell_signals(signals, first >> 7 == 1, out)
    })?;
    found.set(1, first & 0x7f);
    Some([second >> 7, second >> 4 & 7, second >> 2 & 3, second & 3])
}

fn unpack_all(octets: &[u8], found: &mut Parts) -> Option<()> {
    unpack(octets, found).map(|indicators| found.set_all(2, indicators))
}
