//! SMS-DELIVER, SMS-SUBMIT, SMS-STATUS-REPORT and SMS-COMMAND (TS 23.040 §9.2.2.1 to §9.2.2.4).
//!
//! ```text
//! deliver        reply path | has header | report | spare | loop | no more | 00
//!                party, protocol, coding, time stamp, user data
//! submit         reply path | has header | report | validity format (2) | reject duplicates | 01
//!                reference, party, protocol, coding, validity (0, 8 or 56), user data
//! status report  spare | has header | of a command | spare | loop | no more | 10
//!                reference, party, time stamp, discharge time, status, [indicator, what it announces]
//! command        spare | has header | report | spare (3) | 10
//!                reference, protocol, command, message number, party, length, data
//! ```

use super::{CODING, DATA, OWN, PROTOCOL, Rest, TIME, TYPE, TYPE_BITS};
use super::{helpers, kind, octet, pack_time, party, time, user_data};
use crate::error::Error;
use crate::helpers::{BASE, Bits, Family, Form, Given, Helper, Parts, date_time, invalid};

const PARTY: usize = OWN;
const REFERENCE: usize = PARTY + party::COUNT;
const VALIDITY: usize = REFERENCE + 1;
const STATUS: usize = REFERENCE + 2;
const DISCHARGED: usize = REFERENCE + 3;
const COMMAND: usize = REFERENCE + 5;
const MESSAGE_NUMBER: usize = REFERENCE + 6;
const STATUS_REPORT: Bits = Bits(REFERENCE + 7, 0b0010_0000);
const REPLY_PATH: Bits = Bits(REFERENCE + 8, 0b1000_0000);
/// The bit is set where there are no more.
const MORE_MESSAGES: Bits = Bits(REFERENCE + 9, 0b0000_0100);
const LOOP_PREVENTION: Bits = Bits(REFERENCE + 10, 0b0000_1000);
const REJECT_DUPLICATES: Bits = Bits(REFERENCE + 11, 0b0000_0100);
/// Only [`EITHER_WAY`] has this helper, so it comes last.
const AMBIGUOUS: usize = REFERENCE + 12;

const VALIDITY_FORMAT: u8 = 0b0001_1000;
const RELATIVE: u8 = 0b0001_0000;

const OF_DELIVER: u8 = 0;
const OF_SUBMIT: u8 = 1;
const OF_STATUS_REPORT: u8 = 2;
/// A command has the type bits of a status report. The bit above them tells the two apart here.
const OF_COMMAND: u8 = 6;
const TYPES: &[(&str, u8)] = &[
    ("deliver", OF_DELIVER),
    ("submit", OF_SUBMIT),
    ("status-report", OF_STATUS_REPORT),
    ("command", OF_COMMAND),
];

static HELPERS: &[Helper] = helpers![
    kind(TYPES).qualifying(),
    party::NUMBER,
    Helper::source("party_text", Form::Text),
    party::NATURE,
    party::PLAN,
    octet("reference").or(0).volatile(),
    octet("validity"),
    octet("status").or(0),
    time("discharged"),
    date_time::offset("discharged_offset"),
    octet("command").or(0),
    octet("message_number").or(0),
    Helper::qualifier("status_report", 1, 0),
    Helper::qualifier("reply_path", 1, 0),
    Helper::qualifier("more_messages", 1, 0),
    Helper::qualifier("loop_prevention", 1, 0),
    Helper::qualifier("reject_duplicates", 1, 0),
    Helper::source("ambiguous", ALWAYS_ONE).qualifying(),
];
const ALWAYS_ONE: Form = Form::Integer {
    least: 1,
    most: 1,
    step: 1,
};

/// A message towards the service centre: an SMS-SUBMIT or an SMS-COMMAND.
pub(in crate::helpers) static SUBMIT: Family = Family {
    name: "sms-submit",
    helpers: HELPERS.split_at(AMBIGUOUS).0,
    pack: |given, out| pack(given, OF_SUBMIT, out),
    unpack: |octets, found| unpack(octets, OF_COMMAND, found),
    unpack_otherwise: Some(|octets, found| unpack(octets, OF_STATUS_REPORT, found)),
    ..BASE
};

/// A message towards the handset: an SMS-DELIVER or an SMS-STATUS-REPORT.
pub(in crate::helpers) static DELIVER: Family = Family {
    name: "sms-deliver",
    helpers: HELPERS.split_at(AMBIGUOUS).0,
    pack: |given, out| pack(given, OF_DELIVER, out),
    unpack: |octets, found| unpack(octets, OF_STATUS_REPORT, found),
    unpack_otherwise: Some(|octets, found| unpack(octets, OF_COMMAND, found)),
    ..BASE
};

/// A message in an operation that goes both ways. It is an SMS-SUBMIT unless its helpers say otherwise.
pub(in crate::helpers) static EITHER_WAY: Family = Family {
    name: "sms",
    helpers: HELPERS,
    pack: |given, out| pack(given, OF_SUBMIT, out),
    unpack: |octets, found| unpack_either_way(octets, likelier(octets), found),
    unpack_otherwise: Some(|octets, found| {
        unpack_either_way(octets, twin(likelier(octets)), found)
    }),
    ..BASE
};

