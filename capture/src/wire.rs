//! One file for each wire format, with its parser and, where we write the format, its emitter.
//!
//! A parser borrows from its input and never panics. An emitter appends to a buffer. Nothing here
//! does I/O or reads a clock. This module serves sigcodec's own crates, and may change in any release.

mod address;
mod error;
mod gre;
pub(crate) mod ip;
pub(crate) mod link;
pub(crate) mod m2pa;
pub(crate) mod m2ua;
pub mod m3ua;
pub(crate) mod mtp2;
pub(crate) mod mtp3;
pub(crate) mod reassembly;
pub mod sccp;
mod sccp_address;
pub mod scmg;
pub(crate) mod sctp;
mod segments;
pub mod sigtran;
pub(crate) mod sua;
pub(crate) mod tcp;
mod udp;

pub use address::{Address, Digits, DigitsBuf, Endpoint, GlobalTitle};
pub(crate) use error::Overruns;
pub use error::{EmitError, Error, Layer, Reason};
pub use mtp3::{Label, Route};
pub use reassembly::{Arrival, Incomplete};
pub use segments::Reassembler;

pub(crate) fn be16(octets: &[u8], at: usize) -> Option<u16> {
    let field = octets.get(at..)?.first_chunk()?;
    Some(u16::from_be_bytes(*field))
}

fn be32(octets: &[u8], at: usize) -> Option<u32> {
    let field = octets.get(at..)?.first_chunk()?;
    Some(u32::from_be_bytes(*field))
}

/// SS7 sends the least significant octet first.
fn little_endian(octets: &[u8]) -> u32 {
    octets
        .iter()
        .rev()
        .fold(0, |number, &octet| number << 8 | u32::from(octet))
}
