//! What the reader reports.

use crate::Address;
use std::{fmt, time::Duration};

/// One thing found in a capture.
#[derive(Debug)]
pub enum Event<'a> {
    /// A whole payload of SCCP or SUA.
    Message(&'a Message<'a>),
    /// Something that could not be read.
    Fault(Fault),
}

/// A connectionless payload, after every kind of reassembly.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Message<'a> {
    /// The frame that completed the message, counted from 1 as Wireshark does.
    pub frame: u64,
    /// That frame's time since 1970. A pcapng simple packet block has none.
    pub time: Option<Duration>,
    /// The originating point code. With no MTP3 below, that of the calling address, if any.
    pub opc: Option<u32>,
    /// The destination point code. With no MTP3 below, that of the called address, if any.
    pub dpc: Option<u32>,
    /// The calling party.
    pub calling: Address<'a>,
    /// The called party.
    pub called: Address<'a>,
    /// Why the network returned the message (Q.713 §3.12), if it did. The payload of a returned
    /// message was written by the *called* party.
    pub return_cause: Option<u8>,
    /// The user's octets: usually TCAP, though BSSAP and RANAP travel this way too.
    pub payload: &'a [u8],
    pub(crate) overruns: Overruns,
    /// The payload is only the start of one. A [`Reader`](crate::Reader) gives none of these.
    pub(crate) is_cut: bool,
    /// It came without SCCP or SUA, so an address that is empty is unknown.
    pub(crate) is_bare: bool,
}

impl Message<'_> {
    /// The layers, outermost first, whose length was too large although the payload is whole.
    pub fn overstated(&self) -> impl Iterator<Item = Layer> + use<> {
        self.overruns.layers()
    }
}

/// The layers whose length reaches past the end of what holds them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Overruns(u16);

impl Overruns {
    pub fn add(&mut self, layer: Layer) {
        self.0 |= 1 << layer as u16;
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn layers(self) -> impl Iterator<Item = Layer> {
        use Layer::{Ip, M2ua, M3ua, Sccp, Sctp, Sigtran, Sua};
        let all = [Ip, Sctp, Sigtran, M2ua, M3ua, Sua, Sccp].into_iter();
        all.filter(move |&layer| self.0 >> layer as u16 & 1 == 1)
    }

    /// What to say of a message that was whole all the same.
    pub fn warning(self) -> Option<String> {
        if self.is_empty() {
            return None;
        }
        let names: Vec<_> = self.layers().map(|layer| layer.to_string()).collect();
        Some(format!(
            "{}: the length is too large, but the message inside is whole",
            names.join(", ")
        ))
    }
}

/// A problem and where it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("frame {frame}: {problem}")]
#[non_exhaustive]
pub struct Fault {
    /// The frame at fault: for an incomplete message its earliest fragment, and for damage between
    /// frames the one that comes next.
    pub frame: u64,
    /// What is wrong.
    pub problem: Problem,
}

/// The kinds of fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The octets break their layer's format.
    #[error("{layer}: {reason}")]
    Damaged {
        /// The layer that found it.
        layer: Layer,
        /// What it found.
        reason: &'static str,
    },
    /// The capture's snapshot length cut the frame short.
    #[error("only {captured} of its {original} octets were captured")]
    Snapped {
        /// The octets in the file.
        captured: usize,
        /// The octets on the wire.
        original: usize,
    },
    /// Part of a fragmented message was given up: the rest did not come in time, the capture
    /// ended, or the reassembly table was full.
    #[error("{layer}: a fragmented message was never completed (fragments seen: {fragments})")]
    Incomplete {
        /// The layer that fragmented it.
        layer: Layer,
        /// How many fragments had come.
        fragments: usize,
    },
    /// Frames of this link type are skipped. Reported once for each type.
    #[error("link type {0} is not supported; its frames are skipped")]
    LinkType(u16),
    /// The file ends inside a record.
    #[error("the capture is cut short")]
    Cut,
    /// Reading or decompressing failed.
    #[error("the capture cannot be read further: {0}")]
    Input(String),
    /// A frame in a text dump cannot be read.
    #[error("{0}")]
    Text(String),
}

/// A layer of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layer {
    /// The records of pcap or the blocks of pcapng.
    File,
    /// Ethernet and its kin.
    Link,
    /// IPv4 or IPv6.
    Ip,
    /// SCTP.
    Sctp,
    /// The header that the four adaptation layers share.
    Sigtran,
    /// M2PA.
    M2pa,
    /// M2UA.
    M2ua,
    /// M3UA.
    M3ua,
    /// SUA.
    Sua,
    /// MTP2.
    Mtp2,
    /// MTP3.
    Mtp3,
    /// SCCP.
    Sccp,
}

impl Layer {
    pub(crate) fn damaged(self, reason: &'static str) -> Problem {
        Problem::Damaged {
            layer: self,
            reason,
        }
    }

    /// The fault of a length that is too large, when what is inside is not whole.
    pub(crate) fn overrun(self) -> Problem {
        self.damaged(match self {
            Self::Ip => "the packet is shorter than its header says",
            Self::Sctp => "a chunk's length does not fit the packet",
            Self::Sigtran => "the message length does not fit the SCTP data",
            Self::Sccp => "the data does not fit the message",
            _ => "a parameter's length does not fit the message",
        })
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::File => "file",
            Self::Link => "link layer",
            Self::Ip => "IP",
            Self::Sctp => "SCTP",
            Self::Sigtran => "SIGTRAN",
            Self::M2pa => "M2PA",
            Self::M2ua => "M2UA",
            Self::M3ua => "M3UA",
            Self::Sua => "SUA",
            Self::Mtp2 => "MTP2",
            Self::Mtp3 => "MTP3",
            Self::Sccp => "SCCP",
        })
    }
}

/// Totals so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Frames, damaged ones included.
    pub frames: u64,
    /// Messages.
    pub messages: u64,
    /// Frames with no message, no fragment of one and no fault.
    pub skipped: u64,
    /// SCTP data chunks left out because they had been seen before.
    pub retransmissions: u64,
    /// Faults.
    pub faults: u64,
}

/// Where the layers report while one record is read.
pub(crate) struct Report<'a> {
    pub frame: u64,
    pub time: Option<Duration>,
    /// The frame gave a message, a fragment or a fault, so it does not count as skipped.
    pub used: bool,
    /// The snapshot length has cut the frame.
    pub is_snapped: bool,
    /// Of the layers around the one that is being read.
    pub overruns: Overruns,
    pub counts: &'a mut Counts,
    pub receiver: &'a mut dyn FnMut(Event<'_>),
}

impl Report<'_> {
    pub fn message(&mut self, message: &Message<'_>) {
        self.used = true;
        self.counts.messages += u64::from(!message.is_cut);
        (self.receiver)(Event::Message(message));
    }

    pub fn fault(&mut self, problem: Problem) {
        self.used = true;
        self.fault_in(self.frame, problem);
    }

    pub fn fault_in(&mut self, frame: u64, problem: Problem) {
        self.counts.faults += 1;
        (self.receiver)(Event::Fault(Fault { frame, problem }));
    }
}
