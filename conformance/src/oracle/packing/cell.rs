//! Location area and cell identities, TS 24.008 §10.5.1.3.
//!
//! ```text
//! MCC 2 | MCC 1,  MNC 3 | MCC 3,  MNC 2 | MNC 1,  LAC (2 octets),  CI or SAC (2 octets)
//! ```

use std::ops::RangeInclusive;

use serde_json::Value;

use super::{Helper, Helpers, Packing, Refusal, digits, hex};

const MCC: Helper = Helper {
    suffix: "mcc",
    check: |value| {
        let padded = format!("{:0>4}", digits(value, hex::DIGITS, 0..=4)?);
        let three = padded.strip_prefix('0').map(Value::from);
        three.ok_or_else(|| Refusal::invalid("only three digits fit"))
    },
};

const MNC: Helper = Helper {
    suffix: "mnc",
    check: |value| Ok(digits(value, hex::DIGITS, 3..=3)?.into()),
};

const fn code(suffix: &'static str) -> Helper {
    let check = |value: &Value| {
        if value.is_number() {
            return Err(Refusal::invalid("a number could be decimal or hex"));
        }
        Ok(format!("{:0>4}", digits(value, hex::DIGITS, 1..=4)?).into())
    };
    Helper { suffix, check }
}

pub(in crate::oracle) struct Lai;

impl Packing for Lai {
    const HELPERS: &'static [Helper] = &[Helper::HEX, MCC, MNC, code("lac")];
    const HEX_OCTETS: RangeInclusive<usize> = 5..=5;

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        let mcc = hex::nibbles(given.text("mcc").unwrap_or("000"), hex::DIGITS)?;
        let mnc = hex::nibbles(given.text("mnc").unwrap_or("000"), hex::DIGITS)?;
        let mut octets = hex::pack_low_first(&[mcc[0], mcc[1], mcc[2], mnc[2], mnc[0], mnc[1]], 0);
        octets.extend(hex::decode(given.text("lac").unwrap_or("0000"))?);
        Ok(Some(octets))
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let [a, b, c, lac @ ..] = <[u8; 5]>::try_from(octets).ok()?;
        let mcc = hex::spell(&[a & 15, a >> 4, b & 15], hex::DIGITS)?;
        let mnc = hex::spell(&[c & 15, c >> 4, b >> 4], hex::DIGITS)?;
        Some(Helpers(vec![
            ("mcc", mcc.into()),
            ("mnc", mnc.into()),
            ("lac", hex::encode(&lac).into()),
        ]))
    }
}

pub(in crate::oracle) struct Cell;

impl Packing for Cell {
    const HELPERS: &'static [Helper] = &[Helper::HEX, MCC, MNC, code("lac"), code("ci_sac")];
    const HEX_OCTETS: RangeInclusive<usize> = 7..=7;

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        let identity = hex::decode(given.text("ci_sac").unwrap_or("0000"))?;
        Ok(Lai::pack(given)?.map(|area| [area, identity].concat()))
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let (area, identity) = octets.split_last_chunk::<2>()?;
        let mut helpers = Lai::unpack(area)?;
        helpers.0.push(("ci_sac", hex::encode(identity).into()));
        Some(helpers)
    }
}
