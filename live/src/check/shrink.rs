//! Shrinks the failing calls of a run to the plainest that still fail.
//!
//! A call that gets no instruction costs a timeout, so every simpler call that might still fail is
//! played at once, for every symptom, and a few such rounds are enough.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::caller::Outcome;
use super::run::Run;
use super::symptom::{Case, Failing, Symptom, Trial};
use crate::switch::plan::{Plan, Twist};

/// How many failing calls of one symptom are kept. They are the plainest.
const MOST_KEPT: usize = 200;
/// How many of them are shrunk, since one symptom can have several causes.
const MOST_SHRUNK: usize = 3;
/// Shrinking stops after this long, or after `LEAST_ROUNDS` timeouts if that is longer.
const PATIENCE: Duration = Duration::from_secs(15);
const LEAST_ROUNDS: u32 = 3;
/// A plan of up to this many twists is tried with each pair of them.
const MOST_PAIRED: usize = 12;

/// The failing calls so far, by symptom, each with the count of calls that had it.
#[derive(Default)]
pub struct Failures<'c>(pub BTreeMap<Symptom, (Vec<Case<'c>>, u64)>);

impl<'c> Failures<'c> {
    pub fn add(&mut self, outcomes: &mut [Outcome<'c>]) {
        for case in outcomes.iter_mut().flat_map(|it| it.cases.drain(..)) {
            let (cases, count) = self.0.entry(case.symptom.clone()).or_default();
            *count += 1;
            cases.push(case);
        }
        for (cases, _) in self.0.values_mut() {
            cases.sort_by(|one, other| {
                one.trial
                    .plan
                    .complexity()
                    .cmp(&other.trial.plan.complexity())
            });
            cases.truncate(MOST_KEPT);
        }
    }
}

/// A case that has been shrunk as far as it would go.
pub struct Shrunk<'c> {
    pub case: Case<'c>,
    /// Whether the fault showed again when a call was played for it.
    pub recurs: bool,
}

/// The plans that are plainer than this one, and worth a call each.
fn plainer<'c>(plan: &Plan<'c>) -> BTreeSet<Plan<'c>> {
    let twists = plan.twists();
    let mut all = BTreeSet::from([Plan::default()]);
    for (place, &twist) in twists.iter().enumerate() {
        all.extend([
            Plan::from_iter([twist]),
            plan.keeping(|other| other != twist),
        ]);
        all.extend(
            twist
                .shorter()
                .into_iter()
                .map(|shorter| plan.clone().with(shorter)),
        );
        let partners = twists[..place]
            .iter()
            .filter(|_| twists.len() <= MOST_PAIRED);
        all.extend(partners.map(|&partner| Plan::from_iter([partner, twist])));
    }
    for half in twists.chunks(twists.len().div_ceil(2).max(1)) {
        all.insert(Plan::from_iter(half.iter().copied()));
    }
    all.retain(|other| other.complexity() < plan.complexity());
    all
}

impl<'c> Run<'_, '_, 'c> {
    /// Gives the plainest call for each cause of each symptom.
    pub fn shrink(&mut self, failures: &Failures<'c>) -> Vec<Shrunk<'c>> {
        let until = self.now() + PATIENCE.max(self.tester.settings().timeout * LEAST_ROUNDS);
        let mut done = Vec::<Shrunk<'c>>::new();
        for pass in 0..MOST_SHRUNK {
            let unexplained = failures.0.iter().filter_map(|(symptom, (cases, _))| {
                // The id of a fault that a judge has found does not depend on its call.
                let is_named = matches!(symptom, Symptom::Judged(_));
                let explains = |it: &Shrunk<'c>, case: &Case<'c>| {
                    it.case.symptom == *symptom
                        && (is_named || !it.recurs || case.trial.plan.includes(&it.case.trial.plan))
                };
                cases
                    .iter()
                    .find(|case| !done.iter().any(|it| explains(it, case)))
            });
            let mut shrinking = Vec::from_iter(unexplained.map(|case| Shrunk {
                case: case.clone(),
                recurs: false,
            }));
            if pass > 0 && (self.now() > until || self.is_over()) {
                break;
            }
            while !shrinking.is_empty() && self.now() <= until && !self.is_over() {
                done.extend(self.round(&mut shrinking));
            }
            // These were not given the chance to recur.
            done.extend(
                shrinking
                    .into_iter()
                    .map(|it| Shrunk { recurs: true, ..it }),
            );
        }
        done.retain(|it| !self.is_refused_anyway(&it.case));
        done
    }

    /// Takes each case one step further, and gives those that go no further.
    fn round(&mut self, shrinking: &mut Vec<Shrunk<'c>>) -> Vec<Shrunk<'c>> {
        let mut trials = Vec::new();
        for Shrunk {
            case: Case { trial, .. },
            recurs,
        } in shrinking.iter()
        {
            let again = (!recurs).then(|| trial.plan.clone());
            for plan in plainer(&trial.plan).into_iter().chain(again) {
                let has_served_twin =
                    trial.has_served_twin && plan.twists().iter().any(|it| it.is_neutral());
                let trial = Trial {
                    has_served_twin,
                    ..trial.replanned(plan)
                };
                if !trials.contains(&trial) {
                    trials.push(trial);
                }
            }
        }
        let cases = Vec::from_iter(self.play(trials).into_iter().flat_map(|it| it.cases));
        let has_stopped = |it: &mut Shrunk<'c>| {
            let Case { symptom, trial, .. } = &it.case;
            let alike = cases.iter().filter(|case| {
                case.symptom == *symptom
                    && case.trial.subscriber == trial.subscriber
                    && case.trial.plan.complexity() <= trial.plan.complexity()
            });
            let Some(plainest) = alike.min_by_key(|case| case.trial.plan.complexity()) else {
                return true;
            };
            // With one twist or none, every plainer call has just been tried.
            let is_last = plainest.trial.plan == trial.plan || trial.plan.twists().len() < 2;
            *it = Shrunk {
                case: plainest.clone(),
                recurs: true,
            };
            is_last
        };
        shrinking.extract_if(.., has_stopped).collect()
    }

    /// Whether the service turns this call down in its plain form too, as when a credit has run out.
    fn is_refused_anyway(&mut self, case: &Case<'c>) -> bool {
        let plan = case.trial.plan.keeping(|twist| !Twist::is_neutral(twist));
        matches!(case.symptom, Symptom::After(Failing::Refuses, _))
            && plan != case.trial.plan
            && (self
                .play(vec![Trial::new(plan, case.trial.subscriber)])
                .iter())
            .any(|it| it.record.is_turned_down)
    }
}