fn pack(given: Given<'_>, usual: u8, out: &mut Vec<u8>) -> Result<(), Error> {
    let kind = given.code(TYPE).unwrap_or(match () {
        () if given.has(STATUS) => OF_STATUS_REPORT,
        () if given.has(COMMAND) => OF_COMMAND,
        () if given.has(TIME) => OF_DELIVER,
        () => usual,
    });
    let number = |index| given.integer(index) as u8;
    let first = kind & TYPE_BITS | given.octet([STATUS_REPORT]) | user_data::flag(given);
    let onward = given.octet([LOOP_PREVENTION, MORE_MESSAGES]) ^ MORE_MESSAGES.1;
    match kind {
        OF_DELIVER => {
            out.push(first | onward | given.octet([REPLY_PATH]));
            party::pack(given, PARTY, out)?;
            out.extend([number(PROTOCOL), user_data::scheme(given)]);
            pack_time(given, TIME, out);
            user_data::pack(given, out)
        }
        OF_SUBMIT => {
            let validity = given.has(VALIDITY).then(|| number(VALIDITY));
            let flags = given.octet([REPLY_PATH, REJECT_DUPLICATES]);
            out.extend([
                first | flags | validity.map_or(0, |_| RELATIVE),
                number(REFERENCE),
            ]);
            party::pack(given, PARTY, out)?;
            out.extend([number(PROTOCOL), user_data::scheme(given)]);
            out.extend(validity);
            user_data::pack(given, out)
        }
        OF_STATUS_REPORT => {
            out.extend([first | onward, number(REFERENCE)]);
            party::pack(given, PARTY, out)?;
            pack_time(given, TIME, out);
            pack_time(given, DISCHARGED, out);
            out.push(number(STATUS));
            out.extend(Some(user_data::indicator(given)).filter(|&indicator| indicator != 0));
            user_data::pack_indicated(given, out)
        }
        _ => {
            out.push(first);
            out.extend([REFERENCE, PROTOCOL, COMMAND, MESSAGE_NUMBER].map(number));
            party::pack(given, PARTY, out)?;
            let length = u8::try_from(given.text(DATA).len() / 2);
            out.push(length.map_err(|_| invalid("`_data` is too long to count"))?);
            crate::hex::decode_into(given.text(DATA), out)
        }
    }
}

/// The other type that has the type bits of `kind`, which is a command or a status report.
fn twin(kind: u8) -> u8 {
    kind ^ OF_COMMAND ^ OF_STATUS_REPORT
}

/// Where a status report has the type of its address, whose highest bit is set, a command has its
/// code, which is small unless it is the service centre's own.
fn likelier(octets: &[u8]) -> u8 {
    match octets.get(3) {
        Some(0x80..0xe0) => OF_STATUS_REPORT,
        _ => OF_COMMAND,
    }
}

/// Octets that fit both a command and a status report are read as `preferred` (§9.2.3.1).
fn unpack(octets: &[u8], preferred: u8, found: &mut Parts) -> Option<()> {
    match octets.first()? & TYPE_BITS {
        OF_STATUS_REPORT => unpack_as(preferred, octets, found)
            .or_else(|| unpack_as(twin(preferred), octets, found)),
        kind => unpack_as(kind, octets, found),
    }
}

/// As [`unpack`], and sets `_ambiguous` if the octets fit both types.
fn unpack_either_way(octets: &[u8], preferred: u8, found: &mut Parts) -> Option<()> {
    let is_ambiguous = octets.first()? & TYPE_BITS == OF_STATUS_REPORT
        && unpack_as(twin(preferred), octets, found).is_some()
        && unpack_as(preferred, octets, found).is_some();
    if !is_ambiguous {
        return unpack(octets, preferred, found);
    }
    found.set(AMBIGUOUS, 1);
    Some(())
}

fn unpack_as(kind: u8, octets: &[u8], found: &mut Parts) -> Option<()> {
    found.clear();
    found.set_str(TYPE, crate::helpers::name_of(&[kind], TYPES)?);
    let mut rest = Rest(octets);
    let first = rest.octet()?;
    found.set_bits(first, [STATUS_REPORT]);
    if kind != OF_DELIVER {
        rest.number(REFERENCE, found)?;
    }
    if kind == OF_COMMAND {
        for index in [PROTOCOL, COMMAND, MESSAGE_NUMBER] {
            rest.number(index, found)?;
        }
    }
    party::unpack(&mut rest, PARTY, found)?;
    if matches!(kind, OF_DELIVER | OF_STATUS_REPORT) {
        found.set_bits(first ^ MORE_MESSAGES.1, [LOOP_PREVENTION, MORE_MESSAGES]);
    }
    match kind {
        OF_COMMAND => {
            let length = rest.octet()?;
            found.set_hex(DATA, rest.take(length.into())?, 0);
        }
        OF_STATUS_REPORT => {
            rest.time(TIME, found)?;
            rest.time(DISCHARGED, found)?;
            rest.number(STATUS, found)?;
            if rest.end().is_none() {
                let indicator = user_data::unpack_indicator(&mut rest)?;
                user_data::unpack_indicated(&mut rest, first, indicator, found)?;
            }
        }
        _ => {
            found.set_bits(first, [REPLY_PATH]);
            rest.number(PROTOCOL, found)?;
            let scheme = rest.number(CODING, found)?;
            if kind == OF_DELIVER {
                rest.time(TIME, found)?;
            } else {
                found.set_bits(first, [REJECT_DUPLICATES]);
                // An absolute or enhanced validity period has no helper.
                match first & VALIDITY_FORMAT {
                    0 => {}
                    RELATIVE => _ = rest.number(VALIDITY, found)?,
                    _ => _ = rest.take(7)?,
                }
            }
            user_data::unpack(&mut rest, first, scheme, found)?;
        }
    }
    rest.end()
}
