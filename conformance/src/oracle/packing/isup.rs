//! Called party number and location number, Q.763 §3.9 and §3.30.
//!
//! ```text
//! odd | noa (7)
//! inn | npi (3) | pri (2) | si (2)     the last four bits are spare in a called number
//! signal 2 | signal 1 ...              a filler of 0 follows an odd number of signals
//! ```

use super::{Helper, Helpers, Packing, Refusal, hex, number_digits};

const DIGITS: Helper = Helper {
    suffix: "digits",
    check: |value| number_digits(value, hex::DIGITS),
};
const NOA: Helper = Helper::up_to::<127>("noa");
const INN: Helper = Helper::up_to::<1>("inn");
const NPI: Helper = Helper::up_to::<7>("npi");

fn pack(given: &Helpers, default_inn: u8, low_bits: u8) -> Result<Option<Vec<u8>>, Refusal> {
    let Some(digits) = given.text("digits") else {
        return Ok(None);
    };
    let signals = hex::nibbles(digits, hex::DIGITS)?;
    let odd = u8::from(signals.len() % 2 == 1);
    let noa = given.bits("noa").unwrap_or(2);
    let inn = given.bits("inn").unwrap_or(default_inn);
    let npi = given.bits("npi").unwrap_or(1);
    let mut octets = vec![odd << 7 | noa, inn << 7 | npi << 4 | low_bits];
    octets.extend(hex::pack_low_first(&signals, 0));
    Ok(Some(octets))
}

pub(in crate::oracle) struct Called;

impl Packing for Called {
    const HELPERS: &'static [Helper] = &[DIGITS, NOA, INN, NPI];

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        pack(given, 0, 0)
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let [first, second, _, ..] = octets else {
            return None;
        };
        let mut signals = hex::unpack_low_first(&octets[2..]);
        if first & 0x80 != 0 {
            signals.pop();
        }
        Some(Helpers(vec![
            ("digits", hex::spell(&signals, hex::DIGITS)?.into()),
            ("noa", (first & 0x7f).into()),
            ("inn", (second >> 7).into()),
            ("npi", (second >> 4 & 7).into()),
        ]))
    }
}

pub(in crate::oracle) struct Location;

impl Packing for Location {
    const HELPERS: &'static [Helper] = &[
        DIGITS,
        NOA,
        INN,
        NPI,
        Helper::up_to::<3>("pri"),
        Helper::up_to::<3>("si"),
    ];

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        let pri = given.bits("pri").unwrap_or(1);
        let si = given.bits("si").unwrap_or(3);
        pack(given, 1, pri << 2 | si)
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let mut helpers = Called::unpack(octets)?;
        helpers.0.push(("pri", (octets[1] >> 2 & 3).into()));
        helpers.0.push(("si", (octets[1] & 3).into()));
        Some(helpers)
    }
}
