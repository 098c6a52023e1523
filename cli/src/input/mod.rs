//! The one place that reads input, in the forms that people have it.
//!
//! [`Source`] gives octets, `encoding` turns them into UTF-8 and `lines` into lines. On top of
//! those, [`Messages`] gives BER and [`Documents`] gives JSON texts. Nothing here holds more than
//! one line, document or message, and nothing reads ahead once it has a whole one.

mod binary;
mod documents;
mod dump;
mod encoding;
mod extent;
mod hex_line;
mod hex_text;
mod lines;
mod messages;
mod source;
#[cfg(test)]
mod tests;
mod wrapped;

use std::fmt;

pub use binary::is_capture;
pub use documents::Documents;
pub use encoding::read_text_file;
pub use messages::Messages;
pub use source::{Source, open_file};

/// The most octets in a line, a JSON document or a schema file.
const TEXT_LIMIT: usize = 16 << 20;
/// The most octets in a message.
const MESSAGE_LIMIT: usize = 1 << 20;

/// Says whether octets are a good message by themselves. It settles where a message ends when
/// the layout does not, and is never asked about plain one-message-a-line input.
pub type Recogniser<'a> = &'a dyn Fn(&[u8]) -> bool;

/// Where a message stands in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The line on which it starts, from 1.
    Line(u64),
    /// Its number in binary input, from 1.
    Message(u64),
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(formatter, "line {number}"),
            Self::Message(number) => write!(formatter, "message {number}"),
        }
    }
}

/// One message of the input, or why it cannot be read. The messages after it still can.
pub struct Item<'a, T: ?Sized> {
    pub place: Place,
    pub content: Result<&'a T, String>,
}

/// An [`Item`] whose content has been left in the caller's buffer.
type Found = (Place, Result<(), String>);

fn too_long(what: &str, limit: usize) -> String {
    format!("the {what} is longer than the limit of {} MiB", limit >> 20)
}
