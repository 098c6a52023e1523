//! Whole calls: a model that writes them, and a verdict on what the checker found in them.

mod verdict;

pub use crate::traffic::{Call, Traffic};
pub use verdict::Verdict;
