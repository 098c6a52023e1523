//! Reads the protocol's lines in bounded memory.

use std::io::{self, BufRead, Read};

/// The most bytes in a line, as in any JSON document.
const LIMIT: usize = 16 << 20;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) const TOO_LONG: &str = "a line longer than the limit of 16 MiB";

pub(super) enum Line {
    Text(Vec<u8>),
    /// The rest of the line is still unread.
    TooLong,
}

/// The next line that is not blank, or `None` at the end of the input.
pub(super) fn next(input: &mut impl BufRead) -> io::Result<Option<Line>> {
    loop {
        let mut line = Vec::new();
        if input.take(LIMIT as u64 + 1).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        if line.len() > LIMIT && !line.ends_with(b"\n") {
            return Ok(Some(Line::TooLong));
        }
        if line.starts_with(BYTE_ORDER_MARK) {
            line.drain(..BYTE_ORDER_MARK.len());
        }
        if !line.trim_ascii().is_empty() {
            return Ok(Some(Line::Text(line)));
        }
    }
}
