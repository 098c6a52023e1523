//! Where a call stands in its scenario, and the steps that it could take next.

use crate::scenario::expect::Expectation;
use crate::scenario::send::Sending;
use crate::scenario::variables::Values;
use crate::scenario::{MOST_BLOCKS, Rounds, Step};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub step: u32,
    /// The entries of that step that have come.
    pub seen: u64,
    /// For each level of counted blocks, the rounds that are left.
    rounds: [u32; MOST_BLOCKS],
}

impl Cursor {
    fn to(self, step: usize) -> Self {
        Self {
            step: step as u32,
            seen: 0,
            ..self
        }
    }

    pub fn next(self) -> Self {
        self.to(self.step as usize + 1)
    }

    /// The stops from here on, up to and with the first that cannot be passed.
    pub fn stops<'s, 'v>(self, steps: &'s [Step], values: Values<'v>) -> Stops<'s, 'v> {
        let cursor = Some(self);
        Stops {
            steps,
            values,
            cursor,
        }
    }
}

/// How much a call owes to an expectation.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Required,
    /// All that it requires has come.
    Met,
    Optional,
    /// It starts a block that is entered only if it matches.
    Branch,
}

impl Need {
    /// Whether the step is taken only if a message matches it from its start.
    pub fn is_choice(self) -> bool {
        matches!(self, Self::Optional | Self::Branch)
    }
}

pub(super) enum Stop<'s> {
    Expect(&'s Expectation, Need),
    Send(&'s Sending),
    End,
    /// The count of a block has no value.
    Stuck(String),
}

pub(super) struct Stops<'s, 'v> {
    steps: &'s [Step],
    values: Values<'v>,
    cursor: Option<Cursor>,
}

impl<'s> Iterator for Stops<'s, '_> {
    type Item = (Cursor, Stop<'s>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut cursor = self.cursor.take()?;
        loop {
            let at = cursor.step as usize;
            cursor = match self.steps.get(at) {
                None => return Some((cursor, Stop::End)),
                Some(Step::Send(sending)) => return Some((cursor, Stop::Send(sending))),
                Some(Step::Expect(step)) => {
                    let need = match cursor.seen {
                        0 if step.is_optional => Need::Optional,
                        seen if step.required & !seen == 0 => Need::Met,
                        _ => Need::Required,
                    };
                    self.cursor = (need != Need::Required).then(|| cursor.next());
                    return Some((cursor, Stop::Expect(step, need)));
                }
                Some(&Step::Block {
                    ref rounds,
                    level,
                    exit,
                }) => match (rounds, &self.steps[at + 1]) {
                    (Rounds::Counted(count), _) => {
                        cursor.rounds[level] = match count.get(self.values) {
                            Ok(count) => count as u32,
                            Err(why) => return Some((cursor, Stop::Stuck(why))),
                        };
                        cursor.to(if cursor.rounds[level] == 0 {
                            exit
                        } else {
                            at + 1
                        })
                    }
                    (_, Step::Expect(first)) => {
                        self.cursor = Some(cursor.to(exit));
                        return Some((cursor.next(), Stop::Expect(first, Need::Branch)));
                    }
                    _ => cursor.to(exit),
                },
                Some(&Step::Again { block }) => match self.steps[block] {
                    Step::Block {
                        rounds: Rounds::Any,
                        ..
                    } => cursor.to(block),
                    Step::Block {
                        rounds: Rounds::Counted(_),
                        level,
                        ..
                    } if cursor.rounds[level] > 1 => {
                        cursor.rounds[level] -= 1;
                        cursor.to(block + 1)
                    }
                    _ => cursor.next(),
                },
            };
        }
    }
}
