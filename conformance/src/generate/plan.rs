//! A schema's places, worked out once so that generating a case looks nothing up.

use std::collections::HashMap;
use std::sync::OnceLock;

use sigcodec::Schema;
use sigcodec::schema::{Kind, Member};

use super::edges::{Leaves, Lengths};
use super::family::{USSD_CODING, USSD_LANGUAGE, USSD_STRING};
use super::{Goals, rules};
use crate::oracle::Oracle;

/// Which values are generated.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scope {
    /// All that the schema takes.
    Schema,
    /// What the standard allows.
    Standard,
    /// The members and helpers that an attribute table documents.
    Table(Oracle),
}

#[derive(Debug)]
pub(crate) struct Plan<'a> {
    pub schema: &'a Schema,
    /// The first is the root.
    pub places: Vec<Place<'a>>,
    pub standard: bool,
    /// Only edge values need them.
    pub(super) lengths: OnceLock<[Lengths; 2]>,
    pub(super) leaves: Leaves,
}

#[derive(Debug)]
pub(crate) struct Place<'a> {
    pub member: Member<'a>,
    /// The keys on the first way to it. A list's entry adds none.
    pub path: Vec<&'a str>,
    /// The kind of what holds it. The root has none.
    pub parent: Option<Kind>,
    /// The first place that holds it. The root holds itself.
    pub holder: usize,
    /// The count of the places around it, by way of its holder.
    pub depth: usize,
    /// Its members, its alternatives or its entry.
    pub children: Vec<usize>,
    pub goals: Goals,
    /// The count of values in its simplest case.
    pub weight: usize,
}

impl<'a> Plan<'a> {
    pub fn new(schema: &'a Schema, scope: Scope) -> Self {
        let standard = matches!(scope, Scope::Standard);
        let mut finder = PlaceFinder {
            places: Vec::new(),
            known: HashMap::new(),
            table: match scope {
                Scope::Table(oracle) => Some(oracle),
                _ => None,
            },
            standard,
        };
        finder.place(schema.root(), None);
        let mut next = 0;
        while next < finder.places.len() {
            finder.places[next].children = finder.children(next);
            next += 1;
        }
        let mut plan = Self {
            schema,
            places: finder.places,
            standard,
            lengths: OnceLock::new(),
            leaves: Leaves::default(),
        };
        plan.weigh();
        plan
    }

    /// The members of a SEQUENCE, each together with its substitute.
    pub fn rivals(&self, place: usize) -> impl DoubleEndedIterator<Item = &[usize]> {
        let is_substitute = |at: usize| self.places[at].member.substitute_for().is_some();
        (self.places[place].children).chunk_by(move |_, &next| is_substitute(next))
    }

    /// Repeats until nothing changes, because a type may contain itself.
    fn weigh(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for at in (0..self.places.len()).rev() {
                let weight = self.weight_within(&self.places[at]).saturating_add(1);
                changed |= weight < self.places[at].weight;
                self.places[at].weight = weight;
            }
        }
    }

    fn weight_within(&self, place: &Place<'_>) -> usize {
        let children = place.children.iter().map(|&child| &self.places[child]);
        let least_entries = place.member.size().map_or(0, |size| *size.start());
        match place.member.kind() {
            Kind::Choice => children.map(|child| child.weight).min().unwrap_or(0),
            Kind::List => children
                .map(|entry| entry.weight.saturating_mul(least_entries))
                .sum(),
            _ => children
                .filter(|child| child.member.is_required())
                .fold(0, |sum, child| child.weight.saturating_add(sum)),
        }
    }
}

struct PlaceFinder<'a> {
    places: Vec<Place<'a>>,
    /// Places by member, and by whether helpers can stand beside them.
    known: HashMap<(usize, bool), usize>,
    table: Option<Oracle>,
    standard: bool,
}

impl<'a> PlaceFinder<'a> {
    fn children(&mut self, at: usize) -> Vec<usize> {
        let Place { member, path, .. } = &self.places[at];
        let is_documented = |child: &Member<'_>| {
            let path = [path, &[child.name()][..]].concat();
            self.table.is_none_or(|table| table.documents(&path))
        };
        let needs_any =
            member.kind() == Kind::Choice && !member.members().any(|m| is_documented(&m));
        let children: Vec<_> = member
            .members()
            .filter(|child| child.is_required() || needs_any || is_documented(child))
            .filter(|&child| !(self.standard && rules::forbids(*member, child)))
            .chain(member.entry())
            .collect();
        let place = |child| self.place(child, Some(at));
        children.into_iter().map(place).collect()
    }

    fn place(&mut self, member: Member<'a>, parent: Option<usize>) -> usize {
        let holder = parent.unwrap_or(0);
        let parent = parent.map(|parent| &self.places[parent]);
        let depth = parent.map_or(0, |parent| parent.depth + 1);
        let mut path = parent.map_or(Vec::new(), |parent| parent.path.clone());
        let named = !member.name().is_empty();
        path.extend(named.then_some(member.name()));
        // The helpers of a list's first string stand beside the list.
        let beside_list = parent.is_some_and(|list| !list.member.name().is_empty());
        let keyed = named || (beside_list && member.family().is_some());
        // A table may document a type in one place and not in another, so these are not shared.
        let is_own = named && self.table.is_some_and(|table| table.documents(&path));
        if !is_own {
            let next = self.places.len();
            let place = *self.known.entry((member.id(), keyed)).or_insert(next);
            if place != next {
                return place;
            }
        }
        let takes = |suffix: &str| match (self.table, path.split_last()) {
            (Some(table), Some((name, before))) if keyed => {
                table.documents(&[before, &[&format!("{name}_{suffix}")]].concat())
            }
            _ => keyed,
        };
        // Only a scheme before a USSD string can give it a language.
        let is_scheme = |other: Member<'_>| other.family() == Some(USSD_CODING);
        let siblings = parent.into_iter().flat_map(|it| it.member.members());
        let mut earlier = siblings.take_while(|other| other.id() != member.id());
        let lacks_scheme = member.family() == Some(USSD_STRING) && !earlier.any(is_scheme);
        let own = Goals::of_value(member, takes) - USSD_LANGUAGE.when(lacks_scheme);
        let parent = parent.map(|parent| parent.member.kind());
        let in_sequence = parent == Some(Kind::Sequence);
        let optional = in_sequence && !member.is_required() && member.substitute_for().is_none();
        self.places.push(Place {
            member,
            goals: own | Goals::ABSENT.when(optional),
            path,
            parent,
            holder,
            depth,
            children: Vec::new(),
            weight: usize::MAX,
        });
        self.places.len() - 1
    }
}
