//! UDP (RFC 768), and what its ports lead to: SCTP (RFC 6951) and the tunnels of mirror ports.

use super::link::{self, Payload};
use super::{Error, Layer, Reason, be16};
use crate::skipped::Skip;

const HEADER: usize = 8;
const SCTP: u16 = 9899;
const VXLAN: u16 = 4789;
/// Linux chose its port before one was assigned.
const LINUX_VXLAN: u16 = 8472;
const GENEVE: u16 = 6081;

pub(super) fn parse(datagram: &[u8]) -> Result<Payload<'_>, Error> {
    let payload = datagram.get(HEADER..).unwrap_or_default();
    let after = |length| {
        payload
            .get(length..)
            .ok_or(Layer::Tunnel.damaged(Reason::CutPacketHeader))
    };
    match (be16(datagram, 0), be16(datagram, 2), payload) {
        // RFC 7348 §5: the I flag, then a network identifier. Only the I flag has to be set.
        (_, Some(VXLAN | LINUX_VXLAN), [flags, ..]) if flags & 0x0c == 0x08 => {
            link::ethernet(after(8)?)
        }
        // RFC 8926 §3.1: version 0 and the length of the options, flags, then the protocol.
        (_, Some(GENEVE), &[words @ ..0x40, _, high, low, ..]) => link::by_ether_type(
            u16::from_be_bytes([high, low]),
            after(8 + 4 * usize::from(words))?,
        ),
        (Some(SCTP), ..) | (_, Some(SCTP), _) => Ok(Payload::Sctp(payload)),
        _ => Ok(Payload::Other(Skip::Udp)),
    }
}
