//! A sink that streams compact JSON text.

use super::key::Suffix;
use super::show::Sink;
use crate::hex;
use crate::schema::table::Slot;

/// The bytes that stand for themselves in a string.
static PLAIN: [bool; 256] = {
    let (mut plain, mut byte) = ([false; 256], b' ');
    while byte < 0x7f {
        plain[byte as usize] = byte != b'"' && byte != b'\\';
        byte += 1;
    }
    plain
};

pub(crate) struct Writer<'a> {
    /// Held by value, which shows the compiler that writing a byte cannot change its length.
    out: Vec<u8>,
    /// Gets `out` back in the end.
    home: &'a mut Vec<u8>,
    /// A value has just ended, so a comma goes before the next.
    separate: bool,
}

/// The text that `write` appends.
pub(crate) fn to_string(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut out = Vec::with_capacity(256);
    write(&mut out);
    String::from_utf8(out)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        Self {
            out: std::mem::take(out),
            home: out,
            separate: false,
        }
    }

    #[inline(always)]
    fn start(&mut self, is_whole: bool) -> &mut Vec<u8> {
        if std::mem::replace(&mut self.separate, is_whole) {
            self.out.push(b',');
        }
        &mut self.out
    }
}

impl Drop for Writer<'_> {
    fn drop(&mut self) {
        *self.home = std::mem::take(&mut self.out);
    }
}

impl Sink for Writer<'_> {
    #[inline]
    fn open(&mut self, array: bool) {
        self.start(false).push(if array { b'[' } else { b'{' });
    }

    #[inline]
    fn close(&mut self, array: bool) {
        self.out.push(if array { b']' } else { b'}' });
        self.separate = true;
    }

    #[inline]
    fn key(&mut self, name: &str, suffix: &str) {
        let out = self.start(false);
        out.push(b'"');
        out.extend_from_slice(name.as_bytes());
        if !suffix.is_empty() {
            out.push(b'_');
            out.extend_from_slice(suffix.as_bytes());
        }
        out.extend_from_slice(b"\":");
    }

    #[inline(always)]
    fn member(&mut self, slot: &Slot, suffix: &Suffix) {
        let Some(opening) = &slot.opening else {
            return self.key(&slot.name, suffix.text);
        };
        let out = self.start(false);
        opening.append_to(out);
        suffix.closing.append_to(out);
    }

    #[inline]
    fn word(&mut self, text: &str) {
        let out = self.start(true);
        out.push(b'"');
        out.extend_from_slice(text.as_bytes());
        out.push(b'"');
    }

    fn null(&mut self) {
        self.start(true).extend_from_slice(b"null");
    }

    #[inline(always)]
    fn integer(&mut self, value: i64) {
        match value {
            0..=9 => self.start(true).push(b'0' + value as u8),
            10..=99 => self
                .start(true)
                .extend_from_slice(&[b'0' + value as u8 / 10, b'0' + value as u8 % 10]),
            _ => long_integer(value, self.start(true)),
        }
    }

    fn decimal(&mut self, value: f64) {
        // Writing to a vector cannot fail.
        let _ = serde_json::to_writer(self.start(true), &value);
    }

    fn text(&mut self, text: &str) {
        let out = self.start(true);
        out.push(b'"');
        if text.bytes().all(|byte| PLAIN[usize::from(byte)]) {
            out.extend_from_slice(text.as_bytes());
        } else {
            text.chars().for_each(|character| escape(character, out));
        }
        out.push(b'"');
    }

    fn object_identifier(&mut self, contents: &[u8]) {
        let out = self.start(true);
        out.push(b'"');
        crate::ber::contents::spell_oid(contents, |piece| out.extend_from_slice(piece.as_bytes()));
        out.push(b'"');
    }

    #[inline]
    fn hex(&mut self, octets: &[u8]) {
        let out = self.start(true);
        out.push(b'"');
        hex::encode_into(octets, out);
        out.push(b'"');
    }
}

#[inline(never)]
fn long_integer(value: i64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// Escapes more than JSON needs, so that decoded text cannot steer a terminal: DEL, the C1
/// controls, and the marks that break lines or turn the direction of writing.
fn escape(character: char, out: &mut Vec<u8>) {
    match character {
        '"' | '\\' => out.extend_from_slice(&[b'\\', character as u8]),
        '\n' => out.extend_from_slice(b"\\n"),
        '\r' => out.extend_from_slice(b"\\r"),
        '\0'..='\u{1f}'
        | '\u{7f}'..='\u{9f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}' => {
            out.extend_from_slice(b"\\u");
            hex::encode_into(&(character as u16).to_be_bytes(), out);
        }
        _ => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
    }
}
