//! Finds the members of a value that make an adapter refuse it, or break down.
//!
//! Taking members out until the refusal ends would not do. A codec may refuse the emptiest value
//! too, and every refusal would then shrink to that one. So the search starts from a small value
//! that the adapter *takes*, and puts the members of the refused one into it one at a time.
//!
//! If `{a, b: {x, y}, c}` is refused and `{a}` is taken, it sends `{a, b: {x, y}}` and `{a, c}`.
//! If the first is refused and `{a, b: {}}` is taken, it goes on with `x` and with `y`. If no value
//! of `y` is taken, `y` is at fault, and `{a, b: {x}, c}` is the mended value.

use serde_json::{Map, Value, json};
use sigcodec::schema::{Kind, Member};

use crate::adapter::{Action, Breakdown};
use crate::against::judge::Symptom;
use crate::against::place::{with, without};
use crate::against::tester::Tester;
use crate::generate::Plan;

/// The drawn values that are tried at a place, after the plainest ones.
const SAMPLES: u64 = 12;

pub struct FaultyMember {
    pub pointer: String,
    pub trigger: Trigger,
    /// A small message that fails for it alone.
    pub example: Value,
}

/// When a member makes the adapter fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    Always,
    SomeValues,
    /// The member is optional, and the adapter needs it.
    Absent,
    /// Each member of this value is taken alone.
    Together,
}

/// `holder` with `value` as its member, alternative or first entry `child`, and the step to it.
pub fn graft(
    plan: &Plan<'_>,
    parent: usize,
    holder: &Value,
    child: usize,
    value: Value,
) -> (Value, String) {
    let member = plan.places[child].member;
    let mut entries = match (plan.places[parent].member.kind(), holder) {
        (Kind::Sequence, Value::Object(entries)) => entries.clone(),
        (Kind::List, _) => {
            let rest = holder.as_array().into_iter().flatten().skip(1).cloned();
            return ([value].into_iter().chain(rest).collect(), "0".into());
        }
        _ => Map::new(),
    };
    let principal = |member: Member<'_>| member.substitute_for().unwrap_or(member).id();
    for rival in plan.places[parent].member.members() {
        if principal(rival) == principal(member) {
            entries.shift_remove(rival.name());
        }
    }
    entries.insert(member.name().into(), value);
    (entries.into(), member.name().into())
}

/// The child of `place` that a step of a pointer leads to, unless the standard lacks it.
pub fn child(plan: &Plan<'_>, place: usize, step: &str) -> Option<usize> {
    let mut children = plan.places[place].children.iter().copied();
    children.find(|&child| ["", step].contains(&plan.places[child].member.name()))
}

pub struct MemberSearch<'i, 'a> {
    tester: &'i Tester<'a>,
    plan: &'i Plan<'a>,
    action: Action,
    faulty: Vec<FaultyMember>,
}

impl<'i, 'a> MemberSearch<'i, 'a> {
    pub fn new(tester: &'i Tester<'a>, plan: &'i Plan<'a>, action: Action) -> Self {
        Self {
            tester,
            plan,
            action,
            faulty: Vec::new(),
        }
    }

    /// What is at fault in a refused tree, and the tree without it.
    pub fn of(mut self, tree: &Value) -> (Vec<FaultyMember>, Option<Value>) {
        let mended = self.mend(tree, "", 0);
        (self.faulty, mended)
    }

    fn is_stuck(&self, tree: &Value) -> bool {
        self.tester.is_stuck(self.action, tree) == Some(true)
    }

    fn blame(&mut self, pointer: &str, trigger: Trigger, example: Value) {
        self.faulty.push(FaultyMember {
            pointer: pointer.into(),
            trigger,
            example,
        });
    }

    /// The values that are tried at a place, the plainest first. They do not depend on the seed.
    fn candidates(&self, place: usize) -> impl Iterator<Item = Value> {
        let plan = self.plan;
        let simplest = plan.simplest(place).raw(false);
        let holder = simplest.clone();
        let with_child = move |&child| {
            let value = plan.simplest(child).raw(false);
            graft(plan, place, &holder, child, value).0
        };
        let fuller = plan.places[place].children.iter().map(with_child);
        let drawn = (1..=SAMPLES).map(move |seed| plan.sample(place, seed).raw(false));
        [simplest].into_iter().chain(fuller).chain(drawn)
    }

