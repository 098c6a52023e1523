//! Message types, addresses and segments.

use crate::{Outcome, build::*, read, read_frames};

fn read_messages(messages: &[Vec<u8>]) -> Outcome {
    read_frames(
        MTP3,
        &Vec::from_iter(messages.iter().map(|message| mtp3(message))),
    )
}

/// A third of the usual payload.
fn segment(index: usize, reference: u8) -> Vec<u8> {
    xudt(
        &begin()[index * 6..][..6],
        &segmentation([0x82, 1, 0][index], reference),
    )
}

fn incomplete(frame: usize, fragments: usize) -> String {
    format!(
        "frame {frame}: SCCP: a fragmented message was never completed (fragments seen: {fragments})"
    )
}

#[test]
fn all_six_connectionless_types_are_read() {
    let sent = [udt(), xudt(&begin(), &[]), ludt(&begin(), &[])];
    let returned = sent
        .clone()
        .map(|message| join![[message[0] + 1, 3], message[2..]]);
    let outcome = read_messages(&[sent, returned].concat());
    outcome.assert_clean(&[1, 2, 3, 4, 5, 6]);
    assert_eq!(outcome.ends, [ENDS; 6]);
    assert_eq!(
        outcome.causes,
        [None, None, None, Some(3), Some(3), Some(3)]
    );
}

#[test]
fn parameters_may_come_in_any_order() {
    let message = join![
        hex("0900 22 15 01"),
        with_length(&begin()),
        [11],
        hex(CALLING),
        [11],
        hex(CALLED)
    ];
    let outcome = read_messages(&[message]);
    outcome.assert_clean(&[1]);
    assert_eq!(outcome.ends, [ENDS]);
}

#[test]
fn every_address_format_is_read() {
    for (address, shown) in [
        ("42 92", "ssn/-/146"),
        ("43 3412 92", "ssn/4660/146"),
        ("41 3412", "ssn/4660/-"),
        ("06 06 84 5155f5", "gt/-/6/1,-,-,-,4,15555"),
        ("06 06 03 515505", "gt/-/6/1,-,-,-,3,155550"),
        ("0a 06 09 5155", "gt/-/6/2,9,-,-,-,1555"),
        ("0e 06 09 61 000101", "gt/-/6/3,9,6,1,-,00101"),
        ("53 3412 07 00 72 04 44b7fc", "ssn/4660/7/4,0,7,2,4,447bcf"),
        ("92 92 00 11 04 5105", "gt/-/146/4,0,1,1,4,155"),
        ("12 92 00 10 04 51f5", "gt/-/146/4,0,1,0,4,155"),
        ("12 92 00 10 04 5105", "gt/-/146/4,0,1,0,4,1550"),
        ("10 00 11 04", "gt/-/-/4,0,1,1,4,"),
        ("", "gt/-/-"),
    ] {
        let outcome = read_messages(&[udt_between(&hex("42 08"), &hex(address), &begin())]);
        assert_eq!(outcome.ends, [format!("101>202 {shown}>ssn/-/8")]);
    }
}

#[test]
fn management_and_connections_are_skipped() {
    let messages = [
        udt_between(&hex("42 01"), &hex("42 01"), &hex("03 92 ca00 00")),
        hex("01 010203 02 02 04 02 42fe 0f 03 000120 00"),
        hex("02 010203 040506 02 00"),
        hex("04 010203 040506 00 01 00"),
        hex("05 010203 040506"),
        hex("06 010203 00 01 03 000121"),
        hex("10 010203 040506 02 0000 00"),
    ];
    let outcome = read_messages(&messages);
    outcome.assert_clean(&[]);
    assert_eq!(outcome.counts.skipped, 7);
}

