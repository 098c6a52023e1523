//! Puts probes about one target to the adapter, and remembers what came of them.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use serde_json::Value;

use super::judge::{self, Mismatch};
use super::probe::Probe;
use super::session::{Session, locked};
use super::target::Target;
use crate::adapter::{Action, Reason, Reply, Request};
use crate::generate::{Plan, Scope};

/// All that is wrong with one answer. There is none if the request was not sent or is unsupported.
pub type Outcome = Option<Arc<[Mismatch]>>;

/// A small message that the adapter takes, and the JSON pointer of one member in it.
pub type Context = Arc<(Value, String)>;

/// Outcomes are forgotten when there are this many.
const MOST_REMEMBERED: usize = 20_000;

/// An abort with nothing but a transaction id, which no user of TCAP has a say in.
const PLAINEST_MESSAGE: [u8; 8] = [0x67, 0x06, 0x49, 0x04, 0, 0, 0, 1];

pub struct Tester<'a> {
    pub session: &'a Session<'a>,
    pub target: Target<'a>,
    /// The context of each place of the plan, once it has been needed.
    pub contexts: Mutex<HashMap<(Action, usize), Option<Context>>>,
    plan: OnceLock<Plan<'a>>,
    outcomes: Mutex<HashMap<Request, Outcome>>,
    /// The first probe of each action that the adapter has answered.
    answered: Mutex<Vec<Probe>>,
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
            plan: OnceLock::new(),
            outcomes: Mutex::default(),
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

    /// The actions that the adapter has here, if it has any. One valid message is sent to each.
    pub fn actions(&self) -> Option<Vec<Action>> {
        if self.session.adapter.supports(self.target.subject()) == Some(false) {
            return None;
        }
        let octets = self.plainest();
        let is_answered = |&action: &Action| {
            let probe = self.target.probe(action, &octets);
            probe.and_then(|probe| self.ask(&probe)).is_some()
        };
        let actions = Vec::from_iter(Action::ALL.into_iter().filter(is_answered));
        (!actions.is_empty()).then_some(actions)
    }

    /// A request that has cost a restart is not sent again.
    pub fn ask(&self, probe: &Probe) -> Outcome {
        if let Some(known) = locked(&self.outcomes).get(&probe.request) {
            return known.clone();
        }
        let outcome = self.outcome(probe, self.session.send(self.target, probe));
        if costs_a_restart(&outcome) {
            self.remember(&probe.request, &outcome);
        }
        outcome
    }

    /// An adapter cannot pass by calling a hard input unsupported: once it has answered one request
    /// of a kind, that counts as a refusal. A stack may lack the operations in a whole message.
    fn outcome(&self, probe: &Probe, mut reply: Reply) -> Outcome {
        let mut answered = locked(&self.answered);
        let first = (answered.iter()).find(|one| one.request.is_like(&probe.request));
        match (&reply, first) {
            (Ok(_) | Err(Reason::Refused(_)), None) => answered.push(probe.clone()),
            (Err(Reason::Unsupported), Some(first))
                if self.still_supports(first) && self.plan().is_some() =>
            {
                reply = Err(Reason::Refused("unsupported, for this input alone".into()));
            }
            _ => {}
        }
        drop(answered);
        judge::judge(self.target, probe, &reply).map(Arc::from)
    }

    /// Sends a probe again that has been answered. If it is now unsupported, the run falls short.
    fn still_supports(&self, probe: &Probe) -> bool {
        let is_supported = self.session.send(self.target, probe) != Err(Reason::Unsupported);
        if !is_supported {
            let (action, name) = (
                probe.request.action().name(),
                self.target.heading().operation,
            );
            let why = format!("the adapter stopped supporting `{action}` of {name} in mid-run");
            _ = self.session.shortfall.set(why);
        }
        is_supported
    }

    /// At the end of a run, makes sure that the adapter still has all that it had.
    pub fn confirm_support(&self) {
        for probe in &*locked(&self.answered) {
            self.still_supports(probe);
        }
    }

    fn remember(&self, request: &Request, outcome: &Outcome) {
        let mut outcomes = locked(&self.outcomes);
        if outcomes.len() >= MOST_REMEMBERED {
            outcomes.retain(|_, outcome| costs_a_restart(outcome));
        }
        outcomes.insert(request.clone(), outcome.clone());
    }

    /// The outcome of a message that was made to find a cause, if the standard allows the message.
    pub fn trial(&self, action: Action, octets: &[u8]) -> Outcome {
        let probe = self.target.probe(action, octets);
        let probe = probe.filter(|_| judge::is_standard(self.target, octets))?;
        let outcome = self.ask(&probe);
        self.remember(&probe.request, &outcome);
        outcome.filter(|all| all.iter().all(|one| one.beyond.is_none()))
    }

    /// Whether the adapter gives no usable answer for this tree, if it may be sent.
    pub fn is_stuck(&self, action: Action, tree: &Value) -> Option<bool> {
        let outcome = self.trial(action, &self.target.encode(tree).ok()?)?;
        Some(outcome.first().is_some_and(|one| one.symptom.is_fatal()))
    }
}
