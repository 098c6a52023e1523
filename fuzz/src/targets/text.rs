//! Input as people paste it: any notation of octets, any layer in them, and JSON in any layout.

use std::cell::RefCell;
use std::io::{self, Read};

use sigcodec::{Catalogue, Options};
use sigcodec_capture::Finder;
use sigcodec_capture::text::{Messages, Place, Trees};

use crate::{Target, laws, mutate};

/// The input is the text, or binary BER.
pub const TARGET: Target = Target {
    mutate: mutate::pasted_text,
    ..Target::new("text", check)
};

/// A pipe, which gives a few octets at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(61).read(buffer)
    }
}

type Items = Vec<(Place, Result<Vec<u8>, String>)>;

fn check(input: &[u8]) -> bool {
    let new_finder = || Finder::new(Catalogue::builtin(), Options::new());
    let judge = RefCell::new(new_finder());
    let is_good = |octets: &[u8]| judge.borrow_mut().is_whole(octets);
    let items = messages(input, &is_good);
    // The start of an input decides whether it is binary, and a pipe shows less of that.
    if input
        .iter()
        .all(|&octet| octet == b'\n' || (b' '..=b'~').contains(&octet))
    {
        assert_eq!(
            items,
            messages(Trickle(input), &is_good),
            "a pipe reads as a file does"
        );
    }
    let (mut finder, mut accepted) = (new_finder(), false);
    for (_, content) in &items {
        match content {
            Ok(octets) => {
                for found in &finder.find(octets).messages {
                    accepted |= finder.decode(found).is_ok();
                }
            }
            Err(problem) => assert!(laws::is_printable(problem), "a refusal is printable"),
        }
    }
    finder.finish();
    if let Ok(mut trees) = Trees::new(input) {
        while let Ok(Some(_)) = trees.read() {}
    }
    accepted
}

fn messages(input: impl Read, is_good: &dyn Fn(&[u8]) -> bool) -> Items {
    let mut items = Vec::new();
    if let Ok(mut messages) = Messages::new(input) {
        while let Ok(Some(item)) = messages.read(is_good) {
            items.push((item.place, item.content.map(<[u8]>::to_vec)));
        }
    }
    items
}
