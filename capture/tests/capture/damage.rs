//! Lengths that are too large, messages that are cut, and fragments that come twice.

use serde_json::{Value, json};
use sigcodec::{Catalogue, Options, View};
use sigcodec_capture::{Item, Trace};

use crate::{build::*, read_frames};

/// The lines, the notices and the count of faults.
fn trace(file: &[u8]) -> (Vec<Value>, Vec<String>, u64) {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new().view(View::Raw));
    trace.add("test", file);
    let (mut lines, mut notices) = (Vec::new(), Vec::new());
    while let Some(item) = trace.read() {
        match item {
            Item::Read(entry) => lines.push(entry.to_json().parse().unwrap()),
            Item::Notice(notice) => notices.push(notice.to_string()),
        }
    }
    (lines, notices, trace.summary().faults)
}

fn raised(mut octets: Vec<u8>, at: usize) -> Vec<u8> {
    octets[at] += 6;
    octets
}

/// A Begin of CAMEL phase 2 with InitialDP: serviceKey, calledPartyNumber and eventTypeBCSM.
fn initial_dp() -> Vec<u8> {
    hex(
        "6237 480107 6b1a2818060700118605010101a00d600ba109060704000001003201 \
         6c16 a114 020101 020100 300c 800105 820404102143 9c0102",
    )
}

fn carrying(payload: &[u8]) -> Vec<u8> {
    pcap(SCCP, &[udt_between(&hex(CALLED), &hex(CALLING), payload)])
}

#[test]
fn a_whole_message_under_a_length_that_is_too_large_is_delivered_with_a_warning() {
    let over = |message: &[u8]| ipv4(&sctp(&data(3, 1, 3, message)));
    let in_sua = sua(1, &[], &hex("620e 48020001 6c08 a106 020101 020137"));
    let data_length = in_sua.len() - 17;
    for (layers, frame) in [
        ("IP", raised(ipv4(&packet(1)), 3)),
        ("IP", raised(ipv6(132, &packet(1)), 5)),
        ("SCTP", ipv4(&raised(packet(1), 15))),
        ("SIGTRAN", over(&raised(m3ua(&udt()), 7))),
        ("M3UA", over(&raised(m3ua(&udt()), 19))),
        (
            "IP, M2UA",
            raised(over(&raised(m2ua(&mtp3(&udt())), 19)), 3),
        ),
        ("SUA", over(&raised(in_sua, data_length))),
        ("SCCP", over(&m3ua(&raised(udt(), 29)))),
    ] {
        let (lines, notices, faults) = trace(&pcap(RAW_IP, &[frame]));
        let text = format!("{layers}: the length is too large, but the message inside is whole");
        assert_eq!(
            (notices, faults),
            (vec![format!("warning: frame 1: {text}")], 0)
        );
        assert_eq!(lines[0]["warnings"][0]["message"], text);
        assert_eq!(lines[0]["tcap"]["components"][0]["code"], 55);
    }
}

#[test]
fn such_a_probe_draws_few_warnings_and_no_fault_for_other_traffic() {
    let acknowledgement = sctp(&hex("03000010 00000001 00010000 00000000"));
    let packets = (1..=20).map(packet).chain([acknowledgement]);
    let frames: Vec<_> = packets.map(|packet| raised(ipv4(&packet), 3)).collect();
    let (lines, notices, faults) = trace(&pcap(RAW_IP, &frames));
    assert_eq!((lines.len(), notices.len(), faults), (20, 6, 0));
    assert!(notices[5].starts_with("note: 15 more times, the last in frame 20"));
}

#[test]
fn a_message_cut_anywhere_gives_each_value_that_is_whole_and_no_other() {
    let whole = initial_dp();
    for end in 1..whole.len() {
        let (lines, _, faults) = trace(&carrying(&whole[..end]));
        let (line, partial) = (&lines[0], &lines[0]["partial"]);
        assert_eq!((&line["error"]["kind"], faults), (&json!("truncated"), 1));
        assert!(line["hex"].as_str().unwrap().len() == 2 * end && line["tcap"].is_null());
        let invoke = &partial["components"][0];
        for (from, found, wanted) in [
            (5, &partial["otid"], json!("07")),
            (
                33,
                &partial["dialogue"]["context"],
                json!("0.4.0.0.1.0.50.1"),
            ),
            (43, &invoke["operation"], json!("initialDP")),
            (48, &invoke["parameter"]["serviceKey"], json!(5)),
            (
                54,
                &invoke["parameter"]["calledPartyNumber"],
                json!("04102143"),
            ),
        ] {
            assert_eq!(
                found,
                if end < from { &Value::Null } else { &wanted },
                "{end}"
            );
        }
    }
}

