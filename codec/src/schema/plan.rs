//! A table recast for the decoder's fast path: from identifier octets straight to what to do.
//!
//! Each structure has an [`Index`] that maps an identifier to a [`Step`], and a step holds all that
//! must be checked of that element. Order takes one comparison: members have positions, and the
//! decoder keeps the position of the next one that may come. For
//! `SEQUENCE { a [0] NULL OPTIONAL, b [1] INTEGER (0..9), c [2] OCTET STRING OPTIONAL }`:
//!
//! | Identifier | Action | In order if the next position is | Which becomes |
//! |---|---|---|---|
//! | `80` | `Null` | 0 | 1 |
//! | `81` | `Integer`, 0 to 9 | 0 or 1 | 2 |
//! | `82` | `String` | 2, since `b` is required | 3 |
//!
//! The structure is complete if it ends at position 2 or later. `a0`, `a1` and `a2` are left to the
//! general decoder, and any other identifier is that of an unknown member.

use super::Kind;
use super::table::{Role, Slot, Starts, Table};
use crate::ber::{Class, Tag};

/// An element's identifier as a small number: its one octet, or from 256 on a context tag of two.
pub(crate) type Key = usize;
const KEYS: usize = 512;
/// Stands for every identifier that has no key. It is that of `9f 00`, a padded `[0]`.
const NO_KEY: Key = 256;

/// The key of an identifier whose first octet announces more.
#[inline(always)]
pub(crate) fn high_key(first: u8, number: u8) -> Key {
    match first & 0xdf == 0x9f && number < 0x80 {
        true => 256 + (usize::from(first & 0x20) << 2 | usize::from(number)),
        false => NO_KEY,
    }
}

pub(crate) fn key(tag: Tag, constructed: bool) -> Option<Key> {
    let (number, form) = (u8::try_from(tag.number()).ok()?, u8::from(constructed) << 5);
    match (number, tag.class()) {
        (..0x1f, class) => Some(((class as u8) << 6 | form | number).into()),
        (..0x80, Class::Context) => Some(high_key(0x9f | form, number)),
        _ => None,
    }
}

/// The members of one structure, by their keys.
#[derive(Debug)]
pub(crate) struct Index {
    /// The step of the first member with that key, or one of the marks below.
    pub steps: [u16; KEYS],
    /// The position that the members must reach.
    pub required_end: u8,
    /// The structure takes unknown members, and an element that has no key is one.
    pub all_keyed: bool,
}

impl Index {
    /// Left to the general decoder.
    const NONE: u16 = u16::MAX;
    /// The identifier has further octets.
    pub const HIGH_TAG: u16 = u16::MAX - 1;
    /// No member of this SEQUENCE has the tag.
    pub const UNKNOWN: u16 = u16::MAX - 2;
    /// The identifier has no key. This is the lowest mark.
    pub const UNKEYED: u16 = u16::MAX - 3;
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// The first steps are those of the table's slots, by the same numbers.
    pub steps: Vec<Step>,
    /// The first takes the root's own element. After it comes one for each of the table's structures.
    pub indexes: Vec<Index>,
    /// The most levels that a tree can have, or `u32::MAX` if a type contains itself.
    pub levels: u32,
}

/// What to do with an element.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub action: Action,
    /// The element is in order if the next position is from `earliest` to `earliest + leeway`.
    pub earliest: u8,
    pub leeway: u8,
    /// The next position after this element.
    pub resume: u8,
    /// The index of the members in the element, or the step of the element inside a wrapper.
    pub inner: u16,
    /// The step of the next member that has the same key.
    pub same_key: u16,
    /// The key of the element.
    pub key: u16,
    pub range: (i64, i64),
}

