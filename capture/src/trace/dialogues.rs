//! Numbers the dialogues, and remembers something of each for its later messages.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

pub use sigcodec::Side;
use sigcodec::tcap::{Message, MessageKind};

use super::party::{Node, Party};
use super::transactions::{Id, Transaction, Transactions};

/// An answered dialogue has two ids.
const OPEN_IDS: usize = 100_000;
const ENDED_IDS: usize = 16_000;
/// How long an ended dialogue serves messages that crossed its end, or are seen on a second link.
const IN_FLIGHT: Duration = Duration::from_secs(2);

/// A message's place in its dialogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Membership {
    /// Dialogues are counted from 1, in the order in which they are first seen.
    pub number: u64,
    /// The side that wrote the message.
    pub side: Side,
    /// Whether the trace holds the dialogue's opening message. If not, whoever received the first
    /// message that it does hold counts as the initiator.
    pub has_begin: bool,
}

impl Membership {
    fn turned(self) -> Self {
        let side = match self.side {
            Side::Initiator => Side::Responder,
            Side::Responder => Side::Initiator,
        };
        Self { side, ..self }
    }
}

/// What one message says of its transaction.
pub(super) struct Step {
    kind: MessageKind,
    otid: Option<Id>,
    dtid: Option<Id>,
    from: Node,
    to: Node,
    is_returned: bool,
    stamp: Stamp,
}

/// When a message was seen, and for a Begin a digest by which to know it again.
#[derive(Clone, Copy)]
struct Stamp {
    /// Wraps after 49 days.
    milliseconds: u32,
    digest: u32,
}

impl Stamp {
    fn is_before(self, other: Self) -> bool {
        self.milliseconds
            .wrapping_sub(other.milliseconds)
            .cast_signed()
            < 0
    }

    fn follows_closely(self, earlier: Self) -> bool {
        let gap = self.milliseconds.wrapping_sub(earlier.milliseconds);
        gap.cast_signed() <= IN_FLIGHT.as_millis() as i32
    }
}

impl Step {
    pub fn new(
        head: &Message<'_, '_>,
        [from, to]: [Party<'_>; 2],
        carrier: &crate::Message<'_>,
    ) -> Self {
        let id = |octets: &[u8]| {
            octets
                .iter()
                .fold(1, |id, &octet| id << 8 | Id::from(octet))
        };
        let digest = match head.kind() {
            MessageKind::Begin => {
                BuildHasherDefault::<DefaultHasher>::new().hash_one(carrier.payload) as u32
            }
            _ => 0,
        };
        Self {
            kind: head.kind(),
            otid: head.otid().map(id),
            dtid: head.dtid().map(id),
            from: from.node(),
            to: to.node(),
            is_returned: carrier.return_cause.is_some(),
            stamp: Stamp {
                milliseconds: carrier.time.unwrap_or_default().as_millis() as u32,
                digest,
            },
        }
    }

    fn sender(&self) -> Option<Transaction> {
        Some(Transaction {
            id: self.otid?,
            owner: self.from,
            peer_id: self.dtid,
            peer: self.to,
        })
    }

    fn receiver(&self) -> Option<Transaction> {
        Some(Transaction {
            id: self.dtid?,
            owner: self.to,
            peer_id: self.otid,
            peer: self.from,
        })
    }
}

/// What is kept with a transaction.
#[derive(Clone, Copy)]
struct Kept<T> {
    value: T,
    /// With the side of the transaction's owner.
    dialogue: Membership,
    /// Of the message that made the entry.
    stamp: Stamp,
}

/// The dialogues of a capture, in a fixed amount of memory.
pub(super) struct Dialogues<T> {
    open: Transactions<Kept<T>>,
    /// Apart, so that short dialogues do not push out a long call that is quiet.
    ended: Transactions<Kept<T>>,
    count: u64,
}

/// What is known of a message's dialogue.
#[derive(Clone, Copy)]
pub(super) struct Recalled<T> {
    pub dialogue: Membership,
    /// `None` in a dialogue's first message.
    pub value: Option<T>,
    /// The message changes nothing: it comes after the end, or has been seen before.
    is_late: bool,
}

impl<T: Copy> Dialogues<T> {
    pub fn new() -> Self {
        Self {
            open: Transactions::new(OPEN_IDS),
            ended: Transactions::new(ENDED_IDS),
            count: 0,
        }
    }

