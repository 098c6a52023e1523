//! Tries each [`Rewrite`] by itself.
//!
//! A generated case mixes them freely. When it fails, this finds one rewrite at one place that
//! fails too, so that the finding names one thing.

use serde_json::Value;

use super::members::child;
use super::new_mismatches;
use crate::adapter::Action;
use crate::against::judge::Symptom;
use crate::against::naming::Cause;
use crate::against::place::{pointers, split};
use crate::against::rewrite::{Rewrite, rewritten};
use crate::against::tester::Tester;
use crate::report::Failure;

/// Whether it is more than the dropping of an unknown element, which any extension may show.
fn is_own(failure: &Failure) -> bool {
    failure.cause != Symptom::Dropped.phrase()
}

impl Tester<'_> {
    /// What goes wrong with the rewrite at the value at `at`, and not without it.
    fn rewrite_at(
        &self,
        action: Action,
        (tree, at): (&Value, &str),
        how: Rewrite,
        is_alone: bool,
    ) -> Option<Vec<Failure>> {
        let (name, clause, plainer) = how.facts();
        let place = self.target.place(tree, at);
        if !place.member.is_none_or(|member| how.suits(member)) {
            return None;
        }
        for &plainer in plainer {
            let failures = self.rewrite_at(action, (tree, at), plainer, is_alone)?;
            if failures.iter().any(is_own) {
                return Some(failures);
            }
        }
        let mut around = at;
        while how.spreads() && !around.is_empty() {
            around = split(around).0;
            let failures = self.rewrite_at(action, (tree, around), Rewrite::Indefinite, is_alone);
            if failures.as_ref().is_some_and(|all| !all.is_empty()) {
                return failures;
            }
        }
        let plain = self.target.encode(tree).ok()?;
        let before = self.trial(action, &plain)?;
        let (rule, label) = &how.rule_at(&place);
        let cause = match self.plan() {
            None => Cause::Anywhere(rule),
            Some(_) if is_alone => Cause::Rule(rule, label),
            Some(_) => Cause::Crowded(rule, label),
        };
        let mut failures = None;
        for octets in rewritten(self.target, &plain, at, &place, how) {
            if self.session.avoids(|| vec![name.into()]) {
                break;
            }
            let Some(mismatches) = self.trial(action, &octets) else {
                continue;
            };
            self.session.names.note(rule, label);
            let (dropped, fresh) = new_mismatches(&mismatches, &before);
            let failures: &mut Vec<_> = failures.get_or_insert_default();
            for mismatch in fresh.first().copied().into_iter().chain(dropped) {
                if mismatch.symptom.costs_a_restart() {
                    self.session.note_breakdown(name, "", 1);
                }
                let mut failure =
                    self.failure(&self.target.probe(action, &octets)?, mismatch, &cause);
                if !mismatch.is_advice {
                    failure.clause = Some(clause.into());
                }
                failure.is_minimal |= is_alone;
                failures.push(failure);
            }
            if !fresh.is_empty() {
                break;
            }
        }
        failures
    }

    /// Tries the rewrite at one place of the schema, in a message that has little else.
    pub fn rewrite_alone(
        &self,
        action: Action,
        place: usize,
        how: Rewrite,
    ) -> Option<Vec<Failure>> {
        let (tree, at) = &*self.context(action, place)?;
        self.rewrite_at(action, (tree, at), how, true)
    }

    /// For each of the rewrites, a member of `tree` at which it fails.
    pub fn failing_rewrites(&self, action: Action, tree: &Value, all: &[Rewrite]) -> Vec<Failure> {
        let pointers = pointers(tree);
        let first = |attempt: &dyn Fn(&str, Rewrite) -> Option<Vec<Failure>>| {
            let of_one = |&how: &Rewrite| {
                let failures = pointers.iter().filter_map(|at| attempt(at, how));
                failures.flatten().find(is_own)
            };
            Vec::from_iter(all.iter().filter_map(of_one))
        };
        let alone = first(&|at, how| {
            let (plan, mut steps) = (self.plan()?, at.split('/').skip(1));
            let place = steps.try_fold(0, |place, step| child(plan, place, step))?;
            let is_suited = how.suits(plan.places[place].member);
            is_suited.then(|| self.rewrite_alone(action, place, how))?
        });
        match alone.is_empty() {
            true => first(&|at, how| self.rewrite_at(action, (tree, at), how, false)),
            false => alone,
        }
    }
}
