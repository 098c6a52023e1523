//! Hex, as attribute trees spell octets.
//!
//! ```
//! assert_eq!(sigcodec::hex::decode("80Ff")?, [0x80, 0xff]);
//! assert_eq!(sigcodec::hex::encode(&[0x80, 0xff]), "80ff");
//! # Ok::<(), sigcodec::Error>(())
//! ```

use crate::error::{Error, ErrorKind};

pub(crate) const DIGITS: &[u8; 16] = b"0123456789abcdef";

const NOT_HEX: u8 = 0xff;
const NIBBLES: [u8; 256] = {
    let mut table = [NOT_HEX; 256];
    let mut nibble = 0;
    while nibble < 16 {
        table[DIGITS[nibble] as usize] = nibble as u8;
        table[DIGITS[nibble].to_ascii_uppercase() as usize] = nibble as u8;
        nibble += 1;
    }
    table
};

/// Two lower-case digits for each octet.
pub fn encode(octets: &[u8]) -> String {
    let mut text = String::with_capacity(2 * octets.len());
    spell(octets, &mut text);
    text
}

/// Reads pairs of hex digits in either case, with nothing between them.
pub fn decode(text: &str) -> Result<Vec<u8>, Error> {
    let mut octets = Vec::new();
    decode_into(text, &mut octets)?;
    Ok(octets)
}

#[inline]
fn pair(octet: u8) -> [u8; 2] {
    static PAIRS: [[u8; 2]; 256] = {
        let (mut pairs, mut octet) = ([[0; 2]; 256], 0);
        while octet < 256 {
            pairs[octet] = [DIGITS[octet >> 4], DIGITS[octet & 15]];
            octet += 1;
        }
        pairs
    };
    PAIRS[usize::from(octet)]
}

pub(crate) fn spell(octets: &[u8], out: &mut String) {
    for &octet in octets {
        // The mask shows the compiler that a digit takes one byte.
        pair(octet)
            .into_iter()
            .for_each(|digit| out.push(char::from(digit & 0x7f)));
    }
}

/// Spells `octets` in `room`, which is twice as long.
#[inline(always)]
pub(crate) fn fill(octets: &[u8], room: &mut [u8]) {
    for (digits, &octet) in room.as_chunks_mut().0.iter_mut().zip(octets) {
        *digits = pair(octet);
    }
}

pub(crate) fn decode_into(text: &str, out: &mut Vec<u8>) -> Result<(), Error> {
    let mut seen = 0;
    out.extend(text.as_bytes().chunks_exact(2).map(|pair| {
        let (high, low) = (NIBBLES[usize::from(pair[0])], NIBBLES[usize::from(pair[1])]);
        seen |= high | low;
        high << 4 | low
    }));
    if seen == NOT_HEX || !text.len().is_multiple_of(2) {
        return Err(refusal(text));
    }
    Ok(())
}

#[cold]
fn refusal(text: &str) -> Error {
    let message = match text
        .chars()
        .enumerate()
        .find(|(_, c)| !c.is_ascii_hexdigit())
    {
        Some((index, found)) => format!(
            "expected hex digits, found {found:?} at position {}",
            index + 1
        ),
        None => format!(
            "expected an even number of hex digits, found {}",
            text.len()
        ),
    };
    Error::new(ErrorKind::InvalidValue, message)
}
