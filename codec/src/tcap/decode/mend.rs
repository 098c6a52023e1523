//! Makes well-formed BER of the start of a message that is cut, or whose lengths are wrong.
//!
//! ```text
//! 62 20  48 01 07  6c 1b  a1 19  02 01 01  02 01 00  30 11  80 01 05  82 08 04 10
//! 62 12  48 01 07  6c 0d  a1 0b  02 01 01  02 01 00  30 03  80 01 05
//! ```
//!
//! A value that is cut is left out, since half a number would pass for a whole one. The lengths
//! around it are then set to what remains. Each keeps its width, so no offset changes.

use crate::ber::read::{self, Header};
use crate::options::Options;

pub(in crate::tcap) fn mend(octets: &mut Vec<u8>, options: &Options) {
    let Ok(mut root) = read::unbounded_header(octets, 0) else {
        return octets.clear();
    };
    // The outermost length may be too small as well as too large.
    if root.constructed && set_length(octets, &root, usize::MAX) {
        root.end = octets.len();
    }
    if let Some(after) = element(octets, root, octets.len(), options.max_depth) {
        octets.truncate(after);
    }
}

/// The offset after an element that must end by `limit`, or `None` if `octets` now end in or
/// before it.
fn element(octets: &mut Vec<u8>, header: Header, limit: usize, levels: u32) -> Option<usize> {
    if !header.constructed || levels == 0 {
        if header.end <= limit && !header.indefinite {
            return Some(header.end);
        }
        octets.truncate(header.offset);
        return None;
    }
    let (end, mut at) = (header.end.min(limit), header.start);
    loop {
        if header.indefinite && octets[at..end].starts_with(&[0, 0]) {
            return Some(at + 2);
        }
        if !header.indefinite && at == end && (at > header.start || at == header.end) {
            set_length(octets, &header, end);
            return Some(end);
        }
        let Ok(child) = read::unbounded_header(&octets[..end], at) else {
            octets.truncate(at);
            break;
        };
        match element(octets, child, end, levels - 1) {
            Some(after) => at = after,
            None => break,
        }
    }
    if octets.len() > header.start && header.indefinite {
        octets.extend([0, 0]);
    } else if octets.len() == header.start || !set_length(octets, &header, usize::MAX) {
        octets.truncate(header.offset);
    }
    None
}

/// Makes the contents reach `end`, or the last octet. False if the length's width cannot say so.
fn set_length(octets: &mut [u8], header: &Header, end: usize) -> bool {
    let length = (end.min(octets.len()) - header.start).to_be_bytes();
    let length = &length[length.iter().take_while(|&&octet| octet == 0).count()..];
    let Ok((_, at)) = read::identifier(octets, header.offset) else {
        return false;
    };
    match (&mut octets[at..header.start], length) {
        ([0x80], _) => return false,
        ([short], [] | [..0x80]) => *short = length.first().copied().unwrap_or(0),
        ([_, field @ ..], _) if field.len() >= length.len() => {
            let (zeros, number) = field.split_at_mut(field.len() - length.len());
            zeros.fill(0);
            number.copy_from_slice(length);
        }
        _ => return false,
    }
    true
}
