//! When each call of a run is due.

use std::time::Duration;

/// A start that the tester is later for than this is missed, and not made up for in a burst.
pub(crate) const MOST_LATE: Duration = Duration::from_secs(1);
const MOST_OPEN: usize = 100_000;

/// How many calls a run makes or answers, and how quickly.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// The run ends after this many calls. Starts that were missed count.
    pub calls: Option<u64>,
    /// No call starts later than this after the link came up.
    pub duration: Option<Duration>,
    /// Calls a second. With none, a call starts whenever fewer than `max_open` are open.
    pub rate: Option<f64>,
    /// The time over which the rate rises evenly from nothing.
    pub ramp: Duration,
    /// The most calls that are open at once. Unless set, it is 1 for a tester that starts calls
    /// with no rate, and otherwise 100,000.
    pub max_open: Option<usize>,
    /// Whether the run ends when the link drops. Otherwise the link is brought up again.
    pub ends_on_drop: bool,
    /// Whether the run ends when the peer leaves, once a call was answered and none is open.
    pub ends_with_peer: bool,
}

impl Load {
    /// Whether it has neither a count of calls nor a duration.
    pub fn is_endless(&self) -> bool {
        self.calls.is_none() && self.duration.is_none()
    }

    pub(crate) fn most_started(&self) -> usize {
        let usual = if self.rate.is_some() { MOST_OPEN } else { 1 };
        self.max_open.unwrap_or(usual)
    }

    pub(crate) fn most_answered(&self) -> usize {
        self.max_open.unwrap_or(MOST_OPEN)
    }

    /// How many starts are due by this time at `rate`. The first is due at once.
    pub(crate) fn due_by(&self, rate: f64, time: Duration) -> u64 {
        let last = self
            .duration
            .map(|it| it.saturating_sub(Duration::from_micros(1)));
        let time = time.min(last.unwrap_or(time)).as_secs_f64();
        let ramp = self.ramp.as_secs_f64();
        let passed = match time < ramp {
            true => rate * time * time / (2.0 * ramp),
            false => rate * (time - ramp / 2.0),
        };
        (passed as u64).saturating_add(1)
    }

    /// When the start with this number, from 0, is due at `rate`.
    pub(crate) fn due_at(&self, rate: f64, number: u64) -> Duration {
        let (steady, ramp) = (number as f64 / rate, self.ramp.as_secs_f64());
        let time = match steady < ramp / 2.0 {
            true => (2.0 * ramp * steady).sqrt(),
            false => steady + ramp / 2.0,
        };
        Duration::from_micros((time * 1e6).ceil() as u64)
    }
}
