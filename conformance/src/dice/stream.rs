//! Random numbers that are the same on every platform, so that a seed names its cases.

/// SplitMix64 (Steele, Lea and Flood, 2014).
#[derive(Clone, Copy, Debug)]
pub struct Stream {
    state: u64,
    step: u64,
}

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

impl Stream {
    /// The stream that `seed` names.
    pub fn new(seed: u64) -> Self {
        Self {
            state: seed,
            step: GOLDEN_RATIO,
        }
    }

    /// Seed 0 gives zeros without end.
    pub(super) fn filler(seed: u64) -> Self {
        Self {
            state: seed,
            step: if seed == 0 { 0 } else { GOLDEN_RATIO },
        }
    }

    /// An unrelated stream for each `key`.
    pub fn fork(mut self, key: u64) -> Self {
        Self::new(self.next() ^ Self::new(key).next())
    }

    /// An unrelated stream for each `name`.
    pub fn named(self, name: &str) -> Self {
        let start = self.fork(name.len() as u64);
        name.bytes().map(u64::from).fold(start, Self::fork)
    }

    fn next(&mut self) -> u64 {
        self.state = self.state.wrapping_add(self.step);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// One of `0..=most`.
    pub fn up_to(&mut self, most: u64) -> u64 {
        ((u128::from(self.next()) * (u128::from(most) + 1)) >> 64) as u64
    }

    /// One of `0..count`, or 0 if that is empty.
    pub fn below(&mut self, count: usize) -> usize {
        self.up_to(count.saturating_sub(1) as u64) as usize
    }

    /// One of `options`, which must not be empty.
    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// Rich in the octets that a careless reader takes for a header or an end-of-contents mark.
    pub fn octets(&mut self, count: usize) -> Vec<u8> {
        let octet = |[kind, any, ..]: [u8; 8]| match kind % 16 {
            0..=2 => 0x00,
            3 => 0xff,
            4 => 0x80,
            _ => any,
        };
        (0..count)
            .map(|_| octet(self.next().to_le_bytes()))
            .collect()
    }
}
