//! The role that makes the calls of a run: a switch for each, and an outcome when it closes.

use std::collections::VecDeque;
use std::time::Duration;

use foldhash::HashMap;
use serde_json::Value;
use sigcodec::tcap::{self, Message, MessageKind};
use sigcodec::{Catalogue, hex};
use sigcodec_conformance::fuzz::Mutator;
use sigcodec_conformance::{Liberty, respelt};

use super::symptom::{Case, Failing, Symptom, Trial, cut_scenario, independent};
use crate::address::Ends;
use crate::call::{Call, CallId, Ending};
use crate::codes;
use crate::dialect::Dialect;
use crate::draft::Draft;
use crate::fault::{Fault, Source};
use crate::role::{Role, Start};
use crate::switch::initial_dp::Values;
use crate::switch::plan::Plan;
use crate::switch::subscribers::Subscribers;
use crate::switch::{Record, Switch, Topic, Turn};
use crate::transactions::{SendError, Transactions};

/// A mutated message stays within what segments can carry.
const MOST_MUTATED_OCTETS: usize = 2000;

/// What the calls of a run have in common.
pub struct World<'c> {
    pub catalogue: &'c Catalogue,
    pub dialect: Dialect<'c>,
    pub subscribers: Subscribers,
    pub values: Values<'c>,
    pub mutator: Option<Mutator<'c>>,
}

/// A call that has closed.
pub struct Outcome<'c> {
    pub trial: Trial<'c>,
    pub record: Record<'c>,
    pub cases: Vec<Case<'c>>,
    /// When the switch sent each message, on the clock of the run, and its topic.
    pub sent: Vec<(Duration, Topic)>,
    /// Since when it had waited for an instruction, if it closed while it waited.
    pub waiting_since: Option<Duration>,
    /// Whether the link dropped, or the run stopped, while it was open.
    pub is_cut: bool,
    /// The call with no fault marked, if the caller was asked to keep it.
    pub whole: Option<Case<'c>>,
}

struct Open<'w, 'c> {
    trial: Trial<'c>,
    switch: Switch<'w, 'c>,
    sent: Vec<(Duration, Topic)>,
    /// The position of the first message that the switch refused for a reason of its own.
    objection: Option<u32>,
    /// The position of the first message that does not decode.
    garbled: Option<u32>,
    /// The symptom of what the switch holds against the service.
    grievance: Option<Symptom>,
}

pub struct Caller<'w, 'c> {
    world: &'w World<'c>,
    context: Option<String>,
    pub queue: VecDeque<Trial<'c>>,
    /// Whether the run waits with an empty queue, for messages that come after an End.
    pub lingers: bool,
    pub keeps_whole: bool,
    pub most_open: usize,
    open: HashMap<CallId, Open<'w, 'c>>,
    pub outcomes: Vec<Outcome<'c>>,
    /// The place in `outcomes` of each call that a late message may still belong to.
    closed: HashMap<CallId, usize>,
    /// When the service last sent anything, and when the switch first spoke after that.
    pub heard_at: Duration,
    pub unanswered_since: Option<Duration>,
    /// Why a call could not be made, such as a vendor's member that takes none of our values.
    pub mistake: Option<String>,
}

impl<'w, 'c> Caller<'w, 'c> {
    pub fn new(world: &'w World<'c>) -> Self {
        Self {
            world,
            context: tcap::usual_context(world.dialect.variant, Some(codes::INITIAL_DP)),
            queue: VecDeque::new(),
            lingers: false,
            keeps_whole: false,
            most_open: 1,
            open: HashMap::default(),
            outcomes: Vec::new(),
            closed: HashMap::default(),
            heard_at: Duration::ZERO,
            unanswered_since: None,
            mistake: None,
        }
    }

