//! The digits that name a country or a network, and not a subscriber.
//!
//! A substitute is a code of the same length, so a reader still finds where the code ends.

use super::digits::FEWEST_DIGITS;
use super::substitutes::{Purpose, Substitutes, push_decimal};

/// A national number seldom has this many digits without a zero before them.
const SHORTEST_INTERNATIONAL: usize = 11;
/// TS 22.101 §10.1.1
const EMERGENCY_NUMBERS: [&str; 8] = ["112", "911", "000", "08", "110", "999", "118", "119"];

/// What a number starts with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbering {
    /// Its digits are left to show that.
    Unknown,
    /// A country code (E.164).
    International,
    /// Perhaps a trunk prefix, but no country code.
    National,
    /// An MCC and an MNC (E.212).
    Imsi,
    /// Nothing that others share: it is a PIN, a voucher or the like.
    None,
}

impl Numbering {
    /// What an ISUP number or a global title says of itself (Q.763 §3.9, Q.713 §3.4.2.3).
    pub fn of_address(nature: Option<u8>, plan: Option<u8>) -> Self {
        match (nature, plan) {
            (_, Some(6)) => Self::Imsi,
            (Some(4), _) => Self::International,
            (Some(1 | 3), _) => Self::National,
            _ => Self::Unknown,
        }
    }

    /// That of a run of digits in a text. A long one is more likely a voucher than an IMSI.
    pub(super) fn in_text(self, has_plus: bool, run: &str) -> Self {
        match self {
            Self::None => self,
            _ if has_plus => Self::International,
            _ if run.len() >= 14 && !run.starts_with("00") => Self::None,
            _ => Self::Unknown,
        }
    }
}

/// The length of the country code that starts with these two digits (E.164).
fn country_code_length(start: u64) -> usize {
    match start {
        ..10 => 0,
        10..=19 | 70..=79 => 1,
        20 | 27 | 30..=34 | 36 | 39..=41 | 43..=49 | 51..=58 | 60..=66 => 2,
        81 | 82 | 84 | 86 | 90..=95 | 98 => 2,
        _ => 3,
    }
}

/// The count of digits in the MNCs of a country, or nothing for an MCC of no country (E.212).
fn mnc_length(mcc: u64) -> Option<usize> {
    match mcc {
        302 | 310..=316 | 330 | 334 | 338 | 342 | 344 | 346 | 348 | 352 | 354 | 356 | 358 => {
            Some(3)
        }
        360 | 365 | 366 | 376 | 405 | 708 | 722 | 732 | 750 => Some(3),
        200..800 => Some(2),
        _ => None,
    }
}

fn value(digits: &str) -> u64 {
    digits.parse().unwrap_or(0)
}

/// The `*100` that starts a control string such as `*100#` or `**100*1234#` (TS 22.030 §6.5.2).
pub(super) fn service_code(text: &str) -> Option<&str> {
    let code = text.trim_start_matches(['*', '#']);
    let rest = code.trim_start_matches(|character: char| character.is_ascii_digit());
    let is_one = (1..=3).contains(&(text.len() - code.len()))
        && (2..=3).contains(&(code.len() - rest.len()))
        && rest.starts_with(['*', '#'])
        && rest.ends_with('#');
    is_one.then(|| &text[..text.len() - rest.len()])
}

/// Whether a member's digits are an emergency number, or a service code with no parameter.
pub(super) fn is_public(digits: &str) -> bool {
    let digits = digits.strip_suffix('f').unwrap_or(digits);
    EMERGENCY_NUMBERS.contains(&digits)
        || service_code(digits).is_some_and(|code| code.len() + 1 == digits.len())
}

impl Substitutes {
    /// Whether the codes in a number of this kind stay as they are.
    pub fn keeps(&self, numbering: Numbering) -> bool {
        self.keeps_networks && numbering != Numbering::None
    }

    /// Appends the substitute of the codes that decimal `digits` start with, and gives the rest.
    pub fn network<'a>(
        &mut self,
        digits: &'a str,
        numbering: Numbering,
        out: &mut String,
    ) -> &'a str {
        let is_imsi = match numbering {
            Numbering::None => return digits,
            Numbering::Imsi => matches!(digits.len(), 14 | 15),
            // An E.214 global title may be as long, but it says that it is international.
            Numbering::Unknown if digits.len() == 15 => {
                !digits.starts_with('0') || digits.starts_with("001")
            }
            _ => false,
        };
        if is_imsi {
            let (mcc, rest) = digits.split_at(3);
            let (mnc, rest) = rest.split_at(mnc_length(value(mcc)).unwrap_or(2));
            self.mcc(mcc, out);
            self.mnc(mcc, mnc, out);
            return rest;
        }
        let zeros = digits.bytes().take(2).take_while(|&it| it == b'0').count();
        let (prefix, rest) = digits.split_at(if digits.len() > 8 { zeros } else { 0 });
        out.push_str(prefix);
        let is_international = match numbering {
            Numbering::International => true,
            Numbering::National => prefix == "00",
            _ => prefix == "00" || (prefix.is_empty() && rest.len() >= SHORTEST_INTERNATIONAL),
        };
        let length = country_code_length(value(&rest[..2]));
        if !is_international || length == 0 || rest.len() < length + FEWEST_DIGITS {
            return rest;
        }
        let (code, rest) = rest.split_at(length);
        let is_as_long =
            |other: u64| country_code_length(other * 100 / 10_u64.pow(length as u32)) == length;
        self.code(Purpose::Country, code, is_as_long, out);
        rest
    }

    /// Appends the substitute of an MCC of three decimal digits.
    pub fn mcc(&mut self, mcc: &str, out: &mut String) {
        let length = mnc_length(value(mcc));
        self.code(Purpose::Mcc, mcc, |other| mnc_length(other) == length, out);
    }

    /// Appends the substitute of an MNC of two or three decimal digits. Its start depends on the
    /// first two alone, so a cell matches an IMSI even where the MNC's length is not the usual one.
    pub fn mnc(&mut self, mcc: &str, mnc: &str, out: &mut String) {
        let (mcc, (start, last)) = (value(mcc) as u32, mnc.split_at(2));
        self.code(Purpose::Mnc(mcc), start, |_| true, out);
        if !last.is_empty() {
            let network = mcc * 100 + value(start) as u32;
            self.code(Purpose::MncEnd(network), last, |_| true, out);
        }
    }

    fn code(&mut self, purpose: Purpose, old: &str, fits: impl Fn(u64) -> bool, out: &mut String) {
        match self.keeps_networks {
            true => out.push_str(old),
            false => push_decimal(self.decimal_digits(purpose, old, fits), old.len(), out),
        }
    }
}
