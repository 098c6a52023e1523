//! The user data of a short message (TS 23.040 §9.2.3.16, §9.2.3.24), in the alphabet of its coding
//! scheme (TS 23.038 §4).
//!
//! ```text
//! length (8)                     of all that follows: in septets for GSM 7-bit, else in octets
//! length of the header (8)       only if the unit's first octet says that there is a header
//! identifier, length, value ...  the header's elements; 0 and 8 are those of concatenation
//! text or data ...               GSM 7-bit text starts at the next whole septet
//! ```

use super::{
    CODING, CONCAT_PART, CONCAT_REFERENCE, CONCAT_TOTAL, DATA, HEADER, PROTOCOL, Rest, TEXT,
};
use crate::error::Error;
use crate::helpers::{Given, Parts, gsm, invalid};
use crate::hex;

/// The bit of a unit's first octet that announces a header.
const HAS_HEADER: u8 = 0b0100_0000;
const MOST_OCTETS: usize = 140;

const CONCATENATION: u8 = 0x00;
const LONG_CONCATENATION: u8 = 0x08;
/// These select the table of a national language, which changes the meaning of the septets.
const SHIFTS: [u8; 2] = [0x24, 0x25];

#[derive(Clone, Copy, PartialEq)]
enum Alphabet {
    Gsm,
    Ucs2,
    /// Data, or compressed text.
    Octets,
}

/// TS 23.038 §4: a reserved coding is read as the default alphabet.
fn alphabet(scheme: u8) -> Alphabet {
    match (scheme >> 4, scheme >> 2 & 3) {
        (2 | 3 | 6 | 7, _) | (0..=7, 1) | (15, 1 | 3) => Alphabet::Octets,
        (0..=7, 2) | (14, _) => Alphabet::Ucs2,
        _ => Alphabet::Gsm,
    }
}

/// The scheme that is given, or else the plainest that can hold what is given.
pub(super) fn scheme(given: Given<'_>) -> u8 {
    match () {
        () if given.has(CODING) => given.integer(CODING) as u8,
        () if given.has(DATA) => 0x04,
        () if gsm::septets(given.text(TEXT), "").is_err() => 0x08,
        () => 0x00,
    }
}

fn has_header(given: Given<'_>) -> bool {
    (HEADER..=CONCAT_PART).any(|index| given.has(index))
}

/// The bit of the unit's first octet that tells of a header.
pub(super) fn flag(given: Given<'_>) -> u8 {
    if has_header(given) { HAS_HEADER } else { 0 }
}

/// The header, with its length. The element of concatenation comes first.
fn header(given: Given<'_>) -> Result<Vec<u8>, Error> {
    if !has_header(given) {
        return Ok(Vec::new());
    }
    let mut header = vec![0];
    let concatenation = [CONCAT_REFERENCE, CONCAT_TOTAL, CONCAT_PART];
    match concatenation.map(|index| given.has(index)) {
        [false, false, false] => {}
        [true, true, true] => {
            match (given.integer(CONCAT_REFERENCE) as u16).to_be_bytes() {
                [0, low] => header.extend([CONCATENATION, 3, low]),
                [high, low] => header.extend([LONG_CONCATENATION, 4, high, low]),
            }
            header.extend([CONCAT_TOTAL, CONCAT_PART].map(|index| given.integer(index) as u8));
        }
        _ => {
            return Err(invalid(
                "a part of a long message needs `_concat_reference`, `_concat_total` and `_concat_part`",
            ));
        }
    }
    hex::decode_into(given.text(HEADER), &mut header)?;
    if Elements(&header[1..]).any(|element| element.is_none()) {
        return Err(invalid(
            "`_header` must be whole elements, each an identifier, a length and a value",
        ));
    }
    header[0] = (header.len() - 1) as u8;
    Ok(header)
}

pub(super) fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let (header, start, text) = (header(given)?, out.len() + 1, given.text(TEXT));
    let alphabet = alphabet(scheme(given));
    out.push(0);
    let length = if alphabet == Alphabet::Gsm && !given.has(DATA) {
        // Septets of zeros keep the header's place, and leave the bits that fill up to the text.
        let mut septets = vec![0; (8 * header.len()).div_ceil(7)];
        septets.extend(gsm::septets(text, "; `_coding` 8 is UCS-2")?);
        gsm::pack(&septets, out);
        out[start..][..header.len()].copy_from_slice(&header);
        septets.len()
    } else {
        out.extend(header);
        match (alphabet, given.has(TEXT)) {
            (Alphabet::Ucs2, true) => gsm::pack_ucs2(text, out),
            (Alphabet::Gsm, _) => {
                return Err(invalid("with this `_coding`, give `_text` and no `_data`"));
            }
            (Alphabet::Octets, true) => {
                return Err(invalid("with this `_coding`, give `_data` and no `_text`"));
            }
            _ => hex::decode_into(given.text(DATA), out)?,
        }
        out.len() - start
    };
    if out.len() - start > MOST_OCTETS {
        return Err(invalid(format!(
            "the user data takes {} octets, and a short message holds {MOST_OCTETS}; split it into parts",
            out.len() - start
        )));
    }
    out[start - 1] = length as u8;
    Ok(())
}

