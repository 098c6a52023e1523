//! The four routing labels, told and detected.

use crate::{Random, build::*, read, read_frames, read_from};
use sigcodec_capture::Label::{self, Ansi, China, Itu, Japan};

const LABELS: [Label; 4] = [Itu, Ansi, China, Japan];

/// A message with each label, and how it reads.
pub fn samples() -> [(Label, Vec<u8>, &'static str); 5] {
    let message = |label, called, calling| {
        join![
            hex(label),
            udt_between(&hex(called), &hex(calling), &begin())
        ]
    };
    [
        (
            Itu,
            message("83 ca401950", "43 ca00 92", "43 6500 08"),
            "101>202 ssn/101/8>ssn/202/146",
        ),
        (
            Japan,
            message("03 01c0 02d0 09", "43 01c0 92", "43 02d0 08"),
            "53250>49153 ssn/53250/8>ssn/49153/146",
        ),
        (
            China,
            message(
                "83 030201 060504 09",
                "43 030201 92",
                "13 060504 08 001104 5105",
            ),
            "263430>66051 gt/263430/8/4,0,1,1,4,155>ssn/66051/146",
        ),
        (
            Ansi,
            message("93 030201 060504 11", "c3 92 030201", "89 08 0a 5155"),
            "263430>66051 gt/-/8/2,10,-,-,-,1555>ssn/66051/146",
        ),
        (
            Ansi,
            message(
                "83 030201 060504 00",
                "85 92 09 11 5105",
                "12 08 001204 4477",
            ),
            "263430>66051 gt/-/8/4,0,1,2,4,4477>gt/-/146/1,9,1,1,-,155",
        ),
    ]
}

#[test]
fn each_label_reads_the_same_told_or_detected() {
    for (label, message, ends) in samples() {
        let file = pcap(MTP3, &[message]);
        assert_eq!(read_from(&file[..], Some(label)).ends, [ends]);
        assert_eq!(read(&file).ends, [ends]);
    }
}

#[test]
fn a_label_that_is_told_is_not_second_guessed() {
    let file = pcap(MTP3, &[samples()[2].1.clone()]);
    assert_eq!(read_from(&file[..], Some(Itu)).frames, [0_u64; 0]);
}

#[test]
fn one_capture_may_mix_labels() {
    for (_, first, first_ends) in samples() {
        for (_, second, second_ends) in samples() {
            let outcome = read_frames(MTP3, &[first.clone(), second, first.clone()]);
            assert_eq!(outcome.ends, [first_ends, second_ends, first_ends]);
        }
    }
}

fn bits(label: Label) -> usize {
    match label {
        Itu => 14,
        Japan => 16,
        _ => 24,
    }
}

fn labelled(label: Label, opc: u32, dpc: u32, sls: u8, sccp: &[u8]) -> Vec<u8> {
    let routing = match label {
        Itu => (dpc | opc << 14 | u32::from(sls) << 28)
            .to_le_bytes()
            .to_vec(),
        Japan => join![dpc.to_le_bytes()[..2], opc.to_le_bytes()[..2], [sls & 15]],
        _ => join![dpc.to_le_bytes()[..3], opc.to_le_bytes()[..3], [sls]],
    };
    join![[0x83], routing, sccp]
}

/// An address of the kinds that networks send.
fn address(label: Label, point_code: u32, random: &mut Random) -> Vec<u8> {
    let (has_code, has_title) = (random.below(2) as u8, random.below(3).min(1) as u8);
    let code = &point_code.to_le_bytes()[..bits(label).div_ceil(8) * usize::from(has_code)];
    let ssn = [[6, 7, 8, 146, 147, 241][random.below(6)]];
    let digits = Vec::from_iter((0..6).map(|_| (random.below(10) * 16 + random.below(10)) as u8));
    let (format, fields) = match (label, random.below(4)) {
        (Ansi, 0) => (1, vec![9, 0x12]),
        (Ansi, _) | (_, 0) => (2, vec![10]),
        _ => (4, vec![0, 0x11 + random.below(2) as u8, 4]),
    };
    let (flags, title) = if has_title == 1 {
        (format << 2, join![fields, digits])
    } else {
        (0x40, vec![])
    };
    match label {
        Ansi => join![[0x81 | flags | has_code << 1], ssn, code, title],
        _ => join![[0x02 | flags | has_code], code, ssn, title],
    }
}

#[test]
fn detection_agrees_with_being_told_on_random_messages() {
    let mut random = Random(1);
    for round in 0..6000 {
        let label = LABELS[round % 4];
        let [opc, dpc] = [0; 2].map(|_| random.below(1 << bits(label)) as u32);
        let (called, calling) = (
            address(label, dpc, &mut random),
            address(label, opc, &mut random),
        );
        let length = 1 + random.below(200);
        let sccp = udt_between(&called, &calling, &random.octets(length));
        let file = match random.below(2) {
            0 => pcap(
                MTP3,
                &[labelled(label, opc, dpc, random.below(256) as u8, &sccp)],
            ),
            _ => pcap(
                SCTP,
                &[sctp_on(
                    2905,
                    0,
                    &data(3, 1, 3, &m3ua_between(opc, dpc, &sccp)),
                )],
            ),
        };
        let told = read_from(&file[..], Some(label));
        assert_eq!(told.frames, [1]);
        assert_eq!(read(&file), told, "{label:?}");
    }
}

#[test]
fn random_connection_traffic_is_never_taken_for_a_message() {
    let mut random = Random(2);
    for label in LABELS {
        let frames = Vec::from_iter((0..3000).map(|_| {
            let [opc, dpc] = [0; 2].map(|_| random.below(1 << bits(label)) as u32);
            let length = 1 + random.below(250);
            let sccp = join![
                [6],
                random.octets(3),
                [0, 1],
                with_length(&random.octets(length))
            ];
            labelled(label, opc, dpc, random.below(256) as u8, &sccp)
        }));
        read_frames(MTP3, &frames).assert_clean(&[]);
    }
}

#[test]
fn a_cut_message_is_a_fault_with_every_label() {
    for (label, message, _) in samples() {
        for length in 0..message.len() {
            let outcome = read_frames(MTP3, &[message.clone(), message[..length].to_vec()]);
            assert_eq!(
                (outcome.frames.len(), outcome.faults.len()),
                (1, 1),
                "{label:?} {length}"
            );
        }
    }
}