    /// The first candidate that the adapter takes at `pointer`. Few breakdowns are risked for it.
    pub fn taken(&self, around: &Value, pointer: &str, place: usize) -> Option<Value> {
        let (mut patience, mut seen) = (6u32, Vec::new());
        for value in self.candidates(place) {
            let octets = self.tester.target.encode(&with(around, pointer, &value));
            let Some(octets) = octets.ok().filter(|octets| !seen.contains(octets)) else {
                continue;
            };
            let outcome = self.tester.trial(self.action, &octets);
            match outcome.map(|all| all.first().map(|one| one.symptom)) {
                Some(Some(Symptom::Broke(Breakdown::Hung))) => {
                    patience = patience.saturating_sub(3)
                }
                Some(Some(symptom)) if symptom.costs_a_restart() => patience -= 1,
                Some(symptom) if !symptom.is_some_and(Symptom::is_fatal) => return Some(value),
                _ => {}
            }
            if patience == 0 {
                break;
            }
            seen.push(octets);
        }
        None
    }

    /// `whole` is refused for its value at `pointer`. Gives a value near to that one which is taken.
    fn mend(&mut self, whole: &Value, pointer: &str, place: usize) -> Option<Value> {
        let value = whole.pointer(pointer)?;
        let Some(taken) = self.taken(whole, pointer, place) else {
            let simplest = with(whole, pointer, &self.plan.simplest(place).raw(false));
            let example = Some(simplest).filter(|tree| self.is_stuck(tree));
            self.blame(pointer, Trigger::Always, example.unwrap_or(whole.clone()));
            return None;
        };
        let mut mended = value.clone();
        let steps = match value {
            Value::Object(entries) => entries.keys().cloned().collect(),
            Value::Array(list) => (0..list.len()).rev().map(|at| at.to_string()).collect(),
            _ => Vec::new(),
        };
        for step in steps {
            let inner = format!("/{step}");
            let (Some(child), Some(own)) = (child(self.plan, place, &step), value.pointer(&inner))
            else {
                continue;
            };
            let (holder, slot) = graft(self.plan, place, &taken, child, own.clone());
            let trial = with(whole, pointer, &holder);
            let (trial, slot) = match self.tester.is_stuck(self.action, &trial) {
                Some(true) => (trial, slot),
                // A rule demands other members beside this one, so it is tried among its own.
                None if self
                    .taken(whole, &format!("{pointer}{inner}"), child)
                    .is_some() =>
                {
                    (whole.clone(), step.clone())
                }
                _ => continue,
            };
            let better = self.mend(&trial, &format!("{pointer}/{slot}"), child);
            mended = match better.as_ref().or(taken.get(&step)) {
                Some(better) => with(&mended, &inner, better),
                None => without(&mended, &inner)?,
            };
        }
        match self
            .tester
            .is_stuck(self.action, &with(whole, pointer, &mended))
        {
            Some(false) => Some(mended),
            // The refusal has been put down to a part that the value cannot do without.
            Some(true) if mended != *value => Some(taken),
            None => Some(taken),
            Some(true) => Some(self.blame_whole(whole, pointer, place, mended, taken)),
        }
    }

    /// No part of `value` is at fault by itself.
    fn blame_whole(
        &mut self,
        whole: &Value,
        pointer: &str,
        place: usize,
        value: Value,
        taken: Value,
    ) -> Value {
        let put = |value: &Value| with(whole, pointer, value);
        let mut least = value.clone();
        let mut lacking = Vec::new();
        match (&value, &taken) {
            (Value::Object(own), Value::Object(others)) => {
                lacking.extend(others.iter().filter(|(key, _)| !own.contains_key(*key)));
                for key in own.keys() {
                    let inner = format!("/{key}");
                    let plainer = match others.get(key) {
                        Some(other) => Some(with(&least, &inner, other)),
                        None => without(&least, &inner),
                    };
                    least = plainer
                        .filter(|one| self.is_stuck(&put(one)))
                        .unwrap_or(least);
                }
            }
            (Value::Array(list), _) => {
                let mut shorter = (1..list.len()).map(|count| json!(list[..count]));
                least = shorter
                    .find(|one| self.is_stuck(&put(one)))
                    .unwrap_or(least);
            }
            _ => {}
        }
        let mut filled = value.clone();
        for &(key, other) in &lacking {
            filled[key] = other.clone();
        }
        if let Some((key, _)) = lacking.first()
            && self.tester.is_stuck(self.action, &put(&filled)) == Some(false)
        {
            self.blame(&format!("{pointer}/{key}"), Trigger::Absent, put(&least));
            return filled;
        }
        // Members that a rule ties to the one at fault may have kept it from being changed.
        if value.is_object() && least != value {
            self.mend(&put(&least), pointer, place);
            return taken;
        }
        let trigger = match value.is_object() {
            true => Trigger::Together,
            false => Trigger::SomeValues,
        };
        self.blame(pointer, trigger, put(&least));
        taken
    }
}
