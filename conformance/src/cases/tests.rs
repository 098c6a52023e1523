//! What the generator promises of its cases.

use std::collections::HashSet;

use arbitrary::Unstructured;
use proptest::test_runner::{TestCaseError, TestError, TestRunner};
use serde_json::json;
use sigcodec::{Catalogue, ErrorKind, Schema};

use super::Generator;
use crate::dice::Stream;
use crate::oracle::generic::{self, Contents, Element};

fn schema(operation: &str, variant: &str) -> &'static Schema {
    Catalogue::builtin()
        .argument(operation, Some(variant))
        .unwrap()
}

#[test]
fn standard_cases_keep_to_every_rule() {
    for schema in Catalogue::builtin()
        .variants()
        .flat_map(|variant| variant.schemas())
    {
        let generator = Generator::standard(schema);
        for case in generator.covering_cases().chain(generator.cases(1).take(5)) {
            assert_eq!(
                schema.encode(case.tree()).as_deref(),
                Ok(case.octets()),
                "{schema:?} {case:?}"
            );
            let report = schema.decode(case.octets()).unwrap().lint();
            let finding = report.findings().first();
            assert!(finding.is_none(), "{schema:?} {finding:?} {case:?}");
        }
    }
}

#[test]
fn standard_charging_strings_keep_to_their_size() {
    // TS 29.078: 4 to 225 octets. An empty `aOC-extension` would take 2.
    let schema = Catalogue::builtin()
        .argument("sendChargingInformation", Some("camel4"))
        .unwrap();
    for case in Generator::standard(schema).cases(1).take(300) {
        let charging = &case.decoded()["sCIBillingChargingCharacteristics"];
        assert_ne!(charging["aOC-extension"], serde_json::json!({}));
    }
}

#[test]
fn lengths_fall_on_both_sides_of_each_edge_at_each_level() {
    fn note(element: &Element, level: usize, seen: &mut HashSet<(usize, usize)>) {
        let length = match &element.contents {
            Contents::Primitive(octets) => octets.len(),
            Contents::Constructed(inner) => {
                inner.iter().for_each(|inner| note(inner, level + 1, seen));
                inner
                    .iter()
                    .map(|inner| generic::write(inner).unwrap().len())
                    .sum()
            }
        };
        seen.insert((level, length));
    }
    let mut seen = HashSet::new();
    for case in Generator::new(schema("eventReportBCSM", "cs1"))
        .cases(1)
        .take(5000)
    {
        note(&generic::read(case.octets()).unwrap(), 0, &mut seen);
    }
    for level in 0..=3 {
        for length in [127, 128, 255, 256] {
            assert!(seen.contains(&(level, length)), "{length} at level {level}");
        }
    }
}

#[test]
fn a_failing_case_shrinks_to_the_members_that_matter() {
    let strategy = Generator::new(schema("initialDP", "camel3"));
    let outcome = TestRunner::deterministic().run(&strategy, |case| {
        match case
            .decoded()
            .pointer("/locationInformation/ageOfLocationInformation")
        {
            Some(age) if age != 0 => Err(TestCaseError::fail("aged")),
            _ => Ok(()),
        }
    });
    let Err(TestError::Fail(_, case)) = outcome else {
        panic!("no case had an age");
    };
    let age = &case.tree()["locationInformation"]["ageOfLocationInformation"];
    let expected =
        json!({"serviceKey": 0, "locationInformation": {"ageOfLocationInformation": age}});
    assert_eq!(case.tree(), &expected);
}

#[test]
fn any_bytes_spell_a_valid_case() {
    let schema = schema("insertSubscriberData", "map3");
    let (generator, mut distinct) = (Generator::new(schema), HashSet::new());
    for length in 0..200 {
        let bytes = Stream::new(length).octets(3 * length as usize);
        let case = generator.arbitrary(&mut Unstructured::new(&bytes));
        assert_eq!(schema.encode(case.tree()).as_deref(), Ok(case.octets()));
        distinct.insert(case.octets().to_vec());
    }
    assert!(distinct.len() > 180);
}

#[test]
fn a_missing_coding_scheme_is_the_only_fault_of_its_case() {
    let generator = Generator::new(schema("unstructuredSS-Notify", "map2"));
    let missing = (ErrorKind::MissingMember, "ussd-DataCodingScheme");
    let cases = generator.invalid_cases(1);
    for case in cases
        .filter(|case| (case.kind(), case.path()) == missing)
        .take(20)
    {
        assert_eq!(case.tree().unwrap().get("ussd-String_text"), None);
    }
}
