//! Trees, vectors, a schema file, baselines and capture lines of format version 1.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;
use serde_json::{Map, Value};
use sigcodec::{Catalogue, Converter, Options, Schema, Subject, View, hex, tcap};
use sigcodec_capture::calls::Calls;
use sigcodec_capture::{Carried, Framer, Item, Line, Trace};
use sigcodec_conformance::adapter::{Adapter, Declined};
use sigcodec_conformance::calls::Verdict;
use sigcodec_conformance::{Baseline, Gate, Suite};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/release")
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
        .load(&fs::read_to_string(stored("a5fed91/acme.asn")).unwrap())
        .unwrap();
    let (cases, mut broken) = (lines("a5fed91/trees.jsonl.gz"), Vec::new());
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
    replay("a5fed91/vectors.jsonl.gz", 800);
    replay("0605566/vectors.jsonl.gz", 100);
}

fn replay(archive: &str, fewest: usize) {
    let (folder, mut decoded) = (tempfile::tempdir().unwrap(), 0);
    for file in lines(archive) {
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
    assert!(decoded > fewest, "{decoded}");
    let schemas = Catalogue::builtin()
        .variants()
        .flat_map(|variant| variant.schemas());
    let report = Suite::new(schemas).replay(&Ours, folder.path()).unwrap();
    assert!(report.passed(), "{report}");
}

#[test]
fn stored_capture_lines_give_the_same_octets_and_frames() {
    let catalogue = Catalogue::builtin();
    let mut codec = tcap::Codec::new(catalogue, Options::new());
    let mut framer = Framer::new(Vec::new(), catalogue).unwrap();
    let cases = lines("0605566/lines.jsonl.gz");
    for case in &cases {
        let line = Line::parse(case["line"].as_str().unwrap())
            .unwrap()
            .unwrap();
        let Carried::Tree(tree) = line.carried() else {
            panic!("{case} has no tree");
        };
        let octets = codec.read_json(tree, None).unwrap().encode();
        assert_eq!(hex::encode(&octets), case["hex"]);
        framer.write_line(&line, &octets).unwrap();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, framer.finish().unwrap()).unwrap();
    let mut trace = Trace::new(catalogue, Options::new());
    trace.add_file(file.path().to_str().unwrap());
    for case in &cases {
        let Some(Item::Read(entry)) = trace.read() else {
            panic!("{case} is not read back");
        };
        let [then, now] = [case["line"].as_str().unwrap(), &entry.to_json()]
            .map(|line| line.parse::<Value>().unwrap());
        for key in ["time", "opc", "dpc", "calling", "called"] {
            assert_eq!(lost(&then[key], &now[key]), None, "{key} of {case}");
        }
    }
}

fn gate(name: &str) -> Gate {
    Gate::new().baseline(Baseline::parse(&fs::read_to_string(stored(name)).unwrap()))
}

#[test]
fn a_stored_baseline_covers_the_faults_of_its_codec() {
    let faulty = |schema: &Schema, octets: &[u8]| {
        let tree = schema.decode(octets)?;
        let seconds = tree.get("timervalue").and_then(|value| value.as_i64());
        if octets[1] == 0x80 || matches!(seconds, Some(128..=255)) {
            return Err(Declined::refused("planted"));
        }
        Ok(tree.encode())
    };
    let schema = Catalogue::builtin().argument("ResetTimer", Some("camel2"));
    let report = Suite::new([schema.unwrap()]).against(&faulty);
    assert!(!report.passed());
    let report = report.gated(gate("0605566/adapter-baseline.txt"));
    assert!(report.passed(), "{report}");
}

#[test]
fn a_stored_baseline_covers_the_findings_of_its_calls() {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add_file(stored("0605566/calls.pcap.gz").to_str().unwrap());
    let mut verdict = Verdict::default();
    for item in Calls::new(trace) {
        if let Item::Read(call) = item {
            verdict.add(&call);
        }
    }
    assert!(!verdict.passes(&Gate::new()));
    assert!(verdict.passes(&gate("0605566/calls-baseline.txt")));
}
