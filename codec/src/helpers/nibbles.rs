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
    if spell_decimal(octets, count, out).is_some() {
        return Some(());
    }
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

/// Appends `count` digits at once, if they are decimal and of a telephone number's length.
#[inline(always)]
fn spell_decimal(octets: &[u8], count: usize, out: &mut String) -> Option<()> {
    const BYTES: u128 = u128::MAX / 0xff;
    let (first, last) = (octets.first_chunk()?, octets.last_chunk()?);
    if octets.len() > 8 {
        return None;
    }
    let word = |four: &[u8; 4]| u64::from(u32::from_le_bytes(*four));
    let nibbles = word(first) | word(last) << (8 * (octets.len() - 4));
    // Gives each of eight nibbles a byte of its own.
    let spread = |nibbles: u64| {
        let nibbles = (nibbles | nibbles << 16) & 0x0000_ffff_0000_ffff;
        let nibbles = (nibbles | nibbles << 8) & 0x00ff_00ff_00ff_00ff;
        u128::from((nibbles | nibbles << 4) & 0x0f0f_0f0f_0f0f_0f0f)
    };
    let nibbles = nibbles & u64::MAX >> (64 - 4 * count);
    let digits = spread(nibbles & 0xffff_ffff) | spread(nibbles >> 32) << 64;
    // Adding 6 to a nibble carries just if it is over 9.
    if (digits + 6 * BYTES) & (0x10 * BYTES) != 0 {
        return None;
    }
    let end = out.len() + count;
    out.push_str(str::from_utf8(&(digits | (0x30 * BYTES)).to_le_bytes()).ok()?);
    out.truncate(end);
    Some(())
}

/// The nibble of a digit that is in the alphabet.
#[inline(always)]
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
    let (pairs, rest) = digits.as_bytes().as_chunks();
    let octet = |&[first, second]: &[u8; 2]| value(second, alphabet) << 4 | value(first, alphabet);
    out.extend(pairs.iter().map(octet));
    if let [last] = *rest {
        out.push(filler << 4 | value(last, alphabet));
    }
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
