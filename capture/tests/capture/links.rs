//! Link types, IP and MTP2.

use crate::{build::*, read_frames};

#[test]
fn every_link_type_leads_to_the_same_message() {
    let (v4, v6, message) = (ipv4(&packet(1)), ipv6(132, &packet(1)), mtp3(&udt()));
    let options = hex("3c00 0104 00000000 8400 0104 00000000");
    let udp = join![
        be16(9899),
        be16(9899),
        be16(8 + packet(1).len()),
        [0, 0],
        packet(1)
    ];
    let mut with_options = join![[0x46], v4[1..20], [1, 1, 1, 0], v4[20..]];
    with_options[3] += 4;
    let offloaded = join![v4[..2], [0, 0], v4[4..]];
    let cases = [
        (0, join![hex("02000000"), v4]),
        (0, join![hex("1e000000"), v6]),
        (108, join![hex("00000002"), v4]),
        (ETHERNET, ethernet("86dd", &v6)),
        (ETHERNET, join![ethernet("0800", &v4), hex("deadbeef")]),
        (ETHERNET, ethernet("8100 0064 0800", &v4)),
        (ETHERNET, ethernet("88a8 0064 8100 0065 86dd", &v6)),
        (ETHERNET, ethernet("9100 0064 8100 0065 0800", &v4)),
        (ETHERNET, ethernet("8847 00064040 00065140", &v4)),
        (113, join![hex("0000 0001 0006 0200000000010000 0800"), v4]),
        (
            113,
            join![hex("0000 0001 0006 0200000000010000 8100 0064 0800"), v4],
        ),
        (
            276,
            join![hex("86dd 0000 00000002 0001 00 06 0200000000010000"), v6],
        ),
        (RAW_IP, with_options),
        (RAW_IP, offloaded),
        (RAW_IP, ipv6(0, &join![options, packet(1)])),
        (
            RAW_IP,
            ipv4_with(
                51,
                0,
                &join![hex("8404 0000 00000100 00000001"), [0; 12], packet(1)],
            ),
        ),
        (RAW_IP, ipv4_with(17, 0, &udp)),
        (228, v4),
        (229, v6),
        (SCTP, packet(1)),
        (252, join![hex("000c 0004"), b"m3ua", [0; 4], m3ua(&udt())]),
        (252, join![hex("000c 0008"), b"mtp3", [0; 8], message]),
        (139, join![hex("01 00 0001"), mtp2(&message)]),
        (
            139,
            join![
                hex("01 01 0001 0580 0680"),
                [message.len() as u8, 0],
                message
            ],
        ),
        (MTP2, mtp2(&message)),
        (MTP2, join![mtp2(&message), hex("a55a")]),
        (MTP2, join![hex("000000"), message]),
        (
            MTP2,
            join![
                hex("0580 0680"),
                [message.len() as u8, 0],
                message,
                hex("a55a")
            ],
        ),
        (MTP3, message),
    ];
    for (index, (link_type, frame)) in cases.into_iter().enumerate() {
        let outcome = read_frames(link_type, &[frame]);
        assert_eq!(outcome.ends, [ENDS], "case {index}: {outcome:?}");
        outcome.assert_clean(&[1]);
    }
}

#[test]
fn bare_sccp_takes_its_point_codes_from_the_addresses() {
    let outcome = read_frames(
        SCCP,
        &[udt_between(&hex("43 ca00 92"), &hex("42 08"), &begin())],
    );
    assert_eq!(outcome.ends, ["->202 ssn/-/8>ssn/202/146"]);
}

#[test]
fn other_traffic_is_skipped_and_counted() {
    let frames = [
        ethernet("0806", &[0; 28]),
        ethernet("0800", &ipv4_with(6, 0, &[0; 20])),
        ethernet("0800", &ipv4_with(17, 0x2000, &[1; 24])),
        ethernet("86dd", &ipv6(58, &[0; 8])),
        frame(1),
    ];
    let outcome = read_frames(ETHERNET, &frames);
    outcome.assert_clean(&[5]);
    assert_eq!((outcome.counts.frames, outcome.counts.skipped), (5, 4));
}

#[test]
fn fill_in_status_and_other_user_parts_are_skipped() {
    let basic = ["858600", "858600 a55a", "858601 03", "858602 0300 a55a"];
    let extended = ["0580 0680 0000", "0580 0680 0100 03 a55a"];
    let isup = "858609 85 ca401950 0100 10 00";
    let frames: Vec<_> = basic
        .iter()
        .chain(&extended)
        .chain([&isup])
        .map(|unit| hex(unit))
        .collect();
    let outcome = read_frames(MTP2, &frames);
    outcome.assert_clean(&[]);
    assert_eq!(outcome.counts.skipped, 7);
}

#[test]
fn an_unknown_link_type_is_reported_once() {
    let outcome = read_frames(105, &[frame(1), frame(2)]);
    assert_eq!(
        outcome.faults,
        ["frame 1: link type 105 is not supported; its frames are skipped"]
    );
    assert_eq!(outcome.counts.skipped, 1);
}

#[test]
fn a_frame_cut_anywhere_is_one_fault_and_the_next_is_read() {
    let whole = [
        (ETHERNET, ethernet("8100 0064 0800", &ipv4(&packet(1)))),
        (RAW_IP, ipv6(132, &packet(1))),
        (139, join![hex("01 00 0001"), mtp2(&mtp3(&udt()))]),
        (MTP3, mtp3(&udt())),
        (MTP3, mtp3(&xudt(&begin(), &[]))),
        (SCCP, ludt(&begin(), &[])),
    ];
    for (link_type, frame) in whole {
        for length in 0..frame.len() {
            let outcome = read_frames(link_type, &[frame[..length].to_vec(), frame.clone()]);
            assert_eq!(outcome.frames, [2], "link type {link_type} cut at {length}");
            assert_eq!(
                outcome.faults.len(),
                1,
                "link type {link_type} cut at {length}"
            );
            assert!(outcome.faults[0].starts_with("frame 1: "));
        }
    }
}

fn ip_fragments() -> [[Vec<u8>; 3]; 2] {
    let whole = packet(1);
    let parts = [
        (0, &whole[..32], 1),
        (32, &whole[32..72], 1),
        (72, &whole[72..], 0),
    ];
    [
        parts.map(|(offset, part, more)| ipv4_with(132, (more << 13) | (offset / 8), part)),
        parts.map(|(offset, part, more)| {
            ipv6(44, &join![[132, 0], be16(offset | more), [9; 4], part])
        }),
    ]
}

#[test]
fn ip_fragments_join_in_any_order() {
    for fragments in ip_fragments() {
        for order in [&[0, 1, 2][..], &[2, 1, 0], &[0, 2, 1], &[1, 1, 0, 2]] {
            let frames: Vec<_> = order
                .iter()
                .map(|&index| fragments[index].clone())
                .collect();
            read_frames(RAW_IP, &frames).assert_clean(&[order.len() as u64]);
        }
    }
}

#[test]
fn a_missing_ip_fragment_is_reported() {
    for [first, _, last] in ip_fragments() {
        let outcome = read_frames(RAW_IP, &[last, first]);
        let fault = "frame 1: IP: a fragmented message was never completed (fragments seen: 2)";
        assert_eq!(outcome.faults, [fault]);
        assert_eq!(outcome.counts.skipped, 0);
    }
}
