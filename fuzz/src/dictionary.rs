//! libFuzzer dictionaries, made from the schema tables.

use std::collections::BTreeSet;
use std::fmt::Write;

use serde_json::Value;
use sigcodec::schema::Member;
use sigcodec::{Catalogue, Schema};

use crate::seeds::{self, Extent};

/// libFuzzer ignores longer entries.
const MOST_OCTETS: usize = 64;

/// Spellings of a length that no table holds: indefinite, its end, padded and long (X.690 §8.1.3).
const LENGTHS: [&[u8]; 5] = [b"\x80", b"\0\0", b"\x81\x01", b"\x81\x80", b"\x82\x01\0"];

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

type Words = BTreeSet<Vec<u8>>;

/// Each target that has a dictionary, with the text of that.
pub fn all(extent: Extent) -> [(&'static str, String); 4] {
    let mut octets = Words::from(LENGTHS.map(Vec::from));
    let mut json = Words::from(JSON_FORMS.map(Vec::from));
    let mut notation = Words::new();
    for member in extent.schemas().into_iter().flat_map(members) {
        octets.extend(octet_words(member));
        json.extend(json_words(member).map(Vec::from));
        notation.extend(member.type_name().map(Vec::from));
        notation.extend(member.family().map(|name| format!(" AS {name}").into()));
    }
    for variant in Catalogue::builtin().variants() {
        notation.insert(format!("EXTENDS {}", variant.name()).into());
    }
    notation.extend(
        seeds::SCHEMA_FILES
            .iter()
            .flat_map(|(_, text)| keywords(text)),
    );
    let mut tcap = octets.clone();
    for (_, _, message) in seeds::messages(extent) {
        let context = message["dialogue"]["context"].as_str();
        tcap.extend(context.map(object_identifier));
        add_keys(&message, &mut tcap);
    }
    [
        ("octets", octets),
        ("json", json),
        ("notation", notation),
        ("tcap", tcap),
    ]
    .map(|(target, words)| (target, text(&words)))
}

/// Every member of a schema, once.
fn members(schema: &Schema) -> Vec<Member<'_>> {
    let (mut waiting, mut seen, mut all) = (vec![schema.root()], BTreeSet::new(), Vec::new());
    while let Some(member) = waiting.pop() {
        if seen.insert(member.id()) {
            waiting.extend(member.members().chain(member.entry()));
            all.push(member);
        }
    }
    all
}

/// The ends of a member's range, and the numbers just outside it.
fn edges(member: Member<'_>) -> impl Iterator<Item = i64> {
    member.range().into_iter().flat_map(|range| {
        let (least, most) = range.into_inner();
        [least.saturating_sub(1), least, most, most.saturating_add(1)]
    })
}

/// A member's tags, empty and open-ended, and the contents of its edge values.
fn octet_words(member: Member<'_>) -> impl Iterator<Item = Vec<u8>> {
    let wrappers = member.wrappers().iter().map(|wrapper| wrapper.tag());
    let headers = wrappers.chain(member.tag()).flat_map(|tag| {
        [(false, 0), (true, 0x80)]
            .map(|(constructed, length)| [tag.identifier(constructed), vec![length]].concat())
    });
    headers.chain(edges(member).map(|number| {
        let sign_bits = number.leading_zeros().max(number.leading_ones());
        let padding = (sign_bits as usize - 1) / 8;
        number.to_be_bytes()[padding..].to_vec()
    }))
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
        .chain(edges(member).map(|number| number.to_string()))
}

fn keywords(text: &str) -> impl Iterator<Item = Vec<u8>> {
    let words = text.split_whitespace();
    words
        .filter(|word| !word.contains(char::is_lowercase))
        .map(Vec::from)
}

/// The keys of TCAP itself. Those of parameters are for the `json` target.
fn add_keys(tree: &Value, words: &mut Words) {
    for entry in tree.as_array().into_iter().flatten() {
        add_keys(entry, words);
    }
    for (key, value) in tree.as_object().into_iter().flatten() {
        words.insert(format!("\"{key}\"").into());
        if key != "parameter" {
            add_keys(value, words);
        }
    }
}

/// The contents of a dotted identifier (X.690 §8.19).
fn object_identifier(dotted: &str) -> Vec<u8> {
    let mut arcs: Vec<u64> = dotted.split('.').flat_map(str::parse).collect();
    arcs[1] += 40 * arcs[0];
    let groups = arcs[1..].iter().flat_map(|&arc| {
        let places = (0..=arc.max(1).ilog2() / 7).rev();
        places.map(move |place| (arc >> (7 * place)) as u8 & 0x7f | u8::from(place > 0) << 7)
    });
    groups.collect()
}

fn text(words: &Words) -> String {
    let mut text = String::from("# Made by `cargo run -p sigcodec-fuzz --example refresh`.\n");
    for word in words.iter().filter(|word| word.len() <= MOST_OCTETS) {
        text.push('"');
        for &octet in word {
            match octet {
                b'"' | b'\\' => text.extend(['\\', octet.into()]),
                b' '..=b'~' => text.push(octet.into()),
                _ => write!(text, "\\x{octet:02x}").expect("a string takes any write"),
            }
        }
        text.push_str("\"\n");
    }
    text
}
