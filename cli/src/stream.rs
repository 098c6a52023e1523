//! Takes a command through its input, one message at a time. A bad message does not stop the rest.

mod ahead;

use std::ffi::OsStr;
use std::fmt::Display;

use sigcodec::{Error, Schema};
use sigcodec_capture::text::{Messages, Place};

use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::output::{self, Stdout};

pub const RAISE_LIMIT: &str = "with --type, --max-size raises the limit";

/// Where the answers go, and what has gone wrong so far.
pub struct Stream {
    pub stdout: Stdout,
    /// Of the message in hand.
    place: Option<Place>,
    failed: bool,
}

impl Stream {
    pub fn new() -> Self {
        Self {
            stdout: Stdout::new(),
            place: None,
            failed: false,
        }
    }

    /// Gives `answer` each BER message of `input`. `records` is their type and their most octets,
    /// if they are values of a type.
    pub fn messages(
        mut self,
        input: Option<&OsStr>,
        records: Option<(&Schema, usize)>,
        is_good: &dyn Fn(&[u8]) -> bool,
        mut answer: impl FnMut(&mut Self, &[u8]) -> Outcome,
    ) -> Outcome {
        let source = Input::open(input, &self.stdout)?;
        let (blame, is_terminal) = (source.blame(), source.is_terminal());
        let mut messages = Messages::new(source).map_err(&blame)?.terminal(is_terminal);
        if let Some((schema, limit)) = records {
            messages = messages.records(schema, limit);
        }
        while let Some(item) = messages.read(is_good).map_err(&blame)? {
            self.place = Some(item.place);
            match item.content {
                Ok(octets) => answer(&mut self, octets)?,
                Err(problem) => self.refuse(problem, None)?,
            }
        }
        if messages.is_past_limit() {
            self.tell("note", RAISE_LIMIT)?;
        }
        self.finish()
    }

    fn finish(self) -> Outcome {
        self.stdout.flush()?;
        match self.place {
            None => Err(Failure::Fault("the input holds no message".into())),
            Some(_) if self.failed => Err(Failure::Reported),
            Some(_) => Ok(()),
        }
    }

    /// Makes the command end with exit code 1.
    pub fn fail(&mut self) {
        self.failed = true;
    }

    /// Reports that the message in hand is bad.
    pub fn refuse(&mut self, problem: impl Display, hint: Option<String>) -> Outcome {
        self.fail();
        match hint {
            Some(hint) => self.tell("error", format_args!("{problem} ({hint})")),
            None => self.tell("error", problem),
        }
    }

    /// Reports that the tree in hand is bad. The line of a syntax error becomes one of the input.
    pub fn refuse_tree(&mut self, error: &Error, hint: Option<String>) -> Outcome {
        if let Some(Place::Line(first)) = self.place
            && let Some((problem, line, column)) = error.json_position()
        {
            self.place = Some(Place::Line(first + line.saturating_sub(1) as u64));
            // A tree may start anywhere in its first line.
            let (kind, within) = (error.kind(), if line > 1 { "" } else { " of the tree" });
            let text = format!("{kind}: {problem} at column {column}{within}");
            return self.refuse(text, hint);
        }
        self.refuse(error, hint)
    }

    pub fn warn<'a>(&self, warnings: impl IntoIterator<Item = &'a Error>) -> Outcome {
        let mut warnings = warnings.into_iter();
        warnings.try_for_each(|warning| self.tell("warning", warning))
    }

    /// Writes a line about the message in hand to standard error.
    pub fn tell(&self, level: &str, text: impl Display) -> Outcome {
        // Where both streams go to one place, the lines keep the order of the input.
        self.stdout.flush()?;
        match self.place {
            Some(place) => output::note(format_args!("{level}: {place}: {text}")),
            None => output::note(format_args!("{level}: {text}")),
        }
        Ok(())
    }
}
