//! Plays batches of calls, and pins a service that breaks down on the call that did it.

use std::time::Duration;

use super::caller::{Caller, Outcome};
use super::coverage::Coverage;
use super::symptom::{Case, Failing, Symptom, Trial};
use crate::fault::Fault;
use crate::link;
use crate::load::Load;
use crate::role::Transport;
use crate::switch::plan::Plan;
use crate::tester::Tester;

/// How long a batch waits after its last call, for a message that follows an End.
const LINGER: Duration = Duration::from_millis(40);
/// How many of the calls around a breakdown are played again alone.
const MOST_SUSPECTS: usize = 12;
/// A run stops at this many breakdowns, since each costs a new link or a timeout.
const MOST_BREAKDOWNS: usize = 8;
const MOST_OPEN: usize = 500;
const RATE: f64 = 100.0;

pub struct Run<'r, 'w, 'c> {
    pub tester: &'r mut Tester<'c>,
    pub transport: &'r mut dyn Transport<'c>,
    pub caller: Caller<'w, 'c>,
    load: Load,
    pub coverage: Coverage<'c>,
    /// Each breakdown, and whether its call brought it about again when it was played alone.
    pub breakdowns: Vec<(Case<'c>, bool)>,
    /// The faults of the latest batch that belong to no call, such as an answer to a wrong id.
    pub strays: Vec<Fault>,
    /// The plain call as a scenario. It follows that of a breakdown, to show a service that has hung.
    plain_scenario: String,
    /// Why no more calls can be made.
    pub shortfall: Option<String>,
}

impl<'r, 'w, 'c> Run<'r, 'w, 'c> {
    pub fn new(
        tester: &'r mut Tester<'c>,
        transport: &'r mut dyn Transport<'c>,
        mut caller: Caller<'w, 'c>,
    ) -> Self {
        tester.take_stray_faults();
        let given = tester.settings().load;
        caller.most_open = given.max_open.unwrap_or(MOST_OPEN);
        let rate = given.rate.or(Some(RATE));
        Self {
            load: Load {
                rate,
                ends_on_drop: true,
                ..Load::default()
            },
            tester,
            transport,
            caller,
            coverage: Coverage::default(),
            breakdowns: Vec::new(),
            strays: Vec::new(),
            plain_scenario: String::new(),
            shortfall: None,
        }
    }

    /// The time on the clock of the run.
    pub fn now(&self) -> Duration {
        self.tester.now()
    }

    /// How many calls start in a second.
    pub fn rate(&self) -> f64 {
        self.load.rate.unwrap_or(RATE)
    }

    pub fn is_over(&self) -> bool {
        self.shortfall.is_some() || self.tester.is_stopped()
    }

    fn drive(&mut self, load: Load) {
        self.tester.set_load(load);
        self.transport.run(self.tester, &mut self.caller);
    }

    /// Plays calls side by side, until the link drops or the service falls silent. It gives their
    /// outcomes and any fault that took the link down. The calls that did not start stay queued.
    fn batch(
        &mut self,
        trials: impl IntoIterator<Item = Trial<'c>>,
    ) -> (Vec<Outcome<'c>>, Option<Fault>) {
        let drops = self.tester.drops();
        (self.caller.queue, self.caller.unanswered_since) = (trials.into_iter().collect(), None);
        self.drive(self.load);
        if self.tester.is_up() && self.tester.drops() == drops {
            self.caller.lingers = true;
            self.drive(Load {
                duration: Some(LINGER),
                rate: None,
                ..self.load
            });
            self.caller.lingers = false;
        }
        let (mut dropped, has_dropped) = (None, self.tester.drops() > drops);
        for fault in self.tester.take_stray_faults() {
            if has_dropped && fault.id.starts_with("link/") {
                dropped.get_or_insert(fault);
            } else if self.strays.iter().all(|known| known.id != fault.id) {
                self.strays.push(fault);
            }
        }
        let outcomes = self.caller.take_outcomes();
        if !self.tester.is_up() && outcomes.is_empty() {
            self.strays.extend(dropped.take());
            self.shortfall
                .get_or_insert("the link did not come up".into());
        } else if !self.tester.is_up() {
            // A tester holds it against no peer that it leaves after the last call of a batch.
            dropped.get_or_insert_with(|| link::dropped("the peer closed the connection"));
        }
        self.shortfall = self.shortfall.take().or(self.caller.mistake.take());
        (outcomes, dropped)
    }

    /// Plays one call alone, and keeps its ladder.
    fn alone(&mut self, trial: Trial<'c>) -> (Option<Outcome<'c>>, Option<Fault>) {
        self.caller.keeps_whole = true;
        let (mut outcomes, dropped) = self.batch([trial]);
        self.caller.keeps_whole = false;
        (outcomes.pop(), dropped)
    }

