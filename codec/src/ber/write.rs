//! Writing elements with definite, shortest lengths.

use super::Tag;

#[inline(never)]
pub(crate) fn identifier(tag: Tag, constructed: bool, out: &mut Vec<u8>) {
    out.push(tag.first_octet(constructed));
    if tag.number() >= 0x1f {
        base128(tag.number().into(), out);
    }
}

/// A header with a length of one octet.
#[inline(always)]
fn header(tag: Tag, constructed: bool, length: u8, out: &mut Vec<u8>) {
    match tag.number() {
        ..0x1f => out.extend_from_slice(&[tag.first_octet(constructed), length]),
        number @ ..0x80 => {
            out.extend_from_slice(&[tag.first_octet(constructed), number as u8, length])
        }
        _ => {
            identifier(tag, constructed, out);
            out.push(length);
        }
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
    header(tag, constructed, 0, out);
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
    header(tag, false, contents.len() as u8, out);
    let start = out.len();
    // Most contents are short, and a copy of a known length needs no call.
    match (
        contents,
        contents.first_chunk::<4>(),
        contents.last_chunk::<4>(),
    ) {
        ([], ..) => {}
        (&[only], ..) => out.push(only),
        (&[first, second], ..) => out.extend_from_slice(&[first, second]),
        (_, Some(head), Some(tail)) if contents.len() <= 8 => {
            out.extend_from_slice(head);
            out.truncate(start + contents.len() - 4);
            out.extend_from_slice(tail);
        }
        _ => {
            out.extend_from_slice(contents);
            close(start, out);
        }
    }
}
