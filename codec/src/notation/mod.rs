//! The schema notation, a subset of ASN.1: from text to definitions.

pub(crate) mod facts;
mod lazy;
mod lexer;
mod parser;
pub(crate) mod protocol;
pub(crate) mod rules;
pub(crate) mod syntax;
mod types;
mod values;

use std::fmt;

pub(crate) use parser::{parse, parse_builtin};
use syntax::Place;
pub(crate) use types::MAX_MEMBERS;

/// A mistake in a schema file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SchemaError {
    pub(crate) place: Place,
    pub(crate) message: String,
    /// The file as a whole is too long, so no one definition is at fault.
    pub(crate) is_too_long: bool,
}

impl SchemaError {
    /// The line of the mistake, counted from 1.
    pub fn line(&self) -> usize {
        self.place.line as usize
    }

    /// The column of the mistake, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.place.column as usize
    }

    /// What is wrong, without the line and column.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for SchemaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.place.file {
            write!(f, "built-in {file}, ")?;
        }
        write!(
            f,
            "line {}, column {}: {}",
            self.line(),
            self.column(),
            self.message
        )
    }
}

impl std::error::Error for SchemaError {}