    pub fn take_outcomes(&mut self) -> Vec<Outcome<'c>> {
        self.closed.clear();
        std::mem::take(&mut self.outcomes)
    }

    /// Sends what the switch has to say, and has it woken for its next step.
    fn speak(&mut self, id: CallId, calls: &mut Transactions<'c>) {
        let Some(open) = self.open.get_mut(&id) else {
            return;
        };
        let position = calls.call(id).map(|call| call.count);
        open.objection = open
            .objection
            .or(position.filter(|_| open.switch.has_objected));
        open.garbled = open
            .garbled
            .or(position.filter(|_| open.switch.record.is_garbled));
        if let Some(grievance) = open.switch.record.grievance.take() {
            let (symptom, fault) = grievance.describe(calls.settings().timeout);
            calls.fault(id, fault);
            open.grievance = Some(symptom);
        }
        for turn in open.switch.take_turns() {
            calls.skip(id, turn.after);
            match self.world.send(id, &open.trial.plan, turn, calls) {
                Ok(()) => {
                    open.sent.push((calls.now(), open.switch.topic));
                    self.unanswered_since.get_or_insert(calls.now());
                }
                Err(SendError::Encode(error)) => {
                    self.mistake
                        .get_or_insert(format!("the switch cannot write a message: {error}"));
                    calls.abort(id);
                }
                Err(_) => calls.abort(id),
            }
        }
        calls.wake_after(id, open.switch.next_timeout().saturating_sub(calls.now()));
    }

    /// The case of one fault of a call. A fault that the switch has found comes with its symptom.
    fn case(
        &self,
        call: &Call<'c>,
        trial: &Trial<'c>,
        fault: &Fault,
        symptom: Option<&Symptom>,
    ) -> Case<'c> {
        let World {
            catalogue, dialect, ..
        } = self.world;
        let symptom = symptom.filter(|_| fault.source == Source::Role).cloned();
        let symptom = symptom.unwrap_or_else(|| Symptom::Judged(fault.id.clone()));
        let before = call.messages().take(fault.position as usize);
        let sent = before.filter(|it| it.side == call.side()).count();
        let scenario = call
            .to_scenario(&trial.plan.to_string(), catalogue)
            .unwrap_or_default();
        Case {
            trial: trial.clone(),
            ladder: call.ladder(catalogue),
            scenario: cut_scenario(&scenario, sent, &symptom, &trial.plan, dialect),
            fault: fault.clone(),
            symptom,
        }
    }
}

impl<'c> World<'c> {
    fn send(
        &self,
        id: CallId,
        plan: &Plan<'c>,
        turn: Turn,
        calls: &mut Transactions<'c>,
    ) -> Result<(), SendError> {
        let mut draft = Draft::new(turn.kind);
        if turn.is_of_provider {
            draft.p_abort_cause("resourceLimitation");
        }
        for mut component in turn.components {
            if let Some(liberty) = plan.spelling() {
                self.respell(&mut component, liberty)?;
            }
            draft.push(&component);
        }
        let mut octets = Vec::new();
        calls.encode(id, &draft, &mut octets)?;
        // Q.773 §4.1.1 allows no other spelling around the parameters.
        if plan.spelling() == Some(Liberty::IndefiniteLength) {
            octets = respelt(None, &octets, Liberty::IndefiniteLength);
        }
        if let (Some(mutator), Some((place, seed))) = (&self.mutator, plan.mutation())
            && place == turn.place
        {
            octets = mutator.mutate(&octets, MOST_MUTATED_OCTETS, seed.into());
        }
        calls.send_octets(id, turn.kind, &octets)
    }

    /// Puts the octets of another spelling in place of the argument of an invoke.
    fn respell(&self, component: &mut Value, liberty: Liberty) -> Result<(), sigcodec::Error> {
        let code = component["code"]
            .as_i64()
            .filter(|_| component["kind"] == "invoke");
        let schema = code.and_then(|code| self.dialect.variant.operation(code)?.argument());
        if let Some((schema, members)) = schema.zip(component.as_object_mut())
            && let Some(tree) = members.shift_remove("parameter")
        {
            let octets = respelt(Some(schema), &schema.encode(&tree)?, liberty);
            members.insert("parameter_hex".into(), hex::encode(&octets).into());
        }
        Ok(())
    }
}

