//! Mutated messages as the cases of a run that lasts a given time.
//!
//! A breakdown costs a restart or a whole timeout. So its input is shrunk at once, to learn what
//! causes it, and inputs that have the same are no longer sent.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::corpus::{Corpus, file_of};
use super::{Case, Source};
use crate::adapter::{Action, Adapter, Breakdown, Request};
use crate::against::judge::{self, Symptom};
use crate::against::probe::{Expected, Probe};
use crate::against::session::locked;
use crate::against::target::Target;
use crate::against::tester::Tester;
use crate::against::vector::wrong;
use crate::dice::Dice;
use crate::mutator::Mutator;
use crate::mutator::hazard::{self, Hazard};
use crate::mutator::shrink::shrink;
use crate::report::{Failure, Report};
use crate::suite::Suite;
use crate::tcap::Messages;

/// Room for a value of more than 65,535 octets.
const LONGEST: usize = 100_000;
/// Shrinking one input may take this many requests, restarts or timeouts.
const MOST_TRIES: usize = 600;
const MOST_RESTARTS: usize = 30;
const MOST_HANGS: usize = 3;
/// Inputs of one description are no longer sent after this many breakdowns of any cause.
const MOST_STRIKES: u32 = 3;

impl Suite<'_> {
    /// Sends mutated messages to the adapter for `time`, in place of the generated cases of
    /// [`against`](Self::against). However short the time, the worst cases of nesting, length and
    /// tag are sent, and the time that shrinking a finding takes comes on top.
    ///
    /// The adapter must not die or hang, and must read or refuse each message as sigcodec does, as
    /// far as the standards require. A finding has the id that a generated case would give it.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use sigcodec::{Catalogue, Schema};
    /// use sigcodec_conformance::Suite;
    ///
    /// let own = |schema: &Schema, octets: &[u8]| Ok(schema.decode(octets)?.encode());
    /// let reset = Catalogue::builtin().argument("ResetTimer", Some("camel2"))?;
    /// let report = Suite::new([reset]).fuzz(&own, Duration::from_millis(100));
    /// assert!(report.passed(), "{report}");
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn fuzz(&self, adapter: &dyn Adapter, time: Duration) -> Report {
        self.fuzz_with_progress(adapter, time, |_, _| {})
    }

    /// Like [`fuzz`](Self::fuzz). Each thread calls `progress` with the milliseconds gone and their
    /// total.
    pub fn fuzz_with_progress(
        &self,
        adapter: &dyn Adapter,
        time: Duration,
        progress: impl Fn(u64, u64) + Sync,
    ) -> Report {
        let mut suite = self.clone().cases(0);
        suite.settings.time = Some(time);
        suite.against_with_progress(adapter, progress)
    }

    /// Like [`fuzz_with_progress`](Self::fuzz_with_progress), with a corpus in `folder` that each
    /// run adds to. The inputs of earlier findings are sent first, however short the time, and the
    /// other inputs are mutated further.
    ///
    /// # Errors
    ///
    /// If the corpus cannot be read. If it cannot be written, the report says so and does not pass.
    pub fn fuzz_with_corpus(
        &self,
        adapter: &dyn Adapter,
        time: Duration,
        folder: impl AsRef<Path>,
        progress: impl Fn(u64, u64) + Sync,
    ) -> io::Result<Report> {
        let (folder, mut shared) = (folder.as_ref(), FuzzState::default());
        std::fs::create_dir_all(folder).map_err(|error| wrong(folder, error))?;
        for target in self.targets(adapter) {
            let file = file_of(folder, &target.heading());
            let corpus = Mutex::new(Corpus::read(&file)?);
            shared
                .corpora
                .insert(target.heading().arguments(), (file, corpus));
        }
        let mut suite = self.clone().cases(0);
        suite.settings.time = Some(time);
        let mut report = suite.run_against(adapter, &shared, progress);
        for (row, _, failure) in report.failures() {
            if let Some(((_, corpus), octets)) = shared
                .corpora
                .get(&row.heading.arguments())
                .zip(failure.octets.as_ref())
            {
                locked(corpus).keep_finding(&failure.id, octets);
            }
        }
        let mut all = shared.corpora.values();
        if let Err(error) = all.try_for_each(|(file, corpus)| locked(corpus).write(file)) {
            report.fall_short(format!("cannot keep the corpus: {error}"));
        }
        Ok(report)
    }
}

/// What sets an input apart: its hazard, its kind of error, or its features.
type Description = Vec<String>;

