//! Writes identifiers, lengths and elements (X.690 §8.1), of any size and in any spelling.

use super::{END_MARK, HIGH_TAG, INDEFINITE};

/// Seven bits an octet, as in a high tag number or an arc.
pub(crate) fn groups(number: u128) -> impl Iterator<Item = u8> {
    let places = (0..=number.max(1).ilog2() / 7).rev();
    places.map(move |place| (number >> (7 * place)) as u8 & 0x7f | u8::from(place > 0) << 7)
}

/// The identifier octets with the class and form of `first`.
pub(crate) fn identifier(first: u8, number: u128) -> Vec<u8> {
    let mut out = Vec::new();
    push_identifier(first, number, false, &mut out);
    out
}

/// Appends identifier octets. A `padded` one has the high form even for a low number.
pub(super) fn push_identifier(first: u8, number: u128, padded: bool, out: &mut Vec<u8>) {
    if number < 31 && !padded {
        return out.push(first & !HIGH_TAG | number as u8);
    }
    out.push(first | HIGH_TAG);
    out.extend(groups(number));
}

/// Appends length octets: the shortest, or the long form with at least `width` octets of value.
pub(crate) fn push_length(length: u128, width: usize, out: &mut Vec<u8>) {
    if length < 0x80 && width == 0 {
        return out.push(length as u8);
    }
    let digits = &length.to_be_bytes()[length.leading_zeros() as usize / 8..];
    let width = width.max(digits.len());
    out.push(0x80 | width as u8);
    out.resize(out.len() + width - digits.len(), 0);
    out.extend_from_slice(digits);
}

/// An element with a definite, shortest length.
pub(crate) fn element(identifier: &[u8], contents: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(identifier.len() + 4 + contents.len());
    out.extend_from_slice(identifier);
    push_length(contents.len() as u128, 0, &mut out);
    out.extend_from_slice(contents);
    out
}

/// The count of octets of an element with this tag number and the shortest form of this length.
pub(crate) fn element_size(number: u32, length: usize) -> usize {
    let high = if number < 31 {
        0
    } else {
        number.ilog2() / 7 + 1
    };
    let long = if length < 0x80 {
        0
    } else {
        length.ilog2() / 8 + 1
    };
    2 + (high + long) as usize + length
}

/// An element with an indefinite length.
pub(crate) fn indefinite(identifier: &[u8], contents: &[u8]) -> Vec<u8> {
    nested(identifier, 1, false, contents)
}

/// `core` within `levels` elements that each have this identifier.
pub(crate) fn nested(identifier: &[u8], levels: usize, definite: bool, core: &[u8]) -> Vec<u8> {
    if !definite {
        let opening = [identifier, &[INDEFINITE]].concat();
        return [&opening.repeat(levels), core, &END_MARK.repeat(levels)].concat();
    }
    // Each length counts the headers within it, so they are written backwards, innermost first.
    let mut out = Vec::new();
    for _ in 0..levels {
        let inner = out.len();
        out.extend_from_slice(identifier);
        push_length((inner + core.len()) as u128, 0, &mut out);
        out[inner..].reverse();
    }
    out.reverse();
    out.extend_from_slice(core);
    out
}

/// The shortest two's complement octets of a number (X.690 §8.3).
pub(crate) fn integer(number: i128) -> Vec<u8> {
    let sign_bits = number.leading_zeros().max(number.leading_ones());
    number.to_be_bytes()[(sign_bits as usize - 1) / 8..].to_vec()
}
