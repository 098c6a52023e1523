//! Splits text at LF, CRLF and CR, holding one line at a time.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

use super::fused::read_into;
use super::{MESSAGE_LIMIT, Outcome, TEXT_LIMIT};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// DOS tools end a file with Ctrl-Z.
const END_OF_FILE_MARK: &[u8] = b"\x1a";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Line {
    /// [`Lines::text`] has it.
    Read,
    /// Past the limit. It is reported at once, and passed over without being kept.
    TooLong,
}

pub(super) struct Lines<R> {
    input: R,
    /// Someone is typing them.
    pub is_terminal: bool,
    /// The most octets in a message.
    pub message_limit: usize,
    buffer: Vec<u8>,
    line: Range<usize>,
    /// Where the next line starts in `buffer`.
    next: usize,
    number: u64,
    /// Waiting to see whether LF follows a CR would hold up an answer, so it is dropped later.
    after_carriage_return: bool,
    inside_long_line: bool,
    put_back: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            is_terminal: false,
            message_limit: MESSAGE_LIMIT,
            buffer: Vec::new(),
            line: 0..0,
            next: 0,
            number: 0,
            after_carriage_return: false,
            inside_long_line: false,
            put_back: false,
        }
    }

    /// The most octets in a line or a JSON document. It grows with the limit of a message.
    pub fn text_limit(&self) -> usize {
        (self.message_limit).saturating_mul(TEXT_LIMIT / MESSAGE_LIMIT)
    }

    /// The current line's number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The current line without its end. Joined files have a byte-order mark on any line.
    pub fn text(&self) -> &[u8] {
        let text = &self.buffer[self.line.clone()];
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        text.strip_suffix(END_OF_FILE_MARK).unwrap_or(text)
    }

    /// The current line, with U+FFFD for what is not UTF-8.
    pub fn lossy(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.text())
    }

    pub fn is_too_long(&self) -> bool {
        self.inside_long_line
    }

    /// Makes the next [`advance`](Self::advance) stay on the current line.
    pub fn put_back(&mut self) {
        self.put_back = true;
    }

    pub fn is_put_back(&self) -> bool {
        self.put_back
    }

    /// Whether [`advance`](Self::advance) can answer without reading.
    pub fn has_line(&self) -> bool {
        let rest = self
            .buffer
            .get(self.next + usize::from(self.after_carriage_return)..);
        !self.inside_long_line && memchr::memchr2(b'\n', b'\r', rest.unwrap_or_default()).is_some()
    }

    /// Moves to the next line.
    pub fn advance(&mut self) -> Outcome<Option<Line>> {
        if std::mem::take(&mut self.put_back) {
            let too_long = self.is_too_long();
            return Ok(Some(if too_long { Line::TooLong } else { Line::Read }));
        }
        self.line = 0..0;
        let mut searched = self.next;
        loop {
            if self.after_carriage_return && self.next < self.buffer.len() {
                self.after_carriage_return = false;
                self.next += usize::from(self.buffer[self.next] == b'\n');
                searched = self.next;
            }
            let end = memchr::memchr2(b'\n', b'\r', &self.buffer[searched..]).map(|n| searched + n);
            let length = end.unwrap_or(self.buffer.len()) - self.next;
            if length > self.text_limit() && !self.inside_long_line {
                self.inside_long_line = true;
                self.number += 1;
                return Ok(Some(Line::TooLong));
            }
            if let Some(end) = end {
                let start = std::mem::replace(&mut self.next, end + 1);
                self.after_carriage_return = self.buffer[end] == b'\r';
                if !std::mem::take(&mut self.inside_long_line) {
                    return Ok(Some(self.accept(start..end)));
                }
                searched = self.next;
                continue;
            }
            if self.inside_long_line {
                self.next = self.buffer.len();
            }
            self.buffer.drain(..std::mem::take(&mut self.next));
            searched = self.buffer.len();
            if !read_into(&mut self.input, &mut self.buffer)? {
                self.next = searched;
                return Ok((searched > 0).then(|| self.accept(0..searched)));
            }
        }
    }

    fn accept(&mut self, line: Range<usize>) -> Line {
        self.line = line;
        self.number += 1;
        Line::Read
    }
}

/// Whether `line` opens or closes a block of code in Markdown, as a chat or a ticket has it.
pub(super) fn is_fence(line: &[u8]) -> bool {
    let language = line.trim_ascii().strip_prefix(b"```");
    language.is_some_and(|name| name.iter().all(u8::is_ascii_alphabetic))
}
