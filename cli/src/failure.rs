//! Why a command ends badly, and the exit code that says so.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::output;

static IS_JUDGING: AtomicBool = AtomicBool::new(false);

/// Says that the exit code is a verdict on the whole input, so it is not 0 if the run is cut short.
pub fn start_judging() {
    IS_JUDGING.store(true, Ordering::Relaxed);
}

/// What a command returns.
pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
#[error("{self:?}")]
pub enum Failure {
    /// The command line is wrong, or names something that does not exist. Exit code 2.
    Usage(String),
    /// The work could not be done. Exit code 1.
    Fault(String),
    /// A message or a check failed, and the user has been told. Exit code 1.
    Reported,
    /// Whoever reads our output has seen enough, as `head` does. Exit code 0, or 1 from a command
    /// that [judges](start_judging).
    ClosedPipe,
}

impl Failure {
    /// A failed write to `target`.
    pub fn writing(target: impl Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Fault(format!("cannot write {target}: {error}")),
        }
    }

    /// An operation or variant that the catalogue does not have.
    pub fn unknown_name(error: sigcodec::Error) -> Self {
        Self::Usage(error.message().to_owned())
    }

    /// A failed read from `source`.
    pub fn reading(source: impl Display, error: &io::Error) -> Self {
        Self::Fault(format!("cannot read {source}: {error}"))
    }

    /// Tells the user, and gives the exit code.
    pub fn report(self) -> ExitCode {
        if let Self::Usage(text) | Self::Fault(text) = &self {
            output::error(text);
        }
        ExitCode::from(match self {
            Self::ClosedPipe => IS_JUDGING.load(Ordering::Relaxed).into(),
            Self::Fault(_) | Self::Reported => 1,
            Self::Usage(_) => 2,
        })
    }
}
