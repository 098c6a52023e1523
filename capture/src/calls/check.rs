//! Follows one dialogue message by message, and applies the rules.
//!
//! Most rules rest on something that did not happen, such as the arming of an event. They need to
//! have seen everything. So where a message is surely missing or unreadable, the dialogue has a
//! *gap*: all that was known is forgotten, as if the capture started there.

mod account;
mod call;
mod charging;
mod events;
mod information;
mod invokes;
mod judge;
mod meter;
mod state;
mod transaction;

use std::time::Duration;

use sigcodec::tcap::{ComponentKind, MessageKind};

use super::dialogue::{Dialogue, Finding, Invoke, Outcome};
use super::rule::Protocol;
use super::step::{Part, Step, index};
use call::Call;
use invokes::Invokes;
use judge::Judge;
pub(super) use judge::{Clocks, Mark};
pub use meter::ReportedTime;
pub(super) use meter::Seconds;
use transaction::Transaction;

/// The longest that each list of a dialogue may grow.
pub(super) const MOST_ENTRIES: usize = 2000;

/// Most calls have no more.
const USUAL_OPERATIONS: usize = 12;

/// The state of a dialogue after some of its messages.
#[derive(Clone, Debug, Default)]
pub(super) struct Progress<'c> {
    operations: Vec<Invoke<'c>>,
    /// How many operations the list had no room for.
    omitted: u64,
    transaction: Transaction<'c>,
    invokes: Invokes,
    call: Call,
    /// The last message.
    now: Mark,
    heard: [u32; 2],
    outcome: Outcome,
    answer_time: Option<Duration>,
    has_gap: bool,
    is_sms: bool,
}

impl<'c> Progress<'c> {
    /// Takes the next message, and gives a measure of what in it does not fit: its findings, its
    /// answers to invokes that were not seen, and for less its oddities.
    pub fn take(
        &mut self,
        step: &Step<'c>,
        clocks: &Clocks,
        findings: &mut Vec<Finding<'c>>,
    ) -> usize {
        if self.is_copy(step) {
            return 0;
        }
        let is_first = self.now.order == 0;
        self.now = Mark::new(self.now.order.saturating_add(1), step);
        let is_unreadable = step.kind.is_none() || step.parts.iter().any(Part::is_unreadable);
        if is_unreadable || !self.transaction.follows(step, is_first) {
            self.has_gap = true;
            self.invokes.gap(self.now);
            self.call.gap();
        }
        let (found, listed) = (findings.len(), self.operations.len());
        let oddities = step
            .kind
            .map_or(0, |kind| self.judge(kind, step, clocks, findings));
        let unasked = self.operations[listed..]
            .iter()
            .filter(|it| it.frame.is_none());
        let misfits = 4 * (findings.len() - found + unasked.count()) + oddities;
        if self.operations.len() > MOST_ENTRIES {
            // Answers need the latest ones.
            let excess = self.operations.len() - MOST_ENTRIES / 2;
            self.operations.drain(..excess);
            self.omitted += excess as u64;
            self.invokes.forget_earliest();
        }
        misfits
    }

    pub fn is_copy(&self, step: &Step<'c>) -> bool {
        step.is_repeat && !invokes::are_due(&self.operations, step)
    }

    fn judge(
        &mut self,
        kind: MessageKind,
        step: &Step<'c>,
        clocks: &Clocks,
        findings: &mut Vec<Finding<'c>>,
    ) -> usize {
        let names_sms =
            |part: &Part<'_>| part.operation.is_some_and(|it| it.name().contains("SMS"));
        self.is_sms |= self.operations.is_empty() && step.parts.iter().any(names_sms);
        let judge = &mut Judge {
            step,
            now: self.now,
            clocks,
            protocol: match step.protocol() {
                Protocol::Camel if self.is_sms => Protocol::Sms,
                protocol => protocol,
            },
            operation: None,
            heard: &mut self.heard,
            findings,
            oddities: 0,
        };
        let is_whole = !self.has_gap;
        let answer_time = self.transaction.take(kind, is_whole, judge);
        self.answer_time = self.answer_time.or(answer_time);
        let operations = &mut self.operations;
        operations.reserve(USUAL_OPERATIONS.saturating_sub(operations.len()));
        for part in &step.parts {
            judge.operation = part.operation;
            if part.kind == ComponentKind::Invoke {
                self.transaction.admit(part, judge);
                self.invokes.invoke(part, operations, judge);
                self.call.invoke(&part.action, is_whole, judge);
            } else {
                let answered = self.invokes.answer(part, operations, judge);
                self.call.answer(part.kind, answered, judge);
            }
        }
        self.invokes.close(operations, judge);
        if kind == MessageKind::End {
            self.call.end(judge);
        }
        self.invokes.sees[index(step.side)].get_or_insert(self.now.order);
        if self.outcome == Outcome::Open {
            self.outcome = outcome(kind, step);
        }
        judge.oddities
    }

    pub fn has_only_begin(&self) -> bool {
        self.transaction.has_only_begin()
    }

    pub fn has_gap(&self) -> bool {
        self.has_gap
    }

    pub fn has_closed(&self) -> bool {
        self.outcome != Outcome::Open
    }

    /// Adds what the rules have learnt. `has_loss` says that the dialogue's links have lost frames.
    pub fn finish(self, dialogue: &mut Dialogue<'c>, has_loss: bool, crossing: Duration) {
        let end = Some(self.now).filter(|_| self.has_closed());
        dialogue.is_partial |= self.has_gap || self.call.lacks_report(end, has_loss, crossing);
        dialogue.has_begin = self.transaction.has_begin();
        dialogue.has_only_begin = self.has_only_begin() && !self.has_gap;
        self.call.finish(dialogue);
        (dialogue.outcome, dialogue.answer_time) = (self.outcome, self.answer_time);
        dialogue.operations = self.operations;
        dialogue.omitted += self.omitted;
    }
}

fn outcome(kind: MessageKind, step: &Step<'_>) -> Outcome {
    let rejects = |part: &Part<'_>| part.kind == ComponentKind::Reject;
    match kind {
        MessageKind::End | MessageKind::Abort if step.refuses => Outcome::Rejected,
        MessageKind::End if step.parts.iter().any(rejects) => Outcome::Rejected,
        // A unidirectional message is a whole dialogue.
        MessageKind::End | MessageKind::Unidirectional => Outcome::Ended,
        MessageKind::Abort => Outcome::Aborted,
        _ => Outcome::Open,
    }
}
