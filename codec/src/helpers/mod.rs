//! Helpers: the parts of a packed string, shown as `<field>_<suffix>` beside it.
//!
//! The address `91 21 43`, say, unpacks to `_digits` "1234", `_noa` 1 and `_npi` 1, and those pack
//! to it again. Each family has a file with its layout, a `pack` and an `unpack`. Neither panics on
//! any input. In a diagram a row is an octet, highest bit first, and `(n)` is a count of bits.

mod address;
mod any;
mod cause;
mod cell;
mod code;
mod date_time;
mod generic_digits;
mod geographical;
mod gprs;
mod gsm;
mod helper;
mod isup_number;
pub(crate) mod migration;
mod nibbles;
mod parts;
mod redirection;
mod sms;
mod text;
mod ussd_coding;
mod ussd_string;

use std::cell::Cell;
use std::ops::RangeInclusive;

pub(crate) use any::ANY;
pub(crate) use code::name_of;
pub use helper::{Form, Helper, HelperRole};
use parts::{Bits, Given};
pub(crate) use parts::{Part, Parts};
pub(crate) use text::{ASCII, UNICODE};
pub(crate) use ussd_coding::Coding;

use crate::error::{Error, ErrorKind};

/// The families that a schema can ask for with `AS`.
pub(crate) static FAMILIES: &[&Family] = &[
    &OCTETS,
    &address::ADDRESS,
    &address::GROUP_ID,
    &address::LONG_GROUP_ID,
    &address::TBCD,
    &cause::CAUSE,
    &cell::CELL,
    &cell::CELL_OR_AREA,
    &cell::EUTRAN_CELL,
    &cell::LAI,
    &cell::NR_CELL,
    &cell::NR_TRACKING_AREA,
    &cell::PLMN,
    &cell::ROUTING_AREA,
    &cell::TRACKING_AREA,
    &code::BEARER_SERVICE,
    &code::CATEGORY,
    &code::SS_CODE,
    &code::TELESERVICE,
    &date_time::DATE_TIME,
    &date_time::TIME_ZONE,
    &generic_digits::GENERIC_DIGITS,
    &geographical::GEOGRAPHICAL,
    &gprs::APN,
    &gprs::GSN_ADDRESS,
    &gprs::PDP_ADDRESS,
    &isup_number::CALLED,
    &isup_number::CALLING,
    &isup_number::GENERIC,
    &isup_number::LOCATION,
    &isup_number::REDIRECTING,
    &redirection::REDIRECTION,
    &sms::ADDRESS,
    &sms::DELIVER,
    &sms::EITHER_WAY,
    &sms::REPORT,
    &sms::ACKNOWLEDGEMENT,
    &sms::SUBMIT,
    &ussd_coding::USSD_CODING,
    &ussd_string::USSD_STRING,
];

/// Only the first so many bits of a BIT STRING can have names.
pub(crate) const NAMED_BITS: usize = 1024;

/// What a family has unless it says otherwise.
const BASE: Family = Family {
    name: "octets",
    helpers: &[],
    hex_size: 0..=usize::MAX,
    shows_hex: true,
    pack: |_, _| Ok(()),
    unpack: |_, _| Some(()),
    unpack_otherwise: None,
};

pub(crate) static OCTETS: Family = BASE;

#[derive(Debug)]
pub(crate) struct Family {
    pub name: &'static str,
    /// A [`Parts`] holds their values by the same indexes.
    pub helpers: &'static [Helper],
    /// The counts of octets that `_hex` may hold when it is the only source.
    pub hex_size: RangeInclusive<usize>,
    /// `_hex` is shown even for contents that fit.
    pub shows_hex: bool,
    /// Appends the contents. At least one source is given, and each value is of its helper's form.
    pack: fn(Given<'_>, &mut Vec<u8>) -> Result<(), Error>,
    /// Gives nothing if the contents do not fit the family.
    unpack: Unpack,
    /// The second reading of contents that fit in two ways. Encoding takes it when the family's
    /// first helper, a type, asks for it.
    unpack_otherwise: Option<Unpack>,
}

type Unpack = fn(&[u8], &mut Parts) -> Option<()>;

impl Family {
    pub fn pack(&self, given: &Parts, coding: Coding, out: &mut Vec<u8>) -> Result<(), Error> {
        (self.pack)(
            Given {
                helpers: self.helpers,
                parts: given,
                coding,
            },
            out,
        )
    }

    /// Puts the helpers of `octets` in `found`, and says whether the octets fit the family.
    #[inline]
    pub fn unpack(&self, octets: &[u8], coding: Coding, found: &mut Parts) -> bool {
        found.clear();
        found.coding = coding;
        let fits = self.helpers.is_empty() || (self.unpack)(octets, found).is_some();
        if !fits {
            found.clear();
        }
        fits
    }

    /// Unpacks `octets` into `work.found`, in the reading that `work.given` asks for.
    pub fn unpack_to_compare(&self, octets: &[u8], coding: Coding, work: &mut Workspace) {
        let Workspace { given, found, .. } = work;
        self.unpack(octets, coding, found);
        if let Some(otherwise) = self.unpack_otherwise
            && given.get(0).is_some()
            && !found.covers(given)
            && (otherwise(octets, found).is_none() || !found.covers(given))
        {
            self.unpack(octets, coding, found);
        }
    }

    /// The names of the codes, in a family that has nothing else.
    pub fn names(&self) -> Option<&'static [(&'static str, u8)]> {
        match self.helpers {
            [only] => match only.form() {
                Form::Name { names } => Some(names),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline]
    pub fn is_ussd_coding(&self) -> bool {
        std::ptr::eq(self, &ussd_coding::USSD_CODING)
    }

    #[inline]
    pub fn is_ussd_string(&self) -> bool {
        std::ptr::eq(self, &ussd_string::USSD_STRING)
    }

    /// Unpacks `octets` into `work.found`, and says whether that alone packs to the same octets.
    pub fn reproduces(&self, octets: &[u8], coding: Coding, work: &mut Workspace) -> bool {
        work.octets.clear();
        let has_source = |found: &Parts| {
            let mut helpers = self.helpers.iter().enumerate();
            helpers.any(|(index, helper)| {
                helper.role() == HelperRole::Source && found.get(index).is_some()
            })
        };
        self.unpack(octets, coding, &mut work.found)
            && has_source(&work.found)
            && self.pack(&work.found, coding, &mut work.octets).is_ok()
            && work.octets == octets
    }

    pub fn admit_hex(&self, count: usize) -> Result<(), Error> {
        if self.hex_size.contains(&count) {
            return Ok(());
        }
        let expected = crate::error::count(*self.hex_size.start(), *self.hex_size.end(), "octet");
        Err(invalid(format!(
            "expected {expected}, found {count}; the raw field takes any number"
        )))
    }
}

#[cold]
pub(crate) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidValue, message)
}

/// Buffers for packing and unpacking.
#[derive(Default)]
pub(crate) struct Workspace {
    pub given: Parts,
    pub found: Parts,
    pub octets: Vec<u8>,
}

impl Workspace {
    /// Lends out this thread's buffers, so that helpers cost no allocation.
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static KEPT: Cell<Option<Box<Workspace>>> = const { Cell::new(None) });
        let mut workspace = KEPT.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let outcome = work(&mut workspace);
        // A thread that is ending has nowhere to keep them.
        let _ = KEPT.try_with(|kept| kept.set(Some(workspace)));
        outcome
    }
}
