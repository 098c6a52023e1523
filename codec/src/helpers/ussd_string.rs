//! The text of a USSD string (TS 23.038 §5, §6.1.2.3), in the alphabet of its coding scheme.
//!
//! ```text
//! septets ...                      GSM 7-bit; seven bits left over hold a CR, as zeros would be `@`
//! 2 letters, CR, septets ...       scheme 10: the language comes first
//! UCS-2 ...
//! 2 letters in 2 octets, UCS-2 ... scheme 11
//! ```

use super::gsm::{self, CR};
use super::{BASE, Coding, Family, Form, Given, Helper, Parts, invalid};
use crate::error::Error;

const TEXT: usize = 0;
const LANGUAGE: usize = 1;

pub(super) static USSD_STRING: Family = Family {
    name: "ussd-string",
    helpers: &[
        Helper::source("text", Form::Text),
        Helper::source("language", Form::Text).qualifying(),
    ],
    pack,
    unpack,
    ..BASE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let (text, language) = (given.text(TEXT), given.text(LANGUAGE).as_bytes());
    let needs_language = given.has(LANGUAGE) || given.coding == Coding::Ucs2AfterLanguage;
    if needs_language && !is_language(language) {
        return Err(invalid(
            "the text needs a `_language` of two letters, such as \"en\"",
        ));
    }
    match given.coding {
        Coding::GsmAfterLanguage if needs_language => {
            pack_gsm(&[language, &[CR]].concat(), text, out)?
        }
        Coding::Gsm | Coding::GsmAfterLanguage => pack_gsm(&[], text, out)?,
        Coding::Ucs2 => gsm::pack_ucs2(text, out),
        Coding::Ucs2AfterLanguage => {
            gsm::pack(language, out);
            gsm::pack_ucs2(text, out);
        }
        Coding::Opaque => {
            return Err(invalid(
                "the coding scheme is not one of plain GSM 7-bit or UCS-2 text; give the raw field",
            ));
        }
    }
    Ok(())
}

/// A code of ISO 639. Letters have the same codes in GSM 7-bit as in ASCII.
fn is_language(letters: &[u8]) -> bool {
    letters.len() == 2 && letters.iter().all(u8::is_ascii_alphabetic)
}

fn pack_gsm(prefix: &[u8], text: &str, out: &mut Vec<u8>) -> Result<(), Error> {
    let mut septets = gsm::septets(text, "; coding scheme 48 is UCS-2")?;
    septets.splice(..0, prefix.iter().copied());
    // A final CR that fills its octet would be taken for padding, so it is doubled.
    if septets.len() % 8 == 7 || (septets.len() % 8 == 0 && septets.last() == Some(&CR)) {
        septets.push(CR);
    }
    gsm::pack(&septets, out);
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let language = |found: &mut Parts| {
        let letters = [0, 1].map(|index| gsm::septet(octets, index));
        is_language(&letters).then(|| found.set_text(LANGUAGE, letters.map(char::from).into_iter()))
    };
    match found.coding {
        Coding::GsmAfterLanguage if gsm::septet(octets, 2) == CR && octets.len() >= 3 => {
            let first = language(found).map_or(0, |()| 3);
            unpack_gsm(octets, first, found)
        }
        Coding::Gsm | Coding::GsmAfterLanguage => unpack_gsm(octets, 0, found),
        Coding::Ucs2 => unpack_ucs2(octets, found),
        Coding::Ucs2AfterLanguage => {
            language(found)?;
            unpack_ucs2(octets.get(2..)?, found)
        }
        Coding::Opaque => Some(()),
    }
}

pub(super) fn unpack_gsm(octets: &[u8], first: usize, found: &mut Parts) -> Option<()> {
    let count = gsm::unfilled(octets, octets.len() * 8 / 7, &[CR]);
    found.spell(TEXT, |out| gsm::spell(octets, first..count, out))
}

fn unpack_ucs2(octets: &[u8], found: &mut Parts) -> Option<()> {
    found.spell(TEXT, |out| {
        gsm::ucs2(octets)?.try_for_each(|character| character.map(|whole| out.push(whole)))
    })
}
