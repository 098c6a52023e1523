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

mod compile;
pub(crate) mod context;
mod defaults;
mod demands;
pub(crate) mod fact;
mod member;
mod module;
pub(crate) mod plan;
mod resolve;
pub(crate) mod rule;
mod soundness;
pub(crate) mod table;

use std::fmt;
use std::sync::Arc;

pub(crate) use compile::compile;
pub use fact::Fact;
pub use member::{Kind, Member};
pub(crate) use module::Module;
pub use rule::{Demand, Rule, State, Test};
use serde_json::Value;
use table::Table;
pub use table::Wrapper;

pub use crate::ber::{Class, Tag};
pub use crate::helpers::{Form, Helper, HelperRole};
use crate::notation::protocol::Family;
use crate::{Codec, Error, Options, Tree};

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
/// Its methods use the default [`Options`]. For others, or to reuse buffers, see [`Codec`].
pub struct Schema {
    pub(crate) table: Table,
    operation: Box<str>,
    variant: Arc<Module>,
    code: i64,
    part: Part,
    pub(crate) optional: bool,
    /// The names of the procedures whose rules `lint` applies.
    pub(crate) procedures: Vec<Box<str>>,
}

impl Schema {
    pub(crate) fn new(
        table: Table,
        operation: &str,
        variant: &Arc<Module>,
        code: i64,
        part: Part,
    ) -> Self {
        let (operation, variant) = (operation.into(), Arc::clone(variant));
        Self {
            table,
            operation,
            variant,
            code,
            part,
            optional: false,
            procedures: Vec::new(),
        }
    }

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
        self.variant.name()
    }

    /// The variant's [family](crate::Variant::family).
    pub fn family(&self) -> Option<Family> {
        self.variant.stated(|protocol| protocol.family)
    }

    /// The variant's [ancestors](crate::Variant::ancestors).
    pub fn ancestors(&self) -> impl Iterator<Item = &str> {
        self.variant.ancestors().map(Module::name)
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

    /// Decodes BER to a tree that borrows from `octets`.
    pub fn decode<'a>(&'a self, octets: &'a [u8]) -> Result<Tree<'a>, Error> {
        Codec::new(Options::new()).into_tree(self, octets)
    }

    /// Encodes an attribute tree.
    pub fn encode(&self, tree: &Value) -> Result<Vec<u8>, Error> {
        Ok(Codec::default().read_value(self, tree)?.encode())
    }

    /// Encodes an attribute tree that is given as JSON text.
    pub fn encode_json(&self, text: &str) -> Result<Vec<u8>, Error> {
        Ok(Codec::default().read_json(self, text)?.encode())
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
