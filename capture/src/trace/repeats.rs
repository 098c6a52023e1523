//! Tells of a fault that repeats a few times, and then only counts it.

use std::mem::{Discriminant, discriminant};

use sigcodec::ErrorKind;

use super::Notice;
use super::notice::counted;
use crate::{Layer, Problem, Reason};

const MOST_TOLD: u64 = 5;

/// What makes two faults the same. There are only so many, whatever the input.
#[derive(PartialEq)]
enum Kind {
    Damaged(Layer, Reason),
    Incomplete(Layer),
    Other(Discriminant<Problem>),
    Unreadable(ErrorKind),
    Warning,
}

struct Repeat {
    kind: Kind,
    count: u64,
    /// The last one that was held back.
    last: Option<Notice>,
}

#[derive(Default)]
pub(super) struct Repeats(Vec<Repeat>);

impl Repeats {
    /// What to tell of `notice`, if anything.
    pub fn admit(&mut self, notice: Notice) -> Option<Notice> {
        let kind = match &notice {
            Notice::Fault(fault) => match &fault.problem {
                &Problem::Damaged { layer, reason } => Kind::Damaged(layer, reason),
                &Problem::Incomplete { layer, .. } => Kind::Incomplete(layer),
                other => Kind::Other(discriminant(other)),
            },
            Notice::Unreadable { error, .. } => Kind::Unreadable(error.kind()),
            Notice::Warning { .. } => Kind::Warning,
            Notice::Unopened { .. } | Notice::TooManyOpen { .. } | Notice::Note(_) => {
                return Some(notice);
            }
        };
        let Some(repeat) = self.0.iter_mut().find(|repeat| repeat.kind == kind) else {
            self.0.push(Repeat {
                kind,
                count: 1,
                last: None,
            });
            return Some(notice);
        };
        repeat.count += 1;
        if repeat.count <= MOST_TOLD {
            return Some(notice);
        }
        repeat.last = Some(notice);
        None
    }

    /// A note for each kind that was held back.
    pub fn closing_notes(&mut self) -> impl Iterator<Item = Notice> {
        self.0.drain(..).filter_map(|Repeat { count, last, .. }| {
            let (last, times) = (last?, counted(count - MOST_TOLD, "more time"));
            let last = last.to_string();
            let (_level, last) = last.split_once(": ")?;
            Some(Notice::Note(format!("{times}, the last in {last}")))
        })
    }
}
