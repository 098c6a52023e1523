//! A validated value, held as one flat vector of nodes that borrow from the input.

pub(crate) mod builder;
mod field;
pub(crate) mod path;

pub use field::Field;
pub(crate) use field::number;

use crate::error::Error;
use crate::options::{Options, View};
use crate::schema::Schema;
use crate::store::Store;

/// An attribute tree: a decoded message, or JSON that is ready to encode.
///
/// ```
/// use sigcodec::{Catalogue, View, hex};
///
/// let schema = Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;
/// let octets = hex::decode("04028090")?;
/// let tree = schema.decode(&octets)?;
/// assert_eq!(tree.get("initialCallSegment_cause"), Some(16.into()));
/// assert_eq!(tree.encode(), octets);
/// assert_eq!(tree.with_view(View::Raw).to_json(), r#"{"initialCallSegment":"8090"}"#);
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'a> {
    schema: &'a Schema,
    input: &'a [u8],
    store: Held<'a>,
    /// In a TCAP message, the root's place among the nodes of the store that its trees share.
    embedded_at: Option<u32>,
    view: View,
    defaults: bool,
}

#[derive(Clone)]
enum Held<'a> {
    Borrowed(&'a Store),
    Owned(Box<Store>),
}

impl<'a> Tree<'a> {
    #[inline]
    fn new(schema: &'a Schema, input: &'a [u8], store: Held<'a>, options: Options) -> Self {
        Self {
            schema,
            input,
            store,
            embedded_at: None,
            view: options.view,
            defaults: options.defaults,
        }
    }

    #[inline]
    pub(crate) fn borrowing(
        schema: &'a Schema,
        input: &'a [u8],
        store: &'a Store,
        options: Options,
    ) -> Self {
        Self::new(schema, input, Held::Borrowed(store), options)
    }

    #[inline]
    pub(crate) fn embedded(
        schema: &'a Schema,
        input: &'a [u8],
        store: &'a Store,
        root: u32,
        options: Options,
    ) -> Self {
        Self {
            embedded_at: Some(root),
            ..Self::borrowing(schema, input, store, options)
        }
    }

    pub(crate) fn owning(
        schema: &'a Schema,
        input: &'a [u8],
        store: Store,
        options: Options,
    ) -> Self {
        Self::new(schema, input, Held::Owned(Box::new(store)), options)
    }

    #[inline]
    pub(crate) fn store(&self) -> &Store {
        match &self.store {
            Held::Borrowed(store) => store,
            Held::Owned(store) => store,
        }
    }

    /// The schema that it follows.
    pub fn schema(&self) -> &'a Schema {
        self.schema
    }

    /// The same tree, shown in another view.
    #[must_use]
    pub fn with_view(self, view: View) -> Self {
        Self { view, ..self }
    }

    /// The faults that [`Options::lenient`] let pass, and the fields of a stored tree that were
    /// [migrated](crate::ErrorKind::Outdated). At most 100 are kept.
    pub fn warnings(&self) -> &[Error] {
        if self.embedded_at.is_some() {
            &[]
        } else {
            &self.store().warnings
        }
    }

    /// The outermost SEQUENCE or CHOICE.
    #[inline]
    pub fn root(&self) -> Field<'_> {
        Field::new(
            &self.schema.table,
            self.store(),
            self.embedded_at.unwrap_or(0),
            self.input,
        )
        .shown(self.view, self.defaults)
    }

    /// The field at a path such as `extensions[0].type`. Nothing is copied.
    pub fn field(&self, path: &str) -> Option<Field<'_>> {
        self.root().field(path)
    }
}