/// The elements of a header, each with its identifier and length. One that is cut is `None`.
struct Elements<'a>(&'a [u8]);

impl<'a> Iterator for Elements<'a> {
    type Item = Option<&'a [u8]>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.first()?;
        let length = self.0.get(1).map_or(0, |&length| usize::from(length));
        let element = self.0.split_off(..2 + length);
        Some(element.or_else(|| {
            self.0 = &[];
            None
        }))
    }
}

/// Sets the helpers of a header's elements, and says whether the default tables hold for the text.
fn unpack_header(elements: &[u8], found: &mut Parts) -> Option<bool> {
    let (mut others, mut is_default) = (Vec::new(), true);
    for element in Elements(elements) {
        // §9.2.3.24: of two elements of concatenation, the last counts.
        let (reference, total, part) = match *element? {
            [CONCATENATION, 3, low, total, part] => ([0, low], total, part),
            [LONG_CONCATENATION, 4, high, low, total, part] => ([high, low], total, part),
            ref other => {
                is_default &= !SHIFTS.contains(&other[0]);
                others.extend(other);
                continue;
            }
        };
        found.set(CONCAT_REFERENCE, u16::from_be_bytes(reference));
        found.set(CONCAT_TOTAL, total);
        found.set(CONCAT_PART, part);
    }
    if elements.is_empty() || !others.is_empty() {
        found.set_hex(HEADER, &others, 0);
    }
    Some(is_default)
}

/// `first` is the unit's first octet.
pub(super) fn unpack(rest: &mut Rest<'_>, first: u8, scheme: u8, found: &mut Parts) -> Option<()> {
    let (alphabet, length) = (alphabet(scheme), usize::from(rest.octet()?));
    let is_gsm = alphabet == Alphabet::Gsm;
    let all = rest.take(if is_gsm {
        (7 * length).div_ceil(8)
    } else {
        length
    })?;
    let (mut body, mut has_default_tables) = (Rest(all), true);
    if first & HAS_HEADER != 0 && length > 0 {
        let size = body.octet()?;
        has_default_tables = unpack_header(body.take(size.into())?, found)?;
    }
    let skipped = (8 * (all.len() - body.0.len())).div_ceil(7);
    match (alphabet, gsm::ucs2(body.0)) {
        (Alphabet::Gsm, _) if !has_default_tables => {}
        (Alphabet::Gsm, _) => found.spell(TEXT, |out| gsm::spell(all, skipped..length, out))?,
        // A long message may be split between the halves of a surrogate pair.
        (Alphabet::Ucs2, Some(text)) => {
            found.set_text(TEXT, text.map(|whole| whole.unwrap_or('\u{fffd}')))
        }
        _ => found.set_hex(DATA, body.0, 0),
    }
    Some(())
}

/// The parameter indicator of a report (§9.2.3.27) has a bit for each field that may end it.
const HAS_PROTOCOL: u8 = 0b001;
const HAS_CODING: u8 = 0b010;
const HAS_USER_DATA: u8 = 0b100;
/// A reserved bit announces octets after the user data, which a receiver passes over.
pub(super) const RESERVED: u8 = 0b0111_1000;
/// Another octet of the indicator follows. All its bits but this one are reserved.
const EXTENSION: u8 = 0x80;

pub(super) fn indicator(given: Given<'_>) -> u8 {
    let bit = |bit, is_set| if is_set { bit } else { 0 };
    bit(HAS_PROTOCOL, given.has(PROTOCOL))
        | bit(HAS_CODING, given.has(CODING) || scheme(given) != 0)
        | bit(
            HAS_USER_DATA,
            (TEXT..=CONCAT_PART).any(|index| given.has(index)),
        )
}

/// Appends the fields that [`indicator`] announces.
pub(super) fn pack_indicated(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let has = |bit| indicator(given) & bit != 0;
    out.extend(has(HAS_PROTOCOL).then(|| given.integer(PROTOCOL) as u8));
    out.extend(has(HAS_CODING).then(|| scheme(given)));
    if has(HAS_USER_DATA) {
        pack(given, out)
    } else {
        Ok(())
    }
}

/// Reads every octet of the indicator. The result has [`RESERVED`] bits if any of the octets has.
pub(super) fn unpack_indicator(rest: &mut Rest<'_>) -> Option<u8> {
    let mut last = rest.octet()?;
    let mut indicator = last;
    while last & EXTENSION != 0 {
        last = rest.octet()?;
        if last & !EXTENSION != 0 {
            indicator |= RESERVED;
        }
    }
    Some(indicator)
}

pub(super) fn unpack_indicated(
    rest: &mut Rest<'_>,
    first: u8,
    indicator: u8,
    found: &mut Parts,
) -> Option<()> {
    if indicator & HAS_PROTOCOL != 0 {
        rest.number(PROTOCOL, found)?;
    }
    let scheme = match indicator & HAS_CODING {
        0 => 0,
        _ => rest.number(CODING, found)?,
    };
    if indicator & HAS_USER_DATA != 0 {
        unpack(rest, first, scheme, found)?;
    }
    if indicator & RESERVED != 0 {
        rest.0 = &[];
    }
    Some(())
}
