//! A string with helpers is unpacked, and a new one is packed from the helpers alone. Spare bits,
//! a cause's diagnostics and whatever else no helper shows are left behind.

use super::harmless;
use super::networks::Numbering;
use super::substitutes::Substitutes;
use crate::helpers::{Coding, Family, Form, Helper, Part, Parts, Workspace};
use crate::schema::Fact;
use crate::schema::fact::Facts;

const TIMES: [&str; 3] = ["yyyymmddhhmmss", "yymmddhhmmss", "discharged"];
const OTHER_TIME: &str = "20000101000000";
/// Q.763 §3.24: the later schemes of generic digits are binary.
const LAST_SCHEME_OF_DIGITS: i64 = 2;

/// A string to be packed again.
pub(super) struct Packed<'a> {
    pub family: &'static Family,
    pub facts: Facts,
    pub coding: Coding,
    pub octets: &'a [u8],
}

#[derive(Default)]
pub(super) struct Changes {
    pub has_substitute: bool,
    pub blanked: usize,
}

impl Packed<'_> {
    /// Leaves the new octets in `work.octets`. It gives nothing if the old ones do not fit the
    /// family, or its helpers cannot make them again.
    pub fn repack(&self, substitutes: &mut Substitutes, work: &mut Workspace) -> Option<Changes> {
        let (family, found, given) = (self.family, &mut work.found, &mut work.given);
        family
            .unpack(self.octets, self.coding, found)
            .then_some(())?;
        found.iter().next()?;
        given.clear();
        let (mut changes, mut text) = (Changes::default(), String::with_capacity(32));
        for (index, part) in found.iter() {
            let helper = &family.helpers[index];
            text.clear();
            match (helper.form(), helper.suffix(), part) {
                (_, "scheme", Part::Integer(scheme)) if scheme > LAST_SCHEME_OF_DIGITS => {
                    return None;
                }
                // Q.763 §3.26 leaves these values spare, so they may be digits that lack a header.
                (_, "nqi", Part::Integer(11..0x80)) | (_, "noa", Part::Integer(9..0x70)) => {}
                _ if is_kept(helper, part) => given.put(index, part),
                (Form::Decimal { least, most, .. }, _, Part::Decimal(value)) => {
                    changes.has_substitute = true;
                    given.put(
                        index,
                        Part::Decimal(substitutes.decimal(value, least, most)),
                    );
                }
                (Form::Hex, "data", Part::Text(hex)) => {
                    changes.blanked += hex.len() / 2;
                    given.put(index, Part::Text(&"0".repeat(hex.len())));
                }
                (Form::Text | Form::Digits { .. } | Form::IpAddress, _, Part::Text(old)) => {
                    self.substitute(substitutes, helper, old, found, &mut text)?;
                    changes.has_substitute |= text != old;
                    given.put(index, Part::Text(&text));
                }
                _ => {}
            }
        }
        work.octets.clear();
        family.pack(given, self.coding, &mut work.octets).ok()?;
        changes.blanked += self.octets.len().saturating_sub(work.octets.len());
        Some(changes)
    }

    /// Appends the substitute of one helper's text or digits.
    fn substitute(
        &self,
        substitutes: &mut Substitutes,
        helper: &Helper,
        old: &str,
        found: &Parts,
        out: &mut String,
    ) -> Option<()> {
        let is_decimal = |code: &&str| code.bytes().all(|digit| digit.is_ascii_digit());
        let mcc = || match self.part("mcc", found) {
            Some(Part::Text(mcc)) => Some(mcc).filter(is_decimal),
            _ => None,
        };
        let mnc = || Some(old.strip_suffix('f').unwrap_or(old)).filter(is_decimal);
        match (helper.form(), helper.suffix()) {
            (Form::IpAddress, _) => *out += &substitutes.ip_address(old.parse().ok()?)?.to_string(),
            (Form::Text, _) => substitutes.text(old, numbering(self.facts), out),
            (_, "digits") => substitutes.number(old, self.numbering(found), out),
            (_, "mcc") if mcc().is_some() => substitutes.mcc(old, out),
            (_, "mnc") if mcc().and(mnc()).is_some() => {
                substitutes.mnc(mcc()?, mnc()?, out);
                out.push_str(&old[out.len()..]);
            }
            (_, suffix) if TIMES.contains(&suffix) => *out += &OTHER_TIME[14 - old.len().min(14)..],
            _ => *out += &substitutes.area(old)?,
        }
        Some(())
    }

    /// What the number starts with, as its member or its type of address says.
    fn numbering(&self, found: &Parts) -> Numbering {
        let [nature, plan] = ["noa", "npi"].map(|suffix| match self.part(suffix, found) {
            Some(Part::Integer(value)) => u8::try_from(value).ok(),
            _ => None,
        });
        match (numbering(self.facts), nature) {
            (Numbering::Unknown, _) if self.family.name.starts_with("isup") => {
                Numbering::of_address(nature, plan)
            }
            // TS 29.002 §17.7.8 has other codes for the nature of an address than ISUP has.
            (Numbering::Unknown, Some(1)) => Numbering::of_address(Some(4), plan),
            (Numbering::Unknown, Some(2 | 4)) => Numbering::of_address(Some(3), plan),
            (Numbering::Unknown, _) => Numbering::of_address(None, plan),
            (stated, _) => stated,
        }
    }

    fn part<'p>(&self, suffix: &str, found: &'p Parts) -> Option<Part<'p>> {
        let mut helpers = self.family.helpers.iter();
        found.get(helpers.position(|helper| helper.suffix() == suffix)?)
    }
}

/// What the numbers in a member start with, as far as its facts say.
pub(super) fn numbering(facts: Facts) -> Numbering {
    match facts {
        _ if facts.has(Fact::Personal) => Numbering::None,
        _ if facts.has(Fact::Imsi) => Numbering::Imsi,
        _ => Numbering::Unknown,
    }
}

fn is_kept(helper: &Helper, part: Part<'_>) -> bool {
    match (helper.suffix(), part) {
        ("uncertainty", _) => true,
        ("language", Part::Text(code)) => {
            code.len() == 2 && code.bytes().all(|letter| letter.is_ascii_alphabetic())
        }
        (suffix, Part::Text(digits)) if TIMES.contains(&suffix) => harmless::is_time(digits),
        _ => harmless::is_part(helper.form()),
    }
}
