//! A sink that streams compact JSON text.

use super::show::Sink;
use crate::hex;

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
    out: &'a mut Vec<u8>,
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
            out,
            separate: false,
        }
    }

    #[inline]
    fn start(&mut self, is_whole: bool) -> &mut Vec<u8> {
        if std::mem::replace(&mut self.separate, is_whole) {
            self.out.push(b',');
        }
        self.out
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

    fn null(&mut self) {
        self.start(true).extend_from_slice(b"null");
    }

    #[inline]
    fn integer(&mut self, value: i64) {
        match value {
            0..=9 => self.start(true).push(b'0' + value as u8),
            _ => self
                .start(true)
                .extend_from_slice(itoa::Buffer::new().format(value).as_bytes()),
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
