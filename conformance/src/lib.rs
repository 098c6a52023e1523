//! The conformance suite.
#![allow(dead_code, unused_imports)]

pub mod adapter;
mod dice;
mod fault;
mod generate;
mod oracle;
mod wire;

pub use fault::InvalidCase;
pub use generate::{Case, Generator};
