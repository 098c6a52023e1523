//! Mistakes and notes: by token while the work goes on, and by file, line and column at its end.

use std::fmt;

/// A token's index among those of all the files.
pub(super) type At = usize;
/// The place of what no file states, such as a bad name for the variant.
pub(super) const NOWHERE: At = At::MAX;

pub(super) type Outcome<T> = Result<T, Fault>;

#[derive(Debug, Clone)]
pub(super) struct Fault {
    pub at: At,
    pub message: String,
    /// A limit was passed, which ends the work even in a type that no operation uses.
    pub is_limit: bool,
}

impl Fault {
    pub fn new(at: At, message: impl Into<String>) -> Self {
        Self {
            at,
            message: message.into(),
            is_limit: false,
        }
    }

    pub fn limit(at: At, message: impl Into<String>) -> Self {
        Self {
            is_limit: true,
            ..Self::new(at, message)
        }
    }
}

/// A place in one of the files that were given.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name that the text was added under.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted in characters from 1.
    pub column: usize,
}

/// Something that the schema does not say as the modules do, or, as an error, why there is no
/// schema. It is displayed as `FILE:LINE:COLUMN: message`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub(super) location: Option<Location>,
    pub(super) message: String,
}

impl Diagnostic {
    /// Where it stands, unless it concerns the options or the modules as a whole.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The words, without the location.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Location { file, line, column }) = &self.location {
            write!(f, "{file}:{line}:{column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
