//! Runs every file of `vectors/` through the library, and compares what it shows with `snapshots/`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use sigcodec::{Catalogue, Codec, Error, Operation, Options, Schema, Variant, View, hex, tcap};

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.is_file()).collect()
}

fn snapshots_in(folder: impl AsRef<Path>) -> insta::Settings {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(repository().join("snapshots").join(folder));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings
}

/// Runs `check` on each vector of a kind, and snapshots the text that it gives.
fn each_vector(kind: &str, check: fn(&Value) -> String) {
    let paths = files(&repository().join("vectors").join(kind));
    assert!(!paths.is_empty());
    let fails = |path: &&PathBuf| {
        let vector: Value = serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap();
        let folder = path
            .parent()
            .unwrap()
            .strip_prefix(repository().join("vectors"))
            .unwrap();
        let mut settings = snapshots_in(folder);
        settings.set_description(vector["description"].as_str().unwrap());
        let name = path.file_stem().unwrap().to_str().unwrap();
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            settings.bind(|| insta::assert_snapshot!(name, check(&vector)))
        }))
        .is_err()
    };
    let failed: Vec<_> = paths.iter().filter(fails).collect();
    assert!(failed.is_empty(), "these vectors fail: {failed:#?}");
}

fn schema(vector: &Value) -> &'static Schema {
    let find = if vector["result"] == true {
        Catalogue::result
    } else {
        Catalogue::argument
    };
    find(
        Catalogue::builtin(),
        vector["operation"].as_str().unwrap(),
        vector["variant"].as_str(),
    )
    .unwrap()
}

fn octets(text: &Value) -> Vec<u8> {
    hex::decode(text.as_str().unwrap()).unwrap()
}

fn is_tcap(vector: &Value) -> bool {
    vector["operation"] == "TCAP"
}

/// The variant that serves a TCAP message without a context.
fn variant(vector: &Value) -> Option<&'static Variant> {
    let name = vector["variant"].as_str();
    name.map(|name| Catalogue::builtin().variant(name).unwrap())
}

/// The JSON text of `input`, and its octets when encoded again.
fn decode(vector: &Value, input: &[u8], options: Options) -> Result<(String, Vec<u8>), Error> {
    let (text, value, octets) = if is_tcap(vector) {
        let mut codec = tcap::Codec::new(Catalogue::builtin(), options);
        let message = codec.decode(input, variant(vector))?;
        (message.to_json(), message.to_value(), message.encode())
    } else {
        let mut codec = Codec::new(options);
        let tree = codec.decode(schema(vector), input)?;
        (tree.to_json(), tree.to_value(), tree.encode())
    };
    assert_eq!(text, value.to_string());
    Ok((text, octets))
}

fn encode(vector: &Value, tree: &Value) -> Result<Vec<u8>, Error> {
    if is_tcap(vector) {
        let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
        Ok(codec.read_value(tree, variant(vector))?.encode())
    } else {
        schema(vector).encode(tree)
    }
}

/// Gives the tree with its helpers.
fn check_valid(vector: &Value) -> Value {
    let input = octets(&vector["hex"]);
    let canonical = vector.get("canonical").unwrap_or(&vector["hex"]);
    let encoded = |tree: &Value| hex::encode(&encode(vector, tree).unwrap());
    let decoded = |options| decode(vector, &input, options).unwrap();
    let tree = |options| decoded(options).0.parse::<Value>().unwrap();

    let (raw, again) = decoded(Options::new().view(View::Raw));
    assert_eq!(raw, vector["tree"].to_string());
    assert_eq!(hex::encode(&again), *canonical);
    let full = tree(Options::new());
    for (path, value) in vector["helpers"].as_object().into_iter().flatten() {
        let pointer = format!("/{}", path.replace(['.', '['], "/").replace(']', ""));
        assert_eq!(full.pointer(&pointer), Some(value), "{path}");
        if !is_tcap(vector) {
            let by_path = schema(vector).decode(&input).unwrap().get(path);
            assert_eq!(by_path.as_ref(), Some(value), "{path}");
        }
    }
    for source in vector["sources"].as_array().into_iter().flatten() {
        assert_eq!(encoded(source), *canonical, "{source}");
    }
    for view in [View::Full, View::Raw, View::Edit] {
        let shown = tree(Options::new().defaults(false).view(view));
        assert_eq!(encoded(&shown), *canonical, "{view:?}");
    }
    full
}

