//! Values in which an element is exactly 127, 128, 255 or 256 octets long.
//!
//! The sizes that each place can have are worked out from the leaves up, as sets. A value of a
//! wanted size is then built from the top down, by sharing the size out among the members.

use std::ops::{BitAnd, BitOr};

use sigcodec::schema::{Kind, Member};

use super::Edges;
use super::leaves::{SHORT, bounds, is_free};
use crate::ber::element_size;
use crate::coverage::LENGTHS;
use crate::dice::Stream;
use crate::generate::string::EDGES;
use crate::generate::{Node, Plan, samples};

/// No value is built deeper than this, so that it stays within a decoder's usual limit.
const DEEPEST: usize = 32;
/// Mending a value to keep a rule changes its size, so several are tried.
const ATTEMPTS: u64 = 48;

/// A set of counts of octets, each below 320.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Sizes([u64; 5]);

impl Sizes {
    const END: usize = 320;
    const ZERO: Self = Self([1, 0, 0, 0, 0]);

    fn has(&self, size: usize) -> bool {
        (self.0.get(size / 64)).is_some_and(|word| word >> (size % 64) & 1 == 1)
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        (0..5).flat_map(move |at| {
            let words =
                std::iter::successors(Some(self.0[at]), |word| Some(word & word.wrapping_sub(1)));
            words
                .take_while(|&word| word != 0)
                .map(move |word| 64 * at + word.trailing_zeros() as usize)
        })
    }

    fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// What is left of `total` by each of its sizes.
    fn taken_from(self, total: usize) -> Self {
        let reversed: [u64; 5] = std::array::from_fn(|at| self.0[4 - at].reverse_bits());
        let shift = (Self::END - 1).saturating_sub(total);
        let word = |at: usize| u128::from(reversed.get(at + shift / 64).copied().unwrap_or(0));
        Self(std::array::from_fn(|at| {
            ((word(at + 1) << 64 | word(at)) >> (shift % 64)) as u64
        }))
    }

    /// Each sum of one size of each set.
    fn plus(self, other: Self) -> Self {
        let (few, many) = if self.count() < other.count() {
            (self, other)
        } else {
            (other, self)
        };
        let mut sums = [0; 6];
        for size in few.iter() {
            for (at, &word) in (size / 64..5).zip(&many.0) {
                let shifted = u128::from(word) << (size % 64);
                sums[at] |= shifted as u64;
                sums[at + 1] |= (shifted >> 64) as u64;
            }
        }
        Self(std::array::from_fn(|at| sums[at]))
    }
}

impl BitOr for Sizes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }
}

impl BitAnd for Sizes {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] & other.0[at]))
    }
}

impl FromIterator<usize> for Sizes {
    fn from_iter<I: IntoIterator<Item = usize>>(all: I) -> Self {
        let mut sizes = Self::default();
        for size in all.into_iter().filter(|&size| size < Self::END) {
            sizes.0[size / 64] |= 1 << (size % 64);
        }
        sizes
    }
}

/// The octets of a whole value whose contents have `size`, unless a string around it forbids that.
/// `each` is told the length of each of its elements, the innermost first.
fn whole_size(member: Member<'_>, mut size: usize, mut each: impl FnMut(usize)) -> Option<usize> {
    if member.is_segmented() {
        size = element_size(4, size);
    }
    let wrappers = member
        .wrappers()
        .iter()
        .rev()
        .map(|one| (one.tag(), one.size()));
    for (tag, bounds) in member
        .tag()
        .map(|tag| (tag, None))
        .into_iter()
        .chain(wrappers)
    {
        bounds
            .is_none_or(|bounds| bounds.contains(&size))
            .then_some(())?;
        each(size);
        size = element_size(tag.number(), size);
    }
    Some(size)
}

/// The sizes that each place of a plan can have.
#[derive(Debug)]
pub(in crate::generate) struct Lengths {
    /// Whether values may hold an ANY. Many codecs lack extensions, so those come last.
    takes_any: bool,
    contents: Vec<Option<Sizes>>,
    whole: Vec<Sizes>,
    /// The [`rests`](Self::rests) of each SEQUENCE, and the [`repeats`](Self::repeats) of each list.
    steps: Vec<Vec<Sizes>>,
}

impl Lengths {
    /// Those without an ANY, then all.
    fn of(plan: &Plan<'_>) -> [Self; 2] {
        let leaves = Vec::from_iter((0..plan.places.len()).map(|place| plan.leaf_sizes(place)));
        [false, true].map(|takes_any| {
            let mut lengths = Self {
                takes_any,
                contents: vec![None; leaves.len()],
                whole: vec![Sizes::default(); leaves.len()],
                steps: vec![Vec::new(); leaves.len()],
            };
            lengths.measure(plan, &leaves, 0, 0);
            lengths
        })
    }

