//! Knows the layers below TCAP by their first octets.

use super::layer::opens_tcap;
use crate::input::is_capture;

const SCTP: u8 = 132;

pub fn hint(octets: &[u8], command: &str) -> Option<String> {
    if is_capture(octets) {
        return Some(
            "this looks like the hex of a capture file; `sigcodec capture` reads the file".into(),
        );
    }
    let layer = layer(octets)?;
    let tcap = match (1..octets.len()).find(|&at| opens_tcap(&octets[at..])) {
        Some(at) => format!(", and `sigcodec {command} TCAP` the message at offset {at}"),
        None => String::new(),
    };
    Some(format!(
        "this looks like {layer}; `sigcodec capture` reads a capture file of those{tcap}"
    ))
}

fn layer(octets: &[u8]) -> Option<&'static str> {
    let holds = |at: usize, test: fn(&[u8]) -> bool| octets.get(at..).is_some_and(test);
    // The routing label takes 4 octets (ITU), 5 (Japan) or 7 (ANSI, China).
    let is_mtp3 = |sio: usize| {
        octets.get(sio).is_some_and(|sio| sio & 0x0f == 3)
            && [5, 6, 8].iter().any(|label| holds(sio + label, is_sccp))
    };
    Some(match octets {
        // The common header of SIGTRAN: version, spare, class and type.
        [1, 0, 1, 1, 0, ..] => "an M3UA message",
        [1, 0, 6, 1, 0, ..] => "an M2UA message",
        [1, 0, 7, 1 | 2, 0, ..] => "an SUA message",
        [1, 0, 11, 1, 0, ..] => "an M2PA message",
        _ if is_ip(octets) => "an IP packet with SCTP",
        _ if [14, 18, 22].iter().any(|&at| holds(at - 2, is_ether_type)) => "an Ethernet frame",
        _ if holds(16, is_ip) || holds(20, is_ip) => "a Linux cooked frame",
        _ if holds(12, is_data_chunk) => "an SCTP packet",
        _ if is_sccp(octets) => "an SCCP message",
        _ if is_mtp3(0) => "an MTP3 message",
        _ if is_mtp3(3) => "an MTP2 frame",
        _ => return None,
    })
}

fn is_ether_type(octets: &[u8]) -> bool {
    matches!(
        octets,
        [0x08, 0x00, 0x45..=0x4f, ..] | [0x86, 0xdd, 0x60..=0x6f, ..]
    )
}

fn is_ip(octets: &[u8]) -> bool {
    matches!(
        octets,
        [0x45..=0x4f, _, _, _, _, _, _, _, _, SCTP, ..] | [0x60..=0x6f, _, _, _, _, _, SCTP, ..]
    ) && !opens_tcap(octets)
}

/// With the payload protocol of M2UA, M3UA, SUA or M2PA (RFC 9260 §3.3.1).
fn is_data_chunk(octets: &[u8]) -> bool {
    matches!(octets, [0, ..16, ..]) && matches!(octets.get(12..16), Some([0, 0, 0, 2..=5]))
}

/// UDT, XUDT or LUDT or their returns, with the first address right after the pointers (Q.713 §4).
fn is_sccp(octets: &[u8]) -> bool {
    matches!(
        octets,
        [0x09 | 0x0a, _, 3, ..]
            | [0x11 | 0x12, _, ..16, 4, ..]
            | [0x13 | 0x14, _, ..16, 7 | 8, 0, ..]
    )
}
