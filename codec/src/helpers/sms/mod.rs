//! Short messages: the transfer layer's protocol data units (TS 23.040 §9.2.2).
//!
//! Two bits give a unit's type, and each of their values means one thing towards the service centre
//! and another towards the handset. An argument holds a message and a result holds the report on it,
//! so the schema tells those apart. The schema also gives a message's direction, but for the one
//! operation of MAP version 2 that goes both ways. A message that fits only a type of the other
//! direction is shown as that type.
//!
//! The families share the indexes of the helpers that they have in common, which come first.

mod message;
mod party;
mod report;
mod user_data;

pub(super) use message::{DELIVER, EITHER_WAY, SUBMIT};
pub(super) use party::ADDRESS;
pub(super) use report::{ACKNOWLEDGEMENT, REPORT};

use super::{Form, Given, Helper, Parts, date_time, nibbles};

const TYPE: usize = 0;
const TEXT: usize = 1;
const DATA: usize = 2;
const HEADER: usize = 3;
const CONCAT_REFERENCE: usize = 4;
const CONCAT_TOTAL: usize = 5;
const CONCAT_PART: usize = 6;
const CODING: usize = 7;
const PROTOCOL: usize = 8;
/// The service centre's time stamp. The zone of a time has the index after it.
const TIME: usize = 9;
/// The index of a family's first helper of its own.
const OWN: usize = 11;

/// The bits of the first octet that give the type.
const TYPE_BITS: u8 = 0b11;

/// Makes the list of a family's helpers from its `_type` and the helpers of its own.
macro_rules! helpers {
    ($type:expr, $($own:expr),+ $(,)?) => {
        &[
            $type,
            Helper::source("text", Form::Text).qualifying(),
            Helper::source("data", Form::Hex).qualifying(),
            Helper::source("header", Form::Hex).qualifying(),
            Helper::number("concat_reference", 0xffff).qualifying().volatile(),
            super::octet("concat_total"),
            super::octet("concat_part"),
            super::octet("coding"),
            super::octet("protocol").or(0),
            super::time("yymmddhhmmss"),
            date_time::offset("offset_minutes"),
            $($own),+
        ]
    };
}
use helpers;

const fn octet(suffix: &'static str) -> Helper {
    Helper::number(suffix, 0xff).qualifying()
}

const fn time(suffix: &'static str) -> Helper {
    let digits = Helper::digits(suffix, nibbles::DECIMAL, 12, 12).volatile();
    digits
        .or_part(super::Part::Text("000101000000"))
        .qualifying()
}

const fn kind(names: &'static [(&'static str, u8)]) -> Helper {
    Helper::source("type", Form::Name { names })
}

/// The octets of a unit that are yet to be read.
struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn octet(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    /// Reads one octet as the helper at `index`.
    fn number(&mut self, index: usize, found: &mut Parts) -> Option<u8> {
        self.octet().inspect(|&value| found.set(index, value))
    }

    /// §9.2.3.11. A time that is not decimal has no helper, and the rest of the unit is still read.
    fn time(&mut self, index: usize, found: &mut Parts) -> Option<()> {
        let (&zone, digits) = self.take(7)?.split_last()?;
        let minutes =
            date_time::unpack_time(digits, index, found).and(date_time::unpack_zone(zone));
        if let Some(minutes) = minutes {
            found.set(index + 1, minutes);
        }
        Some(())
    }

    fn end(&self) -> Option<()> {
        self.0.is_empty().then_some(())
    }
}

fn pack_time(given: Given<'_>, index: usize, out: &mut Vec<u8>) {
    nibbles::pack_low_first(given.text(index), nibbles::DECIMAL, 0, out);
    out.push(date_time::pack_zone(given.integer(index + 1)));
}
