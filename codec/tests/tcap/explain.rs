//! The octets of a message beside their paths and meanings.

use sigcodec::explain::Explanation;
use sigcodec::{ErrorKind, Options};

use crate::{CAMEL2, RELEASE, begin, codec, map_information, request};

fn sample() -> Vec<u8> {
    let dialogue = request(CAMEL2, &map_information("a0058003912143"));
    begin(&dialogue, &[RELEASE, "a306020101020106", "a4050500810102"])
}

/// Where the rows end. They must follow each other with no gap.
fn covered(explanation: &Explanation) -> usize {
    explanation.rows().iter().fold(0, |at, row| {
        assert_eq!(row.header().start, at, "{explanation:#?}");
        row.contents().end.max(row.header().end)
    })
}

#[test]
fn every_octet_has_a_path_and_a_meaning() {
    let octets = sample();
    let explanation = codec(Options::new()).explain(&octets, None);
    assert_eq!(
        (explanation.error(), covered(&explanation)),
        (None, octets.len())
    );
    for (path, meaning) in [
        ("", "begin"),
        ("otid", "originating transaction id"),
        (
            "dialogue.context",
            "0.4.0.0.1.0.50.1, name cap-v2-gsmSSF-to-gsmSCF",
        ),
        (
            "dialogue.userInformation[0].map-open.destinationReference",
            "1234",
        ),
        ("components[0].code", "22, releaseCall in camel2"),
        ("components[0].parameter.initialCallSegment", "cause 16"),
        ("components[1].code", "6, missingCustomerRecord in camel2"),
        ("components[2].invokeID", "none"),
        (
            "components[2].problem.invokeProblem",
            "2, name mistypedParameter",
        ),
    ] {
        let mut rows = explanation.rows().iter();
        let is_there = rows.any(|row| row.path() == path && row.meaning().contains(meaning));
        assert!(is_there, "{path}: {explanation:#?}");
    }
}

#[test]
fn a_bad_message_is_explained_up_to_its_fault() {
    let octets = begin(&request(CAMEL2, ""), &[RELEASE, "a1050200020137"]);
    let explanation = codec(Options::new()).explain(&octets, None);
    let error = explanation.error().unwrap();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::Malformed, "components[1].invokeID")
    );
    assert_eq!(error.offset(), Some(octets.len() - 5));
    assert_eq!(covered(&explanation), octets.len() - 5);
}

#[test]
fn any_damage_is_explained_with_the_verdict_of_decoding() {
    let whole = sample();
    let cuts = (0..whole.len()).map(|length| whole[..length].to_vec());
    let flips = (0..whole.len() * 8).map(|bit| {
        let mut octets = whole.clone();
        octets[bit / 8] ^= 1 << (bit % 8);
        octets
    });
    for octets in cuts.chain(flips) {
        for lenient in [false, true] {
            let mut codec = codec(Options::new().lenient(lenient));
            let refusal = codec.decode(&octets, None).err();
            let explanation = codec.explain(&octets, None);
            assert_eq!(explanation.error(), refusal.as_ref());
            let end = covered(&explanation);
            assert!(refusal.is_some() || end == octets.len(), "{octets:02x?}");
        }
    }
}

#[test]
fn padding_has_a_row() {
    let options = sigcodec::Options::new().lenient(true);
    let mut codec = sigcodec::tcap::Codec::new(sigcodec::Catalogue::builtin(), options);
    let explanation = codec.explain(&[0x67, 0x03, 0x49, 0x01, 0x07, 0xff, 0xff], None);
    let last = explanation.rows().last().unwrap();
    assert_eq!((last.contents(), last.meaning()), (5..7, "padding"));
}
