//! What each instruction and each report does to the state of a call.

use std::time::Duration;

use sigcodec::Side;
use sigcodec::tcap::{ComponentKind, MessageKind};

use super::charging::{Accounts, Answer};
use super::events::{self, Ending};
use super::judge::{Judge, Mark};
use super::state::{Known, Resource};
use crate::calls::action::{Action, Address, Report};
use crate::calls::dialogue::{Dialogue, Invoke};
use crate::calls::rule::{self, Protocol};
use crate::calls::step::opposite;

#[derive(Clone, Debug, Default)]
pub struct Call {
    cause: Option<u8>,
    answered: Option<Mark>,
    released: Option<Mark>,
    switch: Option<Side>,
    accounts: Accounts,
    known: Known,
}

impl Call {
    pub fn gap(&mut self) {
        self.known = Known::default();
        self.accounts.gap();
    }

    /// Whether time may have been charged that no report that was seen holds. `end` is the last
    /// message, if the dialogue closed.
    pub fn lacks_report(&self, end: Option<Mark>, has_loss: bool, crossing: Duration) -> bool {
        has_loss && self.accounts.is_unclosed() || self.accounts.lacks_report(end, crossing)
    }

    pub fn finish(&self, dialogue: &mut Dialogue<'_>) {
        dialogue.cause = self.cause;
        [dialogue.charged, dialogue.granted] = self.accounts.totals();
        dialogue.answered_at = self.answered.and_then(Mark::time);
        dialogue.released_at = self.released.and_then(Mark::time);
    }

    pub fn invoke(&mut self, action: &Action, is_whole: bool, judge: &mut Judge<'_, '_>) {
        let side = judge.step.side;
        let Some(is_of_switch) = action.is_of_switch() else {
            match action {
                Action::Unreadable => self.gap(),
                Action::Other => self.lose_track(judge.now),
                _ => {}
            }
            return;
        };
        let switch = if is_of_switch { side } else { opposite(side) };
        // An operation that comes from the wrong side does nothing.
        if *self.switch.get_or_insert(switch) != switch {
            return;
        }
        if is_of_switch {
            self.report(action, is_whole, judge);
        } else if self.known.admits(action, &self.accounts, judge) {
            self.instruct(action, judge);
        }
    }

    fn lose_track(&mut self, now: Mark) {
        self.known.is_plain = false;
        self.accounts.reconfigure(now);
    }

    fn report(&mut self, action: &Action, is_whole: bool, judge: &mut Judge<'_, '_>) {
        let known = &mut self.known;
        match *action {
            Action::Trigger { .. } if judge.step.kind != Some(MessageKind::Begin) => {
                let name = judge.name();
                judge.find(
                    rule::INITIAL_DP_LATE,
                    format_args!("{name} belongs in the Begin"),
                );
                self.gap();
            }
            Action::Trigger { is_request } => {
                (known.is_whole, known.is_plain) = (is_whole, is_whole);
                (known.waiting, known.last_request) = (is_request.into(), judge.now);
                if is_whole {
                    self.accounts.start(judge.now);
                }
            }
            Action::Event(report) => self.event(report, judge),
            Action::Charged(usage) => {
                // A period may release only the connection to a resource (§11.3.1.1).
                let is_of_call =
                    usage.address == Address::Leg(1) && known.resource == Resource::None;
                if !usage.is_active {
                    known.resource.loosen();
                    self.released = Some(judge.now).filter(|_| is_of_call).or(self.released);
                }
                if usage.is_at_expiry && is_of_call && known.is_plain {
                    known.events.end_all(Ending::Expired, judge);
                    known.requests.check_order(judge);
                }
                self.accounts.report(&usage, judge);
            }
            Action::Information(items, cause) => {
                self.cause = cause.filter(|_| known.released.is_none()).or(self.cause);
                known.requests.report(items, known.is_whole, judge);
            }
            _ => return,
        }
        self.known.last_report = judge.now;
    }

    fn event(&mut self, report: Report, judge: &mut Judge<'_, '_>) {
        let known = &mut self.known;
        let number = report.event.number;
        let is_call = judge.protocol != Protocol::Sms;
        // An event of the call's progress shows that the instruction to resume has arrived.
        match known.resumed.filter(|_| known.is_plain) {
            Some([_, last]) if !is_call || events::is_of_setup(number) => judge.hear(last),
            Some([first, _]) if events::is_disconnect(number) => judge.hear(first),
            _ => {}
        }
        if known.is_whole {
            known.events.report(report, known.is_plain, judge);
        }
        if report.is_request {
            (known.waiting, known.last_request) = (known.waiting.saturating_add(1), judge.now);
        }
        known.resource.loosen();
        self.cause = report
            .cause
            .filter(|_| known.released.is_none())
            .or(self.cause);
        if is_call {
            self.accounts.event(number, judge);
            if events::is_answer(number) {
                (self.answered, self.released) = (self.answered.or(Some(judge.now)), None);
            } else if events::is_release(number) {
                self.released = Some(judge.now);
            }
        }
    }

