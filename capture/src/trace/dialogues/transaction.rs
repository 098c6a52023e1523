//! What one message says of its transaction, and what is remembered of a dialogue's messages.

use std::hash::BuildHasher;
use std::num::NonZeroU64;
use std::time::Duration;

use foldhash::quality::FixedState;
use sigcodec::tcap::{Message, MessageKind};

use crate::calls::Rivalry;
use crate::party::{Party, PartyKey};

/// The octets of a transaction id after a leading 1, so that `01` and `0001` differ.
pub type Id = NonZeroU64;
/// Nanoseconds.
pub type Time = i64;

/// Small enough that sums and differences cannot overflow.
pub const fn nanos(time: Duration) -> Time {
    const LATEST: Time = Time::MAX / 2;
    match time.as_nanos() {
        nanos if nanos < LATEST as u128 => nanos as Time,
        _ => LATEST,
    }
}

/// The head of a message, and how it travelled.
pub struct Head {
    pub kind: MessageKind,
    pub otid: Option<Id>,
    pub dtid: Option<Id>,
    pub from: PartyKey,
    pub to: PartyKey,
    /// It names an application context, as only a Begin and its first answer do.
    pub has_context: bool,
    pub is_returned: bool,
    pub frame: u64,
    pub time: Time,
    /// By how much the time may be off, beside those of links that share the load.
    pub slack: Time,
    pub digest: u32,
    /// Stands for the link and the routing label.
    pub path: u32,
}

pub fn path_of(carrier: &crate::Message<'_>) -> u32 {
    FixedState::default().hash_one((carrier.link, carrier.opc, carrier.dpc)) as u32
}

impl Head {
    pub fn new(
        message: &Message<'_, '_>,
        [from, to]: [Party<'_>; 2],
        carrier: &crate::Message<'_>,
    ) -> Self {
        let id = |octets: &[u8]| {
            let all = octets.iter();
            Id::new(all.fold(1, |id, &octet| id << 8 | u64::from(octet)))
        };
        Self {
            kind: message.kind(),
            otid: message.otid().and_then(id),
            dtid: message.dtid().and_then(id),
            from: from.key(),
            to: to.key(),
            has_context: message.has_dialogue()
                && (message.variant().is_some() || message.context().is_some()),
            is_returned: carrier.return_cause.is_some(),
            frame: carrier.frame,
            time: nanos(carrier.time.unwrap_or_default()),
            slack: 0,
            digest: FixedState::default().hash_one(carrier.payload) as u32,
            path: path_of(carrier),
        }
    }

    /// What it means that another use of its id was this far from it in time.
    pub fn rivalry(&self, distance: Time) -> Rivalry {
        [Rivalry::Near, Rivalry::Close][usize::from(distance < self.slack)]
    }

    pub fn closes(&self) -> bool {
        matches!(self.kind, MessageKind::End | MessageKind::Abort) && !self.is_returned
    }
}

/// One end of a dialogue.
#[derive(Clone, Copy)]
pub struct End {
    pub id: Option<Id>,
    pub party: PartyKey,
    /// How the end is addressed on the other side of a transfer point.
    pub alias: PartyKey,
    pub has_spoken: bool,
    pub has_closed: bool,
}

impl End {
    pub fn new(party: PartyKey) -> Self {
        Self {
            id: None,
            party,
            alias: party,
            has_spoken: false,
            has_closed: false,
        }
    }

    pub fn is(&self, party: PartyKey) -> bool {
        self.party.is(party) || self.alias.is(party)
    }
}

#[derive(Clone, Copy)]
pub struct Begin {
    pub digest: u32,
    pub has_context: bool,
}

/// A dialogue, as far as that decides which messages are its own.
pub struct Transaction<T> {
    pub number: u64,
    pub value: T,
    /// The initiator and the responder. Without a Begin, the first addressee comes first.
    pub ends: [End; 2],
    pub begin: Option<Begin>,
    /// The time and the path of the Begin, or else of the first message.
    pub start: Time,
    pub path: u32,
    /// When a later Begin took the initiator's id, or `Time::MAX`.
    pub superseded: Time,
    /// The time of an answer that cannot be its own unless it breaks a rule, or `Time::MIN`.
    pub stray: Time,
    /// The low bits of that answer's frame.
    pub stray_frame: u32,
    /// The time of its last message that is no copy.
    pub last: Time,
    /// How many messages of the trace came before its last one.
    pub last_use: u64,
    /// The answer that names the context has been seen.
    pub is_opened: bool,
    pub is_closed: bool,
    pub recent: Recent,
}

impl<T> Transaction<T> {
    /// Whether this side of this dialogue can have written the message.
    pub fn admits(&self, head: &Head, side: usize) -> bool {
        let agrees = |known: Option<Id>, named: Option<Id>| Some(known? == named?);
        let (own, other) = (&self.ends[side], &self.ends[1 - side]);
        let [by_otid, by_dtid] = [agrees(own.id, head.otid), agrees(other.id, head.dtid)];
        // An id belongs to the node that chose it, and messages come back to that node at the
        // address that it gave (Q.774 §3.3.3.2). A Begin is often answered from another address.
        (by_otid != Some(false) && by_dtid != Some(false))
            && (by_dtid.is_some() && other.is(head.to) || by_otid.is_some() && own.is(head.from))
    }
}

/// The digests of a dialogue's latest messages, copies included.
#[derive(Clone, Copy, Default)]
pub struct Recent {
    digests: [u16; 14],
    /// A bit for each that may be of a later dialogue, the latest lowest.
    strays: u16,
    /// The most often that one message has been seen.
    most: u8,
}

impl Recent {
    pub fn count(&self, head: &Head) -> u8 {
        let digest = (head.digest as u16).max(1);
        self.digests.iter().filter(|&&it| it == digest).count() as u8
    }

    /// Whether the message has been seen, but less often than others of its dialogue.
    pub fn awaits_copy(&self, head: &Head) -> bool {
        (1..self.most).contains(&self.count(head))
    }

    /// `follows_stray` says that a new message may be of a later dialogue.
    pub fn add(&mut self, head: &Head, follows_stray: bool) {
        let digest = (head.digest as u16).max(1);
        let original = self.digests.iter().rev().position(|&it| it == digest);
        let is_stray = original.map_or(follows_stray, |age| self.strays >> age & 1 == 1);
        self.push(digest);
        self.strays |= u16::from(is_stray);
        self.most = self.most.max(self.count(head));
    }

    pub fn join(&mut self, other: Self) {
        let digests = other.digests.into_iter().filter(|&it| it != 0);
        digests.for_each(|digest| self.push(digest));
    }

    pub fn take_strays(&mut self) -> Self {
        let mut taken = Self {
            most: self.most,
            ..Self::default()
        };
        for (age, digest) in self.digests.iter_mut().rev().enumerate() {
            if self.strays >> age & 1 == 1 {
                taken.push(std::mem::take(digest));
            }
        }
        taken
    }

    fn push(&mut self, digest: u16) {
        self.strays <<= 1;
        self.digests.copy_within(1.., 0);
        self.digests[self.digests.len() - 1] = digest;
    }
}
