//! Tells text from binary BER by the first octets of an input.

use std::io::{Chain, Cursor, Read};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytes;

use super::binary::Binary;
use super::encoding::decoded;
use super::extent::{Extent, measure};
use super::fused::{Fused, read_into};
use super::lines::Lines;
use super::{Error, Outcome};

/// pcap in both byte orders and both time resolutions, pcapng, and gzip.
const CAPTURE_MAGIC: [&[u8]; 6] = [
    b"\xd4\xc3\xb2\xa1",
    b"\xa1\xb2\xc3\xd4",
    b"\x4d\x3c\xb2\xa1",
    b"\xa1\xb2\x3c\x4d",
    b"\x0a\x0d\x0d\x0a",
    b"\x1f\x8b\x08",
];

/// The whole of an input, as UTF-8.
pub(super) type Text<R> = DecodeReaderBytes<Chain<Cursor<Vec<u8>>, Fused<R>>, Vec<u8>>;

pub(super) enum Opened<R> {
    Text(Box<Lines<Text<R>>>),
    Binary(Binary<R>),
}

/// Reads enough of `input` to know its kind. A capture file is refused.
pub(super) fn open<R: Read>(input: R) -> Outcome<Opened<R>> {
    let (mut source, mut head) = (Fused::new(input), Vec::new());
    while needs_more(&head) && read_into(&mut source, &mut head)? {}
    if is_binary(&head)? {
        return Ok(Opened::Binary(Binary::new(head, source)));
    }
    let text = decoded(Cursor::new(head).chain(source), None);
    Ok(Opened::Text(Box::new(Lines::new(text))))
}

/// Eight octets are enough. A short line or a short binary message must not be kept waiting.
fn needs_more(head: &[u8]) -> bool {
    let whole_line = head.len() > 2 && head.ends_with(b"\n");
    let whole_message = matches!(head, [1..0xef, length @ 1..8, rest @ ..]
        if rest.len() >= usize::from(*length));
    head.len() < 8 && !whole_line && !whole_message
}

fn is_binary(all: &[u8]) -> Outcome<bool> {
    let (head, start) = (&all[..all.len().min(512)], &all[..all.len().min(8)]);
    let is_control = |octet: &u8| matches!(octet, 0..=8 | 0x0e..=0x19 | 0x1c..=0x1f);
    let has_control = head.iter().any(is_control);
    if has_control && CAPTURE_MAGIC.iter().any(|magic| head.starts_with(magic)) {
        return Err(Error::Capture);
    }
    if Encoding::for_bom(head).is_some() && !head.starts_with(b"\xff\xfe\0\0") {
        return Ok(false);
    }
    if is_mostly_zeros(&head[..head.len().min(16)]) {
        return Err(Error::Encoding);
    }
    if matches!(head.trim_ascii_start(), [b'#' | b'/' | b'{' | b'[', ..]) {
        return Ok(false);
    }
    // SEQUENCE is the character `0` and TCAP's tags are `a` to `g`, so the first octet says
    // nothing; the tags and lengths after it are hardly ever all printable.
    let is_not_utf8 = str::from_utf8(start).is_err_and(|error| error.error_len().is_some());
    let fits_exactly = measure(all) == Extent::Whole(all.len());
    Ok(start.iter().any(is_control)
        || (is_not_utf8 && (has_control || fits_exactly))
        || (has_control && fits_exactly))
}

/// Whether `octets` are characters with zeros between them. Read as BER, they would give an error
/// for each character, and an empty SEQUENCE for each `0`.
fn is_mostly_zeros(octets: &[u8]) -> bool {
    let zeros = octets.iter().filter(|&&octet| octet == 0).count();
    zeros >= (octets.len() / 2).max(4)
        && octets.iter().any(|octet| !matches!(octet, 0 | b'0'))
        && !octets
            .iter()
            .any(|octet| matches!(octet, 1..=8 | 0x80..0xfe))
}
