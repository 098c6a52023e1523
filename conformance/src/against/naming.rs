//! The ids of findings, and which of them are one bug.
//!
//! An id is the symptom, any circumstance, and the place: `refused/constructed-string/InitialDPArg.iMSI`.
//! It follows from the input alone. Many have a wider form too, with the member's type for its place
//! or with no place. When a run is over, a fault that has shown at enough places is taken for one
//! bug, and goes by that form. A baseline finds a failure by either.

use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use super::judge::{Mismatch, Symptom};
use super::place::Place;
use super::session::locked;
use crate::report::Failure;

/// What is at fault.
pub enum Cause<'b> {
    /// The member, whatever it holds.
    Member(&'b Place<'b>),
    /// Some values of the member.
    Values(&'b Place<'b>),
    /// The absence of an optional member.
    Absence(&'b Place<'b>),
    /// Members of this SEQUENCE, each of which does well alone.
    Together(&'b Place<'b>),
    /// A rule of BER at the place with this label.
    Rule(&'b str, &'b str),
    /// The same, though the rule is kept there if the message has nothing else.
    Crowded(&'b str, &'b str),
    /// A circumstance, wherever it occurs.
    Anywhere(&'b str),
}

/// When the places that share a wider id are one bug.
enum Spread {
    /// The type with this name fails at two places or more, and does well at none.
    Everywhere(String),
    /// This rule is broken at a good share of the places where it was tried.
    Common(String),
    /// It shows at so many places.
    AtLeast(usize),
}

/// A rule is commonly broken at `MANY` places, or at `SEVERAL` that are `ONE_IN` those tried.
const MANY: usize = 8;
const SEVERAL: usize = 3;
const ONE_IN: usize = 4;

#[derive(Default)]
pub struct Names {
    spreads: Mutex<HashMap<String, Spread>>,
    /// The labels of the places where each type has done well, or each rule has been tried.
    tried: Mutex<HashMap<String, HashSet<String>>>,
}

impl Names {
    pub fn note(&self, type_or_rule: &str, label: &str) {
        let mut tried = locked(&self.tried);
        let labels = tried.entry(type_or_rule.into()).or_default();
        labels.insert(label.into());
    }

    /// The id, and its wider forms, the widest last.
    pub fn of(&self, mismatch: &Mismatch, cause: &Cause<'_>) -> (String, Vec<String>) {
        let id = |circumstance: &str, place: &str| {
            let advice = if mismatch.is_advice { "advice" } else { "" };
            let parts = [advice, mismatch.symptom.word(), circumstance, place];
            Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("/")
        };
        let of_type = |circumstance, place: &Place<'_>, spread| {
            let is_named = !place.own_type.contains('.') && place.own_type != place.label;
            let wider = is_named.then(|| (id(circumstance, &place.own_type), spread));
            (id(circumstance, &place.label), wider)
        };
        // A restart ends the trials of a rule, so its first place is a matter of timing.
        let is_costly = mismatch.symptom.costs_a_restart();
        let (own, wider) = match *cause {
            Cause::Member(place) if mismatch.symptom == Symptom::Changed => {
                of_type("", place, Spread::AtLeast(2))
            }
            Cause::Member(place) => of_type("", place, Spread::Everywhere(place.own_type.clone())),
            Cause::Values(place) if mismatch.symptom == Symptom::Unreadable => {
                (id("", &place.label), None)
            }
            Cause::Values(place) => of_type("some-values", place, Spread::AtLeast(2)),
            Cause::Absence(place) => (id("without", &place.label), None),
            Cause::Together(place) => (id("together", &place.own_type), None),
            Cause::Anywhere(rule) => (id(rule, ""), None),
            Cause::Rule(rule, _) | Cause::Crowded(rule, _) if is_costly => (id(rule, ""), None),
            Cause::Rule(rule, label) | Cause::Crowded(rule, label) if mismatch.is_advice => {
                let rule = rule.split('/').next().unwrap_or_default();
                (id(rule, label), Some((id(rule, ""), Spread::AtLeast(1))))
            }
            Cause::Rule(rule, label) => {
                let spread = Spread::Common(rule.into());
                (id(rule, label), Some((id(rule, ""), spread)))
            }
            Cause::Crowded(rule, label) => {
                let rule = format!("{rule}/in-longer-messages");
                (id(&rule, label), Some((id(&rule, ""), Spread::AtLeast(1))))
            }
        };
        let wider = wider.map(|(id, spread)| {
            locked(&self.spreads).insert(id.clone(), spread);
            id
        });
        let widest = match cause {
            Cause::Crowded(rule, _) if !mismatch.is_advice && !is_costly => Some(id(rule, "")),
            _ => None,
        };
        (own, wider.into_iter().chain(widest).collect())
    }

    /// The wider id of each failure that is one of many with the same cause.
    pub fn merge(&self, failures: &[&Failure]) -> HashMap<String, String> {
        let mut groups = HashMap::<&String, HashSet<&String>>::new();
        for failure in failures {
            if let Some(wider) = failure.wider.first() {
                groups.entry(wider).or_default().insert(&failure.id);
            }
        }
        let (spreads, tried) = (locked(&self.spreads), locked(&self.tried));
        let tried = |name| tried.get(name).into_iter().flatten();
        groups.retain(|&wider, ids| {
            let fails_at = |label: &String| ids.iter().any(|id| id.ends_with(&format!("/{label}")));
            match spreads.get(wider) {
                Some(Spread::AtLeast(least)) => ids.len() >= *least,
                Some(Spread::Everywhere(name)) => ids.len() > 1 && tried(name).all(fails_at),
                Some(Spread::Common(rule)) => match tried(rule).count() {
                    _ if ids.len() >= MANY => true,
                    count if ids.len() >= SEVERAL => ids.len() * ONE_IN >= count,
                    count => ids.len() > 1 && ids.len() >= count,
                },
                None => false,
            }
        });
        let widest = |failure: &&Failure| {
            let wider = failure.wider.iter().rfind(|id| groups.contains_key(id))?;
            Some((failure.id.clone(), wider.clone()))
        };
        failures.iter().filter_map(widest).collect()
    }
}
