//! SMS-DELIVER-REPORT and SMS-SUBMIT-REPORT (TS 23.040 §9.2.2.1a, §9.2.2.2a).
//!
//! ```text
//! spare | has header | spare (4) | type (2)
//! 1 | failure cause (7)            only in the report of a failure
//! parameter indicator (8)          and one more octet for each extension bit
//! time stamp (56)                  only in SMS-SUBMIT-REPORT
//! protocol, coding, user data      those that the indicator announces
//! ```

use super::{OWN, Rest, TIME, TYPE, TYPE_BITS, helpers, kind, pack_time, user_data};
use crate::error::Error;
use crate::helpers::{BASE, Family, Form, Given, Helper, Parts, date_time};

const FAILURE: usize = OWN;

const TYPES: &[(&str, u8)] = &[("deliver-report", 0), ("submit-report", OF_SUBMIT)];
const OF_SUBMIT: u8 = 1;
/// §9.2.3.22: the causes below this are reserved, and so is an indicator of one octet.
const LEAST_CAUSE: u8 = 0x80;
const CAUSES: Form = Form::Integer {
    least: LEAST_CAUSE as i64,
    most: 0xff,
    step: 1,
};

static HELPERS: &[Helper] = helpers![kind(TYPES), Helper::source("failure", CAUSES).qualifying()];

/// The report in an error.
pub(in crate::helpers) static REPORT: Family = Family {
    name: "sms-report",
    helpers: HELPERS,
    pack,
    unpack,
    ..BASE
};

/// The report in a result. Only `80 00` is well formed both as a cause with an indicator and as an
/// indicator of two octets, and here it is the indicator.
pub(in crate::helpers) static ACKNOWLEDGEMENT: Family = Family {
    name: "sms-ack",
    helpers: HELPERS,
    pack,
    unpack: |octets, found| match octets {
        [_, LEAST_CAUSE, 0, ..] => unpack_as(octets, false, found),
        _ => unpack(octets, found),
    },
    unpack_otherwise: Some(unpack),
    ..BASE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let kind = given.code(TYPE).unwrap_or_default();
    out.push(user_data::flag(given) | kind);
    out.extend(given.has(FAILURE).then(|| given.integer(FAILURE) as u8));
    out.push(user_data::indicator(given));
    if kind == OF_SUBMIT {
        pack_time(given, TIME, out);
    }
    user_data::pack_indicated(given, out)
}

/// A cause and an indicator with its extension bit look alike. The octet is an indicator only if
/// the report does not fit with a cause, and the octet has no reserved bit.
fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    let second = *octets.get(1)?;
    if second >= LEAST_CAUSE {
        let fit = unpack_as(octets, true, found);
        if fit.is_some() || second & user_data::RESERVED != 0 {
            return fit;
        }
    }
    unpack_as(octets, false, found)
}

fn unpack_as(octets: &[u8], has_cause: bool, found: &mut Parts) -> Option<()> {
    found.clear();
    let mut rest = Rest(octets);
    let first = rest.octet()?;
    found.set_text(TYPE, TYPES.get(usize::from(first & TYPE_BITS))?.0.chars());
    if has_cause {
        rest.number(FAILURE, found)?;
        // Before the indicator was defined, a report ended here.
        if rest.end().is_some() {
            return Some(());
        }
    }
    let indicator = user_data::unpack_indicator(&mut rest)?;
    if first & TYPE_BITS == OF_SUBMIT {
        rest.time(TIME, found)?;
    }
    user_data::unpack_indicated(&mut rest, first, indicator, found).and(rest.end())
}
