//! Changes one value or key in JSON text. It works on the text, since a parsed value cannot hold a
//! repeated key, a number of any size or an odd escape.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::LazyLock;

use sigcodec::{Subject, hex};
use sigcodec_conformance::verdict::members;

use super::{Mutation, blindly};
use crate::selector;

const VALUES: [&str; 22] = [
    "null",
    "true",
    "false",
    "{}",
    "[]",
    "[{}]",
    "[[]]",
    "[null]",
    "\"\"",
    "\" 1\"",
    "\"+1\"",
    "0",
    "1",
    "-0",
    "1.0",
    "1.5",
    "-0.5",
    "1e2",
    "1e19",
    "1e400",
    "90.000001",
    "-180",
];
const CHARACTERS: [&str; 18] = [
    "f", "F", "g", "*", "#", " ", ".", ".0", "-", "@", "€", "é", "😀", r"\r", r"\u0000", r"\u009b",
    r"\ud800", r"\\",
];

/// The suffix of every helper of any built-in schema.
static SUFFIXES: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let helpers = selector::catalogue().flat_map(members);
    let helpers = helpers.flat_map(|member| member.helpers());
    let all = helpers.map(|helper| helper.suffix());
    Vec::from_iter(BTreeSet::from_iter(all.chain(["hex", "name", "names"])))
});

/// A value, and in an object the key before it without its quotes.
#[derive(Clone)]
struct Entry {
    key: Option<Range<usize>>,
    value: Range<usize>,
}

impl Entry {
    fn whole(&self) -> Range<usize> {
        let start = self.key.as_ref().map(|key| key.start - 1);
        start.unwrap_or(self.value.start)..self.value.end
    }
}

fn entries(text: &[u8]) -> Vec<Entry> {
    let (mut all, mut open) = (Vec::new(), Vec::new());
    let (mut at, mut key) = (0, None);
    while let Some(&first) = text.get(at) {
        let start = at;
        at += 1;
        match first {
            b',' | b':' | ..=b' ' => continue,
            b'}' | b']' => {
                if let Some(Entry { value, .. }) = open.pop().and_then(|index| all.get_mut(index)) {
                    value.end = at;
                }
                continue;
            }
            b'{' | b'[' => open.push(all.len()),
            b'"' => {
                while text.get(at).is_some_and(|&byte| byte != b'"') {
                    at += if text[at] == b'\\' { 2 } else { 1 };
                }
                at = text.len().min(at + 1);
                if text.get(at) == Some(&b':') {
                    key = Some(start + 1..at - 1);
                    continue;
                }
            }
            _ => {
                at += text[at..]
                    .iter()
                    .take_while(|b| !b",]}".contains(b))
                    .count()
            }
        }
        let (key, value) = (key.take(), start..at);
        all.push(Entry { key, value });
    }
    all
}

/// The count of keys in JSON text.
pub(crate) fn count_keys(text: &str) -> usize {
    let all = entries(text.as_bytes());
    all.iter().filter(|entry| entry.key.is_some()).count()
}

