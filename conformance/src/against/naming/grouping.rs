//! Decides, when a run is over, which groups of failures are one bug.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Mutex;

use serde_json::Value;
use sigcodec::schema::Kind;

use super::shape::{Failing, Proof, Shape};
use super::{Cause, Ids, kin, members_of};
use crate::adapter::Action;
use crate::against::judge::Mismatch;
use crate::against::place::Place;
use crate::against::probe::Probe;
use crate::against::session::locked;
use crate::report::Failure;

/// A rule is commonly broken at `MANY` places, or at `SEVERAL` that are `ONE_IN` those tried.
const MANY: usize = 8;
const SEVERAL: usize = 3;
const ONE_IN: usize = 4;

/// A failure that could go by several groups goes by the one of the first level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// A length, a size, a range of integers, or an element that is skipped.
    Value,
    Kin,
    /// A type, or a rule of BER.
    Type,
    Parent,
    Rest,
}

/// When the failures of a group are one bug.
#[derive(Clone, PartialEq)]
pub(super) enum Spread {
    /// There are so many ids.
    AtLeast(usize),
    /// They are at members of two types or more.
    Types,
    /// They break two rules or more, which a codec is likely to check in one place.
    Rules,
    /// The type with this name fails at two places or more, and does well at none.
    Everywhere(String),
    /// Each member that is noted under this name fails, and there are two or more.
    AllOf(String),
    /// This rule is broken at a good share of the places where it was tried.
    Common(String),
    /// Of the members that are noted under this name, one in so many fails, of two types or more.
    Share(String, usize),
}

#[derive(Clone, PartialEq)]
pub(super) struct Group {
    pub id: String,
    pub level: Level,
    pub spread: Spread,
    /// Without this, the failure joins the group only if others make it one bug.
    pub counts: bool,
}

/// What the failures with one id have shown.
struct Evidence {
    groups: Vec<Group>,
    /// The label and the type of the member at fault, if there is one.
    member: Option<(String, String)>,
    rule: Option<String>,
    class: &'static str,
    counts: bool,
    shapes: BTreeMap<Action, Failing>,
    /// Each failing value was the greatest that its member may have, or of the greatest size.
    is_at_limit: bool,
}

#[derive(Default)]
pub struct Names {
    evidence: Mutex<HashMap<String, Evidence>>,
    /// The labels of the places where each type has done well, or each rule or kin has been tried.
    noted: Mutex<HashMap<String, HashSet<String>>>,
    /// For each action, all the plain messages that were answered rightly.
    passed: Mutex<HashMap<Action, Shape>>,
}

impl Names {
    pub fn note(&self, name: &str, label: &str) {
        let mut noted = locked(&self.noted);
        noted.entry(name.into()).or_default().insert(label.into());
    }

    /// Notes that a member is sent by itself.
    pub fn note_tried(&self, place: &Place<'_>) {
        let Some(member) = place.member else { return };
        if let Some((kin, _)) = kin(member).filter(|_| !member.is_addition()) {
            self.note(&kin, &place.label);
        }
        if let Some((holder, _)) = place.label.rsplit_once('.')
            && !member.is_required()
            && !member.name().is_empty()
        {
            self.note(&members_of(holder), &place.label);
        }
    }

    pub fn note_right_answer(&self, probe: &Probe) {
        if let Some(plain) = probe
            .expected
            .plain()
            .filter(|&plain| probe.octets() == Some(plain))
        {
            let shape = Shape::of(plain);
            locked(&self.passed)
                .entry(probe.request.action())
                .or_default()
                .add(shape);
        }
    }

    pub fn passed(&self, action: Action) -> Shape {
        locked(&self.passed)
            .get(&action)
            .copied()
            .unwrap_or_default()
    }

    pub fn note_failure(
        &self,
        ids: Ids,
        probe: &Probe,
        mismatch: &Mismatch,
        cause: &Cause<'_>,
        value: Option<&Value>,
    ) {
        let is_at_limit = cause
            .place()
            .zip(value)
            .is_some_and(|(place, value)| is_at_limit(place, value));
        let entries = value.and_then(Value::as_array).map_or(0, Vec::len);
        let mut shape = Shape::of(probe.octets().unwrap_or_default()).with_entries(entries);
        shape.add(Shape::of(
            probe
                .expected
                .plain()
                .filter(|_| probe.octets().is_some())
                .unwrap_or_default(),
        ));
        let mut all = locked(&self.evidence);
        let own = all.entry(ids.own).or_insert_with(|| Evidence {
            groups: Vec::new(),
            member: cause
                .place()
                .map(|place| (place.label.clone(), place.own_type.clone())),
            rule: cause.rule().map(String::from),
            class: mismatch.symptom.class(),
            counts: cause.place().is_some()
                && !mismatch.is_advice
                && !mismatch.is_of_a_later_release,
            shapes: BTreeMap::new(),
            is_at_limit,
        });
        for group in ids.groups {
            if !own.groups.contains(&group) {
                own.groups.push(group);
            }
        }
        own.is_at_limit &= is_at_limit;
        let shapes = own.shapes.entry(probe.request.action());
        shapes.or_insert_with(|| Failing::new(shape)).add(shape);
    }

