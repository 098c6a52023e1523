//! Puts the messages of a dialogue in the order of their causes, whatever the probes' clocks say.
//!
//! Each side's own messages are ordered by what they carry. The two lists are then merged by time.
//! Where that order would break a rule, and the clocks leave room for one that does not, a message
//! of the other side is taken to have come first.

use std::time::Duration;

use sigcodec::tcap::{ComponentKind, MessageKind};

use super::check::{Clocks, Progress};
use super::dialogue::Finding;
use super::record::Numbering;
use super::step::Step;
use super::{LATEST_COPY, SKEW};

/// How many messages one may have overtaken.
const MOST_OVERTAKEN: usize = 12;
/// By how much a probe may stamp two messages wrongly that follow each other at once.
const JITTER: Duration = Duration::from_millis(100);
/// A first answer that seems to come sooner than this after its Begin shows that the clocks agree.
const PROMPT_ANSWER: Duration = Duration::from_secs(1);

/// The messages of the initiator and of the responder.
pub(super) type Sides<'c> = [Vec<Step<'c>>; 2];

/// What the order of a dialogue's messages shows of the capture.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Signs {
    /// The messages of one side have several clocks.
    pub is_shared: bool,
    /// Nothing shows the order of two of them.
    pub is_order_unsure: bool,
    /// A side's invoke ids skip a number.
    pub skips_id: bool,
    /// They do so where the link could not show a gap.
    pub hides_gap: bool,
}

/// Whether `later` was surely sent before `earlier`, which is of the same side.
fn overtaken(later: &Step<'_>, earlier: &Step<'_>, counts_ids: bool) -> bool {
    if later.route.path() == earlier.route.path() {
        let both = later.route.sequence().zip(earlier.route.sequence());
        return match both.map(|(a, b)| a.wrapping_sub(b).cast_signed()) {
            Some(step) if step != 0 && later.distance(earlier) <= LATEST_COPY => step < 0,
            _ => later.place < earlier.place,
        };
    }
    let stage = |step: &Step<'_>| match step.kind {
        Some(MessageKind::Begin) => 0,
        Some(MessageKind::End) => 4,
        Some(MessageKind::Abort) => 5,
        _ if step.context.is_some() => 1,
        _ if (step.parts.iter()).any(|it| it.kind == ComponentKind::ReturnResultNotLast) => 2,
        _ => 3,
    };
    let ids = later.ids.zip(earlier.ids).filter(|_| counts_ids);
    later.distance(earlier) <= SKEW + JITTER
        && match ids.map(|(a, b)| b[0].wrapping_sub(a[0])) {
            Some(step @ -32..32) if stage(later) > 1 && stage(earlier) > 1 => step > 0,
            _ => stage(later) < stage(earlier),
        }
}

/// Orders the messages of one side, which come in order of time.
pub(super) fn sort_side(steps: &mut [Step<'_>], signs: &mut Signs) {
    let is_plain = |pair: &[Step<'_>]| {
        pair[0].route.path() == pair[1].route.path() && !overtaken(&pair[1], &pair[0], false)
    };
    if !steps.windows(2).all(is_plain) {
        signs.is_shared = true;
        // Some nodes use the lowest id that is free, and then the ids show no order.
        let firsts = Vec::from_iter(
            steps
                .iter()
                .filter(|it| !it.is_repeat)
                .filter_map(|it| it.ids),
        );
        let is_new = |near: &[[i8; 2]]| near[1..].iter().all(|it| it[0] != near[0][0]);
        let counts_ids = (0..firsts.len()).all(|at| is_new(&firsts[at..firsts.len().min(at + 32)]));
        for at in 0..steps.len() {
            let end = steps.len().min(at + MOST_OVERTAKEN);
            let near = &mut steps[at..end];
            let may_be_next =
                |it: &Step<'_>| near.iter().all(|other| !overtaken(other, it, counts_ids));
            // Nothing shows where an answer belongs among invokes, and coming later harms no rule.
            let can_wait = |it: &Step<'_>| {
                let is_rival = |other: &Step<'_>| {
                    (other.ids.is_some() && other.distance(it) <= SKEW + JITTER)
                        && may_be_next(other)
                };
                it.ids.is_none() && near.iter().any(is_rival)
            };
            let is_next = |it: &Step<'_>| may_be_next(it) && !can_wait(it);
            let next = near.iter().position(is_next).unwrap_or(0);
            near[..=next].rotate_right(1);
        }
    }
    let (mut last, mut hides, mut counts) = (None::<&Step<'_>>, false, false);
    for step in steps.iter().filter(|it| !it.is_repeat) {
        let Some([first, end]) = step.ids else {
            continue;
        };
        let follows = match last.and_then(|it| it.ids) {
            Some([_, before]) => first == before.wrapping_add(1),
            None => step.opens() || (0..=1).contains(&first),
        };
        counts |= follows && last.is_some() || end != first;
        signs.skips_id |= !follows;
        hides |= !follows && matches!(step.route.numbering, Numbering::None | Numbering::First);
        signs.hides_gap |= hides && (counts || last.is_none());
        signs.is_order_unsure |= !follows
            && last.is_some_and(|it| {
                it.route.path() != step.route.path() && step.distance(it) <= SKEW
            });
        last = Some(step);
    }
}

