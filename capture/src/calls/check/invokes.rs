//! Pairs answers with their invokes, and applies the rules of X.880.
//!
//! The list of a dialogue's operations is the table: ids come round again, so it is searched from
//! its end.

use std::time::Duration;

use sigcodec::Operation;
use sigcodec::tcap::{ComponentKind, MessageKind};

use super::judge::{Judge, Mark};
use crate::calls::action::Action;
use crate::calls::dialogue::{Answer, Invoke, Named};
use crate::calls::rule::{self, Protocol};
use crate::calls::step::{Part, Step, index, opposite};

/// The operator sets the timer of an operation, and no standard lets it be shorter than this
/// (TS 29.078 §6.1.1, TS 29.002 §17.1.2). After it an id may be free again.
const SHORTEST_TIMER: Duration = Duration::from_secs(1);
/// The longest timer of the operations in [`PROMPTLY_ANSWERED`] (TS 29.078 table 6-1).
const SHORT_TIMER: Duration = Duration::from_secs(10);
const PROMPTLY_ANSWERED: [&str; 5] = [
    "activityTest",
    "disconnectLeg",
    "initiateCallAttempt",
    "moveLeg",
    "splitLeg",
];
/// A side has no more ids than this, so an earlier invoke is not outstanding.
const SEARCHED: usize = 512;

#[derive(Clone, Debug, Default)]
pub struct Invokes {
    /// Whether an invoke may be missing from the list.
    is_incomplete: bool,
    /// The order of the message after the last gap. Earlier invokes are paired but not judged.
    judged_from: u32,
    /// The order of the first message of each side since then.
    pub sees: [Option<u32>; 2],
    /// The invokes whose results are owed at once.
    owed: Vec<(Mark, i64)>,
}

/// The places of the invokes that a side made with an id, the latest first.
fn with_id<'a>(
    list: &'a [Invoke<'_>],
    side: usize,
    id: i64,
) -> impl Iterator<Item = usize> + Clone + 'a {
    let places = (0..list.len()).rev().take(SEARCHED);
    places.filter(move |&at| list[at].id == id && index(list[at].side) == side)
}

/// Whether a message that repeats an earlier one is called for again, and so is no copy.
pub fn are_due(list: &[Invoke<'_>], step: &Step<'_>) -> bool {
    let is_due = |part: &Part<'_>| {
        let is_invoke = part.kind == ComponentKind::Invoke;
        let invoker = index(step.side) ^ usize::from(!is_invoke);
        let latest = part.id.and_then(|id| with_id(list, invoker, id).next());
        let awaits_last = part.kind != ComponentKind::ReturnResultNotLast;
        awaits_last && latest.is_some_and(|at| list[at].answer.is_some() == is_invoke)
    };
    step.kind == Some(MessageKind::Continue)
        && !step.parts.is_empty()
        && step.parts.iter().all(is_due)
}

/// Whether an operation's class lets it have this answer. An unknown class allows any.
fn allows(operation: Option<&Operation>, answer: ComponentKind) -> bool {
    match (operation.and_then(Operation::class), answer) {
        (None, _) | (_, ComponentKind::Reject) => true,
        (Some(class), ComponentKind::ReturnError) => class <= 2,
        (Some(class), _) => class % 2 == 1,
    }
}

impl Invokes {
    pub fn gap(&mut self, now: Mark) {
        *self = Self {
            is_incomplete: true,
            judged_from: now.order,
            ..Self::default()
        };
    }

    pub fn forget_earliest(&mut self) {
        self.is_incomplete = true;
    }

    fn is_judged(&self, invoke: &Invoke<'_>) -> bool {
        invoke.frame.is_some() && invoke.sent.order >= self.judged_from
    }

    /// Whether the capture would show an answer of `side` to a message of this order.
    fn would_show(&self, side: usize, order: u32) -> bool {
        !self.is_incomplete || self.sees[side].is_some_and(|first| first < order)
    }

