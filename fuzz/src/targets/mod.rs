//! The targets. docs/contributing.md says how to add one.

pub mod calls;
pub mod capture;
pub mod decode;
pub mod import;
pub mod json;
pub mod link;
pub mod notation;
pub mod octets;
pub mod scenario;
pub mod tcap;
pub mod text;
pub mod trees;

/// Every target, in order of name.
pub const ALL: &[crate::Target] = &[
    calls::TARGET,
    capture::TARGET,
    decode::TARGET,
    import::TARGET,
    json::TARGET,
    link::TARGET,
    notation::TARGET,
    octets::TARGET,
    scenario::TARGET,
    tcap::TARGET,
    text::TARGET,
    trees::TARGET,
];

/// A little beyond the codec's limit for a message.
const PAST_THE_LIMIT: usize = (1 << 20) + 4096;
/// Enough for a value of more than 65,535 octets in hex.
const LONG_TEXT: usize = 300_000;
