//! The substitutes of digits: of a whole number, and of those among other characters.
//!
//! A substitute that is the same everywhere is a code, and a code with few words is soon broken: a
//! menu that reads "1. ... 2. ..." gives away every digit. So only a long number has one. Shorter
//! runs of digits are drawn from the whole text around them, and one or two digits that have
//! nothing around them become zeros.

use super::networks::{self, Numbering};
use super::substitutes::{Purpose, Substitutes, push_decimal};

/// The last digits of a number, which its national and international forms have in common.
const SUBSCRIBER_DIGITS: usize = 8;
/// Fewer digits than this are too few to hide behind a substitute.
pub(super) const FEWEST_DIGITS: usize = 3;
/// Among other digits or in a text, a shorter run may be one group of a number or of a PIN.
const SHORTEST_NUMBER_IN_TEXT: usize = 7;
/// `*21*NUMBER*11#` has this many signs. A string with more is no number.
const MOST_SIGNS: usize = 4;
/// The marks that give service codes, host names and URIs their form.
const MARKS: &str = "*#+.@:";

impl Substitutes {
    /// Appends the substitute of a member's digits. The few signs among them stay.
    pub fn number(&mut self, old: &str, numbering: Numbering, out: &mut String) {
        let is_sign = |character: char| !character.is_ascii_digit();
        let digits = old.trim_matches(is_sign);
        if old.matches(is_sign).count() > MOST_SIGNS {
            let others = self.draw(Purpose::Text).after(old.as_bytes()).series(10);
            out.extend(others.take(old.len()).map(|digit| char::from(b'0' + digit)));
        } else if digits.contains(is_sign) {
            self.runs(old, numbering, |_| true, out);
        } else if self.keeps(numbering) && networks::is_public(old) {
            out.push_str(old);
        } else {
            let (before, rest) = old.split_at(old.len() - old.trim_start_matches(is_sign).len());
            out.push_str(before);
            self.whole_number(digits, numbering, out);
            out.push_str(&rest[digits.len()..]);
        }
    }

    /// Appends the substitute of a text. All but digits and a few marks becomes letters, spaces
    /// too, so that the lengths of the words are lost.
    pub fn text(&mut self, old: &str, numbering: Numbering, out: &mut String) {
        self.runs(old, numbering, |character| MARKS.contains(character), out);
    }

    fn runs(&mut self, old: &str, numbering: Numbering, stays: fn(char) -> bool, out: &mut String) {
        let mut rest = old;
        if let Some(code) = networks::service_code(old).filter(|_| self.keeps(numbering)) {
            out.push_str(code);
            rest = &old[code.len()..];
        }
        // "You pressed 7" has ten substitutes at most, so none of them may depend on the digit.
        let is_too_few = old.bytes().filter(u8::is_ascii_digit).count() < FEWEST_DIGITS;
        let is_too_short = old.chars().nth(FEWEST_DIGITS - 1).is_none();
        let draw = self.draw(Purpose::Text);
        let mut others = match is_too_few {
            _ if is_too_short => draw,
            true => draw.after(old.replace(|c: char| c.is_ascii_digit(), "0").as_bytes()),
            false => draw.after(old.as_bytes()),
        }
        .series(130);
        let mut other =
            |first: u8, count: u8| char::from(first + others.next().unwrap_or(0) % count);
        while let Some(first) = rest.chars().next() {
            let (run, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            match run.len() {
                0 if stays(first) => out.push(first),
                0 => out.push(other(b'a', 26)),
                length if is_too_few => out.push_str(&"00"[..length]),
                SHORTEST_NUMBER_IN_TEXT.. => {
                    let has_plus = old[..old.len() - rest.len()].ends_with('+');
                    self.whole_number(run, numbering.in_text(has_plus, run), out);
                }
                length => out.extend((0..length).map(|_| other(b'0', 10))),
            }
            rest = if run.is_empty() {
                &rest[first.len_utf8()..]
            } else {
                after
            };
        }
    }

    /// Appends the substitute of decimal digits: first that of their network, then of the rest.
    fn whole_number(&mut self, digits: &str, numbering: Numbering, out: &mut String) {
        if digits.len() < FEWEST_DIGITS {
            return out.push_str(&"00"[..digits.len()]);
        }
        let digits = self.network(digits, numbering, out);
        let (prefix, last) = digits.split_at(digits.len().saturating_sub(SUBSCRIBER_DIGITS));
        // Each digit before the last ones is shifted by a draw from all that follow it, so a number
        // and the same with a prefix still end alike.
        let mut draw = self.draw(Purpose::Prefix).after(last.as_bytes());
        let mut shifted = std::mem::take(&mut self.scratch);
        shifted.extend(prefix.bytes().rev().map(|digit| {
            let shift = draw.below(10) as u8;
            draw = draw.after(&[digit]);
            b'0' + (digit - b'0' + shift) % 10
        }));
        out.extend(shifted.drain(..).rev().map(char::from));
        self.scratch = shifted;
        let value = self.decimal_digits(Purpose::Number, last, |_| true);
        push_decimal(value, last.len(), out);
    }

    /// The substitute of its digits, brought back into `range` if it leaves it.
    pub fn integer(&mut self, value: i64, (least, most): (i64, i64)) -> i64 {
        let mut digits = String::new();
        self.number(&value.to_string(), Numbering::None, &mut digits);
        let other: i128 = digits.parse().unwrap_or(0);
        let span = (i128::from(most) - i128::from(least) + 1).max(1);
        (i128::from(least) + (other - i128::from(least)).rem_euclid(span)) as i64
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    const KEY: [u8; 16] = [7; 16];

    fn number(substitutes: &mut Substitutes, old: &str) -> String {
        let mut new = String::new();
        substitutes.number(old, Numbering::Unknown, &mut new);
        new
    }

    #[test]
    fn no_number_keeps_its_digits_or_shares_a_substitute() {
        let mut substitutes = Substitutes::new(KEY);
        for width in 3..=4 {
            let all = (0..10_u32.pow(width as u32)).map(|value| format!("{value:0width$}"));
            let mut seen = HashSet::new();
            for old in all {
                let new = number(&mut substitutes, &old);
                assert!(
                    new != old && new.len() == width && seen.insert(new),
                    "{old}"
                );
            }
        }
    }

    #[test]
    fn neighbours_are_scattered_and_another_key_gives_other_substitutes() {
        let starts = |key| {
            let mut substitutes = Substitutes::new(key);
            let numbers = (0..200).map(|last| format!("447700900{last:03}"));
            let new = numbers.map(|old| number(&mut substitutes, &old));
            new.map(|new| new[4..10].to_owned()).collect::<HashSet<_>>()
        };
        assert!(starts(KEY).len() > 195);
        assert!(starts(KEY).intersection(&starts([8; 16])).count() < 3);
    }

    #[test]
    fn the_national_and_international_forms_end_alike() {
        let substitutes = &mut Substitutes::new(KEY);
        let national = number(substitutes, "7700900123");
        let international = number(substitutes, "447700900123");
        assert!(international.ends_with(&national));
        assert_eq!(
            number(substitutes, "00447700900123"),
            format!("00{international}")
        );
        assert_eq!(number(substitutes, "07700900123"), format!("0{national}"));
        assert_eq!(number(substitutes, "7700900123f"), national + "f");
    }
}
