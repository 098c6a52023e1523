//! A message for the [`Anonymiser`], built part by part. Every part is named here, so one that is
//! added to [`Parts`] does not compile until it has a rule.

use super::message::Message;
use super::parts::{self, Code, Component, Dialogue, Kept, Parts};
use crate::Anonymiser;
use crate::anonymise::own;
use crate::schema::Schema;
use crate::store::{Span, Store};

impl Anonymiser {
    /// The BER of a TCAP message with the same transaction ids, context and operations.
    pub fn message(&mut self, message: &Message<'_, '_>) -> Vec<u8> {
        self.announcements.start([message.dtid(), message.otid()]);
        let rewriter = Rewriter {
            store: std::mem::take(&mut self.spare),
            anonymiser: self,
            message,
        };
        let parts = rewriter.parts();
        let octets = Message::new(&parts, &[], message.options).encode();
        self.spare = parts.store;
        self.spare.clear();
        octets
    }
}

struct Rewriter<'r, 'a, 'c> {
    anonymiser: &'r mut Anonymiser,
    message: &'r Message<'a, 'c>,
    store: Store,
}

impl<'c> Rewriter<'_, '_, 'c> {
    fn parts(mut self) -> Parts<'c> {
        let old = self.message.parts;
        let [otid, dtid] = [old.otid, old.dtid].map(|id| id.map(|id| self.transaction_id(id)));
        let information = old.information.iter();
        Parts {
            kind: old.kind,
            extent: old.extent,
            otid,
            dtid,
            p_abort_cause: self.code(old.p_abort_cause),
            dialogue: old.dialogue.map(|kept| self.kept(kept, Self::dialogue)),
            information: information
                .map(|&kept| self.kept(kept, |this, root| this.tree(parts::map_dialogue(), root)))
                .collect(),
            has_components: old.has_components,
            components: Vec::from_iter(old.components.iter().map(|old| self.component(old))),
            variant: old.variant,
            store: self.store,
        }
    }

    fn dialogue(&mut self, old: Dialogue<'c>) -> Dialogue<'c> {
        let version = |anonymiser: &mut Anonymiser, old: &[u8]| match old.len() {
            ..=2 => old.to_vec(),
            length => anonymiser.zeros(length),
        };
        Dialogue {
            kind: old.kind,
            protocol_version: old.protocol_version.map(|old| self.octets(old, version)),
            context: old
                .context
                .map(|(old, known)| (self.identifier(old), known)),
            outcome: self.code(old.outcome),
            diagnostic: self.choice(old.diagnostic),
            information: old.information.map(|kept| self.kept(kept, |_, ()| ())),
        }
    }

    fn component(&mut self, old: &Component<'c>) -> Component<'c> {
        self.anonymiser.announcements.invoke_id = old.invoke_id;
        Component {
            kind: old.kind,
            octets: old.octets.map(|old| self.octets(old, Anonymiser::blank)),
            invoke_id: self.code(old.invoke_id),
            linked_id: old.linked_id.map(|id| self.code(id)),
            code: old.code.map(|code| match code {
                Code::Local(code) => Code::Local(self.anonymiser.code(code)),
                Code::Global(code) => Code::Global(self.identifier(code)),
            }),
            operation: old.operation,
            parameter: old.parameter.and_then(|kept| match kept {
                Kept::Read(root) => Some(Kept::Read(self.tree(old.schema()?, root))),
                Kept::Octets(old) => Some(Kept::Octets(self.octets(old, Anonymiser::blank))),
            }),
            problem: self.choice(old.problem),
        }
    }

    fn kept<T>(&mut self, kept: Kept<T>, read: impl FnOnce(&mut Self, T) -> T) -> Kept<T> {
        match kept {
            Kept::Read(part) => Kept::Read(read(self, part)),
            Kept::Octets(old) => Kept::Octets(self.octets(old, Anonymiser::blank)),
        }
    }

    fn tree(&mut self, schema: &Schema, root: u32) -> u32 {
        let tree = self.message.tree(schema, root);
        self.anonymiser.append(tree.root(), &mut self.store)
    }

    fn octets(&mut self, old: Span, rule: impl FnOnce(&mut Anonymiser, &[u8]) -> Vec<u8>) -> Span {
        let new = rule(self.anonymiser, self.message.octets(old));
        own(&new, &mut self.store)
    }

    /// Q.773 allows four octets, and a dialogue is known by them.
    fn transaction_id(&mut self, old: Span) -> Span {
        match self.message.octets(old) {
            id if id.len() <= 4 => own(id, &mut self.store),
            _ => self.octets(old, Anonymiser::token),
        }
    }

    fn identifier(&mut self, old: Span) -> Span {
        self.octets(old, |anonymiser, old| anonymiser.identifier(old, true))
    }

    fn code(&mut self, old: Option<i64>) -> Option<i64> {
        old.map(|code| self.anonymiser.code(code))
    }

    fn choice(&mut self, old: Option<(usize, i64)>) -> Option<(usize, i64)> {
        old.map(|(alternative, value)| (alternative, self.anonymiser.code(value)))
    }
}
