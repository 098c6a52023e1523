//! M3UA, M2UA, M2PA and SUA.

use crate::{Outcome, build::*, read_frames};

fn read_messages(protocol: u32, messages: &[Vec<u8>]) -> Outcome {
    let frame = |(tsn, message): (u32, &Vec<u8>)| ipv4(&sctp(&data(3, tsn, protocol, message)));
    read_frames(RAW_IP, &Vec::from_iter((1..).zip(messages).map(frame)))
}

#[test]
fn every_adaptation_layer_leads_to_the_same_message() {
    let message = mtp3(&udt());
    let messages = [
        (3, m3ua(&udt())),
        (3, sigtran(1, 1, &parameter(0x0002, &message))),
        (2, m2ua(&message)),
        (2, m2ua(&message)[..73].to_vec()),
        (
            2,
            sigtran(6, 1, &parameter(0x0301, &join![[0x40], message])),
        ),
        (5, m2pa(&message)),
    ];
    for (protocol, message) in messages {
        let outcome = read_messages(protocol, &[message]);
        outcome.assert_clean(&[1]);
        assert_eq!(outcome.ends, [ENDS]);
    }
}

#[test]
fn two_messages_in_one_chunk_are_both_read() {
    read_messages(3, &[m3ua(&udt()).repeat(2)]).assert_clean(&[1, 1]);
}

#[test]
fn management_and_other_user_parts_are_skipped() {
    let isup = sigtran(
        1,
        1,
        &parameter(0x0210, &hex("00000065 000000ca 05020005 01001000")),
    );
    let (heartbeat, acknowledgement) = (sigtran(3, 3, &[]), sigtran(11, 1, &[0; 8]));
    let (link_status, connection) = (sigtran(11, 2, &[0; 12]), sigtran(8, 8, &[]));
    let outcome = read_messages(
        3,
        &[isup, heartbeat, acknowledgement, link_status, connection],
    );
    outcome.assert_clean(&[]);
    assert_eq!(outcome.counts.skipped, 5);
}

#[test]
fn each_fault_names_its_layer() {
    let short_title = parameter(
        0x0102,
        &hex("0001 0004 8001000d 00000004 0b000104 51000000"),
    );
    for (message, fault) in [
        (
            hex("01000101"),
            "SIGTRAN: the message ends inside its header",
        ),
        (
            hex("01000101 ffffffff"),
            "SIGTRAN: the message length does not fit the SCTP data",
        ),
        (
            hex("01000101 00000000"),
            "SIGTRAN: the message length does not fit the SCTP data",
        ),
        (
            sigtran(1, 1, &[]),
            "M3UA: the DATA message has no protocol data",
        ),
        (
            sigtran(1, 1, &hex("02100000")),
            "M3UA: a parameter's length does not fit the message",
        ),
        (
            sigtran(1, 1, &parameter(0x0210, &[0; 11])),
            "M3UA: the protocol data ends inside its label",
        ),
        (
            sigtran(6, 1, &[]),
            "M2UA: the DATA message has no protocol data",
        ),
        (m2ua(&[]), "MTP3: the message is empty"),
        (
            m2ua(&[0x83, 1]),
            "MTP3: the message ends inside its routing label",
        ),
        (
            sigtran(11, 1, &[0; 4]),
            "M2PA: the message ends inside its sequence numbers",
        ),
        (sigtran(7, 1, &[]), "SUA: an address is missing"),
        (
            sigtran(7, 1, &short_title),
            "SUA: a parameter has the wrong size",
        ),
        (
            sua(1, &parameter(0x0117, &[1]), &begin()),
            "SUA: a parameter has the wrong size",
        ),
        (sua(2, &[], &begin()), "SUA: the CLDR message has no cause"),
    ] {
        assert_eq!(
            read_messages(3, &[message]).faults,
            [format!("frame 1: {fault}")]
        );
    }
}

#[test]
fn sua_gives_addresses_and_the_cause_of_a_return() {
    let returned = sua(2, &parameter(0x0106, &[0, 0, 1, 4]), &begin());
    let outcome = read_messages(4, &[sua(1, &[], &begin()), returned]);
    outcome.assert_clean(&[1, 2]);
    assert_eq!(
        outcome.ends,
        ["->202 gt/-/8/4,0,1,-,4,15555550100>ssn/202/146"; 2]
    );
    assert_eq!(outcome.causes, [None, Some(4)]);
}

#[test]
fn sua_segments_are_joined_or_reported() {
    let segment =
        |count, reference, data| sua(1, &parameter(0x0117, &[count, 0, 0, reference]), data);
    let whole = begin();
    let (head, tail) = whole.split_at(7);
    let outcome = read_messages(
        4,
        &[
            segment(0x81, 1, head),
            segment(0x81, 2, tail),
            segment(0, 1, tail),
        ],
    );
    assert_eq!((outcome.frames, outcome.payloads), (vec![3], vec![begin()]));
    let fault = "frame 2: SUA: a fragmented message was never completed (fragments seen: 1)";
    assert_eq!(outcome.faults, [fault]);
}
