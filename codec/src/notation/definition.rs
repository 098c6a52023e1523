//! The right side of `Name ::=`, which in a built-in file is parsed when it is first needed.

use std::sync::OnceLock;

use super::lexer::{Lexer, Token};
use super::parser::Parser;
use super::syntax::Type;

#[derive(Debug)]
pub(crate) enum Definition {
    Parsed(Box<Type>),
    Deferred(Lexer<'static>, OnceLock<Box<Type>>),
}

impl Definition {
    pub fn ty(&self) -> &Type {
        match self {
            Self::Parsed(ty) => ty,
            // The catalogue test compiles every built-in definition, so this panic cannot ship.
            Self::Deferred(text, ty) => ty.get_or_init(|| {
                let parsed = Parser::new(text.clone()).and_then(|mut parser| {
                    let ty = parser.ty(0)?;
                    match parser.token {
                        Token::End => Ok(Box::new(ty)),
                        _ => Err(parser.expected("a line that starts a definition")),
                    }
                });
                parsed.unwrap_or_else(|error| panic!("{error}"))
            }),
        }
    }
}
