//! The writer's frames, against the standards' layouts.

use crate::{build::*, read};
use sigcodec::{Catalogue, Options};
use sigcodec_capture::{End, Framer, Item, Line, Trace, Writer};
use std::time::Duration;

const SWITCH: End = End {
    point_code: 101,
    ssn: 8,
    global_title: Some("15555550100"),
};
const SERVICE: End = End {
    point_code: 202,
    ssn: 146,
    global_title: Some("447700900001"),
};
const TIME: Duration = Duration::new(START as u64, 5000);

fn written(messages: &[(End, End, Vec<u8>)]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new()).unwrap();
    for (from, to, tcap) in messages {
        writer.write(TIME, from, to, tcap).unwrap();
    }
    writer.finish().unwrap()
}

/// tshark finds both checksums of this frame correct.
#[test]
fn a_frame_has_the_standard_layout() {
    let expected = join![
        hex("d4c3b2a1 0200 0400 00000000 00000000 00000400 01000000"),
        words(ORDERS[0], &[START, 5, 134, 134]),
        hex("020000000002 020000000001 0800"),
        hex("4500 0078 0000 4000 4084 b5fe c0000201 c0000202"),
        hex("0b59 0b59 00000001 543f2712"),
        hex("0003 0058 00000001 0001 0000 00000003"),
        hex("01000101 00000048 0210 0040 00000065 000000ca 03000000"),
        hex("0981"),
        udt()[2..],
    ];
    assert_eq!(written(&[(SWITCH, SERVICE, begin())]), expected);
}

#[test]
fn each_direction_counts_its_own_chunks() {
    let (there, back) = ((SWITCH, SERVICE, begin()), (SERVICE, SWITCH, begin()));
    let file = written(&[there.clone(), back.clone(), there.clone(), there, back]);
    let fields = |record: &[u8]| (record[45], record[57], record[69], record[73]);
    let host_tag_tsn_sequence = Vec::from_iter(file[24..].chunks(150).map(fields));
    assert_eq!(
        host_tag_tsn_sequence,
        [
            (1, 1, 1, 0),
            (2, 2, 1, 0),
            (1, 1, 2, 1),
            (1, 1, 3, 2),
            (2, 2, 2, 1)
        ]
    );
    read(&file).assert_clean(&[1, 2, 3, 4, 5]);
}

#[test]
fn a_long_message_goes_in_an_ludt() {
    for length in [1, 255, 256, 3952, 65_000] {
        let tcap = vec![0x5a; length];
        let file = written(&[(SWITCH, SERVICE, tcap.clone())]);
        let sccp = if length < 256 {
            udt_between(&hex(CALLED), &hex(CALLING), &tcap)
        } else {
            ludt(&tcap, &[])
        };
        assert_eq!(file[126..], padded(join![[sccp[0], 0x81], sccp[2..]]));
        let outcome = read(&file);
        assert_eq!(
            (outcome.payloads, outcome.times),
            (vec![tcap], vec![Some(TIME)])
        );
    }
}

#[test]
fn an_end_with_no_title_is_routed_on_its_subsystem() {
    let end = End {
        point_code: 0xff_ffff,
        ssn: 6,
        global_title: None,
    };
    assert_eq!(
        read(&written(&[(end, end, begin())])).ends,
        ["16777215>16777215 ssn/-/6>ssn/-/6"]
    );
}

#[test]
fn what_cannot_be_written_is_refused_and_leaves_no_trace() {
    let mut writer = Writer::new(Vec::new()).unwrap();
    let mut refusal = |time, from: End, length| {
        writer
            .write(time, &from, &SERVICE, &vec![0; length])
            .unwrap_err()
            .to_string()
    };
    let titled = |title| End {
        global_title: Some(title),
        ..SWITCH
    };
    let long = "1".repeat(33);
    for title in ["", "+1555", "１", &long] {
        let error = format!("the global title {title:?} is not 1 to 32 digits (0-9, a-f)");
        assert_eq!(refusal(TIME, titled(title), 1), error);
    }
    for length in [0, 65_001] {
        let error =
            format!("a message of {length} octets cannot be written; a frame holds 1 to 65000");
        assert_eq!(refusal(TIME, SWITCH, length), error);
    }
    let wide = End {
        point_code: 1 << 24,
        ..SWITCH
    };
    assert_eq!(
        refusal(TIME, wide, 1),
        "the point code 16777216 does not fit 24 bits"
    );
    assert_eq!(
        refusal(Duration::MAX, SWITCH, 1),
        "a pcap file cannot hold a time after the year 2106"
    );
    assert_eq!(writer.finish().unwrap().len(), 24);
}

fn first_line(file: &[u8]) -> String {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add("input", file);
    match trace.read() {
        Some(Item::Read(entry)) => entry.to_json(),
        other => panic!("{other:?}"),
    }
}

fn framed(line: &str) -> Vec<u8> {
    let mut framer = Framer::new(Vec::new(), Catalogue::builtin()).unwrap();
    framer
        .write_line(&Line::parse(line).unwrap().unwrap(), &begin())
        .unwrap();
    framer.finish().unwrap()
}

#[test]
fn every_address_that_a_line_shows_is_written_again() {
    let long_title = join![hex("12 92 00 12 04"), [0x21; 200]];
    let wide = join![
        hex("0001 0007"),
        parameter(0x8001, &hex("00000004 03 00 20 90 2103")),
        parameter(0x8002, &hex("80000001")),
        parameter(0x8003, &hex("00000092"))
    ];
    let ends = join![parameter(0x0102, &wide), parameter(0x0103, &wide)];
    for (message, shown) in [
        (
            m3ua_between(u32::MAX, 1 << 24, &udt()),
            r#""opc":4294967295,"dpc":16777216"#,
        ),
        (
            m3ua(&udt_between(&long_title, &hex("42 08"), &begin())),
            &"12".repeat(200),
        ),
        (
            sigtran(7, 1, &join![ends, parameter(0x010b, &begin())]),
            r#""pc":2147483649,"ssn":146,"gt":"123","tt":0,"npi":32,"noa":144"#,
        ),
    ] {
        let line = first_line(&pcap(SCTP, &[sctp(&data(3, 1, 3, &message))]));
        assert!(line.contains(shown), "{line}");
        assert_eq!(first_line(&framed(&line)), line);
    }
}

#[test]
fn a_line_may_have_its_numbers_as_strings() {
    let quoted = r#"{"time":"1.000000005","opc":"101","dpc":202.0,"returnCause":"3",
        "calling":{"ssn":" 8","pc":"7"},"called":{"ssn":6},"tcap":{}}"#;
    let outcome = read(&framed(quoted));
    assert_eq!(outcome.ends, ["101>202 ssn/7/8>ssn/-/6"]);
    assert_eq!(
        (outcome.times[0], outcome.causes[0]),
        (Some(Duration::new(1, 5)), Some(3))
    );
}
