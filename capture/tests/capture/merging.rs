//! Several inputs as one trace.

use crate::build::*;
use sigcodec::{Catalogue, Options};
use sigcodec_capture::{Item, Trace};

/// A capture with a message at each of these times, on a link that has no sequence numbers.
fn at(seconds: &[u32]) -> Vec<u8> {
    let records = seconds
        .iter()
        .flat_map(|&time| record(ORDERS[0], time, 0, &mtp3(&udt())));
    pcap(MTP3, &[]).into_iter().chain(records).collect()
}

/// The time and the frame number of each message, and the notices.
fn merged(files: &[(&str, &[u8])], as_pipes: bool) -> (Vec<(u64, u64)>, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    for &(name, file) in files {
        std::fs::write(folder.path().join(name), file).unwrap();
        match as_pipes {
            true => trace.add(name, file),
            false => trace.add_file(folder.path().join(name)),
        }
    }
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    let (mut messages, mut notices) = (Vec::new(), Vec::new());
    while let Some(item) = trace.read() {
        match item {
            Item::Read(entry) => messages.push((
                entry.carrier().time.unwrap().as_secs(),
                entry.carrier().frame,
            )),
            Item::Notice(notice) => notices.push(notice.to_string().replace(&prefix, "")),
        }
    }
    (messages, notices)
}

#[test]
fn rotated_files_read_the_same_in_any_order() {
    let (a, b, c) = (at(&[1, 2]), at(&[2, 4]), gzip(&at(&[5])));
    for as_pipes in [false, true] {
        let (messages, notices) = merged(&[("c", &c), ("a", &a), ("b", &b)], as_pipes);
        assert_eq!(messages, [(1, 1), (2, 2), (2, 3), (4, 4), (5, 5)]);
        assert_eq!(
            notices,
            [
                "note: a starts at frame 1",
                "note: b starts at frame 3",
                "note: c starts at frame 5"
            ]
        );
    }
}

#[test]
fn overlapping_files_are_merged_and_each_keeps_a_block_of_frame_numbers() {
    let (a, b, c, d) = (at(&[1, 4, 9]), at(&[2, 3]), at(&[5, 10]), at(&[11]));
    let (messages, notices) = merged(&[("a", &a), ("d", &d), ("c", &c), ("b", &b)], false);
    assert_eq!(
        messages,
        [
            (1, 1),
            (2, 4),
            (3, 5),
            (4, 2),
            (5, 6),
            (9, 3),
            (10, 7),
            (11, 8)
        ]
    );
    assert_eq!(
        notices,
        [
            "note: b starts at frame 4",
            "note: c starts at frame 6",
            "note: d starts at frame 8"
        ]
    );
    let (messages, notices) = merged(&[("a", &a), ("b", &b)], true);
    assert_eq!(
        messages,
        [
            (1, 1),
            (2, 10_000_000_001),
            (3, 10_000_000_002),
            (4, 2),
            (9, 3)
        ]
    );
    assert_eq!(notices, ["note: b starts at frame 10000000001"]);
}

#[test]
fn a_file_that_is_given_twice_is_read_once() {
    let (a, b) = (at(&[1, 3]), at(&[1, 2]));
    let (messages, notices) = merged(&[("a", &a), ("b", &b), ("a", &a), ("copy", &b)], false);
    assert_eq!(messages, [(1, 1), (1, 3), (2, 4), (3, 2)]);
    assert_eq!(
        notices[..2],
        [
            "note: a is the same as a, and is read once",
            "note: copy is the same as b, and is read once"
        ]
    );
}

#[test]
fn a_message_names_its_link_and_its_probe() {
    let on = |tag, tsn| sctp_on(2905, tag, &data(3, tsn, 3, &m3ua(&udt())));
    let files = [
        pcap(SCTP, &[on(7, 1), on(8, 1), on(0, 1)]),
        pcap(SCTP, &[on(7, 2)]),
    ];
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    files.iter().for_each(|file| trace.add("probe", &file[..]));
    let mut seen = Vec::new();
    while let Some(item) = trace.read() {
        if let Item::Read(entry) = item {
            let carrier = entry.carrier();
            seen.push((carrier.probe, carrier.frame, carrier.link, carrier.sequence));
        }
    }
    seen.sort();
    assert_eq!(
        Vec::from_iter(seen.iter().map(|seen| seen.3)),
        [Some(1), Some(1), None, Some(2)]
    );
    assert!(seen[0].2 == seen[3].2 && seen[0].2 != seen[1].2);
    assert!(seen[0].0 == seen[2].0 && seen[0].0 != seen[3].0);
}
