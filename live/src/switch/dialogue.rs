//! The switch's use of TCAP: which type of message carries what, and how a dialogue ends
//! (TS 29.078 §14.1).

use std::time::Duration;

use serde_json::Value;
use sigcodec::tcap::{Component, ComponentKind, Message, MessageKind};

use super::plan::Twist;
use super::{Grievance, Stage, Switch, Topic, Turn};
use crate::codes::{self, problem};

impl<'c> Switch<'_, 'c> {
    /// Takes a message of the service, at `now` on the clock of the run.
    pub fn receive(&mut self, now: Duration, message: &Message<'_, 'c>) {
        (self.now, self.has_last_word) = (now, false);
        if let Some(asked_at) = self.asked_at.filter(|_| !self.record.has_answer) {
            self.answer_time = now - asked_at;
        }
        self.record.has_answer = true;
        self.record.is_garbled |= !message.warnings().is_empty();
        self.is_closed = message.kind() != MessageKind::Continue;
        let is_refusal = |it: &Component<'_, '_>| {
            matches!(
                it.kind(),
                ComponentKind::ReturnError | ComponentKind::Reject
            )
        };
        let refuses =
            message.kind() == MessageKind::Abort || message.components().any(|it| is_refusal(&it));
        self.record.is_turned_down |= refuses;
        if message.components().any(calls_malformed) && !self.is_hasty {
            self.record.grievance = Some(Grievance::Rejection(self.topic));
        }
        if refuses || self.is_abandoned || !message.warnings().is_empty() {
            // The switch cannot recover from an error of the service (§14.1.2.2.1).
            self.has_objected |= !self.is_abandoned;
            self.reach(if self.is_abandoned {
                "abandon"
            } else {
                "refusal"
            });
            return self.close(MessageKind::Abort, false);
        }
        let invokes = message
            .components()
            .filter(|it| it.kind() == ComponentKind::Invoke);
        let has = |wanted: &[i64]| {
            invokes
                .clone()
                .any(|it| it.code().is_some_and(|code| wanted.contains(&code)))
        };
        let routes = has(&[
            codes::CONNECT,
            codes::CONTINUE,
            codes::CONTINUE_WITH_ARGUMENT,
        ]);
        let was_excused = self.is_excused || matches!(self.awaited, Topic::Error | Topic::Reject);
        let is_obeyed = invokes
            .clone()
            .all(|invoke| self.take_invoke(invoke, routes));
        if !self.is_closed {
            return self.flush();
        }
        self.reach("end");
        let asks = has(&[
            codes::REQUEST_EVENTS,
            codes::APPLY_CHARGING,
            codes::INFORMATION_REQUEST,
        ]);
        let has_parties = matches!(self.stage, Stage::Start | Stage::Ringing | Stage::Talking);
        if !is_obeyed || self.is_hasty || !has_parties || self.resource.is_some() {
            return;
        }
        // After the last report, an End with nothing in it is a way to close (§14.1.2.1.1).
        let is_last_report = self.requests == 0 && self.armed.is_empty();
        if self.is_waiting() && !is_last_report && !was_excused {
            self.record.grievance = Some(Grievance::EmptyEnd(self.awaited));
        } else if asks && !self.is_idle() && self.dialect.is_camel() {
            self.record.grievance = Some(Grievance::RequestsInEnd);
        }
    }

    /// Makes messages of the components that have gathered.
    pub(super) fn flush(&mut self) {
        let components = std::mem::take(&mut self.unsent);
        let first = self.record.messages;
        // An error or a reject leaves it to the service to end the dialogue (§14.1.2.2.2).
        let has_refusal = components
            .iter()
            .any(|it| it["kind"] == "returnError" || it["kind"] == "reject");
        let ends = self.is_idle() && !has_refusal && !self.plan.has(Twist::LateEnd);
        let size = if self.plan.has(Twist::Unbundled) {
            1
        } else {
            components.len().max(1)
        };
        let mut messages = components.chunks(size).peekable();
        while let Some(components) = messages.next() {
            let place = self.record.messages;
            let is_of_provider = self.plan.has(Twist::ProviderAbort(place));
            if !self.is_closed && (is_of_provider || self.plan.has(Twist::Abort(place))) {
                self.topic = Topic::Abort;
                self.reach("abort");
                self.close(MessageKind::Abort, is_of_provider);
            }
            let kind = match place {
                0 => MessageKind::Begin,
                _ if ends && messages.peek().is_none() => MessageKind::End,
                _ => MessageKind::Continue,
            };
            self.turn(kind, false, components.to_vec());
        }
        let is_crossed =
            (first..self.record.messages).any(|place| self.plan.has(Twist::Crossing(place)));
        if is_crossed && !self.record.has_answer {
            self.is_abandoned = true;
        } else if is_crossed && !self.is_closed {
            self.hang_up();
            self.flush();
        }
    }

    pub(super) fn close(&mut self, kind: MessageKind, is_of_provider: bool) {
        self.turn(kind, is_of_provider, Vec::new());
    }

    fn turn(&mut self, kind: MessageKind, is_of_provider: bool, components: Vec<Value>) {
        if self.is_closed {
            return;
        }
        let since = std::mem::replace(&mut self.sent_at, self.clock);
        self.turns.push(Turn {
            kind,
            is_of_provider,
            components,
            place: self.record.messages,
            after: Duration::from_millis((self.clock - since) * 100),
        });
        self.record.messages = self.record.messages.saturating_add(1);
        self.is_closed = !matches!(kind, MessageKind::Begin | MessageKind::Continue);
        self.has_last_word = true;
    }
}

/// Whether a component is a reject that finds fault with the form of what it answers.
fn calls_malformed(component: Component<'_, '_>) -> bool {
    matches!(
        component.problem(),
        Some(("generalProblem", _) | ("invokeProblem", problem::MISTYPED_PARAMETER))
    )
}
