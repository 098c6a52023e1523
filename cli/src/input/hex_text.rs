//! Messages from lines of hex: one a line, wrapped over lines, or in dumps.

use super::dump::{Dump, Row};
use super::extent::{Extent, measure};
use super::hex_line::{read_nibbles, read_plain};
use super::lines::{Line, Lines};
use super::wrapped::Wrapped;
use super::{Found, MESSAGE_LIMIT, Place, Recogniser, TEXT_LIMIT, too_long};
use crate::failure::{Failure, Outcome};

pub(super) struct HexText {
    lines: Lines,
    wrapped: Wrapped,
    dump: Option<Dump>,
    nibbles: Vec<u8>,
    in_comment: bool,
    seen_hex: bool,
}

impl HexText {
    pub fn new(lines: Lines) -> Self {
        Self {
            lines,
            wrapped: Wrapped::default(),
            dump: None,
            nibbles: Vec::new(),
            in_comment: false,
            seen_hex: false,
        }
    }

    pub fn next(&mut self, message: &mut Vec<u8>, recognise: Recogniser) -> Outcome<Option<Found>> {
        loop {
            if let Some(found) = self.wrapped.take_message(message) {
                return Ok(Some(found));
            }
            if let Some(dump) = &mut self.dump
                && !dump.failed
                && dump.run.take_message(message, recognise)
            {
                let line = std::mem::replace(&mut dump.line, self.lines.number());
                return Ok(Some((Place::Line(line), Ok(()))));
            }
            let found = match self.lines.advance()? {
                Some(_) if self.dump.is_some() => self.dump_line(message),
                Some(Line::Read) => self.hex_line(message, recognise)?,
                Some(Line::TooLong) => self.by_itself(Err(too_long("line", TEXT_LIMIT))),
                None if self.wrapped.is_empty() => return Ok(self.end_of_input(message)),
                None => {
                    self.wrapped.close();
                    None
                }
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    fn hex_line(&mut self, message: &mut Vec<u8>, recognise: Recogniser) -> Outcome<Option<Found>> {
        let mid_message = !self.wrapped.is_empty();
        message.clear();
        if !mid_message
            && !self.in_comment
            && read_plain(self.lines.text(), message)
            && measure(message) != Extent::Short
        {
            self.seen_hex = true;
            return Ok(self.by_itself(Ok(())));
        }

        let line = String::from_utf8_lossy(self.lines.text());
        if !self.in_comment
            && let Some(row) = Row::parse(&line)
            && row.opens_dump(mid_message)
        {
            if !mid_message {
                self.dump = Some(Dump::starting_at(&row, self.lines.number()));
                return Ok(self.dump_row());
            }
            self.end_wrapped();
            return Ok(None);
        }
        if !self.seen_hex && is_json(&line) {
            return Err(Failure::Fault(format!(
                "line {}: this looks like JSON, not hex; `sigcodec encode` reads it",
                self.lines.number()
            )));
        }

        self.nibbles.clear();
        let mut in_comment = self.in_comment;
        let mut read = read_nibbles(&line, &mut in_comment, &mut self.nibbles);
        let (pairs, odd_digit) = self.nibbles.as_chunks::<2>();
        if read.is_ok() && pairs.len() > MESSAGE_LIMIT {
            read = Err(too_long("message", MESSAGE_LIMIT));
        }
        message.clear();
        message.extend(pairs.iter().map(|[high, low]| high << 4 | low));
        let is_whole = odd_digit.is_empty() && measure(message) == Extent::Whole(message.len());
        if read.is_err() || (is_whole && (!mid_message || recognise(message))) {
            if !mid_message {
                self.in_comment = in_comment;
                self.seen_hex |= read.is_ok();
            }
            return Ok(self.by_itself(read));
        }

        self.in_comment = in_comment;
        if !self.nibbles.is_empty() {
            self.seen_hex = true;
            self.wrapped.push(self.lines.number(), &self.nibbles);
        }
        // Someone typing needs a way to say that nothing more is coming.
        if line.is_empty() && self.lines.source().is_terminal() {
            self.wrapped.close();
        }
        Ok(None)
    }

    /// The current line continues no other. Lines that are waiting go first.
    fn by_itself(&mut self, read: Result<(), String>) -> Option<Found> {
        if self.wrapped.is_empty() {
            return Some((Place::Line(self.lines.number()), read));
        }
        self.end_wrapped();
        None
    }

    fn end_wrapped(&mut self) {
        self.wrapped.close();
        self.lines.put_back();
    }

    fn dump_line(&mut self, message: &mut Vec<u8>) -> Option<Found> {
        let dump = self.dump.as_mut()?;
        let line = String::from_utf8_lossy(self.lines.text());
        let is_blank = line.trim().is_empty() && !self.lines.is_too_long();
        if line.trim() == "*" {
            dump.repeat();
        } else if Row::parse(&line).is_some_and(|row| dump.goes_on_with(&row)) {
            return self.dump_row();
        } else if !(is_blank || line.trim_start().starts_with('#'))
            || self.lines.source().is_terminal()
        {
            self.lines.put_back();
            return self.end_dump(message);
        }
        None
    }

    fn dump_row(&mut self) -> Option<Found> {
        let dump = self.dump.as_mut().filter(|dump| !dump.failed)?;
        self.seen_hex = true;
        if dump.run.rest().is_empty() {
            dump.line = self.lines.number();
        }
        let line = String::from_utf8_lossy(self.lines.text());
        let problem = dump.add(&Row::parse(&line)?).err()?;
        dump.failed = true;
        Some((Place::Line(self.lines.number()), Err(problem)))
    }

    fn end_dump(&mut self, message: &mut Vec<u8>) -> Option<Found> {
        let dump = self.dump.take().filter(|dump| !dump.failed)?;
        dump.run.rest().clone_into(message);
        (!message.is_empty()).then_some((Place::Line(dump.line), Ok(())))
    }

    fn end_of_input(&mut self, message: &mut Vec<u8>) -> Option<Found> {
        if std::mem::take(&mut self.in_comment) {
            return self.by_itself(Err("a `/*` comment is never closed".into()));
        }
        self.end_dump(message)
    }
}

/// Whether `line` starts with a JSON key. A bracket alone may open a C array.
fn is_json(line: &str) -> bool {
    line.trim_start_matches(['{', '[', ' ', '\t'])
        .strip_prefix('"')
        .and_then(|rest| rest.split_once('"'))
        .is_some_and(|(key, rest)| {
            rest.trim_start().starts_with(':') && !key.bytes().all(|c| c.is_ascii_hexdigit())
        })
}
