//! Puts probes about one target to the adapter, and remembers what came of them.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};

use serde_json::Value;

use super::judge::{self, LegalContents, Mismatch};
use super::probe::Probe;
use super::session::{History, Sent, Session, locked};
use super::target::Target;
use crate::adapter::{Action, Answer, Reason, Reply, Request};
use crate::coverage::Coverage;
use crate::generate::{Plan, Scope};

/// All that is wrong with one answer. There is none if the request was not sent or is unsupported.
pub type Outcome = Option<Arc<[Mismatch]>>;

/// A small message that the adapter takes, and the JSON pointer of one member in it.
pub type Context = Arc<(Value, String)>;

/// The outcomes of trials are forgotten when there are this many.
const MOST_TRIALS: usize = 20_000;

/// An abort with nothing but a transaction id, which no user of TCAP has a say in.
const PLAINEST_MESSAGE: [u8; 8] = [0x67, 0x06, 0x49, 0x04, 0, 0, 0, 1];

pub struct Tester<'a> {
    pub session: &'a Session<'a>,
    pub target: Target<'a>,
    /// The context of each place of the plan, once it has been needed.
    pub contexts: Mutex<HashMap<(Action, usize), Option<Context>>>,
    /// The legal contents of each string of the plan, once they have been needed.
    pub legal: Mutex<HashMap<usize, LegalContents>>,
    /// For the label of each integer that has failed, the first range of numbers that fails there.
    pub ranges: Mutex<HashMap<(Action, String), Option<&'static str>>>,
    /// The goals of the edge cases so far. One is reached if the adapter answered its case.
    pub coverage: Mutex<Coverage>,
    plan: OnceLock<Plan<'a>>,
    actions: OnceLock<Vec<Action>>,
    /// The requests that are not sent again: those that have cost a restart, and those of a case
    /// that is being diagnosed.
    held: Mutex<HashMap<Request, Outcome>>,
    trials: Mutex<HashMap<(Action, Vec<u8>), Outcome>>,
    /// The first probe of each kind that the adapter has answered, and whether it did so rightly.
    answered: Mutex<Vec<(Arc<Probe>, bool)>>,
}

fn costs_a_restart(outcome: &Outcome) -> bool {
    let first = outcome.as_ref().and_then(|all| all.first());
    first.is_some_and(|one| one.symptom.costs_a_restart())
}

impl<'a> Tester<'a> {
    pub fn new(session: &'a Session<'a>, target: Target<'a>) -> Self {
        Self {
            session,
            target,
            contexts: Mutex::default(),
            legal: Mutex::default(),
            ranges: Mutex::default(),
            coverage: Mutex::default(),
            plan: OnceLock::new(),
            actions: OnceLock::new(),
            held: Mutex::default(),
            trials: Mutex::default(),
            answered: Mutex::default(),
        }
    }

