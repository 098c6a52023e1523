//! Somebody else's codec, as the suite sees it: in this process, or behind a [`Program`].

mod child;
pub(crate) mod families;
mod line;
mod link;
mod program;
mod protocol;
mod request;
mod server;
#[cfg(all(test, unix))]
mod tests;

use std::sync::LazyLock;

use serde_json::Value;
use sigcodec::{Catalogue, Schema, Subject, Variant};

pub(crate) use link::Link;
pub use program::{Program, StartError};
pub(crate) use protocol::{parse_request, request_line};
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

    /// Takes a packed field apart. The result has the helpers of the `family` by their suffixes.
    ///
    /// [`recode`](Self::recode) cannot show a mistake that is made in both directions. This and
    /// [`pack`](Self::pack) do, and each family is mapped once, wherever it occurs.
    ///
    /// ```
    /// use serde_json::{Value, json};
    /// use sigcodec::{Catalogue, Schema, hex};
    /// use sigcodec_conformance::Suite;
    /// use sigcodec_conformance::adapter::{Adapter, Declined};
    ///
    /// struct Swapped;
    /// impl Adapter for Swapped {
    ///     fn recode(&self, schema: &Schema, octets: &[u8]) -> Result<Vec<u8>, Declined> {
    ///         Ok(schema.decode(octets)?.encode())
    ///     }
    ///
    ///     fn unpack(&self, family: &str, octets: &[u8]) -> Result<Value, Declined> {
    ///         match family {
    ///             // The first digit is in the low half of an octet, so this is wrong.
    ///             "tbcd" => Ok(json!({"digits": hex::encode(octets).replace('f', "")})),
    ///             _ => Err(Declined::unsupported()),
    ///         }
    ///     }
    /// }
    /// let imsi = Catalogue::builtin().result("sendIMSI", Some("map3"))?;
    /// let report = Suite::new([imsi]).against(&Swapped);
    /// assert_eq!(report.findings()[0].id(), "wrong-meaning/tbcd.digits");
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    fn unpack(&self, _family: &str, _octets: &[u8]) -> Result<Value, Declined> {
        Err(Declined::unsupported())
    }

    /// The reverse of [`unpack`](Self::unpack).
    fn pack(&self, _family: &str, _value: &Value) -> Result<Vec<u8>, Declined> {
        Err(Declined::unsupported())
    }

    /// Puts a codec that keeps buffers or objects back as it was at the start, and gives true.
    ///
    /// An input that has failed is then sent again, to tell whether an earlier message is to blame.
    fn reset(&self) -> bool {
        false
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

    /// The suite drives a [`Program`] directly, with several requests in flight.
    #[doc(hidden)]
    fn as_program(&self) -> Option<&Program> {
        None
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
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

/// The one key of the tree of a bare value or list, such as `initialCallSegment` in ReleaseCall.
///
/// ```
/// use sigcodec_conformance::adapter::bare_key;
///
/// let all = sigcodec::Catalogue::builtin();
/// assert_eq!(bare_key(all.argument("ReleaseCall", Some("camel2"))?), Some("initialCallSegment"));
/// assert_eq!(bare_key(all.argument("Connect", Some("camel2"))?), None);
/// # Ok::<(), sigcodec::Error>(())
/// ```
pub fn bare_key(schema: &Schema) -> Option<&str> {
    protocol::bare_value(schema).map(|only| only.name())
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
