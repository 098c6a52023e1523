//! What a fuzzer needs to work on BER: a [`Mutator`] and a [`Dictionary`].

mod change;
pub(crate) mod dictionary;
mod edges;
mod header;
mod layout;
mod mutator;
pub(crate) mod reference;
mod sample;

pub use dictionary::Dictionary;
pub use mutator::Mutator;