    pub fn invoke<'c>(
        &mut self,
        part: &Part<'c>,
        list: &mut Vec<Invoke<'c>>,
        judge: &mut Judge<'_, 'c>,
    ) {
        let Some(id) = part.id else { return };
        let side = index(judge.step.side);
        if let Some(earlier) = with_id(list, side, id).next().map(|at| &list[at]) {
            let is_running = judge
                .now
                .since(earlier.sent)
                .is_some_and(|age| age + judge.clocks.spread < SHORTEST_TIMER)
                && earlier.is_unanswered()
                && !judge.step.is_guess
                && self.is_judged(earlier)
                && self.would_show(1 - side, earlier.sent.order);
            if is_running || earlier.sent.order == judge.now.order && earlier.frame.is_some() {
                let frame = earlier.sent.frame;
                judge.find(
                    rule::DUPLICATE_INVOKE_ID,
                    format_args!("{earlier} of frame {frame} still has the id {id}"),
                );
            }
        }
        self.check_link(part, list, judge);
        if judge.protocol == Protocol::Camel
            && PROMPTLY_ANSWERED.contains(&judge.name())
            && self.would_show(1 - side, judge.now.order)
            && self.owed.len() < SEARCHED
        {
            self.owed.push((judge.now, id));
        }
        list.push(Invoke {
            frame: Some(judge.step.frame),
            side: judge.step.side,
            id,
            code: part.code,
            operation: part.operation,
            answer: None,
            sent: judge.now,
            is_segmented: false,
            play: match part.action {
                Action::Play(play) => Some(play),
                _ => None,
            },
        });
    }

    fn check_link<'c>(&self, part: &Part<'c>, list: &[Invoke<'c>], judge: &mut Judge<'_, 'c>) {
        let name = Named(part.operation, part.code);
        let Some(id) = part.linked_id else {
            if matches!(part.action, Action::ResourceReport { .. }) {
                judge.find(
                    rule::LINKED_ID_MISSING,
                    format_args!("{name} does not say which announcement it reports"),
                );
            }
            return;
        };
        let parents = with_id(list, 1 - index(judge.step.side), id).map(|at| &list[at]);
        let takes_child = |parent: &Invoke<'_>| {
            let both = parent.operation.zip(part.code);
            both.and_then(|(operation, code)| operation.may_link(code)) != Some(false)
        };
        let Some(parent) = parents
            .clone()
            .find(|it| takes_child(it))
            .or(parents.clone().next())
        else {
            if !self.is_incomplete {
                judge.find(
                    rule::LINKED_ID_UNKNOWN,
                    format_args!("the other side has invoked nothing with the id {id}"),
                );
            }
            return;
        };
        if !self.is_judged(parent) {
            return;
        }
        judge.hear(parent.sent);
        let frame = parent.sent.frame;
        if let Some(Answer { frame, .. }) = parent.answer {
            judge.find(
                rule::LINKED_ID_UNKNOWN,
                format_args!("{parent} with the id {id} was answered in frame {frame}"),
            );
        } else if !takes_child(parent) && !judge.step.is_guess {
            judge.find(
                rule::LINKED_NOT_ALLOWED,
                format_args!("{name} cannot be linked to {parent} of frame {frame}"),
            );
        } else if let (Some(play), Action::ResourceReport { is_start }) =
            (parent.play, &part.action)
            && !(if *is_start {
                play.reports_start
            } else {
                play.reports_end
            })
        {
            judge.find(
                rule::RESOURCE_REPORT_NOT_REQUESTED,
                format_args!("{parent} of frame {frame} did not ask for this report"),
            );
        }
    }

    /// Takes a result, an error or a reject, and gives the invoke that it answers.
    pub fn answer<'l, 'c>(
        &mut self,
        part: &Part<'c>,
        list: &'l mut Vec<Invoke<'c>>,
        judge: &mut Judge<'_, 'c>,
    ) -> Option<&'l Invoke<'c>> {
        let (id, kind) = (part.id?, part.kind);
        let is_error = kind == ComponentKind::ReturnError;
        if kind == ComponentKind::ReturnResultNotLast {
            judge.find(
                rule::RESULT_SEGMENTED,
                format_args!("CAMEL does not use returnResultNotLast"),
            );
        }
        let invoker = 1 - index(judge.step.side);
        let mut places = with_id(list, invoker, id);
        let fits = |&at: &usize| list[at].answer.is_none() && allows(list[at].operation, kind);
        let found = places.clone().find(fits).or_else(|| places.next());
        drop(places);
        let at = match found {
            Some(at) if self.is_judged(&list[at]) => {
                judge.operation = list[at].operation;
                judge.hear(list[at].sent);
                check_answer(part, &list[at], judge);
                at
            }
            Some(at) if list[at].answer.is_none() => at,
            _ if kind == ComponentKind::Reject => return None,
            _ => {
                if !self.is_incomplete {
                    let rule = [rule::RESULT_WITHOUT_INVOKE, rule::ERROR_WITHOUT_INVOKE];
                    judge.find(
                        rule[usize::from(is_error)],
                        format_args!("the other side has invoked nothing with the id {id}"),
                    );
                }
                list.push(Invoke {
                    frame: None,
                    side: opposite(judge.step.side),
                    id,
                    code: part.code.filter(|_| !is_error),
                    operation: part.operation.filter(|_| !is_error),
                    answer: None,
                    sent: Mark::default(),
                    is_segmented: false,
                    play: None,
                });
                list.len() - 1
            }
        };
        let invoke = &mut list[at];
        if kind == ComponentKind::ReturnResultNotLast {
            invoke.is_segmented = true;
        } else {
            invoke.answer.get_or_insert(Answer {
                kind,
                frame: judge.step.frame,
                time: judge.now.since(invoke.sent),
                error: part.operation.filter(|_| is_error),
            });
        }
        Some(invoke)
    }

    /// After the components of a message: finds the results that its author should have sent by now.
    pub fn close<'c>(&mut self, list: &[Invoke<'c>], judge: &mut Judge<'_, 'c>) {
        let step = judge.step;
        self.owed.retain(|&(sent, id)| {
            let mut recent = list.iter().rev().take(SEARCHED);
            let invoke = recent.find(|it| (it.sent.order, it.id) == (sent.order, id));
            let Some(invoke) = invoke.filter(|invoke| invoke.answer.is_none()) else {
                return false;
            };
            // An error makes the switch discard the rest of that message (TS 29.078 §14.1.1.2).
            let has_failed = |it: &Invoke<'_>| {
                let kind = it.answer.map(|answer| answer.kind);
                it.sent.order == sent.order
                    && kind.is_some_and(|it| it != ComponentKind::ReturnResultLast)
            };
            if recent.any(has_failed) {
                return false;
            }
            let is_overdue = invoke.side != step.side
                && step.kind != Some(MessageKind::Abort)
                && judge.is_older(sent, SHORT_TIMER);
            if is_overdue {
                judge.operation = invoke.operation;
                let frame = step.frame;
                judge.find_at(
                    sent.frame,
                    rule::RESULT_MISSING,
                    format_args!("{invoke} has no result, though frame {frame} follows"),
                );
            }
            !is_overdue
        });
    }
}

