//! The periods and the time of one leg, or of one connection to a resource.
//!
//! A report gives the time since the answer, so the reports of one connection are cumulative. With
//! a tariff switch it gives the time since the switch, and once the interval that the switch closed:
//!
//! ```text
//! no switch 600                 total  600
//! since 200, interval 1000      total 1200
//! since 500, not active         total 1500, and the next connection starts from 0
//! ```
//!
//! Times count tenths of a second.

use std::fmt;

use super::judge::{Judge, Mark};
use crate::calls::action::{Address, Grant, Usage};
use crate::calls::rule::{self, Protocol};

/// The text gives no accuracy for the timers of a switch.
const TOLERANCE: i64 = 20;

#[derive(Debug)]
pub struct Account {
    pub address: Address,
    pub period: Option<Period>,
    /// The report on an earlier period may still come.
    is_one_behind: bool,
    /// A report may come with no period pending: the last one, or one of INAP's.
    pub is_running: bool,
    /// The moment at which `meter` was surely right: InitialDP or the last report.
    pub known_at: Option<Mark>,
    meter: Meter,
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

/// The time of one connection.
#[derive(Debug, Default, Clone, Copy)]
struct Meter {
    /// Up to the last tariff switch.
    before_switch: i64,
    elapsed: i64,
    last_interval: Option<i64>,
    has_switched: bool,
    is_switch_pending: bool,
}

impl Meter {
    fn total(self) -> i64 {
        self.before_switch.saturating_add(self.elapsed)
    }

    /// The meter after a report, and whether its total follows from the last one's.
    fn after(mut self, usage: &Usage, elapsed: i64) -> (Self, bool) {
        let (mut is_exact, has_fallen) = (true, elapsed < self.elapsed);
        match usage.interval {
            // Some switches repeat the interval in later reports.
            Some(interval)
                if self.is_switch_pending || has_fallen || self.last_interval != Some(interval) =>
            {
                self.before_switch = self.before_switch.saturating_add(interval);
                (self.last_interval, self.is_switch_pending) = (Some(interval), false);
            }
            None if usage.has_switched
                && has_fallen
                && (self.is_switch_pending || !self.has_switched) =>
            {
                (self.before_switch, is_exact) = (self.total(), false);
            }
            _ => {}
        }
        (self.elapsed, self.has_switched) = (elapsed, self.has_switched || usage.has_switched);
        (self, is_exact)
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
        }
    }

    /// The time of the present connection.
    pub fn total(&self) -> i64 {
        self.meter.total()
    }

    /// Closes the present connection, and gives its time.
    pub fn settle(&mut self) -> i64 {
        let next = Meter {
            is_switch_pending: self.meter.is_switch_pending,
            ..Meter::default()
        };
        std::mem::replace(&mut self.meter, next).total()
    }

    /// Moves the meter on. If the time has started anew, rightly or not, it gives the time before.
    pub fn count(&mut self, usage: &Usage, elapsed: i64, is_same_connection: bool) -> i64 {
        let (after, _) = self.meter.after(usage, elapsed);
        let lacks_switch = self.meter.has_switched && !usage.has_switched;
        if after.total() >= self.total() && !lacks_switch {
            self.meter = after;
            return 0;
        }
        let before = self.settle();
        (self.meter, _) = self.meter.after(usage, elapsed);
        if is_same_connection && elapsed >= before {
            0
        } else {
            before
        }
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
                is_doubtful = true;
            }
            None => {}
        }
        self.meter.is_switch_pending |= grant.tariff_switch.is_some();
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
        if std::mem::take(&mut self.is_one_behind) {
            self.period.iter_mut().for_each(|it| it.is_doubtful = true);
            return None;
        }
        let period = self.period.take();
        let is_cancelled = |it: Period| it.cancelled.is_some_and(|mark| judge.has_heard(mark));
        // A release between a report and the next period is reported too (§11.3.2.1), and INAP
        // leaves the number of reports to the operator.
        let is_free = was_running && (!usage.is_active || judge.protocol == Protocol::Inap);
        if is_whole && period.map_or(!is_free, is_cancelled) {
            judge.find(
                rule::CHARGING_NOT_REQUESTED,
                format_args!("no ApplyCharging is pending"),
            );
        }
        period.filter(|period| !period.is_doubtful && self.known_at.is_some())
    }

    /// Checks a report against its period.
    pub fn check(
        &self,
        period: &Period,
        usage: &Usage,
        may_restart: bool,
        judge: &mut Judge<'_, '_>,
    ) {
        let (grant, frame) = (period.grant, period.granted.frame);
        if usage.is_active {
            judge.hear(period.granted);
        }
        if let Some((asked, named)) = grant.party.zip(usage.party).filter(|(a, b)| a != b) {
            judge.find(
                rule::CHARGED_PARTY,
                format_args!("it charges leg {named}, and frame {frame} leg {asked}"),
            );
        }
        let Some(elapsed) = usage.elapsed else {
            return;
        };
        let (after, is_exact) = self.meter.after(usage, elapsed);
        let (earlier, added) = (
            Seconds(self.meter.total()),
            after.total() - self.meter.total(),
        );
        // The call goes on while the switch waits for a period.
        let wait = self.known_at.and_then(|mark| period.granted.since(mark));
        let slack = wait.map(|wait| TOLERANCE + (wait.as_millis() / 100) as i64);
        let exceeds = |limit: &i64| is_exact && slack.is_some_and(|slack| added > limit + slack);
        if self.meter.has_switched && !usage.has_switched {
            if !may_restart {
                judge.find(
                    rule::TARIFF_SWITCH_MISSED,
                    format_args!("an earlier report had a tariff switch"),
                );
            }
        } else if added < 0 && !may_restart {
            let total = Seconds(after.total());
            judge.find(
                rule::TIME_DECREASED,
                format_args!("{total} since the answer are reported after {earlier}"),
            );
        } else if let Some(granted) = grant.period.filter(exceeds) {
            let [added, granted] = [added, granted].map(Seconds);
            judge.find(
                rule::TIME_EXCEEDS_GRANT,
                format_args!("{added} are reported, and frame {frame} granted {granted}"),
            );
        } else if let Some(due) = grant
            .tariff_switch
            .filter(exceeds)
            .filter(|_| !usage.has_switched)
        {
            let [added, due] = [added, due].map(Seconds);
            judge.find(
                rule::TARIFF_SWITCH_MISSED,
                format_args!("{added} have passed, and frame {frame} set a switch after {due}"),
            );
        }
    }
}

/// Displays tenths of a second.
pub struct Seconds(pub i64);

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} s", self.0 as f64 / 10.0)
    }
}
