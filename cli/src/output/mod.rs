//! Everything the command writes: standard output, error lines and files.

mod file;
mod indent;
mod stdout;

use std::fmt::Display;
use std::io::{self, Write};

pub use file::{OutputFile, protect, unprotect};
use sigcodec::display::printable;
pub use sigcodec_conformance::files::FileKind;
pub use stdout::Stdout;

/// Writes `error: TEXT` to standard error.
pub fn error(text: impl Display) {
    note(format_args!("error: {text}"));
}

/// Writes one line to standard error, with its control codes spelt out.
pub fn note(text: impl Display) {
    let line = format!("{}\n", printable(&text.to_string()));
    // With standard error gone there is nowhere left to complain; the exit code still tells.
    let _ = io::stderr().write_all(line.as_bytes());
}
