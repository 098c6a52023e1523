//! The role that follows scenarios.

mod cursor;
mod faults;
mod matching;
mod progress;
mod turn;

use foldhash::HashMap;
use matching::{Matcher, Outcome};
use progress::Progress;
use sigcodec::display::counted;
use sigcodec::tcap::{self, Message, MessageKind};
use sigcodec::{Options, Side, Variant};
use sigcodec_conformance::Report;
use turn::Turn;

use crate::call::{Call, CallId};
use crate::draft::Draft;
use crate::fault::Fault;
use crate::role::{Role, Start, Transport};
use crate::scenario::expect::name;
use crate::scenario::{Scenario, Scenarios, Step};
use crate::settings::Settings;
use crate::tester::Tester;
use crate::transactions::Transactions;

/// A call with more components that no step expects is given up.
const MOST_ADDED: usize = 32;

/// Plays [`Scenarios`]. It takes them in turn if it begins the calls, and picks one by the first
/// message if it answers them.
pub struct Player<'c> {
    scenarios: &'c Scenarios<'c>,
    open: HashMap<CallId, Box<Progress>>,
    /// How many calls each scenario has had.
    played: Vec<u64>,
    /// The scenario whose turn is next. For a player that answers, it is a place in `exact`.
    turn: usize,
    /// The scenarios whose first step is exact, and the others.
    exact: Vec<usize>,
    partial: Vec<usize>,
    /// The variants of the scenarios, each once.
    variants: Vec<&'c Variant>,
    codec: tcap::Codec<'c>,
    draft: Draft,
}

impl<'c> Scenarios<'c> {
    /// Plays the scenarios through `transport`, and takes the link down.
    ///
    /// If the load sets no end, the side that begins plays each scenario once, and the side that
    /// answers does so until the peer leaves.
    pub fn play(&'c self, transport: &mut dyn Transport<'c>, mut settings: Settings) -> Report {
        let load = &mut settings.load;
        load.ends_with_peer |= self.side == Side::Responder && load.is_endless();
        self.play_with(&mut Tester::new(self.catalogue, settings), transport)
    }

    /// Does the same with a tester of the caller's, which may record, and has the statistics after.
    /// The side that answers ends only as the tester's load says, or when it is stopped.
    pub fn play_with(
        &'c self,
        tester: &mut Tester<'c>,
        transport: &mut dyn Transport<'c>,
    ) -> Report {
        let (mut load, begins) = (tester.settings().load, self.side == Side::Initiator);
        if begins && load.is_endless() {
            load.calls = Some(self.list.len() as u64);
        }
        let title = match &self.list[..] {
            [only] => format!("Scenario: {}", only.name),
            all => counted(all.len() as u64, "scenario"),
        };
        let mut report = Report::new(if begins { "play" } else { "serve" }, title, "call");
        let mut player = Player::new(self);
        tester.set_load(load);
        transport.run(tester, &mut player);
        if tester.is_stopped() && !load.is_endless() {
            report.fall_short("the run was stopped");
        }
        tester.finish(transport, &mut player, &mut report);
        ["changed", "added", "lost", "moved"]
            .into_iter()
            .for_each(|rule| report.applied(rule));
        self.notes.iter().for_each(|note| report.note(note));
        for (scenario, &calls) in self.list.iter().zip(&player.played) {
            match (&scenario.file, calls) {
                (None, _) => {}
                (Some(_), 0) => report.untested(&scenario.name),
                (Some(_), _) => report.tested(&scenario.name),
            }
        }
        let unplayed = self
            .names()
            .zip(&player.played)
            .filter(|(_, calls)| **calls == 0);
        if let (unplayed @ [first, ..], true) = (&Vec::from_iter(unplayed)[..], self.list.len() > 1)
        {
            let count = counted(unplayed.len() as u64, "scenario");
            report.note(format!("{count} had no call, first `{}`", first.0));
        }
        report
    }
}

