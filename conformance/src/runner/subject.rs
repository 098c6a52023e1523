//! What the runner needs of a thing that it checks.

use std::time::Duration;

use sigcodec::explain::Explanation;

use crate::coverage::Coverage;
use crate::dice::Dice;
use crate::report::{Failure, Heading};

/// One row of a report. Each case follows from its dice, so the runner can share out, repeat and
/// shrink the cases of any subject. A `property` is an index into [`properties`](Self::properties).
pub(crate) trait Subject: Sync {
    fn heading(&self) -> Heading;

    fn properties(&self) -> &'static [&'static str];

    /// Whether a property has cases at all. One that has none gets no cell.
    fn has(&self, _property: usize) -> bool {
        true
    }

    /// How many directed cases come before the random ones.
    fn directed(&self, property: usize) -> usize;

    /// The first answers of a directed case. Any later ones are random.
    fn script(&self, property: usize, index: usize) -> Vec<u64>;

    fn test(&self, property: usize, dice: &mut Dice<'_>) -> Verdict;

    /// The verdict on each case, where the dice stand for several. Their failures are not shrunk.
    fn test_each(&self, property: usize, dice: &mut Dice<'_>) -> Vec<Verdict> {
        vec![self.test(property, dice)]
    }

    /// [`test_each`](Self::test_each) for a batch, whose requests to an adapter can go out together.
    fn test_all(&self, property: usize, dice: &mut [Dice<'_>]) -> Vec<Vec<Verdict>> {
        Vec::from_iter(dice.iter_mut().map(|dice| self.test_each(property, dice)))
    }

    /// Shrinks a failure that does not follow from the dice alone. Without this the runner edits them.
    fn shrink(&self, _failure: &Failure) -> Option<Failure> {
        None
    }

    /// For how long a timed run goes on after its time, summed over the threads.
    fn overtime(&self) -> Duration {
        Duration::ZERO
    }

    /// What the cases so far have reached.
    fn coverage(&self) -> Option<Coverage>;

    /// Lays out the octets of a failure.
    fn explain(&self, octets: &[u8]) -> Explanation;
}

/// How one case went.
pub(crate) enum Verdict {
    Passed,
    /// It says nothing either way.
    Skipped,
    /// In one way or more.
    Failed(Vec<Failure>),
}

impl Verdict {
    /// Marks its failures as having an input that needs no shrinking.
    pub fn minimal(mut self) -> Self {
        if let Self::Failed(failures) = &mut self {
            failures.iter_mut().for_each(|one| one.is_minimal = true);
        }
        self
    }
}

/// A case of several parts, each of which is skipped or has its failures.
impl FromIterator<Option<Vec<Failure>>> for Verdict {
    fn from_iter<I: IntoIterator<Item = Option<Vec<Failure>>>>(parts: I) -> Self {
        let answered = Vec::from_iter(parts.into_iter().flatten());
        match answered.is_empty() {
            true => Self::Skipped,
            false => Vec::from_iter(answered.into_iter().flatten()).into(),
        }
    }
}

impl From<Vec<Failure>> for Verdict {
    fn from(failures: Vec<Failure>) -> Self {
        match failures.is_empty() {
            true => Self::Passed,
            false => Self::Failed(failures),
        }
    }
}
