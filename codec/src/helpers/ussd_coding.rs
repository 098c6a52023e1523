//! The data coding scheme of USSD (TS 23.038 §5).
//!
//! ```text
//! group (4) | language (4)                         groups 0 to 3, and the reserved ones
//! group (4) | encoding (2) | message class (2)     groups 4 to 7 and 9; 6 and 7 are compressed
//! 1111 | reserved | encoding | message class (2)   group 15
//! ```
//!
//! The encodings are 0 for GSM 7-bit, 1 for 8-bit data and 2 for UCS-2.

use super::{BASE, Family, Given, Helper, Parts, invalid};
use crate::error::Error;

const GROUP: usize = 0;
const ENCODING: usize = 1;
const MESSAGE_CLASS: usize = 2;
const IS_COMPRESSED: usize = 3;
const LANGUAGE: usize = 4;
const PARTS: [usize; 5] = [GROUP, ENCODING, MESSAGE_CLASS, IS_COMPRESSED, LANGUAGE];

const UNSPECIFIED: u8 = 15;
const RESERVED: u8 = 0b1000;

pub(super) static USSD_CODING: Family = Family {
    name: "ussd-coding",
    helpers: &[
        Helper::number("group", 15).or(0),
        Helper::number("encoding", 3).or(0),
        Helper::number("message_class", 3).or(0),
        Helper::number("is_compressed", 1).or(0),
        Helper::number("language", 15).or(UNSPECIFIED as i64),
    ],
    hex_size: 1..=1,
    pack,
    unpack: |octets, found| unpack(octets, split, found),
    ..BASE
};

fn has_encoding(group: u8) -> bool {
    matches!(group, 4..=7 | 9 | 15)
}

/// The values of the five helpers. Those that the group does not have are at their defaults.
fn split(scheme: u8) -> [u8; 5] {
    split_with_reserved_bit(if scheme >= 0xf0 {
        scheme & !RESERVED
    } else {
        scheme
    })
}

/// As [`split`], but in group 15 the reserved bit counts as part of the encoding.
pub(super) fn split_with_reserved_bit(scheme: u8) -> [u8; 5] {
    let (group, low) = (scheme >> 4, scheme & 15);
    if has_encoding(group) {
        [
            group,
            low >> 2,
            low & 3,
            matches!(group, 6 | 7).into(),
            UNSPECIFIED,
        ]
    } else {
        [group, if scheme == 0x11 { 2 } else { 0 }, 0, 0, low]
    }
}

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let [mut group, encoding, class, compressed, language] =
        PARTS.map(|index| given.integer(index) as u8);
    // Group 0 cannot say these, so without a group they call for the general one.
    if !given.has(GROUP) && [encoding, class, compressed] != [0; 3] {
        group = 4 + 2 * compressed + u8::from(class != 0);
    }
    // With every other helper beside it, such an encoding is left to the migration.
    if group == 15 && encoding > 1 && !PARTS.iter().all(|&index| given.has(index)) {
        return Err(invalid(
            "group 15 has only the encodings 0 (GSM 7-bit) and 1 (data); group 4 has UCS-2",
        ));
    }
    out.push(
        group << 4
            | if has_encoding(group) {
                encoding << 2 | class
            } else {
                language
            },
    );
    Ok(())
}

pub(super) fn unpack(octets: &[u8], split: fn(u8) -> [u8; 5], found: &mut Parts) -> Option<()> {
    let values = split(<[u8; 1]>::try_from(octets).ok()?[0]);
    PARTS.iter().for_each(|&at| found.set(at, values[at]));
    Some(())
}

/// The alphabet of a USSD string, as the nearest coding scheme before it in its SEQUENCE gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Coding {
    #[default]
    Gsm,
    GsmAfterLanguage,
    Ucs2,
    Ucs2AfterLanguage,
    /// Data, compressed text, or text after a header.
    Opaque,
}

impl Coding {
    /// Takes up the scheme in a member's `contents`, if its `family` is that of coding schemes.
    #[inline]
    pub fn follow<'a>(&mut self, family: Option<&Family>, contents: impl FnOnce() -> &'a [u8]) {
        if family.is_some_and(Family::is_ussd_coding) {
            *self = match *contents() {
                [0x10] => Self::GsmAfterLanguage,
                [0x11] => Self::Ucs2AfterLanguage,
                [0x60..=0x7f | 0x90..=0x9f | 0xd0..=0xef] => Self::Opaque,
                // TS 23.038 §5: a reserved coding is read as the default alphabet.
                [scheme] => [Self::Gsm, Self::Opaque, Self::Ucs2, Self::Gsm]
                    [usize::from(split(scheme)[ENCODING])],
                _ => Self::Opaque,
            };
        }
    }
}
