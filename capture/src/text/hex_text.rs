//! Messages from lines of text: one a line, wrapped over lines, in lists, in fields or in dumps.

use std::collections::VecDeque;
use std::io::Read;

use super::dump::{self, Dump, Row};
use super::extent::{Extent, Ruler};
use super::hex_line::read_plain;
use super::lines::{Line, Lines};
use super::list::List;
use super::notation::{Judge, Notation, Reading, nibbles_of, octets_of, unquoted};
use super::tshark::Tshark;
use super::wrapped::Wrapped;
use super::{Error, Found, MESSAGE_LIMIT, Outcome, Place, frames, too_long};

/// Text with this many lines before its first frame is no capture.
const MOST_LEADING_PROSE: u64 = 10_000;
/// Among prose, fewer octets than this that are no message are a number or a word such as "add".
const FEWEST_MEANT: usize = 8;

pub(super) struct HexText<R> {
    lines: Lines<R>,
    wrapped: Wrapped,
    /// Of the last line that went to `wrapped`.
    notation: Notation,
    dump: Option<Dump>,
    headings: dump::Headings,
    tshark: Tshark,
    list: Option<OpenList>,
    /// Messages that are whole and have not been given yet.
    ready: VecDeque<(u64, Result<Vec<u8>, String>)>,
    in_comment: bool,
    seen_hex: bool,
    /// The last error was for a line without octets, so more such lines get none.
    in_prose: bool,
    /// Lines that hold no frame are passed over, as those of a dissection before its dump.
    pub skips_prose: bool,
}

struct OpenList {
    list: List,
    /// Each line that has numbers, and how many the list has up to its end.
    rows: Vec<(u64, usize)>,
}

impl<R: Read> HexText<R> {
    pub fn new(lines: Lines<R>) -> Self {
        Self {
            lines,
            wrapped: Wrapped::default(),
            notation: Notation::Hex,
            dump: None,
            headings: dump::Headings::default(),
            tshark: Tshark::default(),
            list: None,
            ready: VecDeque::new(),
            in_comment: false,
            seen_hex: false,
            in_prose: false,
            skips_prose: false,
        }
    }

    pub fn set_message_limit(&mut self, octets: usize) {
        self.lines.message_limit = octets;
    }

    pub fn set_terminal(&mut self, is_terminal: bool) {
        self.lines.is_terminal = is_terminal;
    }

    pub fn next(&mut self, message: &mut Vec<u8>, judge: Judge) -> Outcome<Option<Found>> {
        let found = self.find(message, judge)?;
        if let Some((_, Ok(()))) = found {
            (self.seen_hex, self.in_prose) = (true, false);
        }
        Ok(found)
    }

