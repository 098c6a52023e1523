//! BER messages from text or binary input.

use std::io::Read;

use sigcodec::Schema;

use super::binary::Binary;
use super::hex_text::HexText;
use super::notation::Judge;
use super::opening::{Opened, Text, open};
use super::records::Records;
use super::{Error, Piece, Place};

enum Form<R> {
    Text(Box<HexText<Text<R>>>),
    Binary(Binary<R>),
}

/// The messages or frames of an input, in order, in whatever notation each is.
pub struct Messages<R> {
    form: Form<R>,
    message: Vec<u8>,
    records: Option<Records>,
    /// Where the text of the octets in `records` starts.
    place: Place,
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
            records: None,
            place: Place::Line(1),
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

    /// Takes the input as values of one type, such as billing records, of up to `max_message`
    /// octets each. Filler of `00` or `ff` between them is passed over.
    ///
    /// ```
    /// let schema = sigcodec::Catalogue::builtin().type_schema("IMSI", None)?;
    /// let file = [4, 1, 0x21, 0xff, 0xff, 4, 1, 0x43, 0, 0];
    /// let mut records = sigcodec_capture::text::Messages::new(&file[..])?.records(schema, 1 << 20);
    /// assert_eq!(records.read(&|_| true)?.unwrap().content?, [4, 1, 0x21]);
    /// assert_eq!(records.read(&|_| true)?.unwrap().content?, [4, 1, 0x43]);
    /// assert!(records.read(&|_| true)?.is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn records(mut self, schema: &Schema, max_message: usize) -> Self {
        if let Form::Text(text) = &mut self.form {
            text.set_message_limit(max_message);
        }
        self.records = Some(Records::new(schema, max_message));
        self
    }

    /// Whether a [record](Self::records) has been refused as longer than the limit.
    pub fn is_past_limit(&self) -> bool {
        self.records.as_ref().is_some_and(|all| all.is_past_limit)
    }

    /// The next message. `is_good` says whether octets are a good message by themselves, as
    /// [`Finder::is_whole`](crate::Finder::is_whole) does. It settles what the layout leaves open:
    /// where a message ends, which field holds it, and whether its numbers are decimal.
    pub fn read(
        &mut self,
        is_good: &dyn Fn(&[u8]) -> bool,
    ) -> Result<Option<Piece<'_, [u8]>>, Error> {
        let (message, judge) = (&mut self.message, Judge(is_good));
        let found = match (&mut self.form, &mut self.records) {
            (Form::Text(text), None) => text.next(message, judge)?,
            (Form::Binary(binary), None) => binary.next(message, is_good)?,
            (Form::Binary(binary), Some(records)) => binary.next_record(message, records)?,
            (Form::Text(text), Some(records)) => loop {
                if let Some(read) = records.take(message, true) {
                    break Some((self.place, read));
                }
                match text.next(message, judge)? {
                    Some((place, Ok(()))) => {
                        self.place = place;
                        records.octets.append(message);
                    }
                    other => break other,
                }
            },
        };
        Ok(found.map(|(place, read)| Piece {
            place,
            content: read.map(|()| &self.message[..]),
        }))
    }
}
