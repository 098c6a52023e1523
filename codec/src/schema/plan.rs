//! A table recast for the decoder's fast path: from identifier octets straight to what to do.

use super::Kind;
use super::table::{Role, Slot, Starts, Table};
use crate::ber::{Class, Tag};

/// An element's identifier as a small number: its one octet, or from 256 on a context tag of two.
pub(crate) type Key = usize;
const KEYS: usize = 512;
/// For each key, the first step of a structure that takes it.
pub(crate) type Doors = [u16; KEYS];

#[inline(always)]
pub(crate) fn high_key(first: u8, number: u8) -> Option<Key> {
    (first & 0xdf == 0x9f && number < 0x80)
        .then(|| 256 + (usize::from(first & 0x20) << 2 | usize::from(number)))
}

fn key(tag: Tag, constructed: bool) -> Option<Key> {
    let (number, form) = (u8::try_from(tag.number()).ok()?, u8::from(constructed) << 5);
    match (number, tag.class()) {
        (..0x1f, class) => Some(((class as u8) << 6 | form | number).into()),
        (_, Class::Context) => high_key(0x9f | form, number),
        _ => None,
    }
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// The first steps are those of the table's slots, by the same numbers.
    pub steps: Vec<Step>,
    /// Those of each structure, and last those of the root.
    pub doors: Vec<Doors>,
    /// The most levels that a tree can have, or `u32::MAX` if a type contains itself.
    pub levels: u32,
}

/// What to do with an element.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub action: Action,
    /// It is in order if the position that may come next is from `earliest` to `earliest + slack`.
    pub earliest: u8,
    pub slack: u8,
    pub resume: u8,
    /// The position that must be reached within the element.
    pub required_end: u8,

    /// The doors within the element, or the step of the element inside a wrapper.
    pub inner: u16,
    /// The step of the next member that has the same key.
    pub twin: u16,
    /// The key of the element.
    pub key: u16,
    pub range: (i64, i64),
}

impl Step {
    pub const NONE: u16 = u16::MAX;

    #[inline(always)]
    pub fn admits(&self, value: i64) -> bool {
        self.range.0 <= value && value <= self.range.1
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(crate) enum Action {
    String,
    Integer,
    Boolean,
    Null,
    Bits,
    ObjectIdentifier,
    Any,

    /// Its contents are members, entries, or one alternative.
    Enter,
    /// Its contents are one more element of the same value, which the step `inner` reads.
    Unwrap,
    /// The step `inner` reads the whole element: an ANY, or the alternative of an untagged CHOICE.
    Whole,
}

impl Plan {
    /// A table too large to number gets an empty plan, which takes no message.
    pub fn new(table: &Table) -> Self {
        let wrappers: usize = table.slots.iter().map(|slot| slot.wrappers.len()).sum();
        if 2 * table.slots.len() + wrappers + table.structures.len() >= Step::NONE.into() {
            return Self::default();
        }
        let mut plan = Self {
            steps: table
                .slots
                .iter()
                .map(|slot| step(table, slot, 0))
                .collect(),
            doors: Vec::with_capacity(table.structures.len() + 1),
            levels: levels(table),
        };
        for (id, slot) in table.slots.iter().enumerate() {
            let (mut outer, mut level) = (id, 0);
            while plan.steps[outer].action >= Action::Unwrap {
                plan.steps[outer].inner = plan.steps.len() as u16;
                (outer, level) = (plan.steps.len(), level + 1);
                plan.steps.push(step(table, slot, level));
            }
        }
        for structure in &table.structures {
            plan.add_doors(table, structure.first..structure.end);
        }
        plan.add_doors(table, Table::ROOT..Table::ROOT + 1);
        plan
    }

    fn add_doors(&mut self, table: &Table, members: std::ops::Range<u32>) {
        let mut doors = [Step::NONE; KEYS];
        for id in members.clone().rev() {
            let (slot, step) = (table.slot(id), &mut self.steps[id as usize]);

            if slot.role.in_sequence() {
                (step.earliest, step.resume) = (slot.earliest, slot.resume);
                step.slack = (id - members.start) as u8 - slot.earliest;
            }
            match &slot.starts {
                &Starts::One(tag) => {
                    step.twin = doors
                        .get(usize::from(step.key))
                        .copied()
                        .unwrap_or(Step::NONE);
                    // This member comes first for its tag in either form, so it hides later ones.
                    keys(tag).for_each(|key| {
                        doors[key] = if key == Key::from(step.key) {
                            id as u16
                        } else {
                            Step::NONE
                        }
                    });
                }
                Starts::Several(tags) => tags
                    .iter()
                    .flat_map(|&tag| keys(tag))
                    .for_each(|key| doors[key] = id as u16),
                // Left to the general decoder.
                Starts::Other(_) => {}
                Starts::Anything => doors.fill(id as u16),
            }
        }
        self.doors.push(doors);
    }
}

fn levels(table: &Table) -> u32 {
    /// No standard's type comes near this, so whatever reaches it is left to the general decoder.
    const ENDLESS: u32 = 32;
    let mut levels = vec![1; table.structures.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, structure) in table.structures.iter().enumerate().rev() {
            let inner = table
                .members(structure)
                .iter()
                .filter(|slot| slot.kind.has_members());
            let deepest = inner
                .map(|slot| levels[slot.structure as usize])
                .max()
                .unwrap_or(0);
            if deepest == ENDLESS {
                return u32::MAX;
            }
            changed |= std::mem::replace(&mut levels[id], deepest + 1) <= deepest;
        }
    }
    levels.into_iter().max().unwrap_or(0)
}

fn keys(tag: Tag) -> impl Iterator<Item = Key> {
    [false, true]
        .into_iter()
        .filter_map(move |constructed| key(tag, constructed))
}

/// The step of wrapper number `level`, or after those the steps of the value's own element.
fn step(table: &Table, slot: &Slot, level: usize) -> Step {
    let wrapper = slot.wrappers.get(level);
    let action = match (slot.kind, slot.wrappers.len() as isize - level as isize) {
        (Kind::Choice, 1 | ..0) | (Kind::Sequence | Kind::List, ..=0) => Action::Enter,
        (_, 1..) => Action::Unwrap,
        (Kind::Choice | Kind::Any, 0) => Action::Whole,
        (Kind::Integer | Kind::Enumerated, _) => Action::Integer,
        (Kind::Null, _) => Action::Null,
        (Kind::Boolean, _) => Action::Boolean,
        (Kind::OctetString | Kind::CharacterString, _) => Action::String,
        (Kind::BitString, _) => Action::Bits,
        (Kind::ObjectIdentifier, _) => Action::ObjectIdentifier,
        (Kind::Any, _) => Action::Any,
    };
    let key = match wrapper {
        Some(wrapper) => key(wrapper.tag, !wrapper.containing),
        None => slot.tag.and_then(|tag| key(tag, slot.kind.has_members())),
    };
    Step {
        action,
        earliest: 0,
        slack: 0,
        // After an entry another may follow, and after an alternative or the root nothing.
        resume: (slot.role != Role::Entry).into(),
        required_end: match slot.kind {
            Kind::Sequence => table.structure(slot).required_end,
            kind => (kind == Kind::Choice).into(),
        },
        inner: slot.structure as u16,
        twin: Step::NONE,
        key: key.map_or(Step::NONE, |key| key as u16),
        range: slot.range,
    }
}
