//! Follows one dialogue message by message, and applies the rules.
//!
//! Most rules rest on something that did not happen, such as the arming of an event. They need to
//! have seen everything. So wherever the capture may lack a message, the dialogue has a *gap*: all
//! that was known is forgotten, as if the capture started there.

mod account;
mod call;
mod charging;
mod events;
mod information;
mod invokes;
mod judge;
mod state;
mod transaction;

use std::time::Duration;

use sigcodec::tcap::{ComponentKind, MessageKind};

use super::dialogue::{Dialogue, Kept, Outcome};
use super::rule::Protocol;
use super::step::{Part, Step, index};
pub(super) use account::Seconds;
use call::Call;
use invokes::Invokes;
use judge::Judge;
pub(super) use judge::Mark;
use transaction::Transaction;

/// The longest that each list of a dialogue may grow.
const MOST_ENTRIES: usize = 2000;
const MOST_NUMBERS: usize = 64;
/// How many messages back a copy is looked for.
const MOST_RECENT: usize = 32;
/// A copy with the same point codes has only passed a transfer point, which takes far less than
/// this. A later one was sent twice.
const TRANSFER: Duration = Duration::from_millis(500);

/// A dialogue that may still get messages.
#[derive(Debug, Default)]
pub(super) struct Progress<'c> {
    dialogue: Dialogue<'c>,
    transaction: Transaction<'c>,
    invokes: Invokes,
    call: Call,
    order: u32,
    heard: [u32; 2],
    recent: Vec<Recent>,
    /// The time of the latest message.
    latest: Option<Duration>,
    /// How many messages the capture had lost by the last message.
    losses: u64,
    is_sms: bool,
}

#[derive(Debug)]
struct Recent {
    digest: u64,
    label: [Option<u32>; 2],
    side: sigcodec::Side,
    mark: Mark,
}

impl<'c> Progress<'c> {
    /// Takes the next message. The capture has had `losses` frames that may have been any message.
    pub fn take(&mut self, mut step: Step<'c>, losses: u64, crossing: Duration) {
        let is_first = self.order == 0;
        self.order = self.order.saturating_add(1);
        let now = Mark::new(self.order, &step);
        let is_copy = self.is_copy(&step, now, crossing);
        let is_late = step.time.is_some() && step.time < self.latest;
        self.note(&mut step, is_copy);
        if is_copy {
            return;
        }
        if is_late {
            // The capture is out of order, so this message may explain what was found after it.
            let findings = &mut self.dialogue.findings;
            findings.retain(|finding| finding.time < step.time);
            self.transaction.forget_end();
        }
        if is_first {
            self.dialogue.number = step.dialogue;
            self.dialogue.nodes = step.nodes.take().unwrap_or_default();
        }
        let has_lost = std::mem::replace(&mut self.losses, losses) != losses && !is_first;
        let is_unreadable = step.kind.is_none() || step.parts.iter().any(Part::is_unreadable);
        if has_lost || is_late || is_unreadable || !self.transaction.follows(&step, is_first) {
            self.dialogue.is_partial = true;
            self.invokes.gap(now);
            self.call.gap();
        }
        self.judge(&step, now, crossing);
        self.trim();
    }

    /// Whether the message is one that was just seen, such as on its way into a relay.
    fn is_copy(&mut self, step: &Step<'c>, now: Mark, crossing: Duration) -> bool {
        let age = |recent: &Recent| now.since(recent.mark).unwrap_or_default();
        self.recent.retain(|recent| age(recent) <= crossing);
        let is_same = |recent: &Recent| {
            (recent.digest, recent.side) == (step.digest, step.side)
                && (recent.label != step.label || age(recent) <= TRANSFER)
        };
        if step.is_returned {
            return false;
        }
        if self.recent.iter().any(is_same) && !invokes::are_due(&self.dialogue.operations, step) {
            return true;
        }
        if self.recent.len() == MOST_RECENT {
            self.recent.remove(0);
        }
        self.recent.push(Recent {
            digest: step.digest,
            label: step.label,
            side: step.side,
            mark: now,
        });
        false
    }

