//! Compares two values by what they put on the wire: tags, types, ranges, sizes and named values.

use std::collections::{HashSet, VecDeque};
use std::ops::RangeInclusive;

use super::{Aspect, BOTH_WAYS, Found, HARMLESS, Place, Sides, folded, pair};
use crate::schema::{Extension, Kind, Member, Schema, Wrapper};

impl Schema {
    /// The value itself, without the CHOICE that [`root`](Self::root) puts around a bare one.
    pub(crate) fn value(&self) -> Member<'_> {
        let root = self.root();
        let is_holder = root.kind() == Kind::Choice
            && root.type_name().is_none()
            && root.wrappers().is_empty()
            && root.members().len() == 1;
        let is_bare = |one: &Member| is_holder && one.name() == one.type_name().unwrap_or("value");
        root.members().find(is_bare).unwrap_or(root)
    }
}

/// A member, without the wrappers that have been compared already.
#[derive(Clone, Copy)]
pub(super) struct Node<'s> {
    pub member: Member<'s>,
    pub wrappers: &'s [Wrapper],
    /// What can stand instead of it. On the wire the two are an untagged CHOICE.
    pub substitute: Option<Member<'s>>,
}

impl<'s> Node<'s> {
    pub fn new(member: Member<'s>) -> Self {
        Self {
            member,
            wrappers: member.wrappers(),
            substitute: None,
        }
    }

    fn kind(self) -> Kind {
        if self.substitute.is_some() {
            Kind::Choice
        } else {
            self.member.kind()
        }
    }

    /// The wrappers around the alternatives of a CHOICE, or around any other value.
    fn around(self) -> &'s [Wrapper] {
        if self.substitute.is_some() {
            &[]
        } else {
            self.wrappers
        }
    }

    /// Each element's tag, outermost first.
    pub fn tags(self) -> Vec<String> {
        let opaque = self.member.outer_tags().filter(|_| self.member.is_opaque());
        let own = self
            .member
            .tag()
            .or(opaque.and_then(|tags| tags.first().copied()));
        let own = own.filter(|_| self.substitute.is_none());
        self.around()
            .iter()
            .map(Wrapper::tag)
            .chain(own)
            .map(|tag| tag.to_string())
            .collect()
    }

    /// The alternatives of a CHOICE. Any other value is its own one, inside `skipped` wrappers.
    fn alternatives(self, skipped: usize) -> Vec<Self> {
        match self.substitute {
            Some(substitute) => vec![
                Self {
                    substitute: None,
                    ..self
                },
                Self::new(substitute),
            ],
            None if self.kind() == Kind::Choice => self.member.members().map(Self::new).collect(),
            None => vec![Self {
                wrappers: &self.wrappers[skipped..],
                ..self
            }],
        }
    }
}

/// The walk over two schemas.
pub(super) struct Values<'s, 'f> {
    pub found: &'f mut Found,
    pub waiting: VecDeque<(Sides<Node<'s>>, Place)>,
    /// The pairs of structures that have been entered, since a type can contain itself.
    entered: HashSet<Sides<usize>>,
}

impl<'s> Values<'s, '_> {
    pub fn compare(roots: Sides<Member<'s>>, place: Place, found: &mut Found) {
        let waiting = VecDeque::from([(roots.map(Node::new), place)]);
        let mut values = Values {
            found,
            waiting,
            entered: HashSet::new(),
        };
        while let Some((nodes, place)) = values.waiting.pop_front() {
            values.value(nodes, place);
        }
    }

