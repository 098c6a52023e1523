//! What a fuzzer needs to work on BER: a [`Mutator`], a [`Dictionary`], and in [`assert_agrees`] a
//! verdict on a decoder of your own. This is a whole target for cargo-fuzz:
//!
//! ```ignore
//! #![no_main]
//! use libfuzzer_sys::{fuzz_mutator, fuzz_target};
//! use sigcodec_conformance::fuzz::{Mutator, assert_agrees};
//! use sigcodec_conformance::sigcodec::{Catalogue, Schema};
//!
//! fn schema() -> &'static Schema {
//!     Catalogue::builtin().argument("InitialDP", Some("camel4")).unwrap()
//! }
//! fuzz_target!(|ber: &[u8]| {
//!     let recode = |_: &Schema, ber: &[u8]| Ok(my_codec::InitialDp::decode(ber)?.encode());
//!     assert_agrees(schema(), &recode, ber, include_str!("known.txt"));
//! });
//! fuzz_mutator!(|ber: &mut [u8], size: usize, most: usize, seed: u32| {
//!     Mutator::new(schema()).mutate_in_place(ber, size, most, seed)
//! });
//! ```

pub use crate::against::assert_agrees;
pub use crate::mutator::{Dictionary, Mutator};
