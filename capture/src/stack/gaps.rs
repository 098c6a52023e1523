//! Finds the frames that a capture lacks, from holes in the sequence numbers of SCTP and TCP, and
//! from what SCTP acknowledges.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use crate::table::BoundedTable;

/// How long a hole may wait to be filled. The clocks of two probes may differ by 3 seconds.
const PATIENCE: Duration = Duration::from_secs(4);
const MOST_LINKS: usize = 1 << 16;
const MOST_HOLES: usize = 1 << 16;
/// An acknowledgement that is further ahead is of a new association between the same ends.
const MOST_UNSEEN: u32 = 1 << 16;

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
    /// Only an acknowledgement shows it, and gives it its times.
    is_acknowledged: bool,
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
    /// The link that was last opened from one host and port to another.
    by_ends: BoundedTable<u32, u32>,
    /// A link that is not among those yet.
    unnamed: Option<u32>,
    /// By link and first position, with the position after the last.
    holes: BTreeMap<(u32, i64), (i64, Gap)>,
    /// The holes as they were when they opened, oldest first.
    waiting: VecDeque<Waiting>,
}

impl Gaps {
    pub fn new() -> Self {
        Self {
            links: BoundedTable::new(MOST_LINKS, 0),
            by_ends: BoundedTable::new(MOST_LINKS, 0),
            unnamed: None,
            holes: BTreeMap::new(),
            waiting: VecDeque::new(),
        }
    }

    /// Notes `count` sequence numbers from `first` on. A link is followed from its first SIGTRAN.
    /// If later numbers have come before them, it gives the time of the first of those.
    pub fn see(
        &mut self,
        link: u32,
        first: u32,
        count: u32,
        time: Option<Duration>,
        is_sigtran: bool,
    ) -> Option<Duration> {
        let Some(extent) = self.links.get_mut(&link) else {
            if is_sigtran {
                let [start, end] =
                    [0, count].map(|offset| (i64::from(first) + i64::from(offset), time));
                self.links.insert(link, Extent { start, end }, 0, |_, _| {});
                self.unnamed = Some(link);
            }
            return None;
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
        let mut overtaken = lowest.1.filter(|_| start < lowest.0);
        if start > highest.0 {
            self.open(link, [highest, (start, time)], time, false);
        } else if end < lowest.0 {
            self.open(link, [(end, time), lowest], time, false);
        } else if start < highest.0 {
            overtaken = self.fill(link, start, end).or(overtaken);
        }
        overtaken
    }

    /// Notes the hosts and ports of a link, if it is new.
    pub fn name(&mut self, link: u32, ends: impl FnOnce() -> u32) {
        if self.unnamed.take() == Some(link) {
            self.by_ends.insert(ends(), link, 0, |_, _| {});
        }
    }

    /// Notes that all up to `last` has arrived on the link with these ends. Nothing else shows the
    /// loss of a link's last frames.
    pub fn acknowledge(&mut self, ends: u32, last: u32, time: Option<Duration>) {
        if let Some(&mut link) = self.by_ends.get_mut(&ends)
            && let Some(extent) = self.links.get_mut(&link)
            && let unseen @ ..MOST_UNSEEN = last.wrapping_sub(extent.end.0 as u32)
        {
            let end = (extent.end.0 + i64::from(unseen) + 1, time);
            let start = std::mem::replace(&mut extent.end, end);
            self.open(link, [start, end], time, true);
        }
    }

    fn open(
        &mut self,
        link: u32,
        [(start, after), (end, before)]: [(i64, Option<Duration>); 2],
        since: Option<Duration>,
        is_acknowledged: bool,
    ) {
        let gap = Gap {
            link,
            after,
            before,
            is_acknowledged,
        };
        self.holes.insert((link, start), (end, gap));
        self.waiting.push_back(Waiting {
            since,
            link,
            start,
            end,
        });
    }

    fn fill(&mut self, link: u32, start: i64, end: i64) -> Option<Duration> {
        let mut overtaken = None;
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
            overtaken = gap.before.filter(|_| !gap.is_acknowledged);
        }
        overtaken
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