impl<'c> Player<'c> {
    /// A player with no call yet.
    pub fn new(scenarios: &'c Scenarios<'c>) -> Self {
        let list = &scenarios.list;
        let is_exact = |&at: &usize| matches!(&list[at].steps[0], Step::Expect(it) if it.is_exact);
        let (exact, partial) = (0..list.len()).partition(is_exact);
        let mut variants = Vec::<&Variant>::new();
        for scenario in list {
            if variants
                .iter()
                .all(|it| it.name() != scenario.variant.name())
            {
                variants.push(scenario.variant);
            }
        }
        Self {
            scenarios,
            open: HashMap::default(),
            played: vec![0; list.len()],
            turn: 0,
            exact,
            partial,
            variants,
            codec: tcap::Codec::new(scenarios.catalogue, Options::new()),
            draft: Draft::default(),
        }
    }

    fn attempt(&self, at: usize, begin: &Message<'_, 'c>, explains: bool) -> (Progress, Outcome) {
        let mut progress = Progress::new(at, self.played[at]);
        let outcome = Matcher::take(&self.scenarios.list[at], &mut progress, begin, explains);
        (progress, outcome)
    }

    /// The scenario for a Begin: the first that matches, or else the nearest that has its
    /// operations. Those of a capture come first and take turns, so equal Begins pair by order.
    fn pick(
        &mut self,
        begin: &Message<'_, 'c>,
        context: Option<&str>,
    ) -> Option<(Progress, Outcome)> {
        let (earlier, later) = self.exact.split_at(self.turn);
        let mut nearest = None;
        for (tried, &at) in later.iter().chain(earlier).chain(&self.partial).enumerate() {
            let scenario = &self.scenarios.list[at];
            if begin
                .variant()
                .is_some_and(|it| it.family() != scenario.variant.family())
            {
                continue;
            }
            let (progress, outcome) = self.attempt(at, begin, false);
            let count = outcome.count + usize::from(!fits(scenario, begin, context));
            if count == 0 {
                if tried < self.exact.len() {
                    self.turn = (self.turn + tried + 1) % self.exact.len();
                }
                return Some((progress, outcome));
            }
            if outcome.has_progressed && nearest.is_none_or(|(least, _)| count < least) {
                nearest = Some((count, at));
            }
        }
        let (progress, mut outcome) = self.attempt(nearest?.1, begin, true);
        let scenario = &self.scenarios.list[progress.scenario];
        if !fits(scenario, begin, context) {
            let [expected, found] =
                [scenario.context.as_deref(), context].map(|it| it.unwrap_or("none"));
            let message = format!("expected the context {expected}, and {found} came");
            outcome.faults.push(Fault::new(
                "changed/context",
                "the context is not as expected",
                message,
            ));
        }
        Some((progress, outcome))
    }

    fn answer(
        &mut self,
        call: CallId,
        begin: &Message<'_, 'c>,
        calls: &mut Transactions<'c>,
    ) -> Option<Outcome> {
        let context = calls.call(call)?.context.as_deref();
        let picked = (self.scenarios.side == Side::Responder).then(|| self.pick(begin, context));
        let Some((progress, outcome)) = picked.flatten() else {
            let first = begin.components().next();
            let subject = first.map(|it| name(it.kind(), it.code(), it.operation()));
            let subject = subject.unwrap_or_else(|| begin.kind().name().into());
            let cause = format!("a dialogue that starts with {subject} has no scenario");
            let message = format!("no scenario expects a begin with {subject}");
            calls.fault(
                call,
                Fault::new(format!("unmatched/{subject}"), cause, message),
            );
            calls.abort(call);
            return None;
        };
        self.played[progress.scenario] += 1;
        self.open.insert(call, Box::new(progress));
        Some(outcome)
    }

    /// Sends what is due in a call, and then sets its timer.
    fn advance(&mut self, call: CallId, calls: &mut Transactions<'c>, is_woken: bool) {
        let Some(progress) = self.open.get_mut(&call) else {
            return;
        };
        let scenario = &self.scenarios.list[progress.scenario];
        let mut turn = Turn {
            call,
            scenario,
            progress,
            calls,
        };
        if let Err(why) = turn.run(&mut self.draft, is_woken) {
            calls.fault(call, Fault::new("scenario", "a step cannot be played", why));
            calls.abort(call);
        }
    }
}

