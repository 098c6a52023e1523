//! Sinks that build a `serde_json::Value`.

use serde_json::Value;

use super::show::Sink;

#[derive(Default)]
pub(crate) struct Build {
    /// The finished members and entries of all that is open. Each object is made when it closes, so
    /// that it gets its size at once.
    finished: Vec<(String, Value)>,
    /// For each open object or array, its own key and where its members start.
    open: Vec<(String, usize)>,
    key: String,
    whole: Option<Value>,
}

impl Build {
    /// The value that `fill` gives the sink.
    pub fn of(fill: impl FnOnce(&mut Self)) -> Value {
        let mut sink = Self::default();
        fill(&mut sink);
        sink.whole.unwrap_or_default()
    }

    fn put(&mut self, value: Value) {
        match self.open.is_empty() {
            true => self.whole = Some(value),
            false => self.finished.push((std::mem::take(&mut self.key), value)),
        }
    }
}

impl Sink for Build {
    fn open(&mut self, _: bool) {
        if self.open.is_empty() {
            self.finished.reserve(24);
        }
        let key = std::mem::take(&mut self.key);
        self.open.push((key, self.finished.len()));
    }

    fn close(&mut self, array: bool) {
        let (key, start) = self.open.pop().unwrap_or_default();
        let members = self.finished.drain(start..);
        let value = match array {
            true => Value::Array(members.map(|(_, entry)| entry).collect()),
            false => Value::Object(members.collect()),
        };
        self.key = key;
        self.put(value);
    }

    fn key(&mut self, name: &str, suffix: &str) {
        self.key.reserve_exact(name.len() + 1 + suffix.len());
        self.key.push_str(name);
        if !suffix.is_empty() {
            self.key.push('_');
            self.key.push_str(suffix);
        }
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

/// Takes the helpers of a field, and builds only one of them.
pub(crate) struct Pick<'s> {
    suffix: &'s str,
    is_picking: bool,
    depth: usize,
    build: Build,
}

impl<'s> Pick<'s> {
    /// The value of the key with this suffix, among those that `fill` gives the sink.
    pub fn of(suffix: &'s str, fill: impl FnOnce(&mut Self)) -> Option<Value> {
        let mut sink = Self {
            suffix,
            is_picking: false,
            depth: 0,
            build: Build::default(),
        };
        fill(&mut sink);
        sink.build.whole
    }

    fn pass(&mut self, piece: impl FnOnce(&mut Build)) {
        if self.is_picking {
            piece(&mut self.build);
        }
    }
}

impl Sink for Pick<'_> {
    fn open(&mut self, array: bool) {
        self.depth += 1;
        self.pass(|build| build.open(array));
    }

    fn close(&mut self, array: bool) {
        self.depth -= 1;
        self.pass(|build| build.close(array));
    }

    fn key(&mut self, name: &str, suffix: &str) {
        match self.depth {
            0 => self.is_picking = suffix == self.suffix,
            _ => self.pass(|build| build.key(name, suffix)),
        }
    }

    fn null(&mut self) {
        self.pass(Build::null);
    }

    fn integer(&mut self, value: i64) {
        self.pass(|build| build.integer(value));
    }

    fn decimal(&mut self, value: f64) {
        self.pass(|build| build.decimal(value));
    }

    fn text(&mut self, text: &str) {
        self.pass(|build| build.text(text));
    }

    fn object_identifier(&mut self, contents: &[u8]) {
        self.pass(|build| build.object_identifier(contents));
    }

    fn hex(&mut self, octets: &[u8]) {
        self.pass(|build| build.hex(octets));
    }
}
