//! What a message can reach: each option of each decision that drafts it.

use std::collections::{BTreeMap, HashSet};

use crate::coverage::Coverage;
use crate::dice::Stream;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Goal<'a> {
    /// An index into the categories of coverage.
    pub category: usize,
    /// Where, what, and which option.
    pub words: [&'a str; 3],
}

/// Leads the directed cases to the goals that none has reached.
#[derive(Default)]
pub(crate) struct GoalsSeen<'a> {
    reached: BTreeMap<Goal<'a>, bool>,
    count: usize,
    /// With this, options are taken at even odds, whether they are new or not.
    even: Option<Stream>,
}

impl<'a> GoalsSeen<'a> {
    pub fn at_even_odds(random: Stream) -> Self {
        Self {
            even: Some(random),
            ..Self::default()
        }
    }

    /// Notes the options of a decision, and takes the first that is new.
    pub fn choose(&mut self, options: impl ExactSizeIterator<Item = Goal<'a>>) -> Option<usize> {
        if let Some(random) = &mut self.even {
            return Some(random.below(options.len()));
        }
        let mut chosen = None;
        for (index, goal) in options.enumerate() {
            let reached = self.reached.entry(goal).or_default();
            if !*reached && chosen.is_none() {
                (*reached, chosen) = (true, Some(index));
                self.count += 1;
            }
        }
        chosen
    }

    /// How many goals have been reached.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Every goal that was on offer, reached or not.
    pub fn into_goals(self) -> Vec<Goal<'a>> {
        self.reached.into_keys().collect()
    }
}

pub(crate) fn coverage<'a>(goals: &[Goal<'a>], reached: &HashSet<Goal<'a>>) -> Coverage {
    let mut coverage = Coverage::default();
    for goal in goals {
        let share = &mut coverage.shares[goal.category];
        share.total += 1;
        if reached.contains(goal) {
            share.reached += 1;
        } else {
            coverage.missed.push(goal.words.join(" "));
        }
    }
    coverage
}
