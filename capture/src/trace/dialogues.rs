//! Tells which dialogue each message belongs to, and numbers the dialogues.
//!
//! The ids alone do not say. A node uses an id again, a probe sees a message twice, and the clocks
//! of two probes differ, so that an answer may come before its Begin or after the next Begin with
//! the same id. A message is placed when it comes, and a later one may [correct](Changes) that.

mod rank;
mod table;
mod transaction;

use std::time::Duration;

pub use sigcodec::Side;
use sigcodec::tcap::MessageKind;

use crate::calls::{LATEST_COPY, Rivalry, SKEW};
use table::{Slot, Table};
use transaction::{Begin, End, Recent, Transaction};
pub(super) use transaction::{Head, Time, nanos, path_of};

const MOST_OPEN: usize = 1_000_000;
/// By how much the times of two messages that follow each other at once may differ.
const JITTER: Time = nanos(Duration::from_millis(100));
pub(super) const DISORDER: Time = nanos(SKEW) + JITTER;
/// An answer that comes later than this, while nothing is known of the clocks, is of a later Begin.
const SLOWEST_ANSWER: Time = nanos(Duration::from_secs(5));

/// A message's place in its dialogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Membership {
    /// Dialogues are counted from 1, in the order in which they are first seen.
    pub number: u64,
    /// The side that wrote the message.
    pub side: Side,
    /// Whether the dialogue's opening message has been seen. If not, whoever received the first
    /// message that was seen counts as the initiator.
    pub has_begin: bool,
}

/// What a message shows of earlier messages and other dialogues.
#[derive(Clone, Copy, Debug, Default)]
pub struct Changes {
    /// The dialogue that had the id of this Begin, and so is over.
    pub superseded: Option<u64>,
    /// The dialogue that was forgotten while open, to make room.
    pub given_up: Option<u64>,
    pub transfer: Option<Transfer>,
    /// Another dialogue that had the id at about this time, and how near it came.
    pub rival: Option<(u64, Rivalry)>,
    /// The sides of its own dialogue have been taken for each other so far.
    pub is_turned: bool,
}

/// Earlier messages that turn out to be of this message's dialogue.
#[derive(Clone, Copy, Debug)]
pub enum Transfer {
    /// All of another dialogue, whose sides may have been taken for each other.
    Whole { from: u64, is_turned: bool },
    /// The responder's messages in another dialogue, from the frame with these low bits on.
    Answers { from: u64, since: u32 },
}

/// Where a message was placed.
pub(super) struct Placed<T> {
    pub membership: Membership,
    pub changes: Changes,
    /// What was [kept](Dialogues::keep) for its dialogue.
    pub value: T,
    /// None if the message says nothing new of its dialogue.
    slot: Option<Slot>,
}

pub(super) struct Dialogues<T> {
    table: Table<T>,
    count: u64,
    messages: u64,
    /// For a pair of paths, about the shortest time from a Begin on one to its answer on the other.
    delays: Box<[(u32, Time); 256]>,
    /// The most by which a message has been seen to come before its Begin.
    lead: Time,
    /// A Begin has taken the id of a dialogue that was still known.
    reuses_ids: bool,
    /// A Begin has come twice on one path, while its dialogue was open.
    repeats_on_a_path: bool,
}

impl<T: Copy + Default> Dialogues<T> {
    pub fn new() -> Self {
        Self {
            table: Table::new(MOST_OPEN),
            count: 0,
            messages: 0,
            delays: Box::new([(0, 0); 256]),
            lead: 0,
            reuses_ids: false,
            repeats_on_a_path: false,
        }
    }

    pub fn set_most_open(&mut self, most: usize) {
        self.table.most_open = most.clamp(1, 1 << 31);
    }

    /// Forgets what it has learnt of the clocks, since they have been set anew.
    pub fn forget_clocks(&mut self) {
        (*self.delays, self.lead) = ([(0, 0); 256], 0);
    }

