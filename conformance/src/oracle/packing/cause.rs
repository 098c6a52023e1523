//! Cause, Q.850 §2.1.
//!
//! ```text
//! ext | standard (2) | spare | location (4)
//! ext | recommendation (7)                    only if the first ext is 0
//! ext | cause (7)
//! diagnostics ...
//! ```

use std::ops::RangeInclusive;

use super::{Helper, Helpers, Packing, Refusal};

pub(in crate::oracle) struct Cause;

impl Packing for Cause {
    const HELPERS: &'static [Helper] = &[
        Helper::HEX,
        Helper::up_to::<127>("cause"),
        Helper::up_to::<127>("digits"),
        Helper::up_to::<3>("standard"),
        Helper::up_to::<15>("location"),
    ];
    const HEX_OCTETS: RangeInclusive<usize> = 2..=32;

    fn pack(given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        let standard = given.bits("standard").unwrap_or(0);
        let location = given.bits("location").unwrap_or(0);
        let cause = given.bits("cause").or(given.bits("digits"));
        Ok(cause.map(|cause| vec![0x80 | standard << 5 | location, 0x80 | cause]))
    }

    fn unpack(octets: &[u8]) -> Option<Helpers> {
        let (first, cause) = match octets {
            _ if !Self::HEX_OCTETS.contains(&octets.len()) => return None,
            [first @ 0x80..=0xff, cause, ..] | [first, _, cause, ..] => (first, cause & 0x7f),
            _ => return None,
        };
        Some(Helpers(vec![
            ("cause", cause.into()),
            ("digits", cause.into()),
            ("standard", (first >> 5 & 3).into()),
            ("location", (first & 15).into()),
        ]))
    }
}
