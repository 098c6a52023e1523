//! What decoding and encoding allocate, by a counting allocator.

use allocation_counter::measure;
use serde_json::json;
use sigcodec::{Catalogue, Codec, Options, tcap};

use crate::fixture::*;

/// Vectors double, so ten times the contents may take sixteen times the room.
const TENFOLD: u64 = 16;

/// The allocations of `work` once two rounds have grown its buffers.
fn allocations_when_warm(mut work: impl FnMut()) -> u64 {
    assert_ne!(measure(&mut work).count_total, 0, "the counter is blind");
    work();
    measure(work).count_total
}

#[test]
fn reused_buffers_need_no_allocation() {
    for (operation, variant, message) in [
        ("EventReportBCSM", "cs1", "300b800109a206a70480028090"),
        (
            "EventReportBCSM",
            "cs1",
            "3080800109a280a780a0060401800401900000 0000 c10104 0000",
        ),
        (
            "InitialDP",
            "camel2",
            "3014 800164 8308 0413447700091032 9f3804 81214365",
        ),
        (
            "ApplyChargingReport",
            "camel2",
            "040c a00a a003810101 a10380013c",
        ),
        (
            "AnyTimeInterrogationResult",
            "map3",
            "3010 300e a00c a30a 8008 00f1101234abcd00",
        ),
    ] {
        let (schema, message) = (builtin(operation, variant), octets(message));
        let (mut codec, mut ber, mut text) = (Codec::default(), Vec::new(), Vec::new());
        let count = allocations_when_warm(|| {
            ber.clear();
            text.clear();
            let tree = codec.decode(schema, &message).unwrap();
            tree.encode_into(&mut ber);
            tree.write_json(&mut text);
        });
        assert_eq!(count, 0, "{operation}");
    }
}

#[test]
fn whole_tcap_messages_need_none_either() {
    let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    let begin = json!({
        "type": "begin", "otid": "01", "dialogue": {"context": "0.4.0.0.1.0.50.1"},
        "components": [{"kind": "invoke", "invokeID": 1, "code": 0, "parameter": {"serviceKey": 1}}],
    });
    let (message, mut out) = (codec.read_value(&begin, None).unwrap().encode(), Vec::new());
    let count = allocations_when_warm(|| {
        out.clear();
        codec.decode(&message, None).unwrap().encode_into(&mut out);
    });
    assert_eq!(count, 0);
}

#[test]
fn a_length_field_alone_allocates_nothing_of_its_size() {
    let schema = member("OCTET STRING");
    for message in [
        "3084 7fffffff",
        "3006 8084 7fffffff",
        "3008 a006 0484 7fffffff",
    ]
    .map(octets)
    {
        let used = measure(|| assert!(schema.decode(&message).is_err()));
        assert!(used.bytes_total < 2048, "{used:?}");
    }
}

#[test]
fn memory_grows_no_faster_than_the_message() {
    let schema = member("SEQUENCE OF SEQUENCE { a INTEGER }");
    let peak = |entries: usize| {
        let message = octets(&sequence(&element(
            "a0",
            &"3080 020101 0000".repeat(entries),
        )));
        let round = || {
            drop(
                schema
                    .encode_json(&schema.decode(&message).unwrap().to_json())
                    .unwrap(),
            )
        };
        measure(round).bytes_max
    };
    assert!(peak(10_000) <= TENFOLD * peak(1_000));
}

#[test]
fn memory_grows_no_faster_than_the_nesting() {
    let schema = of("SEQUENCE { f [0] T OPTIONAL }");
    let peak = |levels: usize| {
        let message = octets(&sequence(&("a080".repeat(levels) + &"0000".repeat(levels))));
        measure(|| drop(schema.decode(&message).unwrap().to_json())).bytes_max
    };
    assert!(peak(60) <= TENFOLD * peak(6));
}