    /// Finds the dialogue of a message, or numbers a new one.
    pub fn recall(&mut self, step: &Step) -> Recalled<T> {
        let known = match step.receiver() {
            Some(receiver) => self.answered(step, &receiver),
            None => self.begun_before(step),
        };
        known.unwrap_or_else(|| {
            self.count += 1;
            let has_begin = step.dtid.is_none();
            let side = if has_begin {
                Side::Initiator
            } else {
                Side::Responder
            };
            Recalled {
                dialogue: Membership {
                    number: self.count,
                    side,
                    has_begin,
                },
                value: None,
                is_late: false,
            }
        })
    }

    fn answered(&mut self, step: &Step, receiver: &Transaction) -> Option<Recalled<T>> {
        if let Some(&mut (_, kept)) = self.open.find(receiver) {
            return Some(kept.turned().recalled(false));
        }
        if let Some(&mut (_, kept)) = step.sender().and_then(|sender| self.open.find(&sender)) {
            return Some(kept.recalled(false));
        }
        let (known, kept) = *self.ended.find(receiver)?;
        // A Continue cannot have crossed the End that was the only answer to its Begin.
        let is_possible = receiver.peer_id.is_none() || known.peer_id.is_some();
        (is_possible && step.stamp.follows_closely(kept.stamp))
            .then(|| kept.turned().recalled(true))
    }

    /// A Begin is of a known dialogue if it is seen on a second link, or the network returns it.
    fn begun_before(&mut self, step: &Step) -> Option<Recalled<T>> {
        let sender = step.sender()?;
        // In a capture that joins one direction to the other, the Begin follows its answers.
        let answered = self.open.find(&sender).or_else(|| self.ended.find(&sender));
        if let Some(&mut (_, kept)) = answered
            && !kept.dialogue.has_begin
            && kept.dialogue.side == Side::Initiator
            && step.stamp.is_before(kept.stamp)
        {
            return Some(kept.recalled(true));
        }
        let (_, kept) = *self.open.find(&sender)?;
        let is_copy =
            step.stamp.digest == kept.stamp.digest && step.stamp.follows_closely(kept.stamp);
        (is_copy || step.is_returned).then(|| kept.recalled(true))
    }

    /// Takes the step, after which `value` holds for its dialogue.
    pub fn record(&mut self, step: &Step, recalled: Recalled<T>, value: T) {
        // A returned message never arrived, so it opens and ends nothing.
        if recalled.is_late || step.is_returned {
            return;
        }
        let kept = Kept {
            value,
            dialogue: recalled.dialogue,
            stamp: step.stamp,
        };
        match (step.kind, step.sender(), step.receiver()) {
            (MessageKind::Begin, Some(sender), _) => self.open.put(sender, kept),
            (MessageKind::Continue, Some(sender), Some(receiver)) => {
                self.update(sender, kept);
                self.update(receiver, kept.turned());
            }
            (MessageKind::End | MessageKind::Abort, _, Some(receiver)) => {
                let receiver = self.open.take(&receiver).unwrap_or(receiver);
                self.ended.put(receiver, kept.turned());
                if let Some(sender) = receiver.opposite() {
                    self.open.take(&sender);
                    self.ended.put(sender, kept);
                }
            }
            _ => {}
        }
    }

    fn update(&mut self, seen: Transaction, new: Kept<T>) {
        match self.open.find(&seen) {
            // The first answer settles who the peer is. The owner stays as it named itself.
            Some((known, kept)) if known.peer_id.is_none() || known.peer.is(seen.peer) => {
                (known.peer_id, known.peer) = (seen.peer_id, seen.peer);
                (kept.value, kept.dialogue) = (new.value, new.dialogue);
            }
            _ => self.open.put(seen, new),
        }
    }
}

impl<T> Kept<T> {
    fn turned(self) -> Self {
        Self {
            dialogue: self.dialogue.turned(),
            ..self
        }
    }

    fn recalled(self, is_late: bool) -> Recalled<T> {
        Recalled {
            dialogue: self.dialogue,
            value: Some(self.value),
            is_late,
        }
    }
}
