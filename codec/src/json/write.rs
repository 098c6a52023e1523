//! A sink that streams compact JSON text.
//!
//! Pieces gather in a buffer of fixed size, so a short one is copied with no call and no check of
//! its length. Every value is written with a comma after it, and a closing bracket takes the place
//! of the last one.

use std::cell::Cell;

use super::show::Sink;
use crate::hex;
use crate::key::Suffix;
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

/// The longest piece that goes through the buffer.
const SHORT: usize = 128;
/// The buffer is emptied before a value once it holds this much. Until the next value there can be
/// only one short piece, a closing bracket for each level, and a key.
const FULL: usize = 3072;
/// So no piece starts beyond this. Masking with it shows that to the compiler.
const LAST_START: usize = 4095;

type Buffer = [u8; LAST_START + SHORT + 3];

thread_local!(static SPARE: Cell<Option<Box<Buffer>>> = const { Cell::new(None) });

pub(crate) struct Writer<'a> {
    buffer: &'a mut Buffer,
    /// The end of the text in the buffer.
    at: usize,
    out: &'a mut Vec<u8>,
}

/// The text that `write` appends.
pub(crate) fn to_string(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut out = Vec::with_capacity(256);
    write(&mut out);
    String::from_utf8(out)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// Appends the JSON that `fill` gives the sink to `out`.
#[inline]
pub(crate) fn append(out: &mut Vec<u8>, fill: impl FnOnce(&mut Writer<'_>)) {
    let spare = SPARE.try_with(Cell::take).ok().flatten();
    let mut buffer = spare.unwrap_or_else(|| Box::new([0; size_of::<Buffer>()]));
    let mut writer = Writer {
        buffer: &mut buffer,
        at: 0,
        out,
    };
    fill(&mut writer);
    writer.drop_comma();
    writer.out.extend_from_slice(&writer.buffer[..writer.at]);
    // A thread that is ending has nowhere to keep it.
    let _ = SPARE.try_with(|spare| spare.set(Some(buffer)));
}

impl Writer<'_> {
    /// The bytes that become text when `at` is moved past them.
    #[inline(always)]
    fn room(&mut self) -> &mut [u8] {
        debug_assert!(self.at <= LAST_START);
        &mut self.buffer[self.at & LAST_START..][..SHORT + 3]
    }

    /// The room for a value, of which it takes `count` bytes.
    #[inline(always)]
    fn take(&mut self, count: usize) -> &mut [u8] {
        let start = match self.at {
            at @ ..FULL => at,
            at => flush(&self.buffer[..at], self.out),
        };
        self.at = start + count;
        &mut self.buffer[start..][..count]
    }

    /// `bytes` must be [`SHORT`].
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) {
        self.take(bytes.len()).copy_from_slice(bytes);
    }

    #[inline(never)]
    fn put_long(&mut self, bytes: &[u8]) {
        bytes.chunks(SHORT).for_each(|piece| self.put(piece));
    }

    /// The room for `count` bytes between quotes, with `after` behind them.
    #[inline(always)]
    fn quoted(&mut self, count: usize, after: u8) -> &mut [u8] {
        let room = self.take(count + 3);
        room[0] = b'"';
        room[count + 1..].copy_from_slice(&[b'"', after]);
        &mut room[1..count + 1]
    }

    #[inline(always)]
    fn drop_comma(&mut self) {
        self.at -= usize::from(self.buffer.get(self.at.wrapping_sub(1)) == Some(&b','));
    }

    #[inline(never)]
    fn long_integer(&mut self, value: i64) {
        self.put(itoa::Buffer::new().format(value).as_bytes());
        self.put(b",");
    }

    #[cold]
    #[inline(never)]
    fn long_key(&mut self, name: &str, suffix: &str) {
        let joint = if suffix.is_empty() { "" } else { "_" };
        for piece in ["\"", name, joint, suffix, "\":"] {
            self.put_long(piece.as_bytes());
        }
    }

    #[inline(never)]
    fn long_hex(&mut self, octets: &[u8]) {
        self.put(b"\"");
        for piece in octets.chunks(SHORT / 2) {
            hex::fill(piece, self.take(2 * piece.len()));
        }
        self.put(b"\",");
    }

    #[inline(never)]
    fn escaped(&mut self, text: &str) {
        self.put(b"\"");
        text.chars().for_each(|character| self.escape(character));
        self.put(b"\",");
    }

    /// Escapes more than JSON needs, so that decoded text cannot steer a terminal: DEL, the C1
    /// controls, and the marks that break lines or turn the direction of writing.
    fn escape(&mut self, character: char) {
        match character {
            '"' | '\\' => self.put(&[b'\\', character as u8]),
            '\n' => self.put(b"\\n"),
            '\r' => self.put(b"\\r"),
            _ if crate::display::is_unprintable(character) => {
                self.put(b"\\u");
                hex::fill(&(character as u16).to_be_bytes(), self.take(4));
            }
            _ => self.put(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}

/// Gives the new end of the text in the buffer.
#[inline(always)]
fn flush(text: &[u8], out: &mut Vec<u8>) -> usize {
    #[cold]
    #[inline(never)]
    fn extend(text: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(text);
    }
    extend(text, out);
    0
}

/// Fills `room`, which is as long as `bytes`. Most words take two copies that overlap, and no call.
#[inline(always)]
fn copy(bytes: &[u8], room: &mut [u8]) {
    #[inline(always)]
    fn ends<const N: usize>(bytes: &[u8], room: &mut [u8]) {
        let last = bytes.len() - N;
        room[..N].copy_from_slice(&bytes[..N]);
        room[last..][..N].copy_from_slice(&bytes[last..]);
    }
    match bytes.len() {
        2..4 => ends::<2>(bytes, room),
        4..8 => ends::<4>(bytes, room),
        8..=16 => ends::<8>(bytes, room),
        _ => room.copy_from_slice(bytes),
    }
}

impl Sink for Writer<'_> {
    #[inline(always)]
    fn open(&mut self, array: bool) {
        self.put(if array { b"[" } else { b"{" });
    }

    #[inline(always)]
    fn close(&mut self, array: bool) {
        self.drop_comma();
        self.room()[..2].copy_from_slice(if array { b"]," } else { b"}," });
        self.at += 2;
    }

    #[inline(always)]
    fn key(&mut self, name: &str, suffix: &str) {
        if name.len() > SHORT || !suffix.is_empty() {
            return self.long_key(name, suffix);
        }
        copy(name.as_bytes(), self.quoted(name.len(), b':'));
    }

    #[inline(always)]
    fn member(&mut self, slot: &Slot, suffix: &Suffix) {
        let Some(opening) = &slot.opening else {
            return self.long_key(&slot.name, suffix.text);
        };
        let (at, room) = (self.at, self.room());
        let length = opening.copy_to(room);
        self.at = at + length + suffix.closing.copy_to(&mut room[length..]);
    }

    #[inline(always)]
    fn word(&mut self, text: &str) {
        if text.len() > SHORT {
            return self.escaped(text);
        }
        copy(text.as_bytes(), self.quoted(text.len(), b','));
    }

    fn null(&mut self) {
        self.put(b"null,");
    }

    #[inline(always)]
    fn integer(&mut self, value: i64) {
        match value {
            0..=9 => self.put(&[b'0' + value as u8, b',']),
            10..=99 => self.put(&[b'0' + value as u8 / 10, b'0' + value as u8 % 10, b',']),
            _ => self.long_integer(value),
        }
    }

    #[inline(never)]
    fn decimal(&mut self, value: f64) {
        let mut room = self.take(SHORT);
        // It cannot fail, since the room is enough.
        let _ = serde_json::to_writer(&mut room, &value);
        self.at -= room.len();
        self.put(b",");
    }

    #[inline(never)]
    fn text(&mut self, text: &str) {
        match text.bytes().all(|byte| PLAIN[usize::from(byte)]) {
            true => self.word(text),
            false => self.escaped(text),
        }
    }

    #[inline(never)]
    fn object_identifier(&mut self, contents: &[u8]) {
        self.put(b"\"");
        crate::ber::contents::spell_oid(contents, |piece| match piece.as_bytes() {
            &[one] => self.put(&[one]),
            several => self.put_long(several),
        });
        self.put(b"\",");
    }

    #[inline(always)]
    fn hex(&mut self, octets: &[u8]) {
        if octets.len() > SHORT / 2 {
            return self.long_hex(octets);
        }
        hex::fill(octets, self.quoted(2 * octets.len(), b','));
    }
}
