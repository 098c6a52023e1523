//! Leads a series of strings through every option of each decision that makes one.

use std::collections::BTreeMap;

use crate::dice::Dice;

/// The name of a decision, the place of its digit, and the count of its options.
type Decision = (&'static str, usize, usize);

/// The decisions are made side by side, so the series is about as long as the longest list of
/// options.
#[derive(Default)]
pub(in crate::generate) struct Sweep {
    unseen: BTreeMap<Decision, Vec<usize>>,
    /// The options that the string in the making has taken.
    taken: Vec<(Decision, usize)>,
}

impl Sweep {
    /// Takes an option that no earlier string has, if one is left.
    pub fn take(&mut self, decision: Decision, dice: &mut Dice<'_>) -> Option<usize> {
        let all = || (0..decision.2).collect();
        let unseen = self.unseen.entry(decision).or_insert_with(all);
        let option = (!unseen.is_empty()).then(|| unseen.swap_remove(dice.below(unseen.len())))?;
        self.taken.push((decision, option));
        Some(option)
    }

    /// Ends a string, and counts the options that it was the first to have. Those of a string that
    /// is not kept are offered again.
    pub fn finish(&mut self, is_kept: bool) -> usize {
        let count = self.taken.len();
        for (decision, option) in self.taken.drain(..).filter(|_| !is_kept) {
            self.unseen.entry(decision).or_default().push(option);
        }
        if is_kept { count } else { 0 }
    }

    /// The name of each decision that has options left.
    pub fn unfinished(&self) -> impl Iterator<Item = &'static str> {
        let left = self.unseen.iter().filter(|(_, unseen)| !unseen.is_empty());
        left.map(|(decision, _)| decision.0)
    }
}
