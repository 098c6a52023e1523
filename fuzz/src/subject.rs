//! One face for an operation's schema and for TCAP, so that the same laws hold for both.

use std::cell::RefCell;
use std::fmt::Debug;

use serde_json::Value;
use sigcodec::explain::Explanation;
use sigcodec::lint::Report;
use sigcodec::{Catalogue, Codec, Error, Options, Schema, Variant, tcap};
use sigcodec_conformance::verdict;

/// What a codec is given.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    Octets(&'a [u8]),
    Text(&'a str),
    Value(&'a Value),
}

/// All that a tree or message shows.
#[derive(Debug, PartialEq)]
pub struct Reading {
    pub tree: Value,
    pub text: String,
    pub octets: Vec<u8>,
    pub warnings: Vec<Error>,
    pub report: Report,
}

/// A tree and a TCAP message have the same methods, but no trait.
macro_rules! reading {
    ($source:expr) => {
        Reading {
            tree: $source.to_value(),
            text: $source.to_json(),
            octets: $source.encode(),
            warnings: $source.warnings().to_vec(),
            report: $source.lint(),
        }
    };
}

/// Something that reads and writes messages.
pub trait Subject: Debug {
    fn read(&self, input: Input<'_>, options: Options) -> Result<Reading, Error>;

    fn explain(&self, octets: &[u8], options: Options) -> Explanation;

    /// Whether the octets of a reading pick the schemas that its tree was read with.
    fn picks_same_schemas(&self, _reading: &Reading) -> bool {
        true
    }

    /// An oracle's verdict on the full tree read strictly from `octets`, or on their refusal.
    fn judge_decoding(&self, _octets: &[u8], _tree: Option<&Value>) -> Result<(), String> {
        Ok(())
    }

    /// An oracle's verdict on the octets written strictly for `tree`.
    fn judge_encoding(&self, _tree: &Value, _octets: &[u8]) -> Result<(), String> {
        Ok(())
    }
}

/// An operation's argument or result, or an error's parameter.
pub struct Parameter<'a> {
    schema: &'a Schema,
    /// Kept from one reading to the next, so that anything left in a buffer shows.
    codecs: RefCell<Vec<Codec>>,
}

impl<'a> Parameter<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        let codecs = RefCell::default();
        Self { schema, codecs }
    }
}

impl Debug for Parameter<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.schema.variant(), self.schema.name())
    }
}

impl Subject for Parameter<'_> {
    fn read(&self, input: Input<'_>, options: Options) -> Result<Reading, Error> {
        let mut codecs = self.codecs.borrow_mut();
        let used = codecs.iter().position(|codec| codec.options() == options);
        let index = used.unwrap_or_else(|| {
            codecs.push(Codec::new(options));
            codecs.len() - 1
        });
        let tree = match input {
            Input::Octets(octets) => codecs[index].decode(self.schema, octets),
            Input::Text(text) => codecs[index].read_json(self.schema, text),
            Input::Value(tree) => codecs[index].read_value(self.schema, tree),
        }?;
        Ok(reading!(tree))
    }

    fn explain(&self, octets: &[u8], options: Options) -> Explanation {
        Codec::new(options).explain(self.schema, octets)
    }

    fn judge_decoding(&self, octets: &[u8], tree: Option<&Value>) -> Result<(), String> {
        verdict::on_decoding(self.schema, octets, tree)
    }

    fn judge_encoding(&self, tree: &Value, octets: &[u8]) -> Result<(), String> {
        verdict::on_encoding(self.schema, tree, octets)
    }
}

/// Whole messages, with the variant that serves where one has no known context.
#[derive(Debug)]
pub struct Tcap(pub Option<&'static Variant>);

fn has_part_as_hex(message: &Value) -> bool {
    let dialogue = &message["dialogue"];
    let lists = [&message["components"], &dialogue["userInformation"]];
    let entries = lists.into_iter().filter_map(Value::as_array).flatten();
    let keys = [
        "dialogue_hex",
        "userInformation_hex",
        "parameter_hex",
        "hex",
    ];
    let mut parts = [message, dialogue].into_iter().chain(entries);
    parts.any(|part| keys.iter().any(|key| part.get(key).is_some()))
}

impl Subject for Tcap {
    /// In JSON a component may name a variant of its own, and a part that has a schema may be
    /// given as hex. No octet records either.
    fn picks_same_schemas(&self, reading: &Reading) -> bool {
        if has_part_as_hex(&reading.tree) {
            return false;
        }
        let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new().lenient(true));
        let Ok(message) = codec.decode(&reading.octets, self.0) else {
            return true;
        };
        let picked = message.variant().map(Variant::name);
        let components = reading.tree["components"].as_array().into_iter().flatten();
        let mut named = components.filter_map(|component| component["variant"].as_str());
        named.all(|name| Some(name) == picked)
    }

    fn read(&self, input: Input<'_>, options: Options) -> Result<Reading, Error> {
        let mut codec = tcap::Codec::new(Catalogue::builtin(), options);
        let message = match input {
            Input::Octets(octets) => codec.decode(octets, self.0),
            Input::Text(text) => codec.read_json(text, self.0),
            Input::Value(tree) => codec.read_value(tree, self.0),
        }?;
        Ok(reading!(message))
    }

    fn explain(&self, octets: &[u8], options: Options) -> Explanation {
        tcap::Codec::new(Catalogue::builtin(), options).explain(octets, self.0)
    }

    fn judge_decoding(&self, octets: &[u8], _: Option<&Value>) -> Result<(), String> {
        verdict::on_tcap(octets)
    }
}
