//! What every rule has at hand: the present message, what its author must have known, and the
//! list of findings.
//!
//! A capture is taken between the two sides, so a message may have been written before one that
//! stands ahead of it arrived. A rule may hold an earlier message against the author only once it
//! is [heard](Judge::has_heard): it is older than the allowance for crossing, or the author has acted on it or on
//! a later one. Each direction keeps its order.

use std::fmt;
use std::time::Duration;

use sigcodec::Operation;

use crate::calls::dialogue::Finding;
use crate::calls::rule::{Protocol, Rule};
use crate::calls::step::{Step, index};

/// How far the times of a dialogue's messages can be trusted.
#[derive(Clone, Copy, Debug)]
pub struct Clocks {
    /// The longest that a message is taken to be under way.
    pub crossing: Duration,
    /// For each side, by how much its messages may be stamped later than the other side's would be.
    pub ahead: [Duration; 2],
    /// By how much the first answer is stamped before the Begin.
    pub lead: Duration,
    /// By how much the stamps on one side's messages may disagree.
    pub spread: Duration,
    /// Whether the stamps say when the messages were sent, and were not made up by a tool.
    pub are_real: bool,
}

/// The place of a message in its dialogue.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    /// From 1. The default comes before every message.
    pub order: u32,
    pub frame: u64,
    /// Nanoseconds since 1970, and 0 for a frame with no time. It is smaller than a `Duration`.
    nanos: u64,
}

impl Mark {
    pub fn new(order: u32, step: &Step<'_>) -> Self {
        let nanos = |time: Duration| u64::try_from(time.as_nanos() + 1).unwrap_or(0);
        Self {
            order,
            frame: step.frame,
            nanos: step.time.map_or(0, nanos),
        }
    }

    pub fn time(self) -> Option<Duration> {
        self.nanos.checked_sub(1).map(Duration::from_nanos)
    }

    /// The time from `earlier` to this, if both have one and they are in that order.
    pub fn since(self, earlier: Self) -> Option<Duration> {
        let nanos = self.nanos.checked_sub(earlier.nanos)?;
        (earlier.nanos > 0).then(|| Duration::from_nanos(nanos))
    }
}

pub struct Judge<'a, 'c> {
    pub step: &'a Step<'c>,
    pub now: Mark,
    pub clocks: &'a Clocks,
    pub protocol: Protocol,
    /// That of the component at hand.
    pub operation: Option<&'c Operation>,
    /// For each side, the order of the last message that it is known to have received.
    pub heard: &'a mut [u32; 2],
    pub findings: &'a mut Vec<Finding<'c>>,
    /// How many things in the message break no rule, but are likelier to come of a wrong order.
    pub oddities: usize,
}

impl<'c> Judge<'_, 'c> {
    /// Whether the author of this message had received that earlier one of the other side.
    pub fn has_heard(&self, mark: Mark) -> bool {
        mark.order <= self.heard[index(self.step.side)] || self.is_older(mark, self.clocks.crossing)
    }

    /// Whether the other side has by now received that earlier message of this author.
    pub fn is_delivered(&self, mark: Mark) -> bool {
        let limit = self.clocks.crossing + self.clocks.spread;
        mark.order <= self.heard[1 - index(self.step.side)] || self.now.since(mark) > Some(limit)
    }

    /// Whether a message of the other side was surely sent more than `age` before this one.
    pub fn is_older(&self, mark: Mark, age: Duration) -> bool {
        self.now.since(mark) > Some(age + self.clocks.ahead[index(self.step.side)])
    }

    /// Notes that this message acts on that earlier one.
    pub fn hear(&mut self, mark: Mark) {
        let heard = &mut self.heard[index(self.step.side)];
        *heard = mark.order.max(*heard);
    }

    /// The name of the operation at hand.
    pub fn name(&self) -> &'c str {
        self.operation.map_or("the operation", Operation::name)
    }

    /// Records a finding at this message, if the rule applies to its protocol.
    pub fn find(&mut self, rule: &'static Rule, message: fmt::Arguments<'_>) {
        self.find_at(self.step.frame, rule, message);
    }

    #[cold]
    pub fn find_at(&mut self, frame: u64, rule: &'static Rule, message: fmt::Arguments<'_>) {
        if let Some(clause) = rule.clause(self.protocol) {
            self.findings.push(Finding {
                rule: rule.name(),
                frame,
                operation: self.operation,
                message: message.to_string(),
                clause,
                is_known: false,
                time: self.step.time,
                is_certain: rule.is_certain(),
            });
        }
    }
}
