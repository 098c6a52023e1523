//! Mutated messages as the cases of a run that lasts a given time.
//!
//! A breakdown costs a restart or a whole timeout. So its input is shrunk at once, to learn what
//! causes it, and inputs that have the same are no longer sent.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use sigcodec::explain::Explanation;

use super::examiner::{Examiner, locked};
use super::flaw::Symptom;
use super::inquiry::Inquiry;
use super::messages::PLAINEST;
use super::mutated::is_breakdown;
use super::probe::{Action, Expected, Probe};
use super::target::Target;
use crate::adapter::{Adapter, Breakdown};
use crate::coverage::Coverage;
use crate::dice::Dice;
use crate::mutator::Mutator;
use crate::mutator::hazard::{self, Hazard};
use crate::mutator::shrink::shrink;
use crate::report::{Failure, Heading, Report};
use crate::runner::{Subject, Verdict};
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
    /// Sends mutated messages to the adapter for `time`, in place of the battery of
    /// [`against`](Self::against). However short the time, the worst cases of nesting, length and
    /// tag are sent, and the time that shrinking a finding takes comes on top.
    ///
    /// The adapter must not die or hang, and must read or refuse each message as sigcodec does, as
    /// far as the standards require. A finding has the id that the battery would give it.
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
}

/// What sets an input apart: its hazard, its kind of error, or its features.
type Description = Vec<String>;

/// What the schemas of one run share.
#[derive(Default)]
pub(super) struct Campaign {
    /// How many of the [examples](hazard::example) have been sent.
    examples: AtomicUsize,
    strikes: Mutex<HashMap<Description, u32>>,
    /// What the first breakdown with each id has cost.
    costs: Mutex<HashMap<String, Duration>>,
}

pub(super) struct Fuzzing<'a> {
    inquiry: Inquiry<'a>,
    campaign: &'a Campaign,
    actions: Vec<Action>,
    mutator: Mutator<'a>,
    /// The source of whole messages. A schema has the inquiry's plan.
    messages: Option<Messages<'a>>,
    plainest: Vec<u8>,
}

impl<'a> Fuzzing<'a> {
    /// There is none if the adapter does not read such messages.
    pub fn new(
        examiner: &'a Examiner<'a>,
        campaign: &'a Campaign,
        target: Target<'a>,
    ) -> Option<Self> {
        let inquiry = Inquiry::new(examiner, target);
        let plainest = || match inquiry.plan() {
            Some(plan) => plan.simplest(0).element().octets(),
            None => PLAINEST.into(),
        };
        let mut actions = inquiry.actions(plainest)?;
        actions.retain(|&action| action != Action::Encode);
        let (mutator, messages) = match target {
            _ if actions.is_empty() => return None,
            Target::Value(schema) => (Mutator::new(schema), None),
            Target::Tcap(all, variant) => (
                Mutator::tcap(all, variant),
                Some(Messages::new(all, variant, true)),
            ),
        };
        Some(Self {
            plainest: plainest(),
            inquiry,
            campaign,
            actions,
            mutator,
            messages,
        })
    }

    fn draw(&self, dice: &mut Dice<'_>) -> Vec<u8> {
        let mut octets = match (&self.messages, self.inquiry.plan()) {
            (Some(messages), _) => messages.draw(dice).0.element().octets(),
            // The mutator's own messages are small, so fewer known faults stand in their way.
            (_, Some(plan)) if dice.chance(1, 2) => plan.draw(dice).element().octets(),
            _ => self.mutator.mutate(&[], LONGEST, dice.up_to(u64::MAX)),
        };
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
            (_, Expected::Value { tree, .. }) => {
                let features = self.inquiry.target.features(&probe.request, tree);
                features.iter().map(|one| one.name.into()).collect()
            }
        }
    }

    fn is_shunned(&self, probe: &Probe) -> bool {
        if locked(&self.campaign.strikes).is_empty() {
            return false;
        }
        let own = self.describe(probe);
        // The inquiry keeps the members that a plain message breaks down on.
        let covers = |(known, &strikes): (&Description, &u32)| {
            strikes >= MOST_STRIKES
                && !known.is_empty()
                && known.iter().all(|one| own.contains(one))
        };
        locked(&self.campaign.strikes).iter().any(covers)
            || matches!(&probe.expected, Expected::Value { tree, .. } if self.inquiry.is_shunned(tree))
    }

    fn strike(&self, probe: &Probe, count: u32) {
        let description = self.describe(probe);
        *locked(&self.campaign.strikes)
            .entry(description)
            .or_default() += count;
    }

    fn send(&self, action: Action, octets: &[u8]) -> Option<Vec<Failure>> {
        let probe = self.inquiry.probe_of(action, octets);
        if self.is_shunned(&probe) {
            return None;
        }
        let started = Instant::now();
        let complaints = self.inquiry.ask(&probe)?;
        let symptom = match complaints.first() {
            None => return Some(Vec::new()),
            Some(first) if is_breakdown(first) => first.symptom,
            Some(_) => return self.inquiry.mutated(&probe),
        };
        // The inquiry finds the member at fault in a plain message with fewer restarts.
        let failures = match self.describe(&probe).is_empty() {
            true => self.inquiry.mutated(&probe)?,
            false => self.shrunk(&probe, symptom)?,
        };
        if let Some(first) = failures.first() {
            let mut costs = locked(&self.campaign.costs);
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
            Symptom::Broke(_) => MOST_RESTARTS,
            _ => MOST_TRIES,
        };
        let smallest = shrink(octets, |candidate| {
            tries.next().filter(|_| restarts < most_restarts)?;
            let complaints = self
                .inquiry
                .ask(&self.inquiry.probe_of(action, candidate))?;
            let first = complaints.first().filter(|one| is_breakdown(one));
            restarts += usize::from(first.is_some());
            Some(first.is_some_and(|one| one.symptom == symptom))
        });
        let probe = self.inquiry.probe_of(action, &smallest);
        self.strike(&probe, MOST_STRIKES);
        let mut failures = self.inquiry.mutated(&probe)?;
        failures.iter_mut().for_each(|one| one.is_minimal = true);
        Some(failures)
    }
}

impl Subject for Fuzzing<'_> {
    fn heading(&self) -> Heading {
        self.inquiry.target.heading()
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

    fn test(&self, _: usize, dice: &mut Dice<'_>) -> Verdict {
        // The first cases of a run each bring one example, whichever schema they are of.
        let number = self.campaign.examples.fetch_add(1, Relaxed);
        let example = (number < hazard::EXAMPLES).then(|| hazard::example(&self.plainest, number));
        let messages = example.into_iter().chain([self.draw(dice)]);
        let each = messages.flat_map(|octets| {
            let actions = self.actions.iter();
            actions.map(move |&action| self.send(action, &octets))
        });
        each.collect()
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
        match self.campaign.examples.load(Relaxed) {
            ..hazard::EXAMPLES => Duration::MAX,
            _ => locked(&self.campaign.costs).values().sum(),
        }
    }

    fn coverage(&self) -> Option<Coverage> {
        None
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        self.inquiry.target.explain(octets)
    }
}
