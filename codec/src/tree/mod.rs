//! A validated value, held as one flat vector of nodes that borrow from the input.

pub(crate) mod builder;
mod field;
pub(crate) mod path;
pub(crate) mod store;

use std::fmt;

pub use field::Field;
use serde::de::DeserializeOwned;
use serde_json::Value;
use store::Store;

use crate::error::{Error, ErrorKind};
use crate::lint;
use crate::options::{Options, View};
use crate::schema::Schema;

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
    fn store(&self) -> &Store {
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

    /// The faults that [`Options::lenient`] let pass, up to 100 of them.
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

    /// The value at a path, which may end in a helper: `legID.receivingSideID_hex`.
    pub fn get(&self, path: &str) -> Option<Value> {
        self.root().get(path)
    }

    /// The whole tree as a JSON value.
    pub fn to_value(&self) -> Value {
        self.root().to_value()
    }

    /// The whole tree as one line of JSON.
    pub fn to_json(&self) -> String {
        crate::json::write::to_string(|out| self.write_json(out))
    }

    /// Appends the whole tree to `out` as one line of JSON, with no line end.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        crate::json::show::value(self.root(), &mut crate::json::write::Writer::new(out));
    }

    /// Fills a type of your own from the tree as JSON shows it, so a BOOLEAN is a number.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Release {
    ///     #[serde(rename = "initialCallSegment_cause")]
    ///     cause: u8,
    /// }
    ///
    /// let schema = sigcodec::Catalogue::builtin().argument("ReleaseCall", None)?;
    /// let release: Release = schema.decode(&[0x04, 0x02, 0x80, 0x90])?.deserialize()?;
    /// assert_eq!(release.cause, 16);
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde_json::from_value(self.to_value())
            .map_err(|error| Error::new(ErrorKind::WrongType, error.to_string()))
    }

    /// The BER of the members that were given, with definite, shortest lengths.
    pub fn encode(&self) -> Vec<u8> {
        let store = self.store();
        let mut out = Vec::with_capacity(
            self.input
                .len()
                .max(store.octets.len() + 2 * store.nodes.len()),
        );
        self.encode_into(&mut out);
        out
    }

    /// Appends the BER to `out`.
    #[inline]
    pub fn encode_into(&self, out: &mut Vec<u8>) {
        crate::encode::append(self.root(), out);
    }

    /// Checks what decoding does not: the standard's sizes, named values and procedure rules.
    pub fn lint(&self) -> lint::Report {
        lint::check(self)
    }
}

impl serde::Serialize for Tree<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_value().serialize(serializer)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_json())
    }
}
