//! SCTP (RFC 9260), with the I-DATA chunk of RFC 8260.
//!
//! The checksum is not verified: on the sending host the network card fills it in after capture.

use super::{Error, Layer, Reason, be16, be32, ip::Hosts, reassembly::Place};
use crc::{CRC_32_ISCSI, Crc, Table};
use std::hash::BuildHasher;

/// The common header and the header of one chunk.
pub(crate) const SHORTEST: usize = 16;
const DATA: u8 = 0;
const SACK: u8 = 3;
const I_DATA: u8 = 64;
/// M2UA, M3UA, M2PA and SUA.
pub(crate) const SIGTRAN_PORTS: [u16; 4] = [2904, 2905, 3565, 14001];

/// One direction of an association.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Flow {
    pub ports: [u16; 2],
    verification_tag: u32,
    /// A multi-homed association changes hosts, so they count only where there is no tag.
    hosts: Option<Hosts>,
}

impl Flow {
    /// Whether its TSNs mean anything. A real association never has a tag of 0. Tools that wrap
    /// messages in dummy headers do, and they may give every chunk the same TSN.
    pub fn is_numbered(&self) -> bool {
        self.verification_tag != 0
    }
}

/// What the fragments of one user message have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MessageKey {
    flow: Flow,
    stream: u16,
    unordered: bool,
    /// I-DATA's message identifier, or the stream sequence number of ordered DATA.
    number: u32,
}

/// How sure the transport is that a user message is SIGTRAN.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    /// By its payload protocol identifier, or with none by its port: a bad header is a fault.
    Sigtran,
    /// Only the message's own header can tell.
    Unknown,
    /// The identifier is another protocol's.
    Foreign,
}

pub(crate) struct Data<'a> {
    pub key: MessageKey,
    pub tsn: u32,
    pub place: Place,
    pub claim: Claim,
    pub octets: &'a [u8],
    /// The chunk's length reaches past the end of the packet.
    pub is_short: bool,
}

/// The data chunks of a packet. It ends at a chunk whose length is wrong.
pub(crate) struct Chunks<'a> {
    pub flow: Flow,
    /// The TSN up to which the chunks so far say that the other direction has arrived (§3.3.4).
    pub acknowledged: Option<u32>,
    rest: &'a [u8],
}

pub(crate) fn parse(packet: &[u8], hosts: Option<Hosts>) -> Result<Chunks<'_>, Error> {
    let Some((&[a, b, c, d, e, f, g, h, ..], rest)) = packet.split_first_chunk::<12>() else {
        return Err(Layer::Sctp.damaged(Reason::CutPacketHeader));
    };
    let ports = [u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d])];
    let verification_tag = u32::from_be_bytes([e, f, g, h]);
    let hosts = hosts.filter(|_| verification_tag == 0);
    Ok(Chunks {
        flow: Flow {
            ports,
            verification_tag,
            hosts,
        },
        acknowledged: None,
        rest,
    })
}

impl<'a> Iterator for Chunks<'a> {
    type Item = Result<Data<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        // Zeros after the last chunk are a link's padding.
        while self.rest.iter().any(|&octet| octet != 0) {
            let rest = std::mem::take(&mut self.rest);
            let length = be16(rest, 2).map(usize::from).filter(|&length| length >= 4);
            let Some(length) = length else {
                return Some(Err(Layer::Sctp.overrun()));
            };
            let (chunk, is_short) = (&rest[..length.min(rest.len())], length > rest.len());
            self.rest = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
            if chunk[0] == SACK {
                self.acknowledged = be32(chunk, 4);
            }
            let is_data = matches!(chunk[0], DATA | I_DATA);
            if is_data || is_short {
                let data = is_data.then(|| self.data(chunk, is_short)).flatten();
                return Some(data.ok_or_else(|| match is_short {
                    true => Layer::Sctp.overrun(),
                    false => Layer::Sctp.damaged(Reason::CutChunkHeader),
                }));
            }
        }
        None
    }
}

