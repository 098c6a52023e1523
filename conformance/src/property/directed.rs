//! A plan with its directed cases.

use std::sync::{Mutex, PoisonError};

use sigcodec::Schema;

use crate::dice::{Dice, Tape};
use crate::fault::{self, InvalidCase};
use crate::generate::{Node, Plan, Scope};

pub(super) struct Directed<'a> {
    pub plan: Plan<'a>,
    pub valid: Vec<Vec<u64>>,
    /// An index into `valid`, and the answer that breaks that case.
    pub invalid: Vec<(usize, u64)>,
    /// The valid case that was last drawn from a script. Each is broken in many ways in a row.
    last: Mutex<Option<(Tape, Node<'a>)>>,
}

impl<'a> Directed<'a> {
    pub fn new(schema: &'a Schema, scope: Scope) -> Self {
        let plan = Plan::new(schema, scope);
        let valid = plan.directed();
        Self {
            invalid: fault::directed_answers(&plan, &valid, |_| true),
            plan,
            valid,
            last: Mutex::default(),
        }
    }

    /// What [`fault::draw`] gives.
    pub fn draw_invalid(&self, dice: &mut Dice<'_>) -> InvalidCase {
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let is_scripted = dice.mark() == 0 && dice.scripted().is_some();
        let known = last()
            .as_ref()
            .filter(|(tape, _)| dice.skip(tape))
            .map(|(_, root)| root.clone());
        let root = known.unwrap_or_else(|| {
            let root = self.plan.draw(dice);
            *last() = is_scripted.then(|| (dice.tape().clone(), root.clone()));
            root
        });
        fault::broken(&self.plan, root, dice, |_| true)
    }

    pub fn invalid_script(&self, index: usize) -> Vec<u64> {
        let (valid, answer) = self.invalid[index];
        [&self.valid[valid][..], &[answer]].concat()
    }
}
