//! The codec through its public interface. Expected octets are worked out from the standards.

mod catalogue;
mod diff;
mod explain;
mod extensions;
mod facts;
mod faults;
mod fields;
mod fixture;
mod helpers;
#[cfg(feature = "import")]
mod import;
mod json;
mod lenient;
mod limits;
mod lint;
mod memory;
mod migration;
mod misfit;
mod notation;
mod opaque;
mod protocol;
mod rules;
mod sets;
mod spellings;
mod typed;
