//! Steps through the elements within a constructed one.

use crate::ber::Tag;
use crate::ber::read::{self, Header};
use crate::decode::unexpected;
use crate::error::Error;
use crate::options::Options;
use crate::tcap::parts::missing;
use crate::tcap::terms::{Term, Terms};

#[derive(Clone, Copy)]
pub(in crate::tcap) struct Cursor<'a> {
    /// The message, cut off where the parent ends.
    pub within: &'a [u8],
    parent: Header,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(input: &'a [u8], parent: Header) -> Self {
        Self {
            within: &input[..parent.end],
            parent,
            at: parent.start,
        }
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.parent.closes_at(self.within, self.at).is_some()
    }

    #[inline(always)]
    pub fn peek(&self) -> Result<Option<Header>, Error> {
        if self.is_done() {
            Ok(None)
        } else {
            read::header(self.within, self.at).map(Some)
        }
    }

    /// Whether the next element has this tag. Its length is not looked at.
    #[inline(always)]
    pub fn sees(&self, tag: Tag) -> bool {
        match self.within.get(self.at) {
            Some(&first) if first & 0x1f != 0x1f => read::low_tag(first) == tag,
            Some(_) => read::identifier(self.within, self.at).is_ok_and(|(found, _)| found == tag),
            None => false,
        }
    }

    /// The next element, which must have this tag.
    #[inline(always)]
    pub fn expect(&self, tag: Tag) -> Result<Header, Error> {
        if self.sees(tag) {
            read::header(self.within, self.at)
        } else {
            Err(self.lacks(&tag.to_string()))
        }
    }

    /// The alternative that the next element is.
    pub fn alternative(&self, terms: &Terms) -> Result<(usize, &'static Term), Error> {
        let mut alternatives = terms.alternatives.iter().enumerate();
        alternatives
            .find(|&(alternative, _)| self.sees(terms.tag(alternative)))
            .ok_or_else(|| {
                self.lacks(&format!(
                    "one of {} to {}",
                    terms.tag(0),
                    terms.tag(terms.alternatives.len() - 1)
                ))
            })
    }

    #[cold]
    pub fn lacks(&self, expected: &str) -> Error {
        match self.peek() {
            Ok(Some(found)) => unexpected(expected, &found),
            Ok(None) => missing(expected).at_offset(self.parent.offset),
            Err(error) => error,
        }
    }

    /// Where the parent's contents end.
    #[inline]
    pub fn contents_end(&self, options: &Options) -> Result<usize, Error> {
        if !self.parent.indefinite {
            return Ok(self.parent.end);
        }
        read::skip(
            self.within,
            &Header {
                start: self.at,
                ..self.parent
            },
            0,
            options,
        )
        .map(|after| after - 2)
    }

    /// Checks that nothing is left, and gives the offset after the parent.
    #[inline(always)]
    pub fn finish(&self) -> Result<usize, Error> {
        self.parent
            .closes_at(self.within, self.at)
            .ok_or_else(|| self.lacks(&format!("the end of {}", self.parent.label())))
    }
}