    /// Finds the dialogue of a message, or numbers a new one.
    pub fn place(&mut self, head: &Head) -> Placed<T> {
        self.messages += 1;
        self.table.expire(head.time);
        let mut changes = Changes::default();
        let (slot, side, is_new) = match (head.otid, head.dtid) {
            (_, Some(_)) => self.place_later(head, &mut changes),
            (Some(_), None) if !head.is_returned => self.place_begin(head, &mut changes),
            _ => {
                let mut known = self.table.with_id(head.otid).iter().copied();
                let known = known.rfind(|&slot| self.table[slot].admits(head, 0));
                (known.unwrap_or_else(|| self.open(head, 0)), 0, true)
            }
        };
        let transaction = &mut self.table[slot];
        transaction.last_use = self.messages;
        if is_new {
            transaction.last = head.time;
        }
        // A returned message never arrived, so it opens and ends nothing.
        if !head.is_returned {
            let is_stray = side == 1 && head.time - DISORDER <= transaction.stray;
            transaction.recent.add(head, is_stray);
            transaction.ends[side].has_spoken = true;
            transaction.ends[side].has_closed |= head.closes();
        }
        let membership = Membership {
            number: transaction.number,
            side: [Side::Initiator, Side::Responder][side],
            has_begin: transaction.begin.is_some() || head.dtid.is_none(),
        };
        let value = transaction.value;
        if head.closes() || head.kind == MessageKind::Unidirectional {
            self.table.close(slot, head.time);
        }
        changes.given_up = self.table.make_room();
        Placed {
            membership,
            changes,
            value,
            slot: Some(slot).filter(|_| is_new && !head.is_returned),
        }
    }

    /// Remembers `value` for the later messages of a dialogue.
    pub fn keep(&mut self, placed: &Placed<T>, value: T) {
        if let Some(slot) = placed.slot {
            self.table[slot].value = value;
        }
    }

    /// Numbers a new dialogue, in which `side` wrote the message.
    fn open(&mut self, head: &Head, side: usize) -> Slot {
        self.count += 1;
        let mut ends = [head.from, head.to].map(End::new);
        ends.rotate_left(side);
        let slot = self.table.insert(Transaction {
            number: self.count,
            value: T::default(),
            ends,
            begin: None,
            start: head.time,
            path: head.path,
            superseded: Time::MAX,
            stray: Time::MIN,
            stray_frame: 0,
            last: head.time,
            last_use: self.messages,
            is_opened: false,
            is_closed: false,
            recent: Recent::default(),
        });
        for (side, id) in [(side, head.otid), (1 - side, head.dtid)] {
            id.inspect(|&id| self.table.name(slot, side, id));
        }
        slot
    }

    /// The time from a dialogue's Begin to an answer on this path that comes at once, if known.
    fn delay(&self, slot: Slot, head: &Head) -> Option<Time> {
        let paths = self.table[slot].path.rotate_left(7) ^ head.path;
        let (known, delay) = self.delays[paths as u8 as usize];
        (known == paths).then_some(delay)
    }

    fn learn_delay(&mut self, slot: Slot, head: &Head, seen: Time) {
        let known = self.delay(slot, head).unwrap_or(seen);
        let paths = self.table[slot].path.rotate_left(7) ^ head.path;
        // It falls at once, and rises slowly in case a clock drifts.
        self.delays[paths as u8 as usize] = (paths, seen.min(known + (seen - known) / 256));
    }

    /// Gives the dialogue of a Begin, the side that wrote it, and whether it is no copy.
    fn place_begin(&mut self, head: &Head, changes: &mut Changes) -> (Slot, usize, bool) {
        let begin = Begin {
            digest: head.digest,
            has_context: head.has_context,
        };
        let uses = self.table.with_id(head.otid).iter().copied();
        let copied = uses.clone().filter(|&slot| self.is_copy(slot, head));
        // A node that repeats a whole dialogue gives several to choose from.
        if let Some(slot) = copied.min_by_key(|&slot| self.table[slot].recent.count(head)) {
            let transaction = &mut self.table[slot];
            self.repeats_on_a_path |= transaction.path == head.path;
            (transaction.ends[0].alias, transaction.ends[1].alias) = (head.from, head.to);
            return (slot, 0, false);
        }
        let mut sides = uses.clone().flat_map(|slot| [(slot, 0), (slot, 1)]);
        let early = sides.find(|&(slot, side)| self.lacks(slot, side, head));
        let before = early.map_or(u64::MAX, |(slot, _)| self.table[slot].number);
        let earlier = uses.clone().rfind(|&slot| {
            let transaction = &self.table[slot];
            let [own, other] = &transaction.ends;
            (own.id == head.otid && own.is(head.from) && own.party.ssn == head.from.ssn)
                && (other.is(head.to) || !other.has_spoken || transaction.is_closed)
                && transaction.number < before
        });
        // The uses of an id are answered in their order, so a stray answer comes before later ones.
        let has_stray = earlier.is_some_and(|slot| self.table[slot].has_stray(head));
        let early = early.filter(|_| !has_stray);
        let others = uses.filter(|&slot| early.is_none_or(|it| it.0 != slot));
        let rivals = others.map(|slot| &self.table[slot]).filter(|it| {
            let is_own = |end: &End| end.id == head.otid && end.is(head.from);
            it.begin.is_some() && it.ends.iter().any(is_own)
        });
        let rival = rivals.max_by_key(|it| it.last);
        changes.rival = rival.map(|it| (it.number, head.rivalry(head.time - it.last)));
        let (slot, side) = early.unwrap_or_else(|| (self.open(head, 0), 0));
        let transaction = &mut self.table[slot];
        transaction.ends.rotate_left(side);
        changes.is_turned = side == 1;
        self.lead = self.lead.max(head.time - transaction.start);
        transaction.begin = Some(begin);
        (transaction.start, transaction.path) = (head.time, head.path);
        if let Some(earlier) = earlier {
            self.supersede(earlier, slot, head, changes);
        }
        (slot, 0, true)
    }

