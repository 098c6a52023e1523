//! The inputs that fuzzing starts from: our vectors, generated cases and a few written samples.
//!
//! The seeds of the `capture` target come from the tests of `sigcodec-capture`.

mod tcap;

use std::{fs, io};

use serde_json::Value;
use sigcodec::{Catalogue, Options, Schema, hex};
use sigcodec_conformance::{Case, Generator};
pub(crate) use tcap::messages;

use crate::subject::{Input, Parts, Subject, Tcap};
use crate::{files, home, selector};

/// Between them they use every word of the notation.
pub(crate) const SCHEMA_FILES: [(&str, &str); 3] = [
    ("extends", include_str!("extends.asn")),
    ("recursive", include_str!("recursive.asn")),
    ("scalars", include_str!("scalars.asn")),
];

/// Each has both sides of its dialogue.
pub(crate) const SCENARIO_FILES: [(&str, &str); 3] = [
    (
        "announcement",
        include_str!("../../../samples/announcement.json"),
    ),
    ("busy", include_str!("../../../samples/busy.json")),
    ("prepaid", include_str!("../../../samples/prepaid.json")),
];

/// How much of the catalogue seeds and dictionaries are made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The documented operations: little enough to keep in git.
    Documented,
    /// Every schema, context and vector.
    Catalogue,
}

impl Extent {
    pub(crate) fn schemas(self) -> Vec<&'static Schema> {
        match self {
            Self::Documented => selector::documented().collect(),
            Self::Catalogue => selector::catalogue().collect(),
        }
    }
}

/// One file of a corpus.
pub struct Seed {
    /// The target that reads it.
    pub target: &'static str,
    /// The file's name.
    pub name: String,
    /// Its contents.
    pub input: Vec<u8>,
}

#[derive(Default)]
struct Seeds(Vec<Seed>);

/// The seeds of every target but `capture`.
pub fn all(extent: Extent) -> io::Result<Vec<Seed>> {
    let mut seeds = Seeds::default();
    for schema in extent.schemas() {
        seeds.add_generated(schema);
    }
    seeds.add_message("generated", 0, &[&[0], &decisions()[..]].concat());
    for (name, variant, message) in messages(extent) {
        let reading = Tcap(selector::variant(variant)).read(
            Input::Value(&message),
            Options::new(),
            Parts::Octets,
        );
        let reading = reading.map_err(|error| io::Error::other(format!("{name}: {error}")))?;
        seeds.add_message(&name, variant, &reading.octets);
        seeds.add_message(
            &format!("{name}-json"),
            variant,
            message.to_string().as_bytes(),
        );
    }
    for (name, text) in SCHEMA_FILES {
        seeds.add(
            "notation",
            name,
            [text.as_bytes(), b"\0", &decisions()].concat(),
        );
    }
    for (name, text) in SCENARIO_FILES {
        seeds.add("scenario", name, text.into());
    }
    for turns in [8, 24] {
        let heard = crate::targets::link::conversation(turns);
        for (side, input) in ["service", "switch"].into_iter().zip(heard) {
            seeds.add("link", &format!("{side}-{turns}"), input);
        }
    }
    seeds.add_vectors(extent)?;
    Ok(seeds.0)
}

/// Bytes with no pattern that matters, so that a generator takes varied turns.
fn decisions() -> Vec<u8> {
    (1..=96_u32).map(|n| (n * n * 73 / 7) as u8).collect()
}

/// Of a schema's covering cases, the one with the most members that is still short.
fn rich_case(schema: &Schema) -> Option<Case> {
    let generator = Generator::standard(schema);
    let short = generator
        .covering_cases()
        .take(20)
        .filter(|case| case.octets().len() <= 400);
    short.max_by_key(|case| case.tree().to_string().matches(':').count())
}

fn label(schema: &Schema) -> String {
    format!("{}-{}", schema.variant(), schema.name())
}

impl Seeds {
    fn add(&mut self, target: &'static str, name: &str, input: Vec<u8>) {
        let name = name.into();
        self.0.push(Seed {
            target,
            name,
            input,
        });
    }

    fn add_message(&mut self, name: &str, variant: u8, message: &[u8]) {
        let subject = sigcodec::Subject::Tcap(selector::variant(variant));
        self.add("tcap", name, selector::join_subject(subject, message));
    }

    fn add_generated(&mut self, schema: &Schema) {
        let mut add =
            |target, rest: &[u8]| self.add(target, &label(schema), selector::join(schema, rest));
        add("trees", &decisions());
        if let Some(case) = rich_case(schema) {
            add("octets", case.octets());
            add("json", case.tree().to_string().as_bytes());
        }
    }

    /// The small corpus takes the valid vectors that the generator has nothing like: other BER
    /// spellings and unknown elements.
    fn add_vectors(&mut self, extent: Extent) -> io::Result<()> {
        let root = home().join("../vectors");
        for file in files(&root)? {
            let path = file.strip_prefix(&root).unwrap_or(&file).to_string_lossy();
            let Some(name) = path.strip_suffix(".json") else {
                continue;
            };
            let vector: Value = serde_json::from_slice(&fs::read(&file)?)?;
            let is_odd =
                vector["canonical"].is_string() || vector["tree"].to_string().contains("_unknown");
            if extent == Extent::Catalogue || is_odd && vector["error"].is_null() {
                let added = self.add_vector(&name.replace(['/', '\\'], "-"), &vector, extent);
                added.map_err(|error| io::Error::other(format!("{path}: {error}")))?;
            }
        }
        Ok(())
    }

    fn add_vector(
        &mut self,
        name: &str,
        vector: &Value,
        extent: Extent,
    ) -> Result<(), sigcodec::Error> {
        let (operation, variant) = (vector["operation"].as_str(), vector["variant"].as_str());
        let octets = vector["hex"].as_str().map(hex::decode).transpose()?;
        let tree = vector["sources"].get(0).or(vector.get("tree"));
        let text = tree
            .filter(|_| extent == Extent::Catalogue)
            .map(|tree| tree.to_string().into());
        for (target, rest) in [("octets", octets), ("json", text)] {
            let (Some(operation), Some(rest)) = (operation, rest) else {
                continue;
            };
            if operation.eq_ignore_ascii_case("TCAP") {
                let variant = selector::named_octet(variant.unwrap_or_default());
                self.add_message(&format!("{name}-{target}"), variant, &rest);
                continue;
            }
            let schema = match vector["result"].as_bool() {
                Some(true) => Catalogue::builtin().result(operation, variant),
                _ => Catalogue::builtin().argument(operation, variant),
            }?;
            self.add(target, name, selector::join(schema, &rest));
        }
        Ok(())
    }
}
