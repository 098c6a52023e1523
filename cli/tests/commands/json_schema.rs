//! `describe --json-schema`, judged by an independent validator.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use jsonschema::Validator;
use serde_json::{Value, json};
use sigcodec::{Catalogue, Schema, Variant, View, hex};
use sigcodec_conformance::Generator;

use crate::run::{Folder, repository};

/// Of each kind, for each operation.
const CASES: usize = 3;
/// The faults that a JSON Schema can state.
const STATED: [&str; 6] = [
    "unknown-key",
    "wrong-type",
    "out-of-range",
    "missing-member",
    "multiple-alternatives",
    "no-source",
];

fn validator(folder: &Folder, name: &str) -> Validator {
    let document = folder
        .sh(&format!("sigcodec describe {name} --json-schema"))
        .json();
    jsonschema::validator_for(&document).unwrap()
}

fn name(schema: &Schema) -> String {
    format!("{} --variant {}", schema.name(), schema.variant())
}

#[track_caller]
fn assert_accepts(validator: &Validator, tree: &Value) {
    if let Err(error) = validator.validate(tree) {
        panic!("{error}\nin {tree}");
    }
}

fn assert_accepts_every_view(validator: &Validator, schema: &Schema, octets: &[u8]) {
    let tree = schema.decode(octets).unwrap();
    for view in [View::Full, View::Raw, View::Edit] {
        assert_accepts(validator, &tree.clone().with_view(view).to_value());
    }
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.is_file()).collect()
}

/// Gives `check` each vector of an operation that has a tree.
fn each_vector(kind: &str, mut check: impl FnMut(&Validator, &Schema, &Value)) {
    let (folder, mut validators) = (Folder::new(), HashMap::new());
    for path in files(&repository().join("vectors").join(kind)) {
        let vector: Value = fs::read_to_string(path).unwrap().parse().unwrap();
        let operation = vector["operation"].as_str().unwrap();
        if operation == "TCAP" || vector.get("tree").is_none() {
            continue;
        }
        let find = if vector["result"] == true {
            Catalogue::result
        } else {
            Catalogue::argument
        };
        let schema = find(Catalogue::builtin(), operation, vector["variant"].as_str()).unwrap();
        let known = validators.entry(name(schema));
        check(
            known.or_insert_with_key(|name| validator(&folder, name)),
            schema,
            &vector,
        );
    }
    assert!(!validators.is_empty());
}

#[test]
fn valid_vectors_are_accepted_in_every_view_and_from_every_source() {
    each_vector("valid", |validator, schema, vector| {
        let octets = hex::decode(vector["hex"].as_str().unwrap()).unwrap();
        assert_accepts_every_view(validator, schema, &octets);
        for source in vector["sources"].as_array().into_iter().flatten() {
            assert_accepts(validator, source);
        }
    });
}

#[test]
fn invalid_vectors_are_refused() {
    let mut unseen = STATED.to_vec();
    each_vector("invalid", |validator, _, vector| {
        let kind = vector["error"]["kind"].as_str().unwrap();
        if STATED.contains(&kind) {
            assert!(!validator.is_valid(&vector["tree"]), "{vector}");
            unseen.retain(|other| *other != kind);
        }
    });
    assert!(unseen.is_empty(), "no vector has {unseen:?}");
}

#[test]
fn generated_trees_of_every_operation_are_judged_as_the_encoder_judges_them() {
    let folder = Folder::new();
    for schema in Catalogue::builtin().variants().flat_map(Variant::schemas) {
        let (validator, generator) = (validator(&folder, &name(schema)), Generator::new(schema));
        for case in generator.cases(1).take(CASES) {
            assert_accepts(&validator, case.tree());
            assert_accepts_every_view(&validator, schema, case.octets());
        }
        for case in generator.invalid_cases(1).take(CASES) {
            if let Some(tree) = case.tree().filter(|_| STATED.contains(&case.kind().name())) {
                let (kind, path) = (case.kind(), case.path());
                assert!(
                    !validator.is_valid(tree),
                    "{schema:?}: {kind} at {path} in {tree}"
                );
            }
        }
    }
}

#[test]
fn the_validator_and_the_encoder_agree_on_a_type_that_contains_itself() {
    let text = "VARIANT v
        walk OPERATION ::= { CODE 1 ARGUMENT Node }
        Node ::= SEQUENCE {
            weight [0] INTEGER { none (0) } (-5..20),
            open   [1] BOOLEAN OPTIONAL,
            side   [2] CHOICE { left [0] NULL, right [1] Node } OPTIONAL,
            owner  [3] OCTET STRING AS address OPTIONAL,
            below  [4] SEQUENCE OF Node OPTIONAL
        }";
    let validator = validator(&Folder::new().with("v", text), "walk --schema v");
    let mut catalogue = Catalogue::new();
    catalogue.load(text).unwrap();
    let schema = catalogue.argument("walk", None).unwrap();
    for (node, is_good) in [
        (json!({"weight": "-5", "open": true, "side": {}}), true),
        (
            json!({"weight": "none", "open": "0", "side": {"left": true}}),
            true,
        ),
        (
            json!({"weight_name": "none", "owner_digits": 1234, "owner_noa": "1"}),
            true,
        ),
        (
            json!({"weight": 20, "_unknown": [{"after": "weight", "hex": "C100"}]}),
            true,
        ),
        (
            json!({"weight": 1, "side": {"_unknown": [{"after": null, "hex": "8500"}]}}),
            true,
        ),
        (json!({"weight": 21}), false),
        (json!({"weight": "21"}), false),
        (json!({"weight": 1.5}), false),
        (json!({"open": 1}), false),
        (json!({"weight": 1, "wieght": 1}), false),
        (json!({"weight": 1, "open": 2}), false),
        (json!({"weight": 1, "side": {"left": false}}), false),
        (
            json!({"weight": 1, "side": {"left": 1, "right": {"weight": 1}}}),
            false,
        ),
        (json!({"weight": 1, "owner_noa": 1}), false),
        (json!({"weight": 1, "owner_digits": "12d"}), false),
        (json!({"weight": 1, "owner": "123"}), false),
    ] {
        let tree = json!({"weight": 0, "below": [{"weight": 0, "side": {"right": node}}]});
        assert_eq!(
            (schema.encode(&tree).is_ok(), validator.is_valid(&tree)),
            (is_good, is_good),
            "{tree}"
        );
    }
}
