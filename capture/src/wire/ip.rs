//! IPv4 (RFC 791) and IPv6 (RFC 8200).

use super::link::Payload;
use super::{Error, Layer, Reason, be16, be32, gre, m3ua, reassembly::Place, tcp, udp};
use crate::skipped::Skip;
use etherparse::{IpNumber, Ipv4Header, Ipv4HeaderSlice, Ipv6HeaderSlice};
use std::net::IpAddr;

/// How many IP headers a frame may have, one inside another.
pub(crate) const MOST_HEADERS: u8 = 8;

/// Source and destination.
pub(crate) type Hosts = (IpAddr, IpAddr);

#[derive(Clone, Copy)]
pub(crate) struct Packet<'a> {
    pub hosts: Hosts,
    pub protocol: IpNumber,
    /// The identification and the place, if this is a fragment.
    pub fragment: Option<(u32, Place)>,
    pub payload: &'a [u8],
    /// The frame has fewer octets than the header promises.
    pub is_cut: bool,
}

fn bad_header() -> Error {
    Layer::Ip.damaged(Reason::IpHeader)
}

pub(crate) fn parse(octets: &[u8]) -> Result<Packet<'_>, Error> {
    let mut packet = match octets.first().map(|octet| octet >> 4) {
        Some(4) => version_4(octets)?,
        Some(6) => version_6(octets)?,
        _ => return Err(Layer::Ip.damaged(Reason::IpVersion)),
    };
    pass_extensions(&mut packet)?;
    Ok(packet)
}

fn version_4(octets: &[u8]) -> Result<Packet<'_>, Error> {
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
        protocol: header.protocol(),
        payload: payload.ok_or_else(bad_header)?,
        is_cut: length > octets.len(),
    };
    let offset = header.fragments_offset().value() * 8;
    packet.set_fragment(
        header.identification().into(),
        offset,
        header.more_fragments(),
    );
    Ok(packet)
}

fn version_6(octets: &[u8]) -> Result<Packet<'_>, Error> {
    let header = Ipv6HeaderSlice::from_slice(octets).map_err(|_| bad_header())?;
    let rest = &octets[header.slice().len()..];
    let length = match header.payload_length() {
        0 => rest.len(),
        length => length.into(),
    };
    Ok(Packet {
        hosts: (
            header.source_addr().into(),
            header.destination_addr().into(),
        ),
        fragment: None,
        protocol: header.next_header(),
        payload: &rest[..length.min(rest.len())],
        is_cut: length > rest.len(),
    })
}

/// Stops at a fragment, since what follows is then only part of a header or a payload.
fn pass_extensions(packet: &mut Packet<'_>) -> Result<(), Error> {
    while packet.fragment.is_none() {
        let header = packet.payload;
        let units = header.get(1).copied().map_or(0, usize::from);
        let length = match packet.protocol {
            IpNumber::IPV6_HEADER_HOP_BY_HOP
            | IpNumber::IPV6_ROUTE_HEADER
            | IpNumber::IPV6_DESTINATION_OPTIONS => (units + 1) * 8,
            IpNumber::AUTHENTICATION_HEADER => (units + 2) * 4,
            IpNumber::IPV6_FRAGMENTATION_HEADER => 8,
            _ => break,
        };
        packet.payload = header.get(length..).ok_or_else(bad_header)?;
        if packet.protocol == IpNumber::IPV6_FRAGMENTATION_HEADER {
            let (word, identification) = be16(header, 2)
                .zip(be32(header, 4))
                .ok_or_else(bad_header)?;
            packet.set_fragment(identification, word & !7, word & 1 == 1);
        }
        packet.protocol = IpNumber(header[0]);
    }
    Ok(())
}

impl<'a> Packet<'a> {
    /// What the payload of a whole packet or of a first fragment leads to.
    pub fn open(&self) -> Result<Payload<'a>, Error> {
        Ok(match self.protocol {
            IpNumber::SCTP => Payload::Sctp(self.payload),
            IpNumber::TCP => {
                tcp::parse(self.payload).map_or(Payload::Other(Skip::Tcp), Payload::Tcp)
            }
            IpNumber::UDP => udp::parse(self.payload)?,
            IpNumber::GRE => gre::parse(self.payload)?,
            IpNumber::IPV4 | IpNumber::IPV6 => Payload::Ip(self.payload),
            IpNumber::ENCAPSULATING_SECURITY_PAYLOAD => Payload::Other(Skip::Ipsec),
            _ => Payload::Other(Skip::OtherIp),
        })
    }

    /// Whether the headers that this packet has lead to SCTP or to M3UA's port.
    pub fn carries_signalling(mut self) -> bool {
        for _ in 0..MOST_HEADERS {
            if self.fragment.is_some_and(|(_, place)| !place.first) {
                return self.protocol == IpNumber::SCTP;
            }
            match self.open() {
                Ok(Payload::Sctp(_)) => return true,
                Ok(Payload::Tcp(segment)) => return segment.ports.contains(&m3ua::PORT),
                Ok(Payload::Ip(inner)) => match parse(inner) {
                    Ok(inner) => self = inner,
                    Err(_) => break,
                },
                _ => break,
            }
        }
        false
    }

    fn set_fragment(&mut self, identification: u32, offset: u16, more: bool) {
        let span = self.payload.len() as u32;
        let place = Place {
            position: offset.into(),
            span,
            first: offset == 0,
            last: !more,
            is_wanted: true,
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
