//! pcap, pcapng and gzip: whole, damaged, cut and live.

use crate::{build::*, read, read_frames, read_from};
use sigcodec_capture::Reader;
use std::{cell::Cell, io, io::Read, time::Duration};

const WRONG_LENGTH: &str =
    "frame 2: file: a record's length is wrong; later frame numbers may be too";

fn three() -> [Vec<u8>; 3] {
    [frame(1), frame(2), frame(3)]
}

/// Each format with three frames, and where its frames' records start and end.
fn formats() -> [(Vec<u8>, [usize; 4]); 3] {
    type Builder = fn(&[Vec<u8>]) -> Vec<u8>;
    let builders: [Builder; 3] = [
        |frames| pcap(ETHERNET, frames),
        |frames| pcapng(ORDERS[0], ETHERNET, frames),
        |frames| pcapng(ORDERS[1], ETHERNET, frames),
    ];
    builders.map(|build| {
        (
            build(&three()),
            [0, 1, 2, 3].map(|n| build(&three()[..n]).len()),
        )
    })
}

#[test]
fn pcap_reads_in_both_byte_orders_and_resolutions() {
    for order in ORDERS {
        for (magic, nanoseconds) in [(0xa1b2_c3d4, 123_456_000), (0xa1b2_3c4d, 123_456)] {
            let header = pcap_header(order, magic, ETHERNET);
            let outcome = read(&join![header, record(order, START, 123_456, &frame(1))]);
            outcome.assert_clean(&[1]);
            assert_eq!(outcome.ends, [ENDS]);
            assert_eq!(
                outcome.times,
                [Some(Duration::new(START.into(), nanoseconds))]
            );
        }
    }
}

