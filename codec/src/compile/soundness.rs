//! Refuses types that no message can fill, or whose tags leave a decoder in doubt.

use crate::ber::Tag;
use crate::notation::SchemaError;
use crate::notation::syntax::Place;
use crate::options::MOST_LEVELS;
use crate::schema::Kind;
use crate::schema::table::{OtherTags, Role, Slot, Starts, Structure, Table};

/// The most untagged CHOICEs that may lie directly within each other.
const MAX_UNTAGGED: u32 = 32;

/// The levels of a type that has no value.
const ENDLESS: usize = usize::MAX;

/// The fewest levels that a value of `slot` takes, given those of each structure's members.
fn least_levels(slot: &Slot, within: &[usize]) -> usize {
    match slot.kind {
        Kind::List if slot.size.is_none_or(|(least, _)| least == 0) => 1,
        Kind::Choice if slot.wrappers.is_empty() => within[slot.structure as usize],
        kind if kind.has_members() => within[slot.structure as usize].saturating_add(1),
        _ => 0,
    }
}

fn least_levels_within(table: &Table) -> Vec<usize> {
    let mut within = vec![ENDLESS; table.structures.len()];
    // Inner structures come after the outer ones, or all before them. A round goes both ways.
    let (mut changed, ids) = (true, 0..table.structures.len());
    while std::mem::take(&mut changed) {
        for id in ids.clone().rev().chain(ids.clone()) {
            let structure = &table.structures[id];
            let of = |roles: &'static [Role]| {
                let members = table.members(structure).iter();
                let members = members.filter(|slot| roles.contains(&slot.role));
                members.map(|slot| least_levels(slot, &within))
            };
            let needed = || of(&[Role::Required, Role::Entry]).max();
            let now = of(&[Role::Alternative]).min().or_else(needed).unwrap_or(0);
            changed |= now < within[id];
            within[id] = now;
        }
    }
    within
}

/// Refuses a type that has no value, or none that any setting of the limits would let pass.
pub(super) fn refuse_endless(table: &Table, places: &[Place]) -> Result<(), SchemaError> {
    let within = least_levels_within(table);
    let can_end = |slot: &Slot| least_levels(slot, &within) != ENDLESS;
    let Some(mut id) = table.slots.iter().position(|slot| !can_end(slot)) else {
        let is_too_deep = |slot| least_levels(slot, &within) > MOST_LEVELS;
        return table
            .slots
            .iter()
            .position(is_too_deep)
            .map_or(Ok(()), |id| {
                let message =
                    format!("every value of this type has more than {MOST_LEVELS} levels");
                Err(places[id].error(message))
            });
    };
    // The slot may only lead to a circle of types. One step for each structure ends within it.
    for _ in &table.structures {
        let structure = table.structure(&table.slots[id]);
        let endless =
            |slot: &Slot| !matches!(slot.role, Role::Optional | Role::Substitute) && !can_end(slot);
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
    // For each structure that is indexed, the most untagged CHOICEs within each other in it.
    let mut done = vec![None; table.structures.len()];
    for id in 0..table.structures.len() {
        index_structure(table, id, 0, &mut done, places)?;
    }
    for id in 0..table.slots.len() {
        if table.slots[id].role == Role::Root {
            gather(table, id, 0, &mut done, places)?;
        }
    }
    Ok(())
}

fn index_structure(
    table: &mut Table,
    id: usize,
    depth: u32,
    done: &mut [Option<u32>],
    places: &[Place],
) -> Result<u32, SchemaError> {
    if let Some(height) = done[id] {
        return Ok(height);
    }
    let (first, end) = (
        table.structures[id].first as usize,
        table.structures[id].end as usize,
    );
    let mut height = 0;
    for slot in first..end {
        height = height.max(gather(table, slot, depth, done, places)?);
    }
    let (members, unordered) = (&mut table.slots[first..end], table.structures[id].unordered);
    refuse_clashes(members, unordered, &places[first..end])?;
    leave_tags_to_rivals(members, unordered);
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
            None => {
                let taken = (0..).zip(&mut *index);
                let taken = taken.filter(|&(tag, _)| member.starts.has(Tag(tag)));
                taken.for_each(|(_, entry)| *entry = position as u8);
            }
        }
    }
    index[Tag::END_OF_CONTENTS.0 as usize] = Structure::NONE;
    done[id] = Some(height);
    Ok(height)
}

