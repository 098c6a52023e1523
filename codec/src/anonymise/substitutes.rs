//! The substitutes, which are drawn with a secret key and so need no table.
//!
//! SipHash-2-4 is the pseudorandom function. Where two values must never share a substitute, it is
//! the round function of a Feistel network, which makes a permutation of a range of any size.

use std::hash::{Hash, Hasher};
use std::net::IpAddr;

use siphasher::sip::SipHasher24;

const ROUNDS: u8 = 10;
/// How many substitutes are remembered. Those of nodes and networks recur in every message.
const REMEMBERED: usize = 509;

/// Keeps the draws for one purpose from telling of those for another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    Number,
    Prefix,
    Text,
    Octets,
    Area,
    Position,
    PointCode,
    Country,
    Mcc,
    /// The first two digits of an MNC, under this MCC.
    Mnc(u32),
    /// The third digit of an MNC, after these five digits.
    MncEnd(u32),
}

/// The function, having taken in the key and some input.
#[derive(Clone, Copy)]
pub(super) struct Draw(SipHasher24);

impl Draw {
    pub fn after(mut self, octets: &[u8]) -> Self {
        self.0.write(octets);
        self
    }

    pub fn below(self, bound: u64) -> u64 {
        self.0.finish() % bound
    }

    /// As many numbers as are wanted, each below `bound`, which is at most 256.
    pub fn series(self, bound: u64) -> impl Iterator<Item = u8> {
        (0_u64..).flat_map(move |index| {
            let bits = self.after(&index.to_le_bytes()).0.finish();
            [0, 16, 32, 48].map(|shift| (((bits >> shift & 0xffff) * bound) >> 16) as u8)
        })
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

/// A value, and what settles the permutation that it goes through.
type Permuted = (Purpose, [u64; 2], u64);

pub(super) struct Substitutes {
    key: Draw,
    pub keeps_networks: bool,
    recent: Vec<Option<(Permuted, u64)>>,
    /// An empty buffer, kept for its memory.
    pub scratch: Vec<u8>,
}

impl Substitutes {
    pub fn new(key: [u8; 16]) -> Self {
        Self {
            key: Draw(SipHasher24::new_with_key(&key)),
            keeps_networks: false,
            recent: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// One that gives the same substitutes.
    pub fn fork(&self) -> Self {
        Self {
            recent: Vec::new(),
            scratch: Vec::new(),
            ..*self
        }
    }

    pub fn draw(&self, purpose: Purpose) -> Draw {
        let mut draw = self.key;
        purpose.hash(&mut draw.0);
        draw
    }

    /// Another value for which `fits` holds, as it must for `value`. No two get the same.
    fn permute(&mut self, wanted: Permuted, fits: impl Fn(u64) -> bool) -> u64 {
        let (purpose, sizes, value) = wanted;
        let (draw, at) = (self.draw(purpose), (value + sizes[1]) as usize % REMEMBERED);
        self.recent.resize(REMEMBERED, None);
        if let Some((_, other)) = self.recent[at].filter(|(known, _)| *known == wanted) {
            return other;
        }
        // The permutation is one cycle through every value, so this ends.
        let mut other = draw.permute(value, sizes);
        while !fits(other) {
            other = draw.permute(other, sizes);
        }
        self.recent[at] = Some((wanted, other));
        other
    }

    /// Permutes the numbers that have as many digits as `old`, and for which `fits` holds.
    pub fn decimal_digits(
        &mut self,
        purpose: Purpose,
        old: &str,
        fits: impl Fn(u64) -> bool,
    ) -> u64 {
        let half = 10_u64.pow(old.len() as u32 / 2);
        let sizes = [[half, half], [2 * half, 5 * half]][old.len() % 2];
        self.permute((purpose, sizes, old.parse().unwrap_or(0)), fits)
    }

    pub fn octets(&self, old: &[u8]) -> Vec<u8> {
        let series = self.draw(Purpose::Octets).after(old).series(256);
        series.take(old.len()).collect()
    }

    /// The code of an area or a cell, in hex.
    pub fn area(&mut self, code: &str) -> Option<String> {
        let width = Some(code.len()).filter(|&width| width < 16)?;
        let value = u64::from_str_radix(code, 16).ok()?;
        let value = self.permute((Purpose::Area, [1 << (2 * width); 2], value), |_| true);
        Some(format!("{value:0width$x}"))
    }

    /// An address in 10.0.0.0/8 or 2001:db8::/32, which is that of no host on the internet.
    pub fn ip_address(&self, old: IpAddr) -> Option<IpAddr> {
        fn within<const N: usize>(mut octets: Vec<u8>, network: &[u8]) -> Option<[u8; N]> {
            octets[..network.len()].copy_from_slice(network);
            octets.try_into().ok()
        }
        Some(match old {
            IpAddr::V4(old) => within::<4>(self.octets(&old.octets()), &[10])?.into(),
            IpAddr::V6(old) => {
                within::<16>(self.octets(&old.octets()), b"\x20\x01\x0d\xb8")?.into()
            }
        })
    }

    /// A latitude or a longitude. Neighbours do not stay neighbours.
    pub fn decimal(&self, value: f64, least: f64, most: f64) -> f64 {
        const STEPS: u64 = 1 << 24;
        let draw = self.draw(Purpose::Position).after(&most.to_le_bytes());
        let step = draw.after(&value.to_le_bytes()).below(STEPS);
        least + (most - least) * step as f64 / STEPS as f64
    }

    pub fn point_code(&mut self, old: u32) -> u32 {
        let (first, sizes) = match old {
            ..0x4000 => (0, [128, 128]),
            0x4000..0x1_0000 => (0x4000, [192, 256]),
            0x1_0000.. => (0x1_0000, [4080, 4096]),
        };
        first + self.permute((Purpose::PointCode, sizes, (old - first).into()), |_| true) as u32
    }
}

/// Appends `value` with zeros before it, to make `width` digits.
pub(super) fn push_decimal(value: u64, width: usize, out: &mut String) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(value);
    out.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
    out.push_str(digits);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_code_keeps_its_width() {
        let mut substitutes = Substitutes::new([7; 16]);
        for range in [0..=0x3fff, 0x4000..=0xffff, 0x1_0000..=0xff_ffff] {
            for old in [*range.start(), *range.end()] {
                let new = substitutes.point_code(old);
                assert!(new != old && range.contains(&new));
            }
        }
    }
}
