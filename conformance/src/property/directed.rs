//! A plan with its directed cases.

use sigcodec::Schema;

use crate::fault;
use crate::generate::{Plan, Scope};

pub(super) struct Directed<'a> {
    pub plan: Plan<'a>,
    pub valid: Vec<Vec<u64>>,
    /// An index into `valid`, and the answer that breaks that case.
    pub invalid: Vec<(usize, u64)>,
}

impl<'a> Directed<'a> {
    pub fn new(schema: &'a Schema, scope: Scope) -> Self {
        let plan = Plan::new(schema, scope);
        let valid = plan.directed();
        Self {
            invalid: fault::directed_answers(&plan, &valid, |_| true),
            plan,
            valid,
        }
    }

    pub fn invalid_script(&self, index: usize) -> Vec<u64> {
        let (valid, answer) = self.invalid[index];
        [&self.valid[valid][..], &[answer]].concat()
    }
}
