//! The measurement can itself be trusted, and can fail.

use sigcodec::{Catalogue, Schema, Variant};

use super::changes::{self, Fact};
use super::{Fate, Original, Strength};
use crate::{Generator, Suite};

fn charging() -> &'static Schema {
    let found = Catalogue::builtin().argument("applyChargingReport", Some("camel2"));
    found.unwrap()
}

#[test]
fn a_schema_written_out_again_is_the_same_schema() {
    let schemas = Catalogue::builtin().variants().flat_map(Variant::schemas);
    let originals: Vec<_> = schemas.filter_map(Original::of).collect();
    assert_eq!(originals.len(), 6);
    for original in originals {
        let catalogue = original.root.load().unwrap();
        let copy = catalogue.argument("mutant", None).unwrap();
        for case in Generator::new(original.schema).covering_cases() {
            assert_eq!(copy.encode(case.tree()).as_deref(), Ok(case.octets()));
            let decoded = |schema: &Schema| schema.decode(case.octets()).unwrap().to_json();
            assert_eq!(decoded(copy), decoded(original.schema));
        }
    }
}

#[test]
fn each_kind_of_fact_is_changed_and_caught() {
    let strength = Suite::new([charging()]).mutants().unwrap();
    assert!(strength.passed(), "{strength}");
    for (fact, name) in Fact::NAMES {
        let mut of_fact = strength.mutants.iter().filter(|mutant| mutant.fact == fact);
        assert!(
            of_fact.any(|mutant| matches!(mutant.fate, Fate::Caught(_))),
            "{name}"
        );
    }
}

#[test]
fn a_change_beyond_the_table_survives_and_fails_the_run() {
    let schema = Catalogue::builtin().argument("eventReportBCSM", Some("cs1"));
    let original = Original::of(schema.unwrap()).unwrap();
    let mut root = original.root.clone();
    root.inner
        .retain(|inner| original.oracle.documents(&[inner.member.name()]));
    assert!(root.inner.len() < original.root.inner.len());
    let mut mutant = original.mutant(&changes::all(&root, original.oracle)[0]);
    mutant.fate = original.fate(&root);
    let strength = Strength {
        mutants: vec![mutant],
        unsound: Vec::new(),
    };
    assert!(!strength.passed());
    assert!(strength.to_string().ends_with("FAILED: 0/1 mutants caught"));
}
