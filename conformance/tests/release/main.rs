//! What users wrote and stored with commit a5fed91 keeps working.
//!
//! The files in `a5fed91/` and the program in `program.rs` stand for their work, so they never
//! change. The octets are what that commit wrote: this tests compatibility, and the vectors test
//! correctness.

mod program;
mod stored;
