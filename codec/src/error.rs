//! The error of every conversion and look-up.

use std::fmt;

/// What is wrong with a message, a tree or a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The octets end inside an element.
    Truncated,
    /// A tag, a length or the contents of an element break BER.
    Malformed,
    /// An element has another tag than the one that belongs there.
    UnexpectedTag,
    /// An element is primitive where it must be constructed, or the reverse.
    WrongForm,
    /// A required member or alternative is absent.
    MissingMember,
    /// A member occurs twice.
    RepeatedMember,
    /// A member comes after one that it must precede.
    OutOfOrder,
    /// A CHOICE holds more than one alternative.
    MultipleAlternatives,
    /// A number is outside its range.
    OutOfRange,
    /// Octets follow the end of a value.
    TrailingOctets,
    /// A JSON value has the wrong type.
    WrongType,
    /// A string is not the hex, digits or name that it must be.
    InvalidValue,
    /// A JSON key is neither a member nor a helper.
    UnknownKey,
    /// A JSON key occurs twice in one object.
    RepeatedKey,
    /// The sources given for one field disagree.
    Conflict,
    /// A qualifier such as `_noa` is given without a source.
    NoSource,
    /// The text is not JSON.
    InvalidJson,
    /// The input passes one of the limits in [`Options`](crate::Options).
    Limit,
    /// No operation, variant or type has this name.
    UnknownName,
    /// The input is of a kind that is recognised but not handled.
    Unsupported,
    /// A field has the helpers that an earlier release showed. This is only ever a warning.
    Outdated,
}

impl ErrorKind {
    /// The name used in messages, vectors and reports, such as `out-of-range`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Truncated => "truncated",
            Self::Malformed => "malformed",
            Self::UnexpectedTag => "unexpected-tag",
            Self::WrongForm => "wrong-form",
            Self::MissingMember => "missing-member",
            Self::RepeatedMember => "repeated-member",
            Self::OutOfOrder => "out-of-order",
            Self::MultipleAlternatives => "multiple-alternatives",
            Self::OutOfRange => "out-of-range",
            Self::TrailingOctets => "trailing-octets",
            Self::WrongType => "wrong-type",
            Self::InvalidValue => "invalid-value",
            Self::UnknownKey => "unknown-key",
            Self::RepeatedKey => "repeated-key",
            Self::Conflict => "conflict",
            Self::NoSource => "no-source",
            Self::InvalidJson => "invalid-json",
            Self::Limit => "limit",
            Self::UnknownName => "unknown-name",
            Self::Unsupported => "unsupported",
            Self::Outdated => "outdated",
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The limit that an [`Error`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Options::max_message`](crate::Options::max_message).
    Message,
    /// [`Options::max_json`](crate::Options::max_json).
    Json,
    /// [`Options::max_depth`](crate::Options::max_depth).
    Depth,
    /// The count of warnings that a tree keeps.
    Warnings,
    /// The 30 bits of a tag's number. The error's kind is [`ErrorKind::Malformed`].
    TagNumber,
}

/// A refusal, or under [`Options::lenient`](crate::Options::lenient) a warning.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    limit: Option<Limit>,
    path: String,
    offset: Option<usize>,
    position: Option<Position>,
    message: String,
}

/// Where JSON text stops being JSON. Lines and columns count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Position {
    line: usize,
    column: usize,
    /// The length of the message without the position.
    words: usize,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details {
            kind,
            limit: None,
            path: String::new(),
            offset: None,
            position: None,
            message,
        }))
    }

    #[cold]
    pub(crate) fn past(limit: Limit, message: impl Into<String>) -> Self {
        let kind = match limit {
            Limit::TagNumber => ErrorKind::Malformed,
            _ => ErrorKind::Limit,
        };
        let mut error = Self::new(kind, message);
        error.0.limit = Some(limit);
        error
    }

    #[cold]
    pub(crate) fn of_json(error: &serde_json::Error) -> Self {
        let (line, column, message) = (error.line(), error.column(), error.to_string());
        let words = message.strip_suffix(&format!(" at line {line} column {column}"));
        let position = words.map(str::len).map(|words| Position {
            line,
            column,
            words,
        });
        let mut error = Self::new(ErrorKind::InvalidJson, message);
        error.0.position = position;
        error
    }

    /// For text that is no JSON: what is wrong, and the line and the column, which count from 1.
    pub fn json_position(&self) -> Option<(&str, usize, usize)> {
        let at = self.0.position?;
        Some((&self.0.message[..at.words], at.line, at.column))
    }

    pub(crate) fn at_offset(mut self, offset: usize) -> Self {
        self.0.offset = Some(offset);
        self
    }

    /// A fault in JSON has no offset.
    pub(crate) fn at_any_offset(mut self, offset: Option<usize>) -> Self {
        self.0.offset = offset;
        self
    }

    /// Puts `prefix` before the path.
    pub(crate) fn under(mut self, prefix: &str) -> Self {
        let path = &mut self.0.path;
        if !prefix.is_empty() && !path.is_empty() && !path.starts_with('[') {
            path.insert(0, '.');
        }
        path.insert_str(0, prefix);
        self
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The limit that the input passes, if that is the fault.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// The attribute path, such as `extensions[0].type`. It is empty for the whole message.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// When decoding, the offset of the element or octet at fault.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    /// What was expected and what was found, without the kind, path and offset.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.kind())?;
        match (self.path(), self.offset()) {
            ("", None) => {}
            ("", Some(offset)) => write!(f, " at offset {offset}")?,
            (path, None) => write!(f, " at {path}")?,
            (path, Some(offset)) => write!(f, " at {path}, offset {offset}")?,
        }
        write!(f, ": {}", self.message())
    }
}

impl std::error::Error for Error {}

#[cold]
pub(crate) fn out_of_range<T: fmt::Display>(least: T, most: T, found: impl fmt::Display) -> Error {
    Error::new(
        ErrorKind::OutOfRange,
        format!("expected {least} to {most}, found {found}"),
    )
}

/// `2 to 32 octets`, `1 octet` or `at least 1 octet`.
pub(crate) fn count(least: usize, most: usize, unit: &str) -> String {
    let units = |number| format!("{number} {unit}{}", if number == 1 { "" } else { "s" });
    match most {
        usize::MAX => format!("at least {}", units(least)),
        _ if most == least => units(least),
        _ => format!("{least} to {}", units(most)),
    }
}

/// Input text made fit for a message: cut short, with control codes escaped.
pub(crate) fn excerpt(text: &str) -> String {
    const MOST: usize = 80;
    let mut shown = String::new();
    for character in text.chars().take(MOST) {
        if crate::display::is_unprintable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if text.chars().nth(MOST).is_some() {
        shown.push_str("...");
    }
    shown
}

/// `; did you mean ...?` with the candidate nearest to `given`, or nothing if none is near.
pub fn suggestion<S: AsRef<str>>(given: &str, names: impl Iterator<Item = S>) -> String {
    let given = excerpt(given).to_lowercase();
    names
        .map(|name| {
            (
                strsim::jaro_winkler(&given, &name.as_ref().to_lowercase()),
                name,
            )
        })
        .filter(|(likeness, _)| *likeness > 0.7)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, name)| format!("; did you mean `{}`?", name.as_ref()))
        .unwrap_or_default()
}
