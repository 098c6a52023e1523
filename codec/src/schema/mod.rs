//! What a schema says of each attribute: types, tags, ranges and helpers.
//!
//! ```
//! use sigcodec::{Catalogue, schema::Kind};
//!
//! let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
//! let first = schema.root().members().next().unwrap();
//! assert_eq!((first.name(), first.kind()), ("eventTypeBCSM", Kind::Enumerated));
//! assert!(first.is_required());
//! # Ok::<(), sigcodec::Error>(())
//! ```

pub(crate) mod context;
pub(crate) mod extension;
pub(crate) mod fact;
mod member;
pub(crate) mod plan;
pub(crate) mod rule;
pub(crate) mod table;

use std::fmt;

pub use extension::{Extension, ExtensionCode};
pub use fact::Fact;
pub use member::{Kind, Member};
pub use rule::{Demand, Rule, State, Test};
use table::Table;
pub use table::Wrapper;

pub use crate::ber::{Class, Tag};
pub use crate::helpers::{Form, Helper, HelperRole};

/// The group of standards that a variant belongs to.
///
/// ```
/// use sigcodec::{Catalogue, Family};
///
/// let mut catalogue = Catalogue::new();
/// assert_eq!(catalogue.load("VARIANT acme EXTENDS map3")?.family(), Some(Family::Map));
/// # Ok::<(), sigcodec::SchemaError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// INAP, in any capability set.
    Inap,
    /// The CAMEL application part, in any phase.
    Camel,
    /// The mobile application part, in any version.
    Map,
}

/// Which value of an operation a [`Schema`] describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Part {
    /// An operation's argument.
    Argument,
    /// An operation's result.
    Result,
    /// An error's parameter.
    Error,
    /// A type by itself, from [`Variant::type_schema`](crate::Variant::type_schema).
    Type,
}

/// The shape of one argument, result or error parameter in one variant.
///
/// Its methods use the default [`Options`](crate::Options). For others, or to reuse buffers, see
/// [`Codec`](crate::Codec).
pub struct Schema {
    pub(crate) table: Table,
    pub(crate) operation: Box<str>,
    /// The variant's name, and then the names of its ancestors.
    pub(crate) variants: Box<[Box<str>]>,
    pub(crate) family: Option<Family>,
    pub(crate) code: i64,
    pub(crate) part: Part,
    pub(crate) optional: bool,
    /// The names of the procedures whose rules `lint` applies.
    pub(crate) procedures: Vec<Box<str>>,
}

impl Schema {
    /// The ASN.1 name of the operation or error.
    pub fn operation(&self) -> &str {
        &self.operation
    }

    /// The name that finds this schema: the operation's, with `Result` after it for a result.
    pub fn name(&self) -> String {
        format!(
            "{}{}",
            self.operation,
            if self.part == Part::Result {
                "Result"
            } else {
                ""
            }
        )
    }

    /// The variant's name.
    pub fn variant(&self) -> &str {
        &self.variants[0]
    }

    /// The variant's [family](crate::Variant::family).
    pub fn family(&self) -> Option<Family> {
        self.family
    }

    /// The variant's [ancestors](crate::Variant::ancestors).
    pub fn ancestors(&self) -> impl Iterator<Item = &str> {
        self.variants[1..].iter().map(|name| &**name)
    }

    /// The local code of the operation or error.
    pub fn code(&self) -> i64 {
        self.code
    }

    /// Whether this is the argument, the result or an error's parameter.
    pub fn part(&self) -> Part {
        self.part
    }

    /// Whether a component may leave this value out.
    pub fn is_optional(&self) -> bool {
        self.optional
    }

    /// The outermost SEQUENCE or CHOICE. A bare value or list is the one alternative of a CHOICE.
    pub fn root(&self) -> Member<'_> {
        Member {
            table: &self.table,
            id: Table::ROOT,
        }
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema")
            .field(&self.name())
            .field(&self.variant())
            .finish()
    }
}