    /// The groups that follow from what all the failing inputs with one id have in common.
    fn by_size(&self, own: &Evidence) -> Vec<Group> {
        // The order of the actions is fixed, since the first one says how good the proof is.
        let mut each = own
            .shapes
            .iter()
            .map(|(&action, failing)| failing.causes(self.passed(action)));
        let mut causes = each.next().unwrap_or_default();
        each.for_each(|others| causes.retain(|one| others.iter().any(|other| other.0 == one.0)));
        causes.extend(own.is_at_limit.then_some(("greatest-values", Proof::Some)));
        let group = |(name, proof)| Group {
            id: format!("{}/{name}", own.class),
            level: if name == "deep-members" {
                Level::Rest
            } else {
                Level::Value
            },
            spread: if proof == Proof::Some || !own.counts {
                Spread::Types
            } else {
                Spread::AtLeast(1)
            },
            counts: own.counts,
        };
        causes.into_iter().map(group).collect()
    }

    /// Gives each failure that is one of many with the same cause the id of its group. Only a run
    /// with the directed cases has tried enough to tell that a length or a size is the cause.
    pub fn merge(&self, failures: &mut [&mut Failure], is_directed: bool) {
        let evidence = locked(&self.evidence);
        let ids = BTreeSet::from_iter(failures.iter().map(|one| one.id.clone()));
        let mut wider = HashMap::<&str, Vec<String>>::new();
        let mut groups = BTreeMap::<String, (Group, Vec<Entry<'_>>)>::new();
        for (id, own) in ids
            .iter()
            .filter_map(|id| Some((id.as_str(), evidence.get(id)?)))
        {
            let by_size = self.by_size(own);
            wider.insert(
                id,
                by_size
                    .iter()
                    .chain(&own.groups)
                    .map(|one| one.id.clone())
                    .collect(),
            );
            for group in by_size
                .into_iter()
                .filter(|_| is_directed)
                .chain(own.groups.clone())
            {
                let member = Entry {
                    id,
                    own,
                    counts: group.counts,
                };
                let (known, members) = groups
                    .entry(group.id.clone())
                    .or_insert((group.clone(), Vec::new()));
                // One id that proves a cause is enough for the whole group.
                if group.counts && group.spread == Spread::AtLeast(1) {
                    *known = group;
                }
                members.retain(|other| other.id != id);
                members.push(member);
            }
        }
        let mut groups = Vec::from_iter(groups.into_values());
        // Of two causes that explain as much, a length is the more exact.
        groups.sort_by_key(|(group, all)| {
            (
                group.level,
                Reverse(all.len()),
                !group.id.contains("/length"),
            )
        });
        let mut findings = HashMap::new();
        for (group, all) in &groups {
            let free = Vec::from_iter(all.iter().filter(|one| !findings.contains_key(one.id)));
            if self.is_one_bug(&group.spread, &free, all) {
                findings.extend(free.iter().map(|one| (one.id, &group.id)));
            }
        }
        for failure in failures {
            if let Some(all) = wider.get(failure.id.as_str()) {
                failure.wider.clone_from(all);
            }
            if let Some(&finding) = findings.get(failure.id.as_str()) {
                failure.finding.clone_from(finding);
            }
        }
    }

    /// `free` are the failures of a group that go by no other, and `all` includes the rest.
    fn is_one_bug(&self, spread: &Spread, free: &[&Entry<'_>], all: &[Entry<'_>]) -> bool {
        let counted = || free.iter().filter(|one| one.counts);
        let members = || counted().filter_map(|one| one.own.member.as_ref());
        let types = HashSet::<_>::from_iter(members().map(|(_, own_type)| own_type)).len();
        let places = HashSet::<_>::from_iter(members().map(|(label, _)| label)).len();
        let (count, noted) = (counted().count(), locked(&self.noted));
        let noted = |name| noted.get(name).into_iter().flatten();
        let fails_at = |label: &String| {
            (all.iter()).any(|one| one.own.member.as_ref().is_some_and(|(own, _)| own == label))
        };
        let is_share = |count: usize, tried: usize, one_in: usize| match count {
            SEVERAL.. => count * one_in >= tried,
            _ => count > 1 && count >= tried,
        };
        match spread {
            Spread::AtLeast(least) => count >= *least,
            Spread::Types => types > 1,
            Spread::Rules => HashSet::<_>::from_iter(counted().map(|one| &one.own.rule)).len() > 1,
            Spread::Everywhere(name) => count > 1 && noted(name).all(fails_at),
            Spread::AllOf(name) => {
                places > 1 && noted(name).count() > 1 && noted(name).all(fails_at)
            }
            Spread::Common(rule) => count >= MANY || is_share(count, noted(rule).count(), ONE_IN),
            Spread::Share(name, one_in) => {
                let tried = noted(name).count();
                types > 1 && tried > 0 && is_share(places, tried, *one_in)
            }
        }
    }
}

/// The failures with one id, as part of a group.
struct Entry<'e> {
    id: &'e str,
    own: &'e Evidence,
    counts: bool,
}

/// Whether a value is the greatest of its range, or has the greatest of several sizes.
fn is_at_limit(place: &Place<'_>, value: &Value) -> bool {
    let Some(member) = place.member else {
        return false;
    };
    let size = member.size().filter(|size| size.start() < size.end());
    let is_longest = |length| size.is_some_and(|size| *size.end() == length);
    match (member.kind(), value) {
        (Kind::Integer, _) => member.range().map(|range| *range.end()) == value.as_i64(),
        (Kind::OctetString | Kind::CharacterString, Value::String(hex)) => {
            is_longest(hex.len() / 2)
        }
        (Kind::List, Value::Array(entries)) => is_longest(entries.len()),
        _ => false,
    }
}
