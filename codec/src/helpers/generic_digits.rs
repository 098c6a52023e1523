//! ISUP generic digits (Q.763 §3.24).
//!
//! ```text
//! scheme (3) | type (5)
//! digits ...      scheme 0 and 1: an even and an odd count in BCD; 2: IA5; others: shown as hex
//! ```

use super::{BASE, Bits, Family, Given, Helper, HelperRole, Parts, invalid, nibbles};
use crate::error::Error;

/// `*` and `#` exist in the IA5 scheme only.
const ALPHABET: &str = "0123456789abcdef*#";
const IA5: u8 = 2;

const DIGITS: usize = 0;
const SCHEME: Bits = Bits(1, 0b1110_0000);
const TYPE: Bits = Bits(2, 0b0001_1111);

pub(super) static GENERIC_DIGITS: Family = Family {
    name: "isup-generic-digits",
    helpers: &[
        Helper::digits("digits", ALPHABET, 1, usize::MAX),
        Helper::number("scheme", 7).with_role(HelperRole::Qualifier),
        Helper::qualifier("type", 31, 0),
    ],
    shows_hex: false,
    pack,
    unpack,
    ..BASE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let digits = nibbles::some(given.text(DIGITS))?;
    let scheme = given.integer(SCHEME.0) as u8;
    let odd = digits.len() as u8 & 1;
    let scheme = if given.has(SCHEME.0) { scheme } else { odd };
    out.push(scheme << 5 | given.octet([TYPE]));
    match scheme {
        IA5 => out.extend(digits.bytes()),
        _ if digits.contains(['*', '#']) => {
            return Err(invalid(
                "`*` and `#` need scheme 2 (IA5); in BCD they are b and c",
            ));
        }
        _ if u8::from(scheme == 1) != odd => {
            return Err(invalid(format!(
                "scheme {scheme} takes an {} count of digits",
                if scheme == 1 { "odd" } else { "even" }
            )));
        }
        0 | 1 => nibbles::pack_low_first(digits, nibbles::HEX, 0, out),
        _ => crate::hex::decode_into(digits, out)?,
    }
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let (first, digits) = octets.split_first()?;
    found.set_bits(*first, [SCHEME, TYPE]);
    found.spell(DIGITS, |out| match first >> 5 {
        scheme @ (0 | 1) => nibbles::spell_signals(digits, scheme == 1, out),
        IA5 => digits.iter().try_for_each(|digit| {
            ALPHABET
                .as_bytes()
                .contains(digit)
                .then(|| out.push(char::from(*digit)))
        }),
        _ => {
            crate::hex::spell(digits, out);
            Some(())
        }
    })
}
