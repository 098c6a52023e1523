//! Where the cases of a run come from, and how a batch of them is sent.
//!
//! Most answers are right. So the probes of many cases go out in one flight, and only a case with a
//! wrong answer is then diagnosed, one request at a time.

mod corpus;
mod fuzzing;
mod meaning;
mod replay;
mod schema;
mod state;
mod stored;
mod tcap;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

pub use fuzzing::{FuzzCases, FuzzState};
pub use meaning::packed_fields;
pub use replay::Replay;
pub use schema::SchemaCases;
use sigcodec::explain::Explanation;
pub use tcap::TcapCases;

use super::probe::Probe;
use super::session::{History, Sent, locked};
use super::tester::Tester;
use crate::adapter::Reason;
use crate::coverage::Coverage;
use crate::dice::Dice;
use crate::report::{Failure, Heading};
use crate::runner::{Subject, Verdict};

/// A flight takes no more cases once it has this many requests.
const FLIGHT: usize = 192;

type Diagnosis<'s> = Box<dyn FnOnce(&[Arc<Probe>]) -> Verdict + 's>;

/// `'s` is the life of its source.
pub struct Case<'a, 's> {
    /// These are sent first, and their answers are not judged.
    before: Vec<Sent<'a>>,
    probes: Vec<Arc<Probe>>,
    /// Gives the verdict, unless every answer is right.
    diagnosis: Diagnosis<'s>,
    /// A type or a rule, and the label of a place at which it does well if the case passes.
    proves: Option<(String, String)>,
    /// The category of coverage and the count of the goals of an edge case.
    goals: Option<(usize, usize)>,
}

impl<'s> Case<'_, 's> {
    fn new(
        probes: impl IntoIterator<Item = Probe>,
        diagnosis: impl FnOnce(&[Arc<Probe>]) -> Verdict + 's,
    ) -> Self {
        Self {
            before: Vec::new(),
            probes: probes.into_iter().map(Arc::new).collect(),
            diagnosis: Box::new(diagnosis),
            proves: None,
            goals: None,
        }
    }

    fn skipped() -> Self {
        Self::new([], |_| Verdict::Skipped)
    }
}

/// One row of the report. The methods are those of a [`Subject`].
pub trait Source<'a>: Sync {
    fn tester(&self) -> &'a Tester<'a>;

    fn properties(&self) -> &'static [&'static str];

    fn has(&self, _property: usize) -> bool {
        true
    }

    fn directed(&self, property: usize) -> usize;

    fn script(&self, property: usize, index: usize) -> Vec<u64>;

    /// The case that the dice stand for, or the several.
    fn cases(&self, property: usize, dice: &mut Dice<'_>) -> Vec<Case<'a, '_>>;

    /// Whether a probe is likely to cost a restart for a cause that is known.
    fn avoids(&self, probe: &Probe) -> bool {
        self.tester().avoids(probe)
    }

    fn shrink(&self, _failure: &Failure) -> Option<Failure> {
        None
    }

    fn overtime(&self) -> Duration {
        Duration::ZERO
    }
}

/// A [`Source`] as the runner takes it.
pub struct Runnable<'a>(pub Box<dyn Source<'a> + Send + 'a>);

impl<'a> Runnable<'a> {
    fn verdicts(&self, mut cases: VecDeque<Case<'a, '_>>) -> Vec<Verdict> {
        let (tester, mut verdicts) = (self.0.tester(), Vec::with_capacity(cases.len()));
        while !cases.is_empty() && tester.session.shortfall.get().is_none() {
            self.send_a_flight(&mut cases, &mut verdicts);
        }
        verdicts.extend(cases.iter().map(|_| Verdict::Skipped));
        verdicts
    }

