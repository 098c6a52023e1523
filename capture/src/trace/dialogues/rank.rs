//! Which of several dialogues with a message's ids is the likeliest to be its own.

use std::time::Duration;

use sigcodec::tcap::MessageKind;

use super::{Dialogues, Head, JITTER, SLOWEST_ANSWER, Slot, Time, nanos};

/// A Begin that waits this much longer than usual for its answer may never get one.
const SLOW: Time = nanos(Duration::from_secs(1));

impl<T: Copy + Default> Dialogues<T> {
    /// How well a message fits one of several dialogues that have its ids. The greatest is best.
    pub(super) fn rank(&self, slot: Slot, side: usize, head: &Head) -> impl Ord + use<T> {
        let transaction = &self.table[slot];
        let (own, other) = (&transaction.ends[side], &transaction.ends[1 - side]);
        let has_both_ids = own.id.is_some() && other.id.is_some();
        let (age, newest) = (head.time - transaction.start, transaction.number as i64);
        let (fit, order) = match transaction.begin {
            _ if transaction.recent.awaits_copy(head) => (Fit::Copy, -newest),
            _ if head.has_context && transaction.recent.count(head) > 0 => (Fit::Repeat, newest),
            Some(begin) if side == 1 && !transaction.is_opened => {
                // By the clock of the Begin, an answer is sent while its dialogue has the id.
                let delay = self.delay(slot, head);
                let sent = head.time - delay.unwrap_or(age.min(SLOWEST_ANSWER));
                let is_over = match delay {
                    Some(delay) if age > delay + SLOW => sent + JITTER >= transaction.superseded,
                    None if age > SLOWEST_ANSWER => transaction.is_closed,
                    _ => sent >= transaction.superseded,
                };
                let is_first = !own.has_spoken
                    && (!begin.has_context || head.kind == MessageKind::Abort)
                    && transaction.start <= sent;
                match own.has_closed && !head.has_context {
                    true => (Fit::AfterEnd, newest),
                    // The uses of an id are answered in their order.
                    false if !is_over && (head.has_context || is_first) => {
                        match transaction.superseded {
                            Time::MAX => (Fit::FirstAnswer, newest),
                            _ => (Fit::FirstAnswer, i64::MAX - newest),
                        }
                    }
                    false if own.has_spoken => (Fit::Next, newest),
                    false => (Fit::Unanswered, newest),
                }
            }
            _ if own.has_closed => (Fit::AfterEnd, newest),
            Some(_) if side == 0 && !has_both_ids && age < self.lead => (Fit::Unanswered, newest),
            Some(_) => (Fit::Next, newest),
            None if side == 1 && (has_both_ids || transaction.is_opened) => (Fit::Next, newest),
            None => (Fit::Fragment, newest),
        };
        let has_subsystem = other.party.ssn == head.to.ssn;
        let is_addressee = other.id.is_none() || other.is(head.to);
        (has_subsystem, is_addressee, fit, own.is(head.from), order)
    }
}

/// What a message would be in a dialogue, from the least likely to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// Its author has ended the dialogue.
    AfterEnd,
    /// The dialogue has shown too little of itself to call for the message.
    Fragment,
    /// The dialogue waits for a first answer, and the message is none.
    Unanswered,
    Next,
    /// The dialogue has had this very first answer.
    Repeat,
    FirstAnswer,
    /// The dialogue has had this very message, and its others more often.
    Copy,
}
