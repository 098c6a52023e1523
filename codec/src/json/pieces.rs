//! A sink for bindings, which build another language's objects with no JSON text between.

use super::show::Sink;
use crate::hex;

/// One step of the walk over what JSON shows. In an object each value follows its key.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Piece<'a> {
    /// The start of an object.
    Object,
    /// The start of an array.
    Array,
    /// The end of either.
    End,
    /// The key of the next value.
    Key(&'a str),
    /// A null.
    Null,
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Decimal(f64),
    /// A string.
    Text(&'a str),
}

pub(crate) struct Pieces<F> {
    pub take: F,
    /// A buffer for keys and hex.
    pub text: String,
}

impl<F: FnMut(Piece<'_>)> Sink for Pieces<F> {
    fn open(&mut self, array: bool) {
        (self.take)(if array { Piece::Array } else { Piece::Object });
    }

    fn close(&mut self, _: bool) {
        (self.take)(Piece::End);
    }

    fn key(&mut self, name: &str, suffix: &str) {
        if suffix.is_empty() {
            return (self.take)(Piece::Key(name));
        }
        self.text.clear();
        self.text.extend([name, "_", suffix]);
        (self.take)(Piece::Key(&self.text));
    }

    fn null(&mut self) {
        (self.take)(Piece::Null);
    }

    fn integer(&mut self, value: i64) {
        (self.take)(Piece::Integer(value));
    }

    fn decimal(&mut self, value: f64) {
        (self.take)(Piece::Decimal(value));
    }

    fn text(&mut self, text: &str) {
        (self.take)(Piece::Text(text));
    }

    fn object_identifier(&mut self, contents: &[u8]) {
        self.text(&crate::ber::contents::dotted(contents));
    }

    fn hex(&mut self, octets: &[u8]) {
        self.text.clear();
        hex::spell(octets, &mut self.text);
        (self.take)(Piece::Text(&self.text));
    }
}