pub(super) fn change(text: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let all = entries(text);
    if all.is_empty() || mutation.below(12) == 0 {
        return blindly(text, mutation);
    }
    let (entry, other) = (mutation.one_of(&all), mutation.one_of(&all));
    let (whole, value) = (&text[entry.whole()], &text[entry.value.clone()]);
    let put = |place: Range<usize>, new: &[&[u8]]| {
        [&text[..place.start], &new.concat(), &text[place.end..]].concat()
    };
    match (mutation.below(20), entry.key.clone()) {
        (0 | 1, _) => match entry.whole() {
            Range { start, end } if text[..start].ends_with(b",") => put(start - 1..end, &[]),
            Range { start, end } => {
                put(start..end + usize::from(text[end..].starts_with(b",")), &[])
            }
        },
        (2, key) => {
            let times = key.map_or(mutation.times(whole.len()), |_| 1);
            put(
                entry.whole(),
                &[&[whole, b","].concat().repeat(times), whole],
            )
        }
        (3, _) => put(entry.whole(), &[whole, b",", &text[other.whole()]]),
        (4, _) => put(entry.value, &[&text[other.value]]),
        (5, _) => {
            let (opening, closing) = mutation.one_of(&[("[", "]"), ("{\"a\":", "}")]);
            let levels = mutation.times(6);
            let (before, after) = (opening.repeat(levels), closing.repeat(levels));
            put(entry.value, &[before.as_bytes(), value, after.as_bytes()])
        }
        (6..10, Some(key)) => {
            let field = text[key].split(|&byte| byte == b'_').next();
            let suffix = mutation.one_of(&SUFFIXES).as_bytes();
            let key = [b"\"", field.unwrap_or_default(), b"_", suffix, b"\":"].concat();
            let kept = [whole, b","].concat();
            let kept = mutation.one_of(&[&kept[..], &[]]);
            put(entry.whole(), &[kept, &key, &other_value(value, mutation)])
        }
        (10, Some(key)) => {
            let after = [b"\"", &text[key], b"\""].concat();
            let after = mutation.one_of(&[&after[..], b"null"]);
            // A low tag is likely to be that of a member.
            let element = match mutation.below(3) {
                0 => format!(
                    "\"{:02x}00\"",
                    mutation.one_of(&[0x80, 0xa0, 0]) + mutation.below(6)
                )
                .into(),
                _ => other_element(&[0xdf, 0x63, 0x01, 0x00], mutation),
            };
            let [start, middle, end]: [&[u8]; 3] =
                [b",\"_unknown\":[{\"after\":", b",\"hex\":", b"}]"];
            put(entry.whole(), &[whole, start, after, middle, &element, end])
        }
        (11, Some(key)) => put(key.clone(), &[&blindly(&text[key], mutation)]),
        _ => put(entry.value, &[&other_value(value, mutation)]),
    }
}

/// A string of hex: the element with a change.
fn other_element(element: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let subject = Subject::Operation(selector::any(&mut mutation.rng));
    let changed = mutation.ber(subject, element);
    format!("\"{}\"", hex::encode(&changed)).into()
}

fn other_value(old: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let number = str::from_utf8(old).ok().and_then(|old| old.parse().ok());
    let number = number.map(|number: i64| i128::from(number));
    match (mutation.below(12), old, number) {
        (0 | 1, ..) => mutation.one_of(&VALUES).into(),
        (2, ..) => format!("\"{}\"", mutation.edge()).into(),
        (3.., [b'"', inner @ .., b'"'], _) if mutation.below(8) > 0 => {
            let octets = str::from_utf8(inner).ok().map(hex::decode);
            match octets {
                Some(Ok(octets)) if mutation.below(6) == 0 => other_element(&octets, mutation),
                _ => [b"\"", &other_string(inner, mutation)[..], b"\""].concat(),
            }
        }
        // A reader that drops the high bits takes the sum for the old number.
        (3..7, _, Some(number)) => (number + mutation.edge()).to_string().into(),
        (7, ..) => mutation.below(260).to_string().into(),
        (8, ..) => format!("{}.{}", mutation.edge(), mutation.below(3)).into(),
        _ => mutation.edge().to_string().into(),
    }
}

fn other_string(old: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let (before, after) = old.split_at(mutation.below(old.len() + 1));
    let rest = after.get(1..).unwrap_or_default();
    let character = mutation.one_of(&CHARACTERS).as_bytes();
    let is_for_arcs = old.contains(&b'.') && mutation.below(2) == 0;
    match if is_for_arcs { 7 } else { mutation.below(9) } {
        0 => before.into(),
        1 => blindly(old, mutation),
        2 => [before, character, after].concat(),
        3 => [before, character, rest].concat(),
        4 => [before, &character.repeat(mutation.times(6)), after].concat(),
        5 => [
            old,
            &mutation
                .one_of(&[&b"21"[..], b"7"])
                .repeat(mutation.times(2)),
        ]
        .concat(),
        6 => [before, mutation.edge().to_string().as_bytes(), rest].concat(),
        7 => {
            let arcs = [u128::MAX - 80, u128::MAX - 79, u128::MAX, 39, 40, 128];
            let (root, arc) = (mutation.below(4), mutation.one_of(&arcs));
            format!("{root}.{arc}.{}", mutation.edge()).into()
        }
        _ => [before, &[mutation.one_of(b"0123456789abcdef")], rest].concat(),
    }
}
