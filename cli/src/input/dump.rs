//! Hex dumps with offsets and a text column:
//!
//! ```text
//! 0000   30 03 80 01 07             0....     Wireshark
//! 00000000: 3003 8001 07            0....     xxd
//! 00000000  30 03 80 01 07          |0....|   hexdump -C, with `*` for repeated rows
//! ```

use super::extent::Run;
use super::hex_line::{count_digits, read_plain, strip_hex_prefix};
use super::{MESSAGE_LIMIT, too_long};

/// One line of a dump.
pub(super) struct Row<'a> {
    offset: &'a str,
    colon: bool,
    /// What follows the offset and its colon.
    body: &'a str,
}

impl<'a> Row<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        let line = line.trim();
        let line = strip_hex_prefix(line).unwrap_or(line);
        let (offset, rest) = line.split_at(count_digits(line));
        let body = rest.strip_prefix(':').unwrap_or(rest);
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
            let (group, after) =
                rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
            if group.is_empty() || group.len() > width || !read_plain(group.as_bytes(), octets) {
                break;
            }
            rest = after.trim_start();
            // The text column may look like hex, so only the gap before it tells them apart.
            let gap = after[..after.len() - rest.len()].chars().count();
            let mid_row = width == 2 && octets.len() == 8 && gap == 2;
            if group.len() < width || (gap > 1 && !mid_row) {
                break;
            }
        }
        // The text column has a character for each octet, and may have bars and a middle gap.
        let text = rest.split(" #").next().unwrap_or(rest).trim_end();
        if !rest.starts_with('#') && text.chars().count() > octets.len() + 3 {
            return Err(format!(
                "the dump row is not hex after {} octets",
                octets.len()
            ));
        }
        Ok(())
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
    pub fn starting_at(row: &Row, line: u64) -> Self {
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

    /// `od` counts in octal.
    fn is_at(&self, row: &Row) -> bool {
        row.position(16) == Some(self.position)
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
