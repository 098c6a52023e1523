//! The kinds of element that TCAP is made of. Each function moves the cursor past its element.

use super::Cursor;
use crate::ber::read::{self, Header};
use crate::ber::{Tag, contents};
use crate::decode::{self, wrong_form};
use crate::error::{Error, ErrorKind};
use crate::schema::Schema;
use crate::store::Span;
use crate::tcap::parts::{Kept, MessageBuilder};

impl<'a> MessageBuilder<'a, '_> {
    #[inline(always)]
    pub(super) fn enter(&mut self, element: Header) -> Result<Cursor<'a>, Error> {
        if !element.constructed {
            self.tolerate(wrong_form(&{ element }))?;
        }
        Ok(Cursor::new(self.input, element))
    }

    /// A constructed element, all of whose contents `read` must take.
    #[inline(always)]
    pub(super) fn within<T>(
        &mut self,
        cursor: &mut Cursor<'a>,
        tag: Tag,
        read: impl FnOnce(&mut Self, &mut Cursor<'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut inner = self.enter(cursor.expect(tag)?)?;
        let value = read(self, &mut inner)?;
        cursor.at = inner.finish()?;
        Ok(value)
    }

    #[inline(always)]
    pub(super) fn primitive(
        &mut self,
        cursor: &mut Cursor<'a>,
        tag: Tag,
    ) -> Result<(Span, &'a [u8]), Error> {
        let element = cursor.expect(tag)?;
        if element.constructed {
            return Err(wrong_form(&{ element }));
        }
        cursor.at = element.end;
        Ok((
            Span::of_input(element.start, element.end),
            &self.input[element.start..element.end],
        ))
    }

    #[inline(always)]
    pub(super) fn integer(
        &mut self,
        cursor: &mut Cursor<'a>,
        tag: Tag,
        range: (i64, i64),
    ) -> Result<i64, Error> {
        let offset = cursor.at;
        let (_, octets) = self.primitive(cursor, tag)?;
        let value = contents::integer(octets)
            .ok_or_else(|| contents::integer_fault(octets).at_offset(offset))?;
        self.check_range(value, range, Some(offset))
    }

    pub(super) fn null(&mut self, cursor: &mut Cursor<'a>, tag: Tag) -> Result<(), Error> {
        let offset = cursor.at;
        match self.primitive(cursor, tag)? {
            (_, []) => Ok(()),
            _ => Err(
                Error::new(ErrorKind::Malformed, "expected no octets in a NULL").at_offset(offset),
            ),
        }
    }

    /// An OCTET STRING, or with `bits` a BIT STRING.
    #[inline(always)]
    pub(super) fn string(
        &mut self,
        cursor: &mut Cursor<'a>,
        tag: Tag,
        bits: bool,
    ) -> Result<Span, Error> {
        let element = cursor.expect(tag)?;
        if element.constructed {
            let start = self.parts.store.octets.len();
            cursor.at = read::join(
                self.input,
                &{ element },
                bits,
                0,
                self.options,
                &mut self.parts.store.octets,
            )?;
            return Ok(self.parts.store.span_from(start));
        }
        if bits {
            contents::check_bits(&self.input[element.start..element.end])
                .map_err(|error| error.at_offset(element.offset))?;
        }
        cursor.at = element.end;
        Ok(Span::of_input(element.start, element.end))
    }

    /// The rest of the cursor's parent as one value of `schema`. It gives the root of its tree.
    #[inline(always)]
    pub(super) fn tree(&mut self, cursor: &mut Cursor<'a>, schema: &Schema) -> Result<u32, Error> {
        let root = self.parts.store.nodes.len();
        // This spares a search for the end-of-contents mark.
        if cursor.indefinite
            && let Some(after) = decode::append_valid(
                &schema.table,
                cursor.within,
                cursor.at,
                self.options,
                &mut self.parts.store,
                |after| matches!(cursor.within[after..], [0, 0, ..]),
            )
        {
            cursor.at = after;
            return Ok(root as u32);
        }
        let end = cursor.contents_end(self.options)?;
        decode::append(
            &schema.table,
            &self.input[..end],
            cursor.at,
            self.options,
            &mut self.parts.store,
        )?;
        cursor.at = end;
        Ok(root as u32)
    }

    /// The next element whole, which must be BER all the way down.
    pub(super) fn whole(&mut self, cursor: &mut Cursor<'a>) -> Result<Span, Error> {
        let element = read::header(cursor.within, cursor.at)?;
        cursor.at = read::skip(self.input, &element, 0, self.options)?;
        Ok(Span::of_input(element.offset, cursor.at))
    }

    /// Reads the next element with `read`. If that fails, lenient decoding keeps its octets.
    #[inline(always)]
    pub(super) fn or_octets<T>(
        &mut self,
        cursor: &mut Cursor<'a>,
        read: impl FnOnce(&mut Self, &mut Cursor<'a>) -> Result<Kept<T>, Error>,
    ) -> Result<Kept<T>, Error> {
        let (start, warnings) = (cursor.at, self.parts.store.warnings.len());
        read(self, cursor).or_else(|error| {
            let end =
                read::header(cursor.within, start).and_then(|element| match element.indefinite {
                    true => read::skip(self.input, &element, 0, self.options),
                    false => Ok(element.end),
                });
            cursor.at = self.give_up(end, warnings, error)?;
            Ok(Kept::Octets(Span::of_input(start, cursor.at)))
        })
    }

    /// Passes on to `end`, if that is known, with `error` in place of the later `warnings`.
    #[cold]
    pub(super) fn give_up(
        &mut self,
        end: Result<usize, Error>,
        warnings: usize,
        error: Error,
    ) -> Result<usize, Error> {
        let Ok(end) = end else { return Err(error) };
        self.parts.store.warnings.truncate(warnings);
        self.tolerate(error).map(|()| end)
    }
}
