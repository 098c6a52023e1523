//! Somebody else's codec, as the suite sees it: in this process, or behind a [`Program`].

mod child;
mod line;
mod program;
mod protocol;
mod request;
mod server;
#[cfg(all(test, unix))]
mod tests;

use std::sync::LazyLock;

use serde_json::Value;
use sigcodec::{Catalogue, Schema, Subject, Variant};

pub use program::{Program, StartError};
pub(crate) use request::{Action, Answer, Reply, Request};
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

    /// Whether the codec has a schema, or takes whole messages. With `None` its first replies tell.
    ///
    /// A suite with both sends whole messages only to a codec that says `Some(true)` of them.
    fn supports(&self, _subject: Subject<'_>) -> Option<bool> {
        None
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

    /// [`recode`](Self::recode) for a whole TCAP message. The variant is that of its components,
    /// where that is known.
    ///
    /// ```
    /// use sigcodec::{Catalogue, Options, Variant, tcap};
    /// use sigcodec_conformance::Suite;
    /// use sigcodec_conformance::adapter::{Adapter, Declined};
    ///
    /// struct Stack;
    /// impl Adapter for Stack {
    ///     fn recode_tcap(&self, of: Option<&Variant>, octets: &[u8]) -> Result<Vec<u8>, Declined> {
    ///         let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    ///         Ok(codec.decode(octets, of)?.encode())
    ///     }
    /// }
    /// let all = Catalogue::builtin();
    /// let report = Suite::new([]).tcap(all, Some(all.variant("camel1")?)).against(&Stack);
    /// assert!(report.passed(), "{report}");
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    fn recode_tcap(&self, _variant: Option<&Variant>, _octets: &[u8]) -> Result<Vec<u8>, Declined> {
        Err(Declined::unsupported())
    }

    /// [`decode`](Self::decode) for a whole TCAP message.
    fn decode_tcap(&self, _variant: Option<&Variant>, _octets: &[u8]) -> Result<Value, Declined> {
        Err(Declined::unsupported())
    }

    /// [`encode`](Self::encode) for a whole TCAP message.
    fn encode_tcap(&self, _variant: Option<&Variant>, _tree: &Value) -> Result<Vec<u8>, Declined> {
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
    /// A codec in this process has panicked.
    Panicked,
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

/// Whether a variant is a standard's, and no user's.
pub(crate) fn is_builtin(variant: &str) -> bool {
    static NAMES: LazyLock<Vec<&str>> =
        LazyLock::new(|| Catalogue::builtin().variants().map(Variant::name).collect());
    NAMES.contains(&variant)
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
