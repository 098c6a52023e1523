//! A sink that builds a `serde_json::Value`.

use serde_json::{Map, Value};

use super::show::Sink;

#[derive(Default)]
pub(crate) struct Build {
    /// The open objects and arrays around `current`, each with the key that waits in it.
    outer: Vec<(Value, String)>,
    /// The innermost open one, and in the end the whole value.
    current: Value,
    key: String,
}

impl Build {
    /// The value that `fill` gives the sink.
    pub fn of(fill: impl FnOnce(&mut Self)) -> Value {
        let mut sink = Self::default();
        fill(&mut sink);
        sink.current
    }

    fn put(&mut self, value: Value) {
        match &mut self.current {
            Value::Object(members) => drop(members.insert(std::mem::take(&mut self.key), value)),
            Value::Array(entries) => entries.push(value),
            whole => *whole = value,
        }
    }
}

impl Sink for Build {
    fn open(&mut self, array: bool) {
        let inner = if array {
            Value::Array(Vec::new())
        } else {
            Value::Object(Map::new())
        };
        self.outer.push((
            std::mem::replace(&mut self.current, inner),
            std::mem::take(&mut self.key),
        ));
    }

    fn close(&mut self, _: bool) {
        let (outer, key) = self.outer.pop().unwrap_or_default();
        self.key = key;
        let inner = std::mem::replace(&mut self.current, outer);
        self.put(inner);
    }

    fn key(&mut self, name: &str, suffix: &str) {
        self.key = if suffix.is_empty() {
            name.to_owned()
        } else {
            [name, suffix].join("_")
        };
    }

    fn null(&mut self) {
        self.put(Value::Null);
    }

    fn integer(&mut self, value: i64) {
        self.put(value.into());
    }

    fn decimal(&mut self, value: f64) {
        self.put(value.into());
    }

    fn text(&mut self, text: &str) {
        self.put(text.into());
    }

    fn object_identifier(&mut self, contents: &[u8]) {
        self.put(crate::ber::contents::dotted(contents).into());
    }

    fn hex(&mut self, octets: &[u8]) {
        self.put(crate::hex::encode(octets).into());
    }
}
