//! Takes a frame up through the layers, and holds what they must remember between frames.
//!
//! Some probes write lengths that are a little too large. So a layer whose length overruns passes
//! on what is there, and the overrun is a fault only if a layer above then misses something.

mod gaps;
mod labels;
pub(crate) mod outermost;
mod signalling;
mod streams;
mod transport;

use crate::event::{Counts, Event, Message, Problem, Reporter};
use crate::record::{Frame, Record};
use crate::skipped::Skip;
use crate::wire::ip::Hosts;
use crate::wire::link::{self, Payload};
use crate::wire::mtp2::Mtp2;
use crate::wire::reassembly::Reassembly;
use crate::wire::{Address, Error, Label, Layer, Overruns, Reason, Reassembler, sctp};
use etherparse::IpNumber;
pub use gaps::Gap;
use gaps::Gaps;
use labels::Labels;
use outermost::Outermost;
use std::collections::HashSet;
use std::time::Duration;
use streams::Streams;
use transport::{blaming_overruns, link_number};

type Outcome = Result<(), Error>;

/// Where a record stands in a trace.
#[derive(Clone, Copy, Default)]
pub(crate) struct Position {
    /// Its frame number, or that of the next frame if it is none.
    pub frame: u64,
    pub input: u32,
}

/// Takes the frames up the stack, from whichever files they come, and counts them.
pub(crate) struct Layers {
    stack: Stack,
    pub counts: Counts,
}

impl Layers {
    pub fn new(label: Option<Label>) -> Self {
        Self {
            stack: Stack::new(label),
            counts: Counts::default(),
        }
    }

    /// Layers for frames that a user pasted, who wants a frame twice if it is given twice.
    pub fn for_pastes() -> Self {
        let mut layers = Self::new(None);
        layers.stack.history = None;
        layers.stack.gives_cut_payloads = true;
        layers
    }

    /// Layers for a trace, which wants to know all it can of what is missing.
    pub fn for_trace() -> Self {
        let mut layers = Self::new(None);
        layers.stack.gaps = Some(Gaps::new());
        layers.stack.gives_cut_payloads = true;
        layers
    }

    pub fn set_label(&mut self, label: Label) {
        self.stack.labels = Labels::new(Some(label));
    }

    /// Takes the next record of the only input. False at the end.
    pub fn take(&mut self, record: Record<'_>, receiver: &mut dyn FnMut(Event<'_>)) -> bool {
        let frame = self.counts.frames + 1;
        self.take_at(record, Position { frame, input: 0 }, receiver)
    }

    pub fn take_at(
        &mut self,
        record: Record<'_>,
        position: Position,
        receiver: &mut dyn FnMut(Event<'_>),
    ) -> bool {
        let is_frame = record.is_frame();
        let mut report = Reporter {
            frame: position.frame,
            time: None,
            used: false,
            skip: Skip::NoPacket,
            link: 0,
            sequence: None,
            probe: position.input << 16,
            lateness: 0,
            ip_headers: 0,
            is_snapped: false,
            overruns: Overruns::default(),
            counts: &mut self.counts,
            receiver,
        };
        match record {
            Record::Frame(frame) => {
                report.time = frame.time;
                report.probe |= u32::from(frame.interface);
                self.stack.expire(false, &mut report);
                self.stack.frame(&frame, &mut report);
            }
            Record::Untyped(octets) => self.stack.untyped_frame(octets, &mut report),
            Record::DamagedFrame(problem) | Record::Fault(problem) => report.fault(problem),
            Record::ForeignFrame | Record::Metadata => {}
            Record::End => {
                self.stack.expire(true, &mut report);
                self.stack
                    .streams
                    .finish()
                    .into_iter()
                    .for_each(|lost| report.incomplete(lost));
                return false;
            }
        }
        let is_skipped = u64::from(is_frame && !report.used);
        report.counts.frames += u64::from(is_frame);
        report.counts.skipped += is_skipped;
        report.counts.skipped_kinds.add(report.skip, is_skipped);
        true
    }

    /// The next gap that nothing has filled by the time `now`, or with `all` any gap.
    pub fn poll_gap(&mut self, all: bool, now: Option<Duration>) -> Option<Gap> {
        self.stack.gaps.as_mut()?.poll(all, now)
    }
}

/// Whether all the lengths in a frame of any layer agree.
pub(crate) fn is_whole_frame(frame: &[u8]) -> bool {
    let mut is_whole = true;
    Layers::for_pastes().take(Record::Untyped(frame), &mut |event| {
        is_whole &= matches!(event, Event::Message(message) if message.overruns.is_empty());
    });
    is_whole
}

