//! Whole calls: a model that writes them, and a verdict on what the checker found in them.

pub use crate::report::Verdict;
pub use crate::traffic::{Call, Traffic};