/// Gives an untagged CHOICE its tags, and counts the untagged CHOICEs within each other from it on.
fn gather(
    table: &mut Table,
    id: usize,
    depth: u32,
    done: &mut [Option<u32>],
    places: &[Place],
) -> Result<u32, SchemaError> {
    let slot = &table.slots[id];
    if slot.kind != Kind::Choice || !slot.wrappers.is_empty() {
        return Ok(0);
    }
    let structure = slot.structure as usize;
    if depth + done[structure].unwrap_or(0) > MAX_UNTAGGED {
        return Err(places[id].error(format!(
            "`{}` is a CHOICE within itself, so it needs a tag",
            slot.name
        )));
    }
    let height = index_structure(table, structure, depth + 1, done, places)?;
    let alternatives = table.members(&table.structures[structure]);
    let starts = || alternatives.iter().map(|alternative| &alternative.starts);
    let own: Vec<Tag> = starts().flat_map(stated).copied().collect();
    table.slots[id].starts = match starts().find(|starts| starts.tags().is_none()) {
        None => Starts::Several(own.into()),
        Some(Starts::Other(_)) => Starts::Other(Box::new(OtherTags {
            own,
            taken: Vec::new(),
        })),
        Some(_) => Starts::Anything,
    };
    Ok(height + 1)
}

/// The tags that a slot names.
fn stated(starts: &Starts) -> &[Tag] {
    match starts {
        Starts::Other(tags) => &tags.own,
        _ => starts.tags().unwrap_or_default(),
    }
}

/// The positions of the earlier members that could stand where the one at `position` does.
fn rivals(members: &[Slot], position: usize, unordered: bool) -> impl Iterator<Item = usize> {
    let earliest = if unordered {
        0
    } else {
        members[position].earliest
    };
    (earliest.into()..position).filter(move |&rival| {
        members[rival].role != Role::Substitute || members[rival].earliest >= earliest
    })
}

/// Tells each member that takes the other tags which ones its rivals have.
fn leave_tags_to_rivals(members: &mut [Slot], unordered: bool) {
    let is_other = |member: &Slot| matches!(member.starts, Starts::Other(_));
    if !members.iter().any(is_other) {
        return;
    }
    for position in 0..members.len() {
        for rival in Vec::from_iter(rivals(members, position, unordered)) {
            for (open, named) in [(position, rival), (rival, position)] {
                let taken = stated(&members[named].starts).to_vec();
                if let Starts::Other(tags) = &mut members[open].starts {
                    tags.taken.extend(taken);
                }
            }
        }
    }
}

/// X.680 §25.6, §27.3 and §29.3: the alternatives of a CHOICE and the members of a SET differ in
/// tag, and so do the members of a run of optional ones and the member after it.
fn refuse_clashes(members: &[Slot], unordered: bool, places: &[Place]) -> Result<(), SchemaError> {
    for (position, member) in members.iter().enumerate() {
        for rival in rivals(members, position, unordered).map(|rival| &members[rival]) {
            let clash = match (&member.starts, &rival.starts) {
                (Starts::Anything, _)
                | (_, Starts::Anything)
                | (Starts::Other(_), Starts::Other(_)) => Some("any tag".to_owned()),
                (own, other) => stated(own)
                    .iter()
                    .find(|tag| stated(other).contains(tag))
                    .map(|tag| format!("the tag {tag}")),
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