    /// Adds what needs no rule.
    fn note(&mut self, step: &mut Step<'c>, is_copy: bool) {
        let dialogue = &mut self.dialogue;
        if let Some(time) = step.time {
            dialogue.start = Some(dialogue.start.map_or(time, |start| start.min(time)));
            if !is_copy {
                self.latest = self.latest.max(step.time);
            }
            dialogue.duration = dialogue.start.zip(self.latest).map(|(a, b)| b - a);
        }
        if step.variant.is_some() && (dialogue.variant.is_none() || !step.parts.is_empty()) {
            (dialogue.variant, dialogue.is_guess) = (step.variant, step.is_guess);
        }
        for number in step.numbers.drain(..) {
            match dialogue.numbers.len() {
                _ if dialogue.numbers.contains(&number) => {}
                MOST_NUMBERS => dialogue.omitted += 1,
                _ => dialogue.numbers.push(number),
            }
        }
        if dialogue.frames.len() == MOST_ENTRIES || dialogue.messages.len() == MOST_ENTRIES {
            dialogue.omitted += 1;
            return;
        }
        if dialogue.frames.last() != Some(&step.frame) {
            dialogue.frames.push(step.frame);
        }
        let remark = [(step.is_returned, "returned"), (is_copy, "copy")];
        dialogue.messages.extend(step.octets.take().map(|octets| {
            Kept {
                frame: step.frame,
                time: step.time,
                side: step.side,
                variant: step.variant,
                octets,
                remark: remark
                    .iter()
                    .find(|(holds, _)| *holds)
                    .map(|&(_, text)| text),
            }
        }));
    }

    fn judge(&mut self, step: &Step<'c>, now: Mark, crossing: Duration) {
        let Some(kind) = step.kind else { return };
        let names_sms =
            |part: &Part<'_>| part.operation.is_some_and(|it| it.name().contains("SMS"));
        self.is_sms |= self.dialogue.operations.is_empty() && step.parts.iter().any(names_sms);
        let judge = &mut Judge {
            step,
            now,
            crossing,
            protocol: match step.protocol() {
                Protocol::Camel if self.is_sms => Protocol::Sms,
                protocol => protocol,
            },
            operation: None,
            heard: &mut self.heard,
            findings: &mut self.dialogue.findings,
        };
        let is_whole = !self.dialogue.is_partial;
        let answer_time = self.transaction.take(kind, is_whole, judge);
        self.dialogue.answer_time = self.dialogue.answer_time.or(answer_time);
        let operations = &mut self.dialogue.operations;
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
        self.invokes.sees[index(step.side)].get_or_insert(now.order);
        if self.dialogue.outcome == Outcome::Open {
            self.dialogue.outcome = outcome(kind, step);
        }
    }

    /// Keeps a dialogue that never ends within bounds.
    fn trim(&mut self) {
        let dialogue = &mut self.dialogue;
        if let Some(excess @ 1..) = dialogue.findings.len().checked_sub(MOST_ENTRIES) {
            dialogue.findings.truncate(MOST_ENTRIES);
            dialogue.omitted += excess as u64;
        }
        if dialogue.operations.len() > MOST_ENTRIES {
            // Answers need the latest ones.
            let excess = dialogue.operations.len() - MOST_ENTRIES / 2;
            dialogue.operations.drain(..excess);
            dialogue.omitted += excess as u64;
            self.invokes.forget_earliest();
        }
    }

    pub fn has_closed(&self) -> bool {
        self.dialogue.outcome != Outcome::Open
    }

    /// About how many octets it takes.
    pub fn size(&self) -> usize {
        size_of::<Self>()
            + self.dialogue.size()
            + self.recent.capacity() * size_of::<Recent>()
            + self.call.size()
    }

    pub fn finish(self) -> Dialogue<'c> {
        let mut dialogue = self.dialogue;
        dialogue.has_only_begin = self.transaction.has_only_begin() && !dialogue.is_partial;
        (dialogue.cause, dialogue.charged) = (self.call.cause, self.call.charged());
        dialogue.findings.sort_by_key(|finding| finding.frame);
        dialogue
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
