//! What a tester does with the octets that come: it finds each message's call, and tells the role.

use std::time::Duration;

use sigcodec::Side;
use sigcodec::hex;
use sigcodec::tcap::{self, Message, MessageKind};
use sigcodec_capture::wire::{Endpoint, sccp};

use super::Tester;
use crate::address::Ends;
use crate::call::{CallId, Ending, Logged};
use crate::fault::{Fault, Source};
use crate::judge;
use crate::link::{self, Delivery, Event};
use crate::role::Role;
use crate::transactions::too_long;

/// How many messages after its end a call is judged again for, and how many are a flood.
const MOST_JUDGED_LATE: u32 = 4;
const MOST_LATE: u32 = 1000;
/// A longer message after a call's end is not kept.
const MOST_LATE_OCTETS: usize = 4096;

impl Delivery<'_> {
    fn ends(&self) -> Ends {
        let route = self.label.route;
        Ends {
            local: Endpoint::of(route.dpc, &self.unitdata.called),
            remote: Endpoint::of(route.opc, &self.unitdata.calling),
            network: self.label.network,
        }
    }

    /// Its time is set when it is logged.
    fn logged(&self, side: Side, kind: Option<MessageKind>) -> Logged<'_> {
        Logged {
            side,
            time: Duration::ZERO,
            kind,
            return_cause: self.unitdata.return_cause,
            octets: &self.payload,
        }
    }
}

impl<'c> Tester<'c> {
    /// Takes octets from the connection, however they are cut into pieces.
    pub fn receive(&mut self, now: Duration, octets: &[u8], role: &mut dyn Role<'c>) {
        self.set_time(now);
        let Some(mut codec) = self.codec.take() else {
            return;
        };
        let mut splitter = std::mem::take(&mut self.splitter);
        splitter.push(octets);
        while self.is_connected() {
            let event = match splitter.next_message() {
                Ok(None) => break,
                Ok(Some(message)) => self.calls.link.handle(self.calls.now, message),
                Err(error) => Event::Broken(link::rubbish(error, splitter.pending())),
            };
            self.partial_since = None;
            self.take(event, &mut codec, role);
            self.settle(role);
        }
        if self.is_connected() {
            if !splitter.pending().is_empty() {
                self.partial_since.get_or_insert(self.calls.now);
            }
            self.splitter = splitter;
        }
        self.codec = Some(codec);
    }

    fn take(&mut self, event: Event<'_>, codec: &mut tcap::Codec<'c>, role: &mut dyn Role<'c>) {
        match event {
            Event::Nothing => {}
            Event::Up => self.came_up(),
            Event::Left => {
                let has_work = self.calls.link.is_client && !self.batch.is_over;
                let is_fault = has_work || !self.calls.open.is_empty();
                if is_fault {
                    self.fault(&link::dropped("the peer went out of service"));
                }
                self.went_down(is_fault);
            }
            Event::Data(delivery) if delivery.unitdata.return_cause.is_some() => {
                self.returned(&delivery, codec);
            }
            Event::Data(delivery) => self.deliver(&delivery, codec, role),
            Event::Unreachable(affected) => affected.iter().take(64).for_each(|it| self.lose(*it)),
            Event::Fault(fault) => self.fault(&fault),
            Event::Broken(fault) => self.hang_up(Some(fault), role),
        }
    }

    /// Ends the calls to point codes that the peer cannot reach (RFC 4666 §3.4.1).
    fn lose(&mut self, [mask, code @ ..]: [u8; 4]) {
        let code = u32::from_be_bytes([0, code[0], code[1], code[2]]);
        let is_lost = |ends: &Ends| (ends.remote.label ^ code) >> mask.min(24) == 0;
        let before = self.calls.closing.len();
        // A transfer point tells of all its destinations, and most runs use one.
        if is_lost(self.calls.latest_ends()) {
            self.end_all(Ending::LinkLost, |call| is_lost(&call.ends));
        }
        if self.calls.closing.len() > before {
            self.fault(&Fault::of_link(
                "link/unreachable",
                "the peer has no route to the other side",
                format!(
                    "point code {code} is unavailable; check --remote-pc, and that its link is up"
                ),
            ));
        }
    }

