//! The conformance suite.

pub mod adapter;
#[allow(dead_code, unused_imports)]
mod oracle;
