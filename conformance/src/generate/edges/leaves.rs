//! The edge values of numbers, flags and strings.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use sigcodec::hex;
use sigcodec::schema::{Demand, Kind, Member};

use super::{Edges, LARGEST};
use crate::coverage::{LENGTHS, VALUES};
use crate::dice::{Dice, Stream};
use crate::generate::family::{self, Alphabet, Bias, Draft, Sweep, USSD_CODING};
use crate::generate::scalar::{
    bits_leaf, flag_leaf, identifier_leaf, is_sent_bit, named_leaf, standard_range, width_edges,
};
use crate::generate::{Body, Goals, Leaf, Node, Plan, rules, samples};

/// The most octets of a field with a fixed layout, such as a number or a cause.
pub(super) const SHORT: usize = 41;
/// The most octets of a packed field whose size the standard leaves to the network.
const UNSTATED: usize = 17;
/// A sweep ends after this many strings in a row that have nothing new.
const PATIENCE: usize = 400;

/// Both sides of each place where the first two arcs, or a later one, take another octet.
const IDENTIFIERS: [&str; 8] = [
    "0.4.0.0.1",
    "0.39.127",
    "1.0.128",
    "1.39.16383",
    "2.0.16384",
    "2.47.2097151.2097152",
    "2.48.268435455.268435456",
    "2.999.2147483647.0",
];

/// Contents that a careless codec takes for a sign, for padding or for the end of an element.
const PATTERNS: [&[u8]; 5] = [
    &[0x00],
    &[0xff],
    &[0x00, 0x80],
    &[0x80, 0x00],
    &[0x7f, 0x01, 0x20],
];

/// Whether every count of octets within its size gives valid contents.
pub(super) fn is_free(member: Member<'_>) -> bool {
    matches!(member.family(), Some("octets" | "ascii" | "unicode"))
        && member.kind() != Kind::Any
        && member.rules().is_empty()
        && samples::of(member).is_none()
}

/// The least and the most octets of a string, or bits of a BIT STRING.
pub(super) fn bounds(member: Member<'_>) -> (usize, usize) {
    let (least, most) = member
        .size()
        .map_or((1, usize::MAX), |size| size.into_inner());
    match most {
        _ if is_free(member) || member.kind() == Kind::Any => (least, most),
        usize::MAX => (least, UNSTATED.max(least)),
        _ => (least, most),
    }
}

/// The values of an INTEGER or ENUMERATED: each that has a name, and each at the edge of a width.
pub(super) fn numbers(member: Member<'_>) -> Vec<i64> {
    let (least, most) = standard_range(member);
    let mut all = Vec::from_iter(member.named_values().map(|(_, number)| number));
    if all.is_empty() || member.kind() == Kind::Integer {
        all.extend(width_edges(least, most));
        for rule in member.rules() {
            if let Demand::Values(ranges) = rule.demand() {
                all.extend(
                    ranges
                        .iter()
                        .flat_map(|range| [*range.start(), *range.end()]),
                );
            }
        }
    }
    all.retain(|&number| (least..=most).contains(&number) && rules::allows(member, number));
    all.sort_unstable();
    all.dedup();
    all
}

/// Each count of unused bits and the greatest size with every bit set, then each named bit alone.
fn bit_strings(member: Member<'_>) -> Vec<Vec<bool>> {
    let (least, most) = bounds(member);
    let counts = (least..=most)
        .take(9)
        .chain([most])
        .filter(|&count| count <= LARGEST);
    let full = |count| Vec::from_iter((0..count).map(|bit| is_sent_bit(member, bit)));
    let mut all = Vec::from_iter(counts.map(full));
    for (_, bit) in member.named_bits() {
        let bit = usize::try_from(bit).unwrap_or(usize::MAX);
        if bit < most.min(LARGEST) && least <= LARGEST && is_sent_bit(member, bit) {
            all.push((0..least.max(bit + 1)).map(|other| other == bit).collect());
        }
    }
    all.extend((least <= LARGEST).then(|| vec![false; least]));
    all
}

fn octets_leaf(contents: Vec<u8>) -> Leaf {
    let raw = hex::encode(&contents).into();
    Leaf::plain(contents, raw)
}

/// A place, and the size that is wanted of it if its listed values are not.
type Wish = (usize, Option<usize>);

/// The leaves that have been made. Every value around a place asks for the same ones again.
#[derive(Debug, Default)]
pub(in crate::generate) struct Leaves(Mutex<HashMap<Wish, Vec<Arc<Leaf>>>>);

