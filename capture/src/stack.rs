//! Takes a frame up through the layers, and holds what they must remember between frames.
//!
//! Some probes write lengths that are a little too large. So a layer whose length overruns passes
//! on what is there, and the overrun is a fault only if a layer above then misses something.

use crate::event::Report;
use crate::file::Frame;
use crate::layer::ip::{self, Hosts};
use crate::layer::mtp2::Mtp2;
use crate::layer::mtp3::{self, Labels};
use crate::layer::outermost::{self, Outermost};
use crate::layer::sccp::Reading;
use crate::layer::sctp::{self, Claim};
use crate::layer::{Fit, Route, Unitdata, link, sigtran};
use crate::reassembly::Reassembly;
use crate::{Address, Label, Layer, Message, Problem};
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The subsystem number of SCCP management.
const MANAGEMENT: u8 = 1;

type Outcome = Result<(), Problem>;

/// Q.714 §4.1.1.2: segments belong together by their route, calling party and local reference.
#[derive(Clone, PartialEq, Eq, Hash)]
struct SegmentKey {
    route: Option<Route>,
    reference: [u8; 3],
    returned: bool,
    /// A digest, so that the key has a fixed size.
    sender: u64,
}

pub(crate) struct Stack {
    ip_fragments: Reassembly<(Hosts, u32)>,
    sctp_fragments: Reassembly<sctp::MessageKey>,
    sccp_segments: Reassembly<SegmentKey>,
    sua_segments: Reassembly<SegmentKey>,
    /// `None` where a frame that is given twice is wanted twice.
    pub history: Option<sctp::History>,
    /// Whether to deliver the start of a payload that is cut, before the fault.
    pub gives_cut_payloads: bool,
    /// Of the last frame that came without a link type.
    outermost: Option<Outermost>,
    mtp2: Mtp2,
    pub labels: Labels,
    unsupported_link_types: HashSet<u16>,
}

impl Stack {
    pub fn new(label: Option<Label>) -> Self {
        Self {
            ip_fragments: Reassembly::new(Layer::Ip),
            sctp_fragments: Reassembly::new(Layer::Sctp),
            sccp_segments: Reassembly::new(Layer::Sccp),
            sua_segments: Reassembly::new(Layer::Sua),
            history: Some(sctp::History::default()),
            gives_cut_payloads: false,
            outermost: None,
            mtp2: Mtp2::default(),
            labels: Labels::new(label),
            unsupported_link_types: HashSet::new(),
        }
    }

    /// Reports the incomplete messages that have waited too long, or `all` of them.
    pub fn expire(&mut self, all: bool, report: &mut Report<'_>) {
        self.ip_fragments.expire(all, report);
        self.sctp_fragments.expire(all, report);
        self.sccp_segments.expire(all, report);
        self.sua_segments.expire(all, report);
    }

    pub fn frame(&mut self, frame: &Frame<'_>, report: &mut Report<'_>) {
        let (captured, original) = (frame.octets.len(), frame.original_length);
        report.is_snapped = captured < original;
        let carried = link::parse(frame.link_type, frame.octets);
        match carried.and_then(|carried| self.link(carried, report)) {
            Ok(()) => {}
            Err(Problem::LinkType(link_type)) => {
                if self.unsupported_link_types.insert(link_type) {
                    report.fault(Problem::LinkType(link_type));
                }
            }
            Err(_) if report.is_snapped => report.fault(Problem::Snapped { captured, original }),
            Err(problem) => report.fault(problem),
        }
    }

    /// A frame with no link type. One that shows no layer is taken to be like the one before it.
    pub fn untyped_frame(&mut self, octets: &[u8], report: &mut Report<'_>) {
        let earlier = self.outermost.filter(|earlier| earlier.has_other_traffic());
        self.outermost = outermost::recognise(octets).or(earlier);
        let carried = match self.outermost {
            Some(outermost) => outermost.open(octets),
            None => Err(Layer::Link.damaged("the octets start as no known layer does")),
        };
        if let Err(problem) = carried.and_then(|carried| self.link(carried, report)) {
            report.fault(problem);
        }
    }

