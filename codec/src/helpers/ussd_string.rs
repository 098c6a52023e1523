//! The text of a USSD string (TS 23.038 §6.1.2.3, §6.2.1, §6.2.3).
//!
//! GSM 7-bit characters are packed from each octet's lowest bit up. Where seven bits are left
//! over they hold a CR, because zeros would read as `@`.
//!
//! ```text
//! bit 0 of character 2 | character 1 (7)
//! bits 1 and 0 of character 3 | bits 6 to 1 of character 2 ...
//! ```

use super::{BASE, Coding, Family, Form, Given, Helper, Parts, invalid};
use crate::error::Error;

const TEXT: usize = 0;

pub(super) static USSD_STRING: Family = Family {
    name: "ussd-string",
    helpers: &[Helper::source("text", Form::Text)],
    pack,
    unpack,
    ..BASE
};

const CR: u8 = 0x0d;
const ESCAPE: u8 = 0x1b;

/// The characters after [`ESCAPE`].
const EXTENSION: [(u8, char); 10] = [
    (0x0a, '\u{c}'),
    (0x14, '^'),
    (0x28, '{'),
    (0x29, '}'),
    (0x2f, '\\'),
    (0x3c, '['),
    (0x3d, '~'),
    (0x3e, ']'),
    (0x40, '|'),
    (0x65, '€'),
];

fn character(septet: u8) -> Option<char> {
    let among = |characters: &str, first: u8| characters.chars().nth(usize::from(septet - first));
    match septet {
        ESCAPE => None,
        0x00..=0x1f => among("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ", 0),
        0x24 => Some('¤'),
        0x40 => Some('¡'),
        0x5b..=0x60 => among("ÄÖÑÜ§¿", 0x5b),
        0x7b.. => among("äöñüà", 0x7b),
        _ => Some(septet.into()),
    }
}

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    match given.coding {
        Coding::Gsm => pack_septets(&septets(given.text(TEXT))?, out),
        Coding::Ucs2 => out.extend(given.text(TEXT).encode_utf16().flat_map(u16::to_be_bytes)),
        Coding::Opaque => {
            return Err(invalid(
                "the coding scheme is not one of plain GSM 7-bit or UCS-2 text; give the raw field",
            ));
        }
    }
    Ok(())
}

fn septets(text: &str) -> Result<Vec<u8>, Error> {
    let mut septets = Vec::with_capacity(text.len() + 1);
    for wanted in text.chars() {
        // Most characters have the code that they have in ASCII.
        let mut likely_first = [wanted as u8 & 0x7f].into_iter().chain(0..0x80);
        match (
            likely_first.find(|&septet| character(septet) == Some(wanted)),
            EXTENSION.iter().find(|(_, other)| *other == wanted),
        ) {
            (Some(septet), _) => septets.push(septet),
            (_, Some(&(septet, _))) => septets.extend([ESCAPE, septet]),
            _ => {
                return Err(invalid(format!(
                    "{wanted:?} is not in the GSM 7-bit alphabet; coding scheme 48 is UCS-2"
                )));
            }
        }
    }
    // A final CR that fills its octet would be taken for padding, so it is doubled.
    if septets.len() % 8 == 7 || (septets.len() % 8 == 0 && septets.last() == Some(&CR)) {
        septets.push(CR);
    }
    Ok(septets)
}

fn pack_septets(septets: &[u8], out: &mut Vec<u8>) {
    for group in septets.chunks(8) {
        let bits = group
            .iter()
            .rev()
            .fold(0u64, |bits, &septet| bits << 7 | u64::from(septet));
        out.extend(&bits.to_le_bytes()[..group.len().min(7)]);
    }
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    match found.coding {
        Coding::Gsm => found.spell(TEXT, |out| unpack_septets(octets, out)),
        Coding::Ucs2 if octets.len() % 2 == 1 => None,
        Coding::Ucs2 => found.spell(TEXT, |out| {
            let units = octets
                .chunks_exact(2)
                .map(|pair| u16::from_be_bytes([pair[0], pair[1]]));
            char::decode_utf16(units)
                .try_for_each(|character| character.ok().map(|character| out.push(character)))
        }),
        Coding::Opaque => Some(()),
    }
}

fn unpack_septets(octets: &[u8], out: &mut String) -> Option<()> {
    let septet = |index: usize| {
        let (at, shift) = (index * 7 / 8, index * 7 % 8);
        (u16::from_le_bytes([octets[at], octets.get(at + 1).copied().unwrap_or(0)]) >> shift) as u8
            & 0x7f
    };
    let count = octets.len() * 8 / 7;
    let padded = count > 0 && count.is_multiple_of(8) && septet(count - 1) == CR;
    let mut septets = (0..count - usize::from(padded)).map(septet);
    while let Some(next) = septets.next() {
        out.push(match character(next) {
            Some(character) => character,
            None => {
                septets
                    .next()
                    .and_then(|code| EXTENSION.iter().find(|(other, _)| *other == code))?
                    .1
            }
        });
    }
    Some(())
}
