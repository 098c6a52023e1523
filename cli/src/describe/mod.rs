//! A schema as a table for people, as data, and as a JSON Schema.

mod attribute;
pub mod data;
pub mod json_schema;
mod range_pattern;
pub mod table;
pub mod tcap;
mod value_schema;