impl Step {
    /// Whether the element is in order where `next` is the first position that may come.
    #[inline(always)]
    pub fn follows(&self, next: u8) -> bool {
        next.wrapping_sub(self.earliest) <= self.leeway
    }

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
        if 2 * table.slots.len() + wrappers + table.structures.len() >= Index::UNKEYED.into() {
            return Self::default();
        }
        let mut plan = Self {
            steps: table.slots.iter().map(|slot| step(slot, 0)).collect(),
            indexes: Vec::with_capacity(table.structures.len() + 1),
            levels: levels(table),
        };
        for (id, slot) in table.slots.iter().enumerate() {
            let (mut outer, mut level) = (id, 0);
            while plan.steps[outer].action >= Action::Unwrap {
                plan.steps[outer].inner = plan.steps.len() as u16;
                (outer, level) = (plan.steps.len(), level + 1);
                plan.steps.push(step(slot, level));
            }
        }
        let mut kinds = vec![Kind::Choice; table.structures.len()];
        for slot in table.slots.iter().filter(|slot| slot.kind.has_members()) {
            kinds[slot.structure as usize] = slot.kind;
        }
        plan.add_index(table, Kind::Choice, Table::ROOT..Table::ROOT + 1, 0);
        for (structure, kind) in table.structures.iter().zip(kinds) {
            plan.add_index(
                table,
                kind,
                structure.first..structure.end,
                structure.required_end,
            );
        }
        plan
    }

    fn add_index(
        &mut self,
        table: &Table,
        kind: Kind,
        members: std::ops::Range<u32>,
        required_end: u8,
    ) {
        let required_end = required_end.max((kind == Kind::Choice).into());
        let slots = || members.clone().map(|id| table.slot(id));
        let takes_unknown =
            kind == Kind::Sequence && slots().all(|slot| slot.starts.tags().is_some());
        let mut steps = [if takes_unknown {
            Index::UNKNOWN
        } else {
            Index::NONE
        }; KEYS];
        for id in members.clone().rev() {
            let (slot, step) = (table.slot(id), &mut self.steps[id as usize]);
            if slot.role.in_sequence() {
                (step.earliest, step.resume) = (slot.earliest, slot.resume);
                step.leeway = (id - members.start) as u8 - slot.earliest;
            }
            match &slot.starts {
                &Starts::One(tag) => {
                    let own = Key::from(step.key);
                    step.same_key = steps.get(own).copied().unwrap_or(Index::NONE);
                    // This member comes first for its tag in either form, so it hides later ones.
                    keys(tag).for_each(|key| {
                        steps[key] = if key == own { id as u16 } else { Index::NONE }
                    });
                }
                Starts::Several(tags) => tags
                    .iter()
                    .flat_map(|&tag| keys(tag))
                    .for_each(|key| steps[key] = id as u16),
                // Left to the general decoder.
                Starts::Other(_) => {}
                Starts::Anything => steps.fill(id as u16),
            }
        }
        for form in [0, 0x20] {
            // The tag of an end-of-contents mark, and low tags that are padded to two octets.
            steps[usize::from(form)] = Index::NONE;
            steps[high_key(0x9f | form, 0)..high_key(0x9f | form, 0x1f)].fill(Index::NONE);
            (0..4).for_each(|class| steps[usize::from(class << 6 | form | 0x1f)] = Index::HIGH_TAG);
        }
        steps[NO_KEY] = Index::UNKEYED;
        let mut tags = slots().flat_map(|slot| slot.starts.tags().unwrap_or_default());
        let all_keyed = takes_unknown && tags.all(|&tag| key(tag, false).is_some());
        self.indexes.push(Index {
            steps,
            required_end,
            all_keyed,
        });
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
fn step(slot: &Slot, level: usize) -> Step {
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
        leeway: 0,
        // After an entry another may follow, and after an alternative or the root nothing.
        resume: (slot.role != Role::Entry).into(),
        inner: (slot.structure as u16).wrapping_add(1),
        same_key: Index::NONE,
        key: key.map_or(Index::NONE, |key| key as u16),
        range: slot.range,
    }
}