impl<'a> Plan<'a> {
    fn remembered(&self, wish: Wish, make: impl FnOnce() -> Vec<Node<'a>>) -> Vec<Node<'a>> {
        let known = || self.leaves.0.lock().unwrap_or_else(PoisonError::into_inner);
        let node = |leaf: &Arc<Leaf>| Node {
            member: self.places[wish.0].member,
            place: wish.0,
            children: Vec::new(),
            body: Body::Leaf(Arc::clone(leaf)),
        };
        if let Some(leaves) = known().get(&wish) {
            return leaves.iter().map(node).collect();
        }
        let made = make();
        let leaves = made.iter().filter_map(|node| match &node.body {
            Body::Leaf(leaf) => Some(Arc::clone(leaf)),
            _ => None,
        });
        known().insert(wish, leaves.collect());
        made
    }

    /// A node for a leaf, mended to keep its rules.
    pub(super) fn leaf_node(&self, place: usize, leaf: Leaf) -> Node<'a> {
        let mut node = Node {
            member: self.places[place].member,
            place,
            children: Vec::new(),
            body: Body::Leaf(leaf.into()),
        };
        self.mend(&mut node, 0);
        node
    }

    /// The edge values of a leaf that has no layout to sweep.
    pub(super) fn listed_values(&self, place: usize) -> Vec<Node<'a>> {
        self.remembered((place, None), || self.list_values(place))
    }

    fn list_values(&self, place: usize) -> Vec<Node<'a>> {
        let member = self.places[place].member;
        let leaves = match member.kind() {
            Kind::Integer | Kind::Enumerated => Vec::from_iter(
                numbers(member)
                    .into_iter()
                    .map(|one| named_leaf(member, one)),
            ),
            Kind::Boolean => [false, true].map(|truth| flag_leaf(member, truth)).into(),
            Kind::Null => vec![flag_leaf(member, true)],
            Kind::BitString => Vec::from_iter(
                bit_strings(member)
                    .iter()
                    .map(|bits| bits_leaf(member, bits)),
            ),
            Kind::ObjectIdentifier => IDENTIFIERS
                .map(|dotted| identifier_leaf(dotted.into()))
                .into(),
            _ => Vec::from_iter(plain_octets(member).into_iter().map(octets_leaf)),
        };
        let mut all: Vec<Node<'a>> = Vec::new();
        for node in leaves.into_iter().map(|leaf| self.leaf_node(place, leaf)) {
            if !all.iter().any(|known| known.is_same(&node)) {
                all.push(node);
            }
        }
        all
    }

    pub(super) fn add_leaves(&self, place: usize, edges: &mut Edges<'a>) {
        let member = self.places[place].member;
        for node in self.listed_values(place) {
            edges.add(node, VALUES, 1);
        }
        if member.family().is_none() {
            return;
        }
        if !member.helpers().is_empty() && !member.is_opaque() {
            self.add_sweep(place, edges);
        }
        let (least, most) = bounds(member);
        let smallest = (least..=most)
            .take(SHORT)
            .find_map(|size| self.sized(place, size));
        let greatest = self.greatest_size(place).filter(|_| most <= LARGEST);
        for node in smallest
            .into_iter()
            .chain(greatest.and_then(|size| self.sized(place, size)))
        {
            if !edges.values.iter().any(|edge| edge.node.is_same(&node)) {
                edges.add(node, LENGTHS, 1);
            }
        }
    }

    /// Every legal value of each part of a packed field.
    pub(super) fn add_sweep(&self, place: usize, edges: &mut Edges<'a>) {
        let (least, most) = bounds(self.places[place].member);
        let length = if most <= SHORT { most } else { least.max(24) };
        let (mut sweep, mut fruitless) = (Sweep::default(), 0);
        for seed in 0.. {
            let node = self
                .packed(place, length, seed, Some(&mut sweep))
                .filter(|node| {
                    let size = node.leaf().map_or(0, |leaf| leaf.contents.len());
                    node.member
                        .size()
                        .is_none_or(|bounds| bounds.contains(&size))
                });
            fruitless += 1;
            if let (goals @ 1.., Some(node)) = (sweep.finish(node.is_some()), node) {
                edges.add(node, VALUES, goals);
                fruitless = 0;
            }
            if fruitless > PATIENCE || sweep.unfinished().next().is_none() {
                break;
            }
        }
        let mut left = Vec::from_iter(sweep.unfinished());
        left.dedup();
        edges.unmet.extend(
            left.iter()
                .map(|name| (VALUES, format!("with each {name}"))),
        );
    }

    /// A string of the member's family, of about `length` octets where the family has a choice.
    fn packed(
        &self,
        place: usize,
        length: usize,
        seed: u64,
        sweep: Option<&mut Sweep>,
    ) -> Option<Node<'a>> {
        let (member, allowed) = (self.places[place].member, self.places[place].goals);
        let suffixes = Vec::from_iter(member.helpers().iter().map(|helper| helper.suffix()));
        // These helpers hold octets, and so give any size.
        let stretches = suffixes
            .iter()
            .find(|&&suffix| matches!(suffix, "octet_string" | "data"));
        let mut draft = Draft {
            dice: &mut Dice::random(Stream::new(seed).fork(place as u64)),
            member,
            standard: true,
            exact: sweep.is_some() || member.kind() == Kind::Any,
            lead: stretches.or(suffixes.first()).map_or("", |suffix| suffix),
            bias: Bias::Mixed,
            length,
            fills: true,
            alphabet: Alphabet::Gsm,
            wants_language: false,
            parts: Vec::new(),
            sweep,
        };
        if draft.sweep.is_some() {
            draft.lead = draft.one_of("helper", &suffixes);
        }
        let mut leaf = octets_leaf(family::pack(&mut draft)?);
        let is_allowed = |suffix| {
            (suffixes.iter().position(|&known| known == suffix))
                .is_some_and(|at| allowed.has(Goals::helper(at)))
        };
        let parts = draft.parts;
        if draft.exact && !parts.is_empty() && parts.iter().all(|part| is_allowed(part.suffix)) {
            leaf.given = Vec::from_iter(parts.iter().map(|part| (part.suffix, part.shown.clone())));
        }
        leaf.parts = Some(parts);
        Some(self.leaf_node(place, leaf))
    }

    /// A string with exactly `size` octets of contents, if its family has one.
    pub(super) fn sized(&self, place: usize, size: usize) -> Option<Node<'a>> {
        let make = || Vec::from_iter(self.seek_size(place, size));
        self.remembered((place, Some(size)), make).pop()
    }

    fn seek_size(&self, place: usize, size: usize) -> Option<Node<'a>> {
        let member = self.places[place].member;
        let length_of = |node: &Node<'_>| node.leaf().map_or(0, |leaf| leaf.contents.len());
        if member.family() == Some(USSD_CODING) {
            // The strings beside it are in the default alphabet.
            return Some(self.simplest(place)).filter(|node| length_of(node) == size);
        }
        if member.family().is_none() || samples::of(member).is_some() {
            return self
                .listed_values(place)
                .into_iter()
                .find(|node| length_of(node) == size);
        }
        for seed in 0..if size > SHORT { 32 } else { 4 } {
            // Each further round allows for what the family adds to `length`.
            let (mut length, mut before) = (size, None);
            for _ in 0..3 {
                let node = self.packed(place, length, seed, None)?;
                match length_of(&node) {
                    found if found == size => return Some(node),
                    found if before.replace(found) == Some(found) => break,
                    found => length = (length + size).saturating_sub(found),
                }
            }
        }
        None
    }

    /// The most octets that a string can have within its size and its family's layout.
    pub(super) fn greatest_size(&self, place: usize) -> Option<usize> {
        let member = self.places[place].member;
        let (least, most) = bounds(member);
        let most = most.min(LARGEST);
        if is_free(member) || member.kind() == Kind::Any {
            return Some(most);
        }
        let sizes = (0..16)
            .filter(|_| most > SHORT)
            .filter_map(|seed| Some(self.packed(place, most, seed, None)?.leaf()?.contents.len()));
        let start = sizes.max().unwrap_or(most).min(most);
        (least..=start)
            .rev()
            .take(SHORT)
            .find(|&size| self.sized(place, size).is_some())
    }
}

/// The edge contents of an OCTET STRING that has no helpers.
fn plain_octets(member: Member<'_>) -> Vec<Vec<u8>> {
    let (least, most) = bounds(member);
    if member.family() != Some("octets") || member.kind() == Kind::Any || least > LARGEST {
        return Vec::new();
    }
    if let Some(samples) = samples::of(member) {
        let all = samples.iter().flat_map(|sample| hex::decode(sample));
        return all
            .filter(|one| member.size().is_none_or(|size| size.contains(&one.len())))
            .collect();
    }
    let size = 2.clamp(least, most);
    let mut all = Vec::from_iter(
        PATTERNS.map(|pattern| pattern.iter().copied().cycle().take(size).collect()),
    );
    if (member.rules().iter()).any(|rule| matches!(rule.demand(), Demand::Values(_))) {
        let allowed = (0..=u8::MAX).filter(|&octet| rules::allows(member, octet.into()));
        all.extend(allowed.map(|octet| vec![octet; least.max(1)]));
    }
    all
}
