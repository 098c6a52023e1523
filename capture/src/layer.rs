//! One parser for each wire format. They borrow from the frame and never panic; `stack` joins them.

pub(crate) mod ip;
pub(crate) mod link;
pub(crate) mod mtp2;
pub(crate) mod mtp3;
pub(crate) mod outermost;
pub(crate) mod sccp;
pub(crate) mod sccp_address;
pub(crate) mod sctp;
pub(crate) mod sigtran;
pub(crate) mod sua;

use crate::{Address, reassembly::Place};
use sigcodec::ber::Header;

/// A connectionless message of SCCP or SUA, or one segment of one.
pub(crate) struct Unitdata<'a> {
    pub calling: Address<'a>,
    pub called: Address<'a>,
    pub return_cause: Option<u8>,
    pub segment: Option<Segment>,
    pub data: &'a [u8],
    pub fit: Fit,
}

/// How the data agrees with its length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    Exact,
    /// The length is too large, but the data is a whole element of BER.
    Overstated,
    Cut,
}

impl Fit {
    /// Judges data that is shorter than its length says.
    fn of_short(data: &[u8]) -> Self {
        let is_whole = Header::read(data).is_ok_and(|header| match header.length {
            Some(length) => header.constructed && length == data.len() - header.size,
            None => data.ends_with(&[0, 0]),
        });
        if is_whole {
            Self::Overstated
        } else {
            Self::Cut
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub first: bool,
    pub remaining: u8,
    pub reference: [u8; 3],
}

impl Segment {
    pub fn place(self) -> Place {
        let position = u32::from(u8::MAX - self.remaining);
        Place {
            position,
            span: 1,
            first: self.first,
            last: self.remaining == 0,
        }
    }
}

/// The point codes of a routing label.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Route {
    pub opc: u32,
    pub dpc: u32,
}

fn be16(octets: &[u8], at: usize) -> Option<u16> {
    octets
        .get(at..)?
        .first_chunk()
        .copied()
        .map(u16::from_be_bytes)
}

fn be32(octets: &[u8], at: usize) -> Option<u32> {
    octets
        .get(at..)?
        .first_chunk()
        .copied()
        .map(u32::from_be_bytes)
}

/// SS7 sends the least significant octet first.
fn little_endian(octets: &[u8]) -> u32 {
    octets
        .iter()
        .rev()
        .fold(0, |number, &octet| number << 8 | u32::from(octet))
}