    fn returned(&mut self, delivery: &Delivery<'_>, codec: &mut tcap::Codec<'c>) {
        let cause = delivery.unitdata.return_cause.unwrap_or(0);
        let name = sccp::return_cause_name(cause).unwrap_or("unknown");
        let fault = Fault::of_link(
            &format!("returned/{cause}"),
            "the network returns a message",
            format!(
                "return cause {cause} ({name}); check --remote-gt, --remote-ssn and --route-on-ssn"
            ),
        )
        .citing("Q.713 §3.12");
        let start = codec.salvage(&delivery.payload, |_| None);
        let own = start.and_then(|it| CallId::of(it.otid()?));
        match own
            .and_then(|id| self.calls.call(id))
            .map(|call| (call.id, call.side))
        {
            Some((call, side)) => {
                self.calls.log(call, delivery.logged(side, None));
                self.calls.fault(call, fault);
                self.calls.close(call);
            }
            None => self.fault(&fault),
        }
    }

    fn deliver(
        &mut self,
        delivery: &Delivery<'_>,
        codec: &mut tcap::Codec<'c>,
        role: &mut dyn Role<'c>,
    ) {
        self.calls.statistics.totals.received += 1;
        let decoded = codec.decode_with(&delivery.payload, |head| match head.dtid() {
            Some(id) => {
                let id = CallId::of(id)?;
                let recent = || self.judge.recent.get(&id).map(|call| &**call);
                self.calls.call(id).or_else(recent)?.variant
            }
            None => head.variant().or_else(|| role.variant(&delivery.payload)),
        });
        let message = match decoded {
            Ok(message) => message,
            Err(error) => return self.malformed(delivery, &error, codec),
        };
        let call = match message.dtid() {
            None => self.accept(delivery, &message),
            Some(id) => match CallId::of(id).filter(|&id| self.calls.is_open(id)) {
                Some(call) => Some(call),
                None => return self.stray(delivery, &message, role),
            },
        };
        if let Some(call) = call {
            self.hand_over(call, delivery, &message, role);
        }
    }

    /// Opens a call for a Begin, if there is room for one.
    fn accept(&mut self, delivery: &Delivery<'_>, begin: &Message<'_, 'c>) -> Option<CallId> {
        let most = self.calls.settings.load.most_answered();
        let is_full = self.calls.open.len() >= most;
        if is_full && self.wants_calls() {
            let message =
                format!("a Begin came while {most} calls were open; --max-open allows more");
            self.fault(&Fault::of_link(
                "flood/calls",
                "the peer opens too many calls",
                message,
            ));
        }
        // The load of a role that begins calls counts those alone. It is given every Begin.
        let counts = self.batch.turns == 0;
        if is_full || counts && !self.wants_calls() || self.is_stopped() {
            if let Some(id) = begin.otid() {
                self.calls
                    .refuse(&delivery.ends(), id, "resourceLimitation");
            }
            return None;
        }
        self.batch.calls += u64::from(counts);
        let call = self.calls.add(Side::Responder, &delivery.ends());
        (call.variant, call.context) = (begin.variant(), begin.context().map(Box::from));
        Some(call.id)
    }

    fn hand_over(
        &mut self,
        id: CallId,
        delivery: &Delivery<'_>,
        message: &Message<'_, 'c>,
        role: &mut dyn Role<'c>,
    ) {
        let kind = message.kind();
        let Some(call) = self.calls.call(id) else {
            return;
        };
        // The first answer may come from another address than the Begin went to (Q.774 §3.3.3.2.2).
        let is_first = call.remote_id().is_none();
        let moved = (is_first && call.side == Side::Initiator && kind == MessageKind::Continue)
            .then(|| Endpoint::of(delivery.label.route.opc, &delivery.unitdata.calling))
            .filter(|remote| {
                *remote != call.ends.remote && (remote.ssn.is_some() || remote.digits.is_some())
            });
        let (side, now) = (call.other_side(), self.calls.now);
        if !self.calls.settings.real_time {
            (self.calls.open.entry(id)).and_modify(|call| call.follow_reports(message, now));
        }
        self.calls.log(id, delivery.logged(side, Some(kind)));
        if let Some(call) = self.calls.open.get_mut(&id) {
            if let Some(remote) = moved {
                call.answered_from = Some(Box::new(Ends {
                    remote,
                    ..Ends::clone(&call.ends)
                }));
            }
            if let Some(otid) = message.otid().filter(|_| is_first) {
                call.set_remote_id(otid);
            }
            judge::lint(message, |fault| call.add_fault(fault));
        }
        if !matches!(kind, MessageKind::Begin | MessageKind::Continue) {
            self.calls.end(id, Ending::Received(kind));
        } else if self.is_stopped() {
            return self.abort_stopped(id);
        } else if self.calls.is_full(id) {
            let cause = "the other side sends without end";
            self.calls
                .fault(id, Fault::of_link("flood/messages", cause, too_long()));
            return self.calls.abort(id);
        }
        role.receive(id, message, &mut self.calls);
    }

