//! What OPERATION stands for, and the conversions that the commands ask of it.

use serde_json::Value;
use sigcodec::explain::Explanation;
use sigcodec::{Catalogue, Codec, Error, Options, Schema};

use crate::failure::Outcome;
use crate::selection::Selection;

/// OPERATION, `--variant` and `--result`.
#[derive(clap::Args)]
pub struct Naming {
    /// An operation's name or code, such as InitialDP or 0, or TCAP for a whole message
    operation: String,
    #[command(flatten)]
    selection: Selection,
}

impl Naming {
    pub fn subject<'a>(&self, catalogue: &'a Catalogue) -> Outcome<Subject<'a>> {
        let schema = self.selection.schema(catalogue, &self.operation)?;
        Ok(Subject::Operation(schema))
    }

    pub fn names_variant(&self) -> bool {
        self.selection.variant.is_some()
    }
}

/// The kind of message that a command works on.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Operation(&'a Schema),
}

/// Each conversion gives the warnings of a message that it accepts.
impl Subject<'_> {
    /// Appends the tree of `octets` to `json`.
    pub fn decode(
        self,
        codec: &mut Codec,
        octets: &[u8],
        json: &mut Vec<u8>,
    ) -> Result<Vec<Error>, Error> {
        match self {
            Self::Operation(schema) => codec.decode(schema, octets).map(|tree| {
                tree.write_json(json);
                tree.warnings().to_vec()
            }),
        }
    }

    /// Appends the BER of `json` to `octets`.
    pub fn encode(
        self,
        codec: &mut Codec,
        json: &str,
        octets: &mut Vec<u8>,
    ) -> Result<Vec<Error>, Error> {
        match self {
            Self::Operation(schema) => codec.read_json(schema, json).map(|tree| {
                tree.encode_into(octets);
                tree.warnings().to_vec()
            }),
        }
    }

    pub fn lint(self, codec: &mut Codec, octets: &[u8]) -> Result<Value, Error> {
        match self {
            Self::Operation(schema) => Ok(codec.decode(schema, octets)?.lint().to_value()),
        }
    }

    pub fn explain(self, codec: &mut Codec, octets: &[u8]) -> Explanation {
        match self {
            Self::Operation(schema) => codec.explain(schema, octets),
        }
    }

    /// Whether `octets` are one such message, however faulty its contents.
    pub fn recognises(self, octets: &[u8]) -> bool {
        let mut codec = Codec::new(Options::new().lenient(true));
        self.decode(&mut codec, octets, &mut Vec::new()).is_ok()
    }
}
