//! BER messages from hex text or binary input.

use super::binary::{Binary, is_binary};
use super::encoding::Sniffed;
use super::hex_text::HexText;
use super::lines::Lines;
use super::{Item, Recogniser, Source};
use crate::failure::Outcome;

enum Form {
    Text(Box<HexText>),
    Binary(Binary),
}

/// The messages of an input, in order.
pub struct Messages {
    form: Form,
    message: Vec<u8>,
}

impl Messages {
    pub fn new(source: Source) -> Outcome<Self> {
        let input = Sniffed::new(source)?;
        let form = if is_binary(&input)? {
            Form::Binary(Binary::new(input))
        } else {
            Form::Text(Box::new(HexText::new(Lines::new(input))))
        };
        Ok(Self {
            form,
            message: Vec::new(),
        })
    }

    pub fn next(&mut self, recognise: Recogniser) -> Outcome<Option<Item<'_, [u8]>>> {
        let found = match &mut self.form {
            Form::Text(text) => text.next(&mut self.message, recognise)?,
            Form::Binary(binary) => binary.next(&mut self.message, recognise)?,
        };
        Ok(found.map(|(place, read)| Item {
            place,
            content: read.map(|()| &self.message[..]),
        }))
    }
}
