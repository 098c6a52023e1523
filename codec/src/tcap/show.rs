//! Walks a message as JSON shows it. The raw view leaves out the `_name` keys.

use super::message::{Component, Message};
use super::parts::{self, Code, Dialogue, Extent, Kept};
use super::terms::{self, DialogueKind, Term, Terms};
use crate::json::show::{self, Sink, object};
use crate::options::View;
use crate::store::Span;

/// A name from a schema or from TCAP, which needs no escaping.
#[inline(always)]
fn text(key: &str, text: &str, sink: &mut impl Sink) {
    sink.key(key, "");
    sink.word(text);
}

#[inline(always)]
fn integer(key: &str, value: Option<i64>, sink: &mut impl Sink) {
    sink.key(key, "");
    match value {
        Some(value) => sink.integer(value),
        None => sink.null(),
    }
}

impl Message<'_, '_> {
    pub(crate) fn show(&self, sink: &mut impl Sink) {
        object(sink, |sink| {
            if !matches!(self.parts.extent, Extent::Portion | Extent::Components) {
                text("type", self.kind().name(), sink);
            }
            self.show_hex("otid", self.parts.otid, sink);
            self.show_hex("dtid", self.parts.dtid, sink);
            self.show_term(&terms::P_ABORT_CAUSES, self.parts.p_abort_cause, sink);
            match self.parts.dialogue {
                Some(Kept::Read(dialogue)) => {
                    sink.key("dialogue", "");
                    object(sink, |sink| self.show_dialogue(&dialogue, sink));
                }
                Some(Kept::Octets(octets)) => self.show_hex("dialogue_hex", Some(octets), sink),
                None => {}
            }
            if self.parts.has_components {
                sink.key("components", "");
                sink.open(true);
                self.components().for_each(|component| component.show(sink));
                sink.close(true);
            }
        });
    }

    fn show_dialogue(&self, dialogue: &Dialogue<'_>, sink: &mut impl Sink) {
        text("type", dialogue.kind.name(), sink);
        self.show_hex("protocolVersion", dialogue.protocol_version, sink);
        if let Some((octets, context)) = dialogue.context {
            sink.key("context", "");
            sink.object_identifier(self.octets(octets));
            if let Some(name) = context.name.filter(|_| self.options.view == View::Full) {
                sink.key("context_name", "");
                sink.text(name);
            }
        }
        let outcome = if dialogue.kind == DialogueKind::Abort {
            &terms::ABORT_SOURCES
        } else {
            &terms::RESULTS
        };
        self.show_term(outcome, dialogue.outcome, sink);
        self.show_choice("diagnostic", &terms::DIAGNOSTICS, dialogue.diagnostic, sink);
        match dialogue.information {
            Some(Kept::Read(())) => self.show_information(sink),
            Some(Kept::Octets(octets)) => self.show_hex("userInformation_hex", Some(octets), sink),
            None => {}
        }
    }

    fn show_information(&self, sink: &mut impl Sink) {
        sink.key("userInformation", "");
        sink.open(true);
        for &entry in &self.parts.information {
            match entry {
                Kept::Read(root) => {
                    show::value(self.tree(parts::map_dialogue(), root).root(), sink)
                }
                Kept::Octets(octets) => {
                    object(sink, |sink| self.show_hex("hex", Some(octets), sink))
                }
            }
        }
        sink.close(true);
    }

    #[inline(always)]
    fn show_hex(&self, key: &str, octets: Option<Span>, sink: &mut impl Sink) {
        if let Some(octets) = octets {
            sink.key(key, "");
            sink.hex(self.octets(octets));
        }
    }

    fn show_term(&self, term: &Term, value: Option<i64>, sink: &mut impl Sink) {
        let name = value
            .and_then(|value| term.name(value))
            .filter(|_| self.options.view != View::Raw);
        if value.is_some() && (name.is_none() || self.options.view != View::Edit) {
            integer(term.key, value, sink);
        }
        if let Some(name) = name {
            sink.key(term.key, "name");
            sink.text(name);
        }
    }

    fn show_choice(
        &self,
        key: &str,
        terms: &Terms,
        choice: Option<(usize, i64)>,
        sink: &mut impl Sink,
    ) {
        if let Some((alternative, value)) = choice {
            sink.key(key, "");
            object(sink, |sink| {
                self.show_term(&terms.alternatives[alternative], Some(value), sink)
            });
        }
    }
}

impl Component<'_, '_> {
    pub(super) fn show(&self, sink: &mut impl Sink) {
        let (message, parts) = (&self.message, self.parts);
        object(sink, |sink| {
            text("kind", parts.kind.name(), sink);
            if parts.octets.is_some() {
                return message.show_hex("hex", parts.octets, sink);
            }
            integer("invokeID", parts.invoke_id, sink);
            if let Some(linked_id) = parts.linked_id {
                integer("linkedID", linked_id, sink);
            }
            match parts.code {
                Some(Code::Local(_))
                    if message.options.view == View::Edit && parts.operation.is_some() => {}
                Some(Code::Local(code)) => integer("code", Some(code), sink),
                Some(Code::Global(code)) => {
                    sink.key("codeGlobal", "");
                    sink.object_identifier(message.octets(code));
                }
                None => {}
            }
            if let Some((variant, operation)) = parts.operation {
                text(parts.kind.name_key(), operation.name(), sink);
                sink.key("variant", "");
                match variant.is_loaded() {
                    true => sink.text(variant.name()),
                    false => sink.word(variant.name()),
                }
            }
            if let Some(tree) = self.parameter() {
                sink.key("parameter", "");
                show::value(tree.root(), sink);
            } else if let Some(octets) = self.parameter_octets() {
                sink.key("parameter", "hex");
                sink.hex(octets);
            }
            message.show_choice("problem", &terms::PROBLEMS, parts.problem, sink);
        });
    }
}
