//! Text in the GSM 7-bit default alphabet and in UCS-2 (TS 23.038 §6.1.2.1, §6.2.1, §6.2.3).
//!
//! A character is one septet, or two if it is in the extension table. Septets are packed from each
//! octet's lowest bit up:
//!
//! ```text
//! bit 0 of septet 2 | septet 1 (7)
//! bits 1 and 0 of septet 3 | bits 6 to 1 of septet 2 ...
//! ```

use std::ops::Range;

use super::invalid;
use crate::error::Error;

pub(super) const CR: u8 = 0x0d;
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

/// §6.2.1: an escape that leads nowhere is shown as a space.
fn character(septet: u8) -> char {
    let among = |characters: &str, first: u8| characters.chars().nth(usize::from(septet - first));
    let found = match septet {
        0x00..=0x1f => among("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ", 0),
        0x24 => Some('¤'),
        0x40 => Some('¡'),
        0x5b..=0x60 => among("ÄÖÑÜ§¿", 0x5b),
        0x7b.. => among("äöñüà", 0x7b),
        _ => None,
    };
    found.unwrap_or(septet.into())
}

/// `advice` ends the complaint about a character that the alphabet lacks.
pub(super) fn septets(text: &str, advice: &str) -> Result<Vec<u8>, Error> {
    let mut septets = Vec::with_capacity(text.len() + 1);
    for wanted in text.chars() {
        // Most characters have the code that they have in ASCII.
        let mut likely_first = [wanted as u8 & 0x7f].into_iter().chain(0..0x80);
        let is_wanted = |&septet: &u8| septet != ESCAPE && character(septet) == wanted;
        if let Some(septet) = likely_first.find(is_wanted) {
            septets.push(septet);
        } else if let Some(&(septet, _)) = EXTENSION.iter().find(|(_, other)| *other == wanted) {
            septets.extend([ESCAPE, septet]);
        } else {
            let message = format!("{wanted:?} is not in the GSM 7-bit alphabet{advice}");
            return Err(invalid(message));
        }
    }
    Ok(septets)
}

/// Appends the septets. Bits that are left over are zeros.
pub(super) fn pack(septets: &[u8], out: &mut Vec<u8>) {
    for group in septets.chunks(8) {
        let last_first = group.iter().rev();
        let bits = last_first.fold(0u64, |bits, &septet| bits << 7 | u64::from(septet));
        out.extend(&bits.to_le_bytes()[..group.len().min(7)]);
    }
}

/// The septet with this index. Bits past the end are zeros.
pub(super) fn septet(octets: &[u8], index: usize) -> u8 {
    let (at, shift) = (index * 7 / 8, index * 7 % 8);
    let pair = [at, at + 1].map(|at| octets.get(at).copied().unwrap_or(0));
    (u16::from_le_bytes(pair) >> shift) as u8 & 0x7f
}

/// `count`, less one if the last of so many septets only fills the last octet with one of `fillers`.
pub(super) fn unfilled(octets: &[u8], count: usize, fillers: &[u8]) -> usize {
    let is_full = count > 0 && count.is_multiple_of(8);
    count - usize::from(is_full && fillers.contains(&septet(octets, count - 1)))
}

/// Appends the text of the septets in `range`.
pub(super) fn spell(octets: &[u8], range: Range<usize>, out: &mut String) -> Option<()> {
    let mut septets = range.map(|index| septet(octets, index));
    while let Some(next) = septets.next() {
        let escaped = (next == ESCAPE).then(|| septets.next()).flatten();
        let extension = EXTENSION.iter().find(|(code, _)| Some(*code) == escaped);
        // §6.2.1.1: where the extension table has nothing, the main table's character is shown.
        out.push(extension.map_or_else(|| character(escaped.unwrap_or(next)), |found| found.1));
    }
    Some(())
}

/// Appends an alphanumeric address (TS 23.040 §9.1.2.5), and gives its count of septets.
pub(super) fn pack_address(text: &str, out: &mut Vec<u8>) -> Result<usize, Error> {
    let septets = septets(text, "")?;
    let start = out.len();
    pack(&septets, out);
    if unfilled(&out[start..], septets.len(), &[0, CR]) < septets.len() {
        let message = "a final `@` or CR that fills its octet reads as padding; give the raw field";
        return Err(invalid(message));
    }
    Ok(septets.len())
}

/// Appends the text of an alphanumeric address that has room for `count` septets.
pub(super) fn spell_address(octets: &[u8], count: usize, out: &mut String) -> Option<()> {
    spell(octets, 0..unfilled(octets, count, &[0, CR]), out)
}

pub(super) fn pack_ucs2(text: &str, out: &mut Vec<u8>) {
    out.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
}

/// The characters of UCS-2 text, which handsets read as UTF-16. Half a surrogate pair is `None`.
pub(super) fn ucs2(octets: &[u8]) -> Option<impl Iterator<Item = Option<char>>> {
    let pairs = octets.chunks_exact(2);
    let is_whole = pairs.remainder().is_empty();
    let units = pairs.map(|pair| u16::from_be_bytes([pair[0], pair[1]]));
    is_whole.then(|| char::decode_utf16(units).map(Result::ok))
}
