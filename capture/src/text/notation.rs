//! Tells which notation a line is in.
//!
//! Hex comes first: a line that is a whole message in hex is never read in another way. Otherwise
//! the reading that gives a good message wins, and failing that the one that the line's form allows.

use super::extent::{Extent, measure};
use super::hex_line::{count_digits, read_nibbles};
use super::lines::is_fence;
use super::list::List;
use super::literal::{Literal, base64};
use super::{Recogniser, columns, frames};

/// The next line of a wrapped message is in the notation of the line before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Hex,
    Decimal,
    Literal,
    Base64,
}

pub(super) enum Reading {
    /// The hex digits of a message or of a part of one, whatever notation spelt them.
    Digits(Notation, Vec<u8>),
    /// The messages in its fields, of which there may be none.
    Fields(Vec<Vec<u8>>),
    /// The start of a list that later lines go on with.
    Open(List),
    Bad(String),
}

impl Reading {
    fn octets(notation: Notation, octets: &[u8]) -> Self {
        Self::Digits(notation, nibbles_of(octets))
    }
}

/// Chooses among the readings of a line.
#[derive(Clone, Copy)]
pub(super) struct Judge<'a>(pub Recogniser<'a>);

impl Judge<'_> {
    /// 2 for a good message, 1 for one whose lengths agree, and 0 for anything else.
    pub fn rank(self, octets: &[u8]) -> u8 {
        if self.is_good(octets) {
            return 2;
        }
        u8::from(measure(octets) == Extent::Whole(octets.len()) || frames::is_whole(octets))
    }

    pub fn is_good(self, octets: &[u8]) -> bool {
        !octets.is_empty() && self.0(octets)
    }

    /// Reads `line`. `wrapped` is the notation of a message that earlier lines have begun.
    /// `in_comment` says whether a C comment is open, before the line and after it.
    pub fn line(self, line: &str, wrapped: Option<Notation>, in_comment: &mut bool) -> Reading {
        let (mut nibbles, was_in_comment) = (Vec::new(), *in_comment);
        let hex = read_nibbles(line, in_comment, &mut nibbles);
        let is_whole = || {
            let octets = octets_of(&nibbles).filter(|_| hex.is_ok());
            octets.is_some_and(|octets| match wrapped {
                None => measure(&octets) == Extent::Whole(octets.len()) || self.rank(&octets) > 0,
                Some(Notation::Hex) => true,
                Some(_) => self.is_good(&octets),
            })
        };
        let other = match wrapped {
            _ if was_in_comment || *in_comment || is_whole() => None,
            Some(notation) => match go_on(notation, line) {
                Some(octets) => Some(Reading::octets(notation, &octets)),
                None => hex.is_err().then(|| self.not_hex(line)).flatten(),
            },
            None if hex.is_ok() => self.hex_but_no_message(line),
            None => self.not_hex(line),
        };
        other.unwrap_or(match hex {
            Ok(()) => Reading::Digits(Notation::Hex, nibbles),
            Err(problem) => Reading::Bad(problem),
        })
    }

    /// The notation and the octets of a list, unless it is neither all decimal nor all hex.
    pub fn list(self, list: List) -> Option<Result<(Notation, Vec<u8>), String>> {
        let read = list.read(|octets| self.rank(octets))?;
        Some(read.map(|(octets, is_decimal)| match is_decimal {
            true => (Notation::Decimal, octets),
            false => (Notation::Hex, octets),
        }))
    }

    /// A better reading of a line that is hex, if there is one.
    fn hex_but_no_message(self, line: &str) -> Option<Reading> {
        if columns::has_no_payload(line) {
            return Some(Reading::Fields(Vec::new()));
        }
        match List::find(line) {
            Some(list) if list.is_open => Some(Reading::Open(list)),
            Some(list) => {
                let octets = list.decimal().filter(|octets| self.is_good(octets))?;
                Some(Reading::octets(Notation::Decimal, octets))
            }
            None if line.contains(['\t', ',', ';']) => {
                let found = columns::find(line, false, |octets| self.is_good(octets));
                if !found.is_empty() {
                    return Some(Reading::Fields(found));
                }
                let bad = columns::bad_payload(line).filter(|octets| frames::is_known(octets))?;
                columns::is_row(line).then(|| Reading::Fields(vec![bad]))
            }
            None => None,
        }
    }

    /// The reading of a line that is not hex, unless the line is best refused as bad hex.
    fn not_hex(self, line: &str) -> Option<Reading> {
        if columns::has_no_payload(line) {
            return Some(Reading::Fields(Vec::new()));
        }
        let literal = match Literal::find(line) {
            Ok(Some(literal)) if literal.has_escape => {
                return Some(Reading::octets(Notation::Literal, &literal.octets));
            }
            Ok(literal) => literal.and_then(|literal| self.spelt(literal.octets)),
            Err(problem) => return Some(Reading::Bad(problem)),
        };
        if let Some(octets) = self.base64(line) {
            return Some(Reading::octets(Notation::Base64, &octets));
        }
        match List::find(line) {
            Some(list) if list.is_open => return Some(Reading::Open(list)),
            Some(list) => {
                let reading = |(notation, octets): (_, Vec<u8>)| Reading::octets(notation, &octets);
                return Some(self.list(list)?.map_or_else(Reading::Bad, reading));
            }
            None => {}
        }
        let found = columns::find(line, true, |octets| self.is_good(octets));
        match found.is_empty() {
            true => literal.or_else(|| Some(Reading::Fields(vec![columns::bad_payload(line)?]))),
            false => Some(Reading::Fields(found)),
        }
    }

    /// Reads what stands between quotes with no escape.
    fn spelt(self, contents: Vec<u8>) -> Option<Reading> {
        let text = String::from_utf8_lossy(&contents);
        let mut nibbles = Vec::new();
        let hex = read_nibbles(&text, &mut false, &mut nibbles).ok();
        let hex = hex.and_then(|()| octets_of(&nibbles));
        let hex = hex.filter(|octets| octets.len() > 3 || self.rank(octets) > 0);
        hex.map(|octets| Reading::octets(Notation::Hex, &octets))
            .or_else(|| Some(Reading::octets(Notation::Base64, &self.base64(&text)?)))
    }

    /// Any word is base64, and so is hex with a slip in it. It takes a message to believe it, or
    /// the padding, or the length of a line that mail or PEM has wrapped.
    fn base64(self, line: &str) -> Option<Vec<u8>> {
        let (text, octets) = (line.trim(), base64(line)?);
        let others = text.bytes().filter(|c| !c.is_ascii_hexdigit()).count();
        let has_form = text.ends_with('=') || (text.len() >= 32 && text.len() % 4 == 0);
        let is_no_slip = others * 8 > text.len() || (others > 1 && count_digits(text) == 0);
        let is_likely = has_form && is_no_slip && !text.contains(['-', '_']);
        (is_likely || self.rank(&octets) > 0).then_some(octets)
    }
}

