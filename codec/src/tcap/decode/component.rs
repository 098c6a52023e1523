//! Components (Q.773 §3.1, §4.2.2).

use super::Cursor;
use crate::ber::{Tag, contents, read};
use crate::error::Error;
use crate::store::Span;
use crate::tcap::parts::{Code, Component, Kept, MessageBuilder};
use crate::tcap::terms::{self, ANY_INTEGER, ComponentKind, INVOKE_IDS};

impl<'a, 'c> MessageBuilder<'a, 'c> {
    #[inline(always)]
    pub(super) fn component(&mut self, list: &mut Cursor<'a>) -> Result<(), Error> {
        let kind = ComponentKind::of(read::identifier(list.within, list.at)?.0);
        let mut component = Component::new(kind);
        let outcome = self.or_octets(list, |builder, list| {
            let tag = kind
                .tag()
                .ok_or_else(|| list.lacks("a component (a1 to a4, or a7)"))?;
            builder
                .within(list, tag, |builder, cursor| {
                    builder.component_members(cursor, &mut component)
                })
                .map(Kept::Read)
        })?;
        if let Kept::Octets(octets) = outcome {
            component = Component {
                octets: Some(octets),
                ..Component::new(kind)
            };
        }
        self.parts.components.push(component);
        Ok(())
    }

    #[inline(always)]
    fn component_members(
        &mut self,
        cursor: &mut Cursor<'a>,
        component: &mut Component<'c>,
    ) -> Result<(), Error> {
        let kind = component.kind;
        component.invoke_id = self.under("invokeID", |builder| {
            if kind == ComponentKind::Reject && cursor.sees(Tag::NULL) {
                return builder.null(cursor, Tag::NULL).map(|()| None);
            }
            builder.integer(cursor, Tag::INTEGER, INVOKE_IDS).map(Some)
        })?;
        match kind {
            ComponentKind::Reject => {
                component.problem = Some(self.under("problem", |builder| builder.problem(cursor))?)
            }
            _ if !kind.is_result() => {
                if kind == ComponentKind::Invoke && !cursor.sees(Tag::INTEGER) {
                    component.linked_id =
                        self.under("linkedID", |builder| builder.linked_id(cursor))?;
                }
                self.operation(cursor, component)?;
            }
            _ if cursor.is_done() => {}
            _ => self.within(cursor, Tag::SEQUENCE, |builder, result| {
                builder.operation(result, component)
            })?,
        }
        Ok(())
    }

    fn linked_id(&mut self, cursor: &mut Cursor<'a>) -> Result<Option<Option<i64>>, Error> {
        if cursor.sees(terms::LINKED_ID) {
            Ok(Some(Some(self.integer(
                cursor,
                terms::LINKED_ID,
                INVOKE_IDS,
            )?)))
        } else if cursor.sees(terms::NO_LINKED_ID) {
            self.null(cursor, terms::NO_LINKED_ID).map(|()| Some(None))
        } else {
            Ok(None)
        }
    }

    fn problem(&mut self, cursor: &mut Cursor<'a>) -> Result<(usize, i64), Error> {
        let (alternative, term) = cursor.alternative(&terms::PROBLEMS)?;
        Ok((
            alternative,
            self.under(term.key, |builder| {
                builder.integer(cursor, terms::PROBLEMS.tag(alternative), ANY_INTEGER)
            })?,
        ))
    }

    /// The code of an operation or error, and its parameter.
    fn operation(
        &mut self,
        cursor: &mut Cursor<'a>,
        component: &mut Component<'c>,
    ) -> Result<(), Error> {
        if cursor.sees(Tag::OBJECT_IDENTIFIER) {
            let offset = cursor.at;
            let global = self.primitive(cursor, Tag::OBJECT_IDENTIFIER);
            let global = global.and_then(|(span, octets)| {
                contents::check_oid(octets)
                    .map(|()| span)
                    .map_err(|error| error.at_offset(offset))
            });
            component.code = Some(Code::Global(
                global.map_err(|error| error.under("codeGlobal"))?,
            ));
        } else {
            let code = self.under("code", |builder| {
                builder.integer(cursor, Tag::INTEGER, ANY_INTEGER)
            })?;
            component.set_code(code, self.parts.variant);
        }
        if !cursor.is_done() {
            component.parameter =
                Some(self.under("parameter", |builder| builder.parameter(cursor, component))?);
        }
        Ok(())
    }

    /// All that is left of the component belongs to the parameter, so a bad one costs nothing else.
    #[inline(always)]
    fn parameter(
        &mut self,
        cursor: &mut Cursor<'a>,
        component: &Component<'c>,
    ) -> Result<Kept<u32>, Error> {
        let (start, warnings) = (cursor.at, self.parts.store.warnings.len());
        let outcome = match component.schema() {
            Some(schema) => self.tree(cursor, schema).map(Kept::Read),
            None => cursor.contents_end(self.options).and_then(|end| {
                read::single(&self.input[..end], start, 0, self.options)?;
                cursor.at = end;
                Ok(Kept::Octets(Span::of_input(start, end)))
            }),
        };
        outcome.or_else(|error| {
            cursor.at = self.give_up(cursor.contents_end(self.options), warnings, error)?;
            Ok(Kept::Octets(Span::of_input(start, cursor.at)))
        })
    }
}
