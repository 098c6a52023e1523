//! GRE (RFC 2784, RFC 2890), and the three types of ERSPAN in it (draft-foschiano-erspan-03).
//!
//! ```text
//! flags and version (2)  protocol (2)  then 4 octets for each of: checksum, key, sequence number
//! ```

use super::link::{self, Payload};
use super::{Error, Layer, Reason, be16};
use crate::skipped::Skip;

const CHECKSUM: u16 = 0x8000;
const ROUTING: u16 = 0x4000;
const KEY: u16 = 0x2000;
const SEQUENCE: u16 = 0x1000;
const VERSION: u16 = 0x0007;
/// Type I has no sequence number and no header of its own. Type II has both.
const ERSPAN_1_OR_2: u16 = 0x88be;
const ERSPAN_3: u16 = 0x22eb;

pub(super) fn parse(packet: &[u8]) -> Result<Payload<'_>, Error> {
    let cut = Layer::Tunnel.damaged(Reason::CutPacketHeader);
    let (flags, protocol) = be16(packet, 0).zip(be16(packet, 2)).ok_or(cut)?;
    if flags & (ROUTING | VERSION) != 0 {
        return Ok(Payload::Other(Skip::OtherIp));
    }
    let header = 4 + 4 * (flags & (CHECKSUM | KEY | SEQUENCE)).count_ones() as usize;
    let after = |length| packet.get(header + length..).ok_or(cut);
    match protocol {
        ERSPAN_1_OR_2 if flags & SEQUENCE == 0 => link::ethernet(after(0)?),
        ERSPAN_1_OR_2 => link::ethernet(after(8)?),
        ERSPAN_3 => {
            let word = be16(packet, header + 10).ok_or(cut)?;
            let (frame_type, has_subheader) = (word >> 10 & 0x1f, word & 1 == 1);
            let mirrored = after(if has_subheader { 20 } else { 12 })?;
            match frame_type {
                0 => link::ethernet(mirrored),
                2 => Ok(Payload::Ip(mirrored)),
                _ => Ok(Payload::Other(Skip::OtherIp)),
            }
        }
        _ => link::by_ether_type(protocol, after(0)?),
    }
}
