//! What the reader reports.

use crate::skipped::{Skip, Skipped};
use crate::wire::{self, Address, Arrival, Incomplete, Layer, Overruns, Reason};
use std::time::Duration;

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
    /// A number for one direction of the SCTP association, TCP connection or MTP2 link that the
    /// message came by. It is the same in every input, and 0 if the frame does not tell.
    pub link: u32,
    /// The TSN of the SCTP chunk that completed the message.
    pub sequence: Option<u32>,
    /// A number for the input, and the interface in it, that has the frame.
    pub probe: u32,
    /// By how many microseconds its frame came after one that was sent later on its link.
    pub(crate) lateness: u32,
    pub(crate) overruns: Overruns,
    pub(crate) is_cut: bool,
    /// It came without SCCP or SUA, so an address that is empty is unknown.
    pub(crate) is_bare: bool,
}

impl Message<'_> {
    /// Whether the payload is only the start of a message. A [`Trace`](crate::Trace) gives such
    /// payloads, and a [`Reader`](crate::Reader) does not.
    pub fn is_cut(&self) -> bool {
        self.is_cut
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
        reason: Reason,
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

impl From<wire::Error> for Problem {
    fn from(wire::Error { layer, reason }: wire::Error) -> Self {
        Self::Damaged { layer, reason }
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
    /// The skipped frames by kind.
    pub skipped_kinds: Skipped,
    /// SCTP data chunks and TCP segments left out because they had been seen before.
    pub retransmissions: u64,
    /// Faults.
    pub faults: u64,
}

/// Where the layers report while one record is read.
pub(crate) struct Reporter<'a> {
    pub frame: u64,
    pub time: Option<Duration>,
    /// The frame gave a message, a fragment or a fault, so it does not count as skipped.
    pub used: bool,
    /// What the frame counts as if it is not used. Each layer that is reached overwrites it.
    pub skip: Skip,
    /// As in [`Message`].
    pub link: u32,
    pub sequence: Option<u32>,
    pub probe: u32,
    pub lateness: u32,
    /// How many IP headers have been passed.
    pub ip_headers: u8,
    /// The snapshot length has cut the frame.
    pub is_snapped: bool,
    /// The overruns of the layers around the one that is being read.
    pub overruns: Overruns,
    pub counts: &'a mut Counts,
    pub receiver: &'a mut dyn FnMut(Event<'_>),
}

impl Reporter<'_> {
    /// A message of this frame with no addresses.
    pub fn bare<'a>(&self, payload: &'a [u8]) -> Message<'a> {
        Message {
            frame: self.frame,
            time: self.time,
            opc: None,
            dpc: None,
            calling: Address::default(),
            called: Address::default(),
            return_cause: None,
            payload,
            link: self.link,
            sequence: self.sequence,
            probe: self.probe,
            lateness: self.lateness,
            overruns: self.overruns,
            is_cut: false,
            is_bare: true,
        }
    }

    pub fn retransmission(&mut self) {
        self.counts.retransmissions += 1;
        self.skip = Skip::Retransmitted;
    }

    pub fn message(&mut self, message: &Message<'_>) {
        self.used = true;
        self.counts.messages += u64::from(!message.is_cut);
        (self.receiver)(Event::Message(message));
    }

    pub fn fault(&mut self, problem: impl Into<Problem>) {
        self.used = true;
        self.fault_in(self.frame, problem.into());
    }

    /// Lets `add` give a fragment of this frame to a table of unfinished messages.
    pub fn fragment<T>(&mut self, add: impl FnOnce(Arrival, &mut dyn FnMut(Incomplete)) -> T) -> T {
        let (frame, time) = (self.frame, self.time);
        add(Arrival { frame, time }, &mut |lost| self.incomplete(lost))
    }

    pub fn incomplete(&mut self, lost: Incomplete) {
        let Incomplete {
            layer,
            frame,
            fragments,
        } = lost;
        self.fault_in(frame, Problem::Incomplete { layer, fragments });
    }

    fn fault_in(&mut self, frame: u64, problem: Problem) {
        self.counts.faults += 1;
        (self.receiver)(Event::Fault(Fault { frame, problem }));
    }
}
