//! Options, and the buffers that are reused from one message to the next.

use serde_json::Value;

use crate::error::Error;
use crate::explain::Explanation;
use crate::explain::walk::Walk;
use crate::json::document::Document;
use crate::options::Options;
use crate::schema::Schema;
use crate::schema::table::Table;
use crate::store::Store;
use crate::tree::{Field, Tree};
use crate::{decode, json};

/// Decodes octets and reads JSON, with one set of [`Options`].
///
/// Once its buffers have grown to fit the traffic, decoding allocates nothing.
///
/// ```
/// use sigcodec::{Catalogue, Codec, Options};
///
/// let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
/// let mut codec = Codec::new(Options::new().lenient(true));
/// let tree = codec.decode(schema, &[0x30, 0x03, 0x80, 0x01, 0xff])?;
/// assert_eq!(tree.get("eventTypeBCSM"), Some((-1).into()));
/// assert_eq!(tree.warnings()[0].path(), "eventTypeBCSM");
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Codec {
    pub(crate) options: Options,
    pub(crate) store: Store,
}

impl Codec {
    /// A codec with empty buffers.
    pub fn new(options: Options) -> Self {
        Self {
            options,
            store: Store::default(),
        }
    }

    /// The options that it was made with.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Decodes and validates BER.
    #[inline]
    pub fn decode<'a>(
        &'a mut self,
        schema: &'a Schema,
        octets: &'a [u8],
    ) -> Result<Tree<'a>, Error> {
        self.fill(schema, octets)?;
        Ok(Tree::borrowing(schema, octets, &self.store, self.options))
    }

    pub(crate) fn into_tree<'a>(
        mut self,
        schema: &'a Schema,
        octets: &'a [u8],
    ) -> Result<Tree<'a>, Error> {
        self.store.nodes.reserve((octets.len() / 2 + 1).min(60));
        self.fill(schema, octets)?;
        Ok(Tree::owning(schema, octets, self.store, self.options))
    }

    #[inline]
    fn fill(&mut self, schema: &Schema, octets: &[u8]) -> Result<(), Error> {
        self.store.clear();
        self.options.admit_message(octets.len())?;
        decode::append(&schema.table, octets, 0, &self.options, &mut self.store)
    }

    /// Sets the octets beside their paths and meanings, up to the fault in a bad message.
    pub fn explain(&mut self, schema: &Schema, octets: &[u8]) -> Explanation {
        let verdict = self
            .decode(schema, octets)
            .map(|tree| tree.warnings().to_vec());
        Walk::new(octets, verdict, &self.options).run(|walk, root| walk.root(&schema.table, root))
    }

    /// Reads and validates an attribute tree in JSON text. [`Tree::encode`] then gives its octets.
    pub fn read_json<'a>(&'a mut self, schema: &'a Schema, text: &str) -> Result<Tree<'a>, Error> {
        self.read(schema, &Document::parse(text, &self.options)?)
    }

    /// Reads and validates an attribute tree. [`Tree::encode`] then gives its octets.
    pub fn read_value<'a>(
        &'a mut self,
        schema: &'a Schema,
        tree: &Value,
    ) -> Result<Tree<'a>, Error> {
        self.read(schema, &Document::of_value(tree, &self.options)?)
    }

    fn read<'a>(&'a mut self, schema: &'a Schema, document: &Document) -> Result<Tree<'a>, Error> {
        self.store.clear();
        json::read::append(
            &schema.table,
            Table::ROOT,
            document.root(),
            &self.options,
            &mut self.store,
        )?;
        if !self.store.warnings.is_empty() {
            document.root().refuse_repeated_keys()?;
        }
        let tree = Tree::borrowing(schema, &[], &self.store, self.options);
        if self.store.may_exceed(self.options.max_message, 0) {
            self.options.admit_message(tree.encode().len())?;
        }
        Ok(tree)
    }
}

impl Schema {
    /// Decodes BER to a tree that borrows from `octets`.
    pub fn decode<'a>(&'a self, octets: &'a [u8]) -> Result<Tree<'a>, Error> {
        Codec::new(Options::new()).into_tree(self, octets)
    }

    /// Decodes an extension's value. The message around it has already passed the limit on size.
    pub(crate) fn decode_extension<'a>(
        &'a self,
        octets: &'a [u8],
        options: Options,
    ) -> Result<Tree<'a>, Error> {
        Codec::new(options.max_message(usize::MAX)).into_tree(self, octets)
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

impl<'a> Field<'a> {
    /// The value of its [`extension`](Self::extension), or why the octets are no such value.
    pub fn extension_tree(self) -> Option<Result<Tree<'a>, Error>> {
        let schema = self.extension()?.schema();
        let options = Options::new().view(self.view).defaults(self.defaults);
        Some(schema.decode_extension(self.contents(), options))
    }
}
