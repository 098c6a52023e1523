//! The dialogue portion (Q.773 §3.2).

use super::Cursor;
use crate::ber::{Tag, read};
use crate::error::{Error, ErrorKind};
use crate::tcap::parts::{self, Dialogue, Extent, Filler, Index, Kept};
use crate::tcap::terms::{self, ANY_INTEGER, DialogueKind, Syntax};
use crate::tree::store::Span;

impl<'a, 'c> Filler<'a, 'c> {
    #[inline(always)]
    pub(super) fn dialogue_portion(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Error> {
        let start = cursor.at;
        let outcome = self.or_octets(cursor, |filler, cursor| {
            let is_known = |syntax| DialogueKind::ALL.iter().any(|kind| kind.syntax() == syntax);
            filler.within(cursor, terms::DIALOGUE, |filler, portion| {
                filler.external(portion, is_known, Self::dialogue)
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
        self.within(cursor, kind.tag(), |filler, pdu| {
            let mut dialogue = Dialogue::new(kind);
            if kind == DialogueKind::Abort {
                dialogue.outcome = Some(filler.under(terms::ABORT_SOURCES.key, |filler| {
                    filler.integer(pdu, terms::ABORT_SOURCE, ANY_INTEGER)
                })?);
            } else {
                filler.association(pdu, &mut dialogue)?;
            }
            if pdu.sees(terms::USER_INFORMATION) {
                dialogue.information = Some(filler.under("userInformation", |filler| {
                    filler.or_octets(pdu, Self::user_information)
                })?);
            }
            filler.parts.variant = dialogue.context.and_then(|(_, context)| context.variant);
            filler.parts.dialogue = Some(Kept::Read(dialogue));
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
            dialogue.protocol_version = Some(self.under("protocolVersion", |filler| {
                filler.string(pdu, terms::PROTOCOL_VERSION, true)
            })?);
        }
        dialogue.context = Some(self.under("context", |filler| {
            filler.within(pdu, terms::CONTEXT, |filler, name| {
                let offset = name.at;
                let (span, octets) = filler.primitive(name, Tag::OBJECT_IDENTIFIER)?;
                Ok((
                    span,
                    filler
                        .contexts
                        .find(octets)
                        .map_err(|error| error.at_offset(offset))?,
                ))
            })
        })?);
        let is_cut =
            |filler: &Self, pdu: &Cursor<'_>| filler.parts.extent == Extent::Start && pdu.is_done();
        if dialogue.kind == DialogueKind::Response && !is_cut(self, pdu) {
            dialogue.outcome = Some(self.under(terms::RESULTS.key, |filler| {
                filler.explicit_integer(pdu, terms::RESULT)
            })?);
            if is_cut(self, pdu) {
                return Ok(());
            }
            dialogue.diagnostic = Some(self.under("diagnostic", |filler| {
                filler.within(pdu, terms::DIAGNOSTIC, Self::diagnostic)
            })?);
        }
        Ok(())
    }

    fn explicit_integer(&mut self, cursor: &mut Cursor<'a>, tag: Tag) -> Result<i64, Error> {
        self.within(cursor, tag, |filler, inner| {
            filler.integer(inner, Tag::INTEGER, ANY_INTEGER)
        })
    }

    fn diagnostic(&mut self, cursor: &mut Cursor<'a>) -> Result<(usize, i64), Error> {
        let (alternative, term) = cursor.alternative(&terms::DIAGNOSTICS)?;
        Ok((
            alternative,
            self.under(term.key, |filler| {
                filler.explicit_integer(cursor, terms::DIAGNOSTICS.tag(alternative))
            })?,
        ))
    }

    fn user_information(&mut self, cursor: &mut Cursor<'a>) -> Result<Kept<()>, Error> {
        self.within(cursor, terms::USER_INFORMATION, |filler, list| {
            while !list.is_done() {
                let entry = filler.under(Index(filler.parts.information.len()), |filler| {
                    filler.or_octets(list, Self::information_entry)
                })?;
                filler.parts.information.push(entry);
            }
            Ok(Kept::Read(()))
        })
    }

    fn information_entry(&mut self, cursor: &mut Cursor<'a>) -> Result<Kept<u32>, Error> {
        self.external(
            cursor,
            |syntax| syntax == terms::MAP_SYNTAX,
            |filler, value, _| filler.tree(value, parts::map_dialogue()),
        )
    }
}
