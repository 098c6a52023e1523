//! The octets of an input, as they arrive.

use std::io::{self, Read};

/// An input that is not read again once it has ended, since a terminal would go on after Ctrl-D.
pub(super) struct Fused<R>(Option<R>);

impl<R: Read> Fused<R> {
    pub fn new(reader: R) -> Self {
        Self(Some(reader))
    }
}

impl<R: Read> Read for Fused<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.as_mut().map_or(Ok(0), |it| it.read(buffer))?;
        self.0.take_if(|_| count == 0);
        Ok(count)
    }
}

/// Appends what can be had with one read, and says whether there was anything.
pub(super) fn read_into(input: &mut impl Read, buffer: &mut Vec<u8>) -> io::Result<bool> {
    let start = buffer.len();
    buffer.resize(start + 64 * 1024, 0);
    let read = loop {
        match input.read(&mut buffer[start..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            read => break read,
        }
    };
    buffer.truncate(start + read.as_ref().map_or(0, |&count| count));
    read.map(|count| count > 0)
}
