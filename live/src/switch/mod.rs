//! A switch that reacts to a service, for one call. It has no I/O and reads no clock.
//!
//! The service's instructions drive it, as TS 29.078 §11 and §14 say, and a [`Plan`] says what the
//! parties do. It shares no rule with the checker of calls, which judges the call afterwards.
//!
//! The call's own clock counts tenths of a second, and jumps over the switch's own waits. The clock
//! of the run matters only while the switch waits for the service.

mod charging;
mod dialogue;
pub mod events;
mod information;
pub mod initial_dp;
mod instructions;
mod parties;
pub mod plan;
mod resource;
pub mod subscribers;

use std::time::Duration;

use charging::Meter;
use events::{Arming, Event};
use instructions::Refusal;
use plan::{Plan, Twist};
use serde_json::{Value, json};
use sigcodec::tcap::MessageKind;
use subscribers::Subscriber;

use crate::codes;
use crate::dialect::Dialect;

/// How long the switch lets the service go on before the next event, beside its answer time.
const PAUSE: Duration = Duration::from_millis(15);
/// How long a hasty switch waits for an instruction.
const HASTE: Duration = Duration::from_millis(100);
/// The most that ResetTimer adds to a wait. After that the caller hangs up.
const LONGEST_TIMER: Duration = Duration::from_secs(5);
/// After this much time of the run, a party hangs up whatever periods the plan has left.
const LONGEST_CALL: Duration = Duration::from_secs(12);

/// How far the call has come. At any stage but the last it may also be suspended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Start,
    Ringing,
    Talking,
    CalledGone,
    CallerGone,
    Over,
}

/// What a message of the switch is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    InitialDp,
    Event(Event),
    Period,
    Resource,
    Leg,
    Error,
    Reject,
    Abort,
    End,
}

impl Topic {
    /// Its part in the id of a finding. Events that a service treats alike have one name.
    pub fn name(self) -> &'static str {
        match self {
            Self::InitialDp => "initialDP",
            Self::Event(Event::RouteFailure | Event::Busy | Event::NoAnswer) => "failure",
            Self::Event(Event::Disconnect(_)) => "disconnect",
            Self::Event(Event::Keys | Event::Movement) => "mid-call",
            Self::Event(event) => event.name(),
            Self::Period => "applyChargingReport",
            Self::Resource => "user-interaction",
            Self::Leg => "disconnectLeg",
            Self::Error => "error",
            Self::Reject => "reject",
            Self::Abort => "abort",
            Self::End => "end",
        }
    }
}

/// A message for the service.
#[derive(Debug)]
pub struct Turn {
    pub kind: MessageKind,
    /// Whether an abort comes from TCAP, and not from its user.
    pub is_of_provider: bool,
    pub components: Vec<Value>,
    /// Its place among the switch's messages, from 0.
    pub place: u16,
    /// The time on the call's own clock since the switch's last message.
    pub after: Duration,
}

/// What the switch itself holds against the service.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grievance {
    /// No instruction came in time.
    Silence(Topic),
    /// The service ended the dialogue where an instruction was due.
    EmptyEnd(Topic),
    /// The service asked for reports in the End, after which none can reach it.
    RequestsInEnd,
    /// The service rejected a valid component as badly formed.
    Rejection(Topic),
}

/// What a call has shown, apart from its messages.
#[derive(Clone, Debug, Default)]
pub struct Record<'c> {
    pub grievance: Option<Grievance>,
    /// The pairs of state and event that the call has reached.
    pub reached: Vec<(&'static str, &'c str)>,
    /// The operations that the switch lacks, and has refused.
    pub not_modelled: Vec<&'c str>,
    pub has_answer: bool,
    /// The service has let the call be routed, or has connected a resource.
    pub is_served: bool,
    /// The service has sent an error, a reject or an abort.
    pub is_turned_down: bool,
    /// The service has sent a message that does not decode.
    pub is_garbled: bool,
    pub periods: u16,
    /// How many messages the switch has sent, and how many invokes the service.
    pub messages: u16,
    pub instructions: u16,
}