    /// Makes the plain call, and says whether the service answers it and keeps the link.
    fn probe(&mut self) -> bool {
        let (outcome, dropped) = self.alone(Trial {
            is_probe: true,
            ..Trial::default()
        });
        outcome.is_some_and(|it| it.record.has_answer && dropped.is_none())
    }

    /// Makes the plain call before any other. If that breaks the service down or gets no answer at
    /// all, the run is over.
    pub fn greet(&mut self) -> Vec<Outcome<'c>> {
        let (outcome, dropped) = self.alone(Trial::default());
        let Some(mut outcome) = outcome.filter(|_| !self.tester.is_stopped()) else {
            return Vec::new();
        };
        self.plain_scenario
            .extend(outcome.whole.iter().map(|it| it.scenario.as_str()));
        if dropped.is_some() {
            let case = breakdown(&outcome, dropped, self.caller.heard_at);
            self.breakdowns.extend(case.map(|case| (case, true)));
            self.shortfall =
                Some("the plain call takes the link down, so no other was made".into());
        } else if !outcome.record.has_answer {
            // A service that has just started may be slow with its first call.
            match self.probe() {
                true => outcome.cases.clear(),
                false => {
                    self.shortfall =
                        Some("the plain call gets no answer, so no other was made".into())
                }
            }
        }
        vec![outcome]
    }

    /// Checks that the service still answers the plain call after all the others.
    pub fn farewell(&mut self) {
        if !self.is_over() && !self.probe() && !self.tester.is_stopped() {
            let message = "the plain call at the end of the run got no answer";
            self.strays.push(Failing::StopsAnswering.fault(message));
        }
    }

    /// Makes a new link to a service that has broken down, and says whether it answers there.
    fn recovers(&mut self) -> bool {
        if self.tester.is_up() {
            self.tester.leave();
            self.transport.run(self.tester, &mut self.caller);
        }
        let answers = !self.is_over() && self.probe();
        if !answers && !self.tester.is_stopped() {
            self.strays.retain(|fault| !fault.id.starts_with("link/"));
            self.shortfall =
                Some("the service did not come back, so the other calls were not made".into());
        }
        answers
    }

    /// Plays calls, and gives the outcomes of those that no breakdown cut short.
    pub fn play(&mut self, mut trials: Vec<Trial<'c>>) -> Vec<Outcome<'c>> {
        let mut played = Vec::new();
        loop {
            let breaks = |trial: &Trial<'c>| {
                let mut certain = self.breakdowns.iter().filter(|(_, recurs)| *recurs);
                certain.any(|(case, _)| trial.plan.includes(&case.trial.plan))
            };
            trials.retain(|trial| !breaks(trial));
            if trials.is_empty() || self.is_over() {
                return played;
            }
            let (outcomes, dropped) = self.batch(trials);
            let (heard_at, is_silent) =
                (self.caller.heard_at, self.caller.unanswered_since.is_some());
            trials = self.caller.queue.drain(..).collect();
            let may_hang =
                is_silent && (!trials.is_empty() || outcomes.iter().any(|it| it.is_unanswered()));
            let has_hung = dropped.is_none() && may_hang && !self.is_over() && !self.probe();
            if !has_hung && dropped.is_none() || self.tester.is_stopped() {
                outcomes.iter().for_each(|it| self.coverage.add(&it.record));
                played.extend(outcomes);
                continue;
            }
            self.explain(&outcomes, heard_at, dropped);
            for outcome in outcomes {
                if outcome.is_cut
                    || outcome
                        .sent
                        .iter()
                        .any(|(time, _)| *time + LINGER >= heard_at)
                {
                    trials.push(outcome.trial);
                } else {
                    self.coverage.add(&outcome.record);
                    played.push(outcome);
                }
            }
        }
    }

    /// Looks for the call that broke the service down, among those that spoke as it fell silent.
    fn explain(&mut self, outcomes: &[Outcome<'c>], heard_at: Duration, dropped: Option<Fault>) {
        let suspects = suspects(outcomes, heard_at);
        let mut culprit = None;
        if self.recovers() {
            culprit = suspects.iter().find_map(|it| self.breaks(&it.trial));
        }
        let recurs = culprit.is_some();
        let likeliest = || {
            suspects
                .iter()
                .find_map(|it| breakdown(it, dropped.clone(), heard_at))
        };
        match culprit
            .map(|case| self.shrink_breakdown(case))
            .or_else(likeliest)
        {
            Some(mut case) => {
                case.scenario += &self.plain_scenario;
                self.breakdowns.push((case, recurs));
            }
            None => self.strays.push(breakdown_fault(dropped).1),
        }
        if self.breakdowns.len() >= MOST_BREAKDOWNS {
            self.shortfall
                .get_or_insert(format!("the service broke down {MOST_BREAKDOWNS} times"));
        }
    }

    /// Plays a call alone and then the plain call, and gives the case if the service breaks down.
    fn breaks(&mut self, trial: &Trial<'c>) -> Option<Case<'c>> {
        if self.is_over() {
            return None;
        }
        let (outcome, dropped) = self.alone(Trial {
            is_probe: true,
            ..trial.clone()
        });
        let heard_at = self.caller.heard_at;
        if dropped.is_none() && self.probe() {
            return None;
        }
        let mut case = breakdown(&outcome?, dropped, heard_at)?;
        case.trial.is_probe = false;
        self.recovers();
        Some(case)
    }

    fn shrink_breakdown(&mut self, mut best: Case<'c>) -> Case<'c> {
        for twist in best.trial.plan.clone().twists().iter().copied() {
            let without = best.trial.plan.keeping(|other| other != twist);
            if without != Plan::default()
                && let Some(case) = self.breaks(&best.trial.replanned(without))
            {
                best = case;
                continue;
            }
            // A longer call does all that a shorter one does, so the search can halve the range.
            let mut shorter = &twist.shorter()[..];
            while let Some(&middle) = shorter.get(shorter.len() / 2) {
                let plan = best.trial.plan.clone().with(middle);
                shorter = match self.breaks(&best.trial.replanned(plan)) {
                    Some(case) => {
                        best = case;
                        &shorter[..shorter.len() / 2]
                    }
                    None => &shorter[shorter.len() / 2 + 1..],
                };
            }
        }
        best
    }
}

impl Outcome<'_> {
    fn is_unanswered(&self) -> bool {
        let is_silence = |case: &Case<'_>| case.fault.is_missing;
        !self.record.has_answer || self.cases.iter().any(is_silence)
    }
}

/// The calls that may have broken a service down which last spoke at `heard_at`, the likeliest first.
fn suspects<'o, 'c>(outcomes: &'o [Outcome<'c>], heard_at: Duration) -> Vec<&'o Outcome<'c>> {
    // The service takes messages in order, so the first that it left unanswered is the likeliest.
    let recent = |it: &&Outcome<'c>| it.waiting_since.filter(|since| *since + LINGER >= heard_at);
    let mut waiting = Vec::from_iter(outcomes.iter().filter(|it| recent(it).is_some()));
    waiting.sort_by_key(recent);
    waiting.truncate(MOST_SUSPECTS / 4);
    // A message that needs no answer, such as an abort, shows only by its time.
    let is_other = |it: &&Outcome<'c>| {
        !it.sent.is_empty() && !waiting.iter().any(|known| std::ptr::eq(*known, *it))
    };
    let mut others = Vec::from_iter(outcomes.iter().filter(is_other));
    others.sort_by_key(|it| {
        it.sent
            .iter()
            .map(|(time, _)| time.abs_diff(heard_at))
            .min()
    });
    waiting
        .into_iter()
        .chain(others)
        .take(MOST_SUSPECTS)
        .collect()
}

