//! How much of a schema the cases of a run reached.

use std::fmt;
use std::ops::Add;
use std::sync::atomic::{AtomicU64, Ordering};

use sigcodec::schema::Kind;

use crate::generate::{Goals, Node, Place, Plan, joined};

pub(crate) struct Category {
    /// In JSON.
    pub key: &'static str,
    pub title: &'static str,
}

const fn category(key: &'static str, title: &'static str) -> Category {
    Category { key, title }
}

pub(crate) const CATEGORIES: [Category; 4] = [
    category("members", "members"),
    category("alternatives", "alternatives"),
    category("rangeEnds", "range ends"),
    category("helperSources", "helper sources"),
];
pub(crate) const MEMBERS: usize = 0;
pub(crate) const ALTERNATIVES: usize = 1;
pub(crate) const RANGE_ENDS: usize = 2;
pub(crate) const SOURCES: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Coverage {
    /// In the order of [`CATEGORIES`].
    pub shares: [Share; 4],
    pub missed: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    pub reached: u64,
    pub total: u64,
}

impl Coverage {
    pub fn total(&self) -> Share {
        self.shares.into_iter().fold(Share::default(), Add::add)
    }
}

impl Share {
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
                let mut name = place
                    .path
                    .iter()
                    .fold(String::new(), |p, key| joined(&p, key));
                if !suffix.is_empty() {
                    name = format!("{name}_{suffix}");
                } else if place.member.name().is_empty() {
                    name += "[]";
                }
                coverage.missed.push(format!("{name} {state}"));
            });
        }
        coverage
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
