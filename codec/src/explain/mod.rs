//! A message's octets beside their paths and meanings.
//!
//! ```
//! use sigcodec::{Catalogue, Codec, hex};
//!
//! let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
//! let explanation = Codec::default().explain(schema, &hex::decode("3003800107")?);
//! let row = &explanation.rows()[1];
//! assert_eq!((row.header(), row.contents()), (2..4, 4..5));
//! assert_eq!((row.path(), row.meaning()), ("eventTypeBCSM", "7, name oAnswer"));
//! # Ok::<(), sigcodec::Error>(())
//! ```

mod meaning;
pub(crate) mod walk;

use std::ops::Range;

use crate::error::Error;

/// One element, the end-of-contents mark of one, or the padding after a message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    header: Range<usize>,
    contents: Range<usize>,
    depth: usize,
    path: String,
    meaning: String,
}

impl Row {
    /// The offsets of the tag and length.
    pub fn header(&self) -> Range<usize> {
        self.header.clone()
    }

    /// The offsets of the contents. It is empty where those have rows of their own.
    pub fn contents(&self) -> Range<usize> {
        self.contents.clone()
    }

    /// The count of elements around this one.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The attribute path.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The type or the value, with its helpers. It holds no control codes.
    pub fn meaning(&self) -> &str {
        &self.meaning
    }
}

/// The rows of a message, up to the fault in a bad one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Explanation {
    pub(crate) rows: Vec<Row>,
    pub(crate) warnings: Vec<Error>,
    pub(crate) error: Option<Error>,
}

impl Explanation {
    /// The rows in the order of the octets. They cover each octet once, with no gap, up to a fault.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The faults that lenient decoding lets pass.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The fault for which decoding refuses the message.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}
