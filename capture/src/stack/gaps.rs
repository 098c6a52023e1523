//! Finds the frames that a capture lacks, from holes in the sequence numbers of SCTP and TCP.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use crate::table::BoundedTable;

/// How long a hole may wait to be filled. The clocks of two probes may differ by 3 seconds.
const PATIENCE: Duration = Duration::from_secs(4);
const MOST_LINKS: usize = 1 << 16;
const MOST_HOLES: usize = 1 << 16;

/// Traffic that was sent on one direction of a link, and is in no input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// As in [`Message::link`](crate::Message::link).
    pub link: u32,
    /// The time of what was sent just before the missing traffic.
    pub after: Option<Duration>,
    /// The time of what was sent just after it.
    pub before: Option<Duration>,
}

/// The lowest position seen on a link and the one after the highest, each with its time.
/// A position is a sequence number that does not wrap around.
struct Extent {
    start: (i64, Option<Duration>),
    end: (i64, Option<Duration>),
}

struct Waiting {
    since: Option<Duration>,
    link: u32,
    start: i64,
    end: i64,
}

pub(crate) struct Gaps {
    links: BoundedTable<u32, Extent>,
    /// By link and first position, with the position after the last.
    holes: BTreeMap<(u32, i64), (i64, Gap)>,
    /// The holes as they were when they opened, oldest first.
    waiting: VecDeque<Waiting>,
}

impl Gaps {
    pub fn new() -> Self {
        Self {
            links: BoundedTable::new(MOST_LINKS, 0),
            holes: BTreeMap::new(),
            waiting: VecDeque::new(),
        }
    }

    /// Notes `count` sequence numbers from `first` on. A link is followed from its first SIGTRAN.
    pub fn see(
        &mut self,
        link: u32,
        first: u32,
        count: u32,
        time: Option<Duration>,
        is_sigtran: bool,
    ) {
        let Some(extent) = self.links.get_mut(&link) else {
            if is_sigtran {
                let [start, end] =
                    [0, count].map(|offset| (i64::from(first) + i64::from(offset), time));
                self.links.insert(link, Extent { start, end }, 0, |_, _| {});
            }
            return;
        };
        let start = extent.end.0 + i64::from(first.wrapping_sub(extent.end.0 as u32).cast_signed());
        let end = start + i64::from(count);
        let (lowest, highest) = (extent.start, extent.end);
        if end > highest.0 {
            extent.end = (end, time);
        }
        if start < lowest.0 {
            extent.start = (start, time);
        }
        if start > highest.0 {
            self.open(link, highest, (start, time), time);
        } else if end < lowest.0 {
            self.open(link, (end, time), lowest, time);
        } else if start < highest.0 {
            self.fill(link, start, end);
        }
    }

    fn open(
        &mut self,
        link: u32,
        (start, after): (i64, Option<Duration>),
        (end, before): (i64, Option<Duration>),
        since: Option<Duration>,
    ) {
        self.holes.insert(
            (link, start),
            (
                end,
                Gap {
                    link,
                    after,
                    before,
                },
            ),
        );
        self.waiting.push_back(Waiting {
            since,
            link,
            start,
            end,
        });
    }

    fn fill(&mut self, link: u32, start: i64, end: i64) {
        while let Some((&key, &(hole_end, gap))) =
            self.holes.range((link, i64::MIN)..(link, end)).next_back()
            && hole_end > start
        {
            self.holes.remove(&key);
            if key.1 < start {
                self.holes.insert(key, (start, gap));
            }
            if hole_end > end {
                self.holes.insert((link, end), (hole_end, gap));
            }
        }
    }

    /// The next hole that has stayed open too long, or with `all` any hole.
    pub fn poll(&mut self, all: bool, now: Option<Duration>) -> Option<Gap> {
        loop {
            let is_full = self.waiting.len().max(self.holes.len()) > MOST_HOLES;
            let Waiting {
                link,
                start,
                end,
                since,
            } = *self.waiting.front()?;
            let is_due = now
                .zip(since)
                .is_some_and(|(now, since)| now.saturating_sub(since) > PATIENCE);
            (all || is_full || is_due).then_some(())?;
            self.waiting.pop_front();
            // What is left of one hole counts as one gap.
            let mut left = None;
            while let Some((&key, _)) = self.holes.range((link, start)..(link, end)).next() {
                left = self.holes.remove(&key);
            }
            if let Some((_, gap)) = left {
                return Some(gap);
            }
        }
    }
}