/// Whether a Begin has the context of a scenario, or with none stated its variant.
fn fits(scenario: &Scenario<'_>, begin: &Message<'_, '_>, context: Option<&str>) -> bool {
    let is_kin = |one: &Variant, other: &Variant| {
        one.name() == other.name()
            || one.is_loaded() && one.ancestors().any(|it| it == other.name())
    };
    match begin.variant() {
        _ if context == scenario.context.as_deref() => true,
        _ if scenario.states_context => false,
        Some(variant) => is_kin(variant, scenario.variant) || is_kin(scenario.variant, variant),
        None => true,
    }
}

impl<'c> Role<'c> for Player<'c> {
    fn start(&mut self, calls: &mut Transactions<'c>) -> Start {
        let (at, scenarios) = (self.turn, self.scenarios);
        let scenario = match (scenarios.side, scenarios.list.get(at)) {
            (Side::Initiator, Some(scenario)) => scenario,
            (Side::Initiator, None) => return Start::Done,
            (Side::Responder, _) => return Start::Later,
        };
        let call = calls.open(
            scenario.variant,
            scenario.context.as_deref(),
            &scenario.ends,
        );
        self.open
            .insert(call, Box::new(Progress::new(at, self.played[at])));
        self.played[at] += 1;
        self.turn = (at + 1) % self.played.len();
        self.advance(call, calls, false);
        Start::Started
    }

    fn variant(&mut self, begin: &[u8]) -> Option<&'c Variant> {
        let reads = |variant: &&'c Variant| {
            let message = self.codec.decode(begin, Some(variant));
            message.is_ok_and(|it| it.components().all(|it| it.operation().is_some()))
        };
        match self.variants[..] {
            [only] => Some(only),
            _ => self
                .variants
                .iter()
                .copied()
                .find(reads)
                .or(self.variants.first().copied()),
        }
    }

    fn receive(&mut self, call: CallId, message: &Message<'_, 'c>, calls: &mut Transactions<'c>) {
        let list = &self.scenarios.list;
        let outcome = match self.open.get_mut(&call) {
            Some(progress) => Some(Matcher::take(
                &list[progress.scenario],
                progress,
                message,
                true,
            )),
            None => self.answer(call, message, calls),
        };
        let (Some(outcome), Some(progress)) = (outcome, self.open.get(&call)) else {
            return;
        };
        outcome
            .faults
            .into_iter()
            .for_each(|fault| calls.fault(call, fault));
        if outcome.is_answer {
            calls.count_answer(call);
        }
        // A service that has skipped its wait leaves the switch more time to report than has passed.
        if self.scenarios.side == Side::Initiator && !calls.settings().real_time {
            (calls.open.entry(call)).and_modify(|call| call.postpone_latest(outcome.wait));
        }
        if !calls.is_open(call) {
            let fault = faults::cut_short(&list[progress.scenario], progress, message);
            if let Some(fault) = fault.filter(|_| !outcome.may_close) {
                calls.fault(call, fault);
            }
        } else if progress.added > MOST_ADDED {
            calls.abort(call);
        } else if outcome.has_progressed || message.kind() == MessageKind::Begin {
            self.advance(call, calls, false);
        }
    }

    fn wake(&mut self, call: CallId, calls: &mut Transactions<'c>) {
        self.advance(call, calls, true);
    }

    fn judged(&mut self, call: &mut Call<'c>, _: &mut Transactions<'c>) {
        if let Some(progress) = self.open.remove(&call.id()) {
            let scenario = &self.scenarios.list[progress.scenario];
            call.name = Some(scenario.name.clone());
            // The dialogues of a capture are too many, and have no names that last.
            call.place = scenario.file.as_ref().and(call.name.clone());
        }
    }
}
