//! What a mirror port wraps its frames in. tshark 4.0 finds the same message in each of these frames,
//! but for the two that it does not dissect: bare IP in ERSPAN, and M3UA over TCP.

use crate::{build::*, read_frames};

fn gre(header: &str, inner: &[u8]) -> Vec<u8> {
    ipv4_with(47, 0, &join![hex(header), inner])
}

fn over_udp(port: usize, header: &str, inner: &[u8]) -> Vec<u8> {
    ipv4_with(17, 0, &udp(port, &join![hex(header), inner]))
}

fn tunnelled() -> Vec<Vec<u8>> {
    let frame = |tsn| ethernet("8100 0064 0800", &ipv4(&packet(tsn)));
    let vxlan = |inner: &[u8]| over_udp(4789, "08000000 00002a00", inner);
    vec![
        vxlan(&frame(1)),
        over_udp(8472, "08000000 00002a00", &frame(2)),
        over_udp(6081, "02 00 6558 00002a00 01080101 00000000", &frame(3)),
        gre("0000 0800", &ipv4(&packet(4))),
        gre(
            "b000 86dd 00000000 0000002a 00000001",
            &ipv6(132, &packet(5)),
        ),
        gre("2000 6558 00002a00", &frame(6)),
        gre("0000 88be", &frame(7)),
        gre("1000 88be 00000001 10000001 00000000", &frame(8)),
        gre("1000 22eb 00000001 20000001 00000000 00000000", &frame(9)),
        gre(
            "1000 22eb 00000001 20000001 00000000 00000001 0c000000 00000000",
            &frame(10),
        ),
        gre(
            "1000 22eb 00000001 20000001 00000000 00000800",
            &ipv4(&packet(11)),
        ),
        ipv4_with(4, 0, &ipv4(&packet(12))),
        ipv4_with(41, 0, &ipv6(132, &packet(13))),
        ipv6(4, &ipv4(&packet(14))),
        gre(
            "0000 0800",
            &vxlan(&ethernet("0800", &over_udp(9899, "", &packet(15)))),
        ),
        vxlan(&ethernet("0800", &tcp(2905, 0x18, 1, &m3ua(&udt())))),
    ]
}

#[test]
fn every_tunnel_leads_to_the_same_message() {
    read_frames(RAW_IP, &tunnelled()).assert_clean(&Vec::from_iter(1..=16));
}

#[test]
fn a_tunnel_that_is_cut_inside_its_message_is_one_fault() {
    for frame in tunnelled() {
        let outcome = read_frames(RAW_IP, &[frame[..frame.len() - 20].to_vec()]);
        assert_eq!((outcome.frames.len(), outcome.faults.len()), (0, 1));
    }
}

fn fragments(protocol: u8, payload: &[u8]) -> [Vec<u8>; 3] {
    [
        (0, &payload[..80], 1),
        (80, &payload[80..96], 1),
        (96, &payload[96..], 0),
    ]
    .map(|(offset, part, more)| ipv4_with(protocol, (more << 13) | (offset / 8), part))
}

#[test]
fn a_fragmented_datagram_or_tunnel_is_joined_and_missed_only_if_it_has_signalling() {
    for (protocol, payload) in [
        (17, udp(9899, &packet(1))),
        (17, udp(4789, &join![hex("08000000 00002a00"), frame(1)])),
        (47, join![hex("0000 88be"), frame(1)]),
    ] {
        let [first, middle, last] = fragments(protocol, &payload);
        let in_order = read_frames(RAW_IP, &[first.clone(), middle.clone(), last.clone()]);
        in_order.assert_clean(&[3]);
        assert_eq!(in_order.counts.skipped, 0);
        read_frames(RAW_IP, &[last.clone(), middle, first.clone()]).assert_clean(&[3]);
        let fault = "frame 1: IP: a fragmented message was never completed (fragments seen: 2)";
        assert_eq!(read_frames(RAW_IP, &[last, first]).faults, [fault]);
    }
    let [first, _, last] = fragments(17, &udp(53, &[7; 200]));
    read_frames(RAW_IP, &[first, last]).assert_clean(&[]);
}

#[test]
fn tunnels_without_end_are_refused() {
    let nested = |depth| (0..depth).fold(ipv4(&packet(1)), |inner, _| ipv4_with(4, 0, &inner));
    let outcome = read_frames(RAW_IP, &[nested(7), nested(3000)]);
    assert_eq!(outcome.frames, [1]);
    assert_eq!(
        outcome.faults,
        ["frame 2: tunnel: the packet is inside more tunnels than any network uses"]
    );
}

#[test]
fn skipped_frames_are_counted_by_kind() {
    let chunk = |tsn, protocol, message: &[u8]| ipv4(&sctp(&data(3, tsn, protocol, message)));
    let packets = [
        tcp(22, 0x18, 1, b"SSH-2.0"),
        tcp(2905, 0x10, 1, b""),
        over_udp(53, "", &[0; 12]),
        over_udp(4789, "08000000 00002a00", &ethernet("0806", &[0; 28])),
        ipv4_with(50, 0, &[1; 40]),
        ipv4_with(1, 0, &[0; 8]),
        ipv4(&sctp(&hex("0300 0010 00000001 00010000 0000 0000"))),
        chunk(1, 46, &[1; 20]),
        chunk(2, 3, &sigtran(3, 3, &[])),
        chunk(3, 2, &m2ua(&hex("85 ca401950 0100 10 00"))),
        chunk(4, 3, &m3ua(&hex("06 010203 00 01 03 000121"))),
    ];
    let outcome = read_frames(RAW_IP, &packets);
    outcome.assert_clean(&[]);
    assert_eq!(
        outcome.counts.skipped_kinds.to_string(),
        "2 TCP, 1 not IP, 1 encrypted with IPsec, 1 UDP, 1 other IP, 1 SCTP control, 1 SCTP with no SIGTRAN, \
         1 SIGTRAN management, 1 ISUP, 1 connection-oriented SCCP"
    );
}
