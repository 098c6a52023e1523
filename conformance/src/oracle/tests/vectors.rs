//! The oracle against `vectors/`, and `vectors/` against the rows of the tables.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Oracle, Refusal, agrees, octets};
use crate::oracle::shape::Shape;

/// Operation, variant and whether the result is meant.
const SUBJECTS: [(&str, &str, bool); 6] = [
    ("eventReportBCSM", "cs1", false),
    ("eventReportBCSM", "camel-draft", false),
    ("callInformationReport", "camel2", false),
    ("applyChargingReport", "camel2", false),
    ("anyTimeInterrogation", "map3", true),
    ("anyTimeInterrogation", "map3-explicit", true),
];

/// The valid vectors that go beyond the tables although they are DER and have no unknown element.
const BEYOND_THE_TABLES: [&str; 1] = ["standard-member-beyond-the-table.json"];

/// The vectors in one folder of `vectors/`.
pub(in crate::oracle) fn files(folder: &str) -> Vec<(PathBuf, Value)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../vectors");
    let files = fs::read_dir(root.join(folder)).into_iter().flatten();
    files
        .map(|file| file.unwrap().path())
        .map(|file| {
            let vector: Value = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
            (file, vector)
        })
        .collect()
}

fn load(verdict: &str, subject: (&str, &str, bool)) -> (Oracle, Vec<(PathBuf, Value)>) {
    let (operation, variant, result) = subject;
    let vectors = files(&format!("{verdict}/{variant}/{operation}"))
        .into_iter()
        .filter(|(_, vector)| vector["result"] == result);
    let oracle = Oracle::find(operation, variant, result).unwrap();
    (oracle, vectors.collect())
}

fn helpers(vector: &Value) -> impl Iterator<Item = (&String, &Value)> {
    vector["helpers"].as_object().into_iter().flatten()
}

fn sources(vector: &Value) -> impl Iterator<Item = &Value> {
    vector["sources"].as_array().into_iter().flatten()
}

#[test]
fn the_oracle_reads_and_writes_the_valid_vectors() {
    for subject in SUBJECTS {
        let (oracle, vectors) = load("valid", subject);
        assert!(!vectors.is_empty(), "{subject:?}");
        for (file, vector) in vectors {
            let der = vector.get("canonical").unwrap_or(&vector["hex"]);
            let der = octets(der.as_str().unwrap());
            if vector["tree"].to_string().contains("_unknown")
                || BEYOND_THE_TABLES.iter().any(|name| file.ends_with(name))
            {
                assert!(super::is_outside(oracle.read(&der)), "{file:?}");
                continue;
            }
            let tree = oracle
                .read(&der)
                .unwrap_or_else(|e| panic!("{file:?}: {e}"));
            assert_eq!(agrees(&vector["tree"], &tree), Ok(()), "{file:?}");
            for (path, value) in helpers(&vector) {
                let pointer = format!("/{}", path.replace(['.', '['], "/").replace(']', ""));
                assert_eq!(tree.pointer(&pointer), Some(value), "{file:?}: {path}");
            }
            for source in sources(&vector) {
                assert_eq!(oracle.write(source).as_ref(), Ok(&der), "{file:?}");
            }
            match oracle.read(&octets(vector["hex"].as_str().unwrap())) {
                Err(Refusal::OutsideTable(_)) => {}
                respelt => assert_eq!(respelt, Ok(tree), "{file:?}"),
            }
        }
    }
}

#[test]
fn the_oracle_refuses_the_invalid_vectors() {
    for subject in SUBJECTS {
        let (oracle, vectors) = load("invalid", subject);
        for (file, vector) in vectors {
            let refusal = match (vector["hex"].as_str(), vector.get("tree")) {
                (Some(hex), _) => oracle.read(&octets(hex)).err(),
                (_, Some(tree)) => oracle.write(tree).err(),
                _ => continue,
            };
            // The oracle cannot tell these from a standard's other members or BER's other lengths.
            let may_be_outside = vector["error"]["kind"] == "unknown-key"
                || [
                    "missing-end-marker",
                    "reserved-length",
                    "indefinite-primitive",
                ]
                .iter()
                .any(|name| file.file_stem().is_some_and(|stem| stem == *name));
            match refusal {
                Some(Refusal::Invalid(_)) => {}
                Some(Refusal::OutsideTable(_)) if may_be_outside => {}
                other => panic!("{file:?}: {other:?}"),
            }
        }
    }
}

fn table_rows(shape: &Shape, parent: &str, rows: &mut BTreeSet<String>) {
    for row in shape.rows() {
        let path = format!("{parent}.{}", row.name);
        let helpers = row.shape.helpers().iter();
        rows.extend(helpers.map(|helper| format!("{path}_{}", helper.suffix)));
        table_rows(row.shape, &path, rows);
        rows.insert(path);
    }
}

fn strike_out(tree: &Value, parent: &str, rows: &mut BTreeSet<String>) {
    for entry in tree.as_array().into_iter().flatten() {
        strike_out(entry, parent, rows);
    }
    for (key, value) in tree.as_object().into_iter().flatten() {
        let path = format!("{parent}.{key}");
        rows.remove(&path);
        strike_out(value, &path, rows);
    }
}

#[test]
fn every_row_of_the_tables_is_in_a_valid_vector() {
    // `map3-explicit` has the rows of `map3`.
    for subject in SUBJECTS.into_iter().filter(|s| s.1 != "map3-explicit") {
        let (oracle, vectors) = load("valid", subject);
        let mut rows = BTreeSet::new();
        table_rows(oracle.shape, "", &mut rows);
        assert!(!rows.is_empty());
        for (_, vector) in &vectors {
            strike_out(&vector["tree"], "", &mut rows);
            for (path, _) in helpers(vector) {
                let steps: Vec<_> = path.split('.').flat_map(|s| s.split('[').next()).collect();
                rows.remove(&format!(".{}", steps.join(".")));
            }
        }
        assert!(rows.is_empty(), "{subject:?} has no vector for {rows:#?}");
    }
}