/// The switch's side of one call.
#[derive(Debug)]
pub struct Switch<'w, 'c> {
    dialect: &'w Dialect<'c>,
    subscriber: &'w Subscriber,
    plan: Plan<'c>,
    is_terminating: bool,
    pub record: Record<'c>,
    /// The subject of the latest message.
    pub topic: Topic,
    /// The switch has refused something that the plan did not tell it to refuse.
    pub has_objected: bool,

    stage: Stage,
    /// The reports that suspended the call, and that no instruction has resumed yet.
    requests: u8,
    armed: Vec<Arming>,
    meters: Vec<Meter>,
    /// For each leg, the types of call information that the service has asked for.
    information: [Vec<i64>; 2],
    resource: Option<resource::Orders>,
    /// A connection has ended while its next period was on the way.
    is_period_crossing: bool,

    clock: u64,
    routed_at: Option<u64>,
    answered_at: Option<u64>,
    attempts: u8,
    announcements: u8,
    has_alerted: bool,
    /// The events that are still to happen while the parties talk.
    mid_call: Vec<Event>,

    next_invoke_id: i8,
    unsent: Vec<Value>,
    turns: Vec<Turn>,
    sent_at: u64,
    is_closed: bool,
    /// The caller hung up before the first answer, so the switch had nowhere to send its abort.
    is_abandoned: bool,

    /// The times below are on the clock of the run.
    now: Duration,
    started: Duration,
    timeout: Duration,
    /// The message that waits for an instruction, and since when.
    awaited: Topic,
    asked_at: Option<Duration>,
    timer_until: Duration,
    answer_time: Duration,
    /// The switch spoke last, so the service may still react.
    has_last_word: bool,
    /// The standard does not demand the instruction that the switch waits for.
    is_excused: bool,
    is_hasty: bool,
}

impl<'w, 'c> Switch<'w, 'c> {
    /// A call that starts with this argument of InitialDP, at `now` on the clock of the run.
    pub fn new(
        dialect: &'w Dialect<'c>,
        subscriber: &'w Subscriber,
        plan: Plan<'c>,
        argument: Value,
        [now, timeout]: [Duration; 2],
    ) -> Self {
        let has_mid_call = plan.has(Twist::MidCall);
        let mut switch = Self {
            dialect,
            subscriber,
            is_terminating: plan.has(Twist::Terminating),
            record: Record::default(),
            topic: Topic::InitialDp,
            has_objected: false,
            stage: Stage::Start,
            requests: 1,
            armed: Vec::new(),
            meters: Vec::new(),
            information: Default::default(),
            resource: None,
            is_period_crossing: false,
            clock: 0,
            routed_at: None,
            answered_at: None,
            attempts: 0,
            announcements: 0,
            has_alerted: false,
            mid_call: Vec::from_iter(
                [Event::Movement, Event::Keys]
                    .into_iter()
                    .filter(|_| has_mid_call),
            ),
            next_invoke_id: plan.first_invoke_id(),
            unsent: Vec::new(),
            turns: Vec::new(),
            sent_at: 0,
            is_closed: false,
            is_abandoned: false,
            now,
            started: now,
            timeout,
            awaited: Topic::InitialDp,
            asked_at: None,
            timer_until: now,
            answer_time: Duration::ZERO,
            has_last_word: true,
            is_excused: false,
            is_hasty: plan.mutation().is_some(),
            plan,
        };
        switch.invoke(codes::INITIAL_DP, argument);
        switch.flush();
        switch
    }

    /// Makes the switch wait in full for the first answer alone, and hold no silence against the
    /// service. Such a call only shows whether the service is there.
    pub fn hurry(&mut self) {
        self.is_hasty = true;
    }

    /// The messages to send now.
    pub fn take_turns(&mut self) -> Vec<Turn> {
        std::mem::take(&mut self.turns)
    }

