//! A schema compiled for the engine: flat vectors that refer to each other by position.

use super::extension::OpenType;
use super::fact::Facts;
use super::plan::Plan;
use super::{Kind, Rule};
use crate::ber::Tag;
use crate::ber::read::{self, Header};
use crate::error::Error;
use crate::helpers::Family;
use crate::store::Store;

#[derive(Debug)]
pub(crate) struct Table {
    /// The first is the root.
    pub slots: Vec<Slot>,
    pub structures: Vec<Structure>,
    /// The values of the members that have a default.
    pub defaults: Store,
    pub plan: Plan,
}

impl Table {
    pub const ROOT: u32 = 0;

    #[inline(always)]
    pub fn slot(&self, id: u32) -> &Slot {
        &self.slots[id as usize]
    }

    #[inline(always)]
    pub fn structure(&self, slot: &Slot) -> &Structure {
        &self.structures[slot.structure as usize]
    }

    #[inline(always)]
    pub fn members(&self, structure: &Structure) -> &[Slot] {
        &self.slots[structure.first as usize..structure.end as usize]
    }

    /// The first member from position `next` on that can start with `tag`.
    pub fn member_from(&self, structure: &Structure, next: u8, tag: Tag) -> Option<(u32, &Slot)> {
        let mut members = (structure.first..)
            .zip(self.members(structure))
            .skip(next.into());
        members.find(|(_, slot)| slot.starts.has(tag))
    }

    /// The optional, constructed member whose tag `element` has, if `element` is primitive and holds
    /// no BER, so that it cannot be that member. CAP phase 3 has such an octet where phase 2 has
    /// `na-info`, and some stacks send it in both. Lenient reading keeps it as unknown.
    #[inline(never)]
    pub fn misfit(&self, structure: &Structure, element: &Header, input: &[u8]) -> Option<&Slot> {
        let contents = &input[element.start..element.end];
        if element.constructed || contents.is_empty() || read::header(contents, 0).is_ok() {
            return None;
        }
        let is_out_of_reach = |slot: &Slot| {
            let constructed = match slot.wrappers.first() {
                Some(wrapper) => !wrapper.containing,
                None => matches!(slot.kind, Kind::Sequence | Kind::List),
            };
            constructed && slot.role == Role::Optional
        };
        let members = self.members(structure).iter();
        let mut owners = members.filter(|slot| slot.starts.has(element.tag));
        owners
            .clone()
            .next()
            .filter(|_| owners.all(is_out_of_reach))
    }

    #[inline(always)]
    pub fn alternative(&self, structure: &Structure, tag: Tag) -> Option<(u32, &Slot)> {
        let position = structure.position(tag);
        match self.members(structure).get(position) {
            Some(slot) => Some((structure.first + position as u32, slot)),
            None => self.member_from(structure, 0, tag),
        }
    }

    /// The slot of the strings that `slot`'s helpers describe: its own, or a list's entries.
    pub fn described<'a>(&'a self, slot: &'a Slot) -> &'a Slot {
        if slot.kind == Kind::List {
            self.slot(self.structure(slot).first)
        } else {
            slot
        }
    }
}

/// The members of a SEQUENCE, the alternatives of a CHOICE, or the one entry type of a list.
#[derive(Debug)]
pub(crate) struct Structure {
    /// Its slots are `first..end`.
    pub first: u32,
    pub end: u32,
    /// The position after the last required member.
    pub required_end: u8,
    pub extensible: bool,
    /// The structure is a SET, whose members may come in any order (X.690 §8.11.2).
    pub unordered: bool,
    pub has_defaults: bool,
    /// A member is an open type with known extensions.
    pub has_extensions: bool,
    /// For each small tag, the position of the first member that can start with it.
    pub index: [u8; 256],
}

impl Structure {
    pub const NONE: u8 = u8::MAX;

    #[inline(always)]
    pub fn position(&self, tag: Tag) -> usize {
        self.index
            .get(tag.0 as usize)
            .copied()
            .unwrap_or(Self::NONE)
            .into()
    }
}

