//! A codec between attribute trees (JSON) and BER for the operations of INAP, CAMEL and MAP.
//!
//! ```
//! use serde_json::json;
//! use sigcodec::{Catalogue, hex};
//!
//! let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
//!
//! let octets = schema.encode(&json!({
//!     "eventTypeBCSM": 9,
//!     "eventSpecificInformationBCSM": {"oDisconnectSpecificInfo": {"releaseCause_cause": 16}},
//! }))?;
//! assert_eq!(hex::encode(&octets), "300b800109a206a70480028090");
//!
//! let tree = schema.decode(&octets)?;
//! assert_eq!(tree.get("eventTypeBCSM_name"), Some(json!("oDisconnect")));
//! # Ok::<(), sigcodec::Error>(())
//! ```
//!
//! A [`Catalogue`] finds the [`Schema`] of an operation. Decoding gives a [`Tree`] that borrows
//! from the octets. A [`Codec`] does the same with other [`Options`], and reuses its buffers.
//! Whole messages are in [`tcap`], and a [`Converter`] takes either kind.
//!
//! The default feature `import` adds the importer of ASN.1 modules.
//!
//! The crate does no I/O and has no `unsafe` code. No input causes a panic: a message or tree that
//! is refused gives an [`Error`] with a kind, an attribute path and an offset.

mod anonymise;
pub mod ber;
mod catalogue;
mod codec;
mod compile;
mod contents;
mod converter;
mod decode;
pub mod describe;
pub mod diff;
#[doc(hidden)]
pub mod display;
mod encode;
mod error;
pub mod explain;
mod helpers;
pub mod hex;
#[cfg(feature = "import")]
pub mod import;
mod json;
mod key;
pub mod lint;
mod notation;
mod options;
pub mod schema;
mod store;
pub mod tcap;
mod tree;

pub use anonymise::{Anonymiser, Numbering};
pub use catalogue::{Catalogue, Operation, Variant};
pub use codec::Codec;
pub use converter::{Content, Converter, Subject};
pub use error::{Error, ErrorKind, Limit};
#[doc(hidden)]
pub use json::pieces::Piece;
pub use notation::SchemaError;
pub use options::{Options, View};
pub use schema::context::{Context, Side};
pub use schema::{Family, Schema};
pub use tree::{Field, Tree};

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