    /// Takes cases from the front and adds their verdicts. Those after a breakdown stay.
    fn send_a_flight(&self, cases: &mut VecDeque<Case<'a, '_>>, verdicts: &mut Vec<Verdict>) {
        let tester = self.0.tester();
        let is_risky =
            |probe: &Arc<Probe>| tester.held(&probe.request).is_some() || self.0.avoids(probe);
        let (mut flight, mut spans) = (Vec::new(), Vec::new());
        for case in &*cases {
            let (start, earlier) = (flight.len(), case.before.iter().map(|(_, probe)| probe));
            if start >= FLIGHT {
                break;
            }
            if !earlier.chain(&case.probes).any(is_risky) {
                flight.extend_from_slice(&case.before);
                flight.extend(
                    case.probes
                        .iter()
                        .map(|one| tester.addressed(Arc::clone(one))),
                );
            }
            spans.push(start..flight.len());
        }
        let (replies, history) = tester.session.send(&flight);
        let (count, mut replies) = (replies.len(), replies.into_iter().zip(history.1..));
        for span in spans
            .into_iter()
            .take_while(|span| span.start < count || span.is_empty())
        {
            let case = cases.pop_front().expect("each span has its case");
            let mut own = replies.by_ref().take(span.len());
            for ((_, probe), (reply, _)) in case.before.iter().zip(&mut own) {
                if matches!(reply, Err(Reason::Broke(..))) {
                    tester.outcome(probe, reply, History::default);
                }
            }
            let outcomes = own.zip(&case.probes).map(|((reply, index), probe)| {
                let history = || History(Arc::clone(&history.0), index);
                (&probe.request, tester.outcome(probe, reply, history))
            });
            let outcomes = Vec::from_iter(outcomes);
            let mut answers = outcomes.iter().filter_map(|(_, outcome)| outcome.as_ref());
            let is_right =
                outcomes.len() == case.probes.len() && answers.clone().all(|all| all.is_empty());
            let verdict = match (is_right, answers.next()) {
                (true, Some(_)) => Verdict::Passed,
                (true, None) => Verdict::Skipped,
                (false, _) => tester.holding(&outcomes, || (case.diagnosis)(&case.probes)),
            };
            if let (Verdict::Passed, Some((name, label))) = (&verdict, &case.proves) {
                tester.session.names.note(name, label);
            }
            if let Some((category, goals)) = case.goals {
                let is_answered = !matches!(verdict, Verdict::Skipped);
                locked(&tester.coverage).shares[category].count(goals, is_answered);
            }
            verdicts.push(verdict);
        }
    }
}

impl Subject for Runnable<'_> {
    fn heading(&self) -> Heading {
        self.0.tester().target.heading()
    }

    fn properties(&self) -> &'static [&'static str] {
        self.0.properties()
    }

    fn has(&self, property: usize) -> bool {
        self.0.has(property)
    }

    fn directed(&self, property: usize) -> usize {
        self.0.directed(property)
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        self.0.script(property, index)
    }

    fn test(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        let first = self.0.cases(property, dice).into_iter().take(1);
        self.verdicts(first.collect())
            .pop()
            .unwrap_or(Verdict::Skipped)
    }

    fn test_all(&self, property: usize, dice: &mut [Dice<'_>]) -> Vec<Vec<Verdict>> {
        let cases = Vec::from_iter(dice.iter_mut().map(|dice| self.0.cases(property, dice)));
        let counts = Vec::from_iter(cases.iter().map(Vec::len));
        let mut verdicts = self
            .verdicts(cases.into_iter().flatten().collect())
            .into_iter();
        Vec::from_iter(
            counts
                .into_iter()
                .map(|count| verdicts.by_ref().take(count).collect()),
        )
    }

    fn shrink(&self, failure: &Failure) -> Option<Failure> {
        self.0.shrink(failure)
    }

    fn overtime(&self) -> Duration {
        self.0.overtime()
    }

    fn coverage(&self) -> Option<Coverage> {
        let coverage = locked(&self.0.tester().coverage).clone();
        (coverage.total().total > 0).then(|| coverage.naming_untested())
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        self.0.tester().target.explain(octets)
    }
}
