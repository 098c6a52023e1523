//! The numbers at which decoders break: the ends of each width of integer, and the usual limits.

use sigcodec::schema::Member;

use crate::ber::{self, groups};
use crate::dice::Stream;

/// The widths in bits that a number outgrows: those of machine words, with and without a sign, and
/// those of whole groups of seven bits.
const WIDTHS: [u32; 20] = [
    5, 7, 8, 14, 15, 16, 21, 23, 24, 28, 29, 30, 31, 32, 35, 39, 40, 56, 63, 64,
];

/// A power of two at the end of some width.
pub(super) fn power(stream: &mut Stream) -> u128 {
    1 << stream.one_of(&WIDTHS)
}

/// The last numbers that fit some width, or the first that do not.
pub(super) fn unsigned(stream: &mut Stream) -> u128 {
    power(stream) + 1 - stream.one_of(&[0, 1, 1, 2, 2, 3])
}

/// A count of octets, elements or levels, of at most `most`. The large ones are slow to decode, so
/// they are rare.
pub(super) fn count(stream: &mut Stream, most: usize) -> usize {
    let limit = match stream.below(2000) {
        0..800 => return stream.below(18).min(most),
        800..1950 => stream.one_of(&[32, 64, 64, 64, 100, 128, 128, 256, 256]),
        1950..1990 => stream.one_of(&[512, 1000, 1024, 2048, 4096]),
        1990..1999 => stream.one_of(&[1 << 15, 1 << 16, 1 << 16, 70_000]),
        _ => 1 << 20,
    };
    // What surrounds the element counts towards the limit too.
    let slack = stream.one_of(&[4, 4, 16]);
    (limit + 2 - stream.below(slack)).min(most)
}

/// The contents of an INTEGER: at an end of the member's range, near `own`, or at a width's edge.
pub(super) fn integer(stream: &mut Stream, own: &[u8], member: Option<Member<'_>>) -> Vec<u8> {
    let value = ber::integer_value(own).unwrap_or(0);
    let sign = stream.one_of(&[1, -1]);
    let number = match (stream.below(8), member.and_then(Member::range)) {
        (0..3, Some(range)) => {
            i128::from(stream.one_of(&[*range.start(), *range.end()])) + stream.one_of(&[0, sign])
        }
        (0 | 3, _) => value + sign,
        // A reader that drops the high bits takes this for the old value.
        (4, _) => value + sign * power(stream) as i128,
        (5, _) => {
            let padding = vec![stream.one_of(&[0x00, 0x00, 0xff]); 1 + stream.below(17)];
            return [&padding, own].concat();
        }
        _ => sign * unsigned(stream) as i128,
    };
    ber::integer(number)
}

/// The contents of an OBJECT IDENTIFIER, with one arc in the place of an arc of `own` or after them.
pub(super) fn object_identifier(stream: &mut Stream, own: &[u8]) -> Vec<u8> {
    let arc: Vec<u8> = match stream.below(8) {
        // The first two arcs share a number (X.690 §8.19.4).
        0 => groups(stream.one_of(&[0, 39, 40, 79, 80, 119, 120, 127, 128])).collect(),
        1 => vec![0x80, 0x01],
        2 => vec![0x81],
        // Around 128 bits, which a UUID takes (X.667).
        3 | 4 => {
            let mut arc = vec![stream.one_of(&[0x80, 0xff]); 17 + stream.below(3)];
            arc[0] = stream.one_of(&[0x81, 0x83, 0x84, 0xff]);
            arc.push(stream.one_of(&[0x00, 0x7f]));
            arc
        }
        _ => groups(unsigned(stream)).collect(),
    };
    let mut arcs: Vec<_> = own
        .split_inclusive(|&group| group < 0x80)
        .take(12)
        .collect();
    match stream.below(arcs.len() + 1) {
        at if at < arcs.len() => arcs[at] = &arc,
        _ => arcs.push(&arc),
    }
    arcs.concat()
}

/// Identifier octets in the form and class of `first`, with a number other than `own` or spelt
/// another way.
pub(super) fn identifier(stream: &mut Stream, first: u8, own: u32, room: usize) -> Vec<u8> {
    let (own, high) = (u128::from(own), first | ber::HIGH_TAG);
    match stream.below(8) {
        0 => ber::identifier(first, stream.below(64) as u128),
        1 => ber::identifier(first, (own + 1).saturating_sub(stream.one_of(&[0, 2]))),
        // A reader that drops the high bits takes this for the old tag.
        2 | 3 => ber::identifier(first, own + power(stream)),
        // The long form of a low number, and leading zero groups (X.690 §8.1.2.4.2).
        4 => {
            let padding = vec![0x80; stream.one_of(&[0, 0, 1, 4])];
            [high]
                .into_iter()
                .chain(padding)
                .chain(groups(own))
                .collect()
        }
        5 => {
            let long = vec![stream.one_of(&[0x81, 0xff]); count(stream, room)];
            [&[high], &long[..], &[0x01]].concat()
        }
        _ => ber::identifier(first, unsigned(stream)),
    }
}

/// Length octets that do not tell the truth about `own` octets of contents.
pub(super) fn false_length(stream: &mut Stream, own: usize) -> Vec<u8> {
    let (own, mut out) = (own as u128, Vec::new());
    let length = match stream.below(8) {
        0 => return vec![stream.one_of(&[0x80, 0xff, 0xfe, 0x81, 0x84, 0x88, 0x89])],
        1 => own + 1 + stream.below(3) as u128,
        2 => own.saturating_sub(1 + stream.below(3) as u128),
        // A reader that drops the high bits takes this for the truth.
        3 | 4 => own + (1 << stream.one_of(&[8, 16, 24, 31, 32, 63, 64, 120])),
        // Added to an offset, these wrap around to a place at or before the element.
        5 => (1 << stream.one_of(&[8, 16, 32, 64])) - 1 - stream.below(16) as u128,
        _ => unsigned(stream),
    };
    ber::push_length(length, stream.one_of(&[0, 0, 0, 4, 8]), &mut out);
    out
}
