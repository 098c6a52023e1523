//! Remembers the first announcement of each dialogue.
//!
//! A service reads out a number or a PIN with one announcement for each digit, and nothing tells
//! those from others. So only the first id of a dialogue is copied.

use std::collections::HashMap;

/// So many dialogues are remembered at least, and twice as many at most.
const GENERATION: usize = 200_000;

/// The transaction ids of a message: its receiver's, and its sender's.
pub(crate) type Transactions = [Option<u64>; 2];

/// An invoke id, and the id of the announcement that it plays.
type Played = (Option<i64>, i64);

#[derive(Default)]
pub(crate) struct Announcements {
    /// Those of the message in hand. A tree by itself has none.
    transactions: Transactions,
    /// That of the component in hand.
    pub invoke_id: Option<i64>,
    /// The message or tree in hand has had an announcement.
    has_one: bool,
    newer: HashMap<Transactions, Played>,
    older: HashMap<Transactions, Played>,
}

impl Announcements {
    /// Starts a message, or a tree that has neither transaction id.
    pub fn start(&mut self, ids: [Option<&[u8]>; 2]) {
        let number = |id: &[u8]| id.iter().fold(1, |all, &it| all << 8 | u64::from(it));
        (self.transactions, self.has_one) = (ids.map(|id| id.map(number)), false);
    }

    /// Has no further id of the message in hand copied.
    pub(super) fn hide_the_rest(&mut self) {
        self.is_first(-1);
    }

    /// Whether `id` is the dialogue's first announcement, or a second probe's copy of it.
    pub(super) fn is_first(&mut self, id: i64) -> bool {
        if std::mem::replace(&mut self.has_one, true) {
            return false;
        }
        let (key, played) = (self.transactions, (self.invoke_id, id));
        if key == [None, None] {
            return true;
        }
        let first = *(self.newer.get(&key).or(self.older.get(&key))).unwrap_or(&played);
        if self.newer.len() >= 2 * GENERATION {
            self.older = std::mem::take(&mut self.newer);
        }
        // The End that closes the dialogue has only the receiver's id.
        self.newer.extend([(key, first), ([key[0], None], first)]);
        first == played
    }
}
