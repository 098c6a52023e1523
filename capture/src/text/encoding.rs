//! The one place where octets become text.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::lines::{Line, Lines};
use super::{Error, TEXT_LIMIT};

/// So many octets, from the first that is not ASCII, show the code page of a module.
const SAMPLE: usize = 256 << 10;

/// Gives UTF-8 if a byte-order mark or `encoding` says what `input` is, and else `input` as it is.
pub(super) fn decoded<R: Read>(
    input: R,
    encoding: Option<&'static Encoding>,
) -> DecodeReaderBytes<R, Vec<u8>> {
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(encoding).bom_override(true);
    builder.utf8_passthru(true).build(input)
}

/// Reads a file such as a schema or a baseline, and gives it `\n` line ends. The file is in UTF-8,
/// unless its byte-order mark says UTF-16. Other octets become U+FFFD, which does no harm in a comment.
pub fn read_to_string(input: impl Read) -> Result<String, Error> {
    read_as(input, UTF_8)
}

/// Reads an ASN.1 module as [`read_to_string`] does, or in a code page such as Windows-1252.
/// Modules are often copied from a word processor, whose dashes and ellipses matter.
pub fn read_module(input: impl Read) -> Result<String, Error> {
    let mut octets = Vec::new();
    if input.take(TEXT_LIMIT as u64 + 1).read_to_end(&mut octets)? > TEXT_LIMIT {
        return Err(Error::TooLong);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The detector is slow, and the folder of the modules may hold large files of other kinds.
    let end = octets
        .len()
        .min(Encoding::ascii_valid_up_to(&octets) + SAMPLE);
    detector.feed(&octets[..end], end == octets.len());
    // The standards are in English, which the detector is told as a top-level domain.
    let encoding = detector.guess(Some(b"uk"), Utf8Detection::Allow);
    read_as(&octets[..], encoding)
}

fn read_as(input: impl Read, encoding: &'static Encoding) -> Result<String, Error> {
    let (mut lines, mut text) = (Lines::new(decoded(input, Some(encoding))), String::new());
    while let Some(line) = lines.advance()? {
        if line == Line::TooLong || text.len() + lines.text().len() > TEXT_LIMIT {
            return Err(Error::TooLong);
        }
        text.extend([&lines.lossy(), "\n"]);
    }
    Ok(text)
}
