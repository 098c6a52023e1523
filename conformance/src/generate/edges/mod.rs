//! The values of each place at which a codec most often goes wrong.
//!
//! They are built, not drawn, so every seed has the same ones. All keep to the standard.

mod combinations;
mod leaves;
mod lengths;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

pub(super) use leaves::Leaves;
pub(super) use lengths::Lengths;
use sigcodec::schema::Kind;

use super::family::{Alphabet, USSD_CODING, USSD_STRING};
use super::walk::{DEEPEST, Walk};
use super::{Body, Node, Plan};
use crate::coverage::LENGTHS;
use crate::dice::{Dice, Stream};

/// A longer list or string is not filled to its greatest size.
const LARGEST: usize = 4096;

/// A value or a whole message, and the goals that it is there for.
pub(crate) struct Edge<N> {
    pub node: N,
    /// The category of coverage that its goals count in.
    pub category: usize,
    /// The count of the goals that no earlier value of its place reaches.
    pub goals: usize,
}

/// The edge values of one place.
#[derive(Default)]
pub(crate) struct Edges<'a> {
    pub values: Vec<Edge<Node<'a>>>,
    /// The category and the wording of each goal for which no value was found.
    pub unmet: Vec<(usize, String)>,
}

impl<'a> Edges<'a> {
    fn add(&mut self, node: Node<'a>, category: usize, goals: usize) {
        self.values.push(Edge {
            node,
            category,
            goals,
        });
    }
}

