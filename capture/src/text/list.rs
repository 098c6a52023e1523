//! Lists of octets as programs write and print them:
//!
//! ```text
//! <<48,3,128,1,7>>                           Erlang
//! [48 3 128 1 7]                             Go
//! new byte[] {48, 3, -128, (byte) 0x01, 7}   Java
//! vec![0x30u8, 0x3, 0x80, 0x1, 0x7]          Rust
//! 30 3 80 1 7                                hex with no padding
//! ```
//!
//! A bare number may be decimal or hex, so a list has up to two readings.

use sigcodec::hex;

const OPENERS: [char; 4] = ['[', '{', '(', '<'];
const CLOSERS: [char; 4] = [']', '}', ')', '>'];
const CASTS: [&str; 8] = [
    "(byte)",
    "(char)",
    "(unsigned char)",
    "(uint8_t)",
    "(u8)",
    ".toByte()",
    " as u8",
    " as i8",
];

/// The numbers of one line, or of several.
#[derive(Clone)]
pub(super) struct List {
    /// With bare numbers as decimal, if they can be.
    decimal: Option<Vec<u8>>,
    /// With bare numbers as hex, if they can be.
    hex: Option<Vec<u8>>,
    /// A number that is no octet either way.
    misfit: Option<String>,
    count: usize,
    has_single_digit: bool,
    has_leading_zero: bool,
    has_commas: bool,
    /// Its bracket is not closed yet.
    pub is_open: bool,
}

impl List {
    fn new() -> Self {
        Self {
            decimal: Some(Vec::new()),
            hex: Some(Vec::new()),
            misfit: None,
            count: 0,
            has_single_digit: false,
            has_leading_zero: false,
            has_commas: false,
            is_open: false,
        }
    }

    /// The list in `line`, without the declaration or call around it.
    pub fn find(line: &str) -> Option<Self> {
        let code = without_remarks(line);
        let mut pieces = code.split_inclusive(is_bracket).peekable();
        let (mut found, mut is_inside) = (None::<Self>, false);
        while let Some(piece) = pieces.next() {
            let body = piece.strip_suffix(is_bracket).unwrap_or(piece);
            let is_last = pieces.peek().is_none();
            let is_unbracketed = is_last && body.len() == code.len();
            let is_open = is_last && is_inside && body.len() == piece.len();
            let body = match is_unbracketed {
                true => body.rsplit('=').next().unwrap_or(body),
                false => body.strip_prefix("Buffer ").unwrap_or(body),
            };
            match Self::of(body).filter(|list| list.count > 1 || is_open) {
                Some(_) if found.is_some() || !(is_inside || is_unbracketed) => return None,
                Some(list) => found = Some(Self { is_open, ..list }),
                None => {}
            }
            is_inside = piece.ends_with(OPENERS);
        }
        let opens_at_end = || is_inside.then(Self::new);
        found.or_else(|| {
            opens_at_end().map(|list| Self {
                is_open: true,
                ..list
            })
        })
    }

    /// Adds a further line of an open list. False if `line` is no such thing.
    pub fn extend(&mut self, line: &str) -> bool {
        let code = without_remarks(line);
        let (body, rest) = code.split_at(code.find(CLOSERS).unwrap_or(code.len()));
        let has_more = |rest: &str| {
            rest.split(is_bracket)
                .any(|piece| Self::of(piece).is_some_and(|list| list.count > 0))
        };
        let Some(more) = Self::of(body).filter(|_| !has_more(rest)) else {
            return false;
        };
        let join = |own: Option<Vec<u8>>, other: Option<Vec<u8>>| {
            let mut own = own?;
            own.extend(other?);
            Some(own)
        };
        self.decimal = join(self.decimal.take(), more.decimal);
        self.hex = join(self.hex.take(), more.hex);
        self.misfit = self.misfit.take().or(more.misfit);
        self.count += more.count;
        self.has_single_digit |= more.has_single_digit;
        self.has_leading_zero |= more.has_leading_zero;
        self.has_commas |= more.has_commas;
        self.is_open = rest.is_empty();
        true
    }

    /// The numbers of `body`, if it has nothing else.
    pub fn of(body: &str) -> Option<Self> {
        let mut list = Self::new();
        list.has_commas = body.contains(',');
        let words = body.split(|c: char| c == ',' || c.is_whitespace());
        for word in words.filter(|word| !word.is_empty()) {
            list.push(word.strip_suffix(['.', ';']).unwrap_or(word))?;
        }
        Some(list)
    }

