//! What is wrong in one call, or with the link.

use sigcodec_conformance::{Finding, Rank};

/// Who found a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The link, or the layer that pairs messages into dialogues.
    Link,
    /// The decoder.
    Decode,
    /// `lint`.
    Lint,
    /// The checker of calls.
    Rule,
    /// The [`Role`](crate::Role).
    Role,
}

/// One case of a finding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// Who found it.
    pub source: Source,
    /// The id of the finding, such as `lost/connect`.
    pub id: String,
    /// What is wrong, in words that hold for each case of the finding.
    pub cause: String,
    /// What was expected in this case, and what came.
    pub message: String,
    /// Where the standard says so.
    pub clause: Option<String>,
    /// The number of the message in its call, from 1. The tester sets it.
    pub position: u32,
    /// Whether it is about a message that did not come after that one.
    pub is_missing: bool,
    /// Whether the tester's own message is at fault, which is only advice.
    pub is_own: bool,
    /// Whether a crossed message or the like could explain it, so that it fails no run.
    pub is_doubt: bool,
}

impl Fault {
    /// A fault that a role has found in the latest message.
    pub fn new(
        id: impl Into<String>,
        cause: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        Self {
            source: Source::Role,
            id: id.into(),
            cause: cause.into(),
            message: message.into(),
            clause: None,
            position: 0,
            is_missing: false,
            is_own: false,
            is_doubt: false,
        }
    }

    /// The same fault, about a message that did not come.
    #[must_use]
    pub fn missing(self) -> Self {
        let is_missing = true;
        Self { is_missing, ..self }
    }

    /// The same fault, with the clause of the standard that it rests on.
    #[must_use]
    pub fn citing(self, clause: impl Into<String>) -> Self {
        let clause = Some(clause.into());
        Self { clause, ..self }
    }

    pub(crate) fn from(self, source: Source) -> Self {
        Self { source, ..self }
    }

    pub(crate) fn of_link(id: &str, cause: &str, message: impl Into<String>) -> Self {
        Self::new(id, cause, message).from(Source::Link)
    }

    /// Whether it counts against the other side.
    pub fn fails(&self) -> bool {
        !self.is_own && !self.is_doubt
    }

    /// The fault as a report takes it, with no ladder yet.
    pub fn finding(&self) -> Finding {
        let mut finding = Finding::new(&self.id, &self.cause).with_message(&self.message);
        if let Some(clause) = &self.clause {
            finding = finding.with_clause(clause);
        }
        match self.source {
            _ if self.is_own => finding.advice(),
            _ if self.is_doubt => finding.doubt(),
            Source::Link => finding.with_rank(Rank::Breakdown),
            Source::Rule => finding.also(self.id.split('/').next().unwrap_or_default()),
            _ => finding,
        }
    }
}