    fn is_copy(&self, slot: Slot, head: &Head) -> bool {
        let transaction = &self.table[slot];
        if transaction.begin.is_none_or(|it| it.digest != head.digest) {
            return false;
        }
        let [own, other] = &transaction.ends;
        // Point codes change at a transfer point, which is then the end of one hop and the start
        // of the next.
        let is_next_hop =
            head.from.has_point_code_of(other.party) != head.to.has_point_code_of(own.party);
        (head.time - transaction.start).abs() <= nanos(LATEST_COPY)
            && (own.is(head.from) || is_next_hop)
            && (transaction.path != head.path || !transaction.is_closed || self.repeats_on_a_path)
    }

    /// Whether a dialogue that was seen without its Begin is the one that this Begin opens.
    fn lacks(&self, slot: Slot, side: usize, head: &Head) -> bool {
        let transaction = &self.table[slot];
        let lead = head.time - transaction.start;
        // A dialogue that began before the capture may have just ended, and set its id free.
        let is_over = transaction.is_closed
            && !transaction.is_opened
            && self.reuses_ids
            && lead > self.lead + JITTER;
        transaction.begin.is_none()
            && transaction.admits(head, side)
            && lead <= DISORDER
            && !is_over
    }

    /// Ends the dialogue whose id the Begin of `slot` has taken.
    fn supersede(&mut self, earlier: Slot, slot: Slot, head: &Head, changes: &mut Changes) {
        self.reuses_ids = true;
        self.table.close(earlier, head.time);
        let old = &mut self.table[earlier];
        // Another link may have another clock.
        let margin = if old.path == head.path { 0 } else { JITTER };
        old.superseded = old.superseded.min(head.time + margin);
        changes.superseded = Some(old.number);
        if old.has_stray(head) {
            old.stray = Time::MIN;
            let (from, responder, recent) = (old.number, old.ends[1], old.recent.take_strays());
            let since = old.stray_frame;
            changes.transfer = Some(Transfer::Answers { from, since });
            let new = &mut self.table[slot];
            (new.ends[1], new.recent, new.is_opened) = (responder, recent, true);
            responder.id.inspect(|&id| self.table.name(slot, 1, id));
            if responder.has_closed {
                self.table.close(slot, head.time);
            }
        }
    }

    /// Places a Continue, an End or an Abort.
    fn place_later(&mut self, head: &Head, changes: &mut Changes) -> (Slot, usize, bool) {
        let uses = [head.dtid, head.otid].map(|id| self.table.with_id(id));
        let sides = uses
            .into_iter()
            .flatten()
            .flat_map(|&it| [(it, 0), (it, 1)]);
        let mut fitting = sides.filter(|&(slot, side)| self.table[slot].admits(head, side));
        let (mut best, mut second) = (fitting.next(), None);
        for other in fitting {
            let Some(leading) = best.filter(|&it| it != other) else {
                continue;
            };
            let rank = |(slot, side)| self.rank(slot, side, head);
            (best, second) = match rank(leading) >= rank(other) {
                true => (best, second.max(Some((self.table[other.0].start, other.0)))),
                false => (Some(other), Some((self.table[leading.0].start, leading.0))),
            };
        }
        let has_rival = second.is_some();
        if let Some(((slot, _), (start, other))) = best.zip(second).filter(|it| it.0.0 != it.1.1) {
            let distances = [start, self.table[slot].start].map(|it| (head.time - it).abs());
            // A first answer follows its Begin at once.
            let least = if head.has_context { head.slack } else { 0 };
            let rivalry = head.rivalry(distances[0].min(distances[1]).max(least));
            changes.rival = Some((self.table[other].number, rivalry));
        }
        let best =
            best.filter(|&(slot, side)| !self.is_of_a_new_dialogue(slot, side, head, has_rival));
        let (slot, side) = best.unwrap_or_else(|| (self.open(head, 1), 1));
        if head.is_returned {
            return (slot, side, false);
        }
        let transaction = &mut self.table[slot];
        let is_new = transaction.recent.count(head) == 0;
        if is_new
            && side == 1
            && transaction.stray < head.time - DISORDER
            && transaction.is_stray(head)
        {
            (transaction.stray, transaction.stray_frame) = (head.time, head.frame as u32);
        }
        transaction.is_opened |= head.has_context;
        let (author, start) = (&mut transaction.ends[side], transaction.start);
        let is_first = !author.has_spoken;
        // The first answer settles who the peer is.
        if is_first && !author.is(head.from) {
            author.party = head.from;
        }
        // An Abort that names no context may be of an earlier use of the id.
        let is_answer = head.has_context || head.kind != MessageKind::Abort;
        let begin = transaction
            .begin
            .filter(|_| is_first && side == 1 && is_answer);
        if begin.is_some_and(|it| it.has_context == head.has_context) {
            self.learn_delay(slot, head, head.time - start);
        }
        for (side, id) in [(side, head.otid), (1 - side, head.dtid)] {
            if let Some(id) = id.filter(|_| self.table[slot].ends[side].id.is_none()) {
                self.absorb(slot, side, head, id, changes);
                self.table.name(slot, side, id);
            }
        }
        (slot, side, is_new)
    }

