//! A validated message and its components.

use std::fmt;

use serde_json::Value;

use super::parts::{self, Code, Kept, Parts};
use super::terms::{ComponentKind, DialogueKind, MessageKind, PROBLEMS};
use crate::ber::contents;
use crate::catalogue::{Operation, Variant};
use crate::error::Error;
use crate::json::build::Build;
use crate::json::write;
use crate::lint::Report;
use crate::options::Options;
use crate::schema::Schema;
use crate::store::Span;
use crate::tree::Tree;

/// A TCAP message: decoded, or read from JSON and ready to encode.
///
/// `'a` is the life of its octets and of the codec's buffers, and `'c` that of the catalogue.
#[derive(Clone, Copy)]
pub struct Message<'a, 'c> {
    pub(super) parts: &'a Parts<'c>,
    input: &'a [u8],
    pub(super) options: Options,
}

impl<'a, 'c> Message<'a, 'c> {
    #[inline]
    pub(super) fn new(parts: &'a Parts<'c>, input: &'a [u8], options: Options) -> Self {
        Self {
            parts,
            input,
            options,
        }
    }

    #[inline]
    pub(super) fn octets(&self, span: Span) -> &'a [u8] {
        span.of(self.input, &self.parts.store.octets)
    }

    #[inline]
    pub(super) fn tree(&self, schema: &'a Schema, root: u32) -> Tree<'a> {
        Tree::embedded(schema, self.input, &self.parts.store, root, self.options)
    }

    /// The type of message.
    pub fn kind(&self) -> MessageKind {
        self.parts.kind
    }

    /// The originating transaction id.
    pub fn otid(&self) -> Option<&'a [u8]> {
        self.parts.otid.map(|id| self.octets(id))
    }

    /// The destination transaction id.
    pub fn dtid(&self) -> Option<&'a [u8]> {
        self.parts.dtid.map(|id| self.octets(id))
    }

    /// Whether it has a dialogue portion. MAP version 1 has none.
    pub fn has_dialogue(&self) -> bool {
        self.parts.dialogue.is_some()
    }

    /// The application context, dotted.
    pub fn context(&self) -> Option<String> {
        let Kept::Read(dialogue) = self.parts.dialogue? else {
            return None;
        };
        Some(contents::dotted(self.octets(dialogue.context?.0)))
    }

    /// Whether its dialogue portion is a response that does not accept the dialogue.
    pub fn refuses_dialogue(&self) -> bool {
        matches!(self.parts.dialogue, Some(Kept::Read(dialogue))
            if dialogue.kind == DialogueKind::Response && dialogue.outcome.is_some_and(|it| it != 0))
    }

    /// The MAP dialogue PDUs in its user information, such as a `map-open`.
    pub fn map_dialogue(&self) -> impl Iterator<Item = Tree<'a>> + use<'a, 'c> {
        let message = *self;
        let entries = self.parts.information.iter();
        entries.filter_map(move |&entry| match entry {
            Kept::Read(root) => Some(message.tree(parts::map_dialogue(), root)),
            Kept::Octets(_) => None,
        })
    }

    /// The variant in which the components are looked up.
    pub fn variant(&self) -> Option<&'c Variant> {
        self.parts.variant
    }

    /// The components.
    pub fn components(
        &self,
    ) -> impl ExactSizeIterator<Item = Component<'a, 'c>> + Clone + use<'a, 'c> {
        let message = *self;
        self.parts
            .components
            .iter()
            .map(move |parts| Component { message, parts })
    }

    /// The faults that [`Options::lenient`] let pass, those of the parameters included.
    pub fn warnings(&self) -> &'a [Error] {
        &self.parts.store.warnings
    }

    /// The whole message as a JSON value.
    pub fn to_value(&self) -> Value {
        Build::of(|sink| self.show(sink))
    }

    /// The whole message as one line of JSON.
    pub fn to_json(&self) -> String {
        write::to_string(|out| self.write_json(out))
    }

    /// Appends the whole message to `out` as one line of JSON, with no line end.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        write::append(out, |sink| self.show(sink));
    }

    /// Fills a type of your own from the message as JSON shows it, as [`Tree::deserialize`] does.
    pub fn deserialize<T: serde::de::DeserializeOwned>(&self) -> Result<T, Error> {
        crate::json::typed::from_value(&self.to_value())
    }

    /// The BER, with definite, shortest lengths around whatever is kept as hex.
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.input.len().max(128));
        self.encode_into(&mut out);
        out
    }

    /// Appends the BER to `out`.
    pub fn encode_into(&self, out: &mut Vec<u8>) {
        self.write(out);
    }

    /// The findings on the message and its parameters. The implied values are those of the first
    /// component that implies any.
    pub fn lint(&self) -> Report {
        super::lint::check(self)
    }
}

impl serde::Serialize for Message<'_, '_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_value().serialize(serializer)
    }
}

impl fmt::Debug for Message<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_json())
    }
}

/// An invoke, a result, an error or a reject in a [`Message`].
#[derive(Clone, Copy)]
pub struct Component<'a, 'c> {
    pub(super) message: Message<'a, 'c>,
    pub(super) parts: &'a parts::Component<'c>,
}

impl<'a, 'c> Component<'a, 'c> {
    /// The type of component.
    pub fn kind(&self) -> ComponentKind {
        self.parts.kind
    }

    /// The invoke id, which a reject may lack.
    pub fn invoke_id(&self) -> Option<i64> {
        self.parts.invoke_id
    }

    /// The id of the other side's invoke that this invoke is linked to.
    pub fn linked_id(&self) -> Option<i64> {
        self.parts.linked_id.flatten()
    }

    /// The key under `problem` of a reject, such as `invokeProblem`, and its number.
    pub fn problem(&self) -> Option<(&'static str, i64)> {
        let (alternative, number) = self.parts.problem?;
        Some((PROBLEMS.alternatives[alternative].key, number))
    }

    /// The local code of the operation or error.
    pub fn code(&self) -> Option<i64> {
        if let Some(Code::Local(code)) = self.parts.code {
            Some(code)
        } else {
            None
        }
    }

    /// The operation or error that has the code in the variant.
    pub fn operation(&self) -> Option<&'c Operation> {
        self.parts.operation.map(|(_, operation)| operation)
    }

    /// The parameter, if it was read by a schema. Its warnings are the [message's](Message::warnings).
    #[inline]
    pub fn parameter(&self) -> Option<Tree<'a>> {
        let Kept::Read(root) = self.parts.parameter? else {
            return None;
        };
        Some(self.message.tree(self.parts.schema()?, root))
    }

    /// The octets of a parameter that was not read by a schema.
    pub fn parameter_octets(&self) -> Option<&'a [u8]> {
        let Kept::Octets(span) = self.parts.parameter? else {
            return None;
        };
        Some(self.message.octets(span))
    }
}

impl fmt::Debug for Component<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&write::to_string(|out| {
            write::append(out, |sink| self.show(sink))
        }))
    }
}
