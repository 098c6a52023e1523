//! Tries each [`Variation`] by itself.
//!
//! A generated case mixes them freely. When it fails, this finds one variation at one place that
//! fails too, so that the finding names one thing.

use serde_json::Value;
use sigcodec::schema::{Kind, Member};

use super::flaw::Symptom;
use super::inquiry::{Inquiry, beyond_those};
use super::isolate::child;
use super::naming::Blame;
use super::place::{pointers, split};
use super::probe::Action;
use super::variation::{Variation, variants};
use crate::report::{Failure, slug};

/// Whether it is more than the dropping of an unknown element, which any extension may show.
fn is_own(failure: &Failure) -> bool {
    failure.cause != Symptom::Dropped.phrase()
}

impl Inquiry<'_> {
    /// What goes wrong with the variation at the value at `at`, and not without it.
    fn vary(
        &self,
        action: Action,
        (tree, at): (&Value, &str),
        how: Variation,
        is_alone: bool,
    ) -> Option<Vec<Failure>> {
        let (name, clause, plainer) = how.facts();
        let place = self.target.place(tree, at);
        if !place.member.is_none_or(|member| how.suits(member)) {
            return None;
        }
        for &plainer in plainer {
            let failures = self.vary(action, (tree, at), plainer, is_alone)?;
            if failures.iter().any(is_own) {
                return Some(failures);
            }
        }
        let mut around = at;
        while how.spreads() && !around.is_empty() {
            around = split(around).0;
            let failures = self.vary(action, (tree, around), Variation::Indefinite, is_alone);
            if failures.as_ref().is_some_and(|all| !all.is_empty()) {
                return failures;
            }
        }
        let plain = self.target.encode(tree).ok()?;
        let before = self.trial(action, &plain)?;
        let rule = match (how, place.member.map(Member::kind)) {
            (Variation::Segments, Some(kind @ (Kind::CharacterString | Kind::BitString))) => {
                format!("constructed-{}", slug(&kind.to_string()))
            }
            _ => name.into(),
        };
        let label = match Variation::EXTENSIONS.contains(&how) {
            true => &place.own_type,
            false => &place.label,
        };
        let blame = match self.plan() {
            None => Blame::Anywhere(&rule),
            Some(_) if is_alone => Blame::Rule(&rule, label),
            Some(_) => Blame::Crowded(&rule, label),
        };
        let mut failures = None;
        for octets in variants(self.target, &plain, at, &place, how) {
            if self.examiner.shuns(|| vec![name.into()]) {
                break;
            }
            let Some(complaints) = self.trial(action, &octets) else {
                continue;
            };
            self.examiner.names.note(&rule, label);
            let (dropped, fresh) = beyond_those(&complaints, &before);
            let failures: &mut Vec<_> = failures.get_or_insert_default();
            for complaint in fresh.first().copied().into_iter().chain(dropped) {
                self.examiner.beware(name, complaint.symptom, true);
                let mut failure =
                    self.failure(&self.target.probe(action, &octets)?, complaint, &blame);
                if !complaint.is_advice {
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

    /// Tries the variation at one place of the schema, in a message that has little else.
    pub fn vary_alone(&self, action: Action, place: usize, how: Variation) -> Option<Vec<Failure>> {
        let (tree, at) = &*self.context(action, place)?;
        self.vary(action, (tree, at), how, true)
    }

    /// For each of the variations, a member of `tree` at which it fails.
    pub fn varied(&self, action: Action, tree: &Value, all: &[Variation]) -> Vec<Failure> {
        let pointers = pointers(tree);
        let first = |attempt: &dyn Fn(&str, Variation) -> Option<Vec<Failure>>| {
            let of_one = |&how: &Variation| {
                let failures = pointers.iter().filter_map(|at| attempt(at, how));
                failures.flatten().find(is_own)
            };
            Vec::from_iter(all.iter().filter_map(of_one))
        };
        let alone = first(&|at, how| {
            let (plan, mut steps) = (self.plan()?, at.split('/').skip(1));
            let place = steps.try_fold(0, |place, step| child(plan, place, step))?;
            let is_suited = how.suits(plan.places[place].member);
            is_suited.then(|| self.vary_alone(action, place, how))?
        });
        match alone.is_empty() {
            true => first(&|at, how| self.vary(action, (tree, at), how, false)),
            false => alone,
        }
    }
}
