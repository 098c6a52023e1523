//! The messages of a dialogue that has not been judged yet, and which of them are copies.
//!
//! Only the octets are kept, since they are far smaller than what the rules make of them.

use std::time::Duration;

use sigcodec::{Side, Variant};

use super::checker::Sighting;
use super::dialogue::{Kept, Node};
use super::step::{index, opposite};
use super::{AFTERMATH, LATEST_COPY};
use crate::Party;

const BEGIN_TAG: u8 = 0x62;
/// How many messages back a copy's original is looked for.
const MOST_SEARCHED: usize = 64;
/// A repeat on the same path has only passed a transfer point, which takes far less than this. A
/// later one was sent twice.
const TRANSFER: Duration = Duration::from_millis(500);

#[derive(Debug, Default)]
pub(super) struct Record<'c> {
    pub messages: Vec<Stored<'c>>,
    octets: Vec<u8>,
    /// The ends of the first message.
    pub nodes: [Node; 2],
}

#[derive(Debug)]
pub(super) struct Stored<'c> {
    pub frame: u64,
    /// Nanoseconds since 1970 and one more, or 0 if the message has no time.
    nanos: u64,
    pub variant: Option<&'c Variant>,
    pub kept: Option<Box<Kept<'c>>>,
    start: u32,
    length: u32,
    pub route: Route,
    /// How many frames before this one could not be read.
    pub losses: u32,
    pub side: Side,
    pub return_cause: Option<u8>,
    pub is_guess: bool,
    /// Its faults are counted elsewhere.
    pub is_counted: bool,
    pub role: Role,
    /// Its time has been moved to that of an earlier probe.
    is_moved: bool,
}

/// How a message travelled.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed)]
pub(super) struct Route {
    pub link: u32,
    /// Stands for the two point codes of the routing label, in either order.
    pub label: u32,
    /// The TSN, if `numbering` says that there is one.
    pub sequence: u32,
    pub numbering: Numbering,
}

/// What a link shows of the messages that it lost before this one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Numbering {
    /// The message comes from no capture, so none is lost.
    #[default]
    Reliable,
    /// The link has no sequence numbers.
    None,
    /// It is the first message of its link, so no gap can lie before it.
    First,
    Later,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Original,
    /// It is a copy unless its dialogue calls for it again.
    Repeat,
    Copy,
    /// It has been judged already, and stays only so that its copies are known.
    Judged,
}

impl Route {
    pub fn path(self) -> [u32; 2] {
        [self.link, self.label]
    }

    pub fn sequence(self) -> Option<u32> {
        matches!(self.numbering, Numbering::First | Numbering::Later).then_some(self.sequence)
    }
}

impl Stored<'_> {
    pub fn time(&self) -> Option<Duration> {
        self.nanos.checked_sub(1).map(Duration::from_nanos)
    }

    fn since(&self, earlier: &Self) -> Duration {
        Duration::from_nanos(self.nanos.saturating_sub(earlier.nanos))
    }
}

impl<'c> Record<'c> {
    pub fn add(&mut self, sighting: &Sighting<'_, 'c>, route: Route, kept: Option<Kept<'c>>) {
        if let Some(carrier) = sighting.carrier.filter(|_| self.messages.is_empty()) {
            self.nodes = Party::both(carrier).map(Node::new);
            self.nodes.rotate_left(index(sighting.side));
        }
        let nanos = |time: Duration| u64::try_from(time.as_nanos() + 1).unwrap_or(0);
        let stored = Stored {
            frame: sighting.frame,
            nanos: sighting.time.map_or(0, nanos),
            variant: sighting.variant,
            kept: kept.map(Box::new),
            start: 0,
            length: 0,
            route,
            losses: sighting.losses as u32,
            side: sighting.side,
            return_cause: sighting.return_cause,
            is_guess: sighting.is_guess,
            is_counted: (sighting.variant.is_none() || sighting.is_guess)
                || sighting.carrier.is_some_and(|it| it.is_cut),
            role: Role::Original,
            is_moved: false,
        };
        self.push(stored, sighting.octets);
    }

