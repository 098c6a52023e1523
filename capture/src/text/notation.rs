//! Tells which notation a line is in.
//!
//! Hex comes first: a line that is a whole message in hex is never read in another way. Otherwise
//! the reading that gives a good message wins, and failing that the one that the line's form allows.

use super::extent::{Extent, measure};
use super::hex_line::{count_digits, read_nibbles};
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
    /// The line is hex, or is best refused as such.
    Hex,
    /// A message, or a part of one.
    Octets(Notation, Vec<u8>),
    /// The messages in its fields, of which there may be none.
    Fields(Vec<Vec<u8>>),
    /// The start of a list that later lines go on with.
    Open(List),
    Bad(String),
}

/// Judges readings.
#[derive(Clone, Copy)]
pub(super) struct Judge<'a>(pub Recogniser<'a>);

impl Judge<'_> {
    /// 2 for a good message, 1 for one whose lengths agree, and 0 for anything else.
    pub fn rank(self, octets: &[u8]) -> u8 {
        if !octets.is_empty() && self.0(octets) {
            return 2;
        }
        u8::from(measure(octets) == Extent::Whole(octets.len()) || frames::is_whole(octets))
    }

    fn is_good(self, octets: &[u8]) -> bool {
        self.rank(octets) == 2
    }

    pub fn list(self, list: List) -> Reading {
        match list.read(|octets| self.rank(octets)) {
            Some(Ok((octets, true))) => Reading::Octets(Notation::Decimal, octets),
            Some(Ok((octets, false))) => Reading::Octets(Notation::Hex, octets),
            Some(Err(problem)) => Reading::Bad(problem),
            None => Reading::Hex,
        }
    }

    /// Reads a line that is hex, but no whole message.
    pub fn second_thought(self, line: &str) -> Reading {
        if columns::has_no_payload(line) {
            return Reading::Fields(Vec::new());
        }
        match List::find(line) {
            Some(list) if list.is_open => return Reading::Open(list),
            Some(list) => {
                if let Some(octets) = list.decimal().filter(|octets| self.is_good(octets)) {
                    return Reading::Octets(Notation::Decimal, octets.to_vec());
                }
            }
            None if line.contains(['\t', ',', ';']) => {
                let found = columns::find(line, false, |octets| self.is_good(octets));
                let bad = columns::bad_payload(line).filter(|octets| frames::is_known(octets));
                if !found.is_empty() {
                    return Reading::Fields(found);
                } else if let Some(bad) = bad.filter(|_| columns::is_row(line)) {
                    return Reading::Fields(vec![bad]);
                }
            }
            None => {}
        }
        Reading::Hex
    }

    /// Reads a line that is not hex.
    pub fn other(self, line: &str) -> Reading {
        if columns::has_no_payload(line) {
            return Reading::Fields(Vec::new());
        }
        let literal = match Literal::find(line) {
            Ok(Some(literal)) if literal.has_escape => {
                return Reading::Octets(Notation::Literal, literal.octets);
            }
            Ok(literal) => literal.and_then(|literal| self.spelt(literal.octets)),
            Err(problem) => return Reading::Bad(problem),
        };
        if let Some(octets) = self.base64(line) {
            return Reading::Octets(Notation::Base64, octets);
        }
        match List::find(line) {
            Some(list) if list.is_open => return Reading::Open(list),
            Some(list) => return self.list(list),
            None => {}
        }
        let found = columns::find(line, true, |octets| self.is_good(octets));
        match literal {
            _ if !found.is_empty() => Reading::Fields(found),
            Some(reading) => reading,
            None => {
                columns::bad_payload(line).map_or(Reading::Hex, |bad| Reading::Fields(vec![bad]))
            }
        }
    }

    /// Reads what stands between quotes with no escape.
    fn spelt(self, contents: Vec<u8>) -> Option<Reading> {
        let text = String::from_utf8_lossy(&contents);
        let mut nibbles = Vec::new();
        let hex = read_nibbles(&text, &mut false, &mut nibbles).ok();
        let hex = hex.and_then(|()| octets_of(&nibbles));
        let hex = hex.filter(|octets| octets.len() > 3 || self.rank(octets) > 0);
        hex.map(|octets| Reading::Octets(Notation::Hex, octets))
            .or_else(|| Some(Reading::Octets(Notation::Base64, self.base64(&text)?)))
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
pub(super) fn go_on(notation: Notation, line: &str) -> Option<Vec<u8>> {
    match notation {
        Notation::Hex => None,
        Notation::Decimal => Some(List::of(line)?.decimal()?.to_vec()),
        Notation::Literal => Some(Literal::find(line).ok()??.octets),
        Notation::Base64 => base64(line),
    }
}

/// There are none if a digit is left over.
pub(super) fn octets_of(nibbles: &[u8]) -> Option<Vec<u8>> {
    let (pairs, []) = nibbles.as_chunks::<2>() else {
        return None;
    };
    Some(pairs.iter().map(|[high, low]| high << 4 | low).collect())
}

/// `line` without the `>` marks of quoted mail or of a prompt.
pub(super) fn unquoted(line: &str) -> &str {
    let mut rest = line;
    while let Some(after) = rest.trim_start().strip_prefix('>') {
        rest = after.strip_prefix(' ').unwrap_or(after);
    }
    rest
}
