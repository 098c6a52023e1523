//! The two halves of a JSON key, spelt ahead of time.
//!
//! Each is padded to a fixed size. Copying that and writing over the padding takes a few
//! instructions, where a copy of unknown length takes a call.

#[derive(Debug, Clone, Copy)]
pub(crate) struct Padded<const N: usize> {
    bytes: [u8; N],
    length: u8,
}

impl<const N: usize> Padded<N> {
    /// The pieces joined, if they fit.
    const fn of(mut pieces: &[&str]) -> Option<Self> {
        let (mut bytes, mut length) = ([0; N], 0);
        while let [piece, rest @ ..] = pieces {
            let Some((room, _)) = bytes
                .split_at_mut(length)
                .1
                .split_at_mut_checked(piece.len())
            else {
                return None;
            };
            room.copy_from_slice(piece.as_bytes());
            length += piece.len();
            pieces = rest;
        }
        Some(Self {
            bytes,
            length: length as u8,
        })
    }

    /// Copies the bytes with their padding, and gives their count without it.
    #[inline(always)]
    pub fn copy_to(&self, room: &mut [u8]) -> usize {
        room[..N].copy_from_slice(&self.bytes);
        // The mask changes nothing, and shows the compiler that the next piece has room.
        const { assert!(N < 64) };
        usize::from(self.length & 63)
    }
}

/// `"name`, unless the name is very long.
pub(crate) type Opening = Option<Padded<48>>;

pub(crate) fn opening(name: &str) -> Opening {
    Padded::of(&["\"", name])
}

/// What follows a member's name in a key.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Suffix {
    pub text: &'static str,
    /// `_text":`
    pub closing: Padded<24>,
}

impl Suffix {
    pub const NONE: Self = Self::new("");
    pub const HEX: Self = Self::new("hex");
    pub const NAME: Self = Self::new("name");
    pub const NAMES: Self = Self::new("names");
    pub const TREE: Self = Self::new("tree");

    /// Call this in a constant, where a suffix that is too long does not compile.
    pub const fn new(text: &'static str) -> Self {
        let joint = if text.is_empty() { "" } else { "_" };
        let closing = Padded::of(&[joint, text, "\":"]).expect("a short suffix");
        Self { text, closing }
    }
}

/// Whether two names are the same but for hyphens and case.
pub(crate) fn alike(one: &str, other: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        let unhyphenated = name.bytes().filter(|&byte| byte != b'-');
        unhyphenated.map(|byte| byte.to_ascii_lowercase())
    }
    letters(one).eq(letters(other))
}
