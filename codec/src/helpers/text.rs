//! Character strings (X.680 §41). A UTF8String holds any text, and the others hold ASCII.

use super::{BASE, Family, Form, Given, Helper, Parts, invalid};
use crate::error::Error;

const TEXT: usize = 0;

pub(crate) static UNICODE: Family = Family {
    name: "unicode",
    helpers: &[Helper::source("text", Form::Text)],
    shows_hex: false,
    pack,
    unpack,
    ..BASE
};

pub(crate) static ASCII: Family = Family {
    name: "ascii",
    pack: |given, out| match given.text(TEXT).chars().find(|found| !found.is_ascii()) {
        Some(found) => Err(invalid(format!("expected ASCII, found {found:?}"))),
        None => pack(given, out),
    },
    unpack: |octets, found| unpack(octets, found).filter(|()| octets.is_ascii()),
    hex_size: BASE.hex_size,
    ..UNICODE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    out.extend(given.text(TEXT).bytes());
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    std::str::from_utf8(octets)
        .ok()
        .map(|text| found.set_text(TEXT, text.chars()))
}
