//! Takes a JSON object apart without building its values.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// The members of an object that have one of `N` keys.
pub(super) struct Members<'a, const N: usize> {
    keys: &'static [&'static str; N],
    /// The JSON text of each, in the order of the keys.
    pub values: [Option<&'a str>; N],
    /// The first key that is none of them.
    pub other_key: Option<String>,
}

impl<'a, const N: usize> Members<'a, N> {
    /// Gives nothing if `json` is no object.
    pub fn of(json: &'a str, keys: &'static [&'static str; N]) -> Option<Self> {
        let none = Self {
            keys,
            values: [None; N],
            other_key: None,
        };
        let mut parser = serde_json::Deserializer::from_str(json);
        let members = parser.deserialize_map(none).ok()?;
        parser.end().ok().map(|()| members)
    }
}

impl<'a, const N: usize> Visitor<'a> for Members<'a, N> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(index) = map.next_key_seed(Key(self.keys, &mut self.other_key))? {
            let value = map.next_value::<&RawValue>()?.get();
            index
                .into_iter()
                .for_each(|index| self.values[index] = Some(value));
        }
        Ok(self)
    }
}

/// Reads a key as its index among the known ones, and keeps the first other key.
struct Key<'k>(&'k [&'k str], &'k mut Option<String>);

impl<'a> DeserializeSeed<'a> for Key<'_> {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'a>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, key: &str) -> Result<Self::Value, E> {
        let index = self.0.iter().position(|&known| known == key);
        if index.is_none() {
            self.1.get_or_insert_with(|| key.into());
        }
        Ok(index)
    }
}
