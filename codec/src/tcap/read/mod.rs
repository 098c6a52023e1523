//! From JSON to a message: the transaction portion.

mod component;
mod dialogue;
mod value;

use value::{absent, one_of, required};

use super::context;
use super::parts::{Index, Kept, MessageBuilder, missing};
use super::terms::{self, MessageKind};
use crate::catalogue::Variant;
use crate::error::Error;
use crate::json::document::Item;
use crate::store::Span;
use crate::tree::builder::both;

impl<'c> MessageBuilder<'_, 'c> {
    pub(super) fn read_message(
        &mut self,
        message: Item<'_>,
        variant: Option<&'c Variant>,
    ) -> Result<(), Error> {
        let [
            kind,
            otid,
            dtid,
            cause,
            cause_name,
            dialogue,
            dialogue_hex,
            components,
        ] = message.record([
            "type",
            "otid",
            "dtid",
            "pAbortCause",
            "pAbortCause_name",
            "dialogue",
            "dialogue_hex",
            "components",
        ])?;
        let kind = self.member(required(kind, "type")?, |_, item| {
            one_of(item, &MessageKind::ALL, |kind| kind.name())
        })?;
        self.parts.kind = kind;
        self.parts.otid = self.read_transaction_id(otid, "otid", kind.has_otid())?;
        self.parts.dtid = self.read_transaction_id(dtid, "dtid", kind.has_dtid())?;
        match kind {
            MessageKind::Abort => absent([components], kind.name())?,
            _ => absent([cause, cause_name], kind.name())?,
        }
        let mut reasons = [cause.or(cause_name), dialogue, dialogue_hex]
            .into_iter()
            .flatten();
        if let (Some(first), Some(second)) = (reasons.next(), reasons.next()) {
            return Err(both(first.key(), second.key()));
        }
        self.parts.p_abort_cause = self.term(
            &terms::P_ABORT_CAUSES,
            cause,
            cause_name,
            terms::P_ABORT_RANGE,
        )?;
        let dialogue = self
            .optional(dialogue, Self::read_dialogue)?
            .map(Kept::Read);
        self.parts.dialogue = dialogue.or(self
            .optional(dialogue_hex, |builder, item| {
                builder.element(item, Some(terms::DIALOGUE))
            })?
            .map(Kept::Octets));
        self.parts.variant = context::settle(self.parts.variant, variant);
        self.parts.has_components = self.optional(components, Self::read_components)?.is_some();
        if kind == MessageKind::Unidirectional && !self.parts.has_components {
            self.tolerate(missing("a list of components").under("components"))?;
        }
        Ok(())
    }

    fn read_transaction_id(
        &mut self,
        id: Option<Item<'_>>,
        key: &str,
        belongs: bool,
    ) -> Result<Option<Span>, Error> {
        // Scripts that fill in one shape for every type of message leave these null.
        let id = id.filter(|id| !id.is_null());
        if !belongs {
            return absent([id], self.parts.kind.name()).map(|()| None);
        }
        self.member(required(id, key)?, |builder, item| {
            let id = builder.octets(item)?;
            builder.check_transaction_id(id, None).map(Some)
        })
    }

    fn read_components(&mut self, list: Item<'_>) -> Result<(), Error> {
        list.entries()?.enumerate().try_for_each(|(index, entry)| {
            let component = self.under(Index(index), |builder| builder.read_component(entry))?;
            self.parts.components.push(component);
            Ok(())
        })
    }
}
