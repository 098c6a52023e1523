//! Somebody else's codec, as the suite sees it: in this process, or behind a [`Program`].

mod child;
mod line;
mod program;
mod protocol;
mod server;
#[cfg(all(test, unix))]
mod tests;

use serde_json::Value;
use sigcodec::Schema;

pub use program::{Program, StartError};
pub use server::replies;

/// A codec under test. It implements the actions that it has.
///
/// The [`Schema`] names the value: see its `operation`, `variant`, `code` and `part`. A function
/// with the signature of [`recode`](Self::recode) is an adapter by itself. A panic is reported as
/// a failure, with its input.
pub trait Adapter: Sync {
    /// The name in reports.
    fn name(&self) -> String {
        "adapter".into()
    }

    /// Decodes BER and encodes the value again.
    fn recode(&self, _schema: &Schema, _octets: &[u8]) -> Result<Vec<u8>, Declined> {
        Err(Declined::unsupported())
    }

    /// Decodes BER to an attribute tree. Helpers and defaults may be left out.
    fn decode(&self, _schema: &Schema, _octets: &[u8]) -> Result<Value, Declined> {
        Err(Declined::unsupported())
    }

    /// Encodes an attribute tree.
    fn encode(&self, _schema: &Schema, _tree: &Value) -> Result<Vec<u8>, Declined> {
        Err(Declined::unsupported())
    }
}

impl<F: Fn(&Schema, &[u8]) -> Result<Vec<u8>, Declined> + Sync> Adapter for F {
    fn recode(&self, schema: &Schema, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        self(schema, octets)
    }
}

/// Why an [`Adapter`] gives no value. `?` turns any error into a refusal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Declined(pub(crate) Reason);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Reason {
    Unsupported,
    Refused(String),
    /// The adapter broke down on this input.
    Broke(Breakdown, String),
    /// The adapter has broken down so often that it is no longer asked.
    Abandoned(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breakdown {
    Hung,
    Died,
    Nonsense,
}

impl Declined {
    /// The codec does not have this operation, variant or action.
    pub fn unsupported() -> Self {
        Self(Reason::Unsupported)
    }

    /// The codec refuses this input.
    pub fn refused(reason: impl std::fmt::Display) -> Self {
        Self(Reason::Refused(excerpt(&reason.to_string())))
    }
}

impl<E: std::error::Error> From<E> for Declined {
    fn from(error: E) -> Self {
        Self::refused(error)
    }
}

/// An adapter's text made fit for a report: one short line, with control codes spelt out.
pub(crate) fn excerpt(text: &str) -> String {
    const MOST: usize = 300;
    let mut shown = String::new();
    let mut characters = text.trim().chars();
    for character in characters.by_ref().take(MOST) {
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    if characters.next().is_some() {
        shown.push_str("...");
    }
    shown
}
