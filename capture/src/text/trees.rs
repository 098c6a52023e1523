//! Splits JSON input into the text of each tree: indented, one a line, or in an array.
//!
//! Only strings and brackets are followed. The codec does the parsing, so it sees repeated keys and
//! reports syntax errors itself. A broken tree ends where the layout shows that the next begins.

use std::io::Read;

use super::lines::{Line, Lines, is_fence};
use super::opening::{Opened, Text, open};
use super::{Error, Found, Outcome, Piece, Place, too_long};

const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();

/// The texts of the JSON trees of an input, in order: indented, one a line, or in an array.
pub struct Trees<R> {
    lines: Lines<Text<R>>,
    /// How much of the current line has been read, unless it is finished.
    column: Option<usize>,
    /// The width of the current line's leading space.
    indent: usize,
    text: Vec<u8>,
    open: Option<Document>,
    /// A tree found at the end of a broken one, with its line.
    rescued: Option<(u64, Vec<u8>)>,
    /// The line of the `[` whose trees are being read.
    array: Option<u64>,
    /// Lines indented further than this are the remains of a broken tree.
    skip_beyond: Option<usize>,
    seen_tree: bool,
}

/// The tree being collected.
struct Document {
    line: u64,
    indent: usize,
    /// The closing bracket that each open one needs.
    closers: Vec<u8>,
    /// The last character outside strings that is not space.
    last: u8,
    inner: Option<Inner>,
}

/// An object that is laid out like a tree of its own, but stands where a value may. If the outer
/// tree goes no further, it was cut after a `:` or `[`, and this is the next tree.
struct Inner {
    line: u64,
    start: usize,
    depth: usize,
}

impl<R: Read> Trees<R> {
    /// Reads enough of `input` to know that it is text. It buffers the input itself.
    pub fn new(input: R) -> Result<Self, Error> {
        let Opened::Text(lines) = open(input)? else {
            return Err(Error::Binary);
        };
        Ok(Self {
            lines: *lines,
            column: None,
            indent: 0,
            text: Vec::new(),
            open: None,
            rescued: None,
            array: None,
            skip_beyond: None,
            seen_tree: false,
        })
    }

    /// Sets the limit of a tree's text to 16 times this limit of a message, in place of 16 MiB.
    #[must_use]
    pub fn max_message(mut self, octets: usize) -> Self {
        self.lines.message_limit = octets;
        self
    }

