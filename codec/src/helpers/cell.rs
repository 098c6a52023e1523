//! A network and the codes within it: location area and cell (TS 24.008 §10.5.1.3, TS 29.002
//! §17.7.8), tracking area and E-UTRAN cell (TS 29.118 §9.4.21a, §9.4.3a), routing area (TS 29.060
//! §7.7.3), and NR tracking area and cell (TS 23.003 §19.4.2.3, §19.6A).
//!
//! ```text
//! MCC 2 | MCC 1
//! MNC 3 | MCC 3       MNC 3 is f in a two-digit MNC
//! MNC 2 | MNC 1
//! LAC (16), then CI or SAC (16), or RAC (8)
//!     or TAC (16, in NR 24); or spare (4), then ECI (28) or NCI (36)
//! ```

use super::{BASE, Family, Given, Helper, Parts, nibbles};
use crate::error::Error;

const MCC: usize = 0;
const MNC: usize = 1;
/// The codes within the network follow, each as wide as its default.
const FIRST_CODE: usize = 2;

const COUNTRY: Helper = Helper::code("mcc", 0, 4, "000");
const NETWORK: Helper =
    Helper::code("mnc", 3, 3, "000").with_advice("; a two-digit MNC ends in f, as in 01f");
const LAC: Helper = Helper::code("lac", 1, 4, "0000");

pub(super) static LAI: Family = Family {
    name: "lai",
    helpers: &[COUNTRY, NETWORK, LAC],
    hex_size: 5..=5,
    pack,
    unpack: |octets, found| unpack(octets, &[4], found),
    ..BASE
};

pub(super) static CELL: Family = Family {
    name: "cell",
    helpers: &[COUNTRY, NETWORK, LAC, Helper::code("ci_sac", 1, 4, "0000")],
    hex_size: 7..=7,
    unpack: |octets, found| unpack(octets, &[4, 4], found),
    ..LAI
};

pub(super) static TRACKING_AREA: Family = Family {
    name: "tracking-area",
    helpers: &[COUNTRY, NETWORK, Helper::code("tac", 1, 4, "0000")],
    hex_size: 5..=5,
    ..LAI
};

pub(super) static EUTRAN_CELL: Family = Family {
    name: "eutran-cell",
    helpers: &[COUNTRY, NETWORK, Helper::code("eci", 1, 7, "0000000")],
    hex_size: 7..=7,
    unpack: |octets, found| unpack(octets, &[7], found),
    ..CELL
};

/// A GlobalCellId, or the cell of a GPRS location, may end after the LAC. Helpers always make a cell.
pub(super) static CELL_OR_AREA: Family = Family {
    name: "cell-or-area",
    hex_size: 5..=7,
    unpack: |octets, found| match octets.len() {
        5 | 6 => unpack(&octets[..5], &[4], found),
        _ => unpack(octets, &[4, 4], found),
    },
    ..CELL
};

pub(super) static PLMN: Family = Family {
    name: "plmn",
    helpers: &[COUNTRY, NETWORK],
    pack,
    unpack: |octets, found| unpack(octets, &[], found),
    ..BASE
};

pub(super) static ROUTING_AREA: Family = Family {
    name: "routing-area",
    helpers: &[
        COUNTRY,
        NETWORK,
        LAC,
        Helper::code("rac", 1, 2, "00").in_hex(),
    ],
    pack,
    unpack: |octets, found| unpack(octets, &[4, 2], found),
    ..BASE
};

pub(super) static NR_TRACKING_AREA: Family = Family {
    name: "nr-tracking-area",
    helpers: &[COUNTRY, NETWORK, Helper::code("tac", 1, 6, "000000")],
    pack,
    unpack: |octets, found| unpack(octets, &[6], found),
    ..BASE
};

/// TS 29.002 refers to TS 38.413, which has 36 bits and no octets. The spare bits come first, as
/// they do in an E-UTRAN cell.
pub(super) static NR_CELL: Family = Family {
    name: "nr-cell",
    helpers: &[COUNTRY, NETWORK, Helper::code("nci", 1, 9, "000000000")],
    pack,
    unpack: |octets, found| unpack(octets, &[9], found),
    ..BASE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let digit =
        |helper, place: usize| nibbles::value(given.text(helper).as_bytes()[place], nibbles::HEX);
    out.extend([
        digit(MCC, 1) << 4 | digit(MCC, 0),
        digit(MNC, 2) << 4 | digit(MCC, 2),
        digit(MNC, 1) << 4 | digit(MNC, 0),
    ]);
    for code in (FIRST_CODE..given.helpers.len()).map(|index| given.text(index)) {
        let octet = |pair: &[u8]| {
            pair.iter().fold(0, |sum, &digit| {
                sum << 4 | nibbles::value(digit, nibbles::HEX)
            })
        };
        out.extend(code.as_bytes().rchunks(2).rev().map(octet));
    }
    Ok(())
}

/// `widths` holds the count of hex digits in each code after the MNC.
#[inline]
fn unpack(octets: &[u8], widths: &[usize], found: &mut Parts) -> Option<()> {
    let ([a, b, c], mut codes) = octets.split_first_chunk()?;
    found.set_hex(MCC, &[a & 15, (a & 0xf0) | (b & 15)], 1);
    found.set_hex(MNC, &[c & 15, (c & 0xf0) | (b >> 4)], 1);
    for (index, width) in (FIRST_CODE..).zip(widths) {
        let code;
        (code, codes) = codes.split_at_checked(width.div_ceil(2))?;
        found.set_hex(index, code, width % 2);
    }
    codes.is_empty().then_some(())
}