impl<'c> Role<'c> for Caller<'_, 'c> {
    fn start(&mut self, calls: &mut Transactions<'c>) -> Start {
        let (now, timeout) = (calls.now(), calls.settings().timeout);
        let is_silent = self
            .unanswered_since
            .is_some_and(|since| now > since + timeout);
        if self.lingers || self.open.len() >= self.most_open && !is_silent {
            return Start::Later;
        }
        let Some(trial) = (!is_silent).then(|| self.queue.pop_front()).flatten() else {
            return Start::Done;
        };
        let World {
            dialect,
            subscribers,
            values,
            ..
        } = self.world;
        let subscriber = &subscribers.0[trial.subscriber % subscribers.count()];
        let id = calls.open(
            dialect.variant,
            self.context.as_deref(),
            &Ends::usual(dialect.variant),
        );
        // Transaction ids differ from run to run, so a service never sees a reference again.
        let reference = u32::from_be_bytes(id.octets());
        let argument = values.argument(&trial.plan, subscriber, reference);
        let mut switch = Switch::new(
            dialect,
            subscriber,
            trial.plan.clone(),
            argument,
            [now, timeout],
        );
        if trial.is_probe {
            switch.hurry();
        }
        let open = Open {
            trial,
            switch,
            sent: Vec::new(),
            objection: None,
            garbled: None,
            grievance: None,
        };
        self.open.insert(id, open);
        self.speak(id, calls);
        Start::Started
    }

    fn receive(&mut self, id: CallId, message: &Message<'_, 'c>, calls: &mut Transactions<'c>) {
        (self.heard_at, self.unanswered_since) = (calls.now(), None);
        match self.open.get_mut(&id) {
            Some(open) => {
                if !open.switch.record.has_answer {
                    calls.count_answer(id);
                }
                open.switch.receive(calls.now(), message);
                self.speak(id, calls);
            }
            // A dialogue that the service begins is not modelled.
            None if message.kind() == MessageKind::Begin => calls.abort(id),
            None => {}
        }
    }

    fn wake(&mut self, id: CallId, calls: &mut Transactions<'c>) {
        if let Some(open) = self.open.get_mut(&id) {
            open.switch.handle_timeout(calls.now());
            self.speak(id, calls);
        }
    }

    fn judged(&mut self, call: &mut Call<'c>, calls: &mut Transactions<'c>) {
        let Some(open) = self.open.remove(&call.id()) else {
            independent(&mut call.faults, None);
            if let Some(&place) = self.closed.get(&call.id()) {
                let outcome = &self.outcomes[place];
                let faults = call
                    .faults
                    .iter()
                    .filter(|_| outcome.trial.plan.mutation().is_none());
                let cases =
                    Vec::from_iter(faults.map(|it| self.case(call, &outcome.trial, it, None)));
                self.outcomes[place].cases.extend(cases);
            }
            return call.faults.clear();
        };
        let Open {
            trial,
            switch,
            sent,
            objection,
            garbled,
            mut grievance,
        } = open;
        let waiting_since = switch.waiting_since();
        let (mut record, topic) = (switch.record, switch.topic);
        let is_cut = matches!(call.ending(), Some(Ending::LinkLost | Ending::Stopped));
        let is_undecoded = call.faults.iter().any(|it| it.source == Source::Decode);
        record.is_turned_down |= !record.is_served;
        record.has_answer |= is_undecoded;
        if trial.has_served_twin && record.is_turned_down && call.faults.is_empty() && !is_cut {
            call.add_fault(
                Failing::Refuses.fault("the service serves this call only in its plain form"),
            );
            let first = if record.is_served {
                topic
            } else {
                Topic::InitialDp
            };
            grievance = Some(Symptom::After(Failing::Refuses, first.name()));
        }
        independent(&mut call.faults, objection);
        if trial.plan.mutation().is_some() {
            // After a mutated message the service may say anything that can be read.
            call.faults.retain(|it| {
                it.source == Source::Decode
                    || it.source == Source::Lint && Some(it.position) == garbled
            });
        }
        call.name = Some(trial.plan.to_string().into());
        let faults = call.faults.iter().filter(|_| !trial.is_probe);
        let cases =
            Vec::from_iter(faults.map(|fault| self.case(call, &trial, fault, grievance.as_ref())));
        calls.statistics.totals.failed += u64::from(!cases.is_empty() && !is_cut);
        call.faults.clear();
        let at_end = Fault {
            position: call.count,
            ..Fault::new("", "", "")
        };
        let whole = (self.keeps_whole || is_cut || waiting_since.is_some())
            .then(|| self.case(call, &trial, &at_end, None));
        self.closed.insert(call.id(), self.outcomes.len());
        self.outcomes.push(Outcome {
            trial,
            record,
            cases,
            sent,
            waiting_since,
            is_cut,
            whole,
        });
    }
}
