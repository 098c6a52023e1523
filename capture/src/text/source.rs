//! The octets of an input, as they arrive.

use std::io::{self, Read};

pub(super) struct Source<R> {
    reader: R,
    /// A terminal would go on after Ctrl-D, so the first end is the end.
    has_ended: bool,
}

impl<R: Read> Source<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            has_ended: false,
        }
    }

    /// Appends what can be had with one read, and says whether there was anything.
    pub fn read_into(&mut self, buffer: &mut Vec<u8>) -> io::Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        let start = buffer.len();
        buffer.resize(start + 64 * 1024, 0);
        let read = loop {
            match self.reader.read(&mut buffer[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => break read,
            }
        };
        buffer.truncate(start + read.as_ref().map_or(0, |&count| count));
        self.has_ended = buffer.len() == start;
        read.map(|count| count > 0)
    }
}