    fn value(&mut self, nodes: Sides<Node<'s>>, mut place: Place) {
        let (kinds, members) = (nodes.map(Node::kind), nodes.map(|node| node.member));
        if [0, 1]
            .into_iter()
            .any(|side| self.is_unopened(nodes, side, &place))
        {
            return;
        }
        let types = nodes.map(|node| {
            if node.substitute.is_some() {
                "two members".to_owned()
            } else {
                described(node.member)
            }
        });
        if let Some(side) = [0, 1]
            .into_iter()
            .find(|&side| kinds[side] == Kind::Choice && kinds[1 - side] != Kind::Choice)
        {
            // A CHOICE of one alternative is on the wire what that alternative is.
            let (outer, other) = (nodes[side].around(), nodes[1 - side].wrappers);
            let is_around = outer.len() <= other.len()
                && outer.iter().zip(other).all(|(a, b)| a.tag() == b.tag());
            self.found
                .both(&place, Aspect::Type, types, [!is_around; 2]);
            if is_around {
                self.alternatives(nodes, outer.len(), &place);
            }
            return;
        }
        let tags = nodes.map(Node::tags);
        let is_implied = members.iter().all(|member| member.wrappers().is_empty())
            && tags.iter().flatten().all(|tag| tag.contains("UNIVERSAL"));
        if !is_implied || types[0] == types[1] {
            self.found.both(
                &place,
                Aspect::Tag,
                tags.each_ref().map(|tags| listed(tags)),
                BOTH_WAYS,
            );
        }
        if let [Some(a), Some(b)] = members.map(Member::type_name) {
            place.in_type = format!("{a} {b}");
        }
        let contents = kinds.map(|kind| match kind {
            Kind::Enumerated => Kind::Integer,
            Kind::CharacterString => Kind::OctetString,
            kind => kind,
        });
        let is_unordered = members.map(|member| member.is_set() && member.kind() == Kind::Sequence);
        let is_other = contents[0] != contents[1] || is_implied && tags[0] != tags[1];
        let breaks = [0, 1].map(|side| is_other || is_unordered[side] && !is_unordered[1 - side]);
        self.found.both(&place, Aspect::Type, types, breaks);
        for (a, b) in nodes[0].around().iter().zip(nodes[1].around()) {
            self.sizes([a, b].map(Wrapper::size), &place);
        }
        match contents {
            [a, b] if a != b => {}
            [Kind::Choice, _] => self.alternatives(nodes, 0, &place),
            [Kind::Sequence, _] if self.enters(members) => self.sequence(members, &place),
            [Kind::Sequence, _] => {}
            [Kind::List, _] => {
                self.sizes(members.map(Member::size), &place);
                if let ([Some(a), Some(b)], true) =
                    (members.map(Member::entry), self.enters(members))
                {
                    self.waiting
                        .push_back(([a, b].map(Node::new), place.join("")));
                }
            }
            [Kind::Any, _] => {
                self.leaf(members, &place);
                self.extensions(members.map(Member::extensions), &place);
            }
            _ => self.leaf(members, &place),
        }
    }

    /// A receiver keeps or discards an extension that it does not know, so that breaks nothing.
    fn extensions(&mut self, lists: Sides<&[Extension]>, place: &Place) {
        for positions in pair(lists, &[&|one| vec![one.code().to_string()]]) {
            let both = [0, 1].map(|side| Some(&lists[side][positions[side]?]));
            if let [Some(a), Some(b)] = both {
                let roots = [a, b].map(|one| one.schema().value());
                Values::compare(roots, place.join(a.name()), self.found);
                continue;
            }
            let stated = both.map(|one| one.map(|one| format!("{} ({})", one.name(), one.code())));
            self.found.add(place, Aspect::Extension, stated, HARMLESS);
        }
    }

    /// Whether `side` leaves as octets what the other side has a type for, which it then reports.
    fn is_unopened(&mut self, nodes: Sides<Node<'s>>, side: usize, place: &Place) -> bool {
        let (own, other) = (nodes[side], nodes[1 - side]);
        let (tags, others) = (own.tags(), other.tags());
        let holder = other
            .around()
            .get(own.around().len())
            .filter(|wrapper| wrapper.is_octet_string());
        let is_opaque = own.member.is_opaque();
        let fits = match own.kind() {
            Kind::Any if is_opaque && !other.member.is_opaque() => {
                tags.is_empty() || others.first() == tags.first()
            }
            Kind::Any if other.kind() != Kind::Any => {
                others.starts_with(&tags) && other.around().len() >= tags.len()
            }
            Kind::OctetString if holder.is_some() => others.starts_with(&tags),
            _ => return false,
        };
        let mut breaks = [!fits; 2];
        // An opaque value stands for a type that is not known, so nothing can be said against it.
        breaks[side] |= !is_opaque;
        let stated = nodes.map(|node| tagged(node));
        self.found.both(place, Aspect::Type, stated, breaks);
        if let Some(holder) = holder.filter(|_| own.kind() == Kind::OctetString) {
            let mut sizes = [own.member.size(), holder.size()];
            sizes.rotate_left(side);
            self.sizes(sizes, place);
        }
        true
    }

    fn enters(&mut self, members: Sides<Member<'s>>) -> bool {
        let first = |member: Member| {
            member
                .members()
                .chain(member.entry())
                .next()
                .unwrap_or(member)
                .id()
        };
        self.entered.insert(members.map(first))
    }

