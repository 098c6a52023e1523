//! What the laws are checked on: an operation's schema or TCAP, each with its oracle.

use std::cell::RefCell;
use std::fmt::Debug;

use serde_json::Value;
use sigcodec::explain::Explanation;
use sigcodec::lint::Report;
use sigcodec::{Catalogue, Codec, Converter, Error, Options, Schema, Variant, tcap};
use sigcodec_conformance::verdict;

use crate::laws::{access, reference};

/// What a codec is given.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    Octets(&'a [u8]),
    Text(&'a str),
    Value(&'a Value),
}

/// All that a tree or message shows. The parts that were not [wanted](Parts) are empty.
#[derive(Debug, PartialEq)]
pub struct Reading {
    pub tree: Value,
    pub text: String,
    pub octets: Vec<u8>,
    pub warnings: Vec<Error>,
    pub report: Report,
}

/// The parts of a reading that a law looks at, beside its octets and its warnings. A tree as a value
/// costs more than all the rest.
#[derive(Clone, Copy)]
pub enum Parts<'a> {
    Octets,
    /// The tree as a value.
    Tree,
    /// The text, and the tree too unless the text is one of these.
    Shown(&'a [String]),
    /// The text and the findings.
    Findings,
    All,
}

fn read(
    converter: &mut Converter<'_>,
    input: Input<'_>,
    parts: Parts<'_>,
) -> Result<Reading, Error> {
    let content = match input {
        Input::Octets(octets) => converter.decode(octets),
        Input::Text(text) => converter.read_json(text),
        Input::Value(tree) => converter.read_value(tree),
    }?;
    let text = match parts {
        Parts::Octets | Parts::Tree => String::new(),
        _ => content.to_json(),
    };
    Ok(Reading {
        tree: match parts {
            Parts::Octets | Parts::Findings => Value::Null,
            Parts::Shown(known) if known.contains(&text) => Value::Null,
            _ => content.to_value(),
        },
        text,
        octets: content.encode(),
        warnings: content.warnings().to_vec(),
        report: match parts {
            Parts::Findings | Parts::All => content.lint(),
            _ => Report::default(),
        },
    })
}

impl Reading {
    /// Whether the two have the same [findings](Parts::Findings), text, octets and warnings.
    pub fn shows_as(&self, other: &Self) -> bool {
        (&self.text, &self.octets, &self.warnings, &self.report)
            == (&other.text, &other.octets, &other.warnings, &other.report)
    }
}

/// Something that reads and writes messages.
pub trait Subject: Debug {
    fn read(&self, input: Input<'_>, options: Options, parts: Parts<'_>) -> Result<Reading, Error>;

    fn explain(&self, octets: &[u8], options: Options) -> Explanation;

    /// Whether the octets of a reading pick the schemas that its tree was read with.
    fn picks_same_schemas(&self, _reading: &Reading) -> bool {
        true
    }

    /// An oracle's verdict on the full tree read strictly from `octets`, or on their refusal.
    fn judge_decoding(&self, _octets: &[u8], _tree: Option<&Value>) -> Result<(), String> {
        Ok(())
    }

    /// Panics unless the reference decoder agrees with a strict reading, or with its refusal.
    fn judge_by_reference(&self, octets: &[u8], strict: Option<&Reading>);

    /// Panics unless every way to the values of a message gives the same.
    fn judge_access(&self, octets: &[u8]);

    /// An oracle's verdict on the octets written strictly for `tree`.
    fn judge_encoding(&self, _tree: &Value, _octets: &[u8]) -> Result<(), String> {
        Ok(())
    }
}

/// An operation's argument or result, or an error's parameter.
pub struct Parameter<'a> {
    schema: &'a Schema,
    /// Kept from one reading to the next, so that anything left in a buffer shows.
    codecs: RefCell<Vec<(Options, Converter<'a>)>>,
}

impl<'a> Parameter<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        let codecs = RefCell::new(Vec::with_capacity(12));
        Self { schema, codecs }
    }
}

impl Debug for Parameter<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.schema.variant(), self.schema.name())
    }
}

impl Subject for Parameter<'_> {
    fn read(&self, input: Input<'_>, options: Options, parts: Parts<'_>) -> Result<Reading, Error> {
        let mut codecs = self.codecs.borrow_mut();
        let used = codecs.iter().position(|(used, _)| *used == options);
        let index = used.unwrap_or_else(|| {
            let subject = sigcodec::Subject::Operation(self.schema);
            codecs.push((
                options,
                Converter::new(Catalogue::builtin(), subject, options),
            ));
            codecs.len() - 1
        });
        read(&mut codecs[index].1, input, parts)
    }

    fn explain(&self, octets: &[u8], options: Options) -> Explanation {
        Codec::new(options).explain(self.schema, octets)
    }

    fn judge_decoding(&self, octets: &[u8], tree: Option<&Value>) -> Result<(), String> {
        verdict::on_decoding(self.schema, octets, tree)
    }

    fn judge_by_reference(&self, octets: &[u8], strict: Option<&Reading>) {
        reference::of_schema(self, self.schema, octets, strict.is_some());
    }

    fn judge_access(&self, octets: &[u8]) {
        access::of_parameter(self.schema, octets);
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

    fn read(&self, input: Input<'_>, options: Options, parts: Parts<'_>) -> Result<Reading, Error> {
        let subject = sigcodec::Subject::Tcap(self.0);
        read(
            &mut Converter::new(Catalogue::builtin(), subject, options),
            input,
            parts,
        )
    }

    fn explain(&self, octets: &[u8], options: Options) -> Explanation {
        tcap::Codec::new(Catalogue::builtin(), options).explain(octets, self.0)
    }

    fn judge_decoding(&self, octets: &[u8], _: Option<&Value>) -> Result<(), String> {
        // The oracle takes tag numbers beyond the codec's limit. The reference decoder judges those.
        verdict::with_shortest_lengths(octets).map_or(Ok(()), |_| verdict::on_tcap(octets))
    }

    fn judge_by_reference(&self, octets: &[u8], strict: Option<&Reading>) {
        reference::of_tcap(self, octets, strict);
    }

    fn judge_access(&self, octets: &[u8]) {
        access::of_message(self, self.0, octets);
    }
}
