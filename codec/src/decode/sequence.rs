//! The members of a SEQUENCE or SET, found by indexing on their tags.

use super::{Decoder, wrong_form};
use crate::ber::read::{self, Header};
use crate::error::{Error, ErrorKind};
use crate::schema::table::{Role, Structure};
use crate::store::Node;
use crate::tree::builder;

/// How far the members have come.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The position of the first member that may still follow.
    next: u8,
    /// A required member was passed over. It is missing unless it comes late.
    skipped: bool,
    unordered: bool,
}

impl Decoder<'_> {
    pub(super) fn sequence(
        &mut self,
        node: usize,
        structure: &Structure,
        sequence: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        let members = self.tree.table.members(structure);
        let within = &self.input[..sequence.end];
        let (mut at, mut progress) = (sequence.start, Progress::default());
        let after = loop {
            if let Some(after) = sequence.closes_at(within, at) {
                break after;
            }
            let element = read::header(within, at)
                .map_err(|error| self.blame_member(structure, progress.next, within, at, error))?;
            if self.tree.options.lenient
                && let Some(slot) = self.tree.table.misfit(structure, &element, within)
            {
                self.tree.tolerate(wrong_form(&element).under(&slot.name))?;
                at = self.unknown(&element, depth)?;
                continue;
            }
            let position = structure.position(element.tag);
            match members.get(position) {
                Some(slot)
                    if position >= progress.next.into() && progress.next >= slot.earliest =>
                {
                    progress.next = slot.resume;
                    at = self.value(structure.first + position as u32, slot, &element, depth)?;
                }
                _ => (at, progress) = self.search(node, structure, progress, &element, depth)?,
            }
        };
        if progress.unordered {
            self.put_in_order(node);
        }
        if progress.skipped || progress.next < structure.required_end {
            self.tree.audit(node, structure, Some(sequence.offset))?;
        }
        Ok(after)
    }

    /// Reads an element that the index does not settle: its tag is high, or shared by several
    /// members, or unknown, or out of place.
    fn search(
        &mut self,
        node: usize,
        structure: &Structure,
        mut progress: Progress,
        element: &Header,
        depth: u32,
    ) -> Result<(usize, Progress), Error> {
        let table = self.tree.table;
        let id = match table.member_from(structure, progress.next, element.tag) {
            Some((id, slot)) => {
                progress.skipped |= progress.next < slot.earliest;
                progress.next = slot.resume;
                id
            }
            None if table.member_from(structure, 0, element.tag).is_none() => {
                return Ok((self.unknown(element, depth)?, progress));
            }
            None => {
                progress.unordered = true;
                self.late(node, structure, progress.next, element)?
            }
        };
        Ok((self.value(id, table.slot(id), element, depth)?, progress))
    }

    /// The slot of a member whose place has passed, unless it has occurred already.
    #[cold]
    fn late(
        &mut self,
        node: usize,
        structure: &Structure,
        next: u8,
        element: &Header,
    ) -> Result<u32, Error> {
        let table = self.tree.table;
        let principal = |id: u32| id - u32::from(table.slot(id).role == Role::Substitute);
        let mut refusal = Error::new(
            ErrorKind::RepeatedMember,
            "expected this member once, found it again",
        );
        let mut blamed = structure.first;
        for id in
            (structure.first..structure.end).filter(|&id| table.slot(id).starts.has(element.tag))
        {
            let name = &table.slot(id).name;
            let known = self
                .tree
                .children(node)
                .map(|child| child[0].slot)
                .filter(|&slot| slot != Node::UNKNOWN);
            match { known }.find(|&other| principal(other) == principal(id)) {
                Some(other) if other != id => {
                    refusal = builder::both(&table.slot(other).name, name)
                }
                Some(_) => {}
                None if structure.unordered => return Ok(id),
                None => {
                    let later = &table
                        .slot(principal(structure.first + u32::from(next) - 1))
                        .name;
                    let error = Error::new(
                        ErrorKind::OutOfOrder,
                        format!("expected this member before {later}"),
                    );
                    return self
                        .tree
                        .tolerate(error.at_offset(element.offset).under(name))
                        .map(|()| id);
                }
            }
            blamed = id;
        }
        Err(refusal
            .at_offset(element.offset)
            .under(&table.slot(blamed).name))
    }

    /// Sorts the members into declared order. An unknown element stays after its neighbour.
    #[cold]
    fn put_in_order(&mut self, node: usize) {
        let mut place = None;
        let keyed = self.tree.children(node).map(|child| {
            place = Some(child[0].slot)
                .filter(|&slot| slot != Node::UNKNOWN)
                .or(place);
            (place, child)
        });
        let mut children: Vec<_> = keyed.collect();
        children.sort_by_key(|&(place, _)| place);
        let sorted: Vec<Node> = children
            .into_iter()
            .flat_map(|(_, child)| child)
            .copied()
            .collect();
        self.tree.store.nodes[node + 1..].copy_from_slice(&sorted);
    }

    /// Names the member whose header is at fault, where its tag can be read.
    #[cold]
    fn blame_member(
        &self,
        structure: &Structure,
        next: u8,
        within: &[u8],
        at: usize,
        error: Error,
    ) -> Error {
        match read::identifier(within, at)
            .ok()
            .and_then(|(tag, _)| self.tree.table.member_from(structure, next, tag))
        {
            Some((_, member)) => error.under(&member.name),
            None => error,
        }
    }
}
