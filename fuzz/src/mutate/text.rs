//! Changes one word, line or statement in a schema file, an ASN.1 module or pasted octets.

use std::ops::Range;

use super::{Mutation, blindly, other_decisions};
use crate::seeds::SCHEMA_FILES;

/// Statements that grow: what comes first, what is repeated, the core, what closes each
/// repetition, and what comes last. `#` stands for the count so far and `@` for the next.
const GROWING: [[&str; 5]; 12] = [
    ["Grown ::= ", "SEQUENCE { a ", "NULL", " }", ""],
    ["Grown ::= ", "CHOICE { a ", "NULL", " }", ""],
    ["Grown ::= ", "CHOICE { a [#] ", "NULL", " }", ""],
    ["Grown ::= ", "SEQUENCE OF ", "NULL", "", ""],
    ["Grown ::= ", "[#] EXPLICIT ", "NULL", "", ""],
    ["Grown ::= ", "OCTET STRING (CONTAINING ", "NULL", ")", ""],
    [
        "Grown ::= SEQUENCE { ",
        "m# [#] NULL OPTIONAL, ",
        "z BOOLEAN",
        "",
        " }",
    ],
    [
        "Grown ::= CHOICE { ",
        "m# [#] INTEGER, ",
        "z BOOLEAN",
        "",
        " }",
    ],
    ["Grown ::= ENUMERATED { ", "v# (#), ", "z (-1)", "", " }"],
    ["Grown ::= BIT STRING { ", "b# (@), ", "z (0)", "", " }"],
    ["Grown ::= T0\n", "T# ::= T@\n", "T# ::= Grown", "", ""],
    [
        "Grown ::= T0\n",
        "T# ::= SEQUENCE { a T@ }\n",
        "T# ::= NULL",
        "",
        "",
    ],
];

/// What editors and word processors put into a file.
const ODD: [&str; 12] = [
    "\r\n", "\r", "\t", "\u{a0}", "\u{feff}", "é", "\u{2011}", "\u{1b}", "--", "'", "\"", "/*",
];

/// For a text, and after a zero octet in it any octets.
pub fn schema_text(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let end = input.iter().position(|&octet| octet == 0);
    let (text, rest) = input.split_at(end.unwrap_or(input.len()));
    let sample = mutation.one_of(&SCHEMA_FILES).1.as_bytes();
    // Most files in a corpus have a mistake, which keeps a second change from being reached.
    let text = mutation.one_of(&[text, text, sample]);
    match mutation.below(16) {
        1.. if text.len() > 8192 => [sample, rest].concat(),
        0..3 => blindly(input, mutation),
        3..6 => {
            let decisions = other_decisions(rest.get(1..).unwrap_or_default(), mutation);
            [text, &[0], &decisions].concat()
        }
        _ => {
            let (place, new) = edit(text, sample, mutation);
            [&text[..place.start], &new, &text[place.end..], rest].concat()
        }
    }
}

/// For any other text.
pub fn pasted_text(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    if mutation.below(2) == 0 {
        return blindly(input, mutation);
    }
    let (place, new) = edit(input, input, mutation);
    [&input[..place.start], &new, &input[place.end..]].concat()
}

/// The runs of bytes that are all `within`.
fn runs(text: &[u8], within: fn(&u8) -> bool) -> Vec<Range<usize>> {
    let mut start = 0;
    let all = text.split(|byte| !within(byte)).map(|run| {
        start += run.len() + 1;
        start - 1 - run.len()..start - 1
    });
    all.filter(|run| !run.is_empty()).collect()
}

fn edit(text: &[u8], sample: &[u8], mutation: &mut Mutation<'_>) -> (Range<usize>, Vec<u8>) {
    let kinds: [fn(&u8) -> bool; 5] = [
        u8::is_ascii_digit,
        |byte| byte.is_ascii_alphanumeric() || *byte == b'-',
        |byte| !byte.is_ascii_whitespace(),
        |byte| !b",{}".contains(byte),
        |byte| *byte != b'\n',
    ];
    let kind = mutation.below(kinds.len());
    let source = mutation.one_of(&[text, sample]);
    let [place, other] = [text, source].map(|text| {
        let all = runs(text, kinds[kind]);
        all.get(mutation.below(all.len())).cloned().unwrap_or(0..0)
    });
    let (old, other) = (&text[place.clone()], &source[other]);
    let joint = ["", " ", " ", ",", "\n"][kind].as_bytes();
    let new = match mutation.below(12) {
        0 => return grown(text, mutation),
        1 => Vec::new(),
        2 => [old, mutation.one_of(&ODD).as_bytes()].concat(),
        3 => [
            &[old, joint].concat().repeat(mutation.times(old.len() + 1)),
            old,
        ]
        .concat(),
        4..10 if kind == 0 => mutation.edge().to_string().into(),
        4..8 => [old, joint, other].concat(),
        _ => other.into(),
    };
    (place, new)
}

/// One of the [`GROWING`] statements, and a place for it before another.
fn grown(text: &[u8], mutation: &mut Mutation<'_>) -> (Range<usize>, Vec<u8>) {
    let [first, repeated, core, closing, last] = mutation.one_of(&GROWING);
    let times = mutation.times(repeated.len());
    let numbered = |piece: &str, count: usize| {
        let piece = piece.replace('#', &count.to_string());
        piece.replace('@', &(count + 1).to_string())
    };
    let body = String::from_iter((0..times).map(|count| numbered(repeated, count)));
    let (core, closing) = (numbered(core, times), closing.repeat(times));
    let lines = runs(text, |byte| *byte != b'\n');
    let assigns = |line: &Range<usize>| {
        let line = String::from_utf8_lossy(&text[line.clone()]);
        line.contains("::=") && !line.contains("DEFINITIONS")
    };
    let at = lines
        .into_iter()
        .find(assigns)
        .map_or(text.len(), |line| line.start);
    (
        at..at,
        format!("{first}{body}{core}{closing}{last}\n").into(),
    )
}
