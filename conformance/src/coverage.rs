//! How much of a schema the cases of a run reached.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Add;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use sigcodec::schema::Kind;

use crate::generate::{Edges, Goals, Node, Place, Plan, joined};

pub(crate) struct Category {
    /// In JSON.
    pub key: &'static str,
    pub title: &'static str,
}

const fn category(key: &'static str, title: &'static str) -> Category {
    Category { key, title }
}

pub(crate) const CATEGORIES: [Category; 7] = [
    category("members", "members"),
    category("alternatives", "alternatives"),
    category("rangeEnds", "range ends"),
    category("helperSources", "helper sources"),
    category("lengths", "lengths"),
    category("values", "values"),
    category("combinations", "combinations"),
];
pub(crate) const MEMBERS: usize = 0;
pub(crate) const ALTERNATIVES: usize = 1;
pub(crate) const RANGE_ENDS: usize = 2;
pub(crate) const SOURCES: usize = 3;
pub(crate) const LENGTHS: usize = 4;
pub(crate) const VALUES: usize = 5;
pub(crate) const COMBINATIONS: usize = 6;

#[derive(Clone, Debug, Default)]
pub(crate) struct Coverage {
    /// In the order of [`CATEGORIES`].
    pub shares: [Share; CATEGORIES.len()],
    pub missed: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    pub reached: u64,
    pub total: u64,
}

impl Coverage {
    /// Adds a line to `missed` for each category of edge values that has goals left.
    pub fn naming_untested(mut self) -> Self {
        for (share, category) in self.shares.iter().zip(&CATEGORIES).skip(LENGTHS) {
            if let left @ 1.. = share.total - share.reached {
                self.missed
                    .push(format!("{left} of the {}", category.title));
            }
        }
        self
    }

    pub fn total(&self) -> Share {
        self.shares.into_iter().fold(Share::default(), Add::add)
    }
}

impl Share {
    pub fn count(&mut self, goals: usize, is_reached: bool) {
        self.total += goals as u64;
        self.reached += if is_reached { goals as u64 } else { 0 };
    }

    /// Rounded down, so that only the whole is `100%`.
    pub fn percentage(self) -> String {
        if self.reached == self.total {
            return "100%".to_owned();
        }
        let tenths = self.reached * 1000 / self.total;
        format!("{}.{}%", tenths / 10, tenths % 10)
    }
}

impl Add for Share {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            reached: self.reached + other.reached,
            total: self.total + other.total,
        }
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.reached, self.total)
    }
}

/// The goals reached at each place of a plan. They are read off the finished cases, not taken on
/// trust from the steering that aimed at them.
pub(crate) struct Meter(Vec<[AtomicU64; 2]>);

impl Meter {
    pub fn new(plan: &Plan<'_>) -> Self {
        Self(plan.places.iter().map(|_| Default::default()).collect())
    }

    fn reached(&self, place: usize) -> Goals {
        let [low, high] = self.0[place]
            .each_ref()
            .map(|half| half.load(Ordering::Relaxed));
        Goals(u128::from(high) << 64 | u128::from(low))
    }

    fn note(&self, place: usize, goals: Goals) {
        // Most cases reach nothing new, and then the threads need not share a write.
        if goals - self.reached(place) != Goals::NONE {
            let [low, high] = &self.0[place];
            low.fetch_or(goals.0 as u64, Ordering::Relaxed);
            high.fetch_or((goals.0 >> 64) as u64, Ordering::Relaxed);
        }
    }

    pub fn record(&self, plan: &Plan<'_>, root: &Node<'_>) {
        root.visit(&mut |node, _| {
            let of_leaf = node.leaf().map(|leaf| leaf.reached(node.member));
            self.note(node.place, Goals::PRESENT | of_leaf.unwrap_or_default());
            if node.member.kind() != Kind::Sequence {
                return;
            }
            let mut present = node.children.iter().peekable();
            for &place in &plan.places[node.place].children {
                if present.next_if(|child| child.place == place).is_none() {
                    self.note(place, Goals::ABSENT);
                }
            }
        });
    }

    pub fn coverage(&self, plan: &Plan<'_>) -> Coverage {
        let mut coverage = Coverage::default();
        for (at, place) in plan.places.iter().enumerate() {
            goals(place, |goal, category, suffix, state| {
                let share = &mut coverage.shares[category];
                share.total += 1;
                if self.reached(at).has(goal) {
                    return share.reached += 1;
                }
                coverage
                    .missed
                    .push(format!("{} {state}", name(place, suffix)));
            });
        }
        coverage
    }
}

/// The goals of the edge values of each place that has been tested.
#[derive(Default)]
pub(crate) struct EdgeMeter(Mutex<BTreeMap<usize, Coverage>>);

impl EdgeMeter {
    /// Notes that the edge values of a place have been tested.
    pub fn record(&self, plan: &Plan<'_>, at: usize, edges: &Edges<'_>) {
        let (mut own, name) = (Coverage::default(), name(&plan.places[at], ""));
        for edge in &edges.values {
            own.shares[edge.category].count(edge.goals, true);
        }
        for (category, what) in &edges.unmet {
            own.shares[*category].count(1, false);
            own.missed.push(format!("{name} {what}"));
        }
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.insert(at, own);
    }

    /// Adds what has been noted to `coverage`.
    pub fn added_to(&self, mut coverage: Coverage) -> Coverage {
        for own in self
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .values()
        {
            coverage.shares = std::array::from_fn(|at| coverage.shares[at] + own.shares[at]);
            coverage.missed.extend_from_slice(&own.missed);
        }
        coverage
    }
}

/// The path of a place, or of one of its helpers.
fn name(place: &Place<'_>, suffix: &str) -> String {
    let path = place
        .path
        .iter()
        .fold(String::new(), |path, key| joined(&path, key));
    match (suffix, place.member.name()) {
        ("", "") if place.parent.is_none() => "the whole value".into(),
        ("", "") => path + "[]",
        ("", _) => path,
        _ => format!("{path}_{suffix}"),
    }
}

/// Calls `visit` with each goal of a place, its category, its helper's suffix and its wording.
fn goals(place: &Place<'_>, mut visit: impl FnMut(Goals, usize, &str, &str)) {
    let mut offer = |goal, category, suffix, state| {
        if place.goals.has(goal) {
            visit(goal, category, suffix, state);
        }
    };
    match place.parent {
        None => return,
        Some(Kind::Choice) => offer(Goals::PRESENT, ALTERNATIVES, "", "chosen"),
        Some(_) => offer(Goals::PRESENT, MEMBERS, "", "present"),
    }
    offer(Goals::ABSENT, MEMBERS, "", "absent");
    let (least, most, source) = ("at its least", "at its most", "as a source");
    offer(Goals::LEAST, RANGE_ENDS, "", least);
    offer(Goals::MOST, RANGE_ENDS, "", most);
    offer(Goals::RAW, SOURCES, "", source);
    offer(Goals::HEX, SOURCES, "hex", source);
    let is_bits = place.member.kind() == Kind::BitString;
    offer(
        Goals::NAME,
        SOURCES,
        if is_bits { "names" } else { "name" },
        source,
    );
    for (index, helper) in place.member.helpers().iter().enumerate() {
        offer(Goals::helper(index), SOURCES, helper.suffix(), source);
        offer(
            Goals::helper_least(index),
            RANGE_ENDS,
            helper.suffix(),
            least,
        );
        offer(Goals::helper_most(index), RANGE_ENDS, helper.suffix(), most);
    }
}
