//! A schema as a table for people, as data, and as a JSON Schema.
//!
//! ```
//! use sigcodec::{Catalogue, Subject, describe};
//!
//! let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
//! let data = describe::attributes(Subject::Operation(schema))?;
//! assert_eq!(data["attributes"][1]["path"], "eventTypeBCSM");
//! assert_eq!(describe::json_schema(schema)["type"], "object");
//! # Ok::<(), sigcodec::Error>(())
//! ```

mod attribute;
mod columns;
mod data;
mod json_schema;
mod range_pattern;
mod table;
mod tcap;
mod value_schema;

#[doc(hidden)]
pub use columns::columns;
use serde_json::Value;

use crate::{Error, Schema, Subject};

/// Every attribute with its type, tag, range, default and helpers, as a table for people.
/// A schema with more than 20,000 attributes or 64 levels is refused.
pub fn table(subject: Subject<'_>) -> Result<String, Error> {
    match subject {
        Subject::Operation(schema) => table::of(schema),
        Subject::Tcap(_) => Ok(tcap::table()),
    }
}

/// The facts of the [`table()`] as JSON, with the same limits.
pub fn attributes(subject: Subject<'_>) -> Result<Value, Error> {
    match subject {
        Subject::Operation(schema) => data::of(schema),
        Subject::Tcap(_) => Ok(tcap::data()),
    }
}

/// The JSON Schema (2020-12) of the attribute tree. It states each type once, so it has no limit.
pub fn json_schema(schema: &Schema) -> Value {
    json_schema::of(schema)
}
