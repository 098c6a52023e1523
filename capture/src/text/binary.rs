//! Binary BER: one message, or several one after another.

use std::io::Read;

use super::encoding::Sniffed;
use super::extent::{Extent, Run, measure};
use super::source::Source;
use super::{Error, Found, MESSAGE_LIMIT, Outcome, Place, Recogniser, too_long};

/// pcap in both byte orders and both time resolutions, pcapng, and gzip.
const CAPTURE_MAGIC: [&[u8]; 6] = [
    b"\xd4\xc3\xb2\xa1",
    b"\xa1\xb2\xc3\xd4",
    b"\x4d\x3c\xb2\xa1",
    b"\xa1\xb2\x3c\x4d",
    b"\x0a\x0d\x0d\x0a",
    b"\x1f\x8b\x08",
];

/// Whether `head` starts as a capture file does.
fn is_capture(head: &[u8]) -> bool {
    CAPTURE_MAGIC.iter().any(|magic| head.starts_with(magic))
}

/// Whether the input is binary. A capture file is refused.
pub(super) fn is_binary<R>(input: &Sniffed<R>) -> Outcome<bool> {
    let head = &input.head[..input.head.len().min(512)];
    let is_control = |octet: &u8| matches!(octet, 0..=8 | 0x0e..=0x19 | 0x1c..=0x1f);
    let has_control = head.iter().any(is_control);
    if has_control && is_capture(head) {
        return Err(Error::Capture);
    }
    let opens_as_text = matches!(
        head.trim_ascii_start(),
        [b'#' | b'/' | b'{' | b'[', ..] | [0xef, 0xbb, 0xbf, ..]
    );
    if input.wide.is_some() || opens_as_text {
        return Ok(false);
    }
    // SEQUENCE is the character `0` and TCAP's tags are `a` to `g`, so the first octet says
    // nothing; the tags and lengths after it are hardly ever all printable.
    let start = &head[..head.len().min(8)];
    let is_not_utf8 =
        |octets| str::from_utf8(octets).is_err_and(|error| error.error_len().is_some());
    let fits_exactly = measure(&input.head) == Extent::Whole(input.head.len());
    Ok(start.iter().any(is_control)
        || (is_not_utf8(start) && (has_control || fits_exactly))
        || (has_control && fits_exactly))
}

pub(super) struct Binary<R> {
    source: Source<R>,
    run: Run,
    count: u64,
    ended: bool,
}

impl<R: Read> Binary<R> {
    pub fn new(input: Sniffed<R>) -> Self {
        let mut run = Run::default();
        run.octets = input.head;
        Self {
            source: input.source,
            run,
            count: 0,
            ended: false,
        }
    }

    pub fn next(&mut self, message: &mut Vec<u8>, recognise: Recogniser) -> Outcome<Option<Found>> {
        if self.ended {
            return Ok(None);
        }
        self.count += 1;
        let place = Place::Message(self.count);
        while !self.run.take_message(message, recognise) {
            // With no line ends, there is no way to find the message after a bad length.
            if self.run.rest().len() > MESSAGE_LIMIT {
                self.ended = true;
                return Ok(Some((place, Err(too_long("message", MESSAGE_LIMIT)))));
            }
            if !self.source.read_into(&mut self.run.octets)? {
                self.ended = true;
                self.run.rest().clone_into(message);
                return Ok((!message.is_empty()).then_some((place, Ok(()))));
            }
        }
        Ok(Some((place, Ok(()))))
    }
}
