//! Trees, vectors and a schema file of format version 1.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;
use serde_json::{Map, Value};
use sigcodec::{Catalogue, Converter, Options, Schema, Subject, View, hex};
use sigcodec_conformance::Suite;
use sigcodec_conformance::adapter::{Adapter, Declined};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/release/a5fed91")
        .join(name)
}

fn lines(name: &str) -> Vec<Value> {
    let text = BufReader::new(GzDecoder::new(File::open(stored(name)).unwrap()));
    text.lines()
        .map(|line| line.unwrap().parse().unwrap())
        .collect()
}

fn converter<'c>(catalogue: &'c Catalogue, case: &Value, options: Options) -> Converter<'c> {
    let (operation, variant) = (
        case["operation"].as_str().unwrap(),
        case["variant"].as_str(),
    );
    let subject = match operation {
        "TCAP" => Subject::Tcap(variant.map(|name| catalogue.variant(name).unwrap())),
        _ if case["result"] == true => {
            Subject::Operation(catalogue.result(operation, variant).unwrap())
        }
        _ => Subject::Operation(catalogue.argument(operation, variant).unwrap()),
    };
    Converter::new(catalogue, subject, options)
}

/// Whether the helper `key` of a stored object had a wrong value, which is now corrected.
fn is_corrected(key: &str, object: &Map<String, Value>) -> bool {
    // An alphanumeric address, whose first octet is 5x or dx, was shown as digits.
    key.strip_suffix("_digits").is_some_and(|field| {
        let raw = object
            .get(field)
            .and_then(|raw| raw.get(0).unwrap_or(raw).as_str());
        object.get(&format!("{field}_noa")) == Some(&5.into())
            && raw.is_some_and(|raw| raw.starts_with(['5', 'd']))
    })
}

/// The path of a stored value that is now gone or different. Keys may have been added.
fn lost(then: &Value, now: &Value) -> Option<String> {
    match (then, now) {
        (Value::Object(object), Value::Object(_)) => object
            .iter()
            .filter(|(key, _)| !is_corrected(key, object))
            .find_map(|(key, then)| Some(format!(".{key}{}", lost(then, &now[key])?))),
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            then.iter().zip(now).find_map(|(then, now)| lost(then, now))
        }
        _ => (then != now).then(|| format!(" was {then}, is {now}")),
    }
}

#[test]
fn stored_trees_give_the_same_octets_and_keep_every_key() {
    let mut catalogue = Catalogue::new();
    catalogue
        .load(&fs::read_to_string(stored("acme.asn")).unwrap())
        .unwrap();
    let (cases, mut broken) = (lines("trees.jsonl.gz"), Vec::new());
    assert!(cases.len() > 1000);
    for case in &cases {
        let catalogue = if case["variant"] == "acme" {
            &catalogue
        } else {
            Catalogue::builtin()
        };
        let octets = hex::decode(case["hex"].as_str().unwrap()).unwrap();
        let mut converter = converter(catalogue, case, Options::new().defaults(false));
        let mut note = |what: String| {
            broken.push(format!(
                "{} {} {}: {what}",
                case["variant"], case["operation"], case["hex"]
            ))
        };
        for form in ["typed", "raw", "full", "edit"] {
            match converter
                .read_value(&case[form])
                .map(|content| content.encode())
            {
                Ok(again) if again == octets => {}
                Ok(again) => note(format!("the {form} tree gives {}", hex::encode(&again))),
                Err(error) => note(format!("the {form} tree is refused: {error}")),
            }
        }
        match converter.decode(&octets) {
            Ok(content) => lost(&case["full"], &content.to_value())
                .into_iter()
                .for_each(note),
            Err(error) => note(error.to_string()),
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

struct Ours;

impl Adapter for Ours {
    fn recode(&self, schema: &Schema, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        Ok(schema.decode(octets)?.encode())
    }

    fn decode(&self, schema: &Schema, octets: &[u8]) -> Result<Value, Declined> {
        Ok(schema.decode(octets)?.with_view(View::Raw).to_value())
    }

    fn encode(&self, schema: &Schema, tree: &Value) -> Result<Vec<u8>, Declined> {
        Ok(schema.encode(tree)?)
    }
}

#[test]
fn stored_vectors_replay_and_decode_to_their_trees() {
    let (folder, mut decoded) = (tempfile::tempdir().unwrap(), 0);
    for file in lines("vectors.jsonl.gz") {
        let (path, text) = (
            folder.path().join(file["path"].as_str().unwrap()),
            file["text"].as_str().unwrap(),
        );
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        for vector in serde_json::Deserializer::from_str(text)
            .into_iter::<Value>()
            .flatten()
        {
            let (Some(octets), Some(tree)) = (vector["hex"].as_str(), vector.get("tree")) else {
                continue;
            };
            let mut converter = converter(Catalogue::builtin(), &vector, Options::new());
            let now = converter
                .decode(&hex::decode(octets).unwrap())
                .unwrap()
                .to_value();
            assert_eq!(lost(tree, &now), None, "{path:?} {octets}");
            decoded += 1;
        }
    }
    assert!(decoded > 800, "{decoded}");
    let schemas = Catalogue::builtin()
        .variants()
        .flat_map(|variant| variant.schemas());
    let report = Suite::new(schemas).replay(&Ours, folder.path()).unwrap();
    assert!(report.passed(), "{report}");
}
