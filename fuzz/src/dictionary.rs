//! libFuzzer dictionaries, made from the schema tables.

use serde_json::Value;
use sigcodec::Catalogue;
use sigcodec::schema::Member;
use sigcodec_conformance::fuzz::Dictionary;
use sigcodec_conformance::verdict::{members, range_ends};

use crate::seeds::{self, Extent};

const JSON_FORMS: [&str; 8] = [
    r#""_unknown":[{"after":null,"hex":"c10100"}],"#,
    "_hex",
    "_name",
    "true",
    "null",
    "{}",
    r"\u0000",
    "1e2",
];

/// Each target that has a dictionary, with the text of that.
pub fn all(extent: Extent) -> [(&'static str, String); 4] {
    let [mut octets, mut json, mut notation] = [(); 3].map(|()| Dictionary::default());
    JSON_FORMS.into_iter().for_each(|form| json.add(form));
    for schema in extent.schemas() {
        octets.add_schema(schema);
        for member in members(schema) {
            json_words(member).for_each(|word| json.add(word));
            notation.add(member.type_name().unwrap_or_default());
            notation.add(
                member
                    .family()
                    .map_or(String::new(), |name| format!(" AS {name}")),
            );
        }
    }
    let mut tcap = octets.clone();
    for variant in Catalogue::builtin().variants() {
        notation.add(format!("EXTENDS {}", variant.name()));
        if extent == Extent::Catalogue {
            tcap.add_tcap(variant);
        }
    }
    for (_, text) in seeds::SCHEMA_FILES {
        keywords(text).for_each(|word| notation.add(word));
    }
    for (_, _, message) in seeds::messages(extent) {
        add_keys(&message, &mut tcap);
    }
    const HEADING: &str = "# Made by `cargo run -p sigcodec-fuzz --example refresh`.";
    [
        ("octets", octets),
        ("json", json),
        ("notation", notation),
        ("tcap", tcap),
    ]
    .map(|(target, words)| (target, format!("{HEADING}\n{words}")))
}

/// A member's key, its helpers' suffixes, its named values and its edge values.
fn json_words(member: Member<'_>) -> impl Iterator<Item = String> {
    let names = member.named_values().map(|(name, _)| name);
    let names = names
        .chain([member.name()])
        .map(|name| format!("\"{name}\""));
    let suffixes = member
        .helpers()
        .iter()
        .map(|helper| format!("_{}", helper.suffix()));
    names
        .chain(suffixes)
        .chain(range_ends(member).map(|number| number.to_string()))
}

fn keywords(text: &str) -> impl Iterator<Item = Vec<u8>> {
    let words = text.split_whitespace();
    words
        .filter(|word| !word.contains(char::is_lowercase))
        .map(Vec::from)
}

/// The keys of TCAP itself. Those of parameters are for the `json` target.
fn add_keys(tree: &Value, words: &mut Dictionary) {
    for entry in tree.as_array().into_iter().flatten() {
        add_keys(entry, words);
    }
    for (key, value) in tree.as_object().into_iter().flatten() {
        words.add(format!("\"{key}\""));
        if key != "parameter" {
            add_keys(value, words);
        }
    }
}
