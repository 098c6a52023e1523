//! Where the elements of a message lie, and how to change some and mend the lengths around them.
//!
//! The message may be damaged already. Whatever cannot be read counts as plain contents.

use std::ops::Range;

use super::{CONSTRUCTED, END_MARK, Header, push_length};

/// A mutator takes the rest for plain contents, which keeps its work on a huge message small.
const MOST_ELEMENTS: usize = 200;

/// One element, by its offsets in the message.
#[derive(Clone)]
pub(crate) struct Span {
    pub header: Header,
    pub whole: Range<usize>,
    pub contents: Range<usize>,
    pub parent: Option<usize>,
    /// The count of the elements around it.
    pub level: usize,
}

pub(crate) struct Layout<'a> {
    pub message: &'a [u8],
    /// Each comes before those within it.
    pub spans: Vec<Span>,
    /// The first octets that should start with an element and do not.
    pub unread: &'a [u8],
}

impl<'a> Layout<'a> {
    pub fn of(message: &'a [u8]) -> Self {
        Self::up_to(MOST_ELEMENTS, message)
    }

    /// Finds the first `most` elements. It keeps no stack, so they may nest to any depth.
    pub fn up_to(most: usize, message: &'a [u8]) -> Self {
        let (mut spans, mut unread) = (Vec::<Span>::with_capacity(32), &message[..0]);
        let (mut at, mut open) = (0, None::<usize>);
        loop {
            let end = open.map_or(message.len(), |index| spans[index].contents.end);
            let rest = &message[at..end];
            if let Some(span) = open.map(|index| &mut spans[index])
                && span.header.length.is_none()
                && rest.starts_with(&END_MARK)
            {
                (span.contents.end, span.whole.end) = (at, at + END_MARK.len());
            } else if let Some(header) = Header::read(rest).filter(|_| spans.len() < most) {
                let start = at + header.size;
                let end = header.length.map_or(end, |length| start + length);
                spans.push(Span {
                    header,
                    whole: at..end,
                    contents: start..end,
                    parent: open,
                    level: open.map_or(0, |index| spans[index].level + 1),
                });
                (at, open) = (start, Some(spans.len() - 1));
                if header.is_constructed() || holds_an_element(&message[start..end]) {
                    continue;
                }
            } else if unread.is_empty() {
                unread = rest;
            }
            // The open element has ended, and its parent goes on after it.
            match open.map(|index| &spans[index]) {
                Some(span) if span.parent.is_some() => (at, open) = (span.whole.end, span.parent),
                _ => break,
            }
        }
        Self {
            message,
            spans,
            unread,
        }
    }

    pub fn whole(&self, span: &Span) -> &'a [u8] {
        &self.message[span.whole.clone()]
    }

    pub fn contents(&self, span: &Span) -> &'a [u8] {
        &self.message[span.contents.clone()]
    }

    /// The elements directly within the one at `index`.
    pub fn children(&self, index: usize) -> impl Iterator<Item = &Span> {
        let later = self.spans[index..].iter();
        later.filter(move |span| span.parent == Some(index))
    }

    /// The message with `octets` in the place of an element.
    pub fn replacing(&self, span: &Span, octets: &[u8]) -> Vec<u8> {
        self.splicing(span.parent, span.whole.clone(), octets)
    }

    /// The message with `octets` in place of `range`, which lies in the contents of `parent`.
    pub fn splicing(&self, parent: Option<usize>, range: Range<usize>, octets: &[u8]) -> Vec<u8> {
        let old = self.message;
        let mut new = [&old[..range.start], octets, &old[range.end..]].concat();
        let (mut around, mut spelt) = (parent, Vec::new());
        while let Some(span) = around.map(|index| &self.spans[index]) {
            around = span.parent;
            let Some(length) = span.header.length else {
                continue;
            };
            let place = span.whole.start + span.header.identifier..span.contents.start;
            let is_padded = span.header.has_padded_length(self.whole(span));
            let width = if is_padded { place.len() - 1 } else { 0 };
            spelt.clear();
            push_length((length + new.len() - old.len()) as u128, width, &mut spelt);
            if spelt.len() == place.len() {
                new[place].copy_from_slice(&spelt);
            } else {
                new = [&new[..place.start], &spelt, &new[place.end..]].concat();
            }
        }
        new
    }
}

/// Whether a string's contents are BER in their turn, as those of ApplyChargingReport are.
fn holds_an_element(contents: &[u8]) -> bool {
    let fills = |inner: Header| match inner.length {
        Some(length) => inner.size + length == contents.len(),
        None => contents.ends_with(&END_MARK),
    };
    contents
        .first()
        .is_some_and(|first| first & CONSTRUCTED != 0)
        && Header::read(contents).is_some_and(fills)
}
