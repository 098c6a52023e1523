//! Splits schema text into tokens, one at a time.

use std::fmt;

use super::SchemaError;
use super::syntax::Place;
use crate::error::excerpt;

const MAX_TEXT: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Number(&'a str),
    /// The digits of `'...'H`.
    Hex(&'a str),
    /// What stands between double quotes.
    Text(&'a str),
    Mark(&'a str),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(text) | Self::Number(text) | Self::Mark(text) => {
                write!(f, "`{}`", excerpt(text))
            }
            Self::Hex(_) => f.write_str("a hex string"),
            Self::Text(_) => f.write_str("text in quotes"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// The place of the byte at `at`. Tokens other than text are ASCII, so their bytes count as columns.
    place: Place,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, file: Option<&'static &'static str>) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        Self {
            text,
            at: 0,
            place: Place {
                file,
                line: 1,
                column: 1,
            },
        }
    }

    pub(super) fn next(&mut self) -> Result<(Token<'a>, Place), SchemaError> {
        self.skip_blanks();
        let (place, rest) = (self.place, &self.text[self.at..]);
        let bytes = rest.as_bytes();
        let (token, length) = match bytes {
            [] => (Token::End, 0),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => {
                let length = word_length(bytes);
                (Token::Word(&rest[..length]), length)
            }
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
                let length = 1 + bytes[1..]
                    .iter()
                    .take_while(|byte| byte.is_ascii_digit())
                    .count();
                (Token::Number(&rest[..length]), length)
            }
            [b'\'', digits @ ..] => {
                let count = digits
                    .iter()
                    .take_while(|byte| byte.is_ascii_hexdigit())
                    .count();
                if !digits[count..].starts_with(b"'H") {
                    return Err(place.error("expected a hex string such as '01'H"));
                }
                (Token::Hex(&rest[1..=count]), count + 3)
            }
            [b'"', ..] => {
                let ends = |letter: char| letter == '"' || letter.is_control();
                let text = rest[1..].split(ends).next().unwrap_or_default();
                if text.len() > MAX_TEXT || bytes.get(1 + text.len()) != Some(&b'"') {
                    let message =
                        format!("expected a closing `\"` on this line, within {MAX_TEXT} bytes");
                    return Err(place.error(message));
                }
                self.at += text.len() + 2;
                self.place.column += text.chars().count() as u32 + 2;
                return Ok((Token::Text(text), place));
            }
            [b':', b':', b'=', ..] | [b'.', b'.', b'.', ..] => (Token::Mark(&rest[..3]), 3),
            [b'.', b'.', ..] => (Token::Mark(&rest[..2]), 2),
            [
                b'{' | b'}' | b'(' | b')' | b'[' | b']' | b',' | b'.' | b':',
                ..,
            ] => (Token::Mark(&rest[..1]), 1),
            [b'_', ..] => {
                return Err(
                    place.error("a name cannot hold `_`, which starts a helper's suffix; use `-`")
                );
            }
            _ => {
                let found = rest.chars().next().unwrap_or_default();
                return Err(place.error(format!("unexpected character {found:?}")));
            }
        };
        self.at += length;
        self.place.column += length as u32;
        Ok((token, place))
    }

    /// Passes all that comes before the next line that starts with a letter, and gives a lexer of
    /// it that starts `back` bytes earlier on the same line.
    pub fn split_off_indented(&mut self, back: usize) -> Self {
        let (mut passed, rest) = (self.clone(), &self.text.as_bytes()[self.at..]);
        passed.at -= back;
        passed.place.column -= back as u32;
        let end = memchr::memchr_iter(b'\n', rest)
            .inspect(|_| self.place.line += 1)
            .map(|line_end| line_end + 1)
            .find(|&start| rest.get(start).is_some_and(u8::is_ascii_alphabetic));
        self.at += end.unwrap_or(rest.len());
        self.place.column = 1;
        passed.text = &self.text[..self.at];
        passed
    }

    fn skip_blanks(&mut self) {
        loop {
            let rest = &self.text.as_bytes()[self.at..];
            let (bytes, columns) = match rest {
                [b' ', ..] => {
                    let count = rest.iter().take_while(|&&byte| byte == b' ').count();
                    (count, count as u32)
                }
                [b'\t', ..] | [b'\r', b'\n', ..] => (1, 1),
                // A no-break space, as in text copied from a standard.
                [0xc2, 0xa0, ..] => (2, 1),
                [b'\n' | b'\r', ..] => {
                    self.place.line += 1;
                    self.place.column = 1;
                    (1, 0)
                }
                [b'-', b'-', ..] | [b'#', ..] => {
                    let length = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
                    (length.unwrap_or(rest.len()), 0)
                }
                _ => return,
            };
            self.at += bytes;
            self.place.column += columns;
        }
    }
}

/// Letters, digits and single inner hyphens: two hyphens start a comment.
fn word_length(bytes: &[u8]) -> usize {
    static ALPHANUMERIC: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric();
            byte += 1;
        }
        table
    };
    let mut length = 0;
    loop {
        let run = bytes[length..].iter();
        length += run
            .take_while(|&&byte| ALPHANUMERIC[usize::from(byte)])
            .count();
        match bytes[length..] {
            [b'-', next, ..] if next.is_ascii_alphanumeric() => length += 2,
            _ => return length,
        }
    }
}
