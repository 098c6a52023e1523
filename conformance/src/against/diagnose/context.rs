//! For each place of a schema, a message that the adapter takes and that has little else.

use std::sync::Arc;

use serde_json::Value;

use super::members::{MemberSearch, child, graft};
use crate::adapter::Action;
use crate::against::judge::Symptom;
use crate::against::place::with;
use crate::against::session::locked;
use crate::against::tester::{Context, Tester};

impl Tester<'_> {
    /// A message that would be taken, with a slot for `place` that is still to be filled.
    pub fn opening(&self, action: Action, place: usize) -> Option<(Value, String)> {
        let plan = self.plan()?;
        let mut earlier = plan.places[..place].iter();
        let Some(parent) = earlier.position(|one| one.children.contains(&place)) else {
            return Some((Value::Null, String::new()));
        };
        let (around, pointer) = &*self.context(action, parent)?;
        let (holder, step) = graft(plan, parent, around.pointer(pointer)?, place, Value::Null);
        Some((with(around, pointer, &holder), format!("{pointer}/{step}")))
    }

    /// The message of [`opening`](Self::opening) with the slot filled, if the adapter takes any value there.
    pub fn context(&self, action: Action, place: usize) -> Option<Context> {
        if let Some(known) = locked(&self.contexts).get(&(action, place)) {
            return known.clone();
        }
        let (around, pointer) = self.opening(action, place)?;
        let label = || vec![self.target.place(&around, &pointer).label];
        if self.session.avoids(label) {
            return None;
        }
        let value = MemberSearch::new(self, self.plan()?, action).taken(&around, &pointer, place);
        let context = value.map(|value| Arc::new((with(&around, &pointer, &value), pointer)));
        locked(&self.contexts).insert((action, place), context.clone());
        context
    }

    /// Whether the adapter loses the member at `pointer`, or one around it, from valid input too.
    /// A member that needs another cannot be tried alone. It is passed over if it is of a later
    /// release, and `reply`, the answer to the invalid input, lacks it.
    pub fn is_passed_over(&self, action: Action, pointer: &str, reply: Option<&[u8]>) -> bool {
        let is_lost = |place| {
            let (tree, at) = &*self.context(action, place)?;
            let mismatches = self.trial(action, &self.target.encode(tree).ok()?)?;
            let mut all = mismatches.iter();
            Some(all.any(|one| one.symptom == Symptom::Lost && one.pointer == *at))
        };
        let Some(plan) = self.plan() else {
            return false;
        };
        let reply = reply.and_then(|octets| self.target.sent(octets));
        let (mut place, mut at) = (0, String::new());
        for step in pointer.split('/').skip(1) {
            let Some(next) = child(plan, place, step) else {
                break;
            };
            (place, at) = (next, format!("{at}/{step}"));
            let is_left_out = reply
                .as_ref()
                .is_some_and(|tree| tree.pointer(&at).is_none());
            if is_lost(place).unwrap_or(is_left_out && plan.places[place].member.is_addition()) {
                return true;
            }
        }
        false
    }
}