    /// Whole messages have no plan.
    pub fn plan(&self) -> Option<&Plan<'a>> {
        let Target::Value(schema) = self.target else {
            return None;
        };
        Some(self.plan.get_or_init(|| Plan::new(schema, Scope::Standard)))
    }

    /// The simplest valid message.
    pub fn plainest(&self) -> Vec<u8> {
        match self.plan() {
            Some(plan) => plan.simplest(0).element().octets(),
            None => PLAINEST_MESSAGE.into(),
        }
    }

    /// The actions that the adapter has here. The first call sends one valid message to each.
    pub fn actions(&self) -> &[Action] {
        self.actions.get_or_init(|| {
            if self.session.adapter.supports(self.target.subject()) == Some(false) {
                return Vec::new();
            }
            let octets = self.plainest();
            let is_answered = |&action: &Action| {
                let probe = self.target.probe(action, &octets);
                probe.and_then(|probe| self.ask(&probe)).is_some()
            };
            Vec::from_iter(Action::ON_MESSAGES.into_iter().filter(is_answered))
        })
    }

    pub fn addressed(&self, probe: Arc<Probe>) -> Sent<'a> {
        (self.target.settled(&probe).subject(), probe)
    }

    pub fn ask(&self, probe: &Probe) -> Outcome {
        if let Some(known) = self.held(&probe.request) {
            return known;
        }
        let flight = [self.addressed(Arc::new(probe.clone()))];
        let (mut replies, history) = self.session.send(&flight);
        self.outcome(&flight[0].1, replies.pop()?, || history)
    }

    pub fn held(&self, request: &Request) -> Option<Outcome> {
        let held = locked(&self.held);
        (!held.is_empty()).then(|| held.get(request).cloned())?
    }

    /// Does `work`, during which [`ask`](Self::ask) gives these outcomes and sends nothing for them.
    pub fn holding<T>(&self, outcomes: &[(&Request, Outcome)], work: impl FnOnce() -> T) -> T {
        let owned = outcomes
            .iter()
            .map(|(request, outcome)| ((*request).clone(), outcome.clone()));
        locked(&self.held).extend(owned);
        let made = work();
        let mut held = locked(&self.held);
        for (request, _) in outcomes.iter().filter(|(_, one)| !costs_a_restart(one)) {
            held.remove(*request);
        }
        made
    }

    /// Forgets an outcome for which an earlier message was to blame.
    pub fn forget(&self, probe: &Probe) {
        locked(&self.held).remove(&probe.request);
        let octets = probe.octets().unwrap_or_default();
        locked(&self.trials).remove(&(probe.request.action(), octets.into()));
    }

    /// Judges a reply, and notes what it shows of the adapter.
    pub fn outcome(
        &self,
        probe: &Arc<Probe>,
        mut reply: Reply,
        history: impl FnOnce() -> History<'a>,
    ) -> Outcome {
        let first = self.first_like(probe);
        // An adapter cannot pass by calling a hard input unsupported: once it has answered one
        // request of a kind, that counts as a refusal. A stack may lack some whole messages.
        if let (Err(Reason::Unsupported), Some((first, _))) = (&reply, &first)
            && self.still_supports(first)
            && self.plan().is_some()
        {
            reply = Err(Reason::Refused("unsupported, for this input alone".into()));
        }
        let outcome = judge::judge(self.target, probe, &reply).map(Arc::<[_]>::from);
        let is_right = outcome.as_ref()?.is_empty();
        if costs_a_restart(&outcome) {
            locked(&self.held).insert(probe.request.clone(), outcome.clone());
        } else if first.is_none() {
            locked(&self.answered).push((Arc::clone(probe), is_right));
        }
        match is_right {
            true => self.session.names.note_right_answer(probe),
            false => self.session.keep_history(probe, history()),
        }
        let compared = &self.session.has_compared_helpers;
        if !compared.load(Relaxed)
            && let Ok(answer) = &reply
            && compares_helpers(probe, answer)
        {
            compared.store(true, Relaxed);
        }
        outcome
    }

    /// The first probe of the same kind that was answered, and whether the answer was right.
    pub fn first_like(&self, probe: &Probe) -> Option<(Arc<Probe>, bool)> {
        let answered = locked(&self.answered);
        answered
            .iter()
            .find(|(one, _)| one.request.is_like(&probe.request))
            .cloned()
    }

    /// Sends a probe again that has been answered. If it is now unsupported, the run falls short.
    fn still_supports(&self, probe: &Arc<Probe>) -> bool {
        let (replies, _) = self.session.send(&[self.addressed(Arc::clone(probe))]);
        let is_supported = replies != [Err(Reason::Unsupported)];
        if !is_supported {
            let (action, operation) = (
                probe.request.action().name(),
                self.target.heading().operation,
            );
            let name = probe.request.family().unwrap_or(&operation);
            let why = format!("the adapter stopped supporting `{action}` of {name} in mid-run");
            _ = self.session.shortfall.set(why);
        }
        is_supported
    }

    /// At the end of a run, makes sure that the adapter still has all that it had.
    pub fn confirm_support(&self) {
        for (probe, _) in &*locked(&self.answered) {
            self.still_supports(probe);
        }
    }

    /// The outcome of a message that was made to find a cause, if the standard allows the message.
    pub fn trial(&self, action: Action, octets: &[u8]) -> Outcome {
        let key = (action, octets.to_vec());
        if let Some(known) = locked(&self.trials).get(&key) {
            return known.clone();
        }
        let probe = self.target.probe(action, octets);
        let probe = probe.filter(|_| judge::is_standard(self.target, octets));
        let outcome = probe.and_then(|probe| self.ask(&probe));
        let outcome = outcome.filter(|all| all.iter().all(|one| one.beyond.is_none()));
        let mut trials = locked(&self.trials);
        if trials.len() >= MOST_TRIALS {
            trials.clear();
        }
        trials.insert(key, outcome.clone());
        outcome
    }

    /// Whether the adapter gives no usable answer for this tree, if it may be sent.
    pub fn is_stuck(&self, action: Action, tree: &Value) -> Option<bool> {
        let outcome = self.trial(action, &self.target.encode(tree).ok()?)?;
        Some(outcome.first().is_some_and(|one| one.symptom.is_fatal()))
    }
}

/// Whether an answer shows what the codec takes a packed field to mean.
fn compares_helpers(probe: &Probe, answer: &Answer) -> bool {
    fn has_helpers(tree: &Value) -> bool {
        let is_helper = |key: &str| {
            let suffix = key.split_once('_').map(|(_, suffix)| suffix);
            suffix.is_some_and(|suffix| !["hex", "name", "names", "unknown"].contains(&suffix))
        };
        match tree {
            Value::Object(all) => all
                .iter()
                .any(|(key, value)| is_helper(key) || has_helpers(value)),
            Value::Array(all) => all.iter().any(has_helpers),
            _ => false,
        }
    }
    match (&probe.request, answer) {
        (Request::Unpack(..) | Request::Pack(..), _) => true,
        (Request::Encode(tree), _) | (_, Answer::Tree(tree)) => {
            probe.expected.plain().is_some() && has_helpers(tree)
        }
        _ => false,
    }
}
