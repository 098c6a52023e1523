//! The conformance suite.
#![allow(dead_code, unused_imports)]

pub mod adapter;
mod against;
mod coverage;
mod dice;
mod fault;
mod generate;
mod mutation;
mod oracle;
mod property;
mod report;
mod suite;
mod tcap;
#[doc(hidden)]
pub mod verdict;
mod wire;

pub use fault::InvalidCase;
pub use generate::{Case, Generator};
pub use mutation::Strength;
pub use report::Report;
pub use sigcodec;
pub use suite::Suite;
