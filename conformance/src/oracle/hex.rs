//! Hex strings and the nibbles they spell.

use super::Refusal;

pub(super) const DIGITS: &str = "0123456789abcdef";

pub(super) fn encode(octets: &[u8]) -> String {
    let nibbles: Vec<u8> = octets.iter().flat_map(|o| [o >> 4, o & 15]).collect();
    spell(&nibbles, DIGITS).unwrap_or_default()
}

pub(super) fn decode(text: &str) -> Result<Vec<u8>, Refusal> {
    let nibbles = nibbles(text, DIGITS)?;
    if nibbles.len() % 2 == 1 {
        return Err(Refusal::invalid("an odd number of hex digits"));
    }
    Ok(nibbles.chunks(2).map(|n| n[0] << 4 | n[1]).collect())
}

/// Each character's place in `alphabet`, whatever its case.
pub(super) fn nibbles(text: &str, alphabet: &str) -> Result<Vec<u8>, Refusal> {
    text.chars()
        .map(|c| match alphabet.find(c.to_ascii_lowercase()) {
            Some(place) => Ok(place as u8),
            None => Err(Refusal::invalid(format!("{c:?} is not in {alphabet}"))),
        })
        .collect()
}

/// The reverse of [`nibbles`], or `None` if a nibble has no character.
pub(super) fn spell(nibbles: &[u8], alphabet: &str) -> Option<String> {
    let character = |&n| alphabet.as_bytes().get(usize::from(n)).copied();
    nibbles
        .iter()
        .map(|n| character(n).map(char::from))
        .collect()
}

/// Two nibbles to an octet, the first in the low half, with `filler` after an odd one out.
pub(super) fn pack_low_first(nibbles: &[u8], filler: u8) -> Vec<u8> {
    nibbles
        .chunks(2)
        .map(|n| n.get(1).unwrap_or(&filler) << 4 | n[0])
        .collect()
}

pub(super) fn unpack_low_first(octets: &[u8]) -> Vec<u8> {
    octets.iter().flat_map(|o| [o & 15, o >> 4]).collect()
}
