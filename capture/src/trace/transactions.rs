//! Finds a transaction by its id.
//!
//! A transaction id belongs to the node that chose it, and messages come back to it at the calling
//! address that it gave (Q.774 §3.3.3.2). So a dialogue is found by an id and that id's owner. The
//! other end only breaks ties: a Begin is often answered from another address than it went to.

use super::party::Node;
use crate::BoundedTable;

const OWNERS_OF_AN_ID: usize = 1024;

/// The octets of a transaction id after a leading 1, so that `01` and `0001` differ.
pub(super) type Id = u64;

/// A dialogue as one of its ends knows it.
#[derive(Clone, Copy)]
pub(super) struct Transaction {
    pub id: Id,
    pub owner: Node,
    pub peer_id: Option<Id>,
    pub peer: Node,
}

impl Transaction {
    pub fn opposite(self) -> Option<Self> {
        Some(Self {
            id: self.peer_id?,
            owner: self.peer,
            peer_id: Some(self.id),
            peer: self.owner,
        })
    }

    /// How well a transaction with the same id fits this one, if it can be the same at all.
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

/// Transactions by their id, each list with its newest last.
pub(super) struct Transactions<T>(BoundedTable<Id, Vec<(Transaction, T)>>);

impl<T: Copy> Transactions<T> {
    pub fn new(ids: usize) -> Self {
        Self(BoundedTable::new(ids, ids * size_of::<(Transaction, T)>()))
    }

    fn best(list: &[(Transaction, T)], transaction: &Transaction) -> Option<usize> {
        let fits = list.iter().enumerate();
        let fits = fits.filter_map(|(at, (known, _))| Some((known.fit(transaction)?, at)));
        fits.max().map(|(_, at)| at)
    }

    pub fn find(&mut self, transaction: &Transaction) -> Option<&mut (Transaction, T)> {
        let list = self.0.get_mut(&transaction.id)?;
        let at = Self::best(list, transaction)?;
        Some(&mut list[at])
    }

    pub fn take(&mut self, transaction: &Transaction) -> Option<Transaction> {
        let mut list = self.0.remove(&transaction.id)?;
        let taken = Self::best(&list, transaction).map(|at| list.remove(at).0);
        self.store(transaction.id, list);
        taken
    }

    /// Adds a transaction, in place of an earlier use of its id between the same ends.
    pub fn put(&mut self, transaction: Transaction, value: T) {
        let mut list = self.0.remove(&transaction.id).unwrap_or_default();
        list.retain(|(known, _)| !known.has_ends_of(&transaction));
        if list.len() == OWNERS_OF_AN_ID {
            list.remove(0);
        }
        list.reserve_exact(1);
        list.push((transaction, value));
        self.store(transaction.id, list);
    }

    fn store(&mut self, id: Id, list: Vec<(Transaction, T)>) {
        if !list.is_empty() {
            let octets = list.capacity() * size_of::<(Transaction, T)>();
            self.0.insert(id, list, octets, |_, _| {});
        }
    }
}
