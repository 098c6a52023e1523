//! The periods and the time of one leg, or of one connection to a resource.
//!
//! Nothing in a report says that its connection is a new one. A report that is not active ends a
//! connection. But so does a release between a report and the next period, and call party handling
//! starts the time anew. There the time between the reports decides. Times count tenths of a second.

use std::time::Duration;

use super::judge::{Judge, Mark};
use super::meter::{Meter, Seconds, TOLERANCE};
use crate::calls::SKEW;
use crate::calls::action::{Address, Grant, Usage};
use crate::calls::rule::{self, Protocol};
use crate::calls::step::index;

#[derive(Clone, Debug)]
pub struct Account {
    pub address: Address,
    pub period: Option<Period>,
    /// The report on an earlier period may still come.
    is_one_behind: bool,
    /// A report may come with no period pending: the last one, or one of INAP's.
    pub is_running: bool,
    /// The moment at which `meter` was surely right: InitialDP or the last report.
    pub known_at: Option<Mark>,
    /// The time of the present connection.
    meter: Meter,
    /// The time of the connections that have ended.
    settled: i64,
    last: Option<LastReport>,
    /// How many tariff switches may have been set.
    switches: u8,
    /// The last instructions after which the time may start anew: one that makes a connection, and
    /// one of call party handling.
    pub reconnected: Option<Mark>,
    pub reconfigured: Option<Mark>,
    /// A connection has ended, and has had no closing report.
    has_ended: bool,
    /// The reports leave out time that has passed.
    pub lacks_time: bool,
    /// A report has come with no period pending, which a lost instruction would also explain.
    pub was_unasked: bool,
}

#[derive(Clone, Copy, Debug)]
struct LastReport {
    mark: Mark,
    /// Its connection went on, and has not been seen to end at once.
    is_counting: bool,
    /// Whether it came before the end of its period, if that period is known.
    is_early: Option<bool>,
}

#[derive(Debug, Clone, Copy)]
pub struct Period {
    grant: Grant,
    pub granted: Mark,
    pub cancelled: Option<Mark>,
    /// Its connection has been released, so its report is on the way.
    pub is_closing: bool,
    /// It may have been refused or reported already.
    pub is_doubtful: bool,
}

/// What a report means, after the earlier ones.
pub struct Reading {
    meter: Meter,
    /// The time that it adds to the sum.
    added: i64,
    /// It starts from nothing, where the last report's connection went on.
    is_restart: bool,
    /// Something explains that.
    may_restart: bool,
}

fn tenths(time: Duration) -> i64 {
    (time.as_millis() / 100).min(i32::MAX as u128) as i64
}

/// The time since an earlier message by the probes' clocks, if those are real.
fn passed(since: Mark, judge: &Judge<'_, '_>) -> Option<i64> {
    let both = judge.now.time().zip(since.time());
    let (now, then) = both.filter(|_| judge.clocks.are_real)?;
    Some(tenths(now.saturating_sub(then)))
}

/// Whether the switch had carried out an instruction some time before the report at hand.
fn has_taken_effect(instruction: Mark, judge: &Judge<'_, '_>) -> bool {
    match judge.clocks.are_real {
        true => judge.is_older(instruction, judge.clocks.crossing),
        false => judge.has_heard(instruction),
    }
}

impl Period {
    pub fn check_party(&self, usage: &Usage, judge: &mut Judge<'_, '_>) {
        if usage.is_active {
            judge.hear(self.granted);
        }
        if let Some((asked, named)) = self.grant.party.zip(usage.party).filter(|(a, b)| a != b) {
            let frame = self.granted.frame;
            judge.find(
                rule::CHARGED_PARTY,
                format_args!("it charges leg {named}, and frame {frame} leg {asked}"),
            );
        }
    }
}

impl Account {
    pub fn new(address: Address, start: Option<Mark>) -> Self {
        Self {
            address,
            period: None,
            is_one_behind: false,
            is_running: false,
            known_at: start,
            meter: Meter::default(),
            settled: 0,
            last: None,
            switches: if start.is_some() { 0 } else { u8::MAX },
            reconnected: None,
            reconfigured: None,
            has_ended: false,
            lacks_time: false,
            was_unasked: false,
        }
    }

    /// The time in its reports, if it has had any.
    pub fn charged(&self) -> Option<i64> {
        self.last
            .map(|_| self.settled.saturating_add(self.meter.total()))
    }

    /// The message since which time may be running that has not been reported.
    pub fn unreported_since(&self) -> Option<Mark> {
        let counting = self.last.filter(|last| last.is_counting).map(|it| it.mark);
        let period = self
            .period
            .filter(|it| it.cancelled.is_none() && !it.is_doubtful);
        let period = period.filter(|it| it.grant.period.is_some());
        counting.or(period.map(|period| period.granted))
    }

    pub fn gap(&mut self) {
        (self.period, self.known_at, self.switches) = (None, None, u8::MAX);
    }

