//! Which events are armed, and in which mode (TS 29.078 §11.18 and §11.27).

use super::judge::{Judge, Mark};
use crate::calls::action::{Arming, Event, Leg, Report};
use crate::calls::rule::{self, Protocol};

/// No call has this many. Beyond it, events are not judged.
const MOST_EVENTS: usize = 128;
const REQUEST: u8 = 1;
const NOTIFICATION: u8 = 2;

// Values of EventTypeBCSM, the originating one of each pair first.
pub fn is_answer(number: i64) -> bool {
    matches!(number, 7 | 15)
}

pub fn is_disconnect(number: i64) -> bool {
    matches!(number, 9 | 17)
}

pub fn is_abandon(number: i64) -> bool {
    matches!(number, 10 | 18)
}

/// Route select failure, busy or no answer.
pub fn is_failure(number: i64) -> bool {
    matches!(number, 4..=6 | 13 | 14)
}

/// Whether a party is gone after it.
pub fn is_release(number: i64) -> bool {
    is_failure(number) || is_abandon(number) || is_disconnect(number)
}

/// An event of the called party while the call is set up. 19 and 27 are its ringing.
pub fn is_of_setup(number: i64) -> bool {
    is_failure(number) || is_answer(number) || matches!(number, 19 | 27)
}

/// The leg of an event, with the defaults of tables 11-1 and 11-2. None stands for any leg.
fn leg_of(event: Event, protocol: Protocol) -> Option<Leg> {
    event.leg.or(match event.number {
        _ if protocol != Protocol::Camel => None,
        number if is_of_setup(number) => Some(2),
        number if is_abandon(number) => Some(1),
        _ => None,
    })
}

/// Why an event is no longer armed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    Transparent,
    Cancelled,
    Released,
    Reported,
    LegReleased,
    Expired,
}

#[derive(Clone, Debug)]
struct Armed {
    event: Event,
    /// The kind of report that the last instruction asked for, or none.
    modes: u8,
    /// The kinds that are still possible until that instruction has arrived.
    earlier_modes: u8,
    instructed: Mark,
    rearms: bool,
    /// If there are no `modes`.
    ending: (Ending, u64),
}

#[derive(Clone, Debug, Default)]
pub struct Events(Vec<Armed>);

impl Armed {
    fn instruct(&mut self, modes: u8, ending: Ending, judge: &Judge<'_, '_>) {
        if judge.is_delivered(self.instructed) {
            self.earlier_modes = 0;
        }
        // Within one message only the last instruction counts.
        if self.instructed.order != judge.now.order {
            self.earlier_modes |= self.modes;
        }
        (self.modes, self.instructed) = (modes, judge.now);
        self.ending = (ending, judge.step.frame);
    }

    /// The kinds of report that the switch may send in the message at hand.
    fn possible(&self, judge: &Judge<'_, '_>) -> u8 {
        let is_crossing = !judge.has_heard(self.instructed);
        self.modes | if is_crossing { self.earlier_modes } else { 0 }
    }

    fn end(&mut self, ending: Ending, judge: &Judge<'_, '_>) {
        if self.modes != 0 && judge.has_heard(self.instructed) {
            (self.modes, self.ending) = (0, (ending, judge.step.frame));
        }
    }
}

impl Events {
    pub fn has_armed(&self) -> bool {
        self.0.len() == MOST_EVENTS || self.0.iter().any(|armed| armed.modes != 0)
    }

    pub fn watches_answer(&self) -> bool {
        let mut all = self.0.iter();
        all.any(|armed| armed.modes != 0 && is_answer(armed.event.number))
    }

