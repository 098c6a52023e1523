//! A map that cannot outgrow its limits.

use std::{borrow::Borrow, hash::Hash};

use foldhash::HashMap;

/// A map bounded in entries and in octets, which makes room by dropping the entry that has gone
/// unused the longest. Every operation takes constant time.
///
/// ```
/// let mut table = sigcodec_capture::BoundedTable::new(2, 100);
/// let mut dropped = Vec::new();
/// table.insert("a", 1, 10, |key, _| dropped.push(key));
/// table.insert("b", 2, 10, |key, _| dropped.push(key));
/// table.get_mut("a");
/// table.insert("c", 3, 10, |key, _| dropped.push(key));
/// assert_eq!(dropped, ["b"]);
/// ```
#[derive(Debug)]
pub struct BoundedTable<K, V> {
    index: HashMap<K, usize>,
    /// A ring in order of use. Slot 0 is its head and holds no entry.
    slots: Vec<Slot<K, V>>,
    vacant: Vec<usize>,
    octets: usize,
    max_entries: usize,
    max_octets: usize,
}

#[derive(Debug)]
struct Slot<K, V> {
    entry: Option<(K, V)>,
    octets: usize,
    older: usize,
    newer: usize,
}

impl<K, V> Slot<K, V> {
    const EMPTY: Self = Self {
        entry: None,
        octets: 0,
        older: 0,
        newer: 0,
    };
}

impl<K: Hash + Eq + Clone, V> BoundedTable<K, V> {
    /// An empty table. It takes memory only as it fills.
    pub fn new(max_entries: usize, max_octets: usize) -> Self {
        Self {
            index: HashMap::default(),
            slots: vec![Slot::EMPTY],
            vacant: Vec::new(),
            octets: 0,
            max_entries,
            max_octets,
        }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.index.len()
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    /// Stores a value that holds `octets` on the heap, and returns the one it replaces.
    ///
    /// `dropped` gets each entry that has to make room, or the new one if it could never fit.
    pub fn insert(
        &mut self,
        key: K,
        value: V,
        octets: usize,
        mut dropped: impl FnMut(K, V),
    ) -> Option<V> {
        let replaced = self.remove(&key);
        if octets > self.max_octets || self.max_entries == 0 {
            dropped(key, value);
            return replaced;
        }
        while (self.len() >= self.max_entries || self.octets > self.max_octets - octets)
            && let Some((key, value)) = self.pop_oldest()
        {
            dropped(key, value);
        }
        let at = self.vacant.pop().unwrap_or_else(|| self.new_slot());
        self.index.insert(key.clone(), at);
        self.slots[at].entry = Some((key, value));
        self.slots[at].octets = octets;
        self.octets += octets;
        self.link_as_newest(at);
        replaced
    }

    /// Finds a value, which counts as a use. To change its size, insert it again.
    pub fn get_mut<Q>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        let at = *self.index.get(key)?;
        self.unlink(at);
        self.link_as_newest(at);
        self.slots[at].entry.as_mut().map(|(_, value)| value)
    }

    /// Takes a value out.
    pub fn remove<Q>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        let at = self.index.remove(key)?;
        self.vacate(at).map(|(_, value)| value)
    }

    /// The value that has gone unused the longest.
    pub fn oldest(&self) -> Option<&V> {
        let (_, value) = self.slots[self.slots[0].newer].entry.as_ref()?;
        Some(value)
    }

    /// Takes out the entry that has gone unused the longest.
    pub fn pop_oldest(&mut self) -> Option<(K, V)> {
        let (key, value) = self.vacate(self.slots[0].newer)?;
        self.index.remove(&key);
        Some((key, value))
    }

    fn new_slot(&mut self) -> usize {
        // Removals make a hash map grow until it is at most half full. A table that is filling up
        // takes that size now, so that its memory does not rise again long after.
        if self.slots.len() == self.max_entries / 4 {
            self.index.reserve(2 * self.max_entries - self.len());
        }
        self.slots.push(Slot::EMPTY);
        self.slots.len() - 1
    }

    fn vacate(&mut self, at: usize) -> Option<(K, V)> {
        let entry = self.slots[at].entry.take()?;
        self.unlink(at);
        self.octets -= self.slots[at].octets;
        self.vacant.push(at);
        Some(entry)
    }

    fn unlink(&mut self, at: usize) {
        let Slot { older, newer, .. } = self.slots[at];
        self.slots[older].newer = newer;
        self.slots[newer].older = older;
    }

    fn link_as_newest(&mut self, at: usize) {
        let newest = self.slots[0].older;
        self.slots[at].older = newest;
        self.slots[at].newer = 0;
        self.slots[newest].newer = at;
        self.slots[0].older = at;
    }
}