impl<'a> Plan<'a> {
    /// The edge values of a place of a standard plan.
    pub fn edge_values(&self, place: usize) -> Edges<'a> {
        let mut edges = Edges::default();
        if self.places[place].depth > DEEPEST {
            return edges;
        }
        match self.places[place].member.kind() {
            Kind::Sequence => self.add_combinations(place, &mut edges),
            Kind::List => self.add_list_sizes(place, &mut edges),
            Kind::Choice => {}
            _ => self.add_leaves(place, &mut edges),
        }
        self.add_lengths(place, &mut edges);
        edges
    }

    /// Puts each edge value of a place into the simplest message that has the place.
    /// The rules of the types around the place are not applied.
    pub fn each_edge_message(
        &self,
        place: usize,
        edges: &Edges<'a>,
        mut visit: impl FnMut(&Node<'a>),
    ) {
        if edges.values.is_empty() {
            return;
        }
        let (mut root, route) = self.simplest_with(place, 0);
        for edge in &edges.values {
            self.replace(&mut root, &route, &edge.node);
            visit(&root);
        }
    }

    fn replace(&self, root: &mut Node<'a>, route: &[usize], value: &Node<'a>) {
        root.at_mut(route).clone_from(value);
        if let Some((_, above)) = route.split_last()
            && value.member.family() == Some(USSD_CODING)
        {
            self.follow_coding(root.at_mut(above));
        }
    }

    /// A small message that keeps every rule, for each edge value of a place. Mending may undo the
    /// value, so a few messages are tried around it. A value that the rules leave in none has none.
    pub fn edge_messages(&self, place: usize) -> Vec<Edge<Node<'a>>> {
        let surroundings = [const { OnceCell::new() }; 12];
        let with = |edge: &Edge<Node<'a>>, seed: usize| {
            let (root, route) =
                surroundings[seed].get_or_init(|| self.simplest_with(place, seed as u64));
            let (mut node, mut is_kept) = (Node::clone(root), false);
            self.replace(&mut node, route, &edge.node);
            self.extend(&mut node, &mut Dice::replaying(&[]), true);
            self.mend_all(&mut node).then_some(())?;
            node.visit(&mut |own, _| is_kept |= own.is_same(&edge.node));
            is_kept.then_some(Edge { node, ..*edge })
        };
        let edges = self.edge_values(place).values;
        let first = |edge| (0..surroundings.len()).find_map(|seed| with(edge, seed));
        edges.iter().filter_map(first).collect()
    }

    /// The simplest message that has a place, if it can keep every rule.
    pub fn simplest_message(&self, place: usize) -> Option<Node<'a>> {
        let (mut message, _) = self.simplest_with(place, 0);
        self.mend_all(&mut message).then_some(message)
    }

    /// Mends a value from the inside out, and says whether its strings with BER inside still fit.
    pub fn mend_all(&self, node: &mut Node<'a>) -> bool {
        let fits = node.children.iter_mut().all(|child| self.mend_all(child));
        self.mend(node, 0);
        fits && node.fits_its_string()
    }

    /// The simplest message that has `place`, and the route to it. With a seed other than 0 the
    /// required members around it have random values.
    fn simplest_with(&self, mut place: usize, seed: u64) -> (Node<'a>, Vec<usize>) {
        let (mut node, mut route) = (self.simplest(place), Vec::new());
        while place > 0 {
            place = self.places[place].holder;
            let child = std::mem::replace(
                &mut node,
                if seed == 0 {
                    self.simplest(place)
                } else {
                    self.sparse(place, seed)
                },
            );
            route.insert(0, self.put(&mut node, child));
        }
        (node, route)
    }

    /// Makes `child` a member, the alternative or the first entry of `holder`, and gives its index.
    fn put(&self, holder: &mut Node<'a>, child: Node<'a>) -> usize {
        let rank = |node: &Node<'_>| node.member.substitute_for().unwrap_or(node.member).id();
        let children = &mut holder.children;
        let (at, replaces) = match holder.member.kind() {
            Kind::Sequence => {
                let at = children.partition_point(|other| rank(other) < rank(&child));
                (
                    at,
                    children
                        .get(at)
                        .is_some_and(|other| rank(other) == rank(&child)),
                )
            }
            _ => (0, !children.is_empty()),
        };
        children.splice(at..at + usize::from(replaces), [child]);
        at
    }

    /// A SEQUENCE, CHOICE or list of these values, mended to keep its rules.
    fn holding(&self, place: usize, children: Vec<Node<'a>>) -> Node<'a> {
        let member = self.places[place].member;
        let body = match member.kind() {
            Kind::List => Body::List,
            _ => Body::Object {
                shuffle: None,
                blank: None,
            },
        };
        let mut node = Node {
            member,
            place,
            children,
            body,
        };
        self.mend(&mut node, 0);
        node
    }

    /// Gives a SEQUENCE's USSD string the alphabet of the coding scheme before it.
    fn follow_coding(&self, sequence: &mut Node<'a>) {
        let mut alphabet = None;
        for child in &mut sequence.children {
            match (child.member.family(), child.leaf(), alphabet) {
                (Some(USSD_CODING), Some(leaf), _) => alphabet = Some(Alphabet::of(&leaf.contents)),
                (Some(USSD_STRING), Some(_), Some(alphabet)) => {
                    let mut dice = Dice::random(Stream::new(1));
                    let mut walk = Walk::new(self, &mut dice, None);
                    walk.alphabet = alphabet;
                    *child = walk.node(child.place, true);
                }
                _ => {}
            }
        }
    }

    /// A list at its least size, with two entries, and at its greatest size.
    fn add_list_sizes(&self, place: usize, edges: &mut Edges<'a>) {
        let list = &self.places[place];
        let (least, most) = (list.member.size()).map_or((1, usize::MAX), |size| size.into_inner());
        let mut sizes = vec![least, 2.clamp(least, most), most];
        sizes.retain(|&size| size.saturating_mul(self.places[list.children[0]].weight) <= LARGEST);
        sizes.dedup();
        for size in sizes {
            let (mut entries, mut seeds) = (Vec::new(), 1..);
            // A rule may drop repeated entries, and then leave the list short of its size.
            for _ in 0..32 {
                let more = seeds.by_ref().take(size.saturating_sub(entries.len()));
                entries.extend(more.map(|seed| self.sparse(list.children[0], seed)));
                entries = self.holding(place, entries).children;
            }
            edges.add(self.holding(place, entries), LENGTHS, 1);
        }
    }

    /// A random value with no optional member that its rules do not need.
    fn sparse(&self, place: usize, seed: u64) -> Node<'a> {
        let mut dice = Dice::random(Stream::new(seed));
        let mut walk = Walk::new(self, &mut dice, None);
        walk.room = 0;
        let mut node = walk.node(place, false);
        self.fit_strings(&mut node);
        node
    }
}
