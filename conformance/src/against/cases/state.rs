//! Pairs of messages, the first of which may leave something behind in a codec.

use std::collections::HashSet;
use std::sync::Arc;

use sigcodec::schema::Kind;

use super::{Case, SchemaCases};
use crate::adapter::Action;
use crate::against::probe::{Expected, Probe};
use crate::dice::Dice;
use crate::fault::KEYS_A_PLACE;
use crate::generate::Node;

/// What comes first: a message or a tree that must be refused, or a full value.
const BAD_MESSAGE: u64 = 0;
const BAD_TREE: u64 = 1;
const FULL: u64 = 2;

/// Takes out each optional member that has no members, and each entry that a list can do without.
fn thin_out(node: &mut Node<'_>) {
    match node.member.kind() {
        Kind::Sequence => node.children.retain(|child| {
            let principal = child.member.substitute_for().unwrap_or(child.member);
            principal.is_required() || child.leaf().is_none()
        }),
        Kind::List => {
            let least = node.member.size().map_or(1, |size| *size.start());
            node.children.truncate(least.max(1));
        }
        _ => {}
    }
    node.children.iter_mut().for_each(thin_out);
}

impl<'a> SchemaCases<'a> {
    /// One for each kind of refusal, and one for each directed value.
    pub(super) fn state_scripts(&self) -> Vec<Vec<u64>> {
        let mut scripts = Vec::new();
        for (first, all) in [BAD_MESSAGE, BAD_TREE].into_iter().zip(&self.broken) {
            let mut kinds = HashSet::new();
            // The later faults lie in fuller messages, which can leave more behind.
            for &(valid, answer) in all.iter().rev() {
                if kinds.insert(answer % u64::from(KEYS_A_PLACE)) {
                    scripts.push([&[first], &self.valid[valid][..], &[answer, 0, 0]].concat());
                }
            }
        }
        scripts.extend(
            self.valid
                .iter()
                .map(|script| [&[FULL], &script[..]].concat()),
        );
        scripts
    }

    /// For each action, a sparse valid message after the first one.
    pub(super) fn sequences(&self, dice: &mut Dice<'_>) -> Vec<Case<'a, '_>> {
        let mut sparse = vec![self.plan.simplest(0)];
        let firsts = match dice.up_to(FULL) {
            FULL => {
                let mut value = self.plan.draw(dice);
                let plain = value.element().octets();
                let requests = self.requests(&value, &plain, &Action::ON_MESSAGES);
                thin_out(&mut value);
                sparse.extend(self.plan.mend_all(&mut value).then_some(value));
                Vec::from_iter(Probe::each(requests, &Expected::Value(plain)))
            }
            first => {
                let [_, whole] = self.broken(first == BAD_TREE, dice);
                whole
            }
        };
        let mut cases = Vec::new();
        for first in firsts.into_iter().map(Arc::new) {
            cases.extend(sparse.iter().map(|value| Case {
                before: vec![self.tester.addressed(Arc::clone(&first))],
                ..self.valid(value, &[first.request.action()], true)
            }));
        }
        cases
    }
}
