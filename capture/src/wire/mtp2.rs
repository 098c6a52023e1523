//! MTP2 signal units (Q.703 §2), with the basic header or the extended one of Annex A.
//!
//! The length indicator only helps to tell the headers apart, because probes often leave it wrong.
//! The two check octets, where captured, stay on the end: SCCP carries its own lengths.

use super::{Error, Layer, Reason};

const BASIC_HEADER: usize = 3;
const EXTENDED_HEADER: usize = 6;
const CHECK_OCTETS: usize = 2;
/// Two status octets and the check octets, and what a basic header leaves over of an extended one.
const LONGEST_STATUS: usize = 2 + CHECK_OCTETS + (EXTENDED_HEADER - BASIC_HEADER);

/// Remembers the last header seen, for units that fit both or neither.
#[derive(Default)]
pub(crate) struct Mtp2 {
    extended: bool,
}

impl Mtp2 {
    /// The MTP3 message, or `None` for a fill-in or link status unit.
    pub fn parse<'a>(
        &mut self,
        unit: &'a [u8],
        extended: Option<bool>,
    ) -> Result<Option<&'a [u8]>, Error> {
        let too_short = || Layer::Mtp2.damaged(Reason::CutSignalUnit);
        let basic_length = usize::from(unit.get(2).ok_or_else(too_short)? & 0x3f);
        let fits = |header: usize, indicated: usize, most: usize| {
            let is_length = |trailer| {
                unit.len()
                    .checked_sub(header + trailer)
                    .map(|n| n.min(most))
            };
            [0, CHECK_OCTETS].map(is_length).contains(&Some(indicated))
        };
        let extended_length = match *unit {
            [_, bsn, _, fsn, low, high @ (0 | 1), ..] if (bsn | fsn) & 0x70 == 0 => {
                Some(usize::from(u16::from_le_bytes([low, high])))
            }
            _ => None,
        };
        let fits_basic = fits(BASIC_HEADER, basic_length, 63);
        let fits_extended = extended_length.is_some_and(|n| fits(EXTENDED_HEADER, n, usize::MAX));
        if fits_basic != fits_extended {
            self.extended = fits_extended;
        }
        let extended = extended.unwrap_or(self.extended && extended_length.is_some());
        let (header, indicated) = match extended {
            true => (EXTENDED_HEADER, extended_length.unwrap_or_default()),
            false => (BASIC_HEADER, basic_length),
        };
        let message = unit.get(header..).ok_or_else(too_short)?;
        let is_status = indicated < 3 && message.len() <= LONGEST_STATUS;
        Ok((!is_status).then_some(message))
    }
}