fn check_answer<'c>(part: &Part<'c>, invoke: &Invoke<'c>, judge: &mut Judge<'_, 'c>) {
    let (frame, name) = (invoke.sent.frame, Named(part.operation, part.code));
    let is_error = part.kind == ComponentKind::ReturnError;
    // What a guessed variant says of an operation is not held against anyone.
    let operation = invoke.operation.filter(|_| !judge.step.is_guess);
    match invoke.answer {
        _ if part.kind == ComponentKind::Reject => {}
        Some(Answer {
            kind: ComponentKind::Reject,
            ..
        }) => {}
        Some(Answer { frame, .. }) => {
            judge.find(
                rule::SECOND_ANSWER,
                format_args!("{invoke} was answered already, in frame {frame}"),
            );
        }
        None if !allows(operation, part.kind) => {
            let (rule, what) = if is_error {
                (rule::ERROR_UNEXPECTED, "error")
            } else {
                (rule::RESULT_UNEXPECTED, "result")
            };
            judge.find(
                rule,
                format_args!("{invoke} of frame {frame} returns no {what}"),
            );
        }
        None if is_error => {
            let both = operation.zip(part.code);
            if both.and_then(|(operation, code)| operation.may_return(code)) == Some(false) {
                judge.find(
                    rule::ERROR_NOT_LISTED,
                    format_args!("{name} is not an error of {invoke}"),
                );
            }
        }
        None => {
            if part.code.zip(invoke.code).is_some_and(|(a, b)| a != b) {
                judge.find(
                    rule::RESULT_OPERATION,
                    format_args!("a result of {name} answers {invoke} of frame {frame}"),
                );
            } else if !(part.has_parameter || invoke.is_segmented)
                && operation
                    .and_then(Operation::result)
                    .is_some_and(|it| !it.is_optional())
            {
                judge.find(
                    rule::RESULT_EMPTY,
                    format_args!("{invoke} of frame {frame} must return a value"),
                );
            }
        }
    }
}
