//! Connectionless SCCP (Q.714) on the association: unitdata, its segments, and subsystem tests.

use std::time::Duration;

use sigcodec_capture::wire::m3ua::{Message, ProtocolData};
use sigcodec_capture::wire::sccp::Unitdata;
use sigcodec_capture::wire::{Arrival, EmitError, Label, Route, scmg};

use super::{Delivery, Event, Link, State, UNEXPECTED_MESSAGE, down, rubbish};
use crate::address::Ends;
use crate::fault::Fault;

impl Link {
    /// Sends a TCAP message, in segments if it needs them. Those with one `sls` stay in order.
    pub fn send(&mut self, ends: &Ends, sls: u8, payload: &[u8]) -> Result<(), EmitError> {
        let (opc, dpc) = (ends.local.label, ends.remote.label);
        let label = ProtocolData {
            network: ends.network,
            sls: sls & 0x0f,
            ..ProtocolData::sccp(Route { opc, dpc }, &[])
        };
        let unitdata = Unitdata::new(ends.local.address(), ends.remote.address(), payload);
        self.send_unitdata(label, &unitdata)
    }

    fn send_unitdata(
        &mut self,
        label: ProtocolData<'_>,
        unitdata: &Unitdata<'_>,
    ) -> Result<(), EmitError> {
        self.reference = self.reference.wrapping_add(1);
        unitdata.emit_narrowband(Label::Itu, self.reference, &mut self.scratch, |user| {
            let message = Message {
                network_appearance: self.network_appearance,
                routing_contexts: self.routing_context.as_slice(),
                ..Message::data(ProtocolData { user, ..label })
            };
            // A segment is far shorter than the longest parameter.
            _ = message.emit(&mut self.output);
        })
    }

    pub(super) fn data<'a>(&mut self, now: Duration, label: ProtocolData<'a>) -> Event<'a> {
        // Traffic has a stream of its own, and so may overtake the answer to ASP Active.
        let is_overtaking = self.is_client && self.state == State::Inactive;
        if !matches!(self.state, State::Active | State::Leaving) && !is_overtaking {
            self.refuse(UNEXPECTED_MESSAGE, &[]);
            return Event::Fault(down("the peer sent traffic before ASP Up and ASP Active"));
        }
        let unitdata = match Unitdata::parse(label.user, Label::Itu) {
            _ if !label.is_sccp() => {
                let service = format_args!("service indicator {} is not SCCP", label.service);
                return Event::Fault(rubbish(service, label.user));
            }
            Ok(unitdata) => unitdata,
            Err(error) => return Event::Fault(rubbish(error, label.user)),
        };
        if unitdata.is_management() {
            self.answer_test(label, &unitdata);
            return Event::Nothing;
        }
        // A returned message is known by its first segment, and the others are not returned.
        let (frame, time, mut is_lost) = (0, Some(now), false);
        let payload = match unitdata.return_cause {
            Some(_) => Some(unitdata.data.into()),
            None => (self.segments).add(
                Some(label.route),
                &unitdata,
                Arrival { frame, time },
                &mut |_| is_lost = true,
            ),
        };
        match payload {
            Some(payload) => Event::Data(Delivery {
                label,
                unitdata,
                payload,
            }),
            None if is_lost => Event::Fault(unfinished()),
            None => Event::Nothing,
        }
    }

    /// Tells a peer that tests a subsystem that it is there (Q.714 §5.3.4.3).
    fn answer_test(&mut self, label: ProtocolData<'_>, test: &Unitdata<'_>) {
        let Ok(mut message) = scmg::Message::parse(test.data) else {
            return;
        };
        if std::mem::replace(&mut message.kind, scmg::SUBSYSTEM_ALLOWED) == scmg::SUBSYSTEM_TEST {
            let (opc, dpc, mut data) = (label.route.dpc, label.route.opc, Vec::new());
            message.emit(&mut data);
            let route = Route { opc, dpc };
            let allowed = Unitdata::new(test.called, test.calling, &data);
            // An address that cannot be written again gets no answer.
            _ = self.send_unitdata(ProtocolData { route, ..label }, &allowed);
        }
    }

    /// The fault of segments that have waited longer than `now` allows for the rest of theirs.
    pub fn expire_segments(&mut self, now: Duration) -> Option<Fault> {
        let mut fault = None;
        self.segments
            .expire(now, &mut |_| fault = Some(unfinished()));
        fault
    }
}

fn unfinished() -> Fault {
    let cause = "the peer sends only some segments of a message";
    Fault::of_link("link/segments", cause, "an XUDT was never completed").citing("Q.714 §4.1.1.2")
}