fn refusal(vector: &Value) -> Error {
    match (vector.get("hex"), vector["json"].as_str()) {
        (Some(text), _) => decode(vector, &octets(text), Options::new()).unwrap_err(),
        (None, Some(text)) => schema(vector).encode_json(text).unwrap_err(),
        (None, None) => encode(vector, &vector["tree"]).unwrap_err(),
    }
}

fn check_invalid(vector: &Value) -> String {
    let (error, expected) = (refusal(vector), &vector["error"]);
    assert_eq!(error.kind().name(), expected["kind"], "{error}");
    assert_eq!(error.path(), expected["path"], "{error}");
    assert_eq!(
        error.offset().is_some(),
        vector.get("hex").is_some(),
        "{error}"
    );
    if let Some(offset) = expected["offset"].as_u64() {
        assert_eq!(error.offset(), Some(offset as usize), "{error}");
    }
    error.to_string()
}

#[test]
fn valid_vectors_decode_and_encode_as_stated() {
    each_vector("valid", |vector| format!("{:#}", check_valid(vector)));
}

#[test]
fn invalid_vectors_are_refused_as_stated() {
    each_vector("invalid", check_invalid);
}

fn catalogue_vectors(variant: &Variant) -> Vec<Value> {
    let path = repository().join(format!("vectors/catalogue/{}.jsonl", variant.name()));
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    text.lines().map(|line| line.parse().unwrap()).collect()
}

/// As in `operation 71 anyTimeInterrogation result`. One without data has no part.
fn heading(kind: &str, code: i64, name: &str, is_result: Option<bool>) -> String {
    let part = match is_result {
        Some(true) => " result",
        Some(false) if kind == "error" => " parameter",
        Some(false) => " argument",
        None => "",
    };
    format!("{kind} {code} {name}{part}")
}

fn vector_heading(vector: &Value) -> String {
    heading(
        vector["kind"].as_str().unwrap(),
        vector["code"].as_i64().unwrap(),
        vector["operation"].as_str().unwrap(),
        vector["result"].as_bool(),
    )
}

fn operation_headings(kind: &str, operation: &Operation) -> Vec<String> {
    let parts = match (operation.argument(), operation.result()) {
        (Some(_), Some(_)) => vec![Some(false), Some(true)],
        (Some(_), None) => vec![Some(false)],
        (None, Some(_)) => vec![Some(true)],
        (None, None) => vec![None],
    };
    let of_part = |part| heading(kind, operation.code(), operation.name(), part);
    parts.into_iter().map(of_part).collect()
}

#[test]
fn every_operation_and_error_has_a_vector_with_its_code() {
    for variant in Catalogue::builtin().variants() {
        let operations = variant.operations().iter().map(|each| ("operation", each));
        let wanted: BTreeSet<_> = operations
            .chain(variant.errors().iter().map(|each| ("error", each)))
            .flat_map(|(kind, operation)| operation_headings(kind, operation))
            .collect();
        let given = catalogue_vectors(variant);
        let given: BTreeSet<_> = given.iter().map(vector_heading).collect();
        let unmatched: Vec<_> = wanted.symmetric_difference(&given).collect();
        assert!(
            unmatched.is_empty(),
            "{} and its vectors differ in {unmatched:#?}; peers/proof/README.md says how to add some",
            variant.name()
        );
    }
}

#[test]
fn catalogue_vectors_decode_and_encode_as_stated() {
    for variant in Catalogue::builtin().variants() {
        let lines = catalogue_vectors(variant).into_iter().map(|vector| {
            let tree = vector
                .get("hex")
                .map(|_| format!(": {}", check_valid(&vector)));
            vector_heading(&vector) + &tree.unwrap_or_default()
        });
        let text = lines.collect::<Vec<_>>().join("\n");
        snapshots_in("catalogue").bind(|| insta::assert_snapshot!(variant.name(), text));
    }
}
