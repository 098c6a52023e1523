//! The library's view of a trace.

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
