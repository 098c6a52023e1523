//! An open type: the value, where its element is an INTEGER, a BOOLEAN or an OCTET STRING.

use super::{BASE, Family, Form, Given, Helper, Parts};
use crate::ber::{Tag, contents, read, write};
use crate::error::Error;
use crate::options::Options;

const INTEGER: usize = 0;
const BOOLEAN: usize = 1;
const OCTET_STRING: usize = 2;

pub(crate) static ANY: Family = Family {
    name: "any",
    helpers: &[
        Helper::source(
            "integer",
            Form::Integer {
                least: i64::MIN,
                most: i64::MAX,
                step: 1,
            },
        ),
        Helper::number("boolean", 1),
        Helper::source("octet_string", Form::Hex),
    ],
    pack,
    // Any element fits, though most have none of these helpers.
    unpack: |octets, found| unpack(octets, found).or(Some(())),
    ..BASE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    if given.has(INTEGER) {
        write::primitive(
            Tag::INTEGER,
            contents::unpadded(&given.integer(INTEGER).to_be_bytes()),
            out,
        );
    } else if given.has(BOOLEAN) {
        write::primitive(Tag::BOOLEAN, &[0xff * given.integer(BOOLEAN) as u8], out);
    } else {
        let start = write::open(Tag::OCTET_STRING, false, out);
        crate::hex::decode_into(given.text(OCTET_STRING), out)?;
        write::close(start, out);
    }
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let element = read::header(octets, 0)
        .ok()
        .filter(|element| element.end == octets.len())?;
    let mut joined = Vec::new();
    let value = match (element.tag, element.constructed) {
        (_, false) => &octets[element.start..],
        (Tag::OCTET_STRING, true) => {
            read::join(octets, &element, false, 0, &Options::new(), &mut joined)
                .ok()
                .map(|_| &joined[..])?
        }
        _ => return None,
    };
    match (element.tag, value) {
        (Tag::INTEGER, _) => found.set(INTEGER, contents::integer(value)?),
        (Tag::BOOLEAN, &[truth]) => found.set(BOOLEAN, truth != 0),
        (Tag::OCTET_STRING, _) => found.set_hex(OCTET_STRING, value, 0),
        _ => return None,
    }
    Some(())
}