    fn find(&mut self, message: &mut Vec<u8>, judge: Judge) -> Outcome<Option<Found>> {
        loop {
            if let Some((line, read)) = self.ready.pop_front() {
                return Ok(Some((Place::Line(line), read.map(|new| *message = new))));
            }
            if let Some(found) = self.wrapped.take_message(message, judge) {
                let is_word = || message.len() < FEWEST_MEANT && !judge.is_good(message);
                // A whole element after a bad line is no word, and gets its own answer.
                let is_prose = self.in_prose && !self.is_element(message);
                if (self.skips_prose || is_prose) && is_word() {
                    continue;
                }
                return Ok(Some(found));
            }
            if let Some(dump) = &mut self.dump
                && !dump.failed
                && dump.run.take_message(message, judge.0)
            {
                let line = std::mem::replace(&mut dump.line, self.lines.number());
                return Ok(Some((Place::Line(line), Ok(()))));
            }
            if self.skips_prose && !self.seen_hex && self.lines.number() > MOST_LEADING_PROSE {
                return Ok(None);
            }
            let found = match self.lines.advance()? {
                line if self.list.is_some() => {
                    self.list_line(line, judge);
                    None
                }
                Some(_) if self.dump.is_some() => self.dump_line(message),
                Some(Line::Read) => self.line(message, judge)?,
                Some(Line::TooLong) => {
                    self.by_itself(Err(too_long("line", self.lines.text_limit())))
                }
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

    fn line(&mut self, message: &mut Vec<u8>, judge: Judge) -> Outcome<Option<Found>> {
        let mid_message = !self.wrapped.is_empty();
        message.clear();
        if !mid_message
            && !self.in_comment
            && read_plain(self.lines.text(), message)
            && self.stands_alone(message)
        {
            return Ok(self.by_itself(Ok(())));
        }

        let text = self.lines.lossy().into_owned();
        let line = unquoted(&text);
        if !self.in_comment
            && let Some(found) = self.line_of_dump(line)
        {
            return Ok(found);
        }
        if !mid_message
            && !self.in_comment
            && let Some(frames) = self.tshark.read(line, self.lines.number())
        {
            let number = self.lines.number();
            self.ready
                .extend(frames.into_iter().map(|read| (number, read)));
            return Ok(None);
        }
        if !self.seen_hex && !mid_message && is_json(line) {
            return Err(Error::Json(self.lines.number()));
        }

        let mut in_comment = self.in_comment;
        let wrapped = mid_message.then_some(self.notation);
        let (notation, read) = match judge.line(line, wrapped, &mut in_comment) {
            Reading::Digits(notation, nibbles) => (notation, Ok(nibbles)),
            Reading::Bad(problem) => (Notation::Hex, Err(problem)),
            Reading::Fields(_) | Reading::Open(_) if mid_message => {
                self.end_wrapped();
                return Ok(None);
            }
            Reading::Fields(messages) => {
                let kept = messages.into_iter();
                let kept = kept.filter(|octets| !self.skips_prose || frames::is_known(octets));
                let line = self.lines.number();
                self.ready.extend(kept.map(|octets| (line, Ok(octets))));
                return Ok(None);
            }
            Reading::Open(list) => {
                let rows = vec![(self.lines.number(), list.len())];
                self.list = Some(OpenList { list, rows });
                return Ok(None);
            }
        };
        if !mid_message && self.passes_over(line, notation, &read) {
            return Ok(None);
        }
        let found = self.part(notation, read, message, judge);
        // A line that is put back is read again from the state before it.
        if !self.lines.is_put_back() {
            self.in_comment = in_comment;
        }
        // Someone typing needs a way to say that nothing more is coming.
        if line.is_empty() && self.lines.is_terminal {
            self.wrapped.close();
        }
        Ok(found)
    }

    /// Whether `line` has no octets, and is to get no error for that.
    fn passes_over(
        &mut self,
        line: &str,
        notation: Notation,
        read: &Result<Vec<u8>, String>,
    ) -> bool {
        let digits = line.bytes().filter(u8::is_ascii_hexdigit).count();
        let marks = line.bytes().filter(|c| !b" \t:,x".contains(c)).count();
        if !self.skips_prose {
            let is_prose = read.is_err() && digits * 4 < marks * 3;
            return is_prose && std::mem::replace(&mut self.in_prose, true);
        }
        // A line that is nearly all hex is meant as a frame, however bad it is.
        let is_meant = digits >= 2 * FEWEST_MEANT && digits * 10 >= marks * 9;
        let opens = |octets: Vec<u8>| {
            let may_be_row = notation != Notation::Hex || octets.len() < FEWEST_MEANT;
            frames::is_known(&octets) || (may_be_row && frames::may_go_on(&octets))
        };
        !is_meant && !read.as_deref().ok().and_then(octets_of).is_some_and(opens)
    }

    /// Takes a line that opens a dump or stands above one, with what comes of it.
    fn line_of_dump(&mut self, line: &str) -> Option<Option<Found>> {
        let mid_message = !self.wrapped.is_empty();
        // A dissection has lines such as `0000 .... = Priority`.
        let needs_proof = self.skips_prose || self.tshark.is_open;
        let row = Row::parse(line).filter(|row| !needs_proof || row.has_octets());
        let row = row.filter(|row| row.opens_dump(mid_message));
        if mid_message {
            (row.is_some() || dump::is_caption(line)).then(|| self.by_itself(Ok(())))
        } else if let Some(row) = row {
            self.tshark.has_dump();
            self.dump = Some(self.headings.dump(&row, self.lines.number()));
            Some(self.dump_row())
        } else {
            self.headings.take(line).then_some(None)
        }
    }

    /// Takes the digits of the current line, as a message or as a part of one.
    fn part(
        &mut self,
        notation: Notation,
        read: Result<Vec<u8>, String>,
        message: &mut Vec<u8>,
        judge: Judge,
    ) -> Option<Found> {
        let nibbles = match read {
            Ok(nibbles) if nibbles.is_empty() => return None,
            Ok(nibbles) if nibbles.len() / 2 <= MESSAGE_LIMIT => nibbles,
            Ok(_) => return self.by_itself(Err(too_long("message", MESSAGE_LIMIT))),
            Err(problem) => return self.by_itself(Err(problem)),
        };
        self.seen_hex |= !self.skips_prose;
        let (octets, is_first) = (
            octets_of(&nibbles).unwrap_or_default(),
            self.wrapped.is_empty(),
        );
        let is_plain = is_first && self.stands_alone(&octets);
        // A few octets from the middle of a message can pass for a whole frame that has no TCAP.
        let is_likely = || is_first || !frames::opens(&octets) || frames::holds_message(&octets);
        let is_good = !is_plain && judge.is_good(&octets) && is_likely();
        let is_alone = match is_first {
            true => is_plain || is_good || frames::is_whole(&octets),
            false => is_good && !self.wrapped.may_contain(&octets),
        };
        if is_alone {
            *message = octets;
            return self.by_itself(Ok(()));
        }
        self.notation = notation;
        self.wrapped.push(self.lines.number(), &nibbles, is_good);
        None
    }

    fn is_element(&self, octets: &[u8]) -> bool {
        let extent = Ruler::default().measure_within(octets, self.lines.message_limit);
        extent == Extent::Whole(octets.len())
    }

    /// Whether `octets` are one BER element, which no later line can make a part of something else.
    fn stands_alone(&self, octets: &[u8]) -> bool {
        // No frame is longer than the usual limit, which a type's records may be.
        self.is_element(octets)
            && (octets.len() > MESSAGE_LIMIT || !frames::may_be_first_row(octets))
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

    fn list_line(&mut self, line: Option<Line>, judge: Judge) {
        let Some(mut open) = self.list.take() else {
            return;
        };
        let text = self.lines.lossy();
        let is_ended = text.is_empty() && self.lines.is_terminal;
        let has_room = line == Some(Line::Read) && open.list.len() <= MESSAGE_LIMIT;
        let before = open.list.len();
        if has_room && !is_ended && open.list.extend(unquoted(&text)) {
            if open.list.len() > before {
                open.rows.push((self.lines.number(), open.list.len()));
            }
            if open.list.is_open {
                self.list = Some(open);
                return;
            }
        } else if line.is_some() {
            self.lines.put_back();
        }
        self.end_list(open, judge);
    }

    fn end_list(&mut self, OpenList { list, mut rows }: OpenList, judge: Judge) {
        rows.retain(|&(_, end)| end > 0);
        let Some(&(first, _)) = rows.first() else {
            return;
        };
        self.seen_hex = true;
        let read = match judge.list(list) {
            Some(Ok((_, octets))) if judge.rank(&octets) > 0 => Ok(octets),
            // It may hold several messages, each starting on a line of its own.
            Some(Ok((notation, octets))) => {
                let mut start = 0;
                for (line, end) in rows {
                    self.wrapped
                        .push(line, &nibbles_of(&octets[start..end]), false);
                    start = end;
                }
                self.notation = notation;
                return;
            }
            Some(Err(problem)) => Err(problem),
            None => Err("the list is neither all decimal nor all hex".into()),
        };
        self.ready.push_back((first, read));
    }

    fn dump_line(&mut self, message: &mut Vec<u8>) -> Option<Found> {
        let dump = self.dump.as_mut()?;
        let text = self.lines.lossy();
        let line = unquoted(&text);
        let is_blank = line.trim().is_empty() && !self.lines.is_too_long();
        if line.trim() == "*" {
            dump.repeat();
        } else if Row::parse(line).is_some_and(|row| dump.goes_on_with(&row)) {
            return self.dump_row();
        } else if !(is_blank || line.trim_start().starts_with('#'))
            || self.lines.is_terminal
            || (is_blank && frames::is_whole(dump.run.rest()))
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
        let line = self.lines.lossy();
        let problem = dump.add(&Row::parse(unquoted(&line))?).err()?;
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
        let lack = self.tshark.lack();
        let lack = lack.map(|(line, problem)| (Place::Line(line), Err(problem)));
        lack.or_else(|| self.end_dump(message))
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
