//! Each form of input is read whole and one octet at a time, and both must agree.

mod hex;
mod json;
mod notations;

use std::io::{self, Cursor, Read};

type Source = Box<dyn Read>;

struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

/// Fails the test if it is read: what came before it must be enough for an answer.
struct Silence;

impl Read for Silence {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("waited for more input")
    }
}

fn whole(input: impl AsRef<[u8]>) -> Source {
    Box::new(Cursor::new(input.as_ref().to_vec()))
}

fn then_silence(input: impl AsRef<[u8]>) -> Source {
    Box::new(Cursor::new(input.as_ref().to_vec()).chain(Silence))
}

fn both_ways(input: &[u8], read: fn(Source) -> Vec<String>) -> Vec<String> {
    let items = read(whole(input));
    let trickle = Box::new(Trickle(Cursor::new(input.to_vec())));
    assert_eq!(read(trickle), items, "read one octet at a time");
    items
}

/// `text` in UTF-8 without a byte-order mark, and in UTF-8 and both orders of UTF-16 with one.
fn encodings(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{text}");
    [
        text.into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ]
}

/// Seeded mixtures of `pieces`, for showing that no input panics or loops.
fn jumbles(pieces: &[&str]) -> impl Iterator<Item = String> {
    let mut state = 1_u64;
    (0..3000).map(move |_| {
        let mut pick = || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            pieces[(state >> 33) as usize % pieces.len()]
        };
        (0..14).map(|_| pick()).collect()
    })
}
