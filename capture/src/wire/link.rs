//! Link-layer headers, by the link types of tcpdump.org's registry.

use super::sctp::SIGTRAN_PORTS;
use super::{Error, Layer, Reason, be16, be32, mtp3, tcp};
use crate::skipped::Skip;
use etherparse::{EtherType, Ethernet2Header, Ethernet2HeaderSlice, SingleVlanHeaderSlice};

pub(crate) const ETHERNET: u16 = 1;
/// MTP2 after four octets: the direction, Annex A (no, yes, unknown) and a link number.
pub(crate) const MTP2_WITH_HEADER: u16 = 139;

/// What a header of a link, of IP or of a tunnel leads to.
pub(crate) enum Payload<'a> {
    Ip(&'a [u8]),
    Sctp(&'a [u8]),
    Tcp(tcp::Segment<'a>),
    Sigtran(&'a [u8]),
    /// With whether it has the header of Q.703 Annex A, where the capture says.
    Mtp2(&'a [u8], Option<bool>),
    Mtp3(&'a [u8]),
    Sccp(&'a [u8]),
    Tcap(Bare<'a>),
    Other(Skip),
}

/// A TCAP message without SCCP, and what is known of how it travelled.
#[derive(Default)]
pub(crate) struct Bare<'a> {
    pub payload: &'a [u8],
    pub opc: Option<u32>,
    pub dpc: Option<u32>,
    pub ssn: Option<u8>,
}

fn too_short() -> Error {
    Layer::Link.damaged(Reason::CutFrameHeader)
}

pub(crate) fn parse(link_type: u16, frame: &[u8]) -> Result<Payload<'_>, Error> {
    let after = |length: usize| frame.get(length..).ok_or_else(too_short);
    let cooked = |type_at: usize, length: usize| {
        by_ether_type(be16(frame, type_at).ok_or_else(too_short)?, after(length)?)
    };
    Ok(match link_type {
        0 | 108 => loopback(frame)?,
        ETHERNET => ethernet(frame)?,
        12 | 14 | 101 | 228 | 229 => Payload::Ip(frame),
        113 => cooked(14, 16)?,
        MTP2_WITH_HEADER => Payload::Mtp2(after(4)?, (frame[1] < 2).then_some(frame[1] == 1)),
        140 => Payload::Mtp2(frame, None),
        141 => Payload::Mtp3(frame),
        142 => Payload::Sccp(frame),
        248 => Payload::Sctp(frame),
        252 => exported_pdu(frame)?,
        276 => cooked(0, 20)?,
        _ => Payload::Other(Skip::UnknownLink),
    })
}

/// The address family comes in either byte order, and each BSD has its own number for IPv6.
fn loopback(frame: &[u8]) -> Result<Payload<'_>, Error> {
    Ok(match frame.split_first_chunk().ok_or_else(too_short)? {
        ([family, 0, 0, 0] | [0, 0, 0, family], packet)
            if matches!(family, 2 | 10 | 23 | 24 | 28 | 30) =>
        {
            Payload::Ip(packet)
        }
        _ => Payload::Other(Skip::NotIp),
    })
}

pub(super) fn ethernet(frame: &[u8]) -> Result<Payload<'_>, Error> {
    let header = Ethernet2HeaderSlice::from_slice(frame).map_err(|_| too_short())?;
    by_ether_type(header.ether_type().0, &frame[header.slice().len()..])
}

/// Appends the Ethernet header of an IPv4 packet.
pub(crate) fn emit_ethernet(source: [u8; 6], destination: [u8; 6], out: &mut Vec<u8>) {
    let ether_type = EtherType::IPV4;
    out.extend(
        Ethernet2Header {
            source,
            destination,
            ether_type,
        }
        .to_bytes(),
    );
}

pub(super) fn by_ether_type(ether_type: u16, mut rest: &[u8]) -> Result<Payload<'_>, Error> {
    const MPLS: EtherType = EtherType(0x8847);
    /// A whole Ethernet frame, as a tunnel carries it.
    const BRIDGED: EtherType = EtherType(0x6558);
    let mut ether_type = EtherType(ether_type);
    loop {
        match ether_type {
            BRIDGED => {
                let header = Ethernet2HeaderSlice::from_slice(rest).map_err(|_| too_short())?;
                (ether_type, rest) = (header.ether_type(), &rest[header.slice().len()..]);
            }
            EtherType::IPV4 | EtherType::IPV6 => return Ok(Payload::Ip(rest)),
            EtherType::VLAN_TAGGED_FRAME
            | EtherType::PROVIDER_BRIDGING
            | EtherType::VLAN_DOUBLE_TAGGED_FRAME => {
                let tag = SingleVlanHeaderSlice::from_slice(rest).map_err(|_| too_short())?;
                (ether_type, rest) = (tag.ether_type(), &rest[tag.slice().len()..]);
            }
            MPLS => {
                let (label, inner) = rest.split_first_chunk::<4>().ok_or_else(too_short)?;
                rest = inner;
                // The bottom label does not say what follows it (RFC 3032 §2.2).
                if label[2] & 1 == 1 {
                    let is_ip = rest
                        .first()
                        .is_some_and(|octet| matches!(octet >> 4, 4 | 6));
                    return Ok(if is_ip {
                        Payload::Ip(rest)
                    } else {
                        Payload::Other(Skip::NotIp)
                    });
                }
            }
            _ => return Ok(Payload::Other(Skip::NotIp)),
        }
    }
}

/// Wireshark's "Export PDUs": tags up to an end marker. They name the protocol, or a dissector
/// table and a number in it.
fn exported_pdu(mut rest: &[u8]) -> Result<Payload<'_>, Error> {
    const END: u16 = 0;
    const PROTOCOL_NAME: u16 = 12;
    const TABLE_NAME: u16 = 14;
    const OPC: u16 = 28;
    const DPC: u16 = 29;
    const TABLE_NUMBER: u16 = 32;
    let (mut name, mut number, mut bare): (&[u8], _, _) = (&[], None, Bare::default());
    loop {
        let (tag, length) = be16(rest, 0).zip(be16(rest, 2)).ok_or_else(too_short)?;
        let value;
        (value, rest) = rest[4..]
            .split_at_checked(length.into())
            .ok_or_else(too_short)?;
        match tag {
            END => break,
            PROTOCOL_NAME | TABLE_NAME => {
                name = value.split(|&octet| octet == 0).next().unwrap_or(value);
            }
            OPC => bare.opc = be32(value, 0),
            DPC => bare.dpc = be32(value, 0),
            TABLE_NUMBER => number = be32(value, 0).and_then(|number| u16::try_from(number).ok()),
            _ => {}
        }
    }
    Ok(match (name, number) {
        (b"eth" | b"eth_withoutfcs" | b"eth_withfcs" | b"eth_maybefcs", _) => ethernet(rest)?,
        (b"ethertype", Some(number)) => by_ether_type(number, rest)?,
        (b"ip" | b"ipv6", _) => Payload::Ip(rest),
        (b"sctp", _) | (b"ip.proto", Some(132)) => Payload::Sctp(rest),
        (b"m2pa" | b"m2ua" | b"m3ua" | b"sua", _) | (b"sctp.ppi", Some(2..=5)) => {
            Payload::Sigtran(rest)
        }
        (b"sctp.port", Some(port)) if SIGTRAN_PORTS.contains(&port) => Payload::Sigtran(rest),
        (b"mtp2", _) => Payload::Mtp2(rest, None),
        (b"mtp3", _) => Payload::Mtp3(rest),
        (b"sccp", _) => Payload::Sccp(rest),
        (b"mtp3.service_indicator", Some(service)) if service == u16::from(mtp3::SCCP) => {
            Payload::Sccp(rest)
        }
        (b"tcap", _) | (b"sccp.ssn", Some(_)) => Payload::Tcap(Bare {
            payload: rest,
            ssn: number.and_then(|number| number.try_into().ok()),
            ..bare
        }),
        _ => Payload::Other(Skip::NotIp),
    })
}