    /// A type that contains itself is measured as if it did not.
    fn measure(&mut self, plan: &Plan<'_>, leaves: &[Sizes], at: usize, depth: usize) {
        if self.contents[at].is_some() || depth > DEEPEST {
            return;
        }
        self.contents[at] = Some(Sizes::default());
        let place = &plan.places[at];
        for &child in &place.children {
            self.measure(plan, leaves, child, depth + 1);
        }
        self.steps[at] = match place.member.kind() {
            Kind::Sequence => self.rests(plan, at),
            Kind::List => self.repeats(plan, at),
            _ => Vec::new(),
        };
        let contents = match place.member.kind() {
            Kind::Sequence => self.steps[at][0],
            Kind::Choice => self.any_of(&place.children),
            Kind::List => self.steps[at]
                .iter()
                .copied()
                .skip(least_entries(place.member))
                .fold(Sizes::default(), BitOr::bitor),
            Kind::Any if !self.takes_any => Sizes::default(),
            _ => leaves[at],
        };
        self.contents[at] = Some(contents);
        self.whole[at] = contents
            .iter()
            .filter_map(|size| whole_size(place.member, size, |_| {}))
            .collect();
    }

    fn any_of(&self, places: &[usize]) -> Sizes {
        places
            .iter()
            .fold(Sizes::default(), |all, &at| all | self.whole[at])
    }

    /// The sizes of a SEQUENCE's members from each one on.
    fn rests(&self, plan: &Plan<'_>, at: usize) -> Vec<Sizes> {
        let mut rests = vec![Sizes::ZERO];
        for rivals in plan.rivals(at).rev() {
            let later = rests[rests.len() - 1];
            let with = self.any_of(rivals).plus(later);
            rests.push(if plan.places[rivals[0]].member.is_required() {
                with
            } else {
                with | later
            });
        }
        rests.reverse();
        rests
    }

    /// The sizes of a list with each count of entries.
    fn repeats(&self, plan: &Plan<'_>, at: usize) -> Vec<Sizes> {
        let list = &plan.places[at];
        let most = list.member.size().map_or(usize::MAX, |size| *size.end());
        let entry = self.whole[list.children[0]];
        let all = std::iter::successors(Some(Sizes::ZERO), |sizes| Some(sizes.plus(entry)));
        all.take_while(|sizes| *sizes != Sizes::default())
            .take(most.min(Sizes::END) + 1)
            .collect()
    }

    /// A value whose contents have `size` octets, unless a rule changes it.
    fn build<'a>(
        &self,
        plan: &Plan<'a>,
        at: usize,
        mut size: usize,
        random: &mut Stream,
        depth: usize,
    ) -> Option<Node<'a>> {
        let (place, mut children) = (&plan.places[at], Vec::new());
        (depth <= DEEPEST && size < Sizes::END).then_some(())?;
        // Gives one of `places` a share of what is left, so that the members after it can have the rest.
        let mut share = |places: &[usize], rest: Sizes, size: &mut usize, random: &mut Stream| {
            let fitting = rest.taken_from(*size);
            let shares = places
                .iter()
                .map(|&child| (child, self.whole[child] & fitting));
            let mut chosen = random.below(shares.clone().map(|it| it.1.count()).sum());
            let (child, own) = shares.into_iter().find_map(|(child, sizes)| {
                let own = sizes.iter().nth(chosen);
                chosen = chosen.saturating_sub(sizes.count());
                Some((child, own?))
            })?;
            *size -= own;
            children.push(self.build_whole(plan, child, own, random, depth + 1)?);
            Some(())
        };
        match place.member.kind() {
            Kind::Sequence => {
                for (rivals, &rest) in plan.rivals(at).zip(&self.steps[at][1..]) {
                    let may_go = !plan.places[rivals[0]].member.is_required() && rest.has(size);
                    if may_go && random.below(4) > 0 {
                        continue;
                    }
                    let before = size;
                    if share(rivals, rest, &mut size, random).is_none() {
                        size = may_go.then_some(before)?;
                    }
                }
            }
            Kind::Choice => share(&place.children, Sizes::ZERO, &mut size, random)?,
            Kind::List => {
                let repeats = &self.steps[at];
                let count = (least_entries(place.member)..repeats.len())
                    .find(|&count| repeats[count].has(size))?;
                for &rest in repeats[..count].iter().rev() {
                    share(&place.children, rest, &mut size, random)?;
                }
            }
            _ => return plan.sized(at, size),
        }
        Some(plan.holding(at, children))
    }

    fn build_whole<'a>(
        &self,
        plan: &Plan<'a>,
        at: usize,
        whole: usize,
        random: &mut Stream,
        depth: usize,
    ) -> Option<Node<'a>> {
        let gives = |&size: &usize| whole_size(plan.places[at].member, size, |_| {}) == Some(whole);
        self.build(plan, at, (0..=whole).rev().find(gives)?, random, depth)
    }
}