fn breakdown_fault(dropped: Option<Fault>) -> (Failing, Fault) {
    match dropped {
        Some(fault) if fault.id == Failing::DropsLink.name() => {
            (Failing::DropsLink, Failing::DropsLink.fault(fault.message))
        }
        Some(fault) => (Failing::DropsLink, fault),
        None => (
            Failing::StopsAnswering,
            Failing::StopsAnswering.fault("a plain call after this one got no answer"),
        ),
    }
}

/// The case of a call that the service broke down in, having last spoken at `heard_at`.
fn breakdown<'c>(
    outcome: &Outcome<'c>,
    dropped: Option<Fault>,
    heard_at: Duration,
) -> Option<Case<'c>> {
    let unanswered = outcome
        .sent
        .iter()
        .find(|(time, _)| *time >= heard_at && dropped.is_none());
    let (_, topic) = unanswered.or(outcome.sent.last())?;
    let (failing, fault) = breakdown_fault(dropped);
    let symptom = match fault.id == failing.name() {
        true => Symptom::After(failing, topic.name()),
        false => Symptom::Judged(fault.id.clone()),
    };
    let mut case = Case {
        symptom,
        fault,
        ..outcome.whole.clone()?
    };
    case.ladder
        .mark(format!("{}: {}", case.fault.id, case.fault.cause));
    Some(case)
}
