//! Writes JSON objects straight into a buffer.

/// The members of an object that is being written. Keys need no escapes.
pub struct Object<'a> {
    out: &'a mut Vec<u8>,
    is_empty: bool,
}

pub fn to_string(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut out = Vec::new();
    write(&mut out);
    String::from_utf8(out).expect("JSON is written as UTF-8")
}

pub fn object(out: &mut Vec<u8>, members: impl FnOnce(&mut Object<'_>)) {
    out.push(b'{');
    members(&mut Object {
        out,
        is_empty: true,
    });
    out.push(b'}');
}

pub fn array<T>(
    out: &mut Vec<u8>,
    entries: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T),
) {
    out.push(b'[');
    for (index, entry) in entries.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write(out, entry);
    }
    out.push(b']');
}

#[inline(always)]
pub fn number(out: &mut Vec<u8>, value: u64) {
    let digit = |unit: u64| b'0' + (value / unit % 10) as u8;
    match value {
        ..10 => out.push(digit(1)),
        10..100 => out.extend_from_slice(&[digit(10), digit(1)]),
        100..1000 => out.extend_from_slice(&[digit(100), digit(10), digit(1)]),
        _ => long_number(out, value),
    }
}

#[inline(never)]
fn long_number(out: &mut Vec<u8>, value: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

impl Object<'_> {
    /// Writes a key, and gives the buffer for its value.
    #[inline]
    pub fn key(&mut self, key: &str) -> &mut Vec<u8> {
        if !std::mem::take(&mut self.is_empty) {
            self.out.push(b',');
        }
        self.out.push(b'"');
        self.out.extend_from_slice(key.as_bytes());
        self.out.extend_from_slice(b"\":");
        self.out
    }

    /// A value that is JSON already.
    #[inline]
    pub fn literal(&mut self, key: &str, json: &str) {
        self.key(key).extend_from_slice(json.as_bytes());
    }

    #[inline]
    pub fn number(&mut self, key: &str, value: impl Into<u64>) {
        number(self.key(key), value.into());
    }

    #[inline]
    pub fn number_if_any(&mut self, key: &str, value: Option<impl Into<u64>>) {
        if let Some(value) = value {
            self.number(key, value);
        }
    }

    pub fn text(&mut self, key: &str, text: &str) {
        serde_json::to_writer(self.key(key), text).expect("a vector takes any string");
    }
}
