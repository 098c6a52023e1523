//! A buffer over the input that undoes gzip, and grows only when octets have arrived to fill it.

use flate2::read::MultiGzDecoder;
use std::io::{self, Chain, Cursor, Read};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const FIRST_SIZE: usize = 128 << 10;

enum Decompressor<R> {
    Plain(Chain<Cursor<Vec<u8>>, R>),
    Gzip(Box<MultiGzDecoder<Chain<Cursor<Vec<u8>>, R>>>),
}

pub(crate) struct Input<R> {
    source: Decompressor<R>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    exhausted: bool,
    /// Kept back until all that came before it has been used.
    error: Option<io::Error>,
}

impl<R: Read> Input<R> {
    pub fn new(mut source: R) -> io::Result<Self> {
        let mut magic = Vec::new();
        source
            .by_ref()
            .take(GZIP_MAGIC.len() as u64)
            .read_to_end(&mut magic)?;
        let is_gzip = magic == GZIP_MAGIC;
        let whole = Cursor::new(magic).chain(source);
        let source = if is_gzip {
            Decompressor::Gzip(Box::new(MultiGzDecoder::new(whole)))
        } else {
            Decompressor::Plain(whole)
        };
        let buffer = vec![0; FIRST_SIZE];
        Ok(Self {
            source,
            buffer,
            start: 0,
            end: 0,
            exhausted: false,
            error: None,
        })
    }

    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Uses up `length` of the buffered octets.
    pub fn consume(&mut self, length: usize) -> &[u8] {
        self.start += length;
        &self.buffer[self.start - length..self.start]
    }

    pub fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }

    /// Reads until `length` octets are buffered; false if the input ends first.
    pub fn fill(&mut self, length: usize) -> bool {
        while self.end - self.start < length {
            if self.exhausted {
                return false;
            }
            self.make_room();
            let room = &mut self.buffer[self.end..];
            let result = match &mut self.source {
                Decompressor::Plain(source) => source.read(room),
                Decompressor::Gzip(source) => source.read(room),
            };
            match result {
                Ok(0) => self.exhausted = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.exhausted, self.error) = (true, Some(error)),
            }
        }
        true
    }

    fn make_room(&mut self) {
        // Moving no more octets than have been used up keeps the total work linear.
        if self.start >= self.end - self.start {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        } else if self.end == self.buffer.len() {
            self.buffer.resize(self.end * 2, 0);
        }
    }
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.fill(1) {
            return self.take_error().map_or(Ok(0), Err);
        }
        let count = buffer.len().min(self.buffered().len());
        buffer[..count].copy_from_slice(self.consume(count));
        Ok(count)
    }
}
