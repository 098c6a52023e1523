//! From text to modules (X.680 to X.683, and the macros of X.219 and Q.773).
//!
//! What stands between braces cannot be read without knowing its type or class, which may be
//! defined in a later file. So types are parsed at once, while values, objects, constraints and
//! actual parameters are kept as [`Span`]s of tokens, and read when they are needed.

mod cursor;
mod lexer;
mod macros;
mod module;
mod recovery;
mod syntax;
mod types;

pub(super) use cursor::{Cursor, Span};
pub(super) use lexer::{Lexeme, Token, has_heading, tokenise};
pub(super) use syntax::*;
