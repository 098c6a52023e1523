//! Tells which layer octets start with, where no link type says so.
//!
//! The layers with a fixed signature are tried first. SCCP, MTP3 and MTP2 have none, so they count
//! if a connectionless message parses in them, or failing that if one starts where it would.

use super::labels::{Labels, Reading, starts_as_unitdata};
use crate::wire::link::{self, Bare, Payload};
use crate::wire::mtp2::Mtp2;
use crate::wire::sccp::doubt;
use crate::wire::{Error, be16, mtp3, sctp};
use sigcodec::ber::Header;

/// The layer that a frame starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outermost {
    /// A layer that has a link type, with that type and the layer's name.
    Link(u16, &'static str),
    Sigtran(&'static str),
    Tcap,
}

const ABOVE_IP: [Outermost; 4] = [
    Outermost::Link(1, "an Ethernet frame"),
    Outermost::Link(113, "a Linux cooked frame"),
    Outermost::Link(276, "a Linux cooked frame"),
    Outermost::Link(0, "a loopback frame"),
];
const IP: Outermost = Outermost::Link(101, "an IP packet");
const SCTP: Outermost = Outermost::Link(248, "an SCTP packet");
const MTP2: Outermost = Outermost::Link(140, "an MTP2 frame");
const MTP3: Outermost = Outermost::Link(141, "an MTP3 message");
const SCCP: Outermost = Outermost::Link(142, "an SCCP message");

impl Outermost {
    /// The layer's name, with its article.
    pub fn name(self) -> &'static str {
        match self {
            Self::Link(_, name) | Self::Sigtran(name) => name,
            Self::Tcap => "a TCAP message",
        }
    }

    /// Whether frames of this layer may carry what [`recognise`] does not know, such as ARP or ISUP.
    pub fn has_other_traffic(self) -> bool {
        ABOVE_IP.contains(&self) || [MTP2, MTP3].contains(&self)
    }

    pub fn open(self, octets: &[u8]) -> Result<Payload<'_>, Error> {
        match self {
            Self::Link(link_type, _) => link::parse(link_type, octets),
            Self::Sigtran(_) => Ok(Payload::Sigtran(octets)),
            Self::Tcap => Ok(Payload::Tcap(Bare {
                payload: octets,
                ..Bare::default()
            })),
        }
    }
}

pub(crate) fn recognise(octets: &[u8]) -> Option<Outermost> {
    let is_tcap = opens_tcap(octets);
    let holds_ip = |link: &Outermost| match link.open(octets) {
        Ok(Payload::Ip(packet)) => is_ip(packet),
        _ => false,
    };
    // Most bare parameters are this, and they come by the million. An SCCP service octet in the
    // fourth place could still make it MTP2.
    let is_parameter = matches!(octets, [0x04 | 0x30, _, _, service, ..] if service & 0x0f != mtp3::SCCP)
        && element_size(octets) == Some(octets.len());
    if is_parameter && (octets.len() < 34 || !holds_ip(&ABOVE_IP[0])) {
        return None;
    }
    // An Ethernet address may start as anything does.
    match ABOVE_IP.into_iter().find(holds_ip) {
        None if is_tcap => Some(Outermost::Tcap),
        None => sigtran(octets)
            .or_else(|| is_ip(octets).then_some(IP))
            .or_else(|| is_sctp(octets).then_some(SCTP))
            .or_else(|| narrowband(octets)),
        link => link,
    }
}

/// The first octet of the outermost element, and of the first element in it.
pub(crate) fn opening_tags(octets: &[u8]) -> Option<(u8, u8)> {
    let size = match *octets.get(1)? {
        ..=0x80 if octets[0] & 0x1f != 0x1f => 2,
        _ => Header::read(octets).ok()?.size,
    };
    Some((octets[0], *octets.get(size)?))
}

/// The size of the element that `octets` start with, if its length is definite.
pub(crate) fn element_size(octets: &[u8]) -> Option<usize> {
    let header = Header::read(octets).ok()?;
    header.size.checked_add(header.length?)
}

