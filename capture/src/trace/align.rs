//! Gives out the messages of links that share the load in the order of one clock.
//!
//! Only time tells two uses of a transaction id apart. So where the [clocks](super::clocks) of such
//! links differ, a message waits until those that were sent before it have been seen. So it does where
//! the sequence numbers of one link come out of order, as when two probes watch its two paths.

use std::collections::BTreeMap;
use std::time::Duration;

use super::batch::Copied;
use super::clocks::{Clock, Clocks};
use super::dialogues::{DISORDER, Head, Time, nanos, path_of};
use crate::Message;
use crate::calls::ORDERLY;

/// The start of a file waits this long for the clocks to be known.
const OPENING: Time = nanos(Duration::from_secs(15));
const UPDATES: Time = nanos(Duration::from_secs(1));
/// Fewer late frames do not show how late one may be.
const FEWEST_LATE: u32 = 32;
const MOST_WAITING: usize = 200_000;

/// A message that waits, with the count of faults before it.
pub struct Waiting {
    copied: Copied,
    octets: Vec<u8>,
    pub losses: u64,
}

impl Waiting {
    pub fn carrier(&self) -> Message<'_> {
        self.copied.carrier(&self.octets)
    }
}

/// By how much frames have come after their turn.
#[derive(Default)]
struct Lateness {
    most: Time,
    usual: Time,
    count: u32,
    /// When one last did.
    seen: Time,
}

pub struct Aligner {
    clocks: Clocks,
    /// By the time on the earliest clock and by arrival. In the opening each has the same time.
    waiting: BTreeMap<(Time, u64), Waiting>,
    arrivals: u64,
    is_opening: bool,
    /// The time of the first message, and after the opening that of the last update.
    updated: Option<Time>,
    spread: Time,
    lateness: Lateness,
    /// The messages up to this time have waited long enough.
    due: Time,
}

fn lateness(carrier: &Message<'_>) -> Time {
    (1000 * Time::from(carrier.lateness)).min(DISORDER)
}

impl Aligner {
    /// Nobody waits for the dialogues of a file, so its start can wait for the clocks.
    pub fn new(is_live: bool) -> Self {
        Self {
            clocks: Clocks::new(),
            waiting: BTreeMap::new(),
            arrivals: 0,
            is_opening: !is_live,
            updated: None,
            spread: 0,
            lateness: Lateness::default(),
            due: Time::MIN,
        }
    }

    /// How far the time of a message is ahead, and how far that may be off.
    pub fn clock(&mut self, carrier: &Message<'_>) -> Clock {
        let mut clock = (self.clocks).of(path_of(carrier), [carrier.opc, carrier.dpc]);
        let Lateness { most, usual, .. } = self.lateness;
        if self.lateness.count >= FEWEST_LATE && !self.clocks.are_shared() {
            // The busier a link is, the sooner a late frame is overtaken.
            clock.error = most.min(4 * (most - usual));
        }
        clock.ahead += lateness(carrier);
        clock
    }

    /// Whether the aligner must [take](Self::take) a message whose clock has been asked for.
    pub fn wants(&self, carrier: &Message<'_>) -> bool {
        self.is_opening || self.clocks.are_shared() || self.reach() > 0 || carrier.lateness > 0
    }

    /// The longest that a message waits.
    fn reach(&self) -> Time {
        self.spread + self.lateness.most
    }

    /// Learns from a message, and says whether it has to wait.
    pub fn take(&mut self, head: &Head, carrier: &Message<'_>, losses: u64) -> bool {
        self.clocks.see(head);
        if let late @ 1.. = lateness(carrier) {
            let Lateness { most, usual, .. } = self.lateness;
            self.lateness = Lateness {
                most: most.max(late),
                usual: usual + (late - usual) / 16,
                count: self.lateness.count.saturating_add(1),
                seen: head.time,
            };
        }
        if !self.is_opening && self.reach() == 0 && self.waiting.is_empty() {
            return false;
        }
        let mut octets = Vec::with_capacity(carrier.payload.len() + 16);
        let copied = Copied::new(carrier, &mut octets);
        self.add(Waiting {
            copied,
            octets,
            losses,
        });
        true
    }

    fn add(&mut self, waiting: Waiting) {
        let carrier = waiting.carrier();
        let time = match self.is_opening || self.reach() == 0 {
            true => Time::MIN,
            false => nanos(carrier.time.unwrap_or_default()) - self.clock(&carrier).ahead,
        };
        self.arrivals += 1;
        self.waiting.insert((time, self.arrivals), waiting);
    }

    /// Moves on to the time of the next frame, and says whether a clock has moved. With no time, as at
    /// the end, nothing waits any more.
    pub fn advance(&mut self, now: Option<Duration>) -> bool {
        let now = now.map_or(Time::MAX / 2, nanos);
        let passed = now - *self.updated.get_or_insert(now);
        // After a leap back, the frames are of another recording.
        let has_leapt = passed < -2 * DISORDER || now == Time::MAX / 2;
        let is_full = self.waiting.len() >= MOST_WAITING;
        let mut has_moved = false;
        if has_leapt || passed >= UPDATES && !self.is_opening || passed >= OPENING || is_full {
            has_moved = self.clocks.are_shared() && self.clocks.update(now);
            if has_moved {
                self.spread = self.clocks.spread();
            }
            if (now - self.lateness.seen).abs() > nanos(ORDERLY) && !self.is_opening {
                self.lateness = Lateness::default();
            }
            self.updated = Some(now);
            if (std::mem::take(&mut self.is_opening) || has_moved) && self.reach() > 0 {
                let waiting = std::mem::take(&mut self.waiting).into_values();
                waiting.for_each(|waiting| self.add(waiting));
            }
        }
        self.due = match has_leapt || is_full {
            true => Time::MAX,
            false => now - self.reach(),
        };
        has_moved
    }

    /// The next message that has waited long enough.
    pub fn poll(&mut self) -> Option<Waiting> {
        let first = self.waiting.first_entry().filter(|_| !self.is_opening)?;
        (first.key().0 <= self.due).then(|| first.remove())
    }
}