/// What the Begin and its first answer show of the clocks.
pub(super) fn clocks(sides: &Sides<'_>, signs: Signs, crossing: Duration) -> Clocks {
    let begin = sides[0]
        .first()
        .filter(|it| it.kind == Some(MessageKind::Begin));
    let [begun, answered] = [begin, sides[1].first()].map(|step| step?.time);
    let times = sides.iter().flatten().filter_map(|it| it.time);
    let span = (times.clone().min().zip(times.clone().max())).map(|(first, last)| last - first);
    let (ahead, lead) = match begun.zip(answered).filter(|_| !signs.is_shared) {
        None => ([SKEW; 2], Duration::ZERO),
        Some((begun, answered)) if answered < begun => ([SKEW, Duration::ZERO], begun - answered),
        Some((begun, answered)) => match answered - begun {
            delay if delay < PROMPT_ANSWER => ([Duration::ZERO, delay], Duration::ZERO),
            delay => ([SKEW, delay.min(SKEW)], Duration::ZERO),
        },
    };
    Clocks {
        crossing,
        ahead,
        lead,
        spread: if signs.is_shared {
            SKEW
        } else {
            Duration::ZERO
        },
        // Tools that wrap messages in frames stamp them a millisecond apart, or less.
        are_real: span > Some(Duration::from_millis(5) * times.count() as u32),
    }
}

/// The messages that are still to be judged.
#[derive(Clone, Copy)]
struct Rest<'a, 'c>([&'a [Step<'c>]; 2]);

impl<'a, 'c> Rest<'a, 'c> {
    /// The side whose message comes next by the clocks.
    fn turn(self, progress: &Progress<'c>, clocks: &Clocks) -> Option<usize> {
        let (own, answer) = match self.0.map(<[_]>::first) {
            [Some(own), Some(answer)] => (own, answer),
            [own, answer] => return own.map(|_| 0).or(answer.map(|_| 1)),
        };
        let answered = answer.time.map(|time| time.saturating_add(clocks.lead));
        let is_answer_first = (answered, answer.place) < (own.time, own.place)
            // The initiator learns the id to send to from the first answer.
            || progress.has_only_begin() && own.kind.is_some() && answer.distance(own) <= SKEW + JITTER;
        Some(usize::from(
            is_answer_first && own.kind != Some(MessageKind::Begin),
        ))
    }

    fn pop(&mut self, side: usize) -> Option<&'a Step<'c>> {
        self.0[side].split_off_first()
    }

    /// How many messages of the other side explain the next one of `side` by coming before it.
    fn causes(self, side: usize, progress: &Progress<'c>, clocks: &Clocks) -> usize {
        let step = &self.0[side][0];
        if step.kind == Some(MessageKind::Begin) || progress.has_only_begin() {
            return 0;
        }
        let reach = JITTER + if side == 0 { clocks.ahead[1] } else { SKEW };
        let latest = step.time.map(|time| time.saturating_add(reach));
        let rivals = self.0[1 - side].iter().take(MOST_OVERTAKEN);
        let mut rivals = rivals
            .take_while(|it| latest.is_some() && it.time <= latest)
            .peekable();
        if rivals.peek().is_none() {
            return 0;
        }
        let (mut first, mut unused) = (progress.clone(), Vec::new());
        let mut if_first = first.take(step, clocks, &mut unused);
        if if_first == 0 {
            return 0;
        }
        // A message that breaks no rule where it stands gives way only to an order with no flaw.
        let most = if unused.is_empty() { 1 } else { usize::MAX };
        let (mut last, mut if_last) = (progress.clone(), 0);
        let explains = |rival| {
            if_first += first.take(rival, clocks, &mut unused);
            if_last += last.take(rival, clocks, &mut unused);
            if_last + last.clone().take(step, clocks, &mut unused) < if_first.min(most)
        };
        rivals.position(explains).map_or(0, |at| at + 1)
    }
}

/// Judges the messages, and leaves in `taken` the place of each in the order in which it did so,
/// with whether it was a copy after all.
pub(super) fn judge<'c>(
    sides: &Sides<'c>,
    clocks: &Clocks,
    (progress, findings): (&mut Progress<'c>, &mut Vec<Finding<'c>>),
    taken: &mut Vec<(usize, bool)>,
) {
    let (start, found) = (progress.clone(), findings.len());
    // Most dialogues are sound in the order of their times, and need no trial of another.
    'passes: for seeks_causes in [false, true] {
        let mut rest = Rest([&sides[0], &sides[1]]);
        taken.clear();
        while let Some(side) = rest.turn(progress, clocks) {
            let causes = if seeks_causes {
                rest.causes(side, progress, clocks)
            } else {
                0
            };
            // After its causes a message is tried again, since it may have more.
            let sides = match causes {
                0 => std::iter::repeat_n(side, 1),
                _ => std::iter::repeat_n(1 - side, causes),
            };
            for step in sides.filter_map(|side| rest.pop(side)) {
                taken.push((step.place, progress.is_copy(step)));
                if progress.take(step, clocks, findings) > 0 && !seeks_causes {
                    progress.clone_from(&start);
                    findings.truncate(found);
                    continue 'passes;
                }
            }
        }
        return;
    }
}
