//! Puts fragments together, for every layer that has them.
//!
//! IP offsets, SCTP sequence numbers and SCCP segment counts all come to the same thing: a message
//! is an unbroken run of positions from a first fragment to a last, arriving in any order.
//!
//! A capture on two interfaces has each fragment twice, and a copy may come after its message is
//! complete. It is held like any other, since two messages may share a fragment, but it is no
//! fault if nothing comes of it.

use super::Layer;
use crate::table::BoundedTable;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::time::Duration;

const MAX_MESSAGES: usize = 4096;
const MAX_OCTETS: usize = 4 << 20;
const MAX_FRAGMENTS: usize = 1024;
/// How many fragments of completed messages are remembered.
const MAX_USED: usize = 8192;
/// The longest of the layers' own timers (RFC 8200 §4.5, and RTO.Max in RFC 9260 §16).
const PATIENCE: Duration = Duration::from_secs(60);

/// When a fragment came.
#[derive(Clone, Copy, Debug, Default)]
pub struct Arrival {
    /// Any number that the caller wants back if the message is never completed.
    pub frame: u64,
    /// The time on the caller's clock.
    pub time: Option<Duration>,
}

/// A message that was given up before all its fragments had come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Incomplete {
    pub layer: Layer,
    /// The frame of its earliest fragment.
    pub frame: u64,
    /// How many fragments had come.
    pub fragments: usize,
}

/// Where a fragment belongs in its message.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// May wrap around.
    pub position: u32,
    /// How far on the next fragment's position is.
    pub span: u32,
    pub first: bool,
    pub last: bool,
    /// A message is missed only if one of its fragments is wanted.
    pub is_wanted: bool,
}

impl Place {
    pub fn is_whole(self) -> bool {
        self.first && self.last
    }
}

struct Fragment {
    place: Place,
    frame: u64,
    octets: Box<[u8]>,
    /// A hash of the key, the position and the octets.
    digest: u64,
    /// The same fragment has been part of a completed message.
    is_copy: bool,
}

impl Fragment {
    fn leads_to(&self, next: &Self) -> bool {
        !self.place.last
            && !next.place.first
            && self.place.position.wrapping_add(self.place.span) == next.place.position
    }
}

/// The fragments under one key, in order of their distance from `origin`.
struct Partial {
    origin: u32,
    fragments: Vec<Fragment>,
    touched: Option<Duration>,
}

impl Partial {
    fn find(&self, position: u32) -> Result<usize, usize> {
        let distance = |position: u32| position.wrapping_sub(self.origin).cast_signed();
        self.fragments
            .binary_search_by_key(&distance(position), |held| distance(held.place.position))
    }

    fn take_message_around(
        &mut self,
        at: usize,
        used: &mut BoundedTable<u64, ()>,
    ) -> Option<Vec<u8>> {
        let held = &self.fragments;
        let (mut first, mut last) = (at, at);
        while !held[last].place.last {
            held.get(last + 1)
                .filter(|next| held[last].leads_to(next))?;
            last += 1;
        }
        while !held[first].place.first {
            first = first
                .checked_sub(1)
                .filter(|&before| held[before].leads_to(&held[first]))?;
        }
        let mut message = Vec::new();
        for held in self.fragments.drain(first..=last) {
            message.extend_from_slice(&held.octets);
            used.insert(held.digest, (), 0, |_, ()| {});
        }
        Some(message)
    }

    fn is_wanted(&self) -> bool {
        self.fragments.iter().any(|held| held.place.is_wanted)
    }

    fn size(&self) -> usize {
        let octets: usize = self.fragments.iter().map(|held| held.octets.len()).sum();
        octets + self.fragments.capacity() * size_of::<Fragment>()
    }

    fn is_stale(&self, now: Option<Duration>) -> bool {
        now.zip(self.touched)
            .is_some_and(|(now, then)| now.saturating_sub(then) > PATIENCE)
    }

    fn give_up(&mut self, layer: Layer, lost: &mut dyn FnMut(Incomplete)) {
        let new = self.fragments.iter().filter(|held| !held.is_copy);
        let is_wanted = self.is_wanted();
        if let Some(frame) = new.map(|held| held.frame).min().filter(|_| is_wanted) {
            let fragments = self.fragments.len();
            lost(Incomplete {
                layer,
                frame,
                fragments,
            });
        }
        self.fragments.clear();
    }
}

/// One layer's unfinished messages. Whatever leaves it unfinished is reported.
pub(crate) struct Reassembly<K> {
    layer: Layer,
    partials: BoundedTable<K, Partial>,
    used: BoundedTable<u64, ()>,
}

impl<K: Hash + Eq + Clone> Reassembly<K> {
    pub fn new(layer: Layer) -> Self {
        Self {
            layer,
            partials: BoundedTable::new(MAX_MESSAGES, MAX_OCTETS),
            used: BoundedTable::new(MAX_USED, 0),
        }
    }

    /// Returns the message if this fragment completes it.
    pub fn add(
        &mut self,
        key: K,
        place: Place,
        octets: &[u8],
        arrival: Arrival,
        lost: &mut dyn FnMut(Incomplete),
    ) -> Option<Vec<u8>> {
        let layer = self.layer;
        let mut partial = self.partials.remove(&key).unwrap_or(Partial {
            origin: place.position,
            fragments: Vec::new(),
            touched: None,
        });
        let digest =
            BuildHasherDefault::<DefaultHasher>::new().hash_one((&key, place.position, octets));
        let is_copy = self.used.get_mut(&digest).is_some();
        if !is_copy {
            // The end of an earlier message must not complete this one.
            let is_later = |held: &Fragment| {
                held.place
                    .position
                    .wrapping_sub(place.position)
                    .cast_signed()
                    >= 0
            };
            partial
                .fragments
                .retain(|held| !(held.is_copy && is_later(held)));
        }
        // Other octets in a place already taken mean that the key now names a new message.
        let reused = partial
            .find(place.position)
            .is_ok_and(|at| *partial.fragments[at].octets != *octets);
        if reused || partial.is_stale(arrival.time) || partial.fragments.len() >= MAX_FRAGMENTS {
            partial.give_up(layer, lost);
        }
        partial.touched = arrival.time;
        let mut message = None;
        if let Err(at) = partial.find(place.position) {
            partial.fragments.insert(
                at,
                Fragment {
                    place,
                    frame: arrival.frame,
                    octets: octets.into(),
                    digest,
                    is_copy,
                },
            );
            message = partial.take_message_around(at, &mut self.used);
        }
        if !partial.fragments.is_empty() {
            let size = partial.size();
            self.partials
                .insert(key, partial, size, |_, mut old| old.give_up(layer, lost));
        }
        message
    }

    /// Whether a wanted fragment is waiting under `key`.
    pub fn is_wanted(&mut self, key: &K) -> bool {
        self.partials
            .get_mut(key)
            .is_some_and(|partial| partial.is_wanted())
    }

    /// Gives up the messages that have waited too long, or with `all` every one.
    pub fn expire(&mut self, all: bool, now: Option<Duration>, lost: &mut dyn FnMut(Incomplete)) {
        while self
            .partials
            .oldest()
            .is_some_and(|oldest| all || oldest.is_stale(now))
            && let Some((_, mut partial)) = self.partials.pop_oldest()
        {
            partial.give_up(self.layer, lost);
        }
    }
}
