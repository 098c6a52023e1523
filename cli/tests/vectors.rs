//! Runs every file of `vectors/` through the library, and compares what it shows with `snapshots/`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use sigcodec::{Catalogue, Codec, Error, Options, Schema, View, hex};

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    entries.sort();
    entries
        .into_iter()
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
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
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(repository().join("snapshots").join(folder));
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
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

fn check_valid(vector: &Value) -> String {
    let (schema, input) = (schema(vector), octets(&vector["hex"]));
    let canonical = vector
        .get("canonical")
        .unwrap_or(&vector["hex"])
        .as_str()
        .unwrap();
    let encoded = |tree: &Value| hex::encode(&schema.encode(tree).unwrap());

    let tree = schema.decode(&input).unwrap();
    assert_eq!(
        tree.clone().with_view(View::Raw).to_json(),
        vector["tree"].to_string()
    );
    assert_eq!(tree.to_json().parse::<Value>().unwrap(), tree.to_value());
    assert_eq!(hex::encode(&tree.encode()), canonical);
    for (path, value) in vector["helpers"].as_object().into_iter().flatten() {
        assert_eq!(tree.get(path).as_ref(), Some(value), "{path}");
    }
    for source in vector["sources"].as_array().into_iter().flatten() {
        assert_eq!(encoded(source), canonical, "{source}");
    }
    for view in [View::Full, View::Raw, View::Edit] {
        let mut codec = Codec::new(Options::new().defaults(false).view(view));
        assert_eq!(
            encoded(&codec.decode(schema, &input).unwrap().to_value()),
            canonical,
            "{view:?}"
        );
    }
    format!("{:#}", tree.to_value())
}

fn refusal(vector: &Value) -> Error {
    let schema = schema(vector);
    match (vector.get("hex"), vector["json"].as_str()) {
        (Some(text), _) => schema.decode(&octets(text)).unwrap_err(),
        (None, Some(text)) => schema.encode_json(text).unwrap_err(),
        (None, None) => schema.encode(&vector["tree"]).unwrap_err(),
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
    each_vector("valid", check_valid);
}

#[test]
fn invalid_vectors_are_refused_as_stated() {
    each_vector("invalid", check_invalid);
}
