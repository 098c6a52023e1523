//! What the two parties do, as the plan of the call says, and what the switch reports of it.

use super::events::Event;
use super::plan::Twist;
use super::{Stage, Switch};

/// Times in tenths of a second.
const RINGING_TIME: u64 = 50;
const NO_ANSWER_TIME: u64 = 300;
/// What stands for a period in a call that the service does not time.
const UNTIMED_PERIOD: u64 = 600;
const USUAL_LAST_PART: u64 = 234;
/// A report can hold a day, and no more.
const LONGEST_CALL: u64 = 864_000;
/// A service has 256 invoke ids, and frees them on timers of its own, which skipped time does not run.
const MOST_INSTRUCTIONS: u16 = 240;
/// A caller who is connected anew this often gives up.
const MOST_ATTEMPTS: u8 = 4;

impl Switch<'_, '_> {
    /// Lets the next thing happen in a call that is not suspended.
    pub(super) fn move_on(&mut self) {
        match self.stage {
            Stage::Ringing => self.ring(),
            Stage::Talking => self.talk(),
            _ => self.caller_hangs_up(),
        }
    }

    pub(super) fn route(&mut self) {
        (self.stage, self.record.is_served, self.has_alerted) = (Stage::Ringing, true, false);
        (self.routed_at, self.answered_at) = (Some(self.clock), None);
        self.attempts += 1;
    }

    fn ring(&mut self) {
        let fails_again = self.plan.has(Twist::FailsAgain);
        let failure = self
            .plan
            .failure()
            .filter(|_| self.attempts == 1 || fails_again);
        let event = match failure {
            _ if self.attempts > MOST_ATTEMPTS => Event::Abandon,
            Some(Event::RouteFailure) if self.is_terminating => Event::Busy,
            failure => failure.unwrap_or(Event::Answer),
        };
        let is_ringing = !matches!(event, Event::RouteFailure | Event::Busy);
        if is_ringing && !std::mem::replace(&mut self.has_alerted, true) {
            return self.happen(Event::Alerting);
        }
        let timer = self.arming(Event::NoAnswer).and_then(|arming| arming.timer);
        let no_answer = timer.map_or(NO_ANSWER_TIME, |seconds| seconds * 10);
        self.clock += match event {
            Event::NoAnswer => no_answer,
            _ => RINGING_TIME.min(no_answer / 2),
        };
        self.happen(event);
    }

    fn talk(&mut self) {
        if let Some(event) = self.mid_call.pop() {
            return self.happen(event);
        }
        let expiry = self.next_expiry().unwrap_or(self.clock + UNTIMED_PERIOD);
        let left = LONGEST_CALL.saturating_sub(self.clock);
        let period = expiry.saturating_sub(self.clock);
        let has_room = period < left && self.record.instructions < MOST_INSTRUCTIONS;
        if self.record.periods < self.plan.periods() && has_room && !self.has_lasted() {
            (self.clock, self.record.periods) = (expiry, self.record.periods + 1);
            return self.expire();
        }
        // The plan's last part may be as long as the period: the party hangs up just as it ends.
        let usual = USUAL_LAST_PART.min(period / 2);
        self.clock += self.plan.last_part().unwrap_or(usual).min(period).min(left);
        self.hang_up();
    }

    /// One party hangs up: the one that the plan names, if that party is in the call.
    pub(super) fn hang_up(&mut self) {
        match self.stage {
            Stage::Talking if self.plan.has(Twist::CalledHangsUp) && self.attempts <= 2 => {
                self.happen(Event::Disconnect(2));
            }
            _ => self.caller_hangs_up(),
        }
    }

    pub(super) fn caller_hangs_up(&mut self) {
        match self.stage {
            Stage::CallerGone | Stage::Over => {}
            _ if self.answered_at.is_some() => self.happen(Event::Disconnect(1)),
            _ => self.happen(Event::Abandon),
        }
    }

    fn happen(&mut self, event: Event) {
        let arming = self.arming(event);
        if arming.is_some() || !matches!(event, Event::Alerting | Event::Keys | Event::Movement) {
            self.reach(event.name());
        }
        let suspends = arming.is_some_and(|arming| arming.interrupts);
        match event {
            Event::Alerting | Event::Keys | Event::Movement => {}
            Event::Answer => {
                (self.stage, self.answered_at) = (Stage::Talking, Some(self.clock));
                self.armed.retain(|it| it.event > Event::Answer);
                let meters = self.meters.iter_mut().filter(|it| !it.is_of_resource());
                meters.for_each(|meter| meter.start(self.clock));
            }
            _ if !suspends => self.release_call(event.cause()),
            _ => self.release_leg(event.leg(self.is_terminating), event.cause()),
        }
        if let Some(arming) = arming {
            self.report_event(arming);
        }
    }

    /// Releases one party, sends the reports on it, and disarms its events.
    pub(super) fn release_leg(&mut self, leg: u8, cause: u8) {
        let is_terminating = self.is_terminating;
        self.armed.retain(|it| it.event.leg(is_terminating) != leg);
        if leg == 1 {
            self.disconnect_resource();
            self.stage = Stage::CallerGone;
        } else if self.stage != Stage::CallerGone {
            self.stage = Stage::CalledGone;
        }
        self.close_meters(|meter| leg == 1 || !meter.is_of_resource());
        self.report_information(leg, cause);
    }

    /// Releases both parties, and sends every pending report.
    pub(super) fn release_call(&mut self, cause: u8) {
        self.release_leg(2, cause);
        self.release_leg(1, cause);
        (self.stage, self.requests) = (Stage::Over, 0);
    }
}
