//! Splits a module's text into tokens (X.680 §12).

use crate::import::fault::{Fault, Outcome};

const MAX_TOKENS: usize = 2_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Lexeme {
    Word,
    /// `&name`, a field of a class.
    Field,
    Number,
    /// `"text"`, `'01'H` or `'01'B`, with its quotes.
    Quoted,
    Mark,
    /// Follows the last token of each file.
    End,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::import) struct Token<'a> {
    pub lexeme: Lexeme,
    pub text: &'a str,
    pub file: u32,
    pub line: u32,
    pub column: u32,
    /// A comment on its line has ended before it.
    pub follows_comment: bool,
    /// The comment `-- optional` follows it, which is how MAP marks a result or parameter
    /// that may be left out.
    pub is_called_optional: bool,
}

/// Appends the tokens of a file. After a fault the last token has its place.
pub(in crate::import) fn tokenise<'a>(
    text: &'a str,
    file: u32,
    tokens: &mut Vec<Token<'a>>,
) -> Outcome<()> {
    let mut rest = text.trim_start_matches('\u{feff}');
    let (mut line, mut column, mut follows_comment) = (1, 1, false);
    loop {
        let (lexeme, length) = next(rest);
        let (text, after) = rest.split_at(length.unwrap_or(0));
        if let Some(lexeme) = lexeme {
            tokens.push(Token {
                lexeme,
                text,
                file,
                line,
                column,
                follows_comment,
                is_called_optional: false,
            });
            let at = tokens.len() - 1;
            match (lexeme, length) {
                (Lexeme::End, _) => return Ok(()),
                (_, None) => return Err(Fault::new(at, "this string or comment is never closed")),
                _ if at >= MAX_TOKENS => {
                    let message = format!(
                        "the modules may have {MAX_TOKENS} words, numbers and marks at most"
                    );
                    return Err(Fault::limit(at, message));
                }
                _ => {}
            }
        } else if let Some(comment) = text.strip_prefix("--") {
            follows_comment = true;
            let words = comment.trim_matches(|c: char| c.is_whitespace() || c == '-');
            if let Some(last) = tokens.last_mut() {
                last.is_called_optional |= words.eq_ignore_ascii_case("optional");
            }
        }
        for (index, character) in text.char_indices() {
            column += 1;
            if character == '\n' || character == '\r' && !rest[index + 1..].starts_with('\n') {
                (line, column, follows_comment) = (line + 1, 1, false);
            }
        }
        rest = after;
    }
}

/// What `rest` starts with, unless it is a blank or a comment, and its length, if it has an end.
fn next(rest: &str) -> (Option<Lexeme>, Option<usize>) {
    let Some(first) = rest.chars().next() else {
        return (Some(Lexeme::End), None);
    };
    let (width, after) = (first.len_utf8(), &rest[first.len_utf8()..]);
    let digits = after.bytes().take_while(u8::is_ascii_digit).count();
    let token = |lexeme, length| (Some(lexeme), Some(length));
    match first {
        '-' if after.starts_with('-') => (None, Some(line_comment(rest.as_bytes()))),
        '/' if after.starts_with('*') => match block_comment(rest.as_bytes()) {
            None => (Some(Lexeme::Mark), None),
            length => (None, length),
        },
        'a'..='z' | 'A'..='Z' => token(Lexeme::Word, word(rest.as_bytes())),
        '&' if after.starts_with(|c: char| c.is_ascii_alphabetic()) => {
            token(Lexeme::Field, 1 + word(after.as_bytes()))
        }
        '0'..='9' => token(Lexeme::Number, 1 + digits),
        // Text copied from a standard has a dash or a minus sign for the hyphen.
        '-' | '–' | '−' if digits > 0 => token(Lexeme::Number, width + digits),
        '"' => (Some(Lexeme::Quoted), text_string(rest.as_bytes())),
        '\'' => {
            let closed = after.find('\'').map(|end| end + 2);
            let radix = |end: usize| usize::from(rest[end..].starts_with(['H', 'B', 'h', 'b']));
            (Some(Lexeme::Quoted), closed.map(|end| end + radix(end)))
        }
        _ if rest.starts_with("::=") || rest.starts_with("...") => token(Lexeme::Mark, 3),
        _ if rest.starts_with("..") => token(Lexeme::Mark, 2),
        // DOS ends a file with 1A, and files that were joined keep their byte-order marks.
        _ if first.is_whitespace() || matches!(first, '\u{1a}' | '\u{feff}' | '\u{200b}') => {
            (None, Some(width))
        }
        _ => token(Lexeme::Mark, width),
    }
}

/// It ends at the next `--` or with its line. An odd hyphen after that `--` ends a ruled line.
fn line_comment(bytes: &[u8]) -> usize {
    let mut at = 2;
    loop {
        match bytes[at..] {
            [] | [b'\n' | b'\r', ..] => return at,
            [b'-', b'-', b'-'] | [b'-', b'-', b'-', b' ' | b'\t' | b'\n' | b'\r', ..] => {
                return at + 3;
            }
            [b'-', b'-', ..] => return at + 2,
            _ => at += 1,
        }
    }
}

/// These comments nest (X.680 §12.6.4).
fn block_comment(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1usize);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

fn text_string(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', &bytes[at..])? + 1;
        if bytes.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

/// X.680 has no `_`, but vendors' tools allow it.
fn word(bytes: &[u8]) -> usize {
    let is_inner = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let mut length = 0;
    loop {
        match bytes[length..] {
            [byte, ..] if is_inner(byte) => length += 1,
            [b'-', next, ..] if is_inner(next) => length += 2,
            _ => return length,
        }
    }
}

/// Whether a name, perhaps an identifier in braces, and `DEFINITIONS` come first.
pub(in crate::import) fn has_heading(mut rest: &str) -> bool {
    let tokens = std::iter::from_fn(|| {
        loop {
            let (lexeme, length) = next(rest);
            let (text, after) = rest.split_at(length?);
            rest = after;
            if lexeme.is_some() {
                return Some(text);
            }
        }
    });
    let mut tokens = tokens
        .skip(1)
        .filter(|text| !text.starts_with('"'))
        .peekable();
    if tokens.next_if_eq(&"{").is_some() {
        tokens.find(|&text| text == "}");
    }
    let is_keyword =
        |word: &str| word == "::=" || word.bytes().all(|byte| byte.is_ascii_uppercase());
    matches!(tokens.next(), Some("DEFINITIONS" | "DEFINITION"))
        && tokens.next().is_some_and(is_keyword)
}
