//! Hex dumps with offsets and a text column:
//!
//! ```text
//! 0000   30 03 80 01 07             0....     Wireshark
//! 00000000: 3003 8001 07            0....     xxd
//! 00000000  30 03 80 01 07          |0....|   hexdump -C, with `*` for repeated rows
//! 00000000h: 30 03 80 01 07 ; 0....           UltraEdit, 010 Editor
//! 0000 - 30 03 80 01 07             0....     OpenSSL
//! |00000000| 30 03 80 01 07         |0....|   Netty
//! ```

use super::extent::Run;
use super::hex_line::{count_digits, read_plain, strip_hex_prefix};
use super::{MESSAGE_LIMIT, too_long};

/// One line of a dump.
pub(super) struct Row<'a> {
    offset: &'a str,
    /// A colon or another mark follows the offset.
    colon: bool,
    /// What follows the offset and its mark.
    body: &'a str,
}

impl<'a> Row<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        let line = line.trim();
        let line = line.strip_prefix('|').unwrap_or(line);
        let line = strip_hex_prefix(line).unwrap_or(line);
        // DOS debuggers put a segment before the offset.
        let line = match line.split_once(':') {
            Some((segment, rest)) if count_digits(segment) == 4 && is_offset(rest) => rest,
            _ => line,
        };
        let (offset, rest) = line.split_at(count_digits(line));
        let marks = [":", "h:", "H:", "h", "H", " -", "|", " |"];
        let body = marks.iter().find_map(|mark| {
            let body = rest.strip_prefix(mark);
            body.filter(|body| body.is_empty() || body.starts_with(char::is_whitespace))
        });
        let body = body.unwrap_or(rest);
        let is_row = (4..=16).contains(&offset.len())
            && (rest.is_empty() || body.starts_with(char::is_whitespace));
        is_row.then_some(Self {
            offset,
            colon: body.len() < rest.len(),
            body,
        })
    }

    /// Whether this is the first row of a dump, rather than hex in groups. `mid_message` asks for
    /// more proof, because the middle of a wrapped message may start with zeros too.
    pub fn opens_dump(&self, mid_message: bool) -> bool {
        let mut widths = self.body.split_whitespace().map(count_digits);
        let (first, second) = (widths.next(), widths.next());
        let set_apart = self.body.chars().take(2).all(char::is_whitespace);
        let from_zero = self.position(16) == Some(0);
        match first {
            Some(2..) if self.colon => self.offset.starts_with('0'),
            Some(2) if from_zero => !mid_message || set_apart || second == Some(2),
            Some(2) => !mid_message && set_apart && self.offset.starts_with("00"),
            Some(4) => from_zero && self.offset.len() == 7,
            _ => false,
        }
    }

    pub fn has_octets(&self) -> bool {
        let mut octets = Vec::new();
        self.read_octets(&mut octets).is_ok() && octets.len() > 1
    }

    fn position(&self, radix: u32) -> Option<u64> {
        u64::from_str_radix(self.offset, radix).ok()
    }

    fn read_octets(&self, octets: &mut Vec<u8>) -> Result<(), String> {
        let mut rest = self.body.trim_start();
        let width = count_digits(rest);
        if width > 2 && !self.colon {
            return Err("a dump of 16-bit words hides the octet order; use `hexdump -C`".into());
        }
        loop {
            let end = rest.find(char::is_whitespace).unwrap_or(rest.len());
            // Some dumps join the two halves of a row with a hyphen.
            let is_joined = octets.len() == 7 && end == 5 && rest.as_bytes()[2] == b'-';
            let (group, after) = rest.split_at(if is_joined { 2 } else { end });
            if group.is_empty() || group.len() > width || !read_plain(group.as_bytes(), octets) {
                break;
            }
            rest = after[usize::from(is_joined)..].trim_start();
            // The text column may look like hex, so only the gap before it tells them apart.
            let gap = after[..after.len() - rest.len()].chars().count();
            let is_last_possible = octets.len() >= 16 && rest.chars().count() <= octets.len() + 3;
            let mid_row =
                width == 2 && octets.len().is_multiple_of(4) && gap == 2 && !is_last_possible;
            if group.len() < width || (gap > 1 && !mid_row) {
                break;
            }
        }
        // The text column has a character for each octet, and may have bars and a middle gap.
        let text = rest.split(" #").next().unwrap_or(rest).trim_end();
        if !rest.starts_with(['#', '|', '│', ';']) && text.chars().count() > octets.len() + 3 {
            return Err(format!(
                "the dump row is not hex after {} octets",
                octets.len()
            ));
        }
        Ok(())
    }
}

