//! From octets to a message: the transaction portion (Q.773 §3.1).

mod component;
mod cursor;
mod dialogue;
mod element;
mod mend;

use cursor::Cursor;
pub(super) use mend::mend;

use super::parts::{Extent, Index, MessageBuilder, missing};
use super::terms::{self, MessageKind};
use crate::ber::{Tag, read};
use crate::catalogue::Variant;
use crate::decode::unexpected;
use crate::error::{Error, ErrorKind};
use crate::store::Span;

impl<'a, 'c> MessageBuilder<'a, 'c> {
    /// Reads up to the components.
    pub(super) fn decode_head(&mut self) -> Result<Cursor<'a>, Error> {
        let kind = self.message_kind()?;
        self.parts.kind = kind;
        let mut cursor = self.enter(Cursor::start(self.input).expect(kind.tag())?)?;
        if kind.has_otid() {
            self.parts.otid = Some(self.under("otid", |builder| {
                builder.transaction_id(&mut cursor, terms::OTID)
            })?);
        }
        if kind.has_dtid() {
            self.parts.dtid = Some(self.under("dtid", |builder| {
                builder.transaction_id(&mut cursor, terms::DTID)
            })?);
        }
        if cursor.sees(terms::DIALOGUE) {
            self.under("dialogue", |builder| builder.dialogue_portion(&mut cursor))?;
        } else if kind == MessageKind::Abort && cursor.sees(terms::P_ABORT_CAUSE) {
            let cause = |builder: &mut Self| {
                builder.integer(&mut cursor, terms::P_ABORT_CAUSE, terms::P_ABORT_RANGE)
            };
            self.parts.p_abort_cause = Some(self.under(terms::P_ABORT_CAUSES.key, cause)?);
        }
        Ok(cursor)
    }

    pub(super) fn decode_rest(&mut self, mut cursor: Cursor<'a>) -> Result<(), Error> {
        if self.parts.kind != MessageKind::Abort && cursor.sees(terms::COMPONENTS) {
            self.parts.has_components = true;
            self.under("components", |builder| {
                builder.within(&mut cursor, terms::COMPONENTS, Self::components)
            })?;
        } else if self.parts.kind == MessageKind::Unidirectional && !cursor.is_done() {
            return Err(cursor.lacks("a component portion").under("components"));
        }
        let after = cursor.finish()?;
        if self.parts.kind == MessageKind::Unidirectional && !self.parts.has_components {
            self.tolerate(
                missing("a component portion")
                    .at_offset(0)
                    .under("components"),
            )?;
        }
        self.only_padding_after(after)
    }

    /// Reads components that have no message around them.
    pub(super) fn decode_bare(&mut self, variant: Option<&'c Variant>) -> Result<(), Error> {
        let mut cursor = Cursor::start(self.input);
        (self.parts.kind, self.parts.variant) = (MessageKind::Unidirectional, variant);
        self.parts.has_components = true;
        self.under("components", |builder| {
            if cursor.sees(terms::COMPONENTS) {
                builder.parts.extent = Extent::Portion;
                return builder.within(&mut cursor, terms::COMPONENTS, Self::components);
            }
            builder.parts.extent = Extent::Components;
            loop {
                let index = Index(builder.parts.components.len());
                builder.under(index, |builder| builder.component(&mut cursor))?;
                if is_padding(&builder.input[cursor.at..]) {
                    return Ok(());
                }
            }
        })?;
        self.only_padding_after(cursor.at)
    }

    #[inline(always)]
    fn components(&mut self, list: &mut Cursor<'a>) -> Result<(), Error> {
        while !list.is_done() {
            let index = Index(self.parts.components.len());
            self.under(index, |builder| builder.component(list))?;
        }
        Ok(())
    }

    /// Lenient decoding lets padding pass. Any other octets may be a message that would be lost.
    #[inline(always)]
    fn only_padding_after(&mut self, at: usize) -> Result<(), Error> {
        match read::nothing_after(self.input, at) {
            Err(error) if is_padding(&self.input[at..]) => self.tolerate(error),
            outcome => outcome,
        }
    }

    #[inline]
    fn message_kind(&self) -> Result<MessageKind, Error> {
        let (tag, _) = read::identifier(self.input, 0)?;
        MessageKind::ALL
            .into_iter()
            .find(|kind| kind.tag() == tag)
            .ok_or_else(|| self.foreign())
    }

    #[cold]
    fn foreign(&self) -> Error {
        if let Some(package) = self
            .input
            .first()
            .and_then(|&first| terms::ansi_package(first))
        {
            let message = format!(
                "this is an ANSI TCAP {package} package (T1.114); only ITU-T TCAP (Q.773) is supported"
            );
            return Error::new(ErrorKind::Unsupported, message).at_offset(0);
        }
        let expected = "a TCAP message (61, 62, 64, 65 or 67)";
        read::unbounded_header(self.input, 0)
            .map_or_else(|error| error, |found| unexpected(expected, &found))
    }

    #[inline(always)]
    fn transaction_id(&mut self, cursor: &mut Cursor<'a>, tag: Tag) -> Result<Span, Error> {
        let offset = cursor.at;
        let id = self.string(cursor, tag, false)?;
        self.check_transaction_id(id, Some(offset))
    }
}

fn is_padding(octets: &[u8]) -> bool {
    let is_all = |builder| octets.iter().all(|&octet| octet == builder);
    is_all(0x00) || is_all(0xff)
}
