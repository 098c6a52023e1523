//! What a trace tells its user beside the messages.

use std::fmt;

pub(crate) use sigcodec::display::counted;

use crate::{Fault, OpenError, Skipped};

/// It displays as the line that `sigcodec capture` writes to standard error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Notice {
    /// A frame or a file is damaged.
    #[error("error: {0}")]
    Fault(Fault),
    /// An input is no capture, and is passed over.
    #[error("error: {name}: {error}")]
    Unopened {
        /// The input's name.
        name: String,
        /// What is wrong with it.
        error: OpenError,
    },
    /// A TCAP message cannot be read, and gets no entry or finding that would say so.
    #[error("error: frame {frame}: {error}")]
    Unreadable {
        /// Its frame.
        frame: u64,
        /// What is wrong with it.
        error: sigcodec::Error,
    },
    /// More dialogues are open than [the trace may hold](crate::Trace::max_open).
    #[error(
        "error: frame {frame}: too many dialogues are open, so the quietest are given up and their \
         later messages left out; allow more with --max-open"
    )]
    TooManyOpen {
        /// The frame at which the first was given up.
        frame: u64,
    },
    /// A frame is damaged, but its message is whole.
    #[error("warning: frame {frame}: {text}")]
    Warning {
        /// The frame.
        frame: u64,
        /// What is wrong with it, in words that may change.
        text: String,
    },
    /// Advice, in words that may change.
    #[error("note: {0}")]
    Note(String),
}

/// The totals of a trace. It displays as the closing line of `sigcodec capture`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceSummary {
    /// Inputs that could be opened.
    pub inputs: u64,
    /// Frames, damaged ones included.
    pub frames: u64,
    /// TCAP messages, readable or not.
    pub messages: u64,
    /// If operations were asked for, the messages that have one of them.
    pub selected: Option<u64>,
    /// Frames with no TCAP.
    pub skipped: u64,
    /// What those frames were.
    pub skipped_kinds: Skipped,
    /// SCTP data chunks and TCP segments that had been seen before.
    pub retransmissions: u64,
    /// Damaged inputs and frames, and unreadable messages.
    pub faults: u64,
    /// If the trace was linted, the findings.
    pub findings: Option<u64>,
}

impl fmt::Display for TraceSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            Some(counted(self.messages, "message")),
            self.selected.map(|count| format!("{count} selected")),
            Some(match self.skipped {
                0 => counted(0_u64, "skipped frame"),
                count => format!(
                    "{} ({})",
                    counted(count, "skipped frame"),
                    self.skipped_kinds
                ),
            }),
            Some(counted(self.retransmissions, "retransmission")),
            Some(counted(self.faults, "fault")),
            self.findings.map(|count| counted(count, "finding")),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        write!(f, "{}: {}", counted(self.frames, "frame"), parts.join(", "))
    }
}
