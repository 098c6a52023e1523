//! What a capture file or a text of frames gives to the layers.

use std::{io, time::Duration};

use crate::event::Problem;

/// Why an input is no capture at all.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// There is not one octet.
    #[error("the input is empty; expected a pcap or pcapng capture")]
    Empty,
    /// The input starts as neither pcap nor pcapng does, and is no text of frames.
    #[error(
        "the input is not a pcap or pcapng capture; `editcap -F pcapng` converts other capture formats"
    )]
    Format,
    /// The input is compressed, but not with gzip.
    #[error("the input is compressed with {0}; pipe it through `{0} -dc`")]
    Compression(&'static str),
    /// The input ends before its format is known.
    #[error("the capture is cut short inside its header")]
    Cut,
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub(crate) struct Frame<'a> {
    pub link_type: u16,
    /// The interface's number in a pcapng section, or 0.
    pub interface: u16,
    pub time: Option<Duration>,
    pub octets: &'a [u8],
    pub original_length: usize,
}

pub(crate) enum Record<'a> {
    Frame(Frame<'a>),
    /// A frame with no link type and no time, as text has them.
    Untyped(&'a [u8]),
    /// No packet, but Wireshark gives it a frame number.
    ForeignFrame,
    DamagedFrame(Problem),
    Fault(Problem),
    Metadata,
    End,
}

impl<'a> Record<'a> {
    /// Whether the record takes a frame number.
    pub fn is_frame(&self) -> bool {
        !matches!(self, Self::Fault(_) | Self::Metadata | Self::End)
    }

    pub fn octets(&self) -> &'a [u8] {
        match *self {
            Self::Frame(Frame { octets, .. }) | Self::Untyped(octets) => octets,
            _ => &[],
        }
    }

    /// The same record, with its octets in another place.
    pub fn with_octets(self, octets: &[u8]) -> Record<'_> {
        match self {
            Self::Frame(frame) => Record::Frame(Frame { octets, ..frame }),
            Self::Untyped(_) => Record::Untyped(octets),
            Self::ForeignFrame => Record::ForeignFrame,
            Self::DamagedFrame(problem) => Record::DamagedFrame(problem),
            Self::Fault(problem) => Record::Fault(problem),
            Self::Metadata => Record::Metadata,
            Self::End => Record::End,
        }
    }
}