/// The octets of `line` as a further line in `notation`.
fn go_on(notation: Notation, line: &str) -> Option<Vec<u8>> {
    match notation {
        Notation::Hex => None,
        Notation::Decimal => Some(List::of(line)?.decimal()?.to_vec()),
        Notation::Literal => Some(Literal::find(line).ok()??.octets),
        Notation::Base64 => base64(line),
    }
}

pub(super) fn nibbles_of(octets: &[u8]) -> Vec<u8> {
    let both = |octet: &u8| [octet >> 4, octet & 0x0f];
    octets.iter().flat_map(both).collect()
}

/// The octets that pairs of hex digits spell. There are none if a digit is left over.
pub(super) fn octets_of(nibbles: &[u8]) -> Option<Vec<u8>> {
    let (pairs, []) = nibbles.as_chunks::<2>() else {
        return None;
    };
    Some(pairs.iter().map(|[high, low]| high << 4 | low).collect())
}

/// `line` without the `>` marks of quoted mail or of a prompt. Nothing is left of a fence.
pub(super) fn unquoted(line: &str) -> &str {
    let mut rest = line;
    while let Some(after) = rest.trim_start().strip_prefix('>') {
        rest = after.strip_prefix(' ').unwrap_or(after);
    }
    if is_fence(rest.as_bytes()) { "" } else { rest }
}