fn is_offset(text: &str) -> bool {
    count_digits(text) == 4 && text[4..].starts_with("  ")
}

/// Whether `line` is Wireshark's `Frame (130 bytes):`, or the like for octets that it derives.
pub(super) fn is_caption(line: &str) -> bool {
    let line = line.trim_end();
    line.ends_with(" bytes):") || line.ends_with(" byte):")
}

/// The lines that stand above dumps.
#[derive(Default)]
pub(super) struct Headings {
    seen_frame: bool,
    /// The next dump only repeats octets of frames, as reassembled ones.
    is_repeat: bool,
}

impl Headings {
    /// Whether `line` is a caption, or a ruler that numbers the columns.
    pub fn take(&mut self, line: &str) -> bool {
        if is_caption(line) {
            let is_frame = ["Frame (", "Packet ("]
                .iter()
                .any(|name| line.starts_with(name));
            self.seen_frame |= is_frame;
            self.is_repeat = self.seen_frame && !is_frame;
            return true;
        }
        let words: Vec<_> = line
            .split([' ', '\t', '|'])
            .filter(|word| !word.is_empty())
            .take(40)
            .collect();
        let counts = |run: &[&str]| {
            let is_at =
                |(word, at): (&&str, u8)| word.len() <= 2 && u8::from_str_radix(word, 16) == Ok(at);
            run.iter().zip(0..).all(is_at)
        };
        match words.windows(8).position(counts) {
            // With no title before them, the same numbers may be a key.
            Some(0) => line.starts_with("    ") || words[0].len() == 1,
            Some(_) => count_digits(words[0]) < words[0].len(),
            None => {
                let is_rule = line.chars().all(|c| "-+= ".contains(c)) && line.contains("--");
                is_rule || line.starts_with("87654321  0011 2233")
            }
        }
    }

    /// The dump that starts with `row`.
    pub fn dump(&mut self, row: &Row, line: u64) -> Dump {
        Dump {
            failed: std::mem::take(&mut self.is_repeat),
            ..Dump::starting_at(row, line)
        }
    }
}

/// The dump being read.
pub(super) struct Dump {
    pub run: Run,
    /// The line on which the next message starts.
    pub line: u64,
    /// After a fault, the other rows are passed over.
    pub failed: bool,
    digits: usize,
    position: u64,
    last_row: Vec<u8>,
    repeating: bool,
}

impl Dump {
    fn starting_at(row: &Row, line: u64) -> Self {
        Self {
            run: Run::default(),
            line,
            failed: false,
            digits: row.offset.len(),
            position: row.position(16).unwrap_or(0),
            last_row: Vec::new(),
            repeating: false,
        }
    }

    /// Whether `row` belongs to this dump, and not to the next or to plain hex.
    pub fn goes_on_with(&self, row: &Row) -> bool {
        let in_step = self.is_at(row) || self.repeating || self.failed;
        row.offset.len() == self.digits
            && row.position(16) != Some(0)
            && (in_step || (!row.body.is_empty() && row.offset.starts_with('0')))
    }

    /// `od` counts in octal, and editors may count in decimal.
    fn is_at(&self, row: &Row) -> bool {
        row.position(16) == Some(self.position)
            || (self.digits != 7 && row.position(10) == Some(self.position))
            || (self.digits == 7 && row.position(8) == Some(self.position))
    }

    /// Notes a `*` line: the last row repeats up to the next offset.
    pub fn repeat(&mut self) {
        self.repeating = true;
    }

    pub fn add(&mut self, row: &Row) -> Result<(), String> {
        if std::mem::take(&mut self.repeating) && !self.last_row.is_empty() {
            let radix = if self.digits == 7 { 8 } else { 16 };
            while row.position(radix).is_some_and(|end| self.position < end) {
                self.append_last_row()?;
            }
        }
        if !self.is_at(row) {
            return Err(format!(
                "the dump goes on at offset {}, but the rows before it end at {:04x}",
                row.offset, self.position
            ));
        }
        self.last_row.clear();
        row.read_octets(&mut self.last_row)?;
        self.append_last_row()
    }

    fn append_last_row(&mut self) -> Result<(), String> {
        if self.run.rest().len() > MESSAGE_LIMIT {
            return Err(too_long("message", MESSAGE_LIMIT));
        }
        self.run.octets.extend_from_slice(&self.last_row);
        self.position = self.position.saturating_add(self.last_row.len() as u64);
        Ok(())
    }
}