    fn push(&mut self, mut stored: Stored<'c>, octets: &[u8]) {
        // A million dialogues may be open, so the lists grow by little more than they must.
        if self.messages.len() == self.messages.capacity() {
            self.messages.reserve_exact(2 + self.messages.len() / 4);
        }
        if self.octets.capacity() - self.octets.len() < octets.len() {
            (self.octets).reserve_exact(octets.len() + 32 + self.octets.len() / 8);
        }
        (stored.start, stored.length) = (self.octets.len() as u32, octets.len() as u32);
        self.octets.extend_from_slice(octets);
        self.messages.push(stored);
    }

    pub fn octets(&self, stored: &Stored<'_>) -> &[u8] {
        let start = stored.start as usize;
        (self.octets.get(start..start + stored.length as usize)).unwrap_or_default()
    }

    pub fn is_begin(&self, stored: &Stored<'_>) -> bool {
        self.octets(stored).first() == Some(&BEGIN_TAG) && stored.return_cause.is_none()
    }

    /// Moves the messages that `takes` chooses to `other`.
    pub fn hand_over(&mut self, other: &mut Self, mut takes: impl FnMut(&Stored<'c>) -> bool) {
        let mut all = std::mem::take(self);
        self.nodes = std::mem::take(&mut all.nodes);
        for stored in std::mem::take(&mut all.messages) {
            let octets = all.octets(&stored);
            let record = if takes(&stored) {
                &mut *other
            } else {
                &mut *self
            };
            record.push(stored, octets);
        }
    }

    /// Moves to `other` the responder's messages from the frame with these low bits on, but not the
    /// copies of earlier ones.
    pub fn hand_over_answers(&mut self, other: &mut Self, since: u32) {
        let is_first = |it: &Stored<'_>| it.frame as u32 == since && it.side == Side::Responder;
        let first = self.messages.iter().position(is_first);
        let earlier = &self.messages[..first.unwrap_or(self.messages.len())];
        let moves = self.messages.iter().enumerate().map(|(at, stored)| {
            let is_copy = || {
                earlier
                    .iter()
                    .any(|it| self.octets(it) == self.octets(stored))
            };
            stored.side == Side::Responder && at >= earlier.len() && !is_copy()
        });
        let mut moves = Vec::from_iter(moves).into_iter();
        self.hand_over(other, |_| moves.next() == Some(true));
    }

    /// Takes each side for the other.
    pub fn turn(&mut self) {
        self.nodes.reverse();
        for stored in &mut self.messages {
            stored.side = opposite(stored.side);
            (stored.kept.iter_mut()).for_each(|kept| kept.side = stored.side);
        }
    }

    /// Takes out the earlier messages of a long dialogue, up to a pause that no disorder spans.
    pub fn take_earlier(&mut self) -> Self {
        self.find_copies();
        let all = &self.messages;
        let is_settled = |at: &usize| all[all.len() - 1].since(&all[*at]) > AFTERMATH;
        let places = (all.len() / 4..all.len() - MOST_SEARCHED).filter(is_settled);
        let pause = places.max_by_key(|&at| all[at].since(&all[at - 1]));
        let (count, mut seen) = (pause.unwrap_or(all.len() / 2), 0);
        let mut earlier = Self {
            nodes: self.nodes.clone(),
            ..Self::default()
        };
        self.hand_over(&mut earlier, |_| {
            seen += 1;
            seen <= count
        });
        earlier
    }

    /// Sorts the messages by time, and marks those that repeat an earlier one. It says whether any do.
    pub fn find_copies(&mut self) -> bool {
        if !self.messages.is_sorted_by_key(|it| it.nanos) {
            self.messages.sort_by_key(|it| it.nanos);
        }
        let mut twins = Vec::new();
        for at in 1..self.messages.len() {
            let twin = self.twin(at, &twins);
            twins.extend(twin.map(|original| [original, at]));
        }
        if !twins.is_empty() {
            self.mark(&twins);
        }
        !twins.is_empty()
    }

    /// The earlier message that the one at `at` repeats. `twins` has the pairs before it.
    fn twin(&self, at: usize, twins: &[[usize; 2]]) -> Option<usize> {
        let all = &self.messages;
        let later = &all[at];
        let is_same = |&earlier: &usize| {
            let earlier = &all[earlier];
            (earlier.length, earlier.side) == (later.length, later.side)
                && earlier.return_cause == later.return_cause
                && later.since(earlier) <= LATEST_COPY
                && self.octets(earlier) == self.octets(later)
        };
        let mut same = (at.saturating_sub(MOST_SEARCHED)..at).filter(is_same);
        let recent = || twins.iter().rev().take(MOST_SEARCHED);
        let is_on_path = |other: usize| all[other].route.path() == later.route.path();
        // A message that is sent twice is seen twice on each path.
        let is_due = |&earlier: &usize| {
            let is_copy =
                recent().any(|&[first, it]| it == earlier && !is_on_path_of(all, first, it));
            let has_copy = recent().any(|&[first, it]| first == earlier && is_on_path(it));
            !(is_on_path(earlier) || is_copy || has_copy)
        };
        same.clone().find(is_due).or_else(|| same.next_back())
    }

    fn mark(&mut self, twins: &[[usize; 2]]) {
        let all = &self.messages;
        // Whether this kind of repeat is the rule on a side, which shows that it is the probes'.
        let is_usual = |side: Side, is_same_path: bool| {
            let of_kind = |&&[a, b]: &&[usize; 2]| is_on_path_of(all, a, b) == is_same_path;
            let of_kind = twins.iter().filter(of_kind);
            let repeats = of_kind.clone().filter(|it| all[it[1]].side == side).count();
            let count = all.iter().filter(|it| it.side == side).count();
            of_kind.clone().any(|it| self.is_begin(&all[it[1]]))
                || repeats > 1 && 3 * repeats > count
        };
        let usual = [Side::Initiator, Side::Responder]
            .map(|it| [false, true].map(|same| is_usual(it, same)));
        let mut lags: Vec<([u32; 2], u64)> = Vec::new();
        for &[first, at] in twins {
            let is_same_path = is_on_path_of(&self.messages, first, at);
            let (first, later) = (&self.messages[first], &self.messages[at]);
            let sequences = [first, later].map(|it| it.route.sequence());
            let is_same_chunk =
                is_same_path && sequences[0].is_some() && sequences[0] == sequences[1];
            let role = if usual[index(later.side)][usize::from(is_same_path)] || is_same_chunk {
                Role::Copy
            } else if !is_same_path || later.since(first) <= TRANSFER {
                Role::Repeat
            } else {
                continue;
            };
            let path = later.route.path();
            if role == Role::Copy && !is_same_path && lags.iter().all(|it| it.0 != path) {
                lags.push((path, later.nanos - first.nanos));
            }
            if later.role != Role::Judged {
                self.messages[at].role = role;
            }
        }
        // A message that only the later probe saw belongs where the earlier one would have seen it.
        for stored in self
            .messages
            .iter_mut()
            .filter(|it| it.role == Role::Original && !it.is_moved)
        {
            if let Some(&(_, lag)) = lags.iter().find(|it| it.0 == stored.route.path()) {
                stored.nanos = stored.nanos.saturating_sub(lag).max(stored.nanos.min(1));
                (stored.route.numbering, stored.is_moved) = (Numbering::None, true);
            }
        }
        self.messages.sort_by_key(|it| it.nanos);
    }
}

fn is_on_path_of(all: &[Stored<'_>], a: usize, b: usize) -> bool {
    all[a].route.path() == all[b].route.path()
}
