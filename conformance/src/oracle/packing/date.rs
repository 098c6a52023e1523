//! Date and time: 12 or 14 decimal digits, the first of each pair in the low nibble.

use super::{Helper, Helpers, Packing, Refusal, digits, hex};

const DECIMAL: &str = "0123456789";
const LONG: &str = "yyyymmddhhmmss";
const SHORT: &str = "yymmddhhmmss";

pub(in crate::oracle) struct DateAndTime;

impl Packing for DateAndTime {
    const HELPERS: &'static [Helper] = &[
        Helper {
            suffix: LONG,
            check: |value| Ok(digits(value, DECIMAL, 14..=14)?.into()),
        },
        Helper {
            suffix: SHORT,
            check: |value| Ok(digits(value, DECIMAL, 12..=12)?.into()),
        },
    ];

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        let pack = |text| Ok(hex::pack_low_first(&hex::nibbles(text, DECIMAL)?, 0));
        given.text(LONG).or(given.text(SHORT)).map(pack).transpose()
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let suffix = match octets.len() {
            7 => LONG,
            6 => SHORT,
            _ => return None,
        };
        let text = hex::spell(&hex::unpack_low_first(octets), DECIMAL)?;
        Some(Helpers(vec![(suffix, text.into())]))
    }
}
