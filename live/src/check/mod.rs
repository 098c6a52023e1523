//! Property-based testing of a running service. This is `sigcodec check CALL`.

mod caller;
mod coverage;
mod findings;
mod plans;
mod run;
mod shrink;
mod symptom;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use caller::{Caller, Outcome, World};
use run::Run;
use shrink::{Failures, Shrunk};
use sigcodec::{Catalogue, Variant};
use sigcodec_conformance::files::write_whole;
use sigcodec_conformance::fuzz::Mutator;
use sigcodec_conformance::{Dice, Report, Stream};
use symptom::{Failing, REQUESTS_IN_END, Symptom, Trial};

use crate::dialect::Dialect;
use crate::role::Transport;
use crate::switch::initial_dp::Values;
use crate::switch::plan::{Plan, Twist};
use crate::switch::subscribers::Subscribers;
use crate::tester::Tester;

/// How many subscribers each make the plain call, since a service may treat them differently.
const MOST_TRIED_SUBSCRIBERS: usize = 100;
/// How many of the calls that reached something new are varied.
const MOST_VARIED: usize = 20;
/// How many calls are planned at once.
const BATCH: u64 = 5000;
const MUTATED_BATCH: usize = 200;
/// A service that serves fewer calls than one in this many has hardly been tested.
const LEAST_SERVED: u64 = 10;

/// A switch that makes generated calls to a service, and shrinks those that show a fault.
///
/// Here it calls the [`Prepaid`](crate::Prepaid) service on simulated time. Give it a
/// [`Socket`](crate::Socket) to call yours.
///
/// ```
/// use sigcodec::Catalogue;
/// use sigcodec_live::{CallSuite, Prepaid, Settings, Simulation, Tester};
///
/// let catalogue = Catalogue::builtin();
/// let tester = || Tester::new(catalogue, Settings::default());
/// let mut service = Simulation::new(tester(), Prepaid::new(catalogue));
///
/// let suite = CallSuite::new(catalogue, catalogue.variant("camel1")?).unwrap().cases(10);
/// let report = suite.run(&mut tester(), &mut service).report;
/// assert!(report.passed(), "{report}");
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[must_use]
pub struct CallSuite<'c> {
    world: World<'c>,
    seed: u64,
    cases: u64,
    fuzz: Option<Duration>,
}

/// What a [`CallSuite`] has found.
#[derive(Debug)]
#[non_exhaustive]
pub struct CallReport {
    /// The findings and the coverage.
    pub report: Report,
    /// For each finding with a call, its id and that call as the text of a scenario.
    pub scenarios: Vec<(String, String)>,
}

impl CallReport {
    /// Writes each scenario to a file in `folder` that is named for its finding, and gives their
    /// count. It replaces no file: one that holds something else gets a numbered sibling.
    pub fn save(&self, folder: impl AsRef<Path>) -> io::Result<usize> {
        for (id, scenario) in &self.scenarios {
            let is_kept = |it: char| it.is_ascii_alphanumeric() || it == '-';
            let stem = id.replace(|it| !is_kept(it), ".");
            let names = (1..).map(|count| match count {
                1 => format!("{stem}.json"),
                _ => format!("{stem}.{count}.json"),
            });
            let mut paths = names.map(|name| folder.as_ref().join(name));
            let is_free = |path: &PathBuf| {
                !path.exists() || fs::read(path).is_ok_and(|it| it == scenario.as_bytes())
            };
            write_whole(paths.find(is_free).unwrap_or_default(), scenario)?;
        }
        Ok(self.scenarios.len())
    }
}

impl<'c> CallSuite<'c> {
    /// How many random calls a run makes unless it is told.
    pub const DEFAULT_CASES: u64 = 200;

    /// Patterns for every id that a finding can have, for
    /// [`Gate::check_patterns`](sigcodec_conformance::Gate::check_patterns).
    pub fn finding_ids(&self) -> Vec<String> {
        let own = [
            "no-instruction/*",
            "stops-answering*",
            "refused/*",
            REQUESTS_IN_END,
        ];
        let mut all = crate::finding_ids(self.world.catalogue);
        all.extend(own.map(str::to_owned));
        all
    }