    /// The next tree. Its text keeps its line ends, so lines within it can be counted.
    pub fn read(&mut self) -> Result<Option<Piece<'_, str>>, Error> {
        self.next(true)
    }

    /// The next tree if all of it has arrived already. It never waits for input.
    pub fn read_arrived(&mut self) -> Result<Option<Piece<'_, str>>, Error> {
        self.next(false)
    }

    fn next(&mut self, may_wait: bool) -> Outcome<Option<Piece<'_, str>>> {
        Ok(self.find(may_wait)?.map(|(place, read)| Piece {
            place,
            content: read.and_then(|()| {
                str::from_utf8(&self.text)
                    .map_err(|_| "the text is not valid Unicode; save it as UTF-8".into())
            }),
        }))
    }

    fn find(&mut self, may_wait: bool) -> Outcome<Option<Found>> {
        if let Some((line, text)) = self.rescued.take() {
            self.text = text;
            return Ok(Some((Place::Line(line), Ok(()))));
        }
        loop {
            let found = match self.column {
                Some(column) if self.open.is_some() => self.inside(column),
                Some(column) => self.between(column)?,
                None if !may_wait && !self.lines.has_line() => return Ok(None),
                None => match self.lines.advance()? {
                    Some(Line::Read) => self.start_line(),
                    Some(Line::TooLong) => {
                        let problem = too_long("line", self.lines.text_limit());
                        Some(self.give_up(Err(problem)))
                    }
                    None => return Ok(self.end_of_input()),
                },
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    fn start_line(&mut self) -> Option<Found> {
        let line = self.lines.text();
        self.indent = space_at(line);
        let first = line.get(self.indent).copied();
        self.column = Some(0);
        if let Some(indent) = self.skip_beyond {
            if self.indent > indent || !matches!(first, Some(b'{' | b'}' | b'[' | b']')) {
                self.column = None;
                return None;
            }
            self.skip_beyond = None;
            self.column = Some(self.indent + usize::from(first == Some(b'}')));
        }
        let document = self.open.as_mut()?;
        self.text.push(b'\n');
        if first == Some(b'{') && self.indent <= document.indent {
            let in_list = document.closers.last() == Some(&b']');
            if !(matches!(document.last, b':' | b'[') || (document.last == b',' && in_list)) {
                return self.cut_short();
            }
            document.inner = Some(Inner {
                line: self.lines.number(),
                start: self.text.len(),
                depth: document.closers.len(),
            });
        }
        None
    }

    /// Reads up to the start of the next tree.
    fn between(&mut self, column: usize) -> Outcome<Option<Found>> {
        let line = self.lines.text();
        let number = self.lines.number();
        let column = column + space_at(&line[column..]);
        let rest = &line[column..];
        self.column = Some(column + 1);
        match rest.first() {
            _ if is_finished(rest) || is_fence(rest) => self.column = None,
            Some(b',') => {}
            Some(b'[') if self.array.is_none() => self.array = Some(number),
            Some(b']') if self.array.is_some() => self.array = None,
            Some(b'{' | b'[') => {
                self.seen_tree = true;
                self.column = Some(column);
                self.text.clear();
                self.open = Some(Document {
                    line: number,
                    indent: self.indent,
                    closers: Vec::new(),
                    last: b' ',
                    inner: None,
                });
            }
            _ if !self.seen_tree && self.array.is_none() && is_hex(rest) => {
                return Err(Error::Hex(number));
            }
            _ => {
                let size = match self.array {
                    Some(_) => scalar_size(rest),
                    None => rest.len(),
                };
                self.column = Some(column + size);
                let start = String::from_utf8_lossy(&rest[..size.min(24)]);
                let problem = format!("expected a JSON object, found `{start}`");
                return Ok(Some((Place::Line(number), Err(problem))));
            }
        }
        Ok(None)
    }

    /// Reads up to the end of the open tree or of the line.
    fn inside(&mut self, column: usize) -> Option<Found> {
        let document = self.open.as_mut()?;
        let line = self.lines.text();
        let (mut at, mut copied) = (column, column);
        let mut broken = false;
        while !broken && !is_finished(&line[at..]) {
            // Nothing up to the next bracket matters but its last character.
            let plain = match document.inner {
                None => plain_size(&line[at..]),
                Some(_) => 0,
            };
            if plain > 0 {
                at += plain;
                document.last = line[at - 1];
                continue;
            }
            let character = line[at];
            let mut size = 1;
            match character {
                b'"' => match string_size(&line[at..]) {
                    Some(whole) => size = whole,
                    None => broken = true,
                },
                b'{' => document.closers.push(b'}'),
                b'[' => document.closers.push(b']'),
                b'}' | b']' => broken = document.closers.pop() != Some(character),
                _ if line[at..].starts_with(NO_BREAK_SPACE) => {
                    self.text.extend_from_slice(&line[copied..at]);
                    self.text.push(b' ');
                    at += NO_BREAK_SPACE.len();
                    copied = at;
                    continue;
                }
                _ => {}
            }
            at += size;
            if !character.is_ascii_whitespace() {
                document.last = character;
            }
            let depth = document.closers.len();
            let follows_inner = |inner: &mut Inner| {
                depth < inner.depth || (depth == inner.depth && character == b',')
            };
            document.inner.take_if(follows_inner);
            if depth == 0 {
                // One brace too many must not pass half a tree off as a whole one.
                let too_early = self.indent > document.indent && line[at..].starts_with(b",");
                broken |= self.array.is_none() && (too_early || !may_follow_tree(&line[at..]));
                break;
            }
        }
        let end = if broken { line.len() } else { at };
        let limit = self.lines.text_limit();
        if self.text.len() + (end - copied) > limit {
            return Some(self.give_up(Err(too_long("JSON document", limit))));
        }
        self.text.extend_from_slice(&line[copied..end]);
        if broken {
            return Some(self.give_up(Ok(())));
        }
        self.column = document.closers.is_empty().then_some(at);
        self.column?;
        Some((Place::Line(self.open.take()?.line), Ok(())))
    }

    /// Drops the rest of the line and, if the open tree is laid out over lines, the rest of that.
    fn give_up(&mut self, read: Result<(), String>) -> Found {
        self.column = None;
        let mut line = self.lines.number();
        if let Some(document) = self.open.take() {
            self.skip_beyond = (document.line < line).then_some(document.indent);
            line = document.line;
        }
        // The array's `]` has probably gone with the line that opened it.
        self.array.take_if(|start| *start == self.lines.number());
        (Place::Line(line), read)
    }

    /// Passes on an open tree that will never be closed.
    fn cut_short(&mut self) -> Option<Found> {
        let document = self.open.take()?;
        self.text.truncate(self.text.trim_ascii_end().len());
        if let Some(inner) = document.inner {
            self.rescued = Some((inner.line, self.text.split_off(inner.start)));
            self.text.truncate(self.text.trim_ascii_end().len());
        }
        Some((Place::Line(document.line), Ok(())))
    }

    fn end_of_input(&mut self) -> Option<Found> {
        let array = self.array.take();
        self.cut_short().or_else(|| {
            let problem = "the array of trees is never closed".into();
            Some((Place::Line(array?), Err(problem)))
        })
    }
}

/// How many octets of white space `text` starts with.
fn space_at(text: &[u8]) -> usize {
    let mut rest = text.trim_ascii_start();
    while let Some(after) = rest.strip_prefix(NO_BREAK_SPACE) {
        rest = after.trim_ascii_start();
    }
    text.len() - rest.len()
}

/// Whether nothing but a comment is left of a line.
fn is_finished(rest: &[u8]) -> bool {
    matches!(rest, [] | [b'#', ..] | [b'/', b'/', ..])
}

fn may_follow_tree(rest: &[u8]) -> bool {
    let rest = &rest[space_at(rest)..];
    let rest = rest.strip_prefix(b",").unwrap_or(rest).trim_ascii_start();
    is_finished(rest) || matches!(rest[0], b'{' | b'[')
}

/// The size of the string that `text` starts with, if it ends on this line.
#[inline]
fn string_size(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 0xff;
    // Strings are short, so looking at eight octets in place beats a call of `memchr`.
    let marks = |word: u64, mark: u8| {
        let other = word ^ (ONES * u64::from(mark));
        other.wrapping_sub(ONES) & !other & (ONES << 7)
    };
    let mut at = 1;
    loop {
        while let Some(&word) = text.get(at..)?.first_chunk() {
            let word = u64::from_le_bytes(word);
            let found = marks(word, b'"') | marks(word, b'\\');
            at += found.trailing_zeros() as usize / 8;
            if found != 0 {
                break;
            }
        }
        match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// The size of the strings, numbers, words, colons and commas that `text` starts with.
fn plain_size(text: &[u8]) -> usize {
    let mut at = 0;
    loop {
        match text.get(at) {
            Some(b'"') => match string_size(&text[at..]) {
                Some(size) => at += size,
                None => return at,
            },
            Some(b','..=b'.' | b'0'..=b':' | b'a'..=b'z') => at += 1,
            _ => return at,
        }
    }
}

/// The size of an array element that is not a tree.
fn scalar_size(text: &[u8]) -> usize {
    let size = match text[0] {
        b'"' => string_size(text),
        _ => text.iter().position(|octet| b",]{".contains(octet)),
    };
    size.unwrap_or(text.len())
}

fn is_hex(text: &[u8]) -> bool {
    let is_hex_text = |octet: &u8| octet.is_ascii_hexdigit() || b" :,x\\".contains(octet);
    let start = &text[..text.len().min(24)];
    start.iter().all(is_hex_text) && start.iter().filter(|c| c.is_ascii_hexdigit()).count() >= 4
}
