//! The conformance suite.

#[allow(dead_code, unused_imports)]
mod oracle;
