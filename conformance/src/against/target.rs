//! What an adapter is asked about: the values of one schema, or whole TCAP messages.

use serde_json::Value;
use sigcodec::explain::Explanation;
use sigcodec::{Catalogue, Converter, Error, Options, Schema, Subject, Variant, View, tcap};

use super::place::Place;
use super::probe::{Expected, Probe};
use crate::adapter::{Action, Request};
use crate::property::heading_of;
use crate::report::Heading;

const RAW: Options = Options::new().view(View::Raw);

#[derive(Clone, Copy)]
pub enum Target<'a> {
    Value(&'a Schema),
    /// The variant serves where a message has no known application context.
    Tcap(&'a Catalogue, Option<&'a Variant>),
}

impl<'a> Target<'a> {
    pub fn subject(self) -> Subject<'a> {
        match self {
            Self::Value(schema) => Subject::Operation(schema),
            Self::Tcap(_, variant) => Subject::Tcap(variant),
        }
    }

    pub fn heading(self) -> Heading {
        match self {
            Self::Value(schema) => heading_of(schema),
            Self::Tcap(_, variant) => Heading {
                operation: "TCAP".into(),
                variant: variant.map_or("", Variant::name).into(),
                documented: false,
            },
        }
    }

    fn converter(self, options: Options) -> Converter<'a> {
        let catalogue = match self {
            Self::Value(_) => Catalogue::builtin(),
            Self::Tcap(catalogue, _) => catalogue,
        };
        Converter::new(catalogue, self.subject(), options)
    }

    /// The same target, with the variant that the context of the probe's message selects.
    pub fn settled(self, probe: &Probe) -> Self {
        let octets = probe.expected.plain().or(probe.request.octets());
        self.settled_by(octets.unwrap_or_default())
    }

    pub fn settled_by(self, octets: &[u8]) -> Self {
        let Self::Tcap(catalogue, given) = self else {
            return self;
        };
        let mut codec = tcap::Codec::new(catalogue, RAW);
        let head = codec.decode_head(octets, given);
        Self::Tcap(catalogue, head.map_or(given, |head| head.variant()))
    }

    /// The raw view of a message, with defaults.
    pub fn read(self, octets: &[u8]) -> Result<Value, Error> {
        Ok(self.converter(RAW).decode(octets)?.to_value())
    }

    /// Whether two messages have the same raw view. It is quicker than to [read](Self::read) them.
    pub fn reads_alike(self, one: &[u8], other: &[u8]) -> bool {
        let mut converter = self.converter(RAW);
        let mut text = |octets| {
            converter
                .decode(octets)
                .ok()
                .map(|content| content.to_json())
        };
        text(one).is_some_and(|own| Some(own) == text(other))
    }

    /// The same members with the shortest, definite lengths.
    pub fn plain(self, octets: &[u8]) -> Result<Vec<u8>, Error> {
        Ok(self.converter(RAW).decode(octets)?.encode())
    }

    /// What can be read of a faulty message, and the paths of its faults.
    pub fn salvage(self, octets: &[u8]) -> Option<(Value, Vec<String>)> {
        let mut converter = self.converter(RAW.lenient(true));
        let content = converter.decode(octets).ok()?;
        let paths = content.warnings().iter().map(|one| one.path().to_owned());
        Some((content.to_value(), paths.collect()))
    }

    /// The raw view of just the members that are in `octets`.
    pub fn sent(self, octets: &[u8]) -> Option<Value> {
        let mut converter = self.converter(RAW.defaults(false));
        Some(converter.decode(octets).ok()?.to_value())
    }

    pub fn encode(self, tree: &Value) -> Result<Vec<u8>, Error> {
        match self {
            Self::Value(schema) => schema.encode(tree),
            Self::Tcap(..) => Ok(self.converter(RAW).read_value(tree)?.encode()),
        }
    }

    pub fn explain(self, octets: &[u8]) -> Explanation {
        self.converter(Options::new()).explain(octets)
    }

    /// The probe of a valid message.
    pub fn probe(self, action: Action, octets: &[u8]) -> Option<Probe> {
        let expected = Expected::Value(self.plain(octets).ok()?);
        let request = match action {
            Action::Recode => Request::Recode(octets.into()),
            Action::Decode => Request::Decode(octets.into()),
            Action::Encode => Request::Encode(self.sent(octets)?),
            Action::Unpack | Action::Pack => return None,
        };
        Some(Probe { request, expected })
    }

    /// The member at a JSON pointer. A whole message needs its `tree` to say what a component is.
    pub fn place(self, tree: &Value, pointer: &str) -> Place<'a> {
        match self {
            Self::Value(schema) => Place::in_schema(schema, pointer),
            Self::Tcap(catalogue, _) => Place::in_message(catalogue, tree, pointer),
        }
    }
}
