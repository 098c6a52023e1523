//! The addresses of packet data: a GSN address (TS 23.003 §5.1), a PDP address (TS 29.060 §7.7.27)
//! and an access point name (TS 23.003 §9.1).
//!
//! ```text
//! version (2) | length (6)     a GSN address only; 0 is IPv4 and 1 is IPv6
//! address (32 or 128)
//!
//! length (8), label ...        an access point name, with one of these for each label
//! ```

use std::fmt::Write;
use std::net::IpAddr;

use super::{BASE, Family, Form, Given, Helper, Parts, invalid};
use crate::error::Error;

const ADDRESS: usize = 0;
const TEXT: usize = 0;

const IPV4: u8 = 4;
const IPV6: u8 = 1 << 6 | 16;

pub(super) static GSN_ADDRESS: Family = Family {
    name: "gsn-address",
    helpers: &[Helper::source("address", Form::IpAddress)],
    pack: |given, out| {
        out.push(if given.text(ADDRESS).contains(':') {
            IPV6
        } else {
            IPV4
        });
        pack_address(given, out)
    },
    unpack: |octets, found| match (octets.split_first()?, octets.len()) {
        ((&IPV4, address), 5) | ((&IPV6, address), 17) => unpack_address(address, found),
        _ => None,
    },
    ..BASE
};

pub(super) static PDP_ADDRESS: Family = Family {
    name: "pdp-address",
    helpers: &[Helper::source("address", Form::IpAddress)],
    pack: pack_address,
    // Contents of another length fit too, since the address may be one of X.121.
    unpack: |octets, found| unpack_address(octets, found).or(Some(())),
    ..BASE
};

pub(super) static APN: Family = Family {
    name: "apn",
    helpers: &[Helper::source("text", Form::Text)],
    pack: pack_labels,
    unpack: unpack_labels,
    ..BASE
};

fn pack_address(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    match given.text(ADDRESS).parse() {
        Ok(IpAddr::V4(address)) => out.extend(address.octets()),
        Ok(IpAddr::V6(address)) => out.extend(address.octets()),
        Err(error) => return Err(invalid(error.to_string())),
    }
    Ok(())
}

fn unpack_address(octets: &[u8], found: &mut Parts) -> Option<()> {
    let address = match <[u8; 4]>::try_from(octets) {
        Ok(short) => IpAddr::from(short),
        Err(_) => IpAddr::from(<[u8; 16]>::try_from(octets).ok()?),
    };
    found.spell(ADDRESS, |out| write!(out, "{address}").ok())
}

/// The standard allows letters, digits and hyphens. Networks also use `_`, and `*` for any name.
fn is_label(label: &[u8]) -> bool {
    let is_allowed = |octet: &u8| octet.is_ascii_graphic() && *octet != b'.';
    (1..=63).contains(&label.len()) && label.iter().all(is_allowed)
}

fn pack_labels(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    for label in given.text(TEXT).split('.').map(str::as_bytes) {
        if !is_label(label) {
            return Err(invalid(
                "expected labels of 1 to 63 printable ASCII characters, with dots between them",
            ));
        }
        out.push(label.len() as u8);
        out.extend(label);
    }
    Ok(())
}

fn unpack_labels(mut octets: &[u8], found: &mut Parts) -> Option<()> {
    found.spell(TEXT, |out| {
        loop {
            let (&length, rest) = octets.split_first()?;
            let label;
            (label, octets) = rest.split_at_checked(length.into())?;
            is_label(label).then(|| out.extend(label.iter().copied().map(char::from)))?;
            if octets.is_empty() {
                return Some(());
            }
            out.push('.');
        }
    })
}
