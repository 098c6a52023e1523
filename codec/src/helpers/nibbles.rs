//! Digits of four bits each. A digit's value is its place in the alphabet.

use super::invalid;
use crate::error::Error;

pub(super) const DECIMAL: &str = "0123456789";
pub(super) const HEX: &str = "0123456789abcdef";

/// Appends `count` digits, which is all or all but the last, each octet's low nibble first.
/// It gives up at one that is beyond the alphabet.
#[inline]
pub(super) fn spell_low_first(
    octets: &[u8],
    count: usize,
    alphabet: &str,
    out: &mut String,
) -> Option<()> {
    let mut push = |nibble: u8| {
        alphabet
            .as_bytes()
            .get(usize::from(nibble))
            .map(|&digit| out.push(char::from(digit & 0x7f)))
    };
    let (pairs, rest) = octets.split_at(count / 2);
    for octet in pairs {
        push(octet & 15)?;
        push(octet >> 4)?;
    }
    rest.first().map_or(Some(()), |last| push(last & 15))
}

/// The nibble of a digit that is in the alphabet.
pub(super) fn value(digit: u8, alphabet: &str) -> u8 {
    match digit {
        b'0'..=b'9' => digit - b'0',
        _ => alphabet
            .bytes()
            .position(|known| known == digit)
            .unwrap_or(0) as u8,
    }
}

/// Appends two digits an octet, the first in the low nibble, with `filler` after an odd count.
pub(super) fn pack_low_first(digits: &str, alphabet: &str, filler: u8, out: &mut Vec<u8>) {
    let octet = |pair: &[u8]| {
        pair.get(1)
            .map_or(filler, |&second| value(second, alphabet))
            << 4
            | value(pair[0], alphabet)
    };
    out.extend(digits.as_bytes().chunks(2).map(octet));
}

pub(super) fn some(digits: &str) -> Result<&str, Error> {
    if digits.is_empty() {
        Err(invalid(
            "expected at least one digit; the raw field takes a number without any",
        ))
    } else {
        Ok(digits)
    }
}

/// Appends ISUP address signals, whose filler only the `odd` flag tells from a digit.
pub(super) fn spell_signals(octets: &[u8], odd: bool, out: &mut String) -> Option<()> {
    let count = (octets.len() * 2).checked_sub(odd.into())?;
    spell_low_first(octets, count, HEX, out)
}
