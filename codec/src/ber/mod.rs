//! The Basic Encoding Rules (X.690). Nothing here knows of schemas, and no input causes a panic.

pub(crate) mod contents;
mod header;
pub(crate) mod read;
mod tag;
pub(crate) mod write;

pub use header::Header;
pub use tag::{Class, Tag};
