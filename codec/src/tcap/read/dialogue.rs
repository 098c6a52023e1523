//! `dialogue`. What a plain dialogue needs may be left out: the message's type implies it.

use super::value::{absent, one_of, required};
use crate::ber::contents;
use crate::error::{Error, ErrorKind, excerpt};
use crate::json::document::Item;
use crate::store::Span;
use crate::tcap::context::Context;
use crate::tcap::parts::{self, Dialogue, Index, Kept, MessageBuilder};
use crate::tcap::terms::{self, ANY_INTEGER, DialogueKind, MessageKind};
use crate::tree::builder::both;

const ACCEPTED: i64 = 0;
const REJECTED: i64 = 1;
/// From the service user, with no reason.
const NO_DIAGNOSTIC: (usize, i64) = (0, 0);

impl<'c> MessageBuilder<'_, 'c> {
    pub(super) fn read_dialogue(&mut self, object: Item<'_>) -> Result<Dialogue<'c>, Error> {
        let [
            kind,
            version,
            context,
            context_name,
            result,
            result_name,
            diagnostic,
            source,
            source_name,
            information,
            information_hex,
        ] = object.record([
            "type",
            "protocolVersion",
            "context",
            "context_name",
            "result",
            "result_name",
            "diagnostic",
            "abortSource",
            "abortSource_name",
            "userInformation",
            "userInformation_hex",
        ])?;
        let implied = match self.parts.kind {
            MessageKind::Unidirectional => DialogueKind::Unidirectional,
            MessageKind::Begin => DialogueKind::Request,
            MessageKind::Abort if context.or(context_name).is_none() => DialogueKind::Abort,
            _ => DialogueKind::Response,
        };
        let kind = self
            .optional(kind, |_, item| {
                one_of(item, &DialogueKind::ALL, |kind| kind.name())
            })?
            .unwrap_or(implied);
        let mut dialogue = Dialogue::new(kind);
        if kind == DialogueKind::Abort {
            absent([version, context, context_name], kind.name())?;
            required(source.or(source_name), terms::ABORT_SOURCES.key)?;
            dialogue.outcome =
                self.term(&terms::ABORT_SOURCES, source, source_name, ANY_INTEGER)?;
        } else {
            absent([source, source_name], kind.name())?;
            dialogue.protocol_version = self.optional(version, Self::bits)?;
            dialogue.context = Some(self.read_context(context, context_name)?);
        }
        if kind == DialogueKind::Response {
            let usual = if self.parts.kind == MessageKind::Abort {
                REJECTED
            } else {
                ACCEPTED
            };
            dialogue.outcome = self
                .term(&terms::RESULTS, result, result_name, ANY_INTEGER)?
                .or(Some(usual));
            dialogue.diagnostic = self
                .optional(diagnostic, |builder, item| {
                    builder.choice(item, &terms::DIAGNOSTICS)
                })?
                .or(Some(NO_DIAGNOSTIC));
        } else {
            absent([result, result_name, diagnostic], kind.name())?;
        }
        dialogue.information = match (information, information_hex) {
            (Some(first), Some(second)) => return Err(both(first.key(), second.key())),
            (_, None) => self
                .optional(information, Self::read_information)?
                .map(Kept::Read),
            (None, _) => self
                .optional(information_hex, |builder, item| {
                    builder.element(item, Some(terms::USER_INFORMATION))
                })?
                .map(Kept::Octets),
        };
        Ok(dialogue)
    }

    fn bits(&mut self, item: Item<'_>) -> Result<Span, Error> {
        let span = self.octets(item)?;
        contents::check_bits(span.of(&[], &self.parts.store.octets))
            .map_err(|error| Error::new(ErrorKind::InvalidValue, error.message()))?;
        Ok(span)
    }

    fn read_context(
        &mut self,
        raw: Option<Item<'_>>,
        name: Option<Item<'_>>,
    ) -> Result<(Span, Context<'c>), Error> {
        let span = self.member(
            required(raw.or(name), "context")?,
            |builder, item| match item.text("a dotted string or a name")? {
                name if name.starts_with(char::is_alphabetic) => {
                    builder.object_identifier(builder.contexts.catalogue.context_named(name)?)
                }
                dotted => builder.object_identifier(dotted),
            },
        )?;
        let context = self.contexts.find(span.of(&[], &self.parts.store.octets))?;
        self.optional(name.filter(|_| raw.is_some()), |builder, item| {
            match item.text("a name")? {
                name if Some(name) == context.name => Ok(()),
                name => builder.tolerate(Error::new(
                    ErrorKind::Conflict,
                    format!(
                        "this context is not called `{}`; give one of them",
                        excerpt(name)
                    ),
                )),
            }
        })?;
        self.parts.variant = context.variant;
        Ok((span, context))
    }

    fn read_information(&mut self, list: Item<'_>) -> Result<(), Error> {
        list.entries()?.enumerate().try_for_each(|(index, entry)| {
            let entry = self.under(Index(index), |builder| {
                if entry.members()?.all(|member| member.key() != "hex") {
                    return builder
                        .read_tree(entry, parts::map_dialogue())
                        .map(Kept::Read);
                }
                let [hex] = entry.record(["hex"])?;
                builder
                    .member(required(hex, "hex")?, |builder, item| {
                        builder.element(item, Some(terms::EXTERNAL))
                    })
                    .map(Kept::Octets)
            })?;
            self.parts.information.push(entry);
            Ok(())
        })
    }
}
