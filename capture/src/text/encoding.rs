//! Tells UTF-8, UTF-16 and UTF-32 apart, and turns all of them into UTF-8.

use std::io::Read;

use super::lines::{Line, Lines};
use super::source::Source;
use super::{Error, Outcome, TEXT_LIMIT};

/// Stands for a bad code unit. It is not UTF-8, so it is refused wherever the text matters.
const INVALID: u8 = 0xff;

/// A UTF-16 or UTF-32 encoding.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    width: usize,
    big_endian: bool,
}

impl Wide {
    /// The wide encoding that a byte-order mark or a run of ASCII characters shows.
    fn detect(head: &[u8]) -> Option<Self> {
        let candidates = [(4, false), (4, true), (2, false), (2, true)];
        candidates
            .into_iter()
            .map(|(width, big_endian)| Self { width, big_endian })
            .find(|wide| {
                let units = || head.chunks_exact(wide.width).take(8).map(|u| wide.unit(u));
                // `30 00 30 00` is two empty SEQUENCEs in binary, not the text "00".
                units().next() == Some(0xfeff)
                    || (units().count() >= 2
                        && units().take(3).all(|u| matches!(u, 9 | 10 | 13 | 32..=126))
                        && units().all(|unit| unit < 0x100)
                        && units().any(|unit| unit != 0x30))
            })
    }

    fn unit(self, octets: &[u8]) -> u32 {
        let append = |unit: u32, octet: &u8| unit << 8 | u32::from(*octet);
        if self.big_endian {
            octets.iter().fold(0, append)
        } else {
            octets.iter().rev().fold(0, append)
        }
    }

    /// Moves the whole characters of `raw` to `text`.
    fn convert(self, raw: &mut Vec<u8>, text: &mut Vec<u8>) {
        let mut at = 0;
        while let Some(octets) = raw.get(at..at + self.width) {
            let mut code = self.unit(octets);
            if self.width == 2 && (0xd800..0xdc00).contains(&code) {
                let Some(octets) = raw.get(at + 2..at + 4) else {
                    break;
                };
                if let low @ 0xdc00..0xe000 = self.unit(octets) {
                    code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
                    at += 2;
                }
            }
            at += self.width;
            match char::from_u32(code) {
                Some(character) => text.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                None => text.push(INVALID),
            }
        }
        raw.drain(..at);
    }
}

/// A source whose first octets have been looked at.
pub(super) struct Sniffed<R> {
    pub source: Source<R>,
    /// Read, but not yet passed on.
    pub head: Vec<u8>,
    pub wide: Option<Wide>,
}

impl<R: Read> Sniffed<R> {
    pub fn new(input: R) -> Outcome<Self> {
        let mut source = Source::new(input);
        let mut head = Vec::new();
        while needs_more(&head) && source.read_into(&mut head)? {}
        let wide = Wide::detect(&head);
        Ok(Self { source, head, wide })
    }

    /// Appends more text as UTF-8, and says whether there may be more still.
    pub fn read_text(&mut self, text: &mut Vec<u8>) -> Outcome<bool> {
        let Some(wide) = self.wide else {
            if self.head.is_empty() {
                return Ok(self.source.read_into(text)?);
            }
            text.append(&mut self.head);
            return Ok(true);
        };
        let before = text.len();
        loop {
            wide.convert(&mut self.head, text);
            if text.len() > before {
                return Ok(true);
            }
            if !self.source.read_into(&mut self.head)? {
                if self.head.is_empty() {
                    return Ok(false);
                }
                self.head.clear();
                text.push(INVALID);
            }
        }
    }
}

/// Eight octets show the encoding. A short line or a short binary message must not be kept waiting.
fn needs_more(head: &[u8]) -> bool {
    let whole_line = head.len() > 2 && head.ends_with(b"\n");
    let whole_message = matches!(head, [1..0xef, length @ 1..8, rest @ ..]
        if rest.len() >= usize::from(*length));
    head.len() < 8 && !whole_line && !whole_message
}

/// Reads a schema file or a module as UTF-8 with `\n` line ends and no byte-order mark. Octets of a legacy
/// code page become U+FFFD, which does no harm in a comment and is refused anywhere else.
pub fn read_to_string(input: impl Read) -> Result<String, Error> {
    let mut lines = Lines::new(Sniffed::new(input)?);
    let mut text = String::new();
    while let Some(line) = lines.advance()? {
        if line == Line::TooLong || text.len() + lines.text().len() > TEXT_LIMIT {
            return Err(Error::TooLong);
        }
        text.push_str(&String::from_utf8_lossy(lines.text()).replace('\u{a0}', " "));
        text.push('\n');
    }
    Ok(text)
}
