use std::collections::BTreeSet;

use arbitrary::Unstructured;
use serde_json::Value;
use sigcodec::{Catalogue, Options, Variant, tcap};

use super::agreement;
use crate::dice::Stream;
use crate::{Generator, Suite, oracle};

fn assert_holds(catalogue: &Catalogue, variant: Option<&Variant>, cases: u32) {
    let report = Suite::new([]).tcap(catalogue, variant).cases(cases).run();
    let coverage = report.rows[0].coverage.as_ref().unwrap();
    assert!(report.passed() && coverage.missed.is_empty(), "{report}");
    assert!(coverage.shares.iter().all(|share| share.total > 0));
}

#[test]
fn the_properties_hold_under_every_context() {
    assert_holds(Catalogue::builtin(), None, 300);
}

#[test]
fn the_properties_hold_where_a_variant_is_given() {
    let mut catalogue = Catalogue::new();
    let text = "VARIANT acme EXTENDS camel1
        topUp OPERATION ::= { CODE 120 ARGUMENT SEQUENCE { amount [0] INTEGER (1..500) } }";
    catalogue.load(text).unwrap();
    for name in ["camel1", "acme"] {
        assert_holds(&catalogue, catalogue.variant(name).ok(), 50);
    }
}

#[test]
fn the_directed_cases_hold_every_context_and_every_code() {
    let (catalogue, mut seen) = (Catalogue::builtin(), BTreeSet::new());
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    for case in Generator::tcap(catalogue, None).covering_cases() {
        seen.insert(text(&case.decoded()["dialogue"]["context"]));
        for part in case.decoded()["components"]
            .as_array()
            .into_iter()
            .flatten()
        {
            seen.insert(
                ["variant", "operation", "error"]
                    .map(|key| text(&part[key]))
                    .concat(),
            );
        }
    }
    for variant in catalogue
        .variants()
        .filter(|variant| variant.contexts().count() > 0)
    {
        let codes = variant.operations().iter().chain(variant.errors());
        let names = codes.map(|operation| [variant.name(), operation.name()].concat());
        for wanted in names.chain(variant.contexts().map(|(_, dotted)| dotted.to_owned())) {
            assert!(seen.contains(&wanted), "{wanted}");
        }
    }
}

#[test]
fn standard_messages_have_no_finding_outside_their_parameters() {
    let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    for case in Generator::standard_tcap(Catalogue::builtin(), None)
        .cases(1)
        .take(500)
    {
        assert_eq!(
            codec.read_value(case.tree(), None).unwrap().encode(),
            case.octets()
        );
        let message = codec.decode(case.octets(), None).unwrap();
        assert!(!message.to_json().contains("parameter_hex"), "{case:?}");
        for finding in message.lint().findings() {
            assert!(
                finding.path().contains(".parameter."),
                "{finding:?} in {case:?}"
            );
        }
    }
}

#[test]
fn the_codec_and_the_oracle_agree_on_damaged_messages() {
    let generator = Generator::tcap(Catalogue::builtin(), None);
    let (mut random, mut read, mut refused) = (Stream::new(1), 0, 0);
    for _ in 0..300 {
        let case = generator.arbitrary(&mut Unstructured::new(&random.octets(48)));
        for _ in 0..20 {
            let mut octets = case.octets().to_vec();
            let at = random.below(octets.len());
            octets[at] ^= 1 << random.below(8);
            assert_eq!(
                agreement(&octets),
                Ok(()),
                "{}",
                sigcodec::hex::encode(&octets)
            );
            match oracle::tcap::read(&octets) {
                Ok(_) => read += 1,
                Err(oracle::Refusal::Invalid(_)) => refused += 1,
                Err(_) => {}
            }
        }
    }
    assert!(
        read > 1000 && refused > 1000,
        "{read} read, {refused} refused"
    );
}