/// A message type, then a transaction id or a portion (Q.773 §4.2.1).
fn opens_tcap(octets: &[u8]) -> bool {
    matches!(
        opening_tags(octets),
        Some((0x62 | 0x65, 0x48 | 0x68) | (0x64 | 0x67, 0x49 | 0x69) | (0x61, 0x6b | 0x6c))
    )
}

/// A header that leads to SCTP, or whose length is that of the packet with a link's trailer.
fn is_ip(packet: &[u8]) -> bool {
    const SCTP: u8 = 132;
    const MOST_TRAILER: usize = 30;
    let (protocol, length) = match packet.first() {
        Some(0x45..=0x4f) => (packet.get(9), be16(packet, 2).map(usize::from)),
        Some(0x60..=0x6f) => (packet.get(6), be16(packet, 4).map(|n| usize::from(n) + 40)),
        _ => return false,
    };
    let fits = |length| length >= 20 && (length..=length + MOST_TRAILER).contains(&packet.len());
    protocol == Some(&SCTP) || length.is_some_and(fits)
}

/// The common header: version, spare, class, type and a length below 64 KiB.
fn sigtran(octets: &[u8]) -> Option<Outermost> {
    let &[1, 0, class @ ..=11, ..=20, 0, 0, _, _] = octets.first_chunk()? else {
        return None;
    };
    Some(Outermost::Sigtran(match class {
        1 => "an M3UA message",
        6 => "an M2UA message",
        7 | 8 => "an SUA message",
        11 => "an M2PA message",
        _ => "a SIGTRAN message",
    }))
}

fn is_sctp(packet: &[u8]) -> bool {
    let is_known = |at| be16(packet, at).is_some_and(|port| sctp::SIGTRAN_PORTS.contains(&port));
    let has_sigtran = |mut chunks: sctp::Chunks<'_>| {
        chunks.any(|data| data.is_ok_and(|data| sigtran(data.octets).is_some()))
    };
    // The chunk types of RFC 9260 §3.2.
    let has_chunk = matches!(packet.get(12..16), Some([..=14, ..]));
    (has_chunk && (is_known(0) || is_known(2))) || sctp::parse(packet, None).is_ok_and(has_sigtran)
}

fn narrowband(octets: &[u8]) -> Option<Outermost> {
    fn after_service(message: &[u8]) -> Option<&[u8]> {
        let (service, rest) = message.split_first()?;
        (service & 0x0f == mtp3::SCCP).then_some(rest)
    }
    let in_mtp2 = Mtp2::default().parse(octets, None).ok().flatten();
    let (in_mtp2, in_mtp3) = (in_mtp2.and_then(after_service), after_service(octets));
    // MTP2 with an ITU label is as long as a 24-bit label alone. Its length indicator decides.
    let is_indicated = |trailer: usize| {
        let length = octets.len().saturating_sub(3 + trailer).min(63);
        octets.get(2).map(|&octet| usize::from(octet & 0x3f)) == Some(length)
    };
    let labelled = match is_indicated(0) || is_indicated(2) {
        true => [(MTP2, in_mtp2), (MTP3, in_mtp3)],
        false => [(MTP3, in_mtp3), (MTP2, in_mtp2)],
    };
    let first = |test: &dyn Fn(&[u8]) -> bool| {
        let mut all = labelled.into_iter();
        all.find_map(|(layer, rest)| test(rest?).then_some(layer))
    };
    let convinces = |reading: Reading<'_>| {
        matches!(reading.outcome, Ok(Some(_))) && reading.doubt < doubt::UNCONVINCING
    };
    let starts = |message: &[u8]| message.len() > 4 && starts_as_unitdata(message);
    let after_label = |rest: &[u8]| {
        [4, 5, 7]
            .iter()
            .any(|&at| rest.get(at..).is_some_and(starts))
    };
    let is_sccp = matches!(octets.first(), Some(0x09..=0x14))
        && convinces(Labels::new(None).read_bare(octets, None));
    is_sccp
        .then_some(SCCP)
        .or_else(|| first(&|rest| convinces(Labels::new(None).read_labelled(rest))))
        .or_else(|| {
            let cut = starts(octets)
                .then_some(SCCP)
                .or_else(|| first(&after_label));
            cut.filter(|_| element_size(octets) != Some(octets.len()))
        })
}
