//! The mutator reaches what breaks decoders, judged by what the codec says of its messages.

use std::collections::BTreeSet;

use sigcodec::{Catalogue, Options, Schema, hex, tcap};
use sigcodec_conformance::fuzz::Mutator;

const MOST: usize = 200_000;

fn vendor() -> Catalogue {
    let mut catalogue = Catalogue::new();
    let text = "VARIANT acme
        note OPERATION ::= { CODE 1 ARGUMENT SEQUENCE {
          count [0] INTEGER (0..9), bits [1] BIT STRING, oid [2] OBJECT IDENTIFIER,
          text [3] OCTET STRING, rare [77] SEQUENCE { deep [5] NULL } OPTIONAL, ... } }";
    catalogue.load(text).unwrap();
    catalogue
}

fn note(catalogue: &Catalogue) -> &Schema {
    catalogue.argument("note", Some("acme")).unwrap()
}

#[test]
fn one_change_reaches_each_kind_of_fault_and_spelling() {
    let catalogue = vendor();
    let (schema, mut seen) = (note(&catalogue), BTreeSet::new());
    let message = hex::decode("3010800101810304a5f082022a038302abcd").unwrap();
    let plain = schema.decode(&message).unwrap().to_value();
    for seed in 0..40_000 {
        let changed = Mutator::new(schema).mutate(&message, MOST, seed);
        assert!(changed.len() <= MOST);
        let has = |octets: &[u8]| {
            changed
                .windows(octets.len())
                .take(40)
                .any(|own| own == octets)
        };
        if has(b"\x84\xff\xff\xff\xff") {
            seen.insert("a length of 32 bits".to_owned());
        }
        seen.insert(match schema.decode(&changed) {
            Err(error) => format!("{} {}", error.kind(), error.message()),
            Ok(_) if changed.len() > 65_535 => "a long value".into(),
            Ok(tree) if tree.field("rare.deep").is_some() => "a spliced member".into(),
            Ok(tree) if has(b"\xa1") && tree.to_value() == plain => "split bits".into(),
            Ok(tree) if has(b"\xa3") && tree.to_value() == plain => "split octets".into(),
            Ok(_) => continue,
        });
    }
    for wanted in [
        "a length of 32 bits",
        "a long value",
        "a spliced member",
        "split bits",
        "split octets",
        "deeper than the limit",
        "only the last segment may have unused bits",
        "expected a string segment",
        "larger than 30 bits",
        "expected 0 to 9, found 10",
        "at most 64 bits",
        "whole arcs",
        "repeated-member",
        "out-of-order",
        "wrong-form",
    ] {
        assert!(seen.iter().any(|one| one.contains(wanted)), "{wanted}");
    }
}

#[test]
fn any_octets_can_be_changed_within_any_room_and_a_seed_names_the_change() {
    let catalogue = vendor();
    let (mutator, mut message) = (Mutator::new(note(&catalogue)), Vec::new());
    for seed in 0..5000 {
        let most = [0, 1, 7, 300, 300, 300, 5000][seed as usize / 20 % 7];
        let mut buffer = message.clone();
        buffer.resize(message.len().max(most), 0);
        let size = mutator.mutate_in_place(&mut buffer, message.len(), most, seed);
        message = mutator.mutate(&message, most, seed.into());
        assert!(size <= most && buffer[..size] == message);
    }
}

#[test]
fn tcap_needs_no_seed_and_many_of_its_changes_stay_valid() {
    let camel1 = Catalogue::builtin().variant("camel1").ok();
    let mutator = Mutator::tcap(Catalogue::builtin(), camel1);
    let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    let message = mutator.mutate(&[], MOST, 1);
    assert!(codec.decode(&message, camel1).is_ok());
    let changed = (0..1000).map(|seed| mutator.mutate(&message, 1000, seed));
    let distinct = BTreeSet::from_iter(changed);
    let valid = distinct
        .iter()
        .filter(|one| codec.decode(one, camel1).is_ok());
    assert!((50..700).contains(&valid.count()));
}
