//! The dialogue portion (Q.773 §3.2).

use super::Cursor;
use crate::ber::{Tag, read};
use crate::error::{Error, ErrorKind};
use crate::store::Span;
use crate::tcap::parts::{self, Dialogue, Extent, Index, Kept, MessageBuilder};
use crate::tcap::terms::{self, ANY_INTEGER, DialogueKind, Syntax};

impl<'a, 'c> MessageBuilder<'a, 'c> {
    #[inline(always)]
    pub(super) fn dialogue_portion(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Error> {
        let start = cursor.at;
        let outcome = self.or_octets(cursor, |builder, cursor| {
            let is_known = |syntax| DialogueKind::ALL.iter().any(|kind| kind.syntax() == syntax);
            builder.within(cursor, terms::DIALOGUE, |builder, portion| {
                builder.external(portion, is_known, Self::dialogue)
            })
        })?;
        if let Kept::Octets(_) = outcome {
            // The portion is kept with its own level, which counts when its tree is read again.
            match read::single(&self.input[..cursor.at], start, 0, self.options) {
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                _ => {}
            }
            (self.parts.dialogue, self.parts.variant) =
                (Some(Kept::Octets(Span::of_input(start, cursor.at))), None);
        }
        Ok(())
    }

    /// An EXTERNAL. It is kept whole unless it holds a value of a syntax that `is_known`.
    #[inline(always)]
    fn external<T>(
        &mut self,
        cursor: &mut Cursor<'a>,
        is_known: impl FnOnce(Syntax) -> bool,
        read: impl FnOnce(&mut Self, &mut Cursor<'a>, Syntax) -> Result<T, Error>,
    ) -> Result<Kept<T>, Error> {
        let mut inner = self.enter(cursor.expect(terms::EXTERNAL)?)?;
        let syntax = if inner.sees(Tag::OBJECT_IDENTIFIER) {
            self.primitive(&mut inner, Tag::OBJECT_IDENTIFIER)?.1
        } else {
            &[]
        };
        let syntax = syntax.try_into().unwrap_or_default();
        let octet_aligned =
            inner.sees(terms::OCTET_ALIGNED) && !inner.expect(terms::OCTET_ALIGNED)?.constructed;
        if !is_known(syntax) || !(octet_aligned || inner.sees(terms::SINGLE_TYPE)) {
            return self.whole(cursor).map(Kept::Octets);
        }
        let mut encoding = if octet_aligned {
            Cursor::new(self.input, inner.expect(terms::OCTET_ALIGNED)?)
        } else {
            self.enter(inner.expect(terms::SINGLE_TYPE)?)?
        };
        let value = read(self, &mut encoding, syntax)?;
        inner.at = encoding.finish()?;
        cursor.at = inner.finish()?;
        Ok(Kept::Read(value))
    }

    #[inline(always)]
    fn dialogue(&mut self, cursor: &mut Cursor<'a>, syntax: Syntax) -> Result<(), Error> {
        let kind = DialogueKind::ALL
            .into_iter()
            .find(|kind| cursor.sees(kind.tag()) && kind.syntax() == syntax);
        let kind = kind
            .ok_or_else(|| cursor.lacks("a dialogue request, response or abort (60, 61 or 64)"))?;
        self.within(cursor, kind.tag(), |builder, pdu| {
            let mut dialogue = Dialogue::new(kind);
            if kind == DialogueKind::Abort {
                dialogue.outcome = Some(builder.under(terms::ABORT_SOURCES.key, |builder| {
                    builder.integer(pdu, terms::ABORT_SOURCE, ANY_INTEGER)
                })?);
            } else {
                builder.association(pdu, &mut dialogue)?;
            }
            if pdu.sees(terms::USER_INFORMATION) {
                dialogue.information = Some(builder.under("userInformation", |builder| {
                    builder.or_octets(pdu, Self::user_information)
                })?);
            }
            builder.parts.variant = dialogue.context.and_then(|(_, context)| context.variant);
            builder.parts.dialogue = Some(Kept::Read(dialogue));
            Ok(())
        })
    }

    /// The members of a request or response before the user information.
    #[inline(always)]
    fn association(
        &mut self,
        pdu: &mut Cursor<'a>,
        dialogue: &mut Dialogue<'c>,
    ) -> Result<(), Error> {
        if pdu.sees(terms::PROTOCOL_VERSION) {
            dialogue.protocol_version = Some(self.under("protocolVersion", |builder| {
                builder.string(pdu, terms::PROTOCOL_VERSION, true)
            })?);
        }
        dialogue.context = Some(self.under("context", |builder| {
            builder.within(pdu, terms::CONTEXT, |builder, name| {
                let offset = name.at;
                let (span, octets) = builder.primitive(name, Tag::OBJECT_IDENTIFIER)?;
                Ok((
                    span,
                    builder
                        .contexts
                        .find(octets)
                        .map_err(|error| error.at_offset(offset))?,
                ))
            })
        })?);
        let is_cut = |builder: &Self, pdu: &Cursor<'_>| {
            builder.parts.extent == Extent::Start && pdu.is_done()
        };
        if dialogue.kind == DialogueKind::Response && !is_cut(self, pdu) {
            dialogue.outcome = Some(self.under(terms::RESULTS.key, |builder| {
                builder.explicit_integer(pdu, terms::RESULT)
            })?);
            if is_cut(self, pdu) {
                return Ok(());
            }
            dialogue.diagnostic = Some(self.under("diagnostic", |builder| {
                builder.within(pdu, terms::DIAGNOSTIC, Self::diagnostic)
            })?);
        }
        Ok(())
    }

    fn explicit_integer(&mut self, cursor: &mut Cursor<'a>, tag: Tag) -> Result<i64, Error> {
        self.within(cursor, tag, |builder, inner| {
            builder.integer(inner, Tag::INTEGER, ANY_INTEGER)
        })
    }

    fn diagnostic(&mut self, cursor: &mut Cursor<'a>) -> Result<(usize, i64), Error> {
        let (alternative, term) = cursor.alternative(&terms::DIAGNOSTICS)?;
        Ok((
            alternative,
            self.under(term.key, |builder| {
                builder.explicit_integer(cursor, terms::DIAGNOSTICS.tag(alternative))
            })?,
        ))
    }

    fn user_information(&mut self, cursor: &mut Cursor<'a>) -> Result<Kept<()>, Error> {
        self.within(cursor, terms::USER_INFORMATION, |builder, list| {
            while !list.is_done() {
                let entry = builder.under(Index(builder.parts.information.len()), |builder| {
                    builder.or_octets(list, Self::information_entry)
                })?;
                builder.parts.information.push(entry);
            }
            Ok(Kept::Read(()))
        })
    }

    fn information_entry(&mut self, cursor: &mut Cursor<'a>) -> Result<Kept<u32>, Error> {
        self.external(
            cursor,
            |syntax| syntax == terms::MAP_SYNTAX,
            |builder, value, _| builder.tree(value, parts::map_dialogue()),
        )
    }
}