/// What the schemas of one run share.
#[derive(Default)]
pub struct FuzzState {
    /// How many of the [examples](hazard::example) have been sent.
    examples: AtomicUsize,
    strikes: Mutex<HashMap<Description, u32>>,
    /// What the first breakdown with each id has cost.
    costs: Mutex<HashMap<String, Duration>>,
    /// The file and the corpus of each target, by the arguments that name the target.
    corpora: HashMap<String, (PathBuf, Mutex<Corpus>)>,
    /// How many inputs of earlier findings are still to be sent.
    unsent: AtomicUsize,
}

pub struct FuzzCases<'a> {
    tester: &'a Tester<'a>,
    shared: &'a FuzzState,
    actions: Vec<Action>,
    mutator: Mutator<'a>,
    /// The source of whole messages. A schema has the tester's plan.
    messages: Option<Messages<'a>>,
    plainest: Vec<u8>,
    corpus: Option<&'a Mutex<Corpus>>,
    /// The inputs of earlier findings, until they are sent.
    earlier: Mutex<Vec<Vec<u8>>>,
}

impl<'a> FuzzCases<'a> {
    /// There is none if the adapter does not read such messages.
    pub fn new(tester: &'a Tester<'a>, shared: &'a FuzzState) -> Option<Self> {
        let mut actions = tester.actions().to_vec();
        actions.retain(|&action| action != Action::Encode);
        let (mutator, messages) = match tester.target {
            _ if actions.is_empty() => return None,
            Target::Value(schema) => (Mutator::new(schema), None),
            Target::Tcap(all, variant) => (
                Mutator::tcap(all, variant),
                Some(Messages::new(all, variant, true)),
            ),
        };
        let corpus = shared
            .corpora
            .get(&tester.target.heading().arguments())
            .map(|(_, corpus)| corpus);
        let earlier = corpus.map_or(Vec::new(), |corpus| locked(corpus).findings());
        shared.unsent.fetch_add(earlier.len(), Relaxed);
        Some(Self {
            corpus,
            earlier: Mutex::new(earlier),
            plainest: tester.plainest(),
            tester,
            shared,
            actions,
            mutator,
            messages,
        })
    }

    fn draw(&self, dice: &mut Dice<'_>) -> Vec<u8> {
        let kept = self
            .corpus
            .filter(|_| dice.chance(1, 2))
            .and_then(|corpus| locked(corpus).pick(dice));
        let mut octets = kept.unwrap_or_else(|| match (&self.messages, self.tester.plan()) {
            (Some(messages), _) => messages.draw(dice).0.element().octets(),
            // The mutator's own messages are small, so fewer known faults stand in their way.
            (_, Some(plan)) if dice.chance(1, 2) => plan.draw(dice).element().octets(),
            _ => self.mutator.mutate(&[], LONGEST, dice.up_to(u64::MAX)),
        });
        if dice.chance(1, 400) {
            return hazard::example(&octets, dice.below(hazard::EXAMPLES));
        }
        for _ in 0..dice.one_of(&[1, 1, 1, 2, 2, 3]) {
            octets = self.mutator.mutate(&octets, LONGEST, dice.up_to(u64::MAX));
        }
        octets
    }

    fn describe(&self, probe: &Probe) -> Description {
        let hazard = probe.request.octets().and_then(Hazard::of);
        match (hazard, &probe.expected) {
            (Some(hazard), _) => vec![hazard.name().into()],
            (_, Expected::Refusal { kind, .. }) => vec![kind.clone()],
            (_, Expected::Value(_)) => {
                let features = judge::features(self.tester.target, probe);
                features.iter().map(|one| one.name.into()).collect()
            }
        }
    }

    /// Offers an input to the corpus, if there is one.
    fn offer(&self, probe: &Probe) {
        if let Some((corpus, octets)) = self.corpus.zip(probe.request.octets()) {
            let mut words = self.describe(probe);
            if let Expected::Refusal { path, .. } = &probe.expected {
                words.push(path.clone());
            }
            locked(corpus).offer(&words.join(" "), octets);
        }
    }

    fn is_avoided(&self, probe: &Probe) -> bool {
        if locked(&self.shared.strikes).is_empty() {
            return false;
        }
        let own = self.describe(probe);
        // The tester keeps the members that a plain message breaks down on.
        let covers = |(known, &strikes): (&Description, &u32)| {
            strikes >= MOST_STRIKES
                && !known.is_empty()
                && known.iter().all(|one| own.contains(one))
        };
        locked(&self.shared.strikes).iter().any(covers) || self.tester.avoids(probe)
    }

    fn strike(&self, probe: &Probe, count: u32) {
        let description = self.describe(probe);
        *locked(&self.shared.strikes).entry(description).or_default() += count;
    }