    /// A suite for a variant of CAMEL or INAP. A variant that controls no calls has none.
    pub fn new(catalogue: &'c Catalogue, variant: &'c Variant) -> Option<Self> {
        let dialect = Dialect::of(variant)?;
        let (values, subscribers) = (Values::of(&dialect), Subscribers::default());
        Some(Self {
            world: World {
                catalogue,
                dialect,
                subscribers,
                values,
                mutator: None,
            },
            seed: 1,
            cases: Self::DEFAULT_CASES,
            fuzz: None,
        })
    }

    /// Makes the calls of these subscribers.
    pub fn like(mut self, subscribers: Subscribers) -> Self {
        self.world.subscribers = subscribers;
        self
    }

    /// Sets the seed of the random calls, which is 1 unless set.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many random calls follow the directed ones.
    pub fn cases(self, cases: u64) -> Self {
        Self { cases, ..self }
    }

    /// Makes calls with a mutated message for this long, in place of the valid ones.
    pub fn fuzz(mut self, time: Duration) -> Self {
        self.world.mutator = Some(Mutator::tcap(
            self.world.catalogue,
            Some(self.world.dialect.variant),
        ));
        Self {
            fuzz: Some(time),
            ..self
        }
    }

    /// Makes the calls over the tester's link. Of its load, only the rate and the cap count.
    pub fn run(&self, tester: &mut Tester<'c>, transport: &mut dyn Transport<'c>) -> CallReport {
        let variant = self.world.dialect.variant.name();
        let mut report = Report::new(
            "check",
            format!("calls in {variant}, seed {}", self.seed),
            "call",
        );
        let (mut run, mut failures) = (
            Run::new(tester, transport, Caller::new(&self.world)),
            Failures::default(),
        );
        // A service that does not answer the plain call would cost a timeout for every other.
        let mut first = run.greet();
        failures.add(&mut first);
        match self.fuzz {
            _ if run.is_over() => {}
            Some(time) => self.mutate(&mut run, &mut failures, time),
            None => self.explore(&mut run, &mut failures),
        }
        let (calls, served) = (run.coverage.calls, run.coverage.served);
        let mut shrunk = run.shrink(&failures);
        run.blame_strays(&mut shrunk);
        run.farewell();
        shrunk.extend(
            run.breakdowns
                .drain(..)
                .map(|(case, recurs)| Shrunk { case, recurs }),
        );
        let mut scenarios = Vec::new();
        for (finding, scenario) in findings::gather(shrunk, &failures) {
            scenarios.push((finding.id().to_owned(), scenario));
            report.add(finding);
        }
        let is_expected = |id: &str| self.fuzz.is_some() && id == "unknown-transaction";
        run.strays
            .iter()
            .filter(|it| !is_expected(&it.id))
            .for_each(|it| report.add(it.finding()));
        if let Some(why) = run.shortfall.take() {
            report.fall_short(why);
        } else if served * LEAST_SERVED < calls && self.fuzz.is_none() {
            report.fall_short(format!(
                "the service was hardly tested, since it let only {served} of {calls} calls go on; \
                 --like gives the service key and the subscribers that it knows"
            ));
        }
        if run.tester.is_stopped() {
            report.fall_short("the run was stopped");
        }
        match self.fuzz {
            Some(_) => report.set_partial(),
            None => run.coverage.fill(&mut report),
        }
        let failings = [
            Failing::NoInstruction,
            Failing::StopsAnswering,
            Failing::Refuses,
        ];
        failings
            .into_iter()
            .for_each(|failing| report.applied(failing.name()));
        report.set("seed", self.seed);
        run.tester
            .finish(run.transport, &mut run.caller, &mut report);
        CallReport { report, scenarios }
    }