    /// When [`handle_timeout`](Self::handle_timeout) is due, unless a message comes first.
    pub fn next_timeout(&mut self) -> Duration {
        if !self.is_waiting() {
            let reaction = self.answer_time * 2 * u32::from(self.has_last_word);
            return self.now + (PAUSE + reaction).min(self.timeout);
        }
        let asked_at = *self.asked_at.get_or_insert(self.now);
        if self.is_hasty && (self.record.has_answer || self.plan.mutation().is_some()) {
            return asked_at + HASTE + self.answer_time * 2;
        }
        let due = asked_at + self.timeout;
        self.timer_until.clamp(due, due + LONGEST_TIMER)
    }

    /// The service has said nothing more: the call goes on, or the wait for it has been too long.
    pub fn handle_timeout(&mut self, now: Duration) {
        self.now = now;
        let is_excused =
            self.is_excused || self.is_hasty || self.plays_for_ever() || now < self.timer_until;
        if self.is_idle() {
            self.topic = Topic::End;
            self.close(MessageKind::End, false);
        } else if !self.is_waiting() && self.is_playing() {
            self.play();
        } else if !self.is_waiting() {
            self.move_on();
        } else if is_excused && self.record.has_answer && self.stage != Stage::CallerGone {
            self.caller_hangs_up();
        } else {
            self.reach("timeout");
            self.record.grievance = (!is_excused).then_some(Grievance::Silence(self.awaited));
            self.close(MessageKind::Abort, false);
        }
        self.flush();
    }

    /// Since when the switch has waited for an instruction, if it waits for one.
    pub fn waiting_since(&self) -> Option<Duration> {
        self.asked_at.filter(|_| self.is_waiting())
    }

    /// Whether nothing can happen until the service gives an instruction.
    fn is_waiting(&self) -> bool {
        self.requests > 0 && !self.is_playing() || self.meters.iter().any(Meter::awaits_period)
    }

    /// Whether the switch has nothing left to tell the service.
    fn is_idle(&self) -> bool {
        self.requests == 0
            && self.armed.is_empty()
            && self.meters.is_empty()
            && self.information.iter().all(Vec::is_empty)
    }

    fn has_lasted(&self) -> bool {
        self.now > self.started + LONGEST_CALL
    }

    /// Starts to wait for an instruction on this topic.
    fn ask(&mut self, topic: Topic) {
        (self.awaited, self.topic, self.asked_at) = (topic, topic, None);
        (self.is_excused, self.timer_until) = (false, self.now);
    }

    /// Counts an event in the present state.
    fn reach(&mut self, event: &'c str) {
        let state = match self.stage {
            _ if self.resource.is_some() => "interaction",
            Stage::Start => "start",
            Stage::CalledGone => "called-gone",
            Stage::CallerGone => "caller-gone",
            Stage::Over => "over",
            _ if self.requests > 0 => "suspended",
            _ if self.meters.iter().any(Meter::awaits_period) => "no-period",
            Stage::Ringing => "ringing",
            Stage::Talking => "talking",
        };
        if !self.record.reached.contains(&(state, event)) {
            self.record.reached.push((state, event));
        }
    }

    fn say(&mut self, component: Value) {
        self.unsent.push(component);
    }

    /// Adds an invoke to the next message, and gives that component.
    fn invoke(&mut self, code: i64, mut argument: Value) -> &mut Value {
        if self.plan.has(Twist::UnknownExtension) {
            let extension = json!({"type": 32_767, "criticality": 0, "value": "0403010203"});
            argument["extensions"] = json!([extension]);
        }
        let id = self.next_invoke_id;
        self.next_invoke_id = id.wrapping_add(1);
        let mut invoke = self.dialect.invoke(id, code, argument);
        let schema = self
            .dialect
            .variant
            .operation(code)
            .and_then(|it| it.argument());
        let root = schema
            .map(|schema| schema.root())
            .filter(|root| root.is_extensible());
        if let Some(root) = root.filter(|_| self.plan.has(Twist::UnknownMember)) {
            let (last, tree) = (root.members().last(), &mut invoke["parameter"]);
            // No release has given a member the tag [120].
            tree["_unknown"] = json!([{"after": last.map(|it| it.name()), "hex": "9f780101"}]);
        }
        self.unsent.push(invoke);
        self.unsent.last_mut().expect("it was just added")
    }
}