#[test]
fn damage_is_named_and_the_next_message_is_read() {
    let edited = |at: usize, octet: u8| join![udt()[..at], [octet], udt()[at + 1..]];
    for (message, fault) in [
        (edited(0, 0x77), "the message type is missing or unknown"),
        (
            edited(0, 0x06),
            "the message is malformed with any routing label",
        ),
        (edited(2, 0), "the called address does not fit the message"),
        (
            edited(3, 200),
            "the calling address does not fit the message",
        ),
        (udt()[..47].to_vec(), "the data does not fit the message"),
        (udt()[..4].to_vec(), "the message ends inside its pointers"),
        (
            xudt(&begin(), &hex("1004 80")),
            "the optional part does not fit the message",
        ),
        (
            udt_between(&hex("12 92"), &hex("42 08"), &[1]),
            "an address is shorter than its indicator says",
        ),
    ] {
        let outcome = read_messages(&[udt(), message, udt()]);
        assert_eq!(outcome.faults, [format!("frame 2: SCCP: {fault}")]);
        assert_eq!(outcome.frames, [1, 3]);
    }
}

#[test]
fn segments_join_in_any_order_and_interleaved() {
    let order = [(0, 1), (2, 2), (1, 1), (1, 1), (0, 2), (2, 1), (1, 2)];
    read_messages(&order.map(|(index, reference)| segment(index, reference))).assert_clean(&[6, 7]);
    read_messages(&[xudt(&begin(), &segmentation(0x80, 1))]).assert_clean(&[1]);
}

#[test]
fn long_and_returned_segments_are_joined() {
    let long: Vec<u8> = (0..900).map(|index| index as u8).collect();
    let parts = [
        ludt(&long[..600], &segmentation(0x81, 1)),
        ludt(&long[600..], &segmentation(0, 1)),
    ];
    assert_eq!(read_messages(&parts).payloads, [long]);
    let outcome = read_messages(&[0, 1, 2].map(|index| join![[0x12, 1], segment(index, 1)[2..]]));
    outcome.assert_clean(&[3]);
    assert_eq!(outcome.causes, [Some(1)]);
}

#[test]
fn one_reference_from_two_senders_or_on_two_routes_is_two_messages() {
    let frames = [0, 1, 2].map(|index| {
        let (usual, mut other_sender) = (segment(index, 1), segment(index, 1));
        other_sender[26] = 0x66;
        [
            mtp3(&usual),
            mtp3(&other_sender),
            join![hex("83 cb401950"), usual],
        ]
    });
    read_frames(MTP3, &frames.concat()).assert_clean(&[7, 8, 9]);
}

#[test]
fn a_reference_used_again_ends_the_earlier_message() {
    let abandoned = xudt(&[9; 6], &segmentation(0x82, 1));
    let outcome = read_messages(&[abandoned, segment(0, 1), segment(1, 1), segment(2, 1)]);
    assert_eq!(
        (outcome.payloads, outcome.faults),
        (vec![begin()], vec![incomplete(1, 1)])
    );
}

#[test]
fn segments_wait_a_minute_and_no_longer() {
    let with_gap = |gap: u32| {
        let at = |seconds, index| record(ORDERS[0], START + seconds, 0, &mtp3(&segment(index, 1)));
        read(&join![pcap(MTP3, &[]), at(0, 0), at(0, 1), at(gap, 2)])
    };
    with_gap(60).assert_clean(&[3]);
    assert_eq!(with_gap(61).faults, [incomplete(1, 2), incomplete(3, 1)]);
}

#[test]
fn a_full_table_gives_up_its_oldest_and_says_so() {
    let with_others = |count: u16, size: usize| {
        let other = |number: u16| {
            ludt(
                &vec![0; size],
                &join![[0x10, 4, 0x81, 0xff], number.to_be_bytes(), [0]],
            )
        };
        let others = Vec::from_iter((0..count).map(other));
        read_messages(&join![
            [segment(0, 1), segment(1, 1)],
            others,
            [segment(2, 1)]
        ])
    };
    assert_eq!(with_others(4095, 1).frames, [4098]);
    for (count, size) in [(4096, 1), (1100, 3900)] {
        let outcome = with_others(count, size);
        assert_eq!(
            (outcome.frames.len(), outcome.faults.len()),
            (0, usize::from(count) + 2)
        );
        assert_eq!(outcome.faults[0], incomplete(1, 2));
    }
}
