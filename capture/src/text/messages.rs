//! BER messages from text or binary input.

use std::io::Read;

use super::binary::Binary;
use super::hex_text::HexText;
use super::notation::Judge;
use super::opening::{Opened, Text, open};
use super::{Error, Piece};

enum Form<R> {
    Text(Box<HexText<Text<R>>>),
    Binary(Binary<R>),
}

/// The messages or frames of an input, in order, in whatever notation each is.
pub struct Messages<R> {
    form: Form<R>,
    message: Vec<u8>,
}

impl<R: Read> Messages<R> {
    /// Reads enough of `input` to tell text from binary. It buffers the input itself.
    pub fn new(input: R) -> Result<Self, Error> {
        let form = match open(input)? {
            Opened::Binary(binary) => Form::Binary(binary),
            Opened::Text(lines) => Form::Text(Box::new(HexText::new(*lines))),
        };
        Ok(Self {
            form,
            message: Vec::new(),
        })
    }

    pub(super) fn among_prose(input: R) -> Result<Self, Error> {
        let mut messages = Self::new(input)?;
        let Form::Text(text) = &mut messages.form else {
            return Err(Error::Binary);
        };
        text.skips_prose = true;
        Ok(messages)
    }

    /// Says that someone is typing the input, so that an empty line ends a message.
    #[must_use]
    pub fn terminal(mut self, is_terminal: bool) -> Self {
        if let Form::Text(text) = &mut self.form {
            text.set_terminal(is_terminal);
        }
        self
    }

    /// The next message. `is_good` says whether octets are a good message by themselves, as
    /// [`Finder::is_whole`](crate::Finder::is_whole) does. It settles what the layout leaves open:
    /// where a message ends, which field holds it, and whether its numbers are decimal.
    pub fn read(
        &mut self,
        is_good: &dyn Fn(&[u8]) -> bool,
    ) -> Result<Option<Piece<'_, [u8]>>, Error> {
        let found = match &mut self.form {
            Form::Text(text) => text.next(&mut self.message, Judge(is_good))?,
            Form::Binary(binary) => binary.next(&mut self.message, is_good)?,
        };
        Ok(found.map(|(place, read)| Piece {
            place,
            content: read.map(|()| &self.message[..]),
        }))
    }
}
