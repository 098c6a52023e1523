//! ISUP numbers (Q.763 §3.9, §3.10, §3.26, §3.30, §3.39, §3.44).
//!
//! ```text
//! nqi (8)                                   generic number only
//! odd | noa (7)
//! inn or ni | npi (3) | pri (2) | si (2)    what a number lacks is spare
//! signal 2 | signal 1 ...                   0 follows an odd count of signals
//! ```

use super::{BASE, Bits, Family, Given, Helper, Parts, nibbles};
use crate::error::Error;

const DIGITS: usize = 0;
const NOA: Bits = Bits(1, 0b0111_1111);
/// The INN indicator of a called or location number, and the NI indicator of the others.
const FLAG: Bits = Bits(2, 0b1000_0000);
const NPI: Bits = Bits(3, 0b0111_0000);
const PRI: Bits = Bits(4, 0b0000_1100);
const SI: Bits = Bits(5, 0b0000_0011);
const NQI: usize = 6;
const INDICATORS: [Bits; 4] = [FLAG, NPI, PRI, SI];
/// A redirecting number has no flag, so its NPI and PRI come one place earlier.
const WITHOUT_FLAG: [Bits; 2] = [Bits(NPI.0 - 1, NPI.1), Bits(PRI.0 - 1, PRI.1)];

const SIGNALS: Helper = Helper::digits("digits", nibbles::HEX, 1, usize::MAX);
/// Q.763 §3.10: where the address is not available, a calling number has no signals.
const SIGNALS_OR_NONE: Helper = Helper::digits("digits", nibbles::HEX, 0, usize::MAX);
const NATURE: Helper = Helper::qualifier("noa", 127, 2);
const INN: Helper = Helper::qualifier("inn", 1, 0);
const PLAN: Helper = Helper::qualifier("npi", 7, 1);
const PRESENTATION: Helper = Helper::qualifier("pri", 3, 0);
const SCREENING: Helper = Helper::qualifier("si", 3, 3);
/// A generic number has all of these, and a calling number those before the NQI.
static GENERIC_HELPERS: [Helper; 7] = [
    SIGNALS_OR_NONE,
    NATURE,
    Helper::qualifier("ni", 1, 0),
    PLAN,
    PRESENTATION,
    SCREENING,
    Helper::qualifier("nqi", 255, 0),
];

const NUMBER: Family = Family {
    shows_hex: false,
    unpack: |octets, found| unpack(octets, INDICATORS, found),
    ..BASE
};

pub(super) static CALLED: Family = Family {
    name: "isup-called",
    helpers: &[SIGNALS, NATURE, INN, PLAN],
    pack: |given, out| pack_some(given, [FLAG, NPI], out),
    unpack: |octets, found| unpack(octets, [FLAG, NPI], found),
    ..NUMBER
};

pub(super) static REDIRECTING: Family = Family {
    name: "isup-redirecting",
    helpers: &[SIGNALS, NATURE, PLAN, PRESENTATION],
    pack: |given, out| pack_some(given, WITHOUT_FLAG, out),
    unpack: |octets, found| unpack(octets, WITHOUT_FLAG, found),
    ..NUMBER
};

pub(super) static LOCATION: Family = Family {
    name: "isup-location",
    helpers: &[
        SIGNALS,
        NATURE,
        INN.or(1),
        PLAN,
        PRESENTATION.or(1),
        SCREENING,
    ],
    pack: |given, out| pack_some(given, INDICATORS, out),
    ..NUMBER
};

pub(super) static CALLING: Family = Family {
    name: "isup-calling",
    helpers: GENERIC_HELPERS.split_at(NQI).0,
    pack: |given, out| pack(given, INDICATORS, out),
    ..NUMBER
};

pub(super) static GENERIC: Family = Family {
    name: "isup-generic-number",
    helpers: &GENERIC_HELPERS,
    pack: |given, out| {
        out.push(given.integer(NQI) as u8);
        pack(given, INDICATORS, out)
    },
    unpack: |octets, found| {
        let (&nqi, number) = octets.split_first()?;
        found.set(NQI, nqi);
        unpack(number, INDICATORS, found)
    },
    ..NUMBER
};

type Packed = Result<(), Error>;

/// `second` holds the fields that this kind of number has in its second octet.
fn pack<const N: usize>(given: Given<'_>, second: [Bits; N], out: &mut Vec<u8>) -> Packed {
    let digits = given.text(DIGITS);
    let odd = digits.len() as u8 & 1;
    out.extend([odd << 7 | given.octet([NOA]), given.octet(second)]);
    nibbles::pack_low_first(digits, nibbles::HEX, 0, out);
    Ok(())
}

/// Packs a number that must have at least one signal.
fn pack_some<const N: usize>(given: Given<'_>, second: [Bits; N], out: &mut Vec<u8>) -> Packed {
    nibbles::some(given.text(DIGITS)).and_then(|_| pack(given, second, out))
}

fn unpack<const N: usize>(octets: &[u8], second: [Bits; N], found: &mut Parts) -> Option<()> {
    let (&[first, indicators], signals) = octets.split_first_chunk()?;
    found.set_bits(first, [NOA]);
    found.set_bits(indicators, second);
    found.spell(DIGITS, |out| {
        nibbles::spell_signals(signals, first >> 7 == 1, out)
    })
}
