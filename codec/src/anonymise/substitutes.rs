//! The substitutes, which are drawn with a secret key and so need no table.
//!
//! SipHash-2-4 is the pseudorandom function. Where two values must never share a substitute, it is
//! the round function of a Feistel network, which makes a permutation of a range of any size.

use std::hash::Hasher;
use std::net::IpAddr;

use siphasher::sip::SipHasher24;

/// The last digits of a number, which its national and international forms have in common.
const SUBSCRIBER_DIGITS: usize = 8;
/// `*21*NUMBER*11#` has this many signs. A string with more is no number.
const MOST_SIGNS: usize = 4;
/// The marks that give service codes, host names and URIs their form.
const MARKS: &str = "*#+.@:";
const ROUNDS: u8 = 10;

/// Keeps the draws for one purpose from telling of those for another.
#[derive(Clone, Copy)]
enum Purpose {
    Number,
    Prefix,
    Signs,
    Text,
    Octets,
    Area,
    Position,
    PointCode,
}

/// The function, having taken in the key and some input.
#[derive(Clone, Copy)]
struct Draw(SipHasher24);

impl Draw {
    fn after(mut self, octets: &[u8]) -> Self {
        self.0.write(octets);
        self
    }

    fn below(self, bound: u64) -> u64 {
        self.0.finish() % bound
    }

    /// As many numbers as are wanted, each below `bound`.
    fn series(self, bound: u64) -> impl Iterator<Item = u8> {
        (0_u64..).map(move |index| self.after(&index.to_le_bytes()).below(bound) as u8)
    }

    /// Permutes the numbers below the product of `sizes`, and leaves none in its place: it encrypts
    /// `value`, adds 1 and decrypts the sum.
    fn permute(self, value: u64, sizes: [u64; 2]) -> u64 {
        let draw = self.after(&(sizes[0] * sizes[1]).to_le_bytes());
        let turn = |mut halves: [u64; 2], round: u8, is_forward: bool| {
            let at = usize::from(round % 2);
            let other = halves[1 - at] << 8 | u64::from(round);
            let step = draw.after(&other.to_le_bytes()).below(sizes[at]);
            halves[at] =
                (halves[at] + if is_forward { step } else { sizes[at] - step }) % sizes[at];
            halves
        };
        let split = |value| [value / sizes[1] % sizes[0], value % sizes[1]];
        let join = |[high, low]: [u64; 2]| high * sizes[1] + low;
        let hidden = (0..ROUNDS).fold(split(value), |halves, round| turn(halves, round, true));
        let next = split(join(hidden) + 1);
        join((0..ROUNDS).rfold(next, |halves, round| turn(halves, round, false)))
    }
}

pub(super) struct Substitutes(Draw);

impl Substitutes {
    pub fn new(key: [u8; 16]) -> Self {
        Self(Draw(SipHasher24::new_with_key(&key)))
    }

    fn draw(&self, purpose: Purpose) -> Draw {
        self.0.after(&[purpose as u8])
    }

    /// Substitutes each run of decimal digits, and keeps the few signs between them.
    pub fn number(&self, digits: &str) -> String {
        if digits.chars().filter(|sign| !sign.is_ascii_digit()).count() <= MOST_SIGNS {
            return self.runs(digits, |sign| sign);
        }
        let series = self
            .draw(Purpose::Signs)
            .after(digits.as_bytes())
            .series(10);
        let others = series.zip(digits.chars());
        others.map(|(digit, _)| char::from(b'0' + digit)).collect()
    }

    /// Substitutes each number in a text. All else but a few marks becomes letters, spaces too, so
    /// that the lengths of the words are lost.
    pub fn text(&self, text: &str) -> String {
        let mut letters = self.draw(Purpose::Text).after(text.as_bytes()).series(26);
        self.runs(text, |old| match MARKS.contains(old) {
            true => old,
            false => char::from(b'a' + letters.next().unwrap_or(0)),
        })
    }