fn least_entries(list: Member<'_>) -> usize {
    list.size().map_or(0, |size| *size.start())
}

impl<'a> Plan<'a> {
    fn lengths(&self) -> &[Lengths; 2] {
        self.lengths.get_or_init(|| Lengths::of(self))
    }

    /// The counts of octets that the contents of a leaf can have.
    fn leaf_sizes(&self, place: usize) -> Sizes {
        let member = self.places[place].member;
        let (least, most) = bounds(member);
        let most = most.min(Sizes::END);
        match member.kind() {
            Kind::Sequence | Kind::Choice | Kind::List => Sizes::default(),
            Kind::Any if !member.is_opaque() => {
                (0..most).map(|size| element_size(4, size)).collect()
            }
            _ if is_free(member) => (least..=most).collect(),
            _ if member.family().is_none() || samples::of(member).is_some() => {
                let all = self.listed_values(place);
                all.iter()
                    .filter_map(|node| Some(node.leaf()?.contents.len()))
                    .collect()
            }
            _ => {
                let short =
                    (least..=most.min(SHORT)).filter(|&size| self.sized(place, size).is_some());
                let greatest = (most > SHORT).then(|| self.greatest_size(place)).flatten();
                short
                    .chain(least.max(SHORT + 1)..=greatest.unwrap_or(0).min(most))
                    .collect()
            }
        }
    }

    /// A value of `place` that takes exactly `whole` octets, if one is found.
    pub fn of_size(&self, place: usize, whole: usize) -> Option<Node<'a>> {
        let gives =
            |&size: &usize| whole_size(self.places[place].member, size, |_| {}) == Some(whole);
        self.with_contents(place, (0..=whole).rev().find(gives)?)
    }

    fn with_contents(&self, place: usize, size: usize) -> Option<Node<'a>> {
        let (member, depth) = (self.places[place].member, self.places[place].depth);
        let wanted = whole_size(member, size, |_| {})?;
        let able = self
            .lengths()
            .iter()
            .filter(|one| one.contents[place].is_some_and(|all| all.has(size)));
        for (lengths, seed) in able.flat_map(|one| (0..ATTEMPTS).map(move |seed| (one, seed))) {
            let mut aim = Some(size);
            // The second value leaves room for what the rules added to the first.
            for _ in 0..2 {
                let node = aim
                    .and_then(|aim| lengths.build(self, place, aim, &mut Stream::new(seed), depth));
                let found = node.as_ref().map(|node| node.element().size());
                if found == Some(wanted) && node.as_ref().is_some_and(Node::fits_every_string) {
                    return node;
                }
                aim = found.and_then(|found| (size + wanted).checked_sub(found));
            }
        }
        None
    }

    pub(super) fn add_lengths(&self, place: usize, edges: &mut Edges<'a>) {
        let member = self.places[place].member;
        for size in self.lengths()[1].contents[place]
            .unwrap_or_default()
            .iter()
            .skip_while(|&size| size < 64)
        {
            let is_own =
                |&edge: &usize| member.family() == Some("any") && element_size(4, edge) == size;
            let mut lengths = Vec::from_iter(EDGES.into_iter().filter(is_own));
            let note = |length| lengths.extend(EDGES.contains(&length).then_some(length));
            if whole_size(member, size, note).is_none() || lengths.is_empty() {
                continue;
            }
            match self.with_contents(place, size) {
                Some(node) => edges.add(node, LENGTHS, lengths.len()),
                // The sets take no account of rules, which may leave no value of this size.
                None if self.has_rules_within(place) => {}
                None => edges
                    .unmet
                    .push((LENGTHS, format!("with a length of {}", lengths[0]))),
            }
        }
    }

    fn has_rules_within(&self, place: usize) -> bool {
        let (mut waiting, mut seen) = (vec![place], vec![false; self.places.len()]);
        while let Some(at) = waiting.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                waiting.extend(&self.places[at].children);
            }
        }
        let mut within = self.places.iter().zip(seen).filter(|&(_, is_seen)| is_seen);
        within.any(|(place, _)| !place.children.is_empty() && !place.member.rules().is_empty())
    }
}
