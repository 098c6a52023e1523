//! One face on the codec of operations and that of TCAP messages.

use std::cell::RefCell;

use sigcodec::explain::Explanation;
use sigcodec::lint::Report;
use sigcodec::{Catalogue, Codec, Error, Options, Schema, Tree, Variant, tcap};

use crate::subject::Subject;

/// A codec and its subject. It keeps its buffers from one message to the next.
pub enum Converter<'c> {
    Operation(Box<Codec>, &'c Schema),
    Tcap(Box<tcap::Codec<'c>>, Option<&'c Variant>),
}

/// A message that has been decoded, or read from JSON.
pub enum Content<'a, 'c> {
    Operation(Tree<'a>),
    Tcap(tcap::Message<'a, 'c>),
}

impl<'c> Converter<'c> {
    pub fn new(catalogue: &'c Catalogue, subject: Subject<'c>, options: Options) -> Self {
        match subject {
            Subject::Operation(schema) => Self::Operation(Codec::new(options).into(), schema),
            Subject::Tcap(variant) => {
                Self::Tcap(tcap::Codec::new(catalogue, options).into(), variant)
            }
        }
    }

    pub fn decode<'a>(&'a mut self, octets: &'a [u8]) -> Result<Content<'a, 'c>, Error> {
        match self {
            Self::Operation(codec, schema) => codec.decode(schema, octets).map(Content::Operation),
            Self::Tcap(codec, variant) => codec.decode(octets, *variant).map(Content::Tcap),
        }
    }

    pub fn read_json(&mut self, json: &str) -> Result<Content<'_, 'c>, Error> {
        match self {
            Self::Operation(codec, schema) => codec.read_json(schema, json).map(Content::Operation),
            Self::Tcap(codec, variant) => codec.read_json(json, *variant).map(Content::Tcap),
        }
    }

    pub fn explain(&mut self, octets: &[u8]) -> Explanation {
        match self {
            Self::Operation(codec, schema) => codec.explain(schema, octets),
            Self::Tcap(codec, variant) => codec.explain(octets, *variant),
        }
    }
}

/// Says whether octets are one message of `subject`, whatever faults lenient decoding lets pass.
pub fn recogniser<'c>(catalogue: &'c Catalogue, subject: Subject<'c>) -> impl Fn(&[u8]) -> bool {
    let lenient = RefCell::new(Converter::new(
        catalogue,
        subject,
        Options::new().lenient(true),
    ));
    move |octets| lenient.borrow_mut().decode(octets).is_ok()
}

impl Content<'_, '_> {
    pub fn warnings(&self) -> &[Error] {
        match self {
            Self::Operation(tree) => tree.warnings(),
            Self::Tcap(message) => message.warnings(),
        }
    }

    pub fn write_json(&self, out: &mut Vec<u8>) {
        match self {
            Self::Operation(tree) => tree.write_json(out),
            Self::Tcap(message) => message.write_json(out),
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Operation(tree) => tree.encode(),
            Self::Tcap(message) => message.encode(),
        }
    }

    pub fn lint(&self) -> Report {
        match self {
            Self::Operation(tree) => tree.lint(),
            Self::Tcap(message) => message.lint(),
        }
    }
}
