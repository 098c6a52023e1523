//! Character strings.

use super::{ANY_SIZE, Family, Form, Given, Helper, Parts, invalid};
use crate::error::Error;

const TEXT: Helper = Helper::source("text", Form::Text);

pub(crate) static UNICODE: Family = Family {
    name: "unicode",
    helpers: &[TEXT],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack,
    unpack,
};

pub(crate) static ASCII: Family = Family {
    name: "ascii",
    helpers: &[TEXT],
    hex_size: ANY_SIZE,
    shows_hex: false,
    pack: |given, out| match given
        .text(0)
        .chars()
        .find(|character| !character.is_ascii())
    {
        Some(found) => Err(invalid(format!("expected ASCII, found {found:?}"))),
        None => pack(given, out),
    },
    unpack: |octets, found| unpack(octets, found).filter(|()| octets.is_ascii()),
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    out.extend(given.text(0).bytes());
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    std::str::from_utf8(octets)
        .ok()
        .map(|text| found.set_text(0, text.chars()))
}
