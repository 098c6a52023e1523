//! One interface over an operation's trees and whole TCAP messages.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::explain::Explanation;
use crate::json::pieces::{Piece, Pieces};
use crate::json::show;
use crate::lint::Report;
use crate::{Catalogue, Codec, Error, ErrorKind, Options, Schema, Tree, Variant, json, tcap};

/// The kind of message to work on.
#[derive(Debug, Clone, Copy)]
pub enum Subject<'c> {
    /// One argument, result, error parameter or type.
    Operation(&'c Schema),
    /// Whole messages, with the variant that serves where one has no known application context.
    Tcap(Option<&'c Variant>),
}

impl<'c> Subject<'c> {
    /// What a name stands for: whole messages for `TCAP`, and otherwise what
    /// [`Catalogue::argument`] finds, or with `result` what [`Catalogue::result`] finds.
    pub fn named(
        catalogue: &'c Catalogue,
        operation: &str,
        variant: Option<&str>,
        result: bool,
    ) -> Result<Self, Error> {
        match (operation.eq_ignore_ascii_case("tcap"), result) {
            (false, false) => catalogue.argument(operation, variant).map(Self::Operation),
            (false, true) => catalogue.result(operation, variant).map(Self::Operation),
            (true, false) => {
                let variant = variant.map(|name| catalogue.variant(name));
                variant.transpose().map(Self::Tcap)
            }
            (true, true) => Err(Error::new(
                ErrorKind::UnknownName,
                "TCAP has no result: its components say what they are",
            )),
        }
    }
}

/// A codec for one [`Subject`], for code that takes operations and TCAP alike. It reuses its
/// buffers.
///
/// ```
/// use sigcodec::{Catalogue, Converter, Options, Subject};
///
/// let mut converter = Converter::new(Catalogue::builtin(), Subject::Tcap(None), Options::new());
/// let abort = converter.decode(&[0x67, 0x03, 0x49, 0x01, 0x07])?;
/// assert_eq!(abort.to_json(), r#"{"type":"abort","dtid":"07"}"#);
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Debug)]
pub struct Converter<'c>(Inner<'c>);

#[derive(Debug)]
enum Inner<'c> {
    Operation(Box<Codec>, &'c Schema),
    Tcap(Box<tcap::Codec<'c>>, Option<&'c Variant>),
}

/// Calls the method of that name on whichever codec the converter holds.
macro_rules! convert {
    ($converter:ident.$method:ident($input:expr)) => {
        match &mut $converter.0 {
            Inner::Operation(codec, schema) => {
                codec.$method(schema, $input).map(Content::Operation)
            }
            Inner::Tcap(codec, variant) => codec.$method($input, *variant).map(Content::Tcap),
        }
    };
}

impl<'c> Converter<'c> {
    /// A converter with empty buffers. TCAP looks its operations up in `catalogue`.
    pub fn new(catalogue: &'c Catalogue, subject: Subject<'c>, options: Options) -> Self {
        Self(match subject {
            Subject::Operation(schema) => Inner::Operation(Codec::new(options).into(), schema),
            Subject::Tcap(variant) => {
                Inner::Tcap(tcap::Codec::new(catalogue, options).into(), variant)
            }
        })
    }

    /// Decodes and validates BER.
    pub fn decode<'a>(&'a mut self, octets: &'a [u8]) -> Result<Content<'a, 'c>, Error> {
        convert!(self.decode(octets))
    }

    /// Reads and validates JSON text. [`Content::encode`] then gives its octets.
    pub fn read_json(&mut self, text: &str) -> Result<Content<'_, 'c>, Error> {
        convert!(self.read_json(text))
    }

    /// Reads and validates a JSON value.
    pub fn read_value(&mut self, tree: &Value) -> Result<Content<'_, 'c>, Error> {
        convert!(self.read_value(tree))
    }

    /// Reads and validates a type of your own, as [`Schema::encode_from`] does.
    pub fn read_from(&mut self, tree: &impl Serialize) -> Result<Content<'_, 'c>, Error> {
        self.read_value(&json::typed::to_value(tree)?)
    }

    /// Sets the octets beside their paths and meanings, up to the fault in a bad message.
    pub fn explain(&mut self, octets: &[u8]) -> Explanation {
        match &mut self.0 {
            Inner::Operation(codec, schema) => codec.explain(schema, octets),
            Inner::Tcap(codec, variant) => codec.explain(octets, *variant),
        }
    }
}

/// What a [`Converter`] has decoded or read. Each method is that of [`Tree`] or [`tcap::Message`].
#[derive(Debug, Clone)]
pub enum Content<'a, 'c> {
    /// The tree of a [`Subject::Operation`].
    Operation(Tree<'a>),
    /// The message of a [`Subject::Tcap`].
    Tcap(tcap::Message<'a, 'c>),
}

/// Calls the method of that name on the tree or the message.
macro_rules! either {
    ($content:ident.$method:ident($($argument:expr)?)) => {
        match $content {
            Content::Operation(tree) => tree.$method($($argument)?),
            Content::Tcap(message) => message.$method($($argument)?),
        }
    };
}

impl Content<'_, '_> {
    /// The faults that [`Options::lenient`] let pass.
    pub fn warnings(&self) -> &[Error] {
        either!(self.warnings())
    }

    /// The whole as a JSON value.
    pub fn to_value(&self) -> Value {
        either!(self.to_value())
    }

    /// The whole as one line of JSON.
    pub fn to_json(&self) -> String {
        either!(self.to_json())
    }

    /// Appends one line of JSON to `out`, with no line end.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        either!(self.write_json(out))
    }

    /// Gives `take` the pieces of what [`to_json`](Self::to_json) shows.
    #[doc(hidden)]
    pub fn pieces(&self, take: impl FnMut(Piece<'_>)) {
        let text = String::with_capacity(128);
        let sink = &mut Pieces { take, text };
        match self {
            Self::Operation(tree) => show::value(tree.root(), sink),
            Self::Tcap(message) => message.show(sink),
        }
    }

    /// Fills a type of your own.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        either!(self.deserialize())
    }

    /// The BER, with definite, shortest lengths.
    pub fn encode(&self) -> Vec<u8> {
        either!(self.encode())
    }

    /// Checks the standard's sizes, named values and procedure rules.
    pub fn lint(&self) -> Report {
        either!(self.lint())
    }
}
