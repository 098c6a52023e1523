//! A map that cannot outgrow its limits.

use std::{borrow::Borrow, hash::Hash};

use hashlink::LinkedHashMap;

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
pub struct BoundedTable<K, V> {
    /// In order of use, each with its octets.
    entries: LinkedHashMap<K, (V, usize)>,
    octets: usize,
    max_entries: usize,
    max_octets: usize,
}

impl<K: Hash + Eq, V> BoundedTable<K, V> {
    /// An empty table. It takes memory only as it fills.
    pub fn new(max_entries: usize, max_octets: usize) -> Self {
        Self {
            entries: LinkedHashMap::new(),
            octets: 0,
            max_entries,
            max_octets,
        }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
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
        self.entries.insert(key, (value, octets));
        self.octets += octets;
        replaced
    }

    /// Finds a value, which counts as a use. To change its size, insert it again.
    pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.entries.to_back(key).map(|(value, _)| value)
    }

    /// Takes a value out.
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let (value, octets) = self.entries.remove(key)?;
        self.octets -= octets;
        Some(value)
    }

    /// The value that has gone unused the longest.
    pub fn oldest(&self) -> Option<&V> {
        self.entries.front().map(|(_, (value, _))| value)
    }

    /// Takes out the entry that has gone unused the longest.
    pub fn pop_oldest(&mut self) -> Option<(K, V)> {
        let (key, (value, octets)) = self.entries.pop_front()?;
        self.octets -= octets;
        Some((key, value))
    }
}
