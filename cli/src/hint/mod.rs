//! Says what a refused message looks like, and which command reads it.

mod frame;
mod layer;
mod sibling;

use sigcodec::{Catalogue, Error, ErrorKind};

use crate::subject::Subject;
use sibling::Siblings;

/// A hint costs several decodings, and after this many it is no news.
const MOST_HINTS: u32 = 100;
/// No message of SS7 is longer, so longer input is not worth reading again.
const LONGEST: usize = 64 << 10;

/// The hints for one run of a command.
pub struct Hints<'a> {
    command: &'static str,
    /// Of an operation. A TCAP message names its variant itself.
    siblings: Option<Siblings<'a>>,
    left: u32,
    notes_left: u32,
}

impl<'a> Hints<'a> {
    pub fn new(command: &'static str, catalogue: &'a Catalogue, subject: Subject<'a>) -> Self {
        let siblings = match subject {
            Subject::Operation(schema) => Some(Siblings::new(catalogue, schema)),
            Subject::Tcap(_) => None,
        };
        Self {
            command,
            siblings,
            left: MOST_HINTS,
            notes_left: MOST_HINTS,
        }
    }

    fn afford(&mut self, error: &Error, length: usize) -> Option<()> {
        self.left = self.left.checked_sub(1)?;
        (length <= LONGEST && error.kind() != ErrorKind::Limit).then_some(())
    }

    /// For octets that were refused with `error`.
    pub fn octets(&mut self, octets: &[u8], error: &Error) -> Option<String> {
        self.afford(error, octets.len())?;
        let command = self.command;
        match &self.siblings {
            Some(siblings) => layer::tcap(octets, command)
                .or_else(|| siblings.reading_octets(octets))
                .or_else(|| layer::component(octets))
                .or_else(|| frame::hint(octets, command)),
            None => layer::component(octets)
                .or_else(|| frame::hint(octets, command))
                .or_else(|| layer::parameter(octets, command)),
        }
    }

    /// For a JSON tree that was refused with `error`.
    pub fn tree(&mut self, text: &str, error: &Error) -> Option<String> {
        self.afford(error, text.len())?;
        let layer = layer::of_tree(text, self.siblings.is_none());
        layer.or_else(|| self.siblings.as_ref()?.reading_tree(text))
    }

    /// For octets that decoded to `json`: once, a variant that knows what is `_unknown` there.
    pub fn unknown_members(&mut self, octets: &[u8], json: &[u8]) -> Option<String> {
        if self.notes_left == 0 || memchr::memmem::find(json, b"\"_unknown\":").is_none() {
            return None;
        }
        self.notes_left -= 1;
        let note = self.siblings.as_ref()?.knowing_all(octets)?;
        self.notes_left = 0;
        Some(note)
    }
}
