//! Works out how the clocks differ of links that share the load between two point codes.
//!
//! A service answers as quickly whichever link it hears from. So if the Begins of one link seem to
//! wait 35 ms less for their answers than those of another, its clock is 35 ms ahead. A Begin and an
//! answer count only if nothing else has their id for longer than two clocks may differ.

use std::collections::VecDeque;
use std::time::Duration;

use foldhash::HashMap;
use sigcodec::tcap::MessageKind;

use super::dialogues::{DISORDER, Head, Time, nanos};
use crate::BoundedTable;

const QUIET: Time = DISORDER + nanos(Duration::from_secs(1));
/// No clock is known more closely.
const LEAST_ERROR: Time = nanos(Duration::from_millis(1));
const FEWEST_DELAYS: usize = 12;
const MOST_DELAYS: usize = 512;
const MOST_EXCHANGES: usize = 1 << 18;
const MOST_PATHS: usize = 4096;
/// A link set has no more links (Q.704 §2.3.2).
const MOST_SHARING: usize = 16;

/// How far a link's clock is ahead of the earliest that shares its load, and how far that may be off.
#[derive(Clone, Copy, PartialEq)]
pub struct Clock {
    pub ahead: Time,
    pub error: Time,
}

impl Clock {
    const UNKNOWN: Self = Self {
        ahead: 0,
        error: DISORDER,
    };
}

#[derive(Clone, Copy)]
struct Sight {
    path: u32,
    time: Time,
    digest: u32,
}

/// The Begin and the first answer that have had one id.
#[derive(Default)]
struct Exchange {
    sights: [Option<Sight>; 2],
    subsystem: Option<u8>,
    is_mixed: bool,
    last: Time,
}

/// The path of the Begin or the answer that a path was paired with, whether it is that of the Begin,
/// and the subsystem that was asked.
type Partner = (u32, bool, Option<u8>);

struct Path {
    clock: Clock,
    /// The latest times by which its messages came after their partners'.
    delays: HashMap<Partner, VecDeque<Time>>,
}

pub struct Clocks {
    paths: HashMap<u32, Path>,
    /// The paths from one point code to another.
    routes: HashMap<[Option<u32>; 2], Vec<u32>>,
    exchanges: BoundedTable<(u64, u32), Exchange>,
    is_shared: bool,
    /// How many delays are kept, and how many have come since the last update.
    kept: usize,
    fresh: usize,
}

impl Clocks {
    pub fn new() -> Self {
        Self {
            paths: HashMap::default(),
            routes: HashMap::default(),
            exchanges: BoundedTable::new(MOST_EXCHANGES, 0),
            is_shared: false,
            kept: 0,
            fresh: 0,
        }
    }

    /// The clock of a path, which goes from the first of these point codes to the second.
    pub fn of(&mut self, path: u32, route: [Option<u32>; 2]) -> Clock {
        if let Some(known) = self.paths.get(&path) {
            return known.clock;
        }
        if self.paths.len() < MOST_PATHS {
            let sharing = self.routes.entry(route).or_default();
            sharing.insert(0, path);
            sharing.truncate(MOST_SHARING);
            self.is_shared |= sharing.len() > 1;
            let (clock, delays) = (Clock::UNKNOWN, HashMap::default());
            self.paths.insert(path, Path { clock, delays });
        }
        Clock::UNKNOWN
    }

    /// Whether any two links carry messages the same way.
    pub fn are_shared(&self) -> bool {
        self.is_shared
    }

    pub fn see(&mut self, head: &Head) {
        let (id, owner, place) = match (head.otid, head.dtid) {
            _ if head.is_returned || !head.has_context => return,
            (Some(id), None) if head.kind == MessageKind::Begin => (id, head.from, 0),
            (_, Some(id)) => (id, head.to, 1),
            _ => return,
        };
        self.settle(head.time);
        let key = (id.get(), owner.digest());
        let mut exchange = self.exchanges.remove(&key).unwrap_or_default();
        let (path, time, digest) = (head.path, head.time, head.digest);
        match exchange.sights[place] {
            Some(first) => exchange.is_mixed |= first.digest != digest || first.path == path,
            None => exchange.sights[place] = Some(Sight { path, time, digest }),
        }
        exchange.subsystem = exchange.subsystem.or(head.to.ssn.filter(|_| place == 0));
        exchange.last = time;
        self.exchanges.insert(key, exchange, 0, |_, _| {});
    }