impl Chunks<'_> {
    pub fn is_finished(&self) -> bool {
        self.rest.is_empty()
    }

    fn data<'a>(&self, chunk: &'a [u8], is_short: bool) -> Option<Data<'a>> {
        let (unordered, first, last) = (chunk[1] & 4 != 0, chunk[1] & 2 != 0, chunk[1] & 1 != 0);
        let tsn = be32(chunk, 4)?;
        let (number, position, protocol, header) = match (chunk[0], first) {
            (DATA, _) if unordered => (0, tsn, be32(chunk, 12)?, 16),
            (DATA, _) => (be16(chunk, 10)?.into(), tsn, be32(chunk, 12)?, 16),
            // One field is the protocol in the first fragment and the position in the others.
            (_, true) => (be32(chunk, 12)?, 0, be32(chunk, 16)?, 20),
            (_, false) => (be32(chunk, 12)?, be32(chunk, 16)?, 0, 20),
        };
        let known_port = self
            .flow
            .ports
            .iter()
            .any(|port| SIGTRAN_PORTS.contains(port));
        // Some stacks forget to put the identifier in network order.
        let claim = match protocol.min(protocol.swap_bytes()) {
            2..=5 => Claim::Sigtran,
            0 if known_port => Claim::Sigtran,
            0 => Claim::Unknown,
            // The later fragments of I-DATA name no protocol, so the first has to wait with them.
            _ if known_port || chunk[0] == I_DATA => Claim::Unknown,
            _ => Claim::Foreign,
        };
        Some(Data {
            key: MessageKey {
                flow: self.flow,
                stream: be16(chunk, 8)?,
                unordered,
                number,
            },
            tsn,
            place: Place {
                position,
                span: 1,
                first,
                last,
                is_wanted: true,
            },
            claim,
            octets: chunk.get(header..)?,
            is_short,
        })
    }
}

/// A packet of one DATA chunk, which holds a whole user message (§3.3.1).
pub(crate) struct DataPacket<'a> {
    pub ports: [u16; 2],
    pub verification_tag: u32,
    pub tsn: u32,
    pub stream: u16,
    pub stream_sequence: u16,
    pub protocol: u32,
    /// Padded to a multiple of 4 octets.
    pub message: &'a [u8],
}

impl DataPacket<'_> {
    pub fn emit(&self, out: &mut Vec<u8>) {
        const FIRST_AND_LAST: u8 = 3;
        static CRC32C: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_32_ISCSI);
        let start = out.len();
        out.extend(self.ports.map(u16::to_be_bytes).as_flattened());
        out.extend(self.verification_tag.to_be_bytes());
        let checksum = out.len()..out.len() + 4;
        out.extend([0, 0, 0, 0, DATA, FIRST_AND_LAST]);
        out.extend((16 + self.message.len() as u16).to_be_bytes());
        out.extend(self.tsn.to_be_bytes());
        out.extend(self.stream.to_be_bytes());
        out.extend(self.stream_sequence.to_be_bytes());
        out.extend(self.protocol.to_be_bytes());
        out.extend_from_slice(self.message);
        let sum = CRC32C.checksum(&out[start..]);
        out[checksum].copy_from_slice(&sum.to_le_bytes());
    }
}

/// Fingerprints of the latest data chunks, of all associations together.
#[derive(Default)]
pub(crate) struct History(Vec<u64>);

impl History {
    const SIZE: usize = 1 << 16;

    /// Whether these octets have already been sent under this TSN, on the flow with this number.
    pub fn is_retransmission(&mut self, link: u32, data: &Data<'_>) -> bool {
        if self.0.is_empty() {
            self.0 = vec![0; Self::SIZE];
        }
        // Consecutive TSNs get consecutive slots, so a flow does not push out its own recent past.
        let slot = link.wrapping_add(data.tsn) as usize % Self::SIZE;
        let fingerprint =
            foldhash::quality::FixedState::default().hash_one((link, data.tsn, data.octets));
        std::mem::replace(&mut self.0[slot], fingerprint) == fingerprint
    }
}
