//! Holds a message against the steps that a call could take next.
//!
//! A component goes to the first entry that it matches. Failing that it goes to one with its
//! operation, and each difference is a fault. The call goes on either way, so that one run shows
//! every change, as `compare` does.

use std::cell::OnceCell;
use std::time::Duration;

use serde_json::Value;
use sigcodec::tcap::{Component, ComponentKind, Message, MessageKind};

use super::cursor::{Cursor, Need, Stop};
use super::faults;
use super::progress::Progress;
use crate::fault::Fault;
use crate::scenario::expect::{Entry, Expectation, MESSAGE_BIT, is_result, name};
use crate::scenario::pattern::{Comparison, Differences, Found};
use crate::scenario::{Scenario, Step};

/// What one message came to.
#[derive(Default)]
pub(super) struct Outcome {
    /// The count of faults.
    pub count: usize,
    /// The faults, if they were to be explained.
    pub faults: Vec<Fault>,
    pub has_progressed: bool,
    /// Whether a step took it that does not allow for a wait of the other side.
    pub is_answer: bool,
    /// The wait of the other side before the steps that it started.
    pub wait: Duration,
    /// Whether the scenario allows that the dialogue closes with it, whatever steps are left.
    pub may_close: bool,
}

pub(super) struct Matcher<'a, 'm, 'c> {
    scenario: &'a Scenario<'c>,
    progress: &'a mut Progress,
    message: &'a Message<'m, 'c>,
    json: OnceCell<Value>,
    explains: bool,
    outcome: Outcome,
}

/// A component, with the operation that it answers or is linked to.
struct Came<'m, 'c> {
    index: usize,
    component: Component<'m, 'c>,
    code: Option<i64>,
    to: Option<i64>,
}

impl Came<'_, '_> {
    fn is_for(&self, entry: &Entry) -> bool {
        let has_code = self.code.is_some_and(|code| entry.codes.contains(&code));
        entry.kind == self.component.kind() && (entry.codes.is_empty() || has_code)
    }

    fn name(&self, scenario: &Scenario<'_>) -> String {
        let kind = self.component.kind();
        let answered = || {
            scenario
                .variant
                .operation(self.code.filter(|_| is_result(kind))?)
        };
        name(
            kind,
            self.code,
            self.component.operation().or_else(answered),
        )
    }
}

/// An entry of a step, and where the call would stand if it took that step.
type Place<'a> = (Cursor, &'a Expectation, usize);

impl<'a, 'm, 'c> Matcher<'a, 'm, 'c> {
    pub fn take(
        scenario: &'a Scenario<'c>,
        progress: &'a mut Progress,
        message: &'a Message<'m, 'c>,
        explains: bool,
    ) -> Outcome {
        let mut matcher = Self {
            scenario,
            progress,
            message,
            json: OnceCell::new(),
            explains,
            outcome: Outcome::default(),
        };
        for (index, component) in message.components().enumerate() {
            let came = matcher.identify(index, component);
            matcher.component(&came);
        }
        matcher.message_type();
        matcher.outcome
    }

    fn identify(&mut self, index: usize, component: Component<'m, 'c>) -> Came<'m, 'c> {
        let (kind, code, id) = (component.kind(), component.code(), component.invoke_id());
        let is_invoke = kind == ComponentKind::Invoke;
        let parent = if is_invoke { component.linked_id() } else { id };
        let to = parent.and_then(|id| self.progress.own_invoke(id));
        if let Some(id) = id.filter(|_| is_invoke && self.scenario.tracks_invokes) {
            self.progress.add_invoke(false, id, code);
        }
        Came {
            index,
            component,
            code: code.or(to.filter(|_| is_result(kind))),
            to,
        }
    }

    fn json(&self) -> &Value {
        self.json.get_or_init(|| self.message.to_value())
    }

    fn stops(&self) -> impl Iterator<Item = (Cursor, &'a Expectation, Need)> {
        self.progress
            .stops(self.scenario)
            .filter_map(|(cursor, stop)| match stop {
                Stop::Expect(step, need) => Some((cursor, step, need)),
                _ => None,
            })
    }

    fn compare(
        &self,
        step: &Expectation,
        at: usize,
        came: &Came<'_, '_>,
        explains: bool,
    ) -> Differences {
        let (entry, values) = (&step.entries[at], self.progress.values(self.scenario));
        let mut comparison = Comparison::new(values, step.is_exact, explains);
        let tree = came.component.parameter();
        let found = tree
            .as_ref()
            .map_or(Found::Absent, |it| Found::Field(it.root()));
        match &entry.parameter {
            Some(pattern) => comparison.compare(pattern, found),
            None if step.is_exact && tree.is_some() && entry.others.is_none() => {
                comparison.refuse(found)
            }
            None => {}
        }
        if let Some(pattern) = &entry.others {
            comparison.compare(pattern, Found::Json(&self.json()["components"][came.index]));
        }
        if entry.to.is_some_and(|to| to != came.to) {
            let named = |code: Option<i64>| {
                let operation = code.and_then(|code| self.scenario.variant.operation(code));
                operation.map_or("no invoke", |it| it.name())
            };
            comparison.note("to", named(entry.to.flatten()), named(came.to));
        }
        comparison.found
    }

    fn compare_details(&self, step: &Expectation, explains: bool) -> Differences {
        let mut comparison = Comparison::new(self.progress.values(self.scenario), false, explains);
        if let Some(pattern) = &step.details {
            comparison.compare(pattern, Found::Json(self.json()));
        }
        comparison.found
    }

    fn takes_any(&self) -> bool {
        self.stops().any(|(_, step, _)| step.takes_any)
    }

