//! Takes a frame up through the layers, and holds what they must remember between frames.
//!
//! Some probes write lengths that are a little too large. So a layer whose length overruns passes
//! on what is there, and the overrun is a fault only if a layer above then misses something.

mod labels;
pub(crate) mod outermost;

use crate::event::{Counts, Event, Message, Problem, Reporter};
use crate::record::{Frame, Record};
use crate::wire::ip::{self, Hosts};
use crate::wire::mtp2::Mtp2;
use crate::wire::reassembly::Reassembly;
use crate::wire::sccp::{Fit, Unitdata};
use crate::wire::sctp::{self, Claim};
use crate::wire::{Address, Error, Label, Layer, Overruns, Reason, Reassembler, Route};
use crate::wire::{link, m2pa, m2ua, m3ua, mtp3, sigtran, sua};
use labels::{Labels, Reading};
use outermost::Outermost;
use std::collections::HashSet;

type Outcome = Result<(), Error>;

/// Numbers the frames, from whichever files they come, and takes them up the stack.
pub(crate) struct Layers {
    pub stack: Stack,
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

    pub fn set_label(&mut self, label: Label) {
        self.stack.labels = Labels::new(Some(label));
    }

    /// False at the end.
    pub fn take(&mut self, record: Record<'_>, receiver: &mut dyn FnMut(Event<'_>)) -> bool {
        let mut report = Reporter {
            frame: self.counts.frames + 1,
            time: None,
            used: false,
            is_snapped: false,
            overruns: Overruns::default(),
            counts: &mut self.counts,
            receiver,
        };
        match record {
            Record::Frame(frame) => {
                report.counts.frames += 1;
                report.time = frame.time;
                self.stack.expire(false, &mut report);
                self.stack.frame(&frame, &mut report);
                report.counts.skipped += u64::from(!report.used);
            }
            Record::Untyped(octets) => {
                report.counts.frames += 1;
                self.stack.untyped_frame(octets, &mut report);
                report.counts.skipped += u64::from(!report.used);
            }
            Record::ForeignFrame => {
                report.counts.frames += 1;
                report.counts.skipped += 1;
            }
            Record::DamagedFrame(problem) => {
                report.counts.frames += 1;
                report.fault(problem);
            }
            Record::Fault(problem) => report.fault(problem),
            Record::Metadata => {}
            Record::End => {
                self.stack.expire(true, &mut report);
                return false;
            }
        }
        true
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

pub(crate) struct Stack {
    ip_fragments: Reassembly<(Hosts, u32)>,
    sctp_fragments: Reassembly<sctp::MessageKey>,
    sccp_segments: Reassembler,
    sua_segments: Reassembler,
    /// `None` where a frame that is given twice is wanted twice.
    pub history: Option<sctp::History>,
    /// Whether to deliver the start of a payload that is cut, before the fault.
    pub gives_cut_payloads: bool,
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
        let carried = link::parse(frame.link_type, frame.octets);
        if matches!(carried, Ok(link::Payload::Unsupported))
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

    fn link(&mut self, carried: link::Payload<'_>, report: &mut Reporter<'_>) -> Outcome {
        use link::Payload;
        match carried {
            Payload::Ip(packet) => self.ip(packet, report),
            Payload::Sctp(packet) => self.sctp(packet, None, report),
            Payload::Sigtran(messages) => blaming_overruns(report, |report| {
                self.sigtran(messages, Claim::Sigtran, report)
            }),
            Payload::Mtp2(unit, extended) => match self.mtp2.parse(unit, extended)? {
                Some(message) => self.mtp3(message, report),
                None => Ok(()),
            },
            Payload::Mtp3(message) => self.mtp3(message, report),
            Payload::Sccp(message) => {
                let reading = self.labels.read_bare(message, None);
                self.sccp(reading, report)
            }
            Payload::Tcap(bare) => {
                report.message(&Message {
                    frame: report.frame,
                    time: report.time,
                    opc: bare.opc,
                    dpc: bare.dpc,
                    calling: Address::default(),
                    called: Address {
                        route_on_ssn: bare.ssn.is_some(),
                        ssn: bare.ssn,
                        ..Address::default()
                    },
                    return_cause: None,
                    payload: bare.payload,
                    overruns: report.overruns,
                    is_cut: false,
                    is_bare: true,
                });
                Ok(())
            }
            Payload::Unsupported | Payload::Other => Ok(()),
        }
    }

    fn ip(&mut self, octets: &[u8], report: &mut Reporter<'_>) -> Outcome {
        let Some(packet) = ip::parse(octets)? else {
            return Ok(());
        };
        let hosts = Some(packet.hosts);
        // Nothing shows a fragment to be whole, or a packet with no chunk.
        let may_be_whole =
            !report.is_snapped && packet.fragment.is_none() && packet.sctp.len() >= sctp::SHORTEST;
        if packet.is_cut && may_be_whole {
            report.overruns.add(Layer::Ip);
        }
        match packet.fragment {
            // The chunks before a cut are still good.
            None => self.sctp(packet.sctp, hosts, report)?,
            Some(_) if packet.is_cut => {}
            Some((identification, place)) => {
                let key = (packet.hosts, identification);
                let whole = report.fragment(|arrival, lost| {
                    self.ip_fragments
                        .add(key, place, packet.sctp, arrival, lost)
                });
                if let Some(whole) = whole {
                    self.sctp(&whole, hosts, report)?;
                }
            }
        }
        if packet.is_cut && !may_be_whole {
            return Err(Layer::Ip.overrun());
        }
        Ok(())
    }

    fn sctp(&mut self, packet: &[u8], hosts: Option<Hosts>, report: &mut Reporter<'_>) -> Outcome {
        let mut chunks = sctp::parse(packet, hosts)?;
        while let Some(data) = chunks.next() {
            let read = |data| blaming_overruns(report, |report| self.data_chunk(&data, report));
            match data.and_then(read) {
                Ok(()) => {}
                // The end of a packet may only have been lost to the snapshot length.
                Err(problem) if chunks.is_finished() => return Err(problem),
                // A bad chunk does not cost those bundled with it.
                Err(problem) => report.fault(problem),
            }
        }
        Ok(())
    }

    fn data_chunk(&mut self, data: &sctp::Data<'_>, report: &mut Reporter<'_>) -> Outcome {
        let is_whole = data.place.is_whole();
        if data.is_short {
            report.overruns.add(Layer::Sctp);
            if !is_whole || (data.claim != Claim::Sigtran && !sigtran::is_recognised(data.octets)) {
                return Err(Layer::Sctp.overrun());
            }
        }
        if data.claim == Claim::Foreign && !(is_whole && sigtran::is_recognised(data.octets)) {
            return Ok(());
        }
        if let Some(history) = &mut self.history
            && history.is_retransmission(data)
        {
            report.counts.retransmissions += 1;
            return Ok(());
        }
        if is_whole {
            return self.sigtran(data.octets, data.claim, report);
        }
        match report.fragment(|arrival, lost| {
            self.sctp_fragments
                .add(data.key, data.place, data.octets, arrival, lost)
        }) {
            Some(whole) => self.sigtran(&whole, data.claim, report),
            None => Ok(()),
        }
    }

    fn sigtran(&mut self, mut rest: &[u8], claim: Claim, report: &mut Reporter<'_>) -> Outcome {
        if claim != Claim::Sigtran && !sigtran::is_recognised(rest) {
            return Ok(());
        }
        loop {
            let message;
            (message, rest) = sigtran::split(rest, &mut report.overruns)?;
            self.sigtran_message(message, report)?;
            if rest.is_empty() {
                return Ok(());
            }
        }
    }

    fn sigtran_message(&mut self, message: &[u8], report: &mut Reporter<'_>) -> Outcome {
        let sigtran::Header { class, kind, .. } = sigtran::Header::parse(message)?;
        let (body, overruns) = (&message[sigtran::HEADER..], &mut report.overruns);
        match (class, kind) {
            m3ua::DATA => match m3ua::payload(body, overruns)? {
                m3ua::Payload::Data(data) if data.is_sccp() => {
                    let reading = self.labels.read_bare(data.user, Some(data.route));
                    self.sccp(reading, report)
                }
                m3ua::Payload::Data(_) => Ok(()),
                m3ua::Payload::Mtp3(message) => self.mtp3(message, report),
            },
            m2ua::DATA => self.mtp3(m2ua::parse(body, overruns)?, report),
            m2pa::USER_DATA => {
                m2pa::parse(body)?.map_or(Ok(()), |message| self.mtp3(message, report))
            }
            (sua::CONNECTIONLESS, sua::CLDT | sua::CLDR) => {
                match sua::parse(body, kind == sua::CLDR)? {
                    Some(unitdata) => self.deliver(&unitdata, Layer::Sua, None, report),
                    None => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    fn mtp3(&mut self, message: &[u8], report: &mut Reporter<'_>) -> Outcome {
        let (service, rest) = message
            .split_first()
            .ok_or(Layer::Mtp3.damaged(Reason::Empty))?;
        if service & 0x0f != mtp3::SCCP {
            return Ok(());
        }
        let reading = self.labels.read_labelled(rest);
        self.sccp(reading, report)
    }

    fn sccp(&mut self, reading: Reading<'_>, report: &mut Reporter<'_>) -> Outcome {
        match reading.outcome? {
            Some(unitdata) => self.deliver(&unitdata, Layer::Sccp, reading.route, report),
            None => Ok(()),
        }
    }

    fn deliver(
        &mut self,
        unitdata: &Unitdata<'_>,
        layer: Layer,
        route: Option<Route>,
        report: &mut Reporter<'_>,
    ) -> Outcome {
        let segments = match layer {
            Layer::Sua => &mut self.sua_segments,
            _ => &mut self.sccp_segments,
        };
        if unitdata.fit == Fit::Overstated {
            report.overruns.add(layer);
        }
        let is_cut = unitdata.fit == Fit::Cut;
        if !is_cut || (self.gives_cut_payloads && unitdata.segment.is_none()) {
            reassemble(unitdata, route, segments, report);
        }
        if is_cut { Err(layer.overrun()) } else { Ok(()) }
    }
}

/// Reads one user message of SCTP. If it fails, the first length that overran in it is the cause.
fn blaming_overruns(
    report: &mut Reporter<'_>,
    read: impl FnOnce(&mut Reporter<'_>) -> Outcome,
) -> Outcome {
    let outer = report.overruns;
    let outcome = read(report);
    let all = std::mem::replace(&mut report.overruns, outer);
    outcome.map_err(|problem| {
        let first = all.layers().find(|&layer| layer != Layer::Ip);
        first.map_or(problem, Layer::overrun)
    })
}

fn reassemble(
    unitdata: &Unitdata<'_>,
    route: Option<Route>,
    segments: &mut Reassembler,
    report: &mut Reporter<'_>,
) {
    let Unitdata {
        calling,
        called,
        return_cause,
        ..
    } = *unitdata;
    if unitdata.is_management() {
        return;
    }
    let whole = report.fragment(|arrival, lost| segments.add(route, unitdata, arrival, lost));
    let Some(payload) = whole.as_deref() else {
        return;
    };
    report.message(&Message {
        frame: report.frame,
        time: report.time,
        opc: route.map(|route| route.opc).or(calling.point_code),
        dpc: route.map(|route| route.dpc).or(called.point_code),
        calling,
        called,
        return_cause,
        payload,
        overruns: report.overruns,
        is_cut: unitdata.fit == Fit::Cut,
        is_bare: false,
    });
}