struct Stack {
    ip_fragments: Reassembly<(Hosts, IpNumber, u32)>,
    sctp_fragments: Reassembly<sctp::MessageKey>,
    sccp_segments: Reassembler,
    sua_segments: Reassembler,
    /// `None` where a frame that is given twice is wanted twice.
    history: Option<sctp::History>,
    streams: Streams,
    gaps: Option<Gaps>,
    /// Whether to deliver the start of a payload that is cut, before the fault.
    gives_cut_payloads: bool,
    /// The outermost layer of the last frame that came without a link type.
    outermost: Option<Outermost>,
    mtp2: Mtp2,
    labels: Labels,
    unsupported_link_types: HashSet<u16>,
}

impl Stack {
    pub fn new(label: Option<Label>) -> Self {
        Self {
            ip_fragments: Reassembly::new(Layer::Ip),
            sctp_fragments: Reassembly::new(Layer::Sctp),
            sccp_segments: Reassembler::of(Layer::Sccp),
            sua_segments: Reassembler::of(Layer::Sua),
            history: Some(sctp::History::default()),
            streams: Streams::new(),
            gaps: None,
            gives_cut_payloads: false,
            outermost: None,
            mtp2: Mtp2::default(),
            labels: Labels::new(label),
            unsupported_link_types: HashSet::new(),
        }
    }

    /// Reports the incomplete messages that have waited too long, or `all` of them.
    fn expire(&mut self, all: bool, report: &mut Reporter<'_>) {
        let (now, lost) = (report.time, &mut |lost| report.incomplete(lost));
        self.ip_fragments.expire(all, now, lost);
        self.sctp_fragments.expire(all, now, lost);
        self.sccp_segments.partials.expire(all, now, lost);
        self.sua_segments.partials.expire(all, now, lost);
    }

    fn frame(&mut self, frame: &Frame<'_>, report: &mut Reporter<'_>) {
        let (captured, original) = (frame.octets.len(), frame.original_length);
        report.is_snapped = captured < original;
        if frame.link_type == link::MTP2_WITH_HEADER {
            report.link = link_number(frame.octets.get(..4));
        }
        let carried = link::parse(frame.link_type, frame.octets);
        if matches!(carried, Ok(Payload::Other(Skip::UnknownLink)))
            && self.unsupported_link_types.insert(frame.link_type)
        {
            report.fault(Problem::LinkType(frame.link_type));
        }
        match carried.and_then(|carried| self.link(carried, report)) {
            Ok(()) => {}
            Err(_) if report.is_snapped => report.fault(Problem::Snapped { captured, original }),
            Err(error) => report.fault(error),
        }
    }

    /// A frame with no link type. One that shows no layer is taken to be like the one before it.
    fn untyped_frame(&mut self, octets: &[u8], report: &mut Reporter<'_>) {
        let earlier = self.outermost.filter(|earlier| earlier.has_other_traffic());
        self.outermost = outermost::recognise(octets).or(earlier);
        let carried = match self.outermost {
            Some(outermost) => outermost.open(octets),
            None => Err(Layer::Link.damaged(Reason::UnknownLayer)),
        };
        if let Err(problem) = carried.and_then(|carried| self.link(carried, report)) {
            report.fault(problem);
        }
    }

    fn link(&mut self, carried: Payload<'_>, report: &mut Reporter<'_>) -> Outcome {
        match carried {
            Payload::Ip(packet) => self.ip(packet, report),
            Payload::Sctp(packet) => self.sctp(packet, None, report),
            Payload::Sigtran(messages) => {
                blaming_overruns(report, |report| self.sigtran(messages, report))
            }
            Payload::Mtp2(unit, extended) => match self.mtp2.parse(unit, extended)? {
                Some(message) => self.mtp3(message, report),
                None => self.link(Payload::Other(Skip::Mtp2Status), report),
            },
            Payload::Mtp3(message) => self.mtp3(message, report),
            Payload::Sccp(message) => {
                let reading = self.labels.read_bare(message, None);
                self.sccp(reading, report)
            }
            Payload::Tcap(bare) => {
                let called = Address {
                    route_on_ssn: bare.ssn.is_some(),
                    ssn: bare.ssn,
                    ..Address::default()
                };
                let (opc, dpc) = (bare.opc, bare.dpc);
                report.message(&Message {
                    opc,
                    dpc,
                    called,
                    ..report.bare(bare.payload)
                });
                Ok(())
            }
            // Only IP leads to TCP.
            Payload::Tcp(_) => Ok(()),
            Payload::Other(kind) => {
                report.skip = kind;
                Ok(())
            }
        }
    }
}