    /// Whether a message that fits a dialogue is rather the first that is seen of another.
    /// `has_rival` says that it fits several.
    fn is_of_a_new_dialogue(&self, slot: Slot, side: usize, head: &Head, has_rival: bool) -> bool {
        let transaction = &self.table[slot];
        let is_second_end = head.kind == MessageKind::End && transaction.ends[side].has_closed;
        // A Continue cannot have crossed an End that was the only answer to its Begin.
        let follows_only_answer = transaction.is_opened
            && transaction.ends[1].id.is_none()
            && head.kind == MessageKind::Continue;
        let is_second_answer = head.has_context && transaction.is_established(head);
        // Where answers are known to come before their Begins, this is one more of those.
        let may_lead = transaction.begin.is_none() || has_rival || self.reuses_ids && self.lead > 0;
        let may_lead = may_lead || transaction.ends[1 - side].party.ssn != head.to.ssn;
        transaction.recent.count(head) == 0
            && match transaction.is_closed {
                true => is_second_end && self.reuses_ids || follows_only_answer || is_second_answer,
                false => is_second_answer && may_lead && head.kind != MessageKind::Continue,
            }
    }

    /// Takes in the messages that were sent to an id before it was known to be this dialogue's.
    fn absorb(
        &mut self,
        slot: Slot,
        side: usize,
        head: &Head,
        id: transaction::Id,
        changes: &mut Changes,
    ) {
        let transaction = &self.table[slot];
        let party = if head.otid == Some(id) {
            head.from
        } else {
            head.to
        };
        let is_part = |&other: &Slot| {
            let found = &self.table[other];
            let [addressee, author] = &found.ends;
            // What came before the Begin is of an earlier use of the id, unless another clock
            // stamped it.
            let may_follow = transaction.begin.is_none()
                || found.start >= transaction.start - self.lead - JITTER
                || found.path != transaction.path && !self.reuses_ids;
            (other != slot && found.begin.is_none() && may_follow)
                && head.time - found.start <= DISORDER
                && (addressee.id == Some(id) && addressee.is(party) && author.id.is_none())
        };
        let found = self.table.with_id(Some(id)).iter().copied().rfind(is_part);
        let Some(other) = found.filter(|_| changes.transfer.is_none()) else {
            return;
        };
        let found = &self.table[other];
        let (from, has_closed, recent) = (found.number, found.ends[1].has_closed, found.recent);
        self.table[slot].recent.join(recent);
        let is_turned = side == 1;
        changes.transfer = Some(Transfer::Whole { from, is_turned });
        self.table.remove(other);
        if has_closed {
            self.table[slot].ends[1 - side].has_closed = true;
            self.table.close(slot, head.time);
        }
    }
}

impl<T> Transaction<T> {
    /// Whether the answer that names the context lies behind it, seen or not.
    fn is_established(&self, head: &Head) -> bool {
        self.is_opened || self.ends[1].has_spoken && head.time - self.start > SLOWEST_ANSWER
    }

    /// Whether it holds an answer that may be to this Begin.
    fn has_stray(&self, begin: &Head) -> bool {
        (begin.time - DISORDER..=begin.time).contains(&self.stray)
    }

    /// Whether a responder's message looks like an answer to a Begin that has not been seen yet.
    fn is_stray(&self, head: &Head) -> bool {
        let is_first_answer = head.has_context && self.is_established(head);
        is_first_answer || self.ends[1].has_closed && head.kind != MessageKind::Abort
    }
}
