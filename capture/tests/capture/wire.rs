//! What a live link parses and emits, against the layouts of RFC 4666 and Q.713.

use crate::build::*;
use sigcodec_capture::wire::m3ua::{self, Message, ProtocolData};
use sigcodec_capture::wire::sccp::{Form, Unitdata};
use sigcodec_capture::wire::scmg;
use sigcodec_capture::wire::sigtran::Splitter;
use sigcodec_capture::wire::{
    Arrival, DigitsBuf, EmitError, Endpoint, Label, Reason, Reassembler, Route,
};

#[test]
fn m3ua_messages_have_the_standard_layout_both_ways() {
    let (context, route) = (&[[0, 0, 0, 7]], Route { opc: 101, dpc: 202 });
    let data = ProtocolData {
        network: 2,
        sls: 5,
        ..ProtocolData::sccp(route, &[9])
    };
    for (message, octets) in [
        (
            Message {
                asp_identifier: Some(3),
                ..Message::new(m3ua::ASP_UP)
            },
            "01000301 00000010 00110008 00000003",
        ),
        (
            Message {
                traffic_mode: Some(2),
                routing_contexts: context,
                ..Message::new(m3ua::ASP_ACTIVE)
            },
            "01000401 00000018 000b0008 00000002 00060008 00000007",
        ),
        (
            Message {
                status: Some((1, 3)),
                ..Message::new(m3ua::NOTIFY)
            },
            "01000001 00000010 000d0008 00010003",
        ),
        (
            Message {
                error_code: Some(0x19),
                ..Message::new(m3ua::ERROR)
            },
            "01000000 00000010 000c0008 00000019",
        ),
        (
            Message {
                heartbeat_data: Some(&[1]),
                ..Message::new(m3ua::HEARTBEAT)
            },
            "01000303 00000010 00090005 01000000",
        ),
        (
            Message {
                network_appearance: Some(1),
                routing_contexts: context,
                ..Message::data(data)
            },
            "01000101 0000002c 02000008 00000001 00060008 00000007 02100011 00000065 000000ca 03020005 09000000",
        ),
    ] {
        let (octets, mut emitted) = (hex(octets), Vec::new());
        message.emit(&mut emitted).unwrap();
        assert_eq!(emitted, octets);
        assert_eq!(Message::parse(&octets), Ok(message));
    }
    for (octets, reason) in [
        ("01000101 00000008", Reason::NoProtocolData),
        ("01000301 00000010 00110006 00030000", Reason::ParameterSize),
        ("02000301 00000008", Reason::Version),
    ] {
        assert_eq!(Message::parse(&hex(octets)).unwrap_err().reason, reason);
    }
}

#[test]
fn a_stream_is_split_wherever_its_reads_end() {
    let sent = [m3ua(&udt()), hex("01000301 00000008"), m3ua(&udt())];
    for size in 1..100 {
        let (mut splitter, mut found) = (Splitter::default(), Vec::new());
        for read in sent.concat().chunks(size) {
            splitter.push(read);
            while let Some(message) = splitter.next_message().unwrap() {
                found.push(message.to_vec());
            }
        }
        assert_eq!(found, sent);
    }
    for header in ["01000101 00000007", "01000101 7fffffff"] {
        let mut splitter = Splitter::default();
        splitter.push(&hex(header));
        assert_eq!(
            splitter.next_message().unwrap_err().reason,
            Reason::ImpossibleLength
        );
    }
}

#[test]
fn a_long_message_goes_in_segments_that_join_again() {
    let from = Endpoint::new(101, 8, DigitsBuf::parse("15555550100"));
    let to = Endpoint::new(202, 146, DigitsBuf::parse("447700900001"));
    let sent = |data: &[u8]| {
        let (unitdata, mut sent) = (
            Unitdata::new(from.address(), to.address(), data),
            Vec::new(),
        );
        let send = |message: &[u8]| sent.push(message.to_vec());
        unitdata
            .emit_narrowband(Label::Itu, 0x03_0201, &mut Vec::new(), send)
            .map(|()| sent)
    };
    assert_eq!(sent(&begin()), Ok(vec![join![[9, 0x81], udt()[2..]]]));
    let long = Vec::from_iter((0..300).map(|index| index as u8));
    let segments = sent(&long).unwrap();
    let addresses = join![[11], hex(CALLED), [11], hex(CALLING)];
    let first = join![
        hex("11 81 0f 04 0f 1a ff"),
        addresses,
        [229],
        long[..229],
        hex("1004 c1 010203 00")
    ];
    let last = join![
        hex("11 01 0f 04 0f 1a 61"),
        addresses,
        [71],
        long[229..],
        hex("1004 40 010203 00")
    ];
    assert_eq!(segments, [first, last]);
    let mut reassembler = Reassembler::default();
    let joined = segments.iter().map(|segment| {
        let unitdata = Unitdata::parse(segment, Label::Itu).unwrap();
        reassembler.add(None, &unitdata, Arrival::default(), &mut |lost| {
            panic!("{lost:?}")
        })
    });
    assert_eq!(Vec::from_iter(joined), [None, Some(long[..].into())]);
    assert_eq!(sent(&[0; 3665]), Err(EmitError::TooLong(3665)));
    let (too_long, mut out) = (Unitdata::new(from.address(), to.address(), &long), vec![1]);
    assert!(too_long.emit(Form::Udt, Label::Itu, &mut out).is_err() && out == [1]);
}

#[test]
fn a_subsystem_test_has_the_standard_layout_both_ways() {
    let (octets, mut emitted) = (hex("03 92 3412 00"), Vec::new());
    let test = scmg::Message {
        kind: scmg::SUBSYSTEM_TEST,
        ssn: 146,
        point_code: 0x1234,
    };
    test.emit(&mut emitted);
    assert_eq!((scmg::Message::parse(&octets), emitted), (Ok(test), octets));
}