#[test]
fn wrong_lengths_in_tcap_cost_nothing_that_is_there() {
    let whole = trace(&carrying(&initial_dp())).0.remove(0);
    let mut too_small = initial_dp();
    too_small[1] -= 4;
    let followed = join![initial_dp(), hex("1234")];
    let too_large = [1, 34, 36].map(|at| raised(initial_dp(), at));
    for damaged in too_large.into_iter().chain([too_small, followed]) {
        let line = trace(&carrying(&damaged)).0.remove(0);
        assert!(line["error"].is_object(), "{line}");
        assert_eq!(
            (&line["partial"], &line["dialogue"]),
            (&whole["tcap"], &json!(1))
        );
    }
}

#[test]
fn a_cut_answer_and_indefinite_lengths_give_their_start_too() {
    let answer =
        "6440 490107 6b2a2828060700118605010101a01d611b80020780a109060704000001003201 a203";
    let line = trace(&carrying(&hex(answer))).0.remove(0);
    assert_eq!(line["partial"]["dialogue"]["context"], "0.4.0.0.1.0.50.1");
    let line = trace(&carrying(&hex(
        "6280 480107 6c80 a180 020101 020100 3080 800105 82",
    )))
    .0;
    assert_eq!(
        line[0]["partial"]["components"][0]["parameter"],
        json!({"serviceKey": 5})
    );
}

#[test]
fn a_snapped_frame_is_one_fault_and_gives_the_start_of_its_message() {
    let whole = frame(1);
    let lengths = [whole.len() - 4, whole.len()].map(|length| length as u32);
    let header = words(ORDERS[0], &[START, 0, lengths[0], lengths[1]]);
    let (lines, notices, faults) = trace(&join![
        pcap(ETHERNET, &[]),
        header,
        whole[..whole.len() - 4]
    ]);
    assert_eq!(
        (&lines[0]["partial"]["otid"], faults),
        (&json!("00000001"), 1)
    );
    assert!(notices[0].contains("octets were captured"), "{notices:?}");
}

#[test]
fn fragments_that_are_captured_twice_are_no_fault_and_join_no_other_message() {
    let (one, other) = (begin(), hex("6210 480400000002 6c08 a106 020102 020137"));
    let halves = |whole: &[u8]| {
        [(&whole[..8], 0x81), (&whole[8..], 0)]
            .map(|(half, count)| xudt(half, &segmentation(count, 1)))
    };
    let frames = [halves(&one), halves(&other)].concat();
    for order in [[0, 0, 1, 1, 2, 2, 3, 3], [1, 1, 0, 0, 2, 2, 3, 3]] {
        let outcome = read_frames(SCCP, &order.map(|at| frames[at].clone()));
        assert_eq!(
            (outcome.payloads, outcome.faults),
            (vec![one.clone(), other.clone()], vec![])
        );
    }
}

#[test]
fn exported_pdus_are_read_by_name_or_by_dissector_table() {
    let tag = |tag, value: &[u8]| join![be16(tag), be16(value.len()), value];
    let table = |name: &[u8], number: u32| join![tag(14, name), tag(32, &number.to_be_bytes())];
    for (tags, pdu, called) in [
        (tag(12, b"tcap"), begin(), Value::Null),
        (table(b"sccp.ssn", 146), begin(), json!(146)),
        (table(b"mtp3.service_indicator\0\0", 3), udt(), json!(146)),
        (table(b"sctp.ppi", 3), m3ua(&udt()), json!(146)),
        (table(b"ip.proto", 132), packet(1), json!(146)),
    ] {
        let (lines, _, faults) = trace(&pcap(252, &[join![tags, [0; 4], pdu]]));
        assert_eq!((&lines[0]["tcap"]["otid"], faults), (&json!("00000001"), 0));
        assert_eq!(lines[0]["called"]["ssn"], called);
    }
}
