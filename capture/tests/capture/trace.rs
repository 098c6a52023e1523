//! The library's view of a trace.

use crate::build::*;
use sigcodec::{Catalogue, Options};
use sigcodec_capture::{Item, Side, Trace};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/prepaid-call.pcap");

#[test]
fn every_parameter_of_the_sample_is_read_in_the_variant_of_its_dialogue() {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add_file(SAMPLE);
    let mut variants = Vec::new();
    while let Some(item) = trace.read() {
        let Item::Read(entry) = item else {
            panic!("{item:?}");
        };
        assert!(!entry.is_guess() && !entry.to_json().contains("parameter_hex"));
        let trees = entry
            .message()
            .unwrap()
            .components()
            .filter_map(|part| part.parameter());
        variants.extend(trees.map(|tree| tree.schema().variant().to_owned()));
    }
    assert_eq!(variants, ["camel2"; 10]);
    assert_eq!(
        trace.summary().to_string(),
        "7 frames: 7 messages, 0 skipped frames, 0 retransmissions, 0 faults"
    );
}

#[test]
fn a_trace_can_be_kept_and_moved_to_another_thread() {
    let mut trace: Trace<'static> = Trace::new(Catalogue::builtin(), Options::new());
    trace.add_file(SAMPLE);
    let reader = std::thread::spawn(move || matches!(trace.read(), Some(Item::Read(_))));
    assert!(reader.join().unwrap());
}

#[test]
fn each_message_names_the_side_that_wrote_it() {
    let file = std::fs::read(SAMPLE).unwrap();
    let first_record = 16 + u32::from_le_bytes(file[32..36].try_into().unwrap()) as usize;
    let joined_late = [&file[..24], &file[24 + first_record..]].concat();
    for (file, has_begin) in [(&file, true), (&joined_late, false)] {
        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add("the sample", &file[..]);
        while let Some(Item::Read(entry)) = trace.read() {
            let dialogue = entry.dialogue().unwrap();
            assert_eq!((dialogue.number, dialogue.has_begin), (1, has_begin));
            let is_switch = entry.author().point_code == Some(101);
            assert_eq!(dialogue.side == Side::Initiator, is_switch);
        }
        assert_eq!(trace.summary().messages, 6 + u64::from(has_begin));
    }
}

fn lines_and_notices(file: &[u8]) -> (Vec<String>, u64) {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add("input", file);
    let lines = Vec::from_iter(std::iter::from_fn(|| {
        Some(match trace.read()? {
            Item::Read(entry) => entry.to_json(),
            Item::Notice(notice) => notice.to_string(),
        })
    }));
    (lines, trace.summary().faults)
}

#[test]
fn a_returned_first_segment_gives_its_cause_and_is_no_fault() {
    let first = xudt(&begin()[..12], &segmentation(0x81, 1));
    let (lines, faults) = lines_and_notices(&pcap(MTP3, &[mtp3(&join![[0x12, 1], first[2..]])]));
    assert_eq!((lines.len(), faults), (1, 0), "{lines:?}");
    assert!(lines[0].contains(r#""returnCause":1"#) && lines[0].contains(r#""dialogue":1"#));
}

#[test]
fn a_variant_that_reads_better_than_the_guess_is_named() {
    // SendChargingInformation, whose first member is a string in CS-1 and a structure in CS1+.
    let argument = hex("300b a004 a002 8000 a103 800101");
    let invoke = join![[0xa1], with_length(&join![hex("020101 02012e"), argument])];
    let end = join![
        [0x64],
        with_length(&join![hex("490107 6c"), with_length(&invoke)])
    ];
    let (lines, _) = lines_and_notices(&pcap(
        SCCP,
        &[udt_between(&hex("42 0c"), &hex("42 0c"), &end)],
    ));
    let note = "note: the guessed variant misreads 1 message that cs1plus would read cleanly; try --variant cs1plus";
    assert_eq!(lines[1..], [note], "{lines:?}");
}
