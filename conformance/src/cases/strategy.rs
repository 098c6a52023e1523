//! A generator as a `proptest` strategy.

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::{Case, Generator};
use crate::dice::{Dice, Shrinker, Stream, Tape};

impl<'a> Strategy for Generator<'a> {
    type Tree = Shrinking<'a>;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = proptest::num::u64::ANY.new_tree(runner)?.current();
        let mut dice = Dice::random(Stream::new(seed));
        Ok(Shrinking {
            generator: self.clone(),
            failing: self.case(&mut dice),
            shrinker: Shrinker::new(dice.into_tape()),
            on_trial: None,
        })
    }
}

/// A case on its way to a simpler one.
#[derive(Debug)]
pub struct Shrinking<'a> {
    generator: Generator<'a>,
    failing: Case,
    shrinker: Shrinker,
    on_trial: Option<(Case, Tape)>,
}

impl Shrinking<'_> {
    fn try_another(&mut self) -> bool {
        while let Some(script) = self.shrinker.candidate() {
            let mut dice = Dice::replaying(&script);
            let (case, tape) = (self.generator.case(&mut dice), dice.into_tape());
            if !self.shrinker.is_simpler(&tape) {
                continue;
            }
            if case != self.failing {
                self.on_trial = Some((case, tape));
                return true;
            }
            self.shrinker.accept(tape);
        }
        false
    }
}

impl ValueTree for Shrinking<'_> {
    type Value = Case;

    fn current(&self) -> Case {
        let on_trial = self.on_trial.as_ref();
        on_trial.map_or(&self.failing, |(case, _)| case).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some((case, tape)) = self.on_trial.take() {
            self.failing = case;
            self.shrinker.accept(tape);
        }
        self.try_another()
    }

    /// After the last candidate this goes back to the failing case, which is a change too.
    fn complicate(&mut self) -> bool {
        let was_on_trial = self.on_trial.take().is_some();
        if was_on_trial {
            self.try_another();
        }
        was_on_trial
    }
}