    fn send(&self, action: Action, octets: &[u8]) -> Option<Vec<Failure>> {
        let probe = self.tester.probe_of(action, octets);
        if self.tester.held(&probe.request).is_none() && self.is_avoided(&probe) {
            return None;
        }
        let started = Instant::now();
        let mismatches = self.tester.ask(&probe)?;
        let symptom = match mismatches.first() {
            None => return Some(Vec::new()),
            Some(first) if first.is_breakdown() => first.symptom,
            Some(_) => return self.tester.diagnose_any(&probe),
        };
        // The tester finds the member at fault in a plain message with fewer restarts.
        let failures = match self.describe(&probe).is_empty() {
            true => self.tester.diagnose_any(&probe)?,
            false => self.shrunk(&probe, symptom)?,
        };
        if let Some(first) = failures.first() {
            let mut costs = locked(&self.shared.costs);
            costs.entry(first.id.clone()).or_insert(started.elapsed());
        }
        Some(failures)
    }

    /// The failures of the smallest input that breaks the adapter down as `probe` does.
    fn shrunk(&self, probe: &Probe, symptom: Symptom) -> Option<Vec<Failure>> {
        let (action, octets) = (probe.request.action(), probe.request.octets()?);
        self.strike(probe, 1);
        let (mut tries, mut restarts) = (0..MOST_TRIES, 0);
        let most_restarts = match symptom {
            Symptom::Broke(Breakdown::Hung) => MOST_HANGS,
            _ if symptom.costs_a_restart() => MOST_RESTARTS,
            _ => MOST_TRIES,
        };
        let smallest = shrink(octets, |candidate| {
            tries.next().filter(|_| restarts < most_restarts)?;
            let mismatches = self.tester.ask(&self.tester.probe_of(action, candidate))?;
            let first = mismatches.first().filter(|one| one.is_breakdown());
            restarts += usize::from(first.is_some());
            Some(first.is_some_and(|one| one.symptom == symptom))
        });
        let probe = self.tester.probe_of(action, &smallest);
        self.strike(&probe, MOST_STRIKES);
        let mut failures = self.tester.diagnose_any(&probe)?;
        failures.iter_mut().for_each(|one| one.is_minimal = true);
        Some(failures)
    }
}

impl<'a> Source<'a> for FuzzCases<'a> {
    fn tester(&self) -> &'a Tester<'a> {
        self.tester
    }

    fn properties(&self) -> &'static [&'static str] {
        &["mutated"]
    }

    fn directed(&self, _: usize) -> usize {
        0
    }

    fn script(&self, _: usize, _: usize) -> Vec<u64> {
        Vec::new()
    }

    fn cases(&self, _: usize, dice: &mut Dice<'_>) -> Vec<Case<'a, '_>> {
        // The first cases of a run each bring one example, whichever schema they are of.
        let number = self.shared.examples.fetch_add(1, Relaxed);
        let example = (number < hazard::EXAMPLES).then(|| hazard::example(&self.plainest, number));
        let case = |octets: Vec<u8>| {
            let first = self.tester.probe_of(self.actions[0], &octets);
            self.offer(&first);
            let requests = Request::reading(octets).into_iter();
            let requests = requests.filter(|one| self.actions.contains(&one.action()));
            Case::new(Probe::each(requests, &first.expected), |probes| {
                let requests = probes.iter().map(|probe| &probe.request);
                requests
                    .map(|one| self.send(one.action(), one.octets()?))
                    .collect()
            })
        };
        let earlier = std::mem::take(&mut *locked(&self.earlier));
        self.shared.unsent.fetch_sub(earlier.len(), Relaxed);
        (earlier.into_iter())
            .chain(example)
            .chain([self.draw(dice)])
            .map(case)
            .collect()
    }

    fn avoids(&self, probe: &Probe) -> bool {
        self.is_avoided(probe)
    }

    fn shrink(&self, failure: &Failure) -> Option<Failure> {
        let (mut smallest, mut tries) = (failure.clone(), 0..MOST_TRIES);
        if let Some(octets) = failure.octets.as_ref().filter(|_| !failure.is_minimal) {
            shrink(octets, |candidate| {
                tries.next()?;
                let all = self
                    .actions
                    .iter()
                    .filter_map(|&action| self.send(action, candidate));
                let mut same = all.flatten().filter(|one| one.id == failure.id);
                let Some(found) = same.next() else {
                    return Some(false);
                };
                if found.size() <= smallest.size() {
                    smallest = found;
                }
                Some(true)
            });
        }
        Some(smallest)
    }

    fn overtime(&self) -> Duration {
        match self.shared.examples.load(Relaxed) {
            ..hazard::EXAMPLES => Duration::MAX,
            _ if self.shared.unsent.load(Relaxed) > 0 => Duration::MAX,
            _ => locked(&self.shared.costs).values().sum(),
        }
    }
}
