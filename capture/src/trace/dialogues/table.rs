//! Holds the dialogues that may still get messages, and finds them by a transaction id.

use std::collections::VecDeque;
use std::ops::{Index, IndexMut};

use foldhash::HashMap;
use smallvec::SmallVec;

use super::transaction::{Id, Time, Transaction, nanos};
use crate::calls::{AFTERMATH, MOST_CLOSED};

/// An id that more dialogues share finds only the latest of them.
const USES_OF_AN_ID: usize = 1024;

/// Where a dialogue lies in the table.
pub type Slot = u32;

pub struct Table<T> {
    slots: Vec<Transaction<T>>,
    vacant: Vec<Slot>,
    /// Each list has its newest dialogue last.
    by_id: HashMap<Id, SmallVec<[Slot; 4]>>,
    /// The closed dialogues in the order of their closing: when to forget each, and its number.
    closed: VecDeque<(Time, Slot, u64)>,
    open: usize,
    pub most_open: usize,
    /// The next open dialogues to give up, the quietest last, each with the count of its last use.
    quietest: Vec<(u64, Slot)>,
}

impl<T> Index<Slot> for Table<T> {
    type Output = Transaction<T>;

    fn index(&self, slot: Slot) -> &Self::Output {
        &self.slots[slot as usize]
    }
}

impl<T> IndexMut<Slot> for Table<T> {
    fn index_mut(&mut self, slot: Slot) -> &mut Self::Output {
        &mut self.slots[slot as usize]
    }
}

impl<T> Table<T> {
    pub fn new(most_open: usize) -> Self {
        Self {
            slots: Vec::new(),
            vacant: Vec::new(),
            by_id: HashMap::default(),
            closed: VecDeque::new(),
            open: 0,
            most_open,
            quietest: Vec::new(),
        }
    }

    /// The dialogues in which either end has this id, the oldest first.
    pub fn with_id(&self, id: Option<Id>) -> &[Slot] {
        id.and_then(|id| self.by_id.get(&id)).map_or(&[], |it| it)
    }

    pub fn insert(&mut self, transaction: Transaction<T>) -> Slot {
        self.open += 1;
        let Some(slot) = self.vacant.pop() else {
            self.slots.push(transaction);
            return (self.slots.len() - 1) as Slot;
        };
        self[slot] = transaction;
        slot
    }

    /// Gives an end the id that it did not have.
    pub fn name(&mut self, slot: Slot, side: usize, id: Id) {
        self[slot].ends[side].id = Some(id);
        let uses = self.by_id.entry(id).or_default();
        if uses.len() == USES_OF_AN_ID {
            uses.remove(0);
        }
        if !uses.contains(&slot) {
            uses.push(slot);
        }
    }

    /// Starts the time for which a dialogue still takes its late messages, unless that has started.
    pub fn close(&mut self, slot: Slot, now: Time) {
        if !std::mem::replace(&mut self[slot].is_closed, true) {
            self.open -= 1;
            let number = self[slot].number;
            self.closed
                .push_back((now + nanos(AFTERMATH), slot, number));
        }
    }

    pub fn remove(&mut self, slot: Slot) {
        for id in self[slot].ends.map(|end| end.id).into_iter().flatten() {
            let Some(uses) = self.by_id.get_mut(&id) else {
                continue;
            };
            uses.retain(|&mut other| other != slot);
            if uses.is_empty() {
                self.by_id.remove(&id);
            }
        }
        self.open -= usize::from(!self[slot].is_closed);
        (self[slot].number, self[slot].is_closed) = (0, true);
        self.vacant.push(slot);
    }

    /// Forgets the closed dialogues of which no more can come.
    pub fn expire(&mut self, now: Time) {
        while let Some(&(timeout, slot, number)) = self.closed.front()
            && (timeout <= now || self.closed.len() >= MOST_CLOSED)
        {
            self.closed.pop_front();
            if self[slot].number == number {
                self.remove(slot);
            }
        }
    }

    /// If too many are open, forgets the one that has been quiet the longest, and gives its number.
    pub fn make_room(&mut self) -> Option<u64> {
        while self.open > self.most_open {
            // Sorting now and then costs less than keeping the order at every message.
            if self.quietest.is_empty() {
                let open = self.slots.iter().zip(0..).filter(|(it, _)| !it.is_closed);
                self.quietest
                    .extend(open.map(|(it, slot)| (it.last_use, slot)));
                self.quietest.sort_unstable_by(|a, b| b.cmp(a));
            }
            let (last_use, slot) = self.quietest.pop()?;
            if self[slot].last_use == last_use && !self[slot].is_closed {
                let number = self[slot].number;
                self.remove(slot);
                return Some(number);
            }
        }
        None
    }
}
