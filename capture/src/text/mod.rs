//! Reads messages and trees in the forms that people have them: hex, byte lists, string literals,
//! base64, dumps, columns and binary BER, in UTF-8, or in UTF-16 with a byte-order mark.
//!
//! ```
//! use sigcodec_capture::text::Messages;
//!
//! let pasted = "> new byte[] {4, 2, -128, -112}\n> b'\\x04\\x02\\x80\\x90'\n> BAKAkA==\n";
//! let mut messages = Messages::new(pasted.as_bytes())?;
//! let is_cause = |octets: &[u8]| matches!(octets, [4, 2, _, _]);
//! while let Some(item) = messages.read(&is_cause)? {
//!     assert_eq!(item.content?, [0x04, 0x02, 0x80, 0x90]);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here holds more than one line, tree or message, and nothing reads ahead once it has a
//! whole one, so a pipe gets each answer in time.

// `opening` tells text from binary, `encoding` turns text into UTF-8, and `lines` splits it.
// `hex_text` takes each line to the module of its notation.
mod binary;
mod columns;
mod dump;
mod encoding;
mod extent;
mod frames;
mod fused;
mod hex_line;
mod hex_text;
mod lines;
mod list;
mod literal;
mod messages;
mod notation;
mod opening;
mod records;
#[cfg(test)]
mod tests;
mod trees;
mod tshark;
mod wrapped;

use std::{fmt, io};

pub use encoding::{read_module, read_to_string};
pub(crate) use frames::Frames;
pub use messages::Messages;
pub use trees::Trees;

/// The most octets in a line, a JSON document or a schema file.
const TEXT_LIMIT: usize = 16 << 20;
/// The most octets in a message.
const MESSAGE_LIMIT: usize = 1 << 20;

/// Says whether octets are a good message by themselves.
type Recogniser<'a> = &'a dyn Fn(&[u8]) -> bool;

/// Why nothing more can be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The input is for a [`Trace`](crate::Trace).
    #[error("the input looks like a capture file")]
    Capture,
    /// Trees were expected.
    #[error("the input is binary, not JSON")]
    Binary,
    /// The input is neither BER nor text in an encoding that is read.
    #[error(
        "the input is full of zero octets; save text as UTF-8, or as UTF-16 with a byte-order mark"
    )]
    Encoding,
    /// Trees were expected on this line.
    #[error("line {0}: this looks like hex, not JSON")]
    Hex(u64),
    /// Messages were expected on this line.
    #[error("line {0}: this looks like JSON, not hex")]
    Json(u64),
    /// [`read_to_string`] has met its limit.
    #[error("{}", too_long("file", TEXT_LIMIT))]
    TooLong,
}

type Outcome<T> = Result<T, Error>;

/// Where a message stands in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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

/// One message or tree of the input.
#[derive(Debug)]
#[non_exhaustive]
pub struct Piece<'a, T: ?Sized> {
    /// Where it starts.
    pub place: Place,
    /// Its octets or text, or why it cannot be read. The items after it still can.
    pub content: Result<&'a T, String>,
}

/// An [`Piece`] whose content has been left in the caller's buffer.
type Found = (Place, Result<(), String>);

fn too_long(what: &str, limit: usize) -> String {
    format!("the {what} is longer than the limit of {} MiB", limit >> 20)
}