    pub fn expect_closing(&mut self, judge: &Judge<'_, '_>) {
        self.has_ended = true;
        self.period.iter_mut().for_each(|it| it.is_closing = true);
        if let Some(last) = &mut self.last {
            last.is_counting &= judge.now.since(last.mark) > Some(judge.clocks.crossing + SKEW);
        }
    }

    pub fn cancel(&mut self, now: Mark) {
        if let Some(period) = &mut self.period {
            period.cancelled.get_or_insert(now);
        }
        self.last.iter_mut().for_each(|it| it.is_counting = false);
    }

    pub fn grant(&mut self, grant: Grant, judge: &mut Judge<'_, '_>) {
        let mut is_doubtful = false;
        match self.period {
            Some(earlier)
                if earlier
                    .cancelled
                    .is_some_and(|mark| judge.is_delivered(mark)) => {}
            Some(earlier) if earlier.is_closing || earlier.cancelled.is_some() => {
                self.is_one_behind = true;
                judge.oddities += usize::from(earlier.is_closing);
            }
            Some(earlier) => {
                // With no report seen yet, the capture may hold only the service's direction.
                if !earlier.is_doubtful && self.known_at.is_some() {
                    let frame = earlier.granted.frame;
                    judge.find(
                        rule::PERIOD_PENDING,
                        format_args!("the period of frame {frame} has not been reported"),
                    );
                }
                (is_doubtful, self.is_one_behind) = (true, earlier.is_doubtful);
            }
            None => {}
        }
        self.switches = self
            .switches
            .saturating_add(grant.tariff_switch.is_some().into());
        self.is_running = true;
        self.period = Some(Period {
            grant,
            granted: judge.now,
            cancelled: None,
            is_closing: false,
            is_doubtful,
        });
    }

    /// Gives the period that a report closes, if that is certain.
    pub fn take_period(
        &mut self,
        usage: &Usage,
        is_whole: bool,
        judge: &mut Judge<'_, '_>,
    ) -> Option<Period> {
        let was_running = std::mem::replace(&mut self.is_running, usage.is_active);
        // A period that crossed the closing report of a connection may serve the next one.
        let has_crossed = !usage.is_active
            && self.meter.total() > 0
            && (self.period).is_some_and(|period| !judge.has_heard(period.granted));
        // A report on a period that ran out, long after the last period came, is on that one.
        let is_on_last = usage.is_active
            && (self.period).is_some_and(|it| judge.is_older(it.granted, judge.clocks.crossing));
        if std::mem::take(&mut self.is_one_behind) && !is_on_last || has_crossed {
            self.period.iter_mut().for_each(|it| it.is_doubtful = true);
            return None;
        }
        let period = self.period.take();
        self.was_unasked |= period.is_none();
        let is_cancelled = |it: Period| it.cancelled.is_some_and(|mark| judge.has_heard(mark));
        // A release or a change of legs between a report and the next period is reported too
        // (§11.3.2.1), and INAP
        // leaves the number of reports to the operator.
        let may_come = !usage.is_active || self.reconfigured.is_some();
        let is_free = was_running && (may_come || judge.protocol == Protocol::Inap);
        if is_whole && period.map_or(!is_free, is_cancelled) {
            judge.find(
                rule::CHARGING_NOT_REQUESTED,
                format_args!("no ApplyCharging is pending"),
            );
        }
        period.filter(|period| !period.is_doubtful && self.known_at.is_some())
    }

    /// Works out whether a report continues the last one's connection, and what it adds.
    pub fn read(
        &self,
        usage: &Usage,
        period: Option<&Period>,
        is_whole: bool,
        judge: &Judge<'_, '_>,
    ) -> Reading {
        let passed = self.last.and_then(|last| passed(last.mark, judge));
        let granted = period
            .and_then(|it| it.grant.period)
            .filter(|_| usage.is_active);
        let total = self.meter.total();
        let room = TOLERANCE + tenths(judge.clocks.spread);
        let expected = passed
            .or(granted)
            .filter(|_| total > 0)
            .map(|it| [it, room]);
        let continued = self.meter.after(usage, expected, self.switches > 1);
        let fresh = Meter::default().after(usage, None, false);
        let is_early = self.last.and_then(|last| last.is_early);
        // A period that was granted after the end of a connection is reported with no time.
        let is_unused = self.has_ended && usage.elapsed == Some(0) && !usage.is_active;
        // Where messages may be missing, so may the instruction.
        let may_restart = self.reconnected.or(self.reconfigured).is_some()
            || is_unused
            || !is_whole && (period.is_none() || is_early.is_none());
        let has_lost_switch = self.meter.has_switched && !usage.has_switched;
        let fits = passed.map(|passed| {
            let goes_on = (continued.total() - total - passed).abs() <= room;
            [goes_on, fresh.total() <= passed + room]
        });
        let is_restart = match fits {
            _ if continued.total() < total || has_lost_switch => true,
            _ if !may_restart || total == 0 => false,
            Some([goes_on, starts_anew]) if goes_on != starts_anew => starts_anew,
            _ => {
                let is_cut_off = self.reconfigured.is_some() && is_early == Some(true);
                // While a connection goes on, a report comes at the end of its period.
                let fills_period = granted == Some(fresh.total())
                    && continued.total() - total + TOLERANCE < fresh.total();
                (is_cut_off || fills_period)
                    || self
                        .reconnected
                        .is_some_and(|it| has_taken_effect(it, judge))
            }
        };
        let meter = if is_restart { fresh } else { continued };
        // A switch that has only forgotten its tariff switch still counts from the answer.
        let counts_on = !is_restart || !may_restart && fresh.total() >= total;
        Reading {
            meter,
            added: meter.total() - if counts_on { total } else { 0 },
            is_restart,
            may_restart,
        }
    }

