//! M3UA over TCP.

use crate::{Outcome, Random, build::*, read_frames};
use std::ops::Range;

/// The stream wraps the sequence numbers around.
const ORIGIN: u32 = u32::MAX - 100;

/// Messages of 84 octets, each followed by a heartbeat of 8. The last octet of a payload is its number.
fn stream(count: u8) -> Vec<u8> {
    let message = |number| {
        let sccp = udt_between(&hex(CALLED), &hex(CALLING), &join![begin(), [number]]);
        join![m3ua(&sccp), sigtran(3, 3, &[])]
    };
    (0..count).flat_map(message).collect()
}
const PERIOD: usize = 92;

fn segments(port: usize, stream: &[u8], ranges: &[Range<usize>]) -> Vec<Vec<u8>> {
    let segment = |range: &Range<usize>| {
        tcp(
            port,
            0x18,
            ORIGIN.wrapping_add(range.start as u32),
            &stream[range.clone()],
        )
    };
    ranges.iter().map(segment).collect()
}

fn numbers(outcome: &Outcome) -> Vec<u8> {
    Vec::from_iter(
        outcome
            .payloads
            .iter()
            .map(|payload| payload[payload.len() - 1]),
    )
}

#[test]
fn a_message_is_given_by_the_segment_that_completes_it_on_any_port() {
    assert_eq!(stream(1).len(), PERIOD);
    for port in [2905, 5000] {
        let mut frames = vec![tcp(port, 0x02, ORIGIN - 1, &[])];
        frames.extend(segments(port, &stream(4), &[0..30, 30..90, 90..368]));
        let outcome = read_frames(RAW_IP, &frames);
        assert_eq!(
            (numbers(&outcome), &outcome.faults),
            (vec![0, 1, 2, 3], &vec![])
        );
        assert_eq!(
            (outcome.frames, outcome.counts.skipped),
            (vec![3, 4, 4, 4], 1)
        );
    }
}

#[test]
fn a_capture_may_start_anywhere_in_the_stream() {
    for (port, start) in (1..=PERIOD).flat_map(|start| [(2905, start), (5000, start)]) {
        let outcome = read_frames(RAW_IP, &segments(port, &stream(3), &[start..200, 200..276]));
        assert_eq!(
            (numbers(&outcome), outcome.faults),
            (vec![1, 2], vec![]),
            "{port} {start}"
        );
    }
}

#[test]
fn each_message_is_given_once_however_segments_overlap_repeat_and_cross() {
    let (stream, mut random) = (stream(12), Random(3));
    for _ in 0..300 {
        let (mut ranges, mut at) = (Vec::new(), 0);
        while at < stream.len() {
            let end = stream.len().min(at + 1 + random.below(150));
            for _ in 0..1 + random.below(2) {
                let overlap = random.below(2) * random.below(at + 1);
                ranges.insert(random.below(ranges.len() + 1), at - overlap..end);
            }
            at = end;
        }
        let outcome = read_frames(RAW_IP, &segments(2905, &stream, &ranges));
        let mut found = numbers(&outcome);
        found.sort();
        assert_eq!(
            (found, outcome.faults),
            (Vec::from_iter(0..12), vec![]),
            "{ranges:?}"
        );
    }
}

#[test]
fn a_retransmission_is_counted_and_a_new_connection_is_not_one() {
    let data = tcp(2905, 0x18, 1000, &stream(1));
    let outcome = read_frames(
        RAW_IP,
        &[data.clone(), data.clone(), tcp(2905, 0x02, 999, &[]), data],
    );
    assert_eq!(
        (outcome.frames, outcome.counts.retransmissions),
        (vec![1, 4], 1)
    );
}

#[test]
fn a_lost_segment_costs_only_the_messages_that_it_touches() {
    let outcome = read_frames(RAW_IP, &segments(2905, &stream(4), &[0..100, 200..368]));
    assert_eq!(
        (numbers(&outcome), &outcome.frames),
        (vec![0, 3], &vec![1, 2])
    );
    let fault = "frame 1: TCP: a fragmented message was never completed (fragments seen: 1)";
    assert_eq!(outcome.faults, [fault]);
}

#[test]
fn rubbish_in_the_stream_is_one_fault_and_the_rest_is_read() {
    let mut stream = stream(4);
    stream[PERIOD] = 9;
    for cut in [100, 300] {
        let outcome = read_frames(RAW_IP, &segments(2905, &stream, &[0..cut, cut..368]));
        assert_eq!(numbers(&outcome), [0, 2, 3]);
        assert_eq!(outcome.faults, ["frame 1: SIGTRAN: the version is not 1"]);
    }
}

#[test]
fn a_capture_file_that_is_being_copied_is_not_traffic() {
    let file = pcap(ETHERNET, &[frame(1), frame(2)]);
    read_frames(RAW_IP, &[tcp(8080, 0x18, 1, &file)]).assert_clean(&[]);
}
