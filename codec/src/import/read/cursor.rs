//! A position within a run of tokens.

use super::{Lexeme, Reference, Token};
use crate::error::excerpt;
use crate::import::fault::{At, Fault, Outcome};

/// The tokens `start..end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import) struct Span {
    pub start: At,
    pub end: At,
}

impl Span {
    pub fn len(self) -> usize {
        self.end - self.start
    }
}

/// A token always follows its span, if only the end of the file.
#[derive(Clone, Copy)]
pub(in crate::import) struct Cursor<'a> {
    tokens: &'a [Token<'a>],
    pub at: At,
    end: At,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token<'a>], span: Span) -> Self {
        Self {
            tokens,
            at: span.start,
            end: span.end,
        }
    }

    /// A cursor over other tokens.
    pub fn within(&self, span: Span) -> Self {
        Self::new(self.tokens, span)
    }

    pub fn text(&self, at: At) -> &'a str {
        self.tokens[at].text
    }

    pub fn column(&self, at: At) -> u32 {
        self.tokens[at].column
    }

    pub fn line(&self, at: At) -> u32 {
        self.tokens[at].line
    }

    /// The text of the token `count` places on, which is empty past the end.
    pub fn ahead(&self, count: usize) -> &'a str {
        match self.at + count {
            at if at < self.end => self.text(at),
            _ => "",
        }
    }

    pub fn peek(&self) -> &'a str {
        self.ahead(0)
    }

    pub fn lexeme(&self, count: usize) -> Lexeme {
        match self.at + count {
            at if at < self.end => self.tokens[at].lexeme,
            _ => Lexeme::End,
        }
    }

    /// Whether the next token is a word such as names a value, a member or an object.
    pub fn at_identifier(&self) -> bool {
        self.peek().starts_with(|c: char| c.is_ascii_lowercase())
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.end
    }

    pub fn since(&self, start: At) -> Span {
        Span {
            start,
            end: self.at,
        }
    }

    /// Passes all that is left.
    pub fn rest(&mut self) -> Span {
        let start = std::mem::replace(&mut self.at, self.end);
        self.since(start)
    }

    /// Passes the words of `phrase` if they all come next.
    pub fn take(&mut self, phrase: &str) -> bool {
        let mut words = phrase.split(' ').enumerate();
        let found = words.all(|(count, word)| self.ahead(count) == word);
        self.at += if found { phrase.split(' ').count() } else { 0 };
        found
    }

    pub fn expect(&mut self, phrase: &str) -> Outcome<()> {
        match self.take(phrase) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{phrase}`"))),
        }
    }

    pub fn expect_end(&self, what: &str) -> Outcome<()> {
        match self.is_done() {
            true => Ok(()),
            false => Err(self.expected(&format!("the end of {what}"))),
        }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let token = &self.tokens[self.at];
        let found = match token.lexeme {
            Lexeme::End => "the end of the file".to_owned(),
            _ => format!("`{}`", excerpt(token.text)),
        };
        let hint = match token.follows_comment {
            true => "; the comment on this line ends at its second `--`",
            false => "",
        };
        Fault::new(self.at, format!("expected {what}, found {found}{hint}"))
    }

    pub fn next(&mut self, lexeme: Lexeme, what: &str) -> Outcome<At> {
        if self.lexeme(0) != lexeme {
            return Err(self.expected(what));
        }
        self.at += 1;
        Ok(self.at - 1)
    }

    pub fn word(&mut self, what: &str) -> Outcome<At> {
        self.next(Lexeme::Word, what)
    }

    /// Passes `opening` and all up to the mark that closes it, and gives what is between them.
    pub fn group(&mut self, opening: &str) -> Outcome<Span> {
        let closing = match opening {
            "{" => "}",
            "(" => ")",
            _ => "]",
        };
        self.expect(opening)?;
        let (start, mut depth) = (self.at, 1usize);
        // No group holds `::=`, so a lost mark is found near its place.
        while !self.is_done() && self.peek() != "::=" {
            depth += usize::from(self.peek() == opening);
            depth -= usize::from(self.peek() == closing);
            self.at += 1;
            if depth == 0 {
                let end = self.at - 1;
                return Ok(Span { start, end });
            }
        }
        let message = format!("this `{opening}` has no `{closing}`");
        Err(Fault::new(start - 1, message))
    }

    pub fn optional_group(&mut self, opening: &str) -> Outcome<Option<Span>> {
        (self.peek() == opening)
            .then(|| self.group(opening))
            .transpose()
    }

    /// Passes all before the first of `stops` that is not within a group.
    pub fn until(&mut self, stops: &[&str]) -> Outcome<Span> {
        let start = self.at;
        while !self.is_done() && !stops.contains(&self.peek()) {
            match self.peek() {
                opening @ ("{" | "(" | "[") => drop(self.group(opening)?),
                _ => self.at += 1,
            }
        }
        Ok(self.since(start))
    }

    /// What is left, split at its commas.
    pub fn items(mut self) -> Outcome<Vec<Span>> {
        let mut items = Vec::new();
        while !self.is_done() {
            items.push(self.until(&[","])?);
            self.take(",");
        }
        items.retain(|item| item.len() > 0);
        Ok(items)
    }

    /// `Module.name {actuals}.&field`, of which only the name is needed.
    pub fn reference(&mut self, what: &str) -> Outcome<Reference> {
        let (mut module, mut name) = (None, self.word(what)?);
        if self.lexeme(1) == Lexeme::Word && self.take(".") {
            (module, name) = (Some(name), self.word(what)?);
        }
        let (actuals, mut fields) = (self.optional_group("{")?, Vec::new());
        while self.take(".") {
            fields.push(self.next(Lexeme::Field, "a field such as `&id`")?);
        }
        Ok(Reference {
            module,
            name,
            actuals,
            fields,
        })
    }

    /// Passes a value, an object or a set, without reading it.
    pub fn value(&mut self) -> Outcome<Span> {
        let start = self.at;
        // An alternative of a CHOICE. Before 1994 no colon followed its name.
        while self.lexeme(0) == Lexeme::Word {
            let is_literal = matches!(self.lexeme(1), Lexeme::Number | Lexeme::Quoted);
            self.at += match self.peek() {
                _ if self.ahead(1) == ":" => 2,
                "localValue" | "globalValue" => 1,
                _ if is_literal && self.at_identifier() => 1,
                _ => break,
            };
        }
        match self.lexeme(0) {
            Lexeme::Word if self.peek() != "END" => drop(self.reference("a value")?),
            // A REAL
            Lexeme::Number if self.ahead(1) == "." && self.lexeme(2) == Lexeme::Number => {
                self.at += 3;
            }
            Lexeme::Number | Lexeme::Quoted => self.at += 1,
            _ if self.peek() == "-" && self.lexeme(1) == Lexeme::Number => self.at += 2,
            _ if self.peek() == "{" => drop(self.group("{")?),
            _ => return Err(self.expected("a value")),
        }
        Ok(self.since(start))
    }
}
