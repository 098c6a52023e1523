//! The rules of transactions and application contexts.

use std::time::Duration;

use sigcodec::tcap::MessageKind;
use sigcodec::{Context, Side};

use super::judge::{Judge, Mark};
use crate::calls::dialogue::Named;
use crate::calls::rule::{self, Protocol};
use crate::calls::step::{Part, Step, index};

/// The identifier of a MAP context ends in the context's number and its version (TS 29.002 §17.3.3).
fn is_map_version_1(dotted: &str) -> bool {
    let rest = dotted.strip_prefix("0.4.0.0.1.0.");
    matches!(rest.and_then(|rest| rest.split_once('.')), Some((_, "1")))
}

#[derive(Clone, Debug, Default)]
pub struct Transaction<'c> {
    begin: Option<Mark>,
    proposed: Option<String>,
    protocol_of_begin: Protocol,
    /// The context in force, if the schema has it and the sides are known.
    context: Option<&'c Context>,
    first_answer: Option<Mark>,
    /// The frame in which each side closed.
    closed: [Option<u64>; 2],
}

impl<'c> Transaction<'c> {
    /// Whether the message can follow those seen with none missing in between.
    pub fn follows(&self, step: &Step<'_>, is_first: bool) -> bool {
        match step.kind {
            Some(MessageKind::Begin | MessageKind::Unidirectional) => is_first,
            // The initiator learns the id to send to from the first answer.
            _ => !is_first && (step.side != Side::Initiator || self.first_answer.is_some()),
        }
    }

    pub fn has_begin(&self) -> bool {
        self.begin.is_some()
    }

    pub fn has_only_begin(&self) -> bool {
        self.begin.is_some() && self.first_answer.is_none()
    }

    /// Gives the time since the Begin, if this is its first answer.
    pub fn take(
        &mut self,
        kind: MessageKind,
        is_whole: bool,
        judge: &mut Judge<'_, 'c>,
    ) -> Option<Duration> {
        let step = judge.step;
        let closed = &mut self.closed[index(step.side)];
        // An Abort is what a side that has closed says to a Continue that crossed its End.
        if let (Some(frame), MessageKind::Continue | MessageKind::End) = (*closed, kind) {
            judge.find(
                rule::AFTER_END,
                format_args!("its sender closed the dialogue in frame {frame}"),
            );
        }
        if matches!(kind, MessageKind::End | MessageKind::Abort) {
            closed.get_or_insert(step.frame);
        }
        // Only a Begin or its first answer tells which side is the initiator.
        if let Some(dotted) = &step.context {
            if judge.now.order == 1 {
                self.context = step.variant.and_then(|variant| variant.context(dotted));
            } else if self.proposed != step.context {
                self.context = None;
            }
        }
        if kind == MessageKind::Begin {
            (self.begin, self.proposed) = (Some(judge.now), step.context.clone());
            self.protocol_of_begin = judge.protocol;
            if let Some(named) = step.context.as_ref().filter(|it| is_map_version_1(it)) {
                judge.find(
                    rule::CONTEXT_VERSION_1,
                    format_args!("version 1 has no dialogue portion, and {named} is named"),
                );
            }
            return None;
        }
        self.check_context(kind, is_whole, judge);
        if step.side == Side::Initiator {
            judge.hear(self.first_answer?);
            return None;
        }
        let is_first_answer = self.first_answer.is_none();
        self.first_answer.get_or_insert(judge.now);
        let begin = self.begin?;
        judge.hear(begin);
        judge
            .now
            .since(begin)
            .filter(|_| is_first_answer && is_whole)
    }

    fn check_context(&self, kind: MessageKind, is_whole: bool, judge: &mut Judge<'_, 'c>) {
        let step = judge.step;
        match (&self.proposed, &step.context, self.first_answer) {
            (_, Some(_), Some(Mark { frame, .. })) if kind != MessageKind::Continue => {
                judge.find(
                    rule::CONTEXT_LATE,
                    format_args!("the dialogue was established by frame {frame}"),
                );
            }
            (Some(proposed), Some(named), _) if proposed != named => {
                // The context that was proposed says which text applies.
                let of_answer = std::mem::replace(&mut judge.protocol, self.protocol_of_begin);
                let (rule, verb) = if step.refuses {
                    (rule::CONTEXT_OFFERED, "offered")
                } else {
                    (rule::CONTEXT_CHANGED, "accepted")
                };
                judge.find(
                    rule,
                    format_args!("{proposed} was proposed, and {named} is {verb}"),
                );
                judge.protocol = of_answer;
            }
            (Some(proposed), None, None)
                if is_whole && kind != MessageKind::Abort && !step.has_dialogue =>
            {
                judge.find(
                    rule::CONTEXT_MISSING,
                    format_args!("{proposed} was proposed, and the answer names none"),
                );
            }
            _ => {}
        }
    }

    /// Checks that the context lets this side invoke the operation.
    pub fn admit(&self, part: &Part<'c>, judge: &mut Judge<'_, 'c>) {
        let (Some(context), Some(code)) = (self.context, part.code) else {
            return;
        };
        let (name, within) = (Named(part.operation, part.code), context.name());
        // INAP and MAP let a peer try a private operation, or one of a later version.
        let is_foreign =
            part.operation.is_none() && matches!(judge.protocol, Protocol::Camel | Protocol::Sms);
        let is_allowed = context.may_invoke(judge.step.side, code) != Some(false);
        if is_foreign || !is_allowed && context.holds(code) == Some(false) {
            judge.find(
                rule::OPERATION_NOT_IN_CONTEXT,
                format_args!("{within} does not hold {name}"),
            );
        } else if !is_allowed {
            let owner = ["responder", "initiator"][index(judge.step.side)];
            judge.find(
                rule::WRONG_INVOKER,
                format_args!("in {within} only the {owner} invokes {name}"),
            );
        }
    }
}
