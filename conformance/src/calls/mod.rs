//! Whole calls: a model that writes them, and a verdict on what the checker found in them.
//!
//! The checker is [`sigcodec_capture::calls`]. The model shares nothing with it. It keeps the true
//! state of a switch and makes the moves that the state allows, where the checker works the state
//! out from messages.

mod faults;
mod machine;
mod service;
mod switch;
#[cfg(test)]
mod tests;
mod traffic;
mod verdict;
mod wire;

pub use traffic::{Call, Traffic};
pub use verdict::Verdict;
