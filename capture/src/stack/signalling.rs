//! From SIGTRAN and MTP3 up to the payloads that SCCP and SUA carry.

use super::labels::Reading;
use super::{Outcome, Stack};
use crate::event::{Message, Reporter};
use crate::skipped::Skip;
use crate::wire::sccp::{Fit, Unitdata};
use crate::wire::{Layer, Reason, Route, m2pa, m2ua, m3ua, mtp3, sigtran, sua};

impl Stack {
    pub(super) fn sigtran(&mut self, mut rest: &[u8], report: &mut Reporter<'_>) -> Outcome {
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
        report.skip = Skip::SigtranManagement;
        let (body, overruns) = (&message[sigtran::HEADER..], &mut report.overruns);
        match (class, kind) {
            m3ua::DATA => match m3ua::payload(body, overruns)? {
                m3ua::Payload::Data(data) if data.is_sccp() => {
                    let reading = self.labels.read_bare(data.user, Some(data.route));
                    self.sccp(reading, report)
                }
                m3ua::Payload::Data(data) => skip_user_part(data.service, report),
                m3ua::Payload::Mtp3(message) => self.mtp3(message, report),
            },
            m2ua::DATA => self.mtp3(m2ua::parse(body, overruns)?, report),
            m2pa::USER_DATA => {
                m2pa::parse(body)?.map_or(Ok(()), |message| self.mtp3(message, report))
            }
            (sua::CONNECTIONLESS, sua::CLDT | sua::CLDR) => {
                report.skip = Skip::Returned;
                match sua::parse(body, kind == sua::CLDR)? {
                    Some(unitdata) => self.deliver(&unitdata, Layer::Sua, None, report),
                    None => Ok(()),
                }
            }
            (sua::CONNECTION_ORIENTED, _) => {
                report.skip = Skip::SccpConnection;
                Ok(())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn mtp3(&mut self, message: &[u8], report: &mut Reporter<'_>) -> Outcome {
        let (service, rest) = message
            .split_first()
            .ok_or(Layer::Mtp3.damaged(Reason::Empty))?;
        if service & 0x0f != mtp3::SCCP {
            return skip_user_part(service & 0x0f, report);
        }
        let reading = self.labels.read_labelled(rest);
        self.sccp(reading, report)
    }

    pub(super) fn sccp(&mut self, reading: Reading<'_>, report: &mut Reporter<'_>) -> Outcome {
        report.skip = Skip::SccpConnection;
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
        if unitdata.fit == Fit::Overstated {
            report.overruns.add(layer);
        }
        if unitdata.is_management() {
            report.skip = Skip::SccpManagement;
        } else if unitdata.fit != Fit::Cut {
            self.reassemble(unitdata, layer, route, report);
        } else if self.gives_cut_payloads && unitdata.segment.is_none() {
            report.message(&message(unitdata, route, unitdata.data, true, report));
        }
        match unitdata.fit {
            Fit::Cut => Err(layer.overrun()),
            _ => Ok(()),
        }
    }

    fn reassemble(
        &mut self,
        unitdata: &Unitdata<'_>,
        layer: Layer,
        route: Option<Route>,
        report: &mut Reporter<'_>,
    ) {
        let segments = match layer {
            Layer::Sua => &mut self.sua_segments,
            _ => &mut self.sccp_segments,
        };
        let is_first = unitdata.segment.is_some_and(|segment| segment.first);
        match report.fragment(|arrival, lost| segments.add(route, unitdata, arrival, lost)) {
            Some(payload) => report.message(&message(unitdata, route, &payload, false, report)),
            None if unitdata.return_cause.is_none() => report.used = true,
            // The rest is seldom returned, and this segment has the cause and the transaction id.
            None if is_first && self.gives_cut_payloads => {
                report.message(&message(unitdata, route, unitdata.data, true, report))
            }
            None => report.skip = Skip::Returned,
        }
    }
}

fn message<'a>(
    unitdata: &Unitdata<'a>,
    route: Option<Route>,
    payload: &'a [u8],
    is_cut: bool,
    report: &Reporter<'_>,
) -> Message<'a> {
    let Unitdata {
        calling,
        called,
        return_cause,
        ..
    } = *unitdata;
    Message {
        opc: route.map(|route| route.opc).or(calling.point_code),
        dpc: route.map(|route| route.dpc).or(called.point_code),
        calling,
        called,
        return_cause,
        is_cut,
        is_bare: false,
        ..report.bare(payload)
    }
}

fn skip_user_part(service: u8, report: &mut Reporter<'_>) -> Outcome {
    report.skip = match service {
        mtp3::ISUP => Skip::Isup,
        _ => Skip::OtherMtp3,
    };
    Ok(())
}
