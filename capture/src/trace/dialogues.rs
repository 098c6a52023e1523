//! Remembers something of each dialogue for its later messages.
//!
//! A transaction id belongs to the node that chose it, and messages come back to it at the calling
//! address that it gave (Q.774 §3.3.3.2). So a dialogue is found by an id and that id's owner. The
//! other end only breaks ties: a Begin is often answered from another address than it went to.

use std::time::Duration;

use sigcodec::tcap::{Message, MessageKind};

use super::party::{Node, Party};
use crate::BoundedTable;

/// An answered dialogue has two ids.
const OPEN_IDS: usize = 100_000;
const ENDED_IDS: usize = 16_000;
const OWNERS_OF_AN_ID: usize = 1024;
/// How long an ended dialogue serves messages that crossed its end, or are seen on a second link.
const IN_FLIGHT: Duration = Duration::from_secs(2);

/// The octets of a transaction id after a leading 1, so that `01` and `0001` differ.
type Id = u64;

/// What one message says of its transaction.
pub struct Step {
    kind: MessageKind,
    otid: Option<Id>,
    dtid: Option<Id>,
    from: Node,
    to: Node,
    time: Duration,
}

impl Step {
    pub fn new(head: &Message<'_, '_>, [from, to]: [Party<'_>; 2], time: Option<Duration>) -> Self {
        let id = |octets: &[u8]| {
            octets
                .iter()
                .fold(1, |id, &octet| id << 8 | Id::from(octet))
        };
        Self {
            kind: head.kind(),
            otid: head.otid().map(id),
            dtid: head.dtid().map(id),
            from: from.node(),
            to: to.node(),
            time: time.unwrap_or_default(),
        }
    }

    fn sender(&self) -> Option<Side> {
        Some(Side {
            id: self.otid?,
            owner: self.from,
            peer_id: self.dtid,
            peer: self.to,
        })
    }

    fn receiver(&self) -> Option<Side> {
        Some(Side {
            id: self.dtid?,
            owner: self.to,
            peer_id: self.otid,
            peer: self.from,
        })
    }
}

/// A dialogue as one of its ends knows it.
#[derive(Clone, Copy)]
struct Side {
    id: Id,
    owner: Node,
    peer_id: Option<Id>,
    peer: Node,
}

impl Side {
    fn opposite(self) -> Option<Self> {
        Some(Self {
            id: self.peer_id?,
            owner: self.peer,
            peer_id: Some(self.id),
            peer: self.owner,
        })
    }

    /// How well a side with the same id fits this one, if it can be the same at all.
    fn fit(&self, other: &Self) -> Option<[bool; 3]> {
        let same_ids = self.peer_id.zip(other.peer_id).map(|(a, b)| a == b);
        (self.owner.is(other.owner) && same_ids != Some(false)).then(|| {
            let same_ssn = self.owner.ssn == other.owner.ssn;
            [same_ssn, same_ids.is_some(), self.peer.is(other.peer)]
        })
    }

    fn has_ends_of(&self, other: &Self) -> bool {
        self.owner.is(other.owner) && self.owner.ssn == other.owner.ssn && self.peer.is(other.peer)
    }
}

/// Sides by their id, each list with its newest last.
struct Sides<T>(BoundedTable<Id, Vec<(Side, T)>>);

impl<T: Copy> Sides<T> {
    fn new(ids: usize) -> Self {
        Self(BoundedTable::new(ids, ids * size_of::<(Side, T)>()))
    }

    fn best(list: &[(Side, T)], side: &Side) -> Option<usize> {
        let fits = list.iter().enumerate();
        let fits = fits.filter_map(|(at, (known, _))| Some((known.fit(side)?, at)));
        fits.max().map(|(_, at)| at)
    }

    fn find(&mut self, side: &Side) -> Option<&mut (Side, T)> {
        let list = self.0.get_mut(&side.id)?;
        let at = Self::best(list, side)?;
        Some(&mut list[at])
    }

    fn take(&mut self, side: &Side) -> Option<Side> {
        let mut list = self.0.remove(&side.id)?;
        let taken = Self::best(&list, side).map(|at| list.remove(at).0);
        self.store(side.id, list);
        taken
    }

    /// Adds a side, in place of an earlier use of its id between the same ends.
    fn put(&mut self, side: Side, value: T) {
        let mut list = self.0.remove(&side.id).unwrap_or_default();
        list.retain(|(known, _)| !known.has_ends_of(&side));
        if list.len() == OWNERS_OF_AN_ID {
            list.remove(0);
        }
        list.reserve_exact(1);
        list.push((side, value));
        self.store(side.id, list);
    }

    fn store(&mut self, id: Id, list: Vec<(Side, T)>) {
        if !list.is_empty() {
            let octets = list.capacity() * size_of::<(Side, T)>();
            self.0.insert(id, list, octets, |_, _| {});
        }
    }
}

/// The dialogues of a capture, in a fixed amount of memory.
pub struct Dialogues<T> {
    open: Sides<T>,
    /// Apart, so that short dialogues do not push out a long call that is quiet.
    ended: Sides<(T, Duration)>,
}

/// What is known of a message's dialogue.
#[derive(Clone, Copy)]
pub struct Recalled<T> {
    pub value: T,
    has_ended: bool,
}

impl<T: Copy> Dialogues<T> {
    pub fn new() -> Self {
        Self {
            open: Sides::new(OPEN_IDS),
            ended: Sides::new(ENDED_IDS),
        }
    }

    /// Finds the dialogue of a message. A Begin has none yet.
    pub fn recall(&mut self, step: &Step) -> Option<Recalled<T>> {
        let receiver = step.receiver()?;
        let mut sides = [Some(receiver), step.sender()].into_iter().flatten();
        let open = sides.find_map(|side| Some(self.open.find(&side)?.1));
        let has_ended = open.is_none();
        let value = open.or_else(|| {
            let (known, (value, time)) = *self.ended.find(&receiver)?;
            // A Continue cannot have crossed the End that was the only answer to its Begin.
            let is_possible = receiver.peer_id.is_none() || known.peer_id.is_some();
            (is_possible && step.time.saturating_sub(time) <= IN_FLIGHT).then_some(value)
        })?;
        Some(Recalled { value, has_ended })
    }

    /// Takes the step, after which `value` holds for its dialogue.
    pub fn record(&mut self, step: &Step, recalled: Option<Recalled<T>>, value: T) {
        if recalled.is_some_and(|recalled| recalled.has_ended) {
            return;
        }
        match (step.kind, step.sender(), step.receiver()) {
            (MessageKind::Begin, Some(sender), _) => self.open.put(sender, value),
            (MessageKind::Continue, Some(sender), Some(receiver)) => {
                for side in [sender, receiver] {
                    self.update(side, value);
                }
            }
            (MessageKind::End | MessageKind::Abort, _, Some(receiver)) => {
                let receiver = self.open.take(&receiver).unwrap_or(receiver);
                self.ended.put(receiver, (value, step.time));
                if let Some(sender) = receiver.opposite() {
                    self.open.take(&sender);
                    self.ended.put(sender, (value, step.time));
                }
            }
            _ => {}
        }
    }

    fn update(&mut self, side: Side, value: T) {
        match self.open.find(&side) {
            // The first answer settles who the peer is. The owner stays as it named itself.
            Some((known, kept)) if known.peer_id.is_none() || known.peer.is(side.peer) => {
                (known.peer_id, known.peer, *kept) = (side.peer_id, side.peer, value);
            }
            _ => self.open.put(side, value),
        }
    }
}
