//! The contents octets of the primitive types (X.690 §8.2 to §8.19).

use crate::error::{Error, ErrorKind, excerpt};

/// An integer's contents without the octets that only repeat its sign.
#[inline]
pub(crate) fn unpadded(mut contents: &[u8]) -> &[u8] {
    while let [0x00, 0x00..=0x7f, ..] | [0xff, 0x80..=0xff, ..] = contents {
        contents = &contents[1..];
    }
    contents
}

/// The integer in `contents`, unless they are empty or hold more than 64 bits.
#[inline(always)]
pub(crate) fn integer(contents: &[u8]) -> Option<i64> {
    let contents = if contents.len() > 8 {
        unpadded(contents)
    } else {
        contents
    };
    let (&first, rest) = contents.split_first()?;
    (rest.len() < 8).then(|| {
        rest.iter().fold(i64::from(first as i8), |sum, &octet| {
            sum << 8 | i64::from(octet)
        })
    })
}

/// Why [`integer`] gave nothing.
#[cold]
pub(crate) fn integer_fault(contents: &[u8]) -> Error {
    if contents.is_empty() {
        Error::new(
            ErrorKind::Malformed,
            "expected an integer, found no contents",
        )
    } else {
        Error::new(
            ErrorKind::OutOfRange,
            "expected an integer of at most 64 bits",
        )
    }
}

pub(crate) fn write_integer(value: i64, out: &mut Vec<u8>) {
    out.extend_from_slice(unpadded(&value.to_be_bytes()));
}

#[inline]
pub(crate) fn check_bits(contents: &[u8]) -> Result<(), Error> {
    match contents {
        [0] | [0..=7, _, ..] => Ok(()),
        _ => Err(Error::new(
            ErrorKind::Malformed,
            "a BIT STRING starts with its count of unused bits: 00 to 07, and 00 if nothing follows",
        )),
    }
}

/// The number of bits in checked BIT STRING contents.
pub(crate) fn bit_count(contents: &[u8]) -> usize {
    contents
        .split_first()
        .map_or(0, |(&unused, bits)| bits.len() * 8 - usize::from(unused))
}

fn subidentifiers(contents: &[u8]) -> impl Iterator<Item = &[u8]> {
    contents.split_inclusive(|&octet| octet < 0x80)
}

pub(crate) fn check_oid(contents: &[u8]) -> Result<(), Error> {
    // The arcs of a UUID (X.667) take 128 bits: 18 full groups and two bits more.
    let fits = |groups: &[u8]| groups[0] != 0x80 && (groups.len(), groups[0]) <= (19, 0x83);
    if contents.last().is_some_and(|&last| last < 0x80) && subidentifiers(contents).all(fits) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::Malformed,
        "expected an OBJECT IDENTIFIER: whole arcs of at most 128 bits, with no leading zero group",
    ))
}

/// Spells checked OBJECT IDENTIFIER contents as dotted numbers, piece by piece.
pub(crate) fn spell_oid(contents: &[u8], mut piece: impl FnMut(&str)) {
    for (index, groups) in subidentifiers(contents).enumerate() {
        let mut arc = groups
            .iter()
            .fold(0u128, |sum, &group| sum << 7 | u128::from(group & 0x7f));
        if index == 0 {
            let root = arc.min(80) as u8 / 40;
            arc -= u128::from(root) * 40;
            piece(["0", "1", "2"][usize::from(root)]);
        }
        piece(".");
        piece(itoa::Buffer::new().format(arc));
    }
}

pub(crate) fn dotted(contents: &[u8]) -> String {
    let mut dotted = String::with_capacity(3 * contents.len() + 2);
    spell_oid(contents, |piece| dotted.push_str(piece));
    dotted
}

pub(crate) fn parse_oid(dotted: &str, out: &mut Vec<u8>) -> Result<(), Error> {
    let mut arcs = dotted
        .split('.')
        .map(|arc| arc.parse::<u128>().ok().filter(|_| !arc.starts_with('+')));
    let mut write = || {
        let first = match (arcs.next()??, arcs.next()??) {
            (root @ 0..=1, second @ 0..40) | (root @ 2, second) => second.checked_add(root * 40)?,
            _ => return None,
        };
        super::write::base128(first, out);
        arcs.try_for_each(|arc| arc.map(|arc| super::write::base128(arc, out)))
    };
    write().ok_or_else(|| {
        let message = format!(
            "expected an object identifier such as 0.4.0.0.1, found \"{}\"",
            excerpt(dotted)
        );
        Error::new(ErrorKind::InvalidValue, message)
    })
}
