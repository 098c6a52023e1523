//! Refuses types that no message can fill, or whose tags leave a decoder in doubt.

use super::Kind;
use super::table::{Role, Slot, Starts, Structure, Table};
use crate::ber::Tag;
use crate::notation::SchemaError;
use crate::notation::syntax::Place;

/// The most untagged CHOICEs that may lie directly within each other.
const MAX_UNTAGGED: u32 = 32;

pub(super) fn refuse_endless(table: &Table, places: &[Place]) -> Result<(), SchemaError> {
    let mut ends = vec![false; table.structures.len()];
    let can_end = |slot: &Slot, ends: &[bool]| match slot.kind {
        Kind::List if slot.size.is_none_or(|(least, _)| least == 0) => true,
        kind => !kind.has_members() || ends[slot.structure as usize],
    };
    // Inner structures mostly come later, so going backwards settles nearly all in one round.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, structure) in table.structures.iter().enumerate().rev() {
            let members = table.members(structure);
            let mut needed = members
                .iter()
                .filter(|slot| matches!(slot.role, Role::Required | Role::Entry));
            let now = if members
                .first()
                .is_some_and(|slot| slot.role == Role::Alternative)
            {
                members.iter().any(|slot| can_end(slot, &ends))
            } else {
                needed.all(|slot| can_end(slot, &ends))
            };
            changed |= now && !ends[id];
            ends[id] |= now;
        }
    }
    let Some(mut id) = table.slots.iter().position(|slot| !can_end(slot, &ends)) else {
        return Ok(());
    };
    // That slot may only lead to the circle. This many steps end on it.
    for _ in &table.structures {
        let structure = table.structure(&table.slots[id]);
        let endless = |slot: &Slot| {
            !matches!(slot.role, Role::Optional | Role::Substitute) && !can_end(slot, &ends)
        };
        id = structure.first as usize
            + table
                .members(structure)
                .iter()
                .position(endless)
                .unwrap_or(0);
    }
    let name = table.slots[id]
        .type_name
        .as_deref()
        .unwrap_or(&table.slots[id].name);
    Err(places[id].error(format!(
        "`{name}` contains itself without end; make a member on the way OPTIONAL"
    )))
}

/// Gives each untagged CHOICE its tags, checks them for clashes, and fills the indexes.
pub(super) fn index_tags(table: &mut Table, places: &[Place]) -> Result<(), SchemaError> {
    let mut done = vec![false; table.structures.len()];
    for id in 0..table.structures.len() {
        index_structure(table, id, 0, &mut done, places)?;
    }
    gather(table, Table::ROOT as usize, 0, &mut done, places)
}

fn index_structure(
    table: &mut Table,
    id: usize,
    depth: u32,
    done: &mut [bool],
    places: &[Place],
) -> Result<(), SchemaError> {
    if done[id] {
        return Ok(());
    }
    let (first, end) = (
        table.structures[id].first as usize,
        table.structures[id].end as usize,
    );
    for slot in first..end {
        gather(table, slot, depth, done, places)?;
    }
    let members = &table.slots[first..end];
    refuse_clashes(members, &places[first..end])?;
    let index = &mut table.structures[id].index;
    for (position, member) in members.iter().enumerate().rev() {
        match member.starts.tags() {
            Some(tags) => {
                for tag in tags {
                    if let Some(entry) = index.get_mut(tag.0 as usize) {
                        *entry = position as u8;
                    }
                }
            }
            None => index.fill(position as u8),
        }
    }
    index[Tag::END_OF_CONTENTS.0 as usize] = Structure::NONE;
    done[id] = true;
    Ok(())
}

fn gather(
    table: &mut Table,
    id: usize,
    depth: u32,
    done: &mut [bool],
    places: &[Place],
) -> Result<(), SchemaError> {
    let slot = &table.slots[id];
    if slot.kind != Kind::Choice || !slot.wrappers.is_empty() {
        return Ok(());
    }
    if depth > MAX_UNTAGGED {
        return Err(places[id].error(format!(
            "`{}` is a CHOICE within itself, so it needs a tag",
            slot.name
        )));
    }
    let structure = slot.structure as usize;
    index_structure(table, structure, depth + 1, done, places)?;
    let alternatives = table.members(&table.structures[structure]).iter();
    let tags: Option<Vec<&[Tag]>> = alternatives
        .map(|alternative| alternative.starts.tags())
        .collect();
    table.slots[id].starts = tags.map_or(Starts::Anything, |tags| {
        Starts::Several(tags.concat().into())
    });
    Ok(())
}

/// X.680 §25.6 and §29.3: alternatives differ in tag, and so do the members of a run of optional
/// ones and the member after it.
fn refuse_clashes(members: &[Slot], places: &[Place]) -> Result<(), SchemaError> {
    for (position, member) in members.iter().enumerate() {
        for rival in &members[usize::from(member.earliest)..position] {
            if rival.role == Role::Substitute && rival.earliest < member.earliest {
                continue;
            }
            let clash = match (member.starts.tags(), rival.starts.tags()) {
                (Some(own), Some(_)) => own
                    .iter()
                    .find(|&&tag| rival.starts.has(tag))
                    .map(|tag| format!("the tag {tag}")),
                _ => Some("any tag".to_owned()),
            };
            if let Some(tag) = clash {
                let message = format!(
                    "the tags of `{}` and `{}` clash: both can start with {tag}",
                    rival.name, member.name
                );
                // A user can mend only their own file.
                let rival_place = places[members
                    .iter()
                    .position(|slot| std::ptr::eq(slot, rival))
                    .unwrap_or(position)];
                let blamed = if places[position].file.is_some() && rival_place.file.is_none() {
                    rival_place
                } else {
                    places[position]
                };
                return Err(blamed.error(message));
            }
        }
    }
    Ok(())
}