    fn link(&mut self, carried: link::Carried<'_>, report: &mut Report<'_>) -> Outcome {
        use link::Carried;
        match carried {
            Carried::Ip(packet) => self.ip(packet, report),
            Carried::Sctp(packet) => self.sctp(packet, None, report),
            Carried::Sigtran(messages) => blaming_overruns(report, |report| {
                self.sigtran(messages, Claim::Sigtran, report)
            }),
            Carried::Mtp2(unit, extended) => match self.mtp2.parse(unit, extended)? {
                Some(message) => self.mtp3(message, report),
                None => Ok(()),
            },
            Carried::Mtp3(message) => self.mtp3(message, report),
            Carried::Sccp(message) => {
                let reading = self.labels.read_bare(message, None);
                self.sccp(reading, report)
            }
            Carried::Tcap(bare) => {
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
            Carried::Other => Ok(()),
        }
    }

    fn ip(&mut self, octets: &[u8], report: &mut Report<'_>) -> Outcome {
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
                if let Some(whole) = self.ip_fragments.add(key, place, packet.sctp, report) {
                    self.sctp(&whole, hosts, report)?;
                }
            }
        }
        if packet.is_cut && !may_be_whole {
            return Err(Layer::Ip.overrun());
        }
        Ok(())
    }

    fn sctp(&mut self, packet: &[u8], hosts: Option<Hosts>, report: &mut Report<'_>) -> Outcome {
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

    fn data_chunk(&mut self, data: &sctp::Data<'_>, report: &mut Report<'_>) -> Outcome {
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
        match self
            .sctp_fragments
            .add(data.key, data.place, data.octets, report)
        {
            Some(whole) => self.sigtran(&whole, data.claim, report),
            None => Ok(()),
        }
    }

    fn sigtran(&mut self, mut rest: &[u8], claim: Claim, report: &mut Report<'_>) -> Outcome {
        use sigtran::Carried;
        if claim != Claim::Sigtran && !sigtran::is_recognised(rest) {
            return Ok(());
        }
        loop {
            let message;
            (message, rest) = sigtran::split(rest, &mut report.overruns)?;
            match sigtran::parse(message, &mut report.overruns)? {
                Carried::Mtp3(message) => self.mtp3(message, report)?,
                Carried::Sccp(route, message) => {
                    let reading = self.labels.read_bare(message, Some(route));
                    self.sccp(reading, report)?;
                }
                Carried::Sua(unitdata) => self.deliver(&unitdata, Layer::Sua, None, report)?,
                Carried::Other => {}
            }
            if rest.is_empty() {
                return Ok(());
            }
        }
    }

    fn mtp3(&mut self, message: &[u8], report: &mut Report<'_>) -> Outcome {
        let (service, rest) = message
            .split_first()
            .ok_or(Layer::Mtp3.damaged("the message is empty"))?;
        if service & 0x0f != mtp3::SCCP {
            return Ok(());
        }
        let reading = self.labels.read_labelled(rest);
        self.sccp(reading, report)
    }

    fn sccp(&mut self, reading: Reading<'_>, report: &mut Report<'_>) -> Outcome {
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
        report: &mut Report<'_>,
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
    report: &mut Report<'_>,
    read: impl FnOnce(&mut Report<'_>) -> Outcome,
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
    segments: &mut Reassembly<SegmentKey>,
    report: &mut Report<'_>,
) {
    let Unitdata {
        calling,
        called,
        return_cause,
        ..
    } = *unitdata;
    if called.ssn == Some(MANAGEMENT) {
        return;
    }
    let whole;
    let payload = match unitdata
        .segment
        .filter(|segment| !segment.place().is_whole())
    {
        None => unitdata.data,
        Some(segment) => {
            let returned = return_cause.is_some();
            let mut sender = DefaultHasher::new();
            // The reference was chosen by whoever first sent the message.
            (if returned { called } else { calling }).hash(&mut sender);
            let key = SegmentKey {
                route,
                reference: segment.reference,
                returned,
                sender: sender.finish(),
            };
            let Some(octets) = segments.add(key, segment.place(), unitdata.data, report) else {
                return;
            };
            whole = octets;
            &whole
        }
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
