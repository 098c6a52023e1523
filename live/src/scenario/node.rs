//! JSON that remembers where it stands in its file, so that a mistake has a line.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use sigcodec::display::{printable, suggestion};

const MOST_LEVELS: u8 = 64;

/// What is wrong with a scenario, and the address of the text at fault.
pub(super) struct Mistake {
    pub at: usize,
    pub message: String,
}

pub(super) type Read<T> = Result<T, Mistake>;

/// One well-formed JSON value. Its members are parsed when they are asked for.
#[derive(Clone, Copy)]
pub(super) struct Node<'t> {
    pub text: &'t str,
    level: u8,
}

impl<'t> Node<'t> {
    pub fn new(raw: &'t RawValue) -> Self {
        let text = raw.get();
        Self { text, level: 0 }
    }

    pub fn mistake(self, message: impl fmt::Display) -> Mistake {
        Mistake {
            at: self.text.as_ptr().addr(),
            message: printable(&message.to_string()).to_string(),
        }
    }

    pub fn expected(self, what: impl fmt::Display) -> Mistake {
        let found = self.text.lines().next().unwrap_or_default();
        let found = String::from_iter(found.chars().take(60));
        self.mistake(format_args!("expected {what}, found {found}"))
    }

    /// The codec's refusal of this tree, placed at the member that it names.
    pub fn refusal(self, error: &sigcodec::Error) -> Mistake {
        let steps = error.path().split(['.', '[', ']']);
        let mut node = self;
        for step in steps.filter(|step| !step.is_empty()) {
            node = node.child(step).unwrap_or(node);
        }
        node.mistake(error)
    }

    fn child(self, step: &str) -> Option<Self> {
        if let Ok(index) = step.parse::<usize>() {
            return self.entries().ok()?.get(index).copied();
        }
        let members = self.members().ok()?;
        let found = members.iter().find(|(key, _)| key == step);
        let found = found.or_else(|| members.iter().find(|(key, _)| key.starts_with(step)));
        found.map(|&(_, node)| node)
    }

    /// The place of `needle` in this value, for a mistake to point at.
    pub fn near(self, needle: &str) -> Self {
        let text = &self.text[self.text.find(needle).unwrap_or(0)..];
        Self { text, ..self }
    }

    pub fn is_object(self) -> bool {
        self.text.starts_with('{')
    }

    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    pub fn is_null(self) -> bool {
        self.text == "null"
    }

    fn inner(self, raw: &'t RawValue) -> Read<Self> {
        if self.level == MOST_LEVELS {
            return Err(self.mistake(format_args!(
                "the nesting is deeper than the limit of {MOST_LEVELS} levels"
            )));
        }
        Ok(Self {
            text: raw.get(),
            level: self.level + 1,
        })
    }

    /// The members of an object, in the order of the file.
    pub fn members(self) -> Read<Vec<(String, Self)>> {
        let mut parser = serde_json::Deserializer::from_str(self.text);
        let members = parser.deserialize_map(Members);
        let members = members.map_err(|_| self.expected("an object"))?;
        let mut keys = foldhash::HashSet::default();
        if let Some((key, raw)) = members.iter().find(|(key, _)| !keys.insert(key)) {
            let message = format!("the key `{key}` is given twice");
            return Err(self.inner(raw)?.mistake(message));
        }
        let located = |(key, raw)| Ok((key, self.inner(raw)?));
        members.into_iter().map(located).collect()
    }

    /// The values of these keys. Any other key but `note` is a mistake.
    pub fn record<const N: usize>(self, keys: [&str; N]) -> Read<[Option<Self>; N]> {
        let mut values = [None; N];
        for (key, node) in self.members()? {
            match keys.iter().position(|known| *known == key) {
                Some(at) => values[at] = Some(node),
                None if key == "note" => {}
                None if key == "invokeID" || key == "linkedID" => {
                    return Err(node.mistake(format_args!(
                        "the tester supplies `{key}`, so leave it out; `to` names the operation \
                         that a component answers or is linked to"
                    )));
                }
                None => return Err(node.unknown_key(&key, keys.iter())),
            }
        }
        Ok(values)
    }

    pub fn unknown_key<S: AsRef<str>>(self, key: &str, known: impl Iterator<Item = S>) -> Mistake {
        let nearest = suggestion(key, known);
        self.mistake(format_args!("there is no key `{key}` here{nearest}"))
    }

    pub fn entries(self) -> Read<Vec<Self>> {
        let entries: Vec<&RawValue> =
            serde_json::from_str(self.text).map_err(|_| self.expected("a list"))?;
        entries.into_iter().map(|raw| self.inner(raw)).collect()
    }

    pub fn string(self) -> Read<String> {
        serde_json::from_str(self.text).map_err(|_| self.expected("a string"))
    }

    pub fn flag(self) -> Read<bool> {
        match self.text {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }

    /// A whole number, which may be written as a string.
    pub fn number<T: std::str::FromStr>(self, what: &str) -> Read<T> {
        let digits = self.text.trim_matches('"');
        digits.parse().map_err(|_| self.expected(what))
    }

    /// The one of `choices` that this string names.
    pub fn one_of<T: Copy>(self, choices: &[T], name: impl Fn(T) -> &'static str) -> Read<T> {
        let given = self.string().unwrap_or_default();
        let chosen = choices.iter().find(|&&choice| name(choice) == given);
        chosen.copied().ok_or_else(|| {
            let names = Vec::from_iter(choices.iter().map(|&choice| name(choice)));
            self.expected(format_args!("one of {}", names.join(", ")))
        })
    }

    pub fn value(self) -> Read<Value> {
        if self.is_object() {
            let member = |(key, node): (String, Self)| Ok((key, node.value()?));
            self.members()?.into_iter().map(member).collect()
        } else if self.is_list() {
            self.entries()?.into_iter().map(Self::value).collect()
        } else {
            serde_json::from_str(self.text).map_err(|_| self.expected("a JSON value"))
        }
    }
}

pub(super) fn is_set(flag: Option<Node<'_>>) -> Read<bool> {
    flag.map_or(Ok(false), Node::flag)
}

/// Collects the members of an object with any repeated keys, which a map would drop.
struct Members;

impl<'t> Visitor<'t> for Members {
    type Value = Vec<(String, &'t RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
