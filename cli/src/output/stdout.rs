//! Buffered standard output.

use std::cell::RefCell;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::rc::Rc;

use sigcodec::display::printable;

use super::indent::indented;
use crate::failure::{Failure, Outcome};

const BUFFER: usize = 64 * 1024;

/// A handle on the buffer. The input holds a clone, to flush it before it waits.
#[derive(Clone)]
pub struct Stdout {
    buffer: Rc<RefCell<BufWriter<io::Stdout>>>,
    terminal: bool,
}

impl Stdout {
    pub fn new() -> Self {
        let stdout = io::stdout();
        Self {
            terminal: stdout.is_terminal(),
            buffer: Rc::new(RefCell::new(BufWriter::with_capacity(BUFFER, stdout))),
        }
    }

    /// Whether to use colour: on a terminal, unless `NO_COLOR` is set (no-color.org).
    pub fn colour(&self) -> bool {
        self.terminal
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|value| value != "dumb")
    }

    /// Writes compact JSON as one line, or indented on a terminal.
    pub fn json(&self, compact: &str) -> Outcome {
        let safe = printable(compact);
        if self.terminal {
            self.line(&indented(&safe))
        } else {
            self.line(&safe)
        }
    }

    /// Like [`json`](Self::json), for what the codec wrote. That has no control codes already.
    pub fn tree(&self, compact: &[u8]) -> Outcome {
        if self.terminal {
            return self.json(&String::from_utf8_lossy(compact));
        }
        self.bytes(compact)
    }

    /// Like [`tree`](Self::tree), for whole lines with their ends. They are sent on at once.
    pub fn trees(&self, lines: &[u8]) -> Outcome {
        if self.terminal {
            let lines = String::from_utf8_lossy(lines);
            lines.lines().try_for_each(|line| self.json(line))?;
        } else {
            let written = self.buffer.borrow_mut().write_all(lines);
            written.map_err(|error| failed(&error))?;
        }
        self.flush()
    }

    /// Writes `text` and a line end. Whatever in it came from outside must have been made
    /// [`printable`].
    pub fn line(&self, text: &str) -> Outcome {
        self.bytes(text.as_bytes())
    }

    /// Writes several lines, with any control codes in them spelt out.
    pub fn lines(&self, text: &str) -> Outcome {
        text.lines()
            .try_for_each(|line| self.line(&printable(line)))
    }

    fn bytes(&self, line: &[u8]) -> Outcome {
        let mut buffer = self.buffer.borrow_mut();
        buffer
            .write_all(line)
            .and_then(|()| buffer.write_all(b"\n"))
            .map_err(|error| failed(&error))
    }

    pub fn flush(&self) -> Outcome {
        let flushed = self.buffer.borrow_mut().flush();
        flushed.map_err(|error| failed(&error))
    }
}

fn failed(error: &io::Error) -> Failure {
    Failure::writing("standard output", error)
}
