//! TBCD-STRING and AddressString, TS 29.002 §17.7.8.
//!
//! ```text
//! 1 | noa (3) | npi (4)     AddressString only
//! digit 2 | digit 1 ...     a filler of f follows an odd number of digits
//! ```

use super::{Helper, Helpers, Packing, Refusal, hex, number_digits};

const ALPHABET: &str = "0123456789*#abc";
const FILLER: u8 = 15;
const ALPHANUMERIC: u8 = 5;

const DIGITS: Helper = Helper {
    suffix: "digits",
    check: |value| number_digits(value, ALPHABET),
};

pub(in crate::oracle) struct Tbcd;

impl Packing for Tbcd {
    const HELPERS: &'static [Helper] = &[DIGITS];

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        let pack = |text| Ok(hex::pack_low_first(&hex::nibbles(text, ALPHABET)?, FILLER));
        given.text("digits").map(pack).transpose()
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let mut nibbles = hex::unpack_low_first(octets);
        if *nibbles.last()? == FILLER {
            nibbles.pop();
        }
        let digits = hex::spell(&nibbles, ALPHABET)?;
        Some(Helpers(vec![("digits", digits.into())]))
    }
}

pub(in crate::oracle) struct Address;

impl Packing for Address {
    const HELPERS: &'static [Helper] = &[
        DIGITS,
        Helper::up_to::<7>("noa"),
        Helper::up_to::<15>("npi"),
    ];

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        let noa = given.bits("noa").unwrap_or(0);
        let npi = given.bits("npi").unwrap_or(1);
        Ok(Tbcd::pack(given)?.map(|digits| [vec![0x80 | noa << 4 | npi], digits].concat()))
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let [first @ 0x80..=0xff, digits @ ..] = octets else {
            return None;
        };
        // TS 23.040 §9.1.2.5: an alphanumeric address has no digits. The tables do not have its text.
        let mut helpers = match first >> 4 & 7 {
            ALPHANUMERIC => Helpers(Vec::new()),
            _ => Tbcd::unpack(digits)?,
        };
        helpers.0.push(("noa", (first >> 4 & 7).into()));
        helpers.0.push(("npi", (first & 15).into()));
        Some(helpers)
    }
}