/// A place for a value: a member, an alternative, a list's entry or the root.
#[derive(Debug)]
pub(crate) struct Slot {
    pub kind: Kind,
    pub role: Role,
    /// The position after the last required member before this one.
    pub earliest: u8,
    /// The position of the first member that may follow this one.
    pub resume: u8,
    /// The string is written as a constructed one of a single segment.
    pub segmented: bool,
    /// A SET or SET OF.
    pub set: bool,
    /// The tag of the innermost element. A CHOICE and ANY have none.
    pub tag: Option<Tag>,
    pub structure: u32,
    pub range: (i64, i64),
    /// The elements around the value, outermost first.
    pub wrappers: Box<[Wrapper]>,
    pub starts: Starts,
    pub name: Box<str>,
    pub opening: crate::key::Opening,
    pub type_name: Option<Box<str>>,
    pub size: Option<(usize, usize)>,
    pub names: Box<[(Box<str>, i64)]>,
    pub family: Option<&'static Family>,
    /// Its default, as a node of [`Table::defaults`].
    pub default: Option<u32>,
    /// The member stands after the extension marker.
    pub is_addition: bool,
    /// The named values that stand after the extension marker.
    pub added_values: Box<[i64]>,
    pub rules: Vec<Rule>,
    pub facts: Facts,
    /// Only an ANY with at least one known extension has this.
    pub open: Option<Box<OpenType>>,
}

impl Slot {
    pub fn name_of(&self, value: i64) -> Option<&str> {
        self.names
            .iter()
            .find(|(_, number)| *number == value)
            .map(|(name, _)| &**name)
    }

    /// Whether an element of no known alternative can be told to belong to this CHOICE.
    pub fn takes_unknown_alternative(&self) -> bool {
        !self.wrappers.is_empty() || self.role == Role::Entry
    }

    /// Whether an element with this tag is a value of this slot, perhaps of an unknown alternative.
    #[inline]
    pub fn accepts(&self, tag: Tag) -> bool {
        self.starts.has(tag)
            || (self.kind == Kind::Choice
                && self.wrappers.is_empty()
                && self.takes_unknown_alternative())
    }

    #[inline(always)]
    pub fn admits(&self, value: i64) -> bool {
        self.range.0 <= value && value <= self.range.1
    }

    #[cold]
    pub fn out_of_range(&self, value: i64) -> Error {
        crate::error::out_of_range(self.range.0, self.range.1, value)
    }

    /// What belongs here, for a message: `SEQUENCE [UNIVERSAL 16]`.
    pub fn expectation(&self) -> String {
        let tags: Vec<_> = self
            .starts
            .tags()
            .unwrap_or_default()
            .iter()
            .map(Tag::to_string)
            .collect();
        let kind = if self
            .wrappers
            .first()
            .is_some_and(|wrapper| wrapper.containing)
        {
            Kind::OctetString
        } else {
            self.kind
        };
        format!("{kind} {}", tags.join(" or "))
            .trim_end()
            .to_owned()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Root,
    Required,
    Optional,
    /// Stands instead of the member just before it.
    Substitute,
    Alternative,
    Entry,
}

impl Role {
    pub fn in_sequence(self) -> bool {
        matches!(self, Self::Required | Self::Optional | Self::Substitute)
    }
}

/// The tags that a slot's outermost element can have.
#[derive(Debug, Clone)]
pub(crate) enum Starts {
    One(Tag),
    Several(Box<[Tag]>),
    /// `ANY (TAG OTHER)`, or an untagged CHOICE that has such an alternative.
    Other(Box<OtherTags>),
    Anything,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct OtherTags {
    /// The tags of the CHOICE's remaining alternatives.
    pub own: Vec<Tag>,
    /// The tags of the members that could stand in the same place. Any other tag will do.
    pub taken: Vec<Tag>,
}

impl Starts {
    #[inline]
    pub fn has(&self, tag: Tag) -> bool {
        match self {
            Self::One(one) => *one == tag,
            Self::Several(tags) => tags.contains(&tag),
            Self::Other(tags) => !tags.taken.contains(&tag),
            Self::Anything => true,
        }
    }

    /// The tags, unless any will do.
    pub fn tags(&self) -> Option<&[Tag]> {
        match self {
            Self::One(tag) => Some(std::slice::from_ref(tag)),
            Self::Several(tags) => Some(tags),
            Self::Other(_) | Self::Anything => None,
        }
    }
}

/// An element around a value that adds no key to the tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Wrapper {
    pub(crate) tag: Tag,
    pub(crate) containing: bool,
    pub(crate) size: Option<(usize, usize)>,
}

impl Wrapper {
    /// The element's tag.
    pub fn tag(&self) -> Tag {
        self.tag
    }

    /// Whether it is an OCTET STRING with BER inside, rather than an explicit tag.
    pub fn is_octet_string(&self) -> bool {
        self.containing
    }

    /// The count of octets that the standard allows in such a string.
    pub fn size(&self) -> Option<std::ops::RangeInclusive<usize>> {
        self.size.map(|(least, most)| least..=most)
    }
}
