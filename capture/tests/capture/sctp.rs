//! Bundling, fragments, retransmission and the choice of protocol.

use crate::{Outcome, build::*, read_frames};

fn read_chunks(chunks: &[Vec<u8>]) -> Outcome {
    read_frames(
        RAW_IP,
        &Vec::from_iter(chunks.iter().map(|chunks| ipv4(&sctp(chunks)))),
    )
}

fn thirds() -> [Vec<u8>; 3] {
    let message = m3ua(&udt());
    [
        message[..5].to_vec(),
        message[5..50].to_vec(),
        message[50..].to_vec(),
    ]
}

#[test]
fn every_bundled_chunk_is_read() {
    let sack = hex("0300 0010 00000001 00010000 0000 0000");
    let (odd, even) = (
        data(3, 1, 5, &m2pa(&mtp3(&udt()))),
        data(3, 2, 3, &m3ua(&udt())),
    );
    let outcome = read_chunks(&[join![sack, odd, even], sack]);
    outcome.assert_clean(&[1, 1]);
    assert_eq!(outcome.counts.skipped, 1);
}

#[test]
fn a_bad_chunk_does_not_cost_its_neighbours() {
    let good = |tsn| data(3, tsn, 3, &m3ua(&udt()));
    let outcome = read_chunks(&[
        join![
            good(1),
            data(3, 2, 3, &[9; 8]),
            hex("0003 0008 00000003"),
            good(4)
        ],
        join![good(5), hex("0003 0002"), good(6)],
    ]);
    assert_eq!(outcome.frames, [1, 1, 2]);
    assert_eq!(
        outcome.faults,
        [
            "frame 1: SIGTRAN: the version is not 1",
            "frame 1: SCTP: a data chunk ends inside its header",
            "frame 2: SCTP: a chunk's length does not fit the packet",
        ]
    );
}

#[test]
fn fragments_join_in_any_order_and_across_the_wrap_of_the_tsn() {
    for (start, unordered) in [(10, 0), (u32::MAX - 1, 0), (u32::MAX, 4)] {
        for order in [&[0, 1, 2][..], &[2, 0, 1], &[1, 2, 0], &[0, 0, 2, 2, 1]] {
            let chunk = |&n: &usize| {
                data(
                    [2, 0, 1][n] | unordered,
                    start.wrapping_add(n as u32),
                    3,
                    &thirds()[n],
                )
            };
            read_chunks(&Vec::from_iter(order.iter().map(chunk)))
                .assert_clean(&[order.len() as u64]);
        }
    }
}

#[test]
fn unordered_messages_on_one_stream_stay_apart() {
    let chunk = |tsn: usize| data([6, 4, 5][tsn % 3], tsn as u32, 3, &thirds()[tsn % 3]);
    read_chunks(&[0, 2, 3, 4, 5, 1].map(chunk)).assert_clean(&[5, 6]);
}

#[test]
fn interleaved_i_data_messages_are_joined() {
    let [a, b, c] = thirds();
    let chunks = [
        i_data(2, 1, 0, 3, &a),
        i_data(2, 2, 1, 3, &a),
        i_data(3, 3, 2, 3, &m3ua(&udt())),
        i_data(0, 4, 1, 1, &b),
        i_data(1, 7, 0, 2, &c),
        i_data(1, 5, 1, 2, &c),
        i_data(0, 6, 0, 1, &b),
    ];
    read_chunks(&chunks).assert_clean(&[3, 6, 7]);
}

#[test]
fn a_retransmission_is_counted_and_left_out_even_on_another_path() {
    let frames = [
        ipv4(&packet(1)),
        ipv4(&packet(2)),
        ipv4(&packet(1)),
        ipv6(132, &packet(2)),
    ];
    let outcome = read_frames(RAW_IP, &frames);
    outcome.assert_clean(&[1, 2]);
    assert_eq!(
        (outcome.counts.retransmissions, outcome.counts.skipped),
        (2, 2)
    );
}

#[test]
fn a_fragment_sent_again_after_its_message_is_no_fault() {
    let chunk = |n: usize| data([2, 0, 1][n], n as u32, 3, &thirds()[n]);
    read_chunks(&[0, 1, 2, 1].map(chunk)).assert_clean(&[3]);
}

#[test]
fn a_repeated_tsn_is_no_retransmission_with_other_data_another_tag_or_no_tag() {
    let (one, other) = (
        data(3, 1, 3, &m3ua(&udt())),
        data(3, 1, 3, &m3ua(&xudt(&begin(), &[]))),
    );
    let packets = [(7, &one), (7, &other), (8, &one), (0, &one), (0, &one)];
    let frames = packets.map(|(tag, chunk)| sctp_on(2905, tag, chunk));
    read_frames(SCTP, &frames).assert_clean(&[1, 2, 3, 4, 5]);
}

#[test]
fn a_missing_fragment_is_reported() {
    let [a, _, c] = thirds();
    let outcome = read_chunks(&[data(2, 1, 3, &a), data(1, 3, 3, &c)]);
    let fault = "frame 1: SCTP: a fragmented message was never completed (fragments seen: 2)";
    assert_eq!(
        (outcome.frames.len(), outcome.faults),
        (0, vec![fault.to_owned()])
    );
}

#[test]
fn an_endless_message_is_given_up_in_pieces() {
    let outcome = read_chunks(&Vec::from_iter((0..1500).map(|tsn| data(0, tsn, 3, &[1]))));
    assert_eq!(
        outcome.faults,
        [
            "frame 1: SCTP: a fragmented message was never completed (fragments seen: 1024)",
            "frame 1025: SCTP: a fragmented message was never completed (fragments seen: 476)",
        ]
    );
}

#[test]
fn with_no_protocol_identifier_the_port_or_the_header_decides() {
    let diameter = join![hex("01000014 80000118"), [0; 12]];
    let cases = [
        (2905, 0, m3ua(&udt())),
        (5000, 0, m3ua(&udt())),
        (5000, 0, m2pa(&mtp3(&udt()))),
        (5000, 0x0300_0000, m3ua(&udt())),
        (3868, 0, diameter.clone()),
        (3868, 46, diameter.clone()),
        (2905, 0, diameter.clone()),
    ];
    let mut frames = cases
        .map(|(port, id, octets)| sctp_on(port, 0, &data(3, 1, id, &octets)))
        .to_vec();
    frames.push(sctp_on(3868, 0, &data(2, 1, 46, &diameter)));
    let outcome = read_frames(SCTP, &frames);
    assert_eq!(
        (outcome.frames, outcome.counts.skipped),
        (vec![1, 2, 3, 4], 3)
    );
    assert_eq!(
        outcome.faults,
        ["frame 7: SIGTRAN: the message length does not fit the SCTP data"]
    );
}
