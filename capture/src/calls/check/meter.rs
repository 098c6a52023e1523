//! The time of one connection, as its reports give it (TS 29.078 §11.3.1.1).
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
use std::time::Duration;

use sigcodec::tcap::Component;

use crate::calls::action::{Action, Usage};

/// The text gives no accuracy for the timers of a switch.
pub const TOLERANCE: i64 = 20;

#[derive(Debug, Default, Clone, Copy)]
pub struct Meter {
    /// Up to the last tariff switch.
    before_switch: i64,
    elapsed: i64,
    last_interval: Option<i64>,
    pub has_switched: bool,
    /// The last report left out the time up to a tariff switch, so the total is the least possible.
    pub is_lower_bound: bool,
}

impl Meter {
    pub fn total(self) -> i64 {
        self.before_switch.saturating_add(self.elapsed)
    }

    /// The meter after a report. `expected` is about how much time it should add, with the
    /// margin of that. `may_switch_again` says whether more than one tariff switch may have been set.
    pub fn after(self, usage: &Usage, expected: Option<[i64; 2]>, may_switch_again: bool) -> Self {
        let (elapsed, total) = (usage.elapsed.unwrap_or(0), self.total());
        let is_likelier = |one: i64, other: i64| {
            expected.is_some_and(|[expected, margin]| {
                let miss = |before: i64| (before + elapsed - total - expected).abs();
                miss(one) + margin < miss(other)
            })
        };
        let (kept, has_fallen) = (self.before_switch, elapsed < self.elapsed);
        let (before_switch, is_lower_bound) = match usage.interval {
            Some(interval) => {
                let (next, after_unseen) = (kept + interval, total + interval);
                let may_be_new = may_switch_again && next + TOLERANCE >= total;
                let is_new = has_fallen || may_be_new && is_likelier(next, kept);
                if self.last_interval == Some(interval) && !is_new {
                    // Some switches repeat the interval in later reports.
                    (kept, false)
                } else if may_switch_again && (!may_be_new || is_likelier(after_unseen, next)) {
                    // A switch between a report and the next period starts an interval unseen.
                    (after_unseen, true)
                } else {
                    (next, false)
                }
            }
            None if usage.has_switched
                && (!self.has_switched
                    || may_switch_again && (has_fallen || is_likelier(total, kept))) =>
            {
                (total, total > 0)
            }
            None => (kept, false),
        };
        Self {
            before_switch: before_switch.min(i64::MAX / 8),
            elapsed,
            last_interval: usage.interval.or(self.last_interval),
            has_switched: self.has_switched || usage.has_switched,
            is_lower_bound,
        }
    }
}

/// Follows the charging reports of one call, for a tester that must know how much time they claim.
#[derive(Debug, Default, Clone, Copy)]
pub struct ReportedTime(Meter);

impl ReportedTime {
    /// The time that a component adds to the earlier reports, if it is a charging report.
    pub fn advance(&mut self, component: &Component<'_, '_>) -> Option<Duration> {
        let tree = component.parameter()?;
        let Action::Charged(usage) = Action::of(component.operation()?.name(), Some(tree.root()))
        else {
            return None;
        };
        let next = self.0.after(&usage, None, true);
        let (before, next) = match next.total() < self.0.total() {
            true => (0, Meter::default().after(&usage, None, true)),
            false => (self.0.total(), next),
        };
        self.0 = if usage.is_active {
            next
        } else {
            Meter::default()
        };
        Some(Duration::from_millis(
            (next.total() - before).unsigned_abs() * 100,
        ))
    }
}

/// Displays tenths of a second.
pub struct Seconds(pub i64);

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} s", self.0 as f64 / 10.0)
    }
}