    fn is_ruled_out(&self, step: &Expectation, need: Need) -> bool {
        need.is_choice() && self.compare_details(step, false).count > 0
    }

    /// The entry that a component matches, with what that keeps.
    fn find_match(&self, came: &Came<'_, '_>) -> Option<(Place<'a>, Differences)> {
        let stops = self
            .stops()
            .filter(|&(_, step, need)| !self.is_ruled_out(step, need));
        for (cursor, step, need) in stops {
            for (at, entry) in step.unseen(cursor.seen) {
                let compared = came
                    .is_for(entry)
                    .then(|| self.compare(step, at, came, false));
                match compared {
                    Some(none) if none.count == 0 => return Some(((cursor, step, at), none)),
                    None if !need.is_choice() => {}
                    _ if step.is_ordered && step.requires(at) => break,
                    _ => {}
                }
            }
        }
        None
    }

    /// The entry with the operation of a component that differs least from it.
    fn find_nearest(&self, came: &Came<'_, '_>) -> Option<Place<'a>> {
        let stops = self.stops().filter(|(_, _, need)| *need != Need::Branch);
        let candidates = stops.flat_map(|(cursor, step, need)| {
            let entries = step
                .unseen(cursor.seen)
                .filter(|(_, entry)| came.is_for(entry));
            entries.map(move |(at, _)| {
                let is_spare = need != Need::Required || !step.requires(at);
                let distance =
                    (!step.is_ordered).then(|| self.compare(step, at, came, false).count);
                ((is_spare, distance), (cursor, step, at))
            })
        });
        Some(candidates.min_by_key(|(rank, _)| *rank)?.1)
    }

    fn component(&mut self, came: &Came<'_, '_>) {
        let mut found = self.find_match(came);
        if found.is_none() && self.is_late_optional(came) {
            return;
        }
        found = found.or_else(|| {
            let place @ (_, step, at) = self.find_nearest(came)?;
            Some((place, self.compare(step, at, came, self.explains)))
        });
        let scenario = self.scenario;
        let Some(((mut cursor, step, at), differences)) = found else {
            if !self.stops().any(|(_, step, _)| step.takes_others) {
                self.progress.added += 1;
                self.fault(|progress| faults::added(&came.name(scenario), scenario, progress));
            }
            return;
        };
        self.note(&|| came.name(scenario), step, differences);
        let later = (cursor.seen & !MESSAGE_BIT) >> at;
        if step.is_ordered && later != 0 {
            let next = &step.entries[at + later.trailing_zeros() as usize].name;
            self.fault(|_| faults::moved(&came.name(scenario), next, &scenario.place(step.line)));
        }
        self.enter(&mut cursor, step);
        self.progress.cursor.seen |= 1 << at;
    }

    /// Takes a component for an optional entry that the call did not wait for.
    fn is_late_optional(&mut self, came: &Came<'_, '_>) -> bool {
        let Some((place, seen)) = self.progress.passed else {
            return false;
        };
        let Step::Expect(step) = &self.scenario.steps[place as usize] else {
            return false;
        };
        let entries = step.unseen(seen).filter(|(_, entry)| came.is_for(entry));
        let mut compared = entries.map(|(at, _)| (at, self.compare(step, at, came, false)));
        let Some((at, none)) = compared.find(|(_, it)| it.count == 0) else {
            return false;
        };
        self.progress.passed = Some((place, seen | 1 << at));
        self.progress.keep(self.scenario, none.kept);
        true
    }

    /// Gives the message itself to a step that waits for one of its type.
    fn message_type(&mut self) {
        let kind = self.message.kind();
        let found = self.stops().find(|&(cursor, step, need)| {
            step.required & !cursor.seen & MESSAGE_BIT != 0
                // A message that a step has taken does not also stand for a later, empty one.
                && step.kind.map_or(!self.outcome.has_progressed, |it| it == kind)
                && (kind != MessageKind::Abort || step.kind.is_some() || step.takes_any)
                && (cursor.seen != 0 || step.required == MESSAGE_BIT)
                && !self.is_ruled_out(step, need)
        });
        match found {
            Some((mut cursor, step, _)) => self.enter(&mut cursor, step),
            None if self.takes_any() => self.outcome.may_close = true,
            None => {}
        }
    }

    /// Moves the call to a step.
    fn enter(&mut self, cursor: &mut Cursor, step: &Expectation) {
        let kind = self.message.kind();
        if cursor.seen == 0 {
            let wait = step.after.time(self.progress.values(self.scenario));
            self.outcome.wait += wait.unwrap_or_default();
        }
        if cursor.seen == 0 && step.details.is_some() {
            self.note(
                &|| kind.name().to_owned(),
                step,
                self.compare_details(step, self.explains),
            );
        }
        if step.kind.is_none_or(|it| it == kind) {
            cursor.seen |= MESSAGE_BIT;
        }
        let (outcome, closes) = (&mut self.outcome, step.kind == Some(kind));
        outcome.is_answer |= !outcome.has_progressed && step.after.is_zero();
        outcome.may_close = step.takes_any || closes && kind == MessageKind::Abort;
        (outcome.has_progressed, self.progress.cursor) = (true, *cursor);
    }

    fn note(&mut self, subject: &dyn Fn() -> String, step: &Expectation, differences: Differences) {
        self.outcome.count += differences.count;
        let fault = |it| faults::changed(&subject(), &self.scenario.place(step.line), it);
        self.outcome
            .faults
            .extend(differences.list.iter().map(fault));
        self.progress.keep(self.scenario, differences.kept);
    }

    fn fault(&mut self, fault: impl FnOnce(&Progress) -> Fault) {
        self.outcome.count += 1;
        if self.explains {
            self.outcome.faults.push(fault(self.progress));
        }
    }
}
