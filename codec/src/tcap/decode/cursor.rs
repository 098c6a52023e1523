//! Steps through the elements within a constructed one.

use crate::ber::Tag;
use crate::ber::read::{self, Header};
use crate::decode::unexpected;
use crate::error::Error;
use crate::options::Options;
use crate::tcap::parts::missing;
use crate::tcap::terms::{Term, Terms};

/// The cold functions take it by value, so that it can stay in registers.
#[derive(Clone, Copy)]
pub(in crate::tcap) struct Cursor<'a> {
    /// The message, cut off where the parent ends.
    pub within: &'a [u8],
    pub at: usize,
    /// Where the parent starts.
    parent: u32,
    pub indefinite: bool,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn start(input: &'a [u8]) -> Self {
        Self {
            within: input,
            at: 0,
            parent: 0,
            indefinite: false,
        }
    }

    #[inline(always)]
    pub fn new(input: &'a [u8], parent: Header) -> Self {
        Self {
            within: &input[..parent.end],
            at: parent.start,
            parent: parent.offset as u32,
            indefinite: parent.indefinite,
        }
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        if self.indefinite {
            matches!(self.within.get(self.at..), Some([0, 0, ..]))
        } else {
            self.at >= self.within.len()
        }
    }

    /// Whether the next element has this tag. Its length is not looked at.
    #[inline(always)]
    pub fn sees(&self, tag: Tag) -> bool {
        self.within.get(self.at).is_some_and(|&first| {
            first & !0x20 == tag.first_octet(false)
                || (first & 0x1f == 0x1f && self.sees_padded(tag))
        })
    }

    /// TCAP's tags all fit one octet, but a longer spelling is taken too.
    #[cold]
    #[inline(never)]
    fn sees_padded(self, tag: Tag) -> bool {
        read::identifier(self.within, self.at).is_ok_and(|(found, _)| found == tag)
    }

    /// The next element, which must have this tag.
    #[inline(always)]
    pub fn expect(&self, tag: Tag) -> Result<Header, Error> {
        let (first, start, length) = match self.within.get(self.at..) {
            Some(&[first, length @ 0..=0x7f, ..]) => (first, self.at + 2, length),
            Some(&[first, 0x81, length, ..]) => (first, self.at + 3, length),
            Some(&[first, 0x80, ..]) if first == tag.first_octet(true) => {
                return Ok(Header {
                    tag,
                    constructed: true,
                    indefinite: true,
                    offset: self.at,
                    start: self.at + 2,
                    end: self.within.len(),
                });
            }
            _ => (0, 0, 0),
        };
        let end = start + usize::from(length);
        if first & !0x20 != tag.first_octet(false) || end > self.within.len() {
            return self.expect_any_spelling(tag).map(|element| Header {
                tag,
                offset: self.at,
                ..element
            });
        }
        Ok(Header {
            tag,
            constructed: first & 0x20 != 0,
            indefinite: false,
            offset: self.at,
            start,
            end,
        })
    }

    #[cold]
    #[inline(never)]
    fn expect_any_spelling(self, tag: Tag) -> Result<Header, Error> {
        if self.sees(tag) {
            read::header(self.within, self.at)
        } else {
            Err(self.lacks(&tag.to_string()))
        }
    }

    /// The alternative that the next element is.
    pub fn alternative(self, terms: &Terms) -> Result<(usize, &'static Term), Error> {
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
    #[inline(never)]
    pub fn lacks(self, expected: &str) -> Error {
        if self.is_done() {
            return missing(expected).at_offset(self.parent as usize);
        }
        read::header(self.within, self.at)
            .map_or_else(|error| error, |found| unexpected(expected, &found))
    }

    /// Where the parent's contents end.
    #[inline(always)]
    pub fn contents_end(self, options: &Options) -> Result<usize, Error> {
        if self.indefinite {
            self.find_end_mark(options)
        } else {
            Ok(self.within.len())
        }
    }

    #[inline(never)]
    fn find_end_mark(mut self, options: &Options) -> Result<usize, Error> {
        while !self.is_done() {
            self.at = read::skip(
                self.within,
                &read::header(self.within, self.at)?,
                0,
                options,
            )?;
        }
        Ok(self.at)
    }

    /// Checks that nothing is left, and gives the offset after the parent.
    #[inline(always)]
    pub fn finish(self) -> Result<usize, Error> {
        if self.is_done() {
            Ok(self.at + 2 * usize::from(self.indefinite))
        } else {
            Err(self.lacks("no further element"))
        }
    }
}
