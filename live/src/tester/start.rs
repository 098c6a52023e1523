//! Starts the calls that the load has due, and counts those that cannot start as missed.

use super::{MOST_AT_ONCE, Tester};
use crate::load::MOST_LATE;
use crate::role::{Role, Start};

/// No call starts while this many octets wait to be sent.
const MOST_BACKLOG: usize = 1 << 20;

impl<'c> Tester<'c> {
    /// Whether the load leaves room for another call.
    pub(super) fn wants_calls(&mut self) -> bool {
        let (load, batch) = (&self.calls.settings.load, &mut self.batch);
        let has_lasted = |(since, duration)| self.calls.now >= since + duration;
        batch.is_over |= load.calls.is_some_and(|calls| batch.calls >= calls)
            || batch.since.zip(load.duration).is_some_and(has_lasted)
            || self.stopping_until.is_some();
        !batch.is_over
    }

    /// Why no call can start now, if none can.
    fn hindrance(&self) -> Option<&'static str> {
        if !self.is_up() {
            Some("the link was down")
        } else if self.calls.open.len() >= self.calls.settings.load.most_started() {
            Some("--max-open calls were open")
        } else if self.unsent().len() > MOST_BACKLOG {
            Some("the peer did not read as fast as the tester wrote")
        } else {
            None
        }
    }

    pub(super) fn start_calls(&mut self, role: &mut dyn Role<'c>) {
        if self.is_up() {
            self.batch.since.get_or_insert(self.calls.now);
        }
        let (load, now) = (self.calls.settings.load, self.calls.now);
        let Some(elapsed) = self
            .batch
            .since
            .filter(|_| !self.batch.is_over)
            .map(|it| now - it)
        else {
            return;
        };
        let due = load.rate.map(|rate| {
            if let Some(earlier) = elapsed.checked_sub(MOST_LATE) {
                self.miss(load.due_by(rate, earlier), "the tester could not keep up");
            }
            load.due_by(rate, elapsed)
        });
        for count in 1..=MOST_AT_ONCE {
            let is_due = match due {
                Some(due) => {
                    self.batch.turns < due && load.calls.is_none_or(|it| self.batch.calls < it)
                }
                None => self.wants_calls(),
            };
            if !is_due {
                break;
            }
            if let Some(hindrance) = self.hindrance() {
                self.miss(due.unwrap_or(0), hindrance);
                break;
            }
            let start = role.start(&mut self.calls);
            if start != Start::Started {
                self.batch.is_over |= start == Start::Done;
                self.batch.turns = due.unwrap_or(0);
                break;
            }
            (self.batch.calls, self.batch.turns) = (self.batch.calls + 1, self.batch.turns + 1);
            self.settle(role);
            self.batch.is_busy |= count == MOST_AT_ONCE;
        }
        if !self.batch.is_busy {
            self.wants_calls();
        }
    }

    /// Counts the starts that have not had their turn, up to this one, as missed.
    pub(super) fn miss(&mut self, until: u64, because: &'static str) {
        let room = self
            .calls
            .settings
            .load
            .calls
            .map(|it| it.saturating_sub(self.batch.calls));
        let missed = until
            .saturating_sub(self.batch.turns)
            .min(room.unwrap_or(u64::MAX));
        if missed > 0 {
            (self.batch.calls, self.batch.turns) = (self.batch.calls + missed, until);
            self.calls.statistics.totals.missed += missed;
            self.verdicts.missed_because.get_or_insert(because);
        }
    }
}
