//! A string with helpers is unpacked, and a new one is packed from the helpers alone. Spare bits,
//! a cause's diagnostics and whatever else no helper shows are left behind.

use super::harmless;
use super::substitutes::Substitutes;
use crate::helpers::{Coding, Family, Form, Part, Parts};

const TIMES: [&str; 3] = ["yyyymmddhhmmss", "yymmddhhmmss", "discharged"];
const OTHER_TIME: &str = "20000101000000";
/// Q.763 §3.24: the later schemes of generic digits are binary.
const LAST_SCHEME_OF_DIGITS: i64 = 2;

#[derive(Default)]
pub(super) struct Repacked {
    pub octets: Vec<u8>,
    pub has_substitute: bool,
    pub blanked: usize,
}

/// Gives nothing if the octets do not fit the family, or its helpers cannot make them again.
pub(super) fn repack(
    substitutes: &Substitutes,
    family: &Family,
    old: &[u8],
    coding: Coding,
) -> Option<Repacked> {
    let (mut found, mut given) = (Parts::default(), Parts::default());
    family.unpack(old, coding, &mut found).then_some(())?;
    let parts = family.helpers.iter().enumerate();
    let parts: Vec<_> = parts
        .filter_map(|(index, helper)| Some((index, helper, found.get(index)?)))
        .collect();
    parts.first()?;
    let mut new = Repacked::default();
    for (index, helper, part) in parts {
        let mut substitute = |text| {
            new.has_substitute = true;
            text
        };
        let text = match (helper.form(), helper.suffix(), part) {
            (_, "scheme", Part::Integer(scheme)) if scheme > LAST_SCHEME_OF_DIGITS => return None,
            // Q.763 §3.26 leaves these values spare, so they may be digits that lack a header.
            (_, "nqi", Part::Integer(11..0x80)) | (_, "noa", Part::Integer(9..0x70)) => continue,
            (form, _, _) if harmless::is_part(form) => {
                given.put(index, part);
                continue;
            }
            (Form::Decimal { least, most, .. }, suffix, Part::Decimal(value)) => {
                new.has_substitute = true;
                let other = Part::Decimal(substitutes.decimal(value, least, most));
                given.put(index, if suffix == "uncertainty" { part } else { other });
                continue;
            }
            (Form::Text, "language", Part::Text(letters)) if letters.len() == 2 => letters.into(),
            (Form::Text, _, Part::Text(text)) => substitute(substitutes.text(text)),
            (Form::Digits { .. }, "digits" | "mcc" | "mnc", Part::Text(digits)) => {
                substitute(substitutes.number(digits))
            }
            (Form::Digits { .. }, suffix, Part::Text(digits)) if TIMES.contains(&suffix) => {
                match harmless::is_time(digits) {
                    true => digits.to_owned(),
                    false => substitute(OTHER_TIME[14 - digits.len().min(14)..].to_owned()),
                }
            }
            (Form::Digits { .. }, _, Part::Text(code)) => substitute(substitutes.area(code)?),
            (Form::IpAddress, _, Part::Text(address)) => {
                substitute(substitutes.ip_address(address.parse().ok()?)?.to_string())
            }
            (Form::Hex, "data", Part::Text(hex)) => {
                new.blanked += hex.len() / 2;
                "0".repeat(hex.len())
            }
            _ => continue,
        };
        given.put(index, Part::Text(&text));
    }
    family.pack(&given, coding, &mut new.octets).ok()?;
    new.blanked += old.len().saturating_sub(new.octets.len());
    Some(new)
}
