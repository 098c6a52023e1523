//! The rest of a statement, which in a built-in file is parsed when it is first needed.

use std::sync::OnceLock;

use super::lexer::{Lexer, Token};
use super::parser::{Parsed, Parser};

/// Present for a built-in file, whose text lives long enough to be parsed later.
pub(super) type Keep<'a> = Option<fn(Lexer<'a>) -> Lexer<'static>>;

type Read<T> = fn(&mut Parser<'_>) -> Parsed<T>;

#[derive(Debug)]
pub(crate) struct Lazy<T>(State<T>);

#[derive(Debug)]
enum State<T> {
    Parsed(Box<T>),
    Deferred(Lexer<'static>, Read<T>, OnceLock<Box<T>>),
}

impl<T> Lazy<T> {
    /// Reads from the parser's current token to the end of its statement.
    pub(super) fn new<'a>(parser: &mut Parser<'a>, keep: Keep<'a>, read: Read<T>) -> Parsed<Self> {
        Ok(Self(match keep {
            Some(keep) => State::Deferred(keep(parser.skip_statement()?), read, OnceLock::new()),
            None => State::Parsed(Box::new(read(parser)?)),
        }))
    }

    pub fn get(&self) -> &T {
        match &self.0 {
            State::Parsed(value) => value,
            // The catalogue test compiles every built-in definition, so this panic cannot ship.
            State::Deferred(text, read, value) => value.get_or_init(|| {
                let parsed = Parser::new(text.clone()).and_then(|mut parser| {
                    let value = read(&mut parser)?;
                    match parser.token {
                        Token::End => Ok(Box::new(value)),
                        _ => Err(parser.expected("a line that starts a definition")),
                    }
                });
                parsed.unwrap_or_else(|error| panic!("{error}"))
            }),
        }
    }
}