    /// Adds a report to the sum.
    pub fn count(
        &mut self,
        reading: &Reading,
        usage: &Usage,
        period: Option<&Period>,
        judge: &Judge<'_, '_>,
    ) {
        let passed = self.last.and_then(|last| passed(last.mark, judge));
        let room = TOLERANCE + tenths(judge.clocks.spread);
        self.lacks_time |= reading.meter.is_lower_bound && passed > Some(reading.added + room);
        let sum = self.charged().unwrap_or(0).saturating_add(reading.added);
        self.meter = if usage.is_active {
            reading.meter
        } else {
            Meter::default()
        };
        self.settled = sum - self.meter.total();
        let granted = period.and_then(|period| period.grant.period);
        let is_early = granted.map(|granted| reading.added + TOLERANCE < granted);
        self.last = Some(LastReport {
            mark: judge.now,
            is_counting: usage.is_active && period.is_none_or(|it| it.cancelled.is_none()),
            is_early,
        });
        self.known_at = Some(judge.now);
        self.has_ended &= usage.is_active;
        // A recent instruction may take effect after this report, or have caused it.
        self.reconnected.take_if(|it| has_taken_effect(*it, judge));
        (self.reconfigured).take_if(|it| has_taken_effect(*it, judge) && is_early != Some(true));
    }

    /// Checks a report against its period, and says whether it breaks a rule.
    pub fn check(
        &self,
        period: &Period,
        reading: &Reading,
        usage: &Usage,
        judge: &mut Judge<'_, '_>,
    ) -> bool {
        let (grant, frame, added) = (period.grant, period.granted.frame, reading.added);
        // The call goes on while the switch waits for a period.
        let times = self
            .known_at
            .and_then(Mark::time)
            .zip(period.granted.time());
        let ahead = judge.clocks.ahead[index(judge.step.side)];
        let wait =
            times.map(|(known, granted)| granted.saturating_add(ahead).saturating_sub(known));
        let exceeds =
            |limit: &i64| wait.is_some_and(|wait| added > limit + TOLERANCE + tenths(wait));
        if reading.is_restart && !reading.may_restart {
            let [total, earlier] = [reading.meter, self.meter].map(|it| Seconds(it.total()));
            match self.meter.has_switched && !usage.has_switched {
                true => judge.find(
                    rule::TARIFF_SWITCH_MISSED,
                    format_args!("an earlier report had a tariff switch"),
                ),
                false => judge.find(
                    rule::TIME_DECREASED,
                    format_args!("{total} since the answer are reported after {earlier}"),
                ),
            }
        } else if let Some(granted) = grant.period.filter(exceeds) {
            let [added, granted] = [added, granted].map(Seconds);
            judge.find(
                rule::TIME_EXCEEDS_GRANT,
                format_args!("{added} are reported, and frame {frame} granted {granted}"),
            );
        } else if let Some(due) =
            (grant.tariff_switch.filter(exceeds)).filter(|_| !usage.has_switched)
        {
            let [added, due] = [added, due].map(Seconds);
            judge.find(
                rule::TARIFF_SWITCH_MISSED,
                format_args!("{added} have passed, and frame {frame} set a switch after {due}"),
            );
        } else {
            return false;
        }
        true
    }

    /// Checks that a report adds no more time than has passed since the last one, or since `origin`.
    pub fn check_clock(
        &self,
        reading: &Reading,
        origin: Option<Mark>,
        may_overlap: bool,
        judge: &mut Judge<'_, '_>,
    ) {
        let is_new = reading.is_restart || self.meter.total() == 0;
        let last = self.last.filter(|_| !(is_new && may_overlap));
        let Some(since) = last.map(|last| last.mark).or(origin) else {
            return;
        };
        let Some(passed) = passed(since, judge) else {
            return;
        };
        // Either message may have been delayed, and a timer may run a little fast.
        if reading.added > passed + passed / 100 + tenths(judge.clocks.crossing + SKEW) {
            let ([added, passed], frame) = ([reading.added, passed].map(Seconds), since.frame);
            judge.find(
                rule::TIME_EXCEEDS_CLOCK,
                format_args!("{added} are reported, and {passed} have passed since frame {frame}"),
            );
        }
    }
}
