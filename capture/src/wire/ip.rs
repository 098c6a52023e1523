//! IPv4 (RFC 791) and IPv6 (RFC 8200), as far as they lead to SCTP.

use super::{Error, Layer, Reason, be16, be32, reassembly::Place};
use etherparse::{IpNumber, Ipv4Header, Ipv4HeaderSlice, Ipv6HeaderSlice};
use std::net::IpAddr;

/// RFC 6951 §5.1.
const SCTP_OVER_UDP: u16 = 9899;

/// Source and destination.
pub(crate) type Hosts = (IpAddr, IpAddr);

pub(crate) struct Packet<'a> {
    pub hosts: Hosts,
    /// The identification and the place, if this is a fragment.
    pub fragment: Option<(u32, Place)>,
    /// An SCTP packet, or a fragment of one.
    pub sctp: &'a [u8],
    /// The frame has fewer octets than the header promises.
    pub is_cut: bool,
}

fn bad_header() -> Error {
    Layer::Ip.damaged(Reason::IpHeader)
}

/// `None` for a packet that carries something else.
pub(crate) fn parse(octets: &[u8]) -> Result<Option<Packet<'_>>, Error> {
    let (protocol, mut packet) = match octets.first().map(|octet| octet >> 4) {
        Some(4) => version_4(octets)?,
        Some(6) => version_6(octets)?,
        _ => return Err(Layer::Ip.damaged(Reason::IpVersion)),
    };
    Ok(match protocol {
        IpNumber::SCTP => Some(packet),
        IpNumber::UDP if packet.fragment.is_none() => {
            let ports = [be16(packet.sctp, 0), be16(packet.sctp, 2)];
            packet.sctp = packet.sctp.get(8..).unwrap_or_default();
            ports.contains(&Some(SCTP_OVER_UDP)).then_some(packet)
        }
        _ => None,
    })
}

fn version_4(octets: &[u8]) -> Result<(IpNumber, Packet<'_>), Error> {
    let header = Ipv4HeaderSlice::from_slice(octets).map_err(|_| bad_header())?;
    let hosts = (
        header.source_addr().into(),
        header.destination_addr().into(),
    );
    // Segmentation offload leaves the length to the network card.
    let length = match header.total_len() {
        0 => octets.len(),
        length => length.into(),
    };
    let payload = octets.get(header.slice().len()..length.min(octets.len()));
    let mut packet = Packet {
        hosts,
        fragment: None,
        sctp: payload.ok_or_else(bad_header)?,
        is_cut: length > octets.len(),
    };
    let offset = header.fragments_offset().value() * 8;
    packet.set_fragment(
        header.identification().into(),
        offset,
        header.more_fragments(),
    );
    Ok((past_extensions(header.protocol(), &mut packet)?, packet))
}

fn version_6(octets: &[u8]) -> Result<(IpNumber, Packet<'_>), Error> {
    let header = Ipv6HeaderSlice::from_slice(octets).map_err(|_| bad_header())?;
    let rest = &octets[header.slice().len()..];
    let length = match header.payload_length() {
        0 => rest.len(),
        length => length.into(),
    };
    let mut packet = Packet {
        hosts: (
            header.source_addr().into(),
            header.destination_addr().into(),
        ),
        fragment: None,
        sctp: &rest[..length.min(rest.len())],
        is_cut: length > rest.len(),
    };
    Ok((past_extensions(header.next_header(), &mut packet)?, packet))
}

/// Stops at a fragment, since what follows is then only part of a header or a payload.
fn past_extensions(mut next: IpNumber, packet: &mut Packet<'_>) -> Result<IpNumber, Error> {
    while packet.fragment.is_none() {
        let header = packet.sctp;
        let units = header.get(1).copied().map_or(0, usize::from);
        let length = match next {
            IpNumber::IPV6_HEADER_HOP_BY_HOP
            | IpNumber::IPV6_ROUTE_HEADER
            | IpNumber::IPV6_DESTINATION_OPTIONS => (units + 1) * 8,
            IpNumber::AUTHENTICATION_HEADER => (units + 2) * 4,
            IpNumber::IPV6_FRAGMENTATION_HEADER => 8,
            _ => break,
        };
        packet.sctp = header.get(length..).ok_or_else(bad_header)?;
        if next == IpNumber::IPV6_FRAGMENTATION_HEADER {
            let (word, identification) = be16(header, 2)
                .zip(be32(header, 4))
                .ok_or_else(bad_header)?;
            packet.set_fragment(identification, word & !7, word & 1 == 1);
        }
        next = IpNumber(header[0]);
    }
    Ok(next)
}

impl Packet<'_> {
    fn set_fragment(&mut self, identification: u32, offset: u16, more: bool) {
        let span = self.sctp.len() as u32;
        let place = Place {
            position: offset.into(),
            span,
            first: offset == 0,
            last: !more,
        };
        self.fragment = (!place.is_whole()).then_some((identification, place));
    }
}

/// Appends the IPv4 header of an SCTP packet, which has at most 65,515 octets.
pub(crate) fn emit_header(source: [u8; 4], destination: [u8; 4], length: usize, out: &mut Vec<u8>) {
    let mut header = Ipv4Header {
        total_len: (Ipv4Header::MIN_LEN + length) as u16,
        time_to_live: 64,
        protocol: IpNumber::SCTP,
        source,
        destination,
        ..Ipv4Header::default()
    };
    header.header_checksum = header.calc_header_checksum();
    out.extend_from_slice(&header.to_bytes());
}