    fn explore(&self, run: &mut Run<'_, '_, 'c>, failures: &mut Failures<'c>) {
        let World {
            subscribers,
            values,
            ..
        } = &self.world;
        let mut play = |run: &mut Run<'_, '_, 'c>, trials: Vec<Trial<'c>>| {
            let mut outcomes = run.play(trials);
            failures.add(&mut outcomes);
            outcomes
        };
        let count = subscribers.count().min(MOST_TRIED_SUBSCRIBERS);
        let short = Plan::from_iter([Twist::Periods(2)]);
        let mut known = play(
            run,
            (0..count)
                .map(|place| Trial::new(short.clone(), place))
                .collect(),
        );
        known.sort_by_key(|it| it.trial.subscriber);
        // The directed calls go to the subscribers whose calls went furthest.
        let reach = |it: &Outcome<'c>| (it.record.is_served, it.record.periods);
        let furthest = known.iter().map(reach).max();
        let mut best = Vec::from_iter(
            known
                .iter()
                .filter(|it| Some(reach(it)) == furthest)
                .map(|it| it.trial.subscriber),
        );
        best.resize(best.len().max(1), 0);

        let directed = plans::directed(values, &subscribers.0[best[0]]).into_iter();
        let trials = directed
            .zip(best.iter().cycle())
            .map(|(plan, place)| Trial::new(plan, *place));
        known.extend(play(run, trials.collect()));
        let mut varied = variations(&mut known);

        let omissions = values.omissions(&Plan::default(), &subscribers.0[0]);
        let members = Vec::from_iter(values.twists().chain(omissions));
        for start in (0..self.cases.max(1)).step_by(BATCH as usize) {
            let trials = (start..self.cases.min(start + BATCH)).map(|case| {
                let mut dice = Dice::random(Stream::new(self.seed).fork(case));
                Trial::new(
                    plans::random(&mut dice, &members),
                    dice.below(subscribers.count()),
                )
            });
            if !run.is_over() {
                play(run, varied.drain(..).chain(trials).collect());
            }
        }
    }

    fn mutate(&self, run: &mut Run<'_, '_, 'c>, failures: &mut Failures<'c>, time: Duration) {
        let (until, courses) = (run.now() + time, plans::courses());
        let mut streams = (0..).map(|batch| Stream::new(self.seed).fork(batch));
        while let Some(stream) = streams
            .next()
            .filter(|_| run.now() < until && !run.is_over())
        {
            let mut dice = Dice::random(stream);
            let left = (until - run.now()).as_secs_f64() * run.rate();
            let trials = (0..MUTATED_BATCH.min(left.ceil() as usize)).map(|_| {
                let plan = courses[dice.below(courses.len())].clone();
                let mutation = Twist::Mutated(
                    dice.weighted(&[4, 2, 3, 1]) as u16,
                    dice.up_to(u32::MAX.into()) as u32,
                );
                Trial::new(
                    plan.with(mutation),
                    dice.below(self.world.subscribers.count()),
                )
            });
            let trials = trials.collect();
            failures.add(&mut run.play(trials));
        }
    }
}

/// The variations of each plainest call that reached a pair of state and event which no plainer
/// call did.
fn variations<'c>(known: &mut [Outcome<'c>]) -> Vec<Trial<'c>> {
    known.sort_by(|one, other| {
        let [one, other] = [one, other].map(|it| (it.trial.plan.complexity(), it.trial.subscriber));
        one.cmp(&other)
    });
    let (mut seen, mut trials) = (BTreeSet::new(), Vec::new());
    let is_new = |it: &&Outcome<'c>| {
        let (before, is_terminating) = (seen.len(), it.trial.plan.has(Twist::Terminating));
        seen.extend(it.record.reached.iter().map(|pair| (is_terminating, *pair)));
        seen.len() > before
    };
    let short = known.iter().filter(|it| it.record.periods <= 5);
    for Outcome { trial, record, .. } in short.filter(is_new).take(MOST_VARIED) {
        trials.extend(
            plans::variations(&trial.plan, record)
                .into_iter()
                .map(|plan| Trial {
                    has_served_twin: !record.is_turned_down
                        && plan.twists().iter().any(|it| it.is_neutral()),
                    ..trial.replanned(plan)
                }),
        );
    }
    trials
}

impl<'c> Run<'_, '_, 'c> {
    /// A service that answers to a wrong id, or with what names no call, leaves a call unanswered.
    /// That is one fault, so each such call is played alone to see whether both come together.
    fn blame_strays(&mut self, shrunk: &mut [Shrunk<'c>]) {
        let mut all = std::mem::take(&mut self.strays);
        for Shrunk { case, .. } in shrunk.iter_mut().filter(|it| it.case.fault.is_missing) {
            if all.is_empty() || self.is_over() {
                break;
            }
            self.play(vec![case.trial.clone()]);
            if let Some(stray) = self.strays.drain(..).next() {
                (case.symptom, case.fault) = (Symptom::Judged(stray.id.clone()), stray);
            }
        }
        all.retain(|stray| shrunk.iter().all(|it| it.case.fault.id != stray.id));
        self.strays = all;
    }
}
