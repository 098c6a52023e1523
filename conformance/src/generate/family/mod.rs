//! The helper families, stated a second time from the standards.
//!
//! Each draws the values of its helpers and packs them. Ranges, defaults and layouts are its own,
//! so the codec's packing can be found wrong.

mod area;
mod code;
mod gprs;
mod gsm;
mod number;
mod open;
mod sms;
mod sweep;
mod time;
mod ussd;

use sigcodec::schema::Member;

use super::scalar::width_edges;
use super::{Goals, Part};
use crate::dice::Dice;
pub(crate) use open::any_element;
pub(super) use sweep::Sweep;
pub(super) use ussd::Alphabet;

pub(crate) const USSD_CODING: &str = "ussd-coding";
pub(super) const USSD_STRING: &str = "ussd-string";
pub(super) const USSD_LANGUAGE: Goals = Goals::helper(1);

const DECIMAL: &str = "0123456789";
const HEX: &str = "0123456789abcdef";

/// The values that the helpers of a string lean towards.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bias {
    /// Their encode defaults, so that they can be left out.
    Defaults,
    Mixed,
    Least,
    Most,
}

/// A string in the making.
pub(super) struct Draft<'w, 'd> {
    pub dice: &'w mut Dice<'d>,
    pub member: Member<'w>,
    pub standard: bool,
    /// The helpers alone must give the contents. In a sweep, a family clears it where they cannot.
    pub exact: bool,
    /// The suffix of a helper that the contents should have.
    pub lead: &'static str,
    pub bias: Bias,
    /// The count of octets to make, where the family leaves it open.
    pub length: usize,
    /// `length` is to be reached even where real values are shorter.
    pub fills: bool,
    pub alphabet: Alphabet,
    /// A coding scheme is to put a language before the text.
    pub wants_language: bool,
    pub parts: Vec<Part>,
    /// In a sweep, `length` is the most octets to make.
    pub sweep: Option<&'w mut Sweep>,
}

/// The contents, or nothing if the family has none to state.
pub(super) fn pack(draft: &mut Draft<'_, '_>) -> Option<Vec<u8>> {
    Some(match draft.member.family()? {
        _ if draft.member.is_opaque() => open::opaque(draft)?,
        "octets" => draft.dice.filler().octets(draft.length),
        "any" => open::any(draft),
        "ascii" => open::text(draft, false),
        "unicode" => open::text(draft, true),
        "tbcd" => number::tbcd(draft),
        "group-id" => number::group_id(draft, 3),
        "long-group-id" => number::group_id(draft, 4),
        "address" => number::address(draft),
        "isup-called" => number::called(draft),
        "isup-calling" => number::calling(draft),
        "isup-location" => number::location(draft),
        "isup-redirecting" => number::redirecting(draft),
        "isup-generic-number" => number::generic(draft),
        "isup-generic-digits" => number::generic_digits(draft),
        "cause" => number::cause(draft),
        "redirection" => number::redirection(draft),
        "lai" => area::identity(draft, &[("lac", 4)]),
        "cell" => area::identity(draft, &[("lac", 4), ("ci_sac", 4)]),
        "tracking-area" => area::identity(draft, &[("tac", 4)]),
        "eutran-cell" => area::identity(draft, &[("eci", 7)]),
        "cell-or-area" => area::cell_or_area(draft),
        "plmn" => area::identity(draft, &[]),
        "routing-area" => area::identity(draft, &[("lac", 4), ("rac", 2)]),
        "nr-tracking-area" => area::identity(draft, &[("tac", 6)]),
        "nr-cell" => area::identity(draft, &[("nci", 9)]),
        "ss-code" => code::named(draft, code::SUPPLEMENTARY_SERVICES),
        "teleservice" => code::named(draft, code::TELESERVICES),
        "bearer-service" => code::named(draft, code::BEARER_SERVICES),
        "category" => code::named(draft, code::CATEGORIES),
        "gsn-address" => gprs::gsn_address(draft),
        "pdp-address" => gprs::address(draft),
        "apn" => gprs::access_point(draft),
        "sms-address" => sms::party(draft, "text"),
        "sms" => sms::message(draft, sms::Direction::Either),
        "sms-submit" => sms::message(draft, sms::Direction::ToCentre),
        "sms-deliver" => sms::message(draft, sms::Direction::ToHandset),
        "sms-report" | "sms-ack" => sms::report(draft),
        "geographical" => area::point(draft),
        "date-time" => time::date_and_time(draft),
        "time-zone" => time::with_zone(draft),
        USSD_CODING => ussd::coding(draft),
        USSD_STRING => ussd::string(draft)?,
        _ => return None,
    })
}