    /// Takes the delays of the exchanges that have been quiet for long enough.
    fn settle(&mut self, now: Time) {
        while (self.exchanges.oldest()).is_some_and(|it| now - it.last > QUIET)
            && let Some((_, exchange)) = self.exchanges.pop_oldest()
        {
            let ([Some(begin), Some(answer)], false) = (exchange.sights, exchange.is_mixed) else {
                continue;
            };
            if (answer.time - begin.time).abs() > QUIET {
                continue;
            }
            for (own, other, is_answer) in [(begin, answer, false), (answer, begin, true)] {
                let path = self.paths.get_mut(&own.path);
                let Some(path) = path.filter(|it| it.delays.len() < 4 * MOST_SHARING) else {
                    continue;
                };
                let partner = (other.path, is_answer, exchange.subsystem);
                let delays = path.delays.entry(partner).or_default();
                self.kept += usize::from(delays.len() < MOST_DELAYS);
                delays.truncate(MOST_DELAYS - 1);
                delays.push_front(own.time - other.time);
                self.fresh += 1;
            }
        }
    }

    /// Brings the clocks up to date, and says whether one has moved.
    pub fn update(&mut self, now: Time) -> bool {
        self.settle(now);
        // So each delay is sorted a bounded number of times.
        if self.fresh * 8 <= self.kept {
            return false;
        }
        let mut has_moved = false;
        for paths in self.routes.values().filter(|paths| paths.len() > 1) {
            let usual = Vec::from_iter(paths.iter().map(|path| self.paths[path].usual_delays()));
            for (at, path) in paths.iter().enumerate() {
                let others = usual.iter().enumerate().filter(|&(other, _)| other != at);
                let found = others.filter_map(|(_, other)| difference(&usual[at], other));
                let (Some(found), Some(path)) = (found.reduce(furthest), self.paths.get_mut(path))
                else {
                    continue;
                };
                // A clock stays where it is until the delays show that to be wrong.
                if (found.ahead.max(0) - path.clock.ahead).abs() > found.error * 3 / 2 {
                    (path.clock.ahead, has_moved) = (found.ahead.max(0), true);
                }
                path.clock.error = found.error + (found.ahead.max(0) - path.clock.ahead).abs();
            }
        }
        self.fresh = 0;
        has_moved
    }

    /// The most by which a clock is ahead.
    pub fn spread(&self) -> Time {
        let clocks = self.paths.values().map(|path| path.clock.ahead);
        clocks.max().unwrap_or(0)
    }
}

impl Path {
    /// For each partner with enough delays, their median and about two of its standard errors.
    fn usual_delays(&self) -> HashMap<Partner, (Time, Time)> {
        let enough = self.delays.iter().filter(|it| it.1.len() >= FEWEST_DELAYS);
        let usual = |(&partner, delays): (&Partner, &VecDeque<Time>)| {
            let mut sorted = Vec::from_iter(delays.iter().copied());
            sorted.sort_unstable();
            let [low, median, high] = [1, 2, 3].map(|quarter| sorted[sorted.len() * quarter / 4]);
            (
                partner,
                (median, 2 * (high - low) / sorted.len().isqrt() as Time),
            )
        };
        enough.map(usual).collect()
    }
}

/// By how much one clock is ahead of another, by the partner that shows it best.
fn difference(
    own: &HashMap<Partner, (Time, Time)>,
    other: &HashMap<Partner, (Time, Time)>,
) -> Option<Clock> {
    let by_partner = own.iter().filter_map(|(partner, (median, error))| {
        let (other_median, other_error) = other.get(partner)?;
        Some((LEAST_ERROR + error + other_error, median - other_median))
    });
    let (error, ahead) = by_partner.min()?;
    (ahead.abs() <= DISORDER + error).then_some(Clock { ahead, error })
}

fn furthest(one: Clock, other: Clock) -> Clock {
    Clock {
        ahead: one.ahead.max(other.ahead),
        error: one.error.max(other.error),
    }
}
