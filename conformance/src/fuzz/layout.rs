//! Where the elements of a message lie, and how to change some and mend the lengths around them.
//!
//! The message may be damaged already. Whatever cannot be read counts as plain contents.

use std::ops::Range;

use super::header::{self, CONSTRUCTED, END_MARK, Header};

/// Beyond these the rest is plain contents, which keeps the work on a huge message small.
const MOST_ELEMENTS: usize = 400;
const MOST_LEVELS: usize = 80;

/// One element, by its offsets in the message.
#[derive(Clone)]
pub(super) struct Span {
    pub header: Header,
    pub whole: Range<usize>,
    pub contents: Range<usize>,
    pub parent: Option<usize>,
}

pub(super) struct Layout<'a> {
    pub message: &'a [u8],
    /// Each comes before those within it.
    pub spans: Vec<Span>,
}

impl<'a> Layout<'a> {
    pub fn of(message: &'a [u8]) -> Self {
        let spans = Vec::with_capacity(32);
        let mut layout = Self { message, spans };
        layout.scan(0..message.len(), None, 0);
        layout
    }

    /// Notes the element at the start of `room`, and gives the offset after it.
    fn scan(&mut self, room: Range<usize>, parent: Option<usize>, level: usize) -> Option<usize> {
        if self.spans.len() == MOST_ELEMENTS || level == MOST_LEVELS {
            return None;
        }
        let header = Header::read(&self.message[room.clone()])?;
        let (index, start) = (self.spans.len(), room.start + header.size);
        let end = header.length.map_or(room.end, |length| start + length);
        self.spans.push(Span {
            header,
            whole: room.start..end,
            contents: start..end,
            parent,
        });
        let mut at = Some(start)
            .filter(|_| header.is_constructed() || holds_an_element(&self.message[start..end]));
        while let Some(next) = at.filter(|&next| next < end) {
            if header.length.is_none() && self.message[next..end].starts_with(&END_MARK) {
                let span = &mut self.spans[index];
                (span.contents.end, span.whole.end) = (next, next + END_MARK.len());
                break;
            }
            at = self.scan(next..end, Some(index), level + 1);
        }
        Some(self.spans[index].whole.end)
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
            let is_padded = matches!(old[place.clone()], [0x81, ..0x80] | [_, 0, ..]);
            let width = if is_padded { place.len() - 1 } else { 0 };
            spelt.clear();
            header::push_length((length + new.len() - old.len()) as u128, width, &mut spelt);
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