    pub fn arm(&mut self, arming: Arming, judge: &mut Judge<'_, '_>) {
        let (number, leg) = (arming.event.number, leg_of(arming.event, judge.protocol));
        let event = Event { number, leg };
        let modes = [REQUEST, NOTIFICATION, 0][arming.mode as usize];
        let is_misplaced = match leg {
            Some(1) => is_of_setup(number),
            Some(_) => is_abandon(number),
            None => false,
        };
        if is_misplaced && modes != 0 {
            let name = event.named(judge.operation);
            judge.find(rule::EVENT_LEG, format_args!("{name} cannot be armed"));
        }
        let known = self.0.iter().position(|armed| armed.event == event);
        if known.is_none() && self.0.len() < MOST_EVENTS {
            self.0.push(Armed {
                event,
                modes: 0,
                earlier_modes: 0,
                instructed: Mark::default(),
                rearms: false,
                ending: (Ending::Transparent, 0),
            });
        }
        if let Some(armed) = self.0.iter_mut().find(|armed| armed.event == event) {
            armed.instruct(modes, Ending::Transparent, judge);
            armed.rearms = arming.rearms || armed.rearms && armed.earlier_modes != 0;
        }
    }

    /// Takes an instruction that disarms everything.
    pub fn withdraw_all(&mut self, ending: Ending, judge: &Judge<'_, '_>) {
        for armed in self.0.iter_mut().filter(|armed| armed.modes != 0) {
            armed.instruct(0, ending, judge);
        }
    }

    /// Takes a report after which nothing is armed.
    pub fn end_all(&mut self, ending: Ending, judge: &Judge<'_, '_>) {
        self.0.iter_mut().for_each(|armed| armed.end(ending, judge));
    }

    pub fn report(&mut self, report: Report, is_plain: bool, judge: &mut Judge<'_, '_>) {
        if self.0.len() == MOST_EVENTS {
            return;
        }
        let (number, leg) = (report.event.number, leg_of(report.event, judge.protocol));
        let name = Event { number, leg }.named(judge.operation);
        let mode = if report.is_request {
            REQUEST
        } else {
            NOTIFICATION
        };
        let candidates = self.0.iter_mut().filter(|armed| {
            armed.event.number == number && armed.event.leg.zip(leg).is_none_or(|(a, b)| a == b)
        });
        let fit = |armed: &&mut Armed| {
            let possible = armed.possible(judge);
            (possible & mode != 0, possible != 0, armed.event.leg == leg)
        };
        let Some(armed) = candidates.max_by_key(fit) else {
            return judge.find(
                rule::EVENT_NOT_ARMED,
                format_args!("{name} was never armed"),
            );
        };
        let (possible, (ending, frame)) = (armed.possible(judge), armed.ending);
        if possible == 0 {
            let reason = match ending {
                Ending::Transparent => "it was disarmed",
                Ending::Cancelled => "all requests were cancelled",
                _ if judge.protocol == Protocol::Inap => return,
                Ending::Released => "the call was released",
                Ending::Reported => "it was reported",
                Ending::LegReleased => "its leg was released",
                Ending::Expired => "the call was released at the end of its period",
            };
            return judge.find(
                rule::EVENT_DISARMED,
                format_args!("{name} is no longer armed: {reason} in frame {frame}"),
            );
        }
        if possible & mode == 0 {
            let [asked, sent] = match mode {
                REQUEST => ["a notification", "a request"],
                _ => ["a request", "a notification"],
            };
            let frame = armed.instructed.frame;
            judge.find(
                rule::EVENT_MODE,
                format_args!("{name} is {sent}, and frame {frame} asked for {asked}"),
            );
        }
        // With no earlier arming to explain it, the report shows that this one has arrived.
        if armed.earlier_modes == 0 {
            judge.hear(armed.instructed);
        }
        if !armed.rearms && (armed.event.leg.is_some() || !is_disconnect(number)) {
            armed.end(Ending::Reported, judge);
        }
        if is_plain && is_disconnect(number) && leg.is_some() {
            let of_leg = self.0.iter_mut().filter(|armed| armed.event.leg == leg);
            of_leg.for_each(|armed| armed.end(Ending::LegReleased, judge));
        }
    }
}
