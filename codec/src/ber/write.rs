//! Writing elements with definite, shortest lengths.

use super::Tag;

#[inline(always)]
fn low_identifier(tag: Tag, constructed: bool) -> u8 {
    (tag.0 as u8).rotate_right(2) | u8::from(constructed) << 5
}

pub(crate) fn identifier(tag: Tag, constructed: bool, out: &mut Vec<u8>) {
    if tag.number() < 0x1f {
        out.push(low_identifier(tag, constructed));
    } else {
        out.push(low_identifier(Tag::new(tag.class(), 0x1f), constructed));
        base128(tag.number().into(), out);
    }
}

/// Seven bits an octet, as in high tag numbers and the arcs of an object identifier.
pub(crate) fn base128(value: u128, out: &mut Vec<u8>) {
    let higher_groups = value.checked_ilog2().unwrap_or(0) / 7;
    out.extend(
        (1..=higher_groups)
            .rev()
            .map(|group| (value >> (7 * group)) as u8 | 0x80),
    );
    out.push(value as u8 & 0x7f);
}

/// Starts an element whose length is not yet known. The result goes to [`close`].
#[inline(always)]
pub(crate) fn open(tag: Tag, constructed: bool, out: &mut Vec<u8>) -> usize {
    if tag.number() < 0x1f {
        out.extend_from_slice(&[low_identifier(tag, constructed), 0]);
    } else {
        identifier(tag, constructed, out);
        out.push(0);
    }
    out.len()
}

/// Ends the element whose contents began at `start`.
#[inline(always)]
pub(crate) fn close(start: usize, out: &mut Vec<u8>) {
    let length = out.len() - start;
    if length < 0x80 {
        out[start - 1] = length as u8;
    } else {
        lengthen(start, out);
    }
}

#[inline(never)]
fn lengthen(start: usize, out: &mut Vec<u8>) {
    let (end, length) = (out.len(), out.len() - start);
    let octets = &length.to_be_bytes()[length.leading_zeros() as usize / 8..];
    out[start - 1] = 0x80 | octets.len() as u8;
    out.extend_from_slice(octets);
    out.copy_within(start..end, start + octets.len());
    out[start..start + octets.len()].copy_from_slice(octets);
}

#[inline(always)]
pub(crate) fn primitive(tag: Tag, contents: &[u8], out: &mut Vec<u8>) {
    let start = open(tag, false, out);
    out.extend_from_slice(contents);
    close(start, out);
}
