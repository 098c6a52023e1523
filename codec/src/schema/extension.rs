//! The types that an open type holds, each under its own code.

use std::fmt;
use std::panic::UnwindSafe;
use std::sync::{Arc, LazyLock};

use super::table::{Role, Slot, Table};
use super::{Kind, Member, Schema};
use crate::ber::contents;
use crate::store::{Node, Subtrees};

/// What tells one [`Extension`] from the others.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExtensionCode {
    /// An INTEGER.
    Local(i64),
    /// An OBJECT IDENTIFIER, in dotted form.
    Global(Box<str>),
}

impl fmt::Display for ExtensionCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Local(code) => code.fmt(f),
            Self::Global(dotted) => dotted.fmt(f),
        }
    }
}

/// The type that an `ANY DEFINED BY` holds under one code. A tree shows its value as the helper
/// `_tree`.
///
/// ```
/// let mut catalogue = sigcodec::Catalogue::new();
/// catalogue.load("VARIANT acme EXTENDS camel2  zone EXTENSION ::= { CODE 7 TYPE INTEGER }")?;
/// let schema = catalogue.argument("ResetTimer", None)?;
/// let octets = sigcodec::hex::decode("300f810105a20a3008020107a103020104")?;
/// assert_eq!(schema.decode(&octets)?.get("extensions[0].value_tree.value"), Some(4.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Extension {
    pub(crate) name: Box<str>,
    pub(crate) code: ExtensionCode,
    pub(crate) schema: LazyLock<Schema, Box<dyn FnOnce() -> Schema + Send + UnwindSafe>>,
}

impl Extension {
    /// The name that its statement gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The code under which the type is sent.
    pub fn code(&self) -> &ExtensionCode {
        &self.code
    }

    /// The schema of the type. An extension within it stays an open type.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }
}

/// What is known of an `ANY DEFINED BY`.
#[derive(Debug)]
pub(crate) struct OpenType {
    /// The slot of the member that holds the code.
    pub selector: u32,
    pub extensions: Arc<[Extension]>,
}

impl OpenType {
    /// Whether the member in slot `id` holds the code: the selector does, and so does its substitute.
    pub fn is_selector(&self, table: &Table, id: u32) -> bool {
        id == self.selector || id == self.selector + 1 && table.slot(id).role == Role::Substitute
    }

    /// The index of the extension whose code a leaf of this kind has as its `contents`.
    pub fn position(&self, kind: Kind, contents: &[u8]) -> Option<usize> {
        let code = match kind {
            Kind::Integer | Kind::Enumerated => ExtensionCode::Local(contents::integer(contents)?),
            Kind::ObjectIdentifier if contents::check_oid(contents).is_ok() => {
                ExtensionCode::Global(contents::dotted(contents).into())
            }
            _ => return None,
        };
        self.extensions.iter().position(|one| one.code == code)
    }

    /// The index of the extension that the selector among `siblings` names.
    #[cold]
    pub fn selected<'a>(
        &self,
        table: &Table,
        mut siblings: Subtrees<'a>,
        contents: impl FnOnce(&Node) -> &'a [u8],
    ) -> Option<usize> {
        let leaf = match siblings.find(|nodes| self.is_selector(table, nodes[0].slot))? {
            [leaf] => leaf,
            [outer, leaf] if table.slot(outer.slot).kind == Kind::Choice => leaf,
            _ => return None,
        };
        self.position(table.slots.get(leaf.slot as usize)?.kind, contents(leaf))
    }
}

impl Slot {
    pub fn extensions(&self) -> &[Extension] {
        self.open.as_ref().map_or(&[], |open| &open.extensions)
    }
}

impl<'a> Member<'a> {
    /// The types that this open type may hold.
    pub fn extensions(self) -> &'a [Extension] {
        self.table.slot(self.id).extensions()
    }

    /// The earlier member whose value, or whose [substitute](Self::substitute_for)'s, is the code
    /// of one of the [`extensions`](Self::extensions).
    pub fn defined_by(self) -> Option<Self> {
        let id = self.table.slot(self.id).open.as_ref()?.selector;
        Some(Self { id, ..self })
    }
}