    fn runs(&self, mut text: &str, mut other: impl FnMut(char) -> char) -> String {
        let mut out = String::with_capacity(text.len());
        loop {
            let (run, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
            out.extend(self.decimal_digits(run).into_iter().map(char::from));
            let mut rest = rest.chars();
            let Some(next) = rest.next() else { return out };
            out.push(other(next));
            text = rest.as_str();
        }
    }

    /// The last digits are permuted as one. Each digit before them is shifted by a draw from all
    /// that follow it, so a number and the same with a prefix still end alike.
    fn decimal_digits(&self, digits: &str) -> Vec<u8> {
        let (prefix, last) = digits.split_at(digits.len().saturating_sub(SUBSCRIBER_DIGITS));
        let (Ok(value), width) = (last.parse(), last.len()) else {
            return Vec::new();
        };
        let half = 10_u64.pow(width as u32 / 2);
        let sizes = [[half, half], [2 * half, 5 * half]][width % 2];
        let value = self.draw(Purpose::Number).permute(value, sizes);
        let mut out = format!("{prefix}{value:0width$}").into_bytes();
        let mut draw = self.draw(Purpose::Prefix).after(last.as_bytes());
        for digit in out[..prefix.len()].iter_mut().rev() {
            let shift = draw.below(10) as u8;
            draw = draw.after(&[*digit]);
            *digit = b'0' + (*digit - b'0' + shift) % 10;
        }
        out
    }

    /// The substitute of its digits, brought back into `range` if it leaves it.
    pub fn integer(&self, value: i64, (least, most): (i64, i64)) -> i64 {
        let other: i128 = self.number(&value.to_string()).parse().unwrap_or(0);
        let span = (i128::from(most) - i128::from(least) + 1).max(1);
        (i128::from(least) + (other - i128::from(least)).rem_euclid(span)) as i64
    }

    pub fn octets(&self, old: &[u8]) -> Vec<u8> {
        let series = self.draw(Purpose::Octets).after(old).series(256);
        series.take(old.len()).collect()
    }

    /// The code of an area or a cell, in hex.
    pub fn area(&self, code: &str) -> Option<String> {
        let width = Some(code.len()).filter(|&width| width < 16)?;
        let value = u64::from_str_radix(code, 16).ok()?;
        let value = self
            .draw(Purpose::Area)
            .permute(value, [1 << (2 * width); 2]);
        Some(format!("{value:0width$x}"))
    }

    pub fn ip_address(&self, old: IpAddr) -> Option<IpAddr> {
        Some(match old {
            IpAddr::V4(old) => <[u8; 4]>::try_from(self.octets(&old.octets())).ok()?.into(),
            IpAddr::V6(old) => <[u8; 16]>::try_from(self.octets(&old.octets()))
                .ok()?
                .into(),
        })
    }

    /// A latitude or a longitude. Neighbours do not stay neighbours.
    pub fn decimal(&self, value: f64, least: f64, most: f64) -> f64 {
        const STEPS: u64 = 1 << 24;
        let draw = self.draw(Purpose::Position).after(&most.to_le_bytes());
        let step = draw.after(&value.to_le_bytes()).below(STEPS);
        least + (most - least) * step as f64 / STEPS as f64
    }

    pub fn point_code(&self, old: u32) -> u32 {
        let (first, sizes) = match old {
            ..0x4000 => (0, [128, 128]),
            0x4000..0x1_0000 => (0x4000, [192, 256]),
            0x1_0000.. => (0x1_0000, [4080, 4096]),
        };
        first
            + self
                .draw(Purpose::PointCode)
                .permute((old - first).into(), sizes) as u32
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    const KEY: [u8; 16] = [7; 16];

    #[test]
    fn no_number_keeps_its_digits_or_shares_a_substitute() {
        let substitutes = Substitutes::new(KEY);
        for width in 1..=3 {
            let all = (0..10_u32.pow(width as u32)).map(|value| format!("{value:0width$}"));
            let mut seen = HashSet::new();
            for old in all {
                let new = substitutes.number(&old);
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
            let numbers = (0..200).map(|last| format!("447700900{last:03}"));
            let new = numbers.map(|old| Substitutes::new(key).number(&old));
            new.map(|new| new[4..10].to_owned()).collect::<HashSet<_>>()
        };
        assert!(starts(KEY).len() > 195);
        assert!(starts(KEY).intersection(&starts([8; 16])).count() < 3);
    }

    #[test]
    fn the_national_and_international_forms_end_alike() {
        let substitutes = Substitutes::new(KEY);
        let national = substitutes.number("7700900123");
        assert!(substitutes.number("447700900123").ends_with(&national));
        assert!(substitutes.number("07700900123").ends_with(&national));
        assert_eq!(substitutes.number("7700900123f"), national + "f");
    }

    #[test]
    fn a_point_code_keeps_its_width() {
        let substitutes = Substitutes::new(KEY);
        for range in [0..=0x3fff, 0x4000..=0xffff, 0x1_0000..=0xff_ffff] {
            for old in [*range.start(), *range.end()] {
                let new = substitutes.point_code(old);
                assert!(new != old && range.contains(&new));
            }
        }
    }
}
