//! What the INPUT argument stands for: the text itself, a file or standard input.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;

use sigcodec_capture::text;

use crate::failure::{Failure, Outcome};
use crate::output::{self, Stdout};

/// A stream of input octets.
pub struct Input {
    name: String,
    reader: Box<dyn Read>,
    terminal: bool,
    /// It is a regular file, so reading it never waits for anybody.
    is_file: bool,
    answers: Option<Stdout>,
}

impl Input {
    /// Opens INPUT. `answers` is flushed before each read, so that whoever feeds us a line at a
    /// time gets each answer before sending the next.
    pub fn open(input: Option<&OsStr>, answers: &Stdout) -> Outcome<Self> {
        let mut source = match input {
            Some(input) if input != "-" => Self::file_or_text(input)?,
            _ => Self::standard_input(),
        };
        source.answers = Some(answers.clone());
        Ok(source)
    }

    fn new(name: impl Into<String>, reader: impl Read + 'static) -> Self {
        Self {
            name: name.into(),
            reader: Box::new(reader),
            terminal: false,
            is_file: false,
            answers: None,
        }
    }

    fn file(path: &Path) -> Outcome<Self> {
        Ok(Self {
            is_file: path.is_file(),
            ..Self::new(path.display().to_string(), open_file(path)?)
        })
    }

    fn standard_input() -> Self {
        let mut source = Self::new("standard input", io::stdin());
        source.terminal = io::stdin().is_terminal();
        source.is_file = Path::new("/dev/stdin").is_file();
        if source.terminal {
            output::note("Reading from the terminal; Ctrl-D ends the input.");
        }
        source
    }

    fn file_or_text(input: &OsStr) -> Outcome<Self> {
        match input.to_str() {
            Some(text) if !Path::new(text).exists() && !looks_like_a_path(text) => {
                Ok(Self::new("the input", Cursor::new(text.to_owned())))
            }
            _ => Self::file(Path::new(input)),
        }
    }

    pub fn is_file(&self) -> bool {
        self.is_file
    }

    pub fn is_terminal(&self) -> bool {
        self.terminal
    }

    /// Gives the words for what stops a reader of this source.
    pub fn blame(&self) -> impl Fn(text::Error) -> Failure + use<> {
        let name = self.name.clone();
        move |error| {
            Failure::Fault(match error {
                text::Error::Io(error) => match error.downcast() {
                    Ok(failure) => return failure,
                    Err(error) => return Failure::reading(&name, &error),
                },
                text::Error::Capture => {
                    format!("{name} looks like a capture file; `sigcodec capture` reads it")
                }
                text::Error::Binary => {
                    format!("{name} is binary, not JSON; `sigcodec decode` reads BER")
                }
                text::Error::Encoding => format!("{name}: {error}"),
                text::Error::Hex(_) => format!("{error}; `sigcodec decode` reads it"),
                text::Error::Json(_) => format!("{error}; `sigcodec encode` reads it"),
                _ => return Failure::Usage(format!("{name}: {error}")),
            })
        }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(answers) = &self.answers {
            answers.flush().map_err(io::Error::other)?;
        }
        self.reader.read(buffer)
    }
}

/// Reads an ASN.1 module.
pub fn read_module_file(path: &Path) -> Outcome<String> {
    let source = Input::file(path)?;
    let blame = source.blame();
    text::read_module(source).map_err(blame)
}

/// Reads a schema file or a baseline.
pub fn read_text_file(path: &Path) -> Outcome<String> {
    let source = Input::file(path)?;
    let blame = source.blame();
    text::read_to_string(source).map_err(blame)
}

/// Opens a file that the command line names.
pub fn open_file(path: &Path) -> Outcome<File> {
    output::protect(path)?;
    let name = path.display();
    match File::open(path) {
        Ok(_) if path.is_dir() => Err(Failure::Usage(format!("{name} is a directory"))),
        opened => opened.map_err(|error| Failure::Usage(format!("cannot read {name}: {error}"))),
    }
}

/// Whether a mistyped file name is likelier than hex or JSON.
fn looks_like_a_path(text: &str) -> bool {
    if text.contains(['{', '[', '"', '\'', '#', '\n']) || text.contains("/*") {
        return false;
    }
    let has_extension = text.rsplit_once('.').is_some_and(|(_, extension)| {
        extension
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric())
            && extension.contains(|letter: char| letter.is_ascii_alphabetic())
    });
    let starts_as_hex = text.trim_start().starts_with(|c: char| c.is_ascii_digit());
    (has_extension || text.contains('/')) && !(starts_as_hex && text.contains(' '))
}
