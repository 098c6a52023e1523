//! The cases of one property of one subject, and what came of them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Subject, Verdict};
use crate::dice::{Dice, Shrinker, Stream, Tape};
use crate::report::{Failure, Settings, slug};

/// The directed cases come first, then the random ones.
pub(super) struct Series<'s> {
    pub subject: &'s dyn Subject,
    pub row: usize,
    pub property: usize,
    pub directed: u64,
    pub stream: Stream,
    /// The count of batches in the series before this one.
    pub first_batch: u64,
    pub tally: Mutex<Tally>,
}

/// Whether a failure is advice, its cause, and its id.
type Key = (bool, String, String);

fn key(failure: &Failure) -> Key {
    (failure.advisory, failure.cause.clone(), failure.id.clone())
}

#[derive(Default)]
pub(super) struct Tally {
    pub cases: u64,
    pub skipped: u64,
    pub samples: BTreeMap<Key, Sample>,
    /// The count of the cases that failed in each set of ways.
    pub outcomes: BTreeMap<BTreeSet<Key>, u64>,
}

/// The lowest-numbered of the cases that failed in one way, so that it does not depend on the
/// threads' timing. For an adapter, whose cases are costly to shrink, a smaller input comes first.
pub(super) struct Sample {
    pub number: u64,
    tape: Tape,
    pub failure: Failure,
}

impl Tally {
    fn add(&mut self, number: u64, tape: &Tape, verdict: Verdict) {
        let failures = match verdict {
            Verdict::Passed => return self.cases += 1,
            Verdict::Skipped => return self.skipped += 1,
            Verdict::Failed(failures) => failures,
        };
        self.cases += 1;
        let mut keys = BTreeSet::new();
        for mut failure in failures.into_iter().filter(|one| keys.insert(key(one))) {
            if let Some(known) = self.samples.get_mut(&key(&failure)) {
                known.failure.cases += 1;
                failure.cases = known.failure.cases;
                let size = |one: &Failure| one.vector.as_ref().map(|_| one.size());
                if (size(&known.failure), known.number) < (size(&failure), number) {
                    continue;
                }
            }
            let sample = Sample {
                number,
                tape: tape.clone(),
                failure,
            };
            self.samples.insert(key(&sample.failure), sample);
        }
        *self.outcomes.entry(keys).or_default() += 1;
    }
}

impl Series<'_> {
    /// Runs the cases with these numbers as one batch.
    pub fn run(&self, numbers: &[u64]) {
        let start = |&number: &u64| match number.checked_sub(self.directed) {
            Some(random) => (Vec::new(), self.stream.fork(random)),
            None => (
                self.subject.script(self.property, number as usize),
                self.stream.fork(!number),
            ),
        };
        let starts = Vec::from_iter(numbers.iter().map(start));
        let mut dice = Vec::from_iter(
            starts
                .iter()
                .map(|(script, stream)| Dice::resuming(script, *stream)),
        );
        let all = self.subject.test_all(self.property, &mut dice);
        let mut tally = self.tally();
        for ((&number, dice), verdicts) in numbers.iter().zip(dice).zip(all) {
            let tape = dice.into_tape();
            for verdict in verdicts {
                tally.add(number, &tape, self.named(verdict));
            }
        }
    }

    fn test(&self, mut dice: Dice<'_>) -> (Tape, Verdict) {
        let verdict = self.subject.test(self.property, &mut dice);
        (dice.into_tape(), self.named(verdict))
    }

    /// Gives an id to each failure that has none.
    fn named(&self, mut verdict: Verdict) -> Verdict {
        if let Verdict::Failed(failures) = &mut verdict {
            for failure in failures.iter_mut().filter(|one| one.id.is_empty()) {
                let operation = self.subject.heading().operation;
                failure.id = format!("{}/{operation}", slug(&failure.cause));
            }
        }
        verdict
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn take_tally(&self) -> Tally {
        std::mem::take(&mut self.tally())
    }

    pub fn shrink(&self, sample: &Sample, settings: &Settings) -> Failure {
        let (mut simplest, wanted) = (sample.failure.clone(), key(&sample.failure));
        if let Some(own) = self.subject.shrink(&simplest) {
            simplest = own;
            simplest.is_minimal = true;
        }
        let mut shrinker = Shrinker::new(sample.tape.clone());
        while !simplest.is_minimal
            && !settings.is_stopped()
            && let Some(script) = shrinker.candidate()
        {
            if let (tape, Verdict::Failed(failures)) = self.test(Dice::replaying(&script))
                && let Some(failure) = failures.into_iter().find(|one| key(one) == wanted)
                && shrinker.is_simpler(&tape)
            {
                // The simplest answers give standard contents, which may be the longer ones. An
                // adapter is sent no others, so its example never has to grow.
                if failure.vector.is_none() || failure.size() <= simplest.size() {
                    simplest = failure;
                }
                shrinker.accept(tape);
            }
        }
        let octets = simplest.octets.as_deref();
        Failure {
            finding: sample.failure.finding.clone(),
            wider: sample.failure.wider.clone(),
            cases: sample.failure.cases,
            explanation: octets.map(|octets| self.subject.explain(octets)),
            ..simplest
        }
    }
}