    fn alternatives(&mut self, nodes: Sides<Node<'s>>, skipped: usize, place: &Place) {
        let are_choices = nodes
            .iter()
            .all(|node| node.member.kind() == Kind::Choice && node.substitute.is_none());
        let members = nodes.map(|node| node.member);
        if !are_choices || self.enters(members) {
            let extensible =
                members.map(|member| member.kind() == Kind::Choice && member.is_extensible());
            self.choice(
                nodes.map(|node| node.alternatives(skipped)),
                extensible,
                are_choices,
                place,
            );
        }
    }

    fn leaf(&mut self, members: Sides<Member<'s>>, place: &Place) {
        self.sizes(members.map(Member::size), place);
        if let [Some(a), Some(b)] = members.map(Member::family) {
            self.found.both(place, Aspect::Helpers, [a, b], HARMLESS);
        }
        let names =
            members.map(|member| Vec::from_iter(member.named_values().chain(member.named_bits())));
        let is_closed = members.map(|member| member.kind() == Kind::Enumerated);
        let admits = |side: usize, number: i64| {
            members[side]
                .range()
                .is_none_or(|range| range.contains(&number))
        };
        if let [Some(a), Some(b)] = members.map(Member::range) {
            let ranges = [a, b];
            let breaks = [0, 1].map(|side| match is_closed[side] {
                true => names[side]
                    .iter()
                    .any(|&(_, number)| !admits(1 - side, number)),
                false => is_closed[1 - side] || exceeds(&ranges[side], &ranges[1 - side]),
            });
            self.found.both(
                place,
                Aspect::Range,
                ranges.map(|range| span(range, i64::MIN, i64::MAX)),
                breaks,
            );
        }
        let named = |side: usize, position: usize| {
            format!("{} ({})", names[side][position].0, names[side][position].1)
        };
        for pair in pair(
            [&names[0][..], &names[1][..]],
            &[&|one| vec![folded(one.0)], &|one| vec![one.1.to_string()]],
        ) {
            match pair {
                [Some(a), Some(b)] if names[0][a].1 == names[1][b].1 => {
                    self.found
                        .both(place, Aspect::Name, [named(0, a), named(1, b)], HARMLESS)
                }
                [Some(a), Some(b)] => {
                    self.found
                        .both(place, Aspect::Value, [named(0, a), named(1, b)], BOTH_WAYS)
                }
                [Some(a), None] => {
                    self.found
                        .only(place, Aspect::Value, 0, named(0, a), [is_closed[1], false])
                }
                [None, Some(b)] => {
                    self.found
                        .only(place, Aspect::Value, 1, named(1, b), [is_closed[0], false])
                }
                [None, None] => {}
            }
        }
    }

    fn sizes(&mut self, sizes: Sides<Option<RangeInclusive<usize>>>, place: &Place) {
        let sizes = sizes.map(|size| size.unwrap_or(0..=usize::MAX));
        let breaks = [0, 1].map(|side| exceeds(&sizes[side], &sizes[1 - side]));
        self.found.both(
            place,
            Aspect::Size,
            sizes.map(|size| span(size, usize::MAX, usize::MAX)),
            breaks,
        );
    }
}

fn exceeds<T: PartialOrd>(one: &RangeInclusive<T>, other: &RangeInclusive<T>) -> bool {
    one.start() < other.start() || one.end() > other.end()
}

/// `min` and `max` are the ends that stand for no bound.
fn span<T: PartialEq + ToString>(range: RangeInclusive<T>, min: T, max: T) -> String {
    let end = |end: &T, open: T, word: &str| {
        if *end == open {
            word.to_owned()
        } else {
            end.to_string()
        }
    };
    match (end(range.start(), min, "MIN"), end(range.end(), max, "MAX")) {
        (least, most) if least == most => least,
        (least, most) => format!("{least}..{most}"),
    }
}

fn listed(tags: &[String]) -> String {
    if tags.is_empty() {
        "none".to_owned()
    } else {
        tags.join(" around ")
    }
}

/// The type, in the words of the notation.
pub(super) fn described(member: Member) -> String {
    let kind = match member.kind() {
        Kind::Any if member.is_opaque() => "opaque".to_owned(),
        Kind::Sequence if member.is_set() => "SET".to_owned(),
        Kind::List if member.is_set() => "SET OF".to_owned(),
        kind => kind.to_string(),
    };
    match member.wrappers().iter().any(Wrapper::is_octet_string) {
        true => format!("OCTET STRING (CONTAINING {kind})"),
        false => kind,
    }
}

/// The type, after the tags that it does not imply.
pub(super) fn tagged(node: Node) -> String {
    let mut words = node.tags();
    words.retain(|tag| !tag.contains("UNIVERSAL"));
    words.push(described(node.member));
    words.join(" ")
}