    fn malformed(
        &mut self,
        delivery: &Delivery<'_>,
        error: &sigcodec::Error,
        codec: &mut tcap::Codec<'c>,
    ) {
        let octets = &delivery.payload;
        let message = format!(
            "{error}; the octets start with {}",
            hex::encode(&octets[..octets.len().min(64)])
        );
        let cause = "the other side sends a message that is no TCAP";
        let fault = Fault::new(format!("malformed/{}", error.kind().name()), cause, message);
        let fault = fault.from(Source::Decode).citing("Q.773 §3.1");
        let start = codec.salvage(octets, |_| None);
        let own = start.and_then(|it| CallId::of(it.dtid()?));
        let remote = start.and_then(|it| it.otid());
        let Some(call) = own.and_then(|id| self.calls.open.get_mut(&id)) else {
            if let Some(remote) = remote {
                self.calls
                    .refuse(&delivery.ends(), remote, "badlyFormattedTransactionPortion");
            }
            return self.fault(&fault);
        };
        if let Some(remote) = remote.filter(|_| call.remote_id().is_none()) {
            call.set_remote_id(remote);
        }
        let (id, side) = (call.id, call.other_side());
        self.calls.log(id, delivery.logged(side, None));
        self.calls.fault(id, fault);
        self.calls.abort(id);
    }

    /// Takes a message for a transaction that is not open.
    fn stray(
        &mut self,
        delivery: &Delivery<'_>,
        message: &Message<'_, 'c>,
        role: &mut dyn Role<'c>,
    ) {
        if let Some(remote) = message.otid() {
            self.calls
                .refuse(&delivery.ends(), remote, "unrecognizedTransactionID");
        }
        let dtid = message.dtid().unwrap_or_default();
        let id = CallId::of(dtid).filter(|&id| self.calls.has_issued(id));
        let Some(id) = id else {
            let message = format!(
                "{} to transaction {}",
                message.kind().name(),
                hex::encode(dtid)
            );
            let cause = "a message names a transaction that the tester never had";
            return self.fault(&Fault::of_link("unknown-transaction", cause, message));
        };
        // An Abort is how the other side answers a message that crossed its End.
        let is_judged = |_: &_| message.kind() != MessageKind::Abort;
        let Some(mut call) = Some(id)
            .filter(is_judged)
            .and_then(|id| self.judge.recent.remove(&id))
        else {
            return;
        };
        call.late = call.late.saturating_add(1);
        if call.late <= MOST_JUDGED_LATE && delivery.payload.len() <= MOST_LATE_OCTETS {
            let logged = delivery.logged(call.other_side(), Some(message.kind()));
            let time = self.calls.now + call.skipped;
            call.append(Logged { time, ..logged });
            judge::lint(message, |fault| call.add_fault(fault));
            let position = call.count;
            self.judge.check(&mut call, position);
        } else if call.late == MOST_LATE {
            let message = format!("{MOST_LATE} messages came after the dialogue had ended");
            call.add_fault(Fault::of_link(
                "flood/messages",
                "the other side sends without end",
                message,
            ));
        }
        if !call.faults.is_empty() {
            role.judged(&mut call, &mut self.calls);
            if self.count_faults(&mut call) && !std::mem::replace(&mut call.has_failed, true) {
                let totals = &mut self.calls.statistics.totals;
                totals.failed += u64::from(call.ending != Some(Ending::Stopped));
            }
        }
        self.judge.recent.insert(id, call);
    }
}
