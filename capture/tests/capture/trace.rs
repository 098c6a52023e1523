//! The library's view of a trace.

use sigcodec::{Catalogue, Options};
use sigcodec_capture::{Item, Trace};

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