    fn push(&mut self, word: &str) -> Option<()> {
        let word = ["_u8", "u8", "_i8", "i8"]
            .iter()
            .find_map(|suffix| word.strip_suffix(suffix))
            .unwrap_or(word);
        let (is_negative, digits) = word.strip_prefix('-').map_or((false, word), |d| (true, d));
        let octet = |digits: &str, radix| {
            let is_number = digits.chars().all(|digit| digit.is_digit(radix));
            let value = u8::from_str_radix(digits, radix)
                .ok()
                .filter(|_| is_number)?;
            match is_negative {
                true => (value <= 128).then(|| value.wrapping_neg()),
                false => Some(value),
            }
        };
        let (decimal, hex) = if let Some(digits) = marked_as_hex(digits) {
            let value = octet(digits, 16).filter(|_| digits.len() <= 2)?;
            (Some(value), Some(value))
        } else {
            let has_leading_zero = digits.len() > 1 && digits.starts_with('0');
            self.has_leading_zero |= has_leading_zero;
            self.has_single_digit |= digits.len() == 1;
            (
                octet(digits, 10).filter(|_| !has_leading_zero),
                octet(digits, 16).filter(|_| !is_negative && digits.len() <= 2),
            )
        };
        if decimal.is_none() && hex.is_none() {
            let is_decimal = digits.len() == 3 && digits.bytes().all(|c| c.is_ascii_digit());
            self.misfit.get_or_insert(is_decimal.then(|| word.into())?);
        }
        for (reading, value) in [(&mut self.decimal, decimal), (&mut self.hex, hex)] {
            match (reading.as_mut(), value) {
                (Some(octets), Some(value)) => octets.push(value),
                _ => *reading = None,
            }
        }
        self.count += 1;
        Some(())
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn decimal(&self) -> Option<&[u8]> {
        self.decimal.as_deref()
    }

    /// The reading that `rank` likes best, and whether it is the decimal one. There is none if
    /// some numbers are padded and others are not, which is more likely a lost digit than a list.
    pub fn read(self, rank: impl Fn(&[u8]) -> u8) -> Option<Result<(Vec<u8>, bool), String>> {
        if let Some(word) = self.misfit.filter(|_| self.has_commas) {
            return Some(Err(format!("{word} is not an octet, which is -128 to 255")));
        }
        let is_uneven = self.has_single_digit && self.has_leading_zero;
        Some(Ok(match (self.decimal, self.hex.filter(|_| !is_uneven)) {
            (None, None) => return None,
            (Some(decimal), None) => (decimal, true),
            (None, Some(hex)) => (hex, false),
            (Some(decimal), Some(hex)) => match (rank(&decimal), rank(&hex)) {
                _ if decimal == hex => (hex, false),
                (ours, theirs) if ours < theirs => (hex, false),
                (ours, theirs) if ours > theirs => (decimal, true),
                _ if !self.has_single_digit => (hex, false),
                (0, 0) if self.has_commas => (decimal, true),
                _ => return Some(Err(two_readings(&decimal, &hex))),
            },
        }))
    }
}

fn two_readings(decimal: &[u8], hex: &[u8]) -> String {
    let start = |octets: &[u8]| {
        let more = if octets.len() > 8 { "..." } else { "" };
        hex::encode(&octets[..octets.len().min(8)]) + more
    };
    format!(
        "the numbers may be decimal ({}) or hex ({}); write two hex digits for each octet",
        start(decimal),
        start(hex)
    )
}

fn is_bracket(character: char) -> bool {
    OPENERS.contains(&character) || CLOSERS.contains(&character)
}

/// The digits of a number that C, Erlang, Basic, Pascal or an assembler marks as hex.
fn marked_as_hex(word: &str) -> Option<&str> {
    let prefixes = ["0x", "0X", "16#", "&H", "&h", "$"];
    let prefixed = prefixes.iter().find_map(|prefix| word.strip_prefix(prefix));
    prefixed.or_else(|| word.strip_suffix(['h', 'H']))
}

/// `line` without its comments and casts.
fn without_remarks(line: &str) -> String {
    let mut code = String::new();
    let mut rest = line;
    while let Some(first) = rest.chars().next() {
        let after_comment = || Some(rest.strip_prefix("/*")?.split_once("*/")?.1);
        let after_cast = || CASTS.iter().find_map(|cast| rest.strip_prefix(cast));
        let starts_comment = ["//", "--", "%"].iter().any(|mark| rest.starts_with(mark));
        if let Some(after) = after_comment().or_else(after_cast) {
            code.push(' ');
            rest = after;
        } else if rest.starts_with("/*") {
            // It is not closed on this line, which only the reader of hex follows.
            return code + "/*";
        } else if starts_comment || (first == '#' && !code.ends_with("16")) {
            break;
        } else {
            code.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    code.truncate(code.trim_end().len());
    code
}