impl Draft<'_, '_> {
    /// In a sweep, one of `count` options that no earlier string has taken in this decision.
    fn unseen(&mut self, name: &'static str, count: usize) -> Option<usize> {
        self.sweep.as_mut()?.take((name, 0, count), self.dice)
    }

    /// One of `options`. A sweep takes each.
    pub fn one_of<T: Copy>(&mut self, name: &'static str, options: &[T]) -> T {
        let unseen = self.unseen(name, options.len());
        options[unseen.unwrap_or_else(|| self.dice.below(options.len()))]
    }

    /// `usual`, but a sweep first takes each count from 1 to `most`.
    fn count(&mut self, name: &'static str, most: usize, usual: usize) -> usize {
        self.unseen(name, most).map_or(usual, |below| below + 1)
    }

    /// A number in `least..=most`, by the bias. A sweep takes each, or the edges of a wide range.
    fn biased(&mut self, name: &'static str, least: i64, most: i64, default: Option<i64>) -> i64 {
        if self.sweep.is_some() {
            let all = match most.abs_diff(least) {
                ..256 => Vec::from_iter(least..=most),
                _ => width_edges(least, most),
            };
            return self.one_of(name, &all);
        }
        match (self.bias, default) {
            (Bias::Least, _) => least,
            (Bias::Most, _) => most,
            (Bias::Defaults, Some(default)) => default,
            _ => match self.dice.weighted(&[2, 1, 1, 4]) {
                0 => default.unwrap_or(0.clamp(least, most)),
                1 => least,
                2 => most,
                _ => self.dice.between(least, most),
            },
        }
    }

    /// A helper of `width` bits. `assigned` holds the values that the standard gives a meaning.
    fn bits(
        &mut self,
        suffix: &'static str,
        width: u32,
        default: Option<u8>,
        assigned: &[u8],
    ) -> u8 {
        let most = (1 << width) - 1;
        let value = if self.standard {
            let index = assigned.iter().position(|&value| Some(value) == default);
            let last = assigned.len() as i64 - 1;
            assigned[self.biased(suffix, 0, last, index.map(|index| index as i64)) as usize]
        } else {
            self.biased(suffix, 0, most, default.map(i64::from)) as u8
        };
        self.state(suffix, value.into(), (0, most), Some(value) == default);
        value
    }

    fn state(&mut self, suffix: &'static str, value: i64, range: (i64, i64), omissible: bool) {
        self.parts.push(Part {
            range: Some(range),
            omissible,
            ..Part::new(suffix, value)
        });
    }

    /// Places in an alphabet of `size` digits. A sweep has each digit in each place.
    fn digits(&mut self, name: &'static str, count: usize, size: usize) -> Vec<u8> {
        let mut filler = self.dice.filler();
        let digit = |place| {
            let unseen = self
                .sweep
                .as_mut()
                .and_then(|sweep| sweep.take((name, place + 1, size), self.dice));
            unseen.unwrap_or_else(|| filler.below(size)) as u8
        };
        (0..count).map(digit).collect()
    }

    fn state_digits(&mut self, suffix: &'static str, digits: &[u8], alphabet: &str) {
        let text = spelt(digits, alphabet);
        self.parts.push(Part {
            respelt: Some(text.to_ascii_uppercase().into()),
            ..Part::new(suffix, text)
        });
    }
}

fn spelt(digits: &[u8], alphabet: &str) -> String {
    let character = |&digit| char::from(alphabet.as_bytes()[usize::from(digit)]);
    digits.iter().map(character).collect()
}

/// Two digits an octet, the first in the low half, with `filler` after an odd count.
fn semi_octets(digits: &[u8], filler: u8) -> impl Iterator<Item = u8> {
    let octet = move |pair: &[u8]| pair[0] + 16 * pair.get(1).unwrap_or(&filler);
    digits.chunks(2).map(octet)
}

/// Two digits an octet, the first in the high half.
fn big_endian(digits: &[u8]) -> impl Iterator<Item = u8> {
    let octet = |pair: &[u8]| pair.iter().fold(0, |sum, digit| 16 * sum + digit);
    digits.rchunks(2).rev().map(octet)
}
