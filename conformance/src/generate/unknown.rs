//! Puts elements that the schema does not know into a case.

use sigcodec::schema::{Class, Kind, Member};

use super::{Body, Node, family};
use crate::ber::{Element, Liberties, Spelling, Tag};
use crate::dice::Dice;

/// Above the tags that any release uses, and on both sides of where a tag takes a third octet.
const LATER: [Tag; 4] = [
    Tag(Class::Context, 99),
    Tag(Class::Context, 127),
    Tag(Class::Context, 128),
    Tag(Class::Context, 16_384),
];

/// What vendors use, and what lies close to the known tags.
const FOREIGN: [Tag; 8] = [
    Tag(Class::Private, 1),
    Tag(Class::Private, 2),
    Tag(Class::Private, 31),
    Tag(Class::Application, 0),
    Tag(Class::Context, 9),
    Tag(Class::Context, 30),
    Tag(Class::Context, 31),
    Tag::OCTET_STRING,
];

/// Where unknown elements go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Placement {
    /// At the end of a SEQUENCE that the standard marks extensible, as a later release would
    /// put them. Any codec must read such a message.
    Extension,
    /// Between any members of any SEQUENCE, or as the alternative of a CHOICE.
    Anywhere,
}

fn is_free(member: Member<'_>, Tag(class, number): Tag) -> bool {
    !member
        .members()
        .any(|known| known.can_start_with(class, number))
}

fn has_room(root: &Node<'_>, route: &[usize], placement: Placement) -> bool {
    let member = root.at(route).member;
    let is_entry = !route.is_empty() && member.name().is_empty();
    let can_hold = match (member.kind(), placement) {
        (Kind::Sequence, Placement::Extension) => member.is_extensible(),
        (Kind::Sequence, Placement::Anywhere) => true,
        // Without a tag around it, nothing says that an unknown element belongs to the CHOICE.
        (Kind::Choice, Placement::Anywhere) => is_entry || !member.wrappers().is_empty(),
        _ => false,
    };
    can_hold && is_free(member, LATER[0])
}

/// Inserts one element where `allowed`, and says where it went. Some schemas have no such place.
pub(crate) fn insert(
    root: &mut Node<'_>,
    dice: &mut Dice<'_>,
    allowed: Placement,
) -> Option<Placement> {
    let parents = root.routes(|_, route| has_room(root, route, allowed));
    let (_, route) = dice.keyed(&parents, |&(place, _)| place)?;
    let extensible = has_room(root, route, Placement::Extension);
    let parent = root.at_mut(route);
    let anywhere = allowed == Placement::Anywhere;
    let tags = LATER.iter().chain(FOREIGN.iter().filter(|_| anywhere));
    let tags: Vec<_> = tags
        .copied()
        .filter(|&tag| is_free(parent.member, tag))
        .collect();
    let tag = dice.one_of(&tags);
    let element = if dice.chance(1, 2) && tag != Tag::OCTET_STRING {
        let inner = (0..dice.below(3)).map(|_| family::any_element(dice));
        Element::Constructed(tag, inner.collect())
    } else {
        let length = dice.one_of(&[0, 1, 2, 5, 127, 128]);
        Element::Primitive(tag, Kind::Any, dice.filler().octets(length))
    };
    let octets = if dice.chance(1, 3) {
        Spelling::draw(dice, Liberties::LEGAL).write(&element)
    } else {
        element.octets()
    };
    if parent.member.kind() == Kind::Choice {
        parent.children.clear();
    }
    let count = parent.children.len();
    let before = if anywhere { dice.below(count + 1) } else { 0 };
    let unknown = Node {
        children: Vec::new(),
        body: Body::Unknown(octets),
        ..*parent
    };
    parent.children.insert(count - before, unknown);
    Some(if extensible && before == 0 && LATER.contains(&tag) {
        Placement::Extension
    } else {
        Placement::Anywhere
    })
}
