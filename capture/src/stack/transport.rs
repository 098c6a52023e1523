//! From IP, through any tunnels, up to the messages that SCTP and TCP carry.

use std::hash::{BuildHasher, Hash};

use super::{Outcome, Stack};
use crate::event::Reporter;
use crate::skipped::Skip;
use crate::wire::ip::{self, Hosts};
use crate::wire::link::Payload;
use crate::wire::sctp::{self, Claim};
use crate::wire::{Layer, Reason, sigtran, tcp};

/// The number of a link, which is the same in every run and never 0.
pub(super) fn link_number(direction: impl Hash) -> u32 {
    (foldhash::quality::FixedState::default().hash_one(direction) as u32).max(1)
}

impl Stack {
    pub(super) fn ip(&mut self, octets: &[u8], report: &mut Reporter<'_>) -> Outcome {
        report.ip_headers += 1;
        if report.ip_headers > ip::MOST_HEADERS {
            return Err(Layer::Tunnel.damaged(Reason::TooManyTunnels));
        }
        let packet = ip::parse(octets)?;
        let Some((identification, mut place)) = packet.fragment else {
            return self.ip_payload(&packet, report);
        };
        // Only its first fragment shows what is in a tunnel or a datagram. So every fragment is held,
        // but other traffic is no fault if it stays incomplete.
        place.is_wanted = packet.carries_signalling();
        report.skip = Skip::Fragment;
        if packet.is_cut {
            return if place.is_wanted {
                Err(Layer::Ip.overrun())
            } else {
                Ok(())
            };
        }
        let key = (packet.hosts, packet.protocol, identification);
        let is_wanted = place.is_wanted || self.ip_fragments.is_wanted(&key);
        let whole = report.fragment(|arrival, lost| {
            self.ip_fragments
                .add(key, place, packet.payload, arrival, lost)
        });
        report.used |= is_wanted && whole.is_none();
        let Some(payload) = whole.as_deref() else {
            return Ok(());
        };
        self.ip_payload(&ip::Packet { payload, ..packet }, report)
    }

    fn ip_payload(&mut self, packet: &ip::Packet<'_>, report: &mut Reporter<'_>) -> Outcome {
        let payload = packet.open()?;
        // Nothing shows a packet with no chunk to be whole.
        let has_no_chunk = matches!(payload, Payload::Sctp(sctp) if sctp.len() < sctp::SHORTEST);
        let may_be_whole = !report.is_snapped && !has_no_chunk;
        if packet.is_cut && may_be_whole {
            report.overruns.add(Layer::Ip);
        }
        // The messages before a cut are still good.
        let is_signalling = match payload {
            Payload::Sctp(sctp) => self.sctp(sctp, Some(packet.hosts), report).map(|()| true)?,
            Payload::Tcp(segment) => self.tcp(&segment, packet.hosts, report),
            inner => return self.link(inner, report),
        };
        if is_signalling && packet.is_cut && !may_be_whole {
            return Err(Layer::Ip.overrun());
        }
        Ok(())
    }

    /// Returns whether the segment has octets of M3UA.
    fn tcp(&mut self, segment: &tcp::Segment<'_>, hosts: Hosts, report: &mut Reporter<'_>) -> bool {
        report.skip = Skip::Tcp;
        let (key, is_alone) = ((hosts, segment.ports), self.history.is_none());
        if segment.data.is_empty() && !segment.is_syn {
            return false;
        }
        let Some(found) = self.streams.add(key, segment, report.frame, is_alone) else {
            return false;
        };
        report.link = link_number(key);
        if let Some(gaps) = &mut self.gaps {
            gaps.see(
                report.link,
                segment.sequence,
                segment.data.len() as u32,
                report.time,
                found.is_placed,
            );
        }
        if !found.is_new && !segment.data.is_empty() {
            report.retransmission();
        }
        report.used |= found.is_placed && found.messages.is_empty();
        found
            .lost
            .into_iter()
            .for_each(|lost| report.incomplete(lost));
        for message in &found.messages {
            if let Err(error) = self.sigtran(message, report) {
                report.fault(error);
            }
        }
        found
            .errors
            .into_iter()
            .for_each(|error| report.fault(error));
        found.is_placed
    }

    pub(super) fn sctp(
        &mut self,
        packet: &[u8],
        hosts: Option<Hosts>,
        report: &mut Reporter<'_>,
    ) -> Outcome {
        let mut chunks = sctp::parse(packet, hosts)?;
        (report.link, report.skip) = (link_number(chunks.flow), Skip::SctpControl);
        let is_numbered = chunks.flow.is_numbered();
        while let Some(data) = chunks.next() {
            let read = |data: sctp::Data<'_>| {
                report.sequence = is_numbered.then_some(data.tsn);
                blaming_overruns(report, |report| self.data_chunk(&data, report))
            };
            match data.and_then(read) {
                Ok(()) => {}
                // The end of a packet may only have been lost to the snapshot length.
                Err(problem) if chunks.is_finished() => return Err(problem),
                // A bad chunk does not cost those bundled with it.
                Err(problem) => report.fault(problem),
            }
        }
        if let Some(gaps) = self.gaps.as_mut().filter(|_| is_numbered) {
            let [from, to] = chunks.flow.ports;
            gaps.name(report.link, || link_number((hosts, from, to)));
            if let Some(tsn) = chunks.acknowledged {
                let ends = link_number((hosts.map(|(from, to)| (to, from)), to, from));
                gaps.acknowledge(ends, tsn, report.time);
            }
        }
        Ok(())
    }

    fn data_chunk(&mut self, data: &sctp::Data<'_>, report: &mut Reporter<'_>) -> Outcome {
        let is_whole = data.place.is_whole();
        let is_sigtran = |message| data.claim == Claim::Sigtran || sigtran::is_recognised(message);
        let is_known = is_sigtran(data.octets);
        report.skip = Skip::OtherSctp;
        if let Some((gaps, tsn)) = self.gaps.as_mut().zip(report.sequence) {
            let overtaken = gaps.see(report.link, tsn, 1, report.time, is_known);
            let lateness = overtaken.and_then(|then| report.time?.checked_sub(then));
            report.lateness =
                lateness.map_or(0, |it| u32::try_from(it.as_micros() + 1).unwrap_or(0));
        }
        if data.is_short {
            report.overruns.add(Layer::Sctp);
            if !is_whole || !is_known {
                return Err(Layer::Sctp.overrun());
            }
        }
        if data.claim == Claim::Foreign && !(is_whole && is_known) {
            return Ok(());
        }
        if let Some(history) = &mut self.history
            && report.sequence.is_some()
            && history.is_retransmission(report.link, data)
        {
            report.retransmission();
            return Ok(());
        }
        if is_whole {
            return if is_known {
                self.sigtran(data.octets, report)
            } else {
                Ok(())
            };
        }
        report.used = true;
        let whole = report.fragment(|arrival, lost| {
            self.sctp_fragments
                .add(data.key, data.place, data.octets, arrival, lost)
        });
        match &whole {
            Some(whole) if is_sigtran(whole) => self.sigtran(whole, report),
            _ => Ok(()),
        }
    }
}

/// Reads one user message of SCTP. If it fails, the first length that overran in it is the cause.
pub(super) fn blaming_overruns(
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