    fn instruct(&mut self, action: &Action, judge: &mut Judge<'_, '_>) {
        let known = &mut self.known;
        match *action {
            Action::Arm(ref armings) => {
                for arming in armings {
                    known.check_leg(arming.event.leg, judge);
                    known.events.arm(*arming, judge);
                }
                if !known.events.watches_answer() {
                    self.accounts.doubt_answer();
                }
            }
            Action::Route | Action::Continue => {
                // With another request left, this instruction may have crossed the last one.
                known.waiting = known.waiting.saturating_sub(1);
                if known.waiting == 0 {
                    judge.hear(known.last_request);
                }
                match action {
                    Action::Route => known.resource = Resource::None,
                    _ => known.resource.loosen(),
                }
                // Once the call has been routed, Continue makes no new connection.
                if matches!(action, Action::Route) || known.resumed.is_none() {
                    self.accounts.reconnect(judge.now);
                }
                self.accounts.resume(match known.resumed {
                    Some(_) => Answer::Possible,
                    None if known.events.watches_answer() => Answer::Watched,
                    None => Answer::Unwatched,
                });
                known.resumed.get_or_insert([judge.now; 2])[1] = judge.now;
                known.requests.reconnect();
            }
            Action::Release(cause) => {
                (known.released, self.cause) = (Some(judge.now), cause.or(self.cause));
                known.events.withdraw_all(Ending::Released, judge);
                // A call that a party has released already is only cleared.
                if known.waiting == 0 || self.released.is_none() {
                    self.released = Some(judge.now);
                }
            }
            Action::CancelAll => {
                known.events.withdraw_all(Ending::Cancelled, judge);
                known.requests.cancel(judge.now);
                self.accounts.cancel(judge.now);
            }
            Action::ConnectResource { is_temporary } => {
                known.resource = Resource::Connected;
                if is_temporary {
                    known.resource.loosen();
                }
                known.requests.reconnect();
                self.accounts.connect_resource(judge.now);
            }
            Action::DisconnectResource => {
                known.resource = Resource::None;
                self.accounts.expect_closing(judge);
            }
            Action::Play(play) if play.may_disconnect => known.resource.loosen(),
            Action::Grant(grant) => {
                if let Address::Leg(leg) = grant.address {
                    known.check_leg(Some(leg), judge);
                }
                self.accounts.grant(grant, judge);
            }
            Action::Record { may_set_tariff } => self.accounts.may_switch |= may_set_tariff,
            Action::AskInformation(items) => {
                known.check_leg(Some(items.leg), judge);
                known.requests.ask(items, judge.now);
            }
            Action::ChangeLegs { adds_leg } => {
                // A call that the service starts has no InitialDP.
                if adds_leg && judge.step.kind == Some(MessageKind::Begin) {
                    known.is_whole = true;
                    self.accounts.start(judge.now);
                }
                known.may_have_more_legs |= adds_leg;
                self.lose_track(judge.now);
            }
            _ => {}
        }
        if self.known.is_idle(&self.accounts) {
            self.known.idle_from = judge.now.order;
        }
    }

    /// Takes a result, an error or a reject.
    pub fn answer(
        &mut self,
        kind: ComponentKind,
        invoke: Option<&Invoke<'_>>,
        judge: &mut Judge<'_, '_>,
    ) {
        let is_error = kind == ComponentKind::ReturnError;
        let is_of_service = self.switch.is_some_and(|switch| switch != judge.step.side);
        if is_error && is_of_service && judge.step.kind == Some(MessageKind::Continue) {
            judge.find(
                rule::ERROR_IN_CONTINUE,
                format_args!("the switch cannot go on, so an error belongs in an End"),
            );
        }
        if is_error && invoke.is_some_and(|invoke| invoke.play.is_some()) {
            self.known.resource.loosen();
        } else if is_error || kind == ComponentKind::Reject {
            // That operation had no effect, nor had the rest of its message (§14.1.1.2).
            self.gap();
        }
    }

    /// Takes an End, after its components.
    pub fn end(&mut self, judge: &mut Judge<'_, '_>) {
        if self.switch == Some(judge.step.side) {
            judge.operation = None;
            self.accounts.end(judge);
            self.known.requests.end(judge);
        }
    }
}