#[test]
fn each_pcapng_section_has_its_own_order_interfaces_and_clocks() {
    let one = |order: Order, tsn: u32| {
        let offset = if order(1)[0] == 1 {
            100_u64.to_le_bytes()
        } else {
            100_u64.to_be_bytes()
        };
        let binary = join![
            option(order, 9, &[0x8a]),
            option(order, 14, &offset),
            [0; 4]
        ];
        let message = mtp3(&udt());
        let length = message.len() as u32;
        let obsolete = join![
            halves(order, 1, 5),
            words(order, &[0, 2048, length, length]),
            message
        ];
        join![
            section(order),
            interface(order, ETHERNET, &[]),
            interface(order, MTP3, &binary),
            interface(order, RAW_IP, &join![option(order, 9, &[9]), [0; 4]]),
            enhanced(order, 0, 5_000_000_001, &frame(tsn)),
            block(order, 4, &[0; 4]),
            enhanced(order, 1, 1536, &message),
            enhanced(order, 2, 7_000_000_009, &ipv4(&packet(tsn + 1))),
            block(order, 2, &obsolete),
            block(
                order,
                3,
                &join![order(frame(0).len() as u32), frame(tsn + 2)]
            ),
        ]
    };
    let outcome = read(&join![one(ORDERS[0], 1), one(ORDERS[1], 11)]);
    outcome.assert_clean(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    let time = |seconds, nanoseconds| Some(Duration::new(seconds, nanoseconds));
    let times = [
        time(5000, 1000),
        time(101, 500_000_000),
        time(7, 9),
        time(102, 0),
        None,
    ];
    assert_eq!(outcome.times, times.repeat(2));
}

#[test]
fn a_custom_block_takes_a_frame_number() {
    let order = ORDERS[0];
    let custom = block(order, 0xbad, &words(order, &[32473, 0]));
    let file = join![
        pcapng(order, ETHERNET, &[]),
        custom,
        enhanced(order, 0, 0, &frame(1))
    ];
    read(&file).assert_clean(&[2]);
}

#[test]
fn a_bad_interface_costs_only_its_own_packets() {
    let order = ORDERS[0];
    let head = join![
        section(order),
        block(order, 1, &[]),
        interface(order, ETHERNET, &[])
    ];
    let packets = [0, 1, 2]
        .map(|number| enhanced(order, number, 0, &frame(number)))
        .concat();
    let outcome = read(&join![head, packets]);
    assert_eq!(outcome.frames, [2]);
    assert_eq!(
        outcome.faults,
        [
            "frame 1: file: an interface description cannot be read",
            "frame 1: file: the packet's interface has no description",
            "frame 3: file: the packet's interface has no description",
        ]
    );
}

#[test]
fn gzip_members_and_concatenated_files_read_as_one() {
    let file = pcap(ETHERNET, &three());
    read(&join![gzip(&file[..100]), gzip(&file[100..])]).assert_clean(&[1, 2, 3]);
    let (second, third) = (
        pcapng(ORDERS[1], SCTP, &[packet(4)]),
        pcap(MTP3, &[mtp3(&udt())]),
    );
    read(&join![gzip(&file), gzip(&second), gzip(&third)]).assert_clean(&[1, 2, 3, 4, 5]);
}

#[test]
fn a_frame_whose_time_looks_like_a_file_header_is_a_frame() {
    let mut file = pcap(ETHERNET, &three());
    file.copy_within(..8, 24);
    read(&file).assert_clean(&[1, 2, 3]);
}

#[test]
fn a_cut_anywhere_gives_what_came_before_it() {
    for (file, ends) in formats() {
        for length in ends[0]..file.len() {
            let whole = ends[1..].iter().filter(|&&end| end <= length).count();
            let outcome = read(&file[..length]);
            assert_eq!(outcome.frames, [1, 2, 3][..whole]);
            let cut = format!("frame {}: the capture is cut short", whole + 1);
            assert_eq!(
                outcome.faults,
                Vec::from_iter((!ends.contains(&length)).then_some(cut))
            );
        }
    }
}

#[test]
fn a_cut_or_corrupt_gzip_stream_gives_what_came_before() {
    let mut file = gzip(&pcap(ETHERNET, &three()));
    let trailer = file.len() - 8;
    let outcome = read(&file[..trailer]);
    assert_eq!(outcome.frames, [1, 2, 3]);
    assert_eq!(outcome.faults, ["frame 4: the capture is cut short"]);
    file[trailer] ^= 1;
    let outcome = read(&file);
    assert_eq!(outcome.frames, [1, 2, 3]);
    assert!(outcome.faults[0].starts_with("frame 4: the capture cannot be read further"));
}

#[test]
fn reading_goes_on_after_a_wrong_record_length() {
    for ((file, ends), (field, order)) in formats().into_iter().zip([(8, 0), (4, 0), (4, 1)]) {
        for length in [u32::MAX, 60_000, 220] {
            let mut file = file.clone();
            file[ends[1] + field..][..4].copy_from_slice(&ORDERS[order](length));
            let outcome = read(&file);
            assert_eq!(
                (outcome.frames, outcome.counts.frames),
                (vec![1, 3], 3),
                "{length}"
            );
            assert_eq!(outcome.faults, [WRONG_LENGTH]);
        }
    }
}

#[test]
fn a_frame_cut_by_the_snapshot_length_says_so() {
    let header = words(ORDERS[0], &[START, 0, 96, frame(1).len() as u32]);
    let outcome = read(&join![pcap(ETHERNET, &[]), header, frame(1)[..96]]);
    assert_eq!(
        outcome.faults,
        ["frame 1: only 96 of its 142 octets were captured"]
    );
}

#[test]
fn what_is_no_capture_is_refused_by_name() {
    let other_format = "the input is not a pcap or pcapng capture; `editcap -F pcapng` converts other capture formats";
    for (octets, error) in [
        (
            vec![],
            "the input is empty; expected a pcap or pcapng capture",
        ),
        (b"3003800107".to_vec(), other_format),
        (gzip(b"some text"), other_format),
        (
            hex("28b52ffd00"),
            "the input is compressed with zstd; pipe it through `zstd -dc`",
        ),
        (
            hex("d4c3b2a102"),
            "the capture is cut short inside its header",
        ),
        (hex("1f8b08"), "the capture is cut short inside its header"),
    ] {
        assert_eq!(
            Reader::new(&octets[..], None).err().unwrap().to_string(),
            error
        );
    }
}

#[test]
fn a_header_alone_is_an_empty_capture() {
    read_frames(ETHERNET, &[]).assert_clean(&[]);
}

/// Gives one octet at a time, and shows how many it has given.
struct Drip<'a>(&'a [u8], &'a Cell<usize>);

impl Read for Drip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(&mut buffer[..1])?;
        self.1.set(self.1.get() + count);
        Ok(count)
    }
}

#[test]
fn a_message_comes_before_any_octet_after_its_frame_is_asked_for() {
    for (file, ends) in formats() {
        let given = Cell::new(0);
        let mut reader = Reader::new(Drip(&file, &given), None).unwrap();
        let mut seen_at = Vec::new();
        while reader.read_record(|_| seen_at.push(given.get())) {
            assert!(reader.may_wait());
        }
        assert_eq!(seen_at, ends[1..]);
        read_from(Drip(&gzip(&file), &given), None).assert_clean(&[1, 2, 3]);
    }
}

#[test]
fn the_reader_knows_when_the_next_frame_is_at_hand() {
    let file = pcap(ETHERNET, &three());
    let mut reader = Reader::new(&file[..], None).unwrap();
    let mut waits = Vec::new();
    while reader.read_record(|_| {}) {
        waits.push(reader.may_wait());
    }
    assert_eq!(waits, [false, false, false, true]);
}

#[test]
fn a_file_and_a_frame_larger_than_the_buffer_are_read() {
    let mut frames: Vec<_> = (1..=2000).map(frame).collect();
    frames[1000].resize(200_000, 0);
    read_frames(ETHERNET, &frames).assert_clean(&Vec::from_iter(1..=2000));
}
