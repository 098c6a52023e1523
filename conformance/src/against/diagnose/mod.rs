//! Follows a wrong answer up with further requests, until each fault in it has a cause and an id.
//!
//! A refusal does not say which member caused it, and it hides whatever else is wrong. So the value
//! is sent again in its plainest spelling. [`members`] finds the members at fault, and the value
//! without them shows the remaining differences. [`spelling`] finds what goes wrong only in the
//! spelling that was sent.

mod any_octets;
mod context;
mod failure;
mod members;
mod spelling;
mod tcap;

pub use any_octets::assert_agrees;
use members::{FaultyMember, MemberSearch, Trigger};
use serde_json::Value;
use sigcodec::schema::Kind;

use super::judge::{Mismatch, Symptom};
use super::naming::Cause;
use super::place::{self, Place};
use super::probe::{Expected, Probe};
use super::rewrite::Rewrite;
use super::tester::Tester;
use crate::adapter::{Action, Request};
use crate::report::{Failure, slug};
use crate::runner::Verdict;

impl Tester<'_> {
    /// The verdict on the probes of one case, with a failure for each fault.
    pub fn examine(&self, probes: impl IntoIterator<Item = Probe>) -> Verdict {
        self.examine_as(probes, false)
    }

    /// With `is_crowded`, the same fault in a smaller message has been refused as it must be.
    pub fn examine_as(&self, probes: impl IntoIterator<Item = Probe>, is_crowded: bool) -> Verdict {
        let each = probes.into_iter().map(|probe| match &probe.expected {
            Expected::Value(plain) => self.valid(&probe, plain),
            Expected::Refusal { kind, path } => self.invalid(&probe, kind, path, is_crowded),
        });
        each.collect()
    }

    /// Whether `tree` has a member that has cost too many restarts.
    pub fn is_avoided(&self, tree: &Value) -> bool {
        let label = |pointer: &String| self.target.place(tree, pointer).label;
        (self.session).avoids(|| place::pointers(tree).iter().map(label).collect())
    }

    /// The failures of a value in its plainest spelling.
    pub fn value(&self, action: Action, tree: &Value) -> Option<Vec<Failure>> {
        let octets = self.target.encode(tree).ok();
        let octets = octets.filter(|_| !self.is_avoided(tree))?;
        let mismatches = self.trial(action, &octets)?;
        if mismatches.is_empty() {
            return Some(Vec::new());
        }
        Some(self.plain(&self.target.probe(action, &octets)?, tree, &mismatches))
    }

    fn valid(&self, probe: &Probe, plain: &[u8]) -> Option<Vec<Failure>> {
        let expected = &self.target.read(plain).ok()?;
        let (action, sent) = (probe.request.action(), probe.request.octets());
        let rewrites = || Rewrite::all_in(sent.unwrap_or(plain), plain, expected);
        let rules = || rewrites().iter().map(|one| one.name().into()).collect();
        if self.is_avoided(expected) || self.session.avoids(rules) {
            return None;
        }
        let mismatches = self.ask(probe)?;
        let each = |rule: &str| {
            let all = mismatches.iter();
            Vec::from_iter(all.map(|one| self.failure(probe, one, &Cause::Anywhere(rule))))
        };
        let Some(first) = mismatches.first() else {
            return Some(Vec::new());
        };
        if let Some(feature) = first.beyond {
            return Some(each(&slug(feature)));
        }
        let bare = self.target.sent(plain).map(without_unknown);
        let octets = bare.as_ref().and_then(|bare| self.target.encode(bare).ok());
        let Some((bare, octets)) = bare.zip(octets) else {
            return Some(each("vector"));
        };
        let is_plain = match &probe.request {
            Request::Encode(tree) => *tree == bare || tree == expected && octets == plain,
            _ => sent == Some(&octets),
        };
        if is_plain {
            return Some(self.plain(probe, &bare, &mismatches));
        }
        let mut failures = self.value(action, &bare).unwrap_or_default();
        let before = self.trial(action, &octets).unwrap_or_default();
        let (dropped, fresh) = new_mismatches(&mismatches, &before);
        failures.extend(dropped.map(|one| self.failure(probe, one, &Cause::Anywhere(""))));
        if action != Action::Encode && !fresh.is_empty() {
            let rewrites = rewrites();
            let found = self.failing_rewrites(action, &bare, &rewrites);
            if !found.is_empty() {
                return Some([failures, found].concat());
            }
        }
        for mismatch in fresh {
            let place = self.target.place(expected, &mismatch.pointer);
            let cause = match action {
                Action::Encode if mismatch.symptom.is_fatal() => Cause::Anywhere("helpers"),
                Action::Encode => Cause::Rule("helpers", &place.label),
                _ => Cause::Anywhere("mixed-spellings"),
            };
            failures.push(self.failure(probe, mismatch, &cause));
        }
        Some(failures)
    }

    /// `probe` is `tree` in its plainest spelling.
    fn plain(&self, probe: &Probe, tree: &Value, mismatches: &[Mismatch]) -> Vec<Failure> {
        let Some(fatal) = mismatches.first().filter(|one| one.symptom.is_fatal()) else {
            return self.differences(probe, tree, mismatches);
        };
        let action = probe.request.action();
        let (faulty, mended) = match self.plan() {
            Some(plan) => MemberSearch::new(self, plan, action).of(tree),
            None => tcap::faulty_members(self, action, tree),
        };
        let found = faulty.iter().map(|one| self.of_faulty_member(action, one));
        let mut failures = Vec::from_iter(found.flatten());
        if failures.is_empty() {
            let whole = self.target.place(tree, "");
            failures.push(self.failure(probe, fatal, &Cause::Together(&whole)));
        }
        match mended.filter(|tree| self.is_stuck(action, tree) == Some(false)) {
            Some(mended) => failures.extend(self.value(action, &mended).unwrap_or_default()),
            None => failures.extend(self.differences(probe, tree, &mismatches[1..])),
        }
        failures
    }

    fn differences(&self, probe: &Probe, tree: &Value, mismatches: &[Mismatch]) -> Vec<Failure> {
        let failure = |mismatch: &Mismatch| {
            let place = self.target.place(tree, &mismatch.pointer);
            self.failure(probe, mismatch, &Cause::Member(&place))
        };
        mismatches.iter().map(failure).collect()
    }

    fn of_faulty_member(&self, action: Action, member: &FaultyMember) -> Option<Failure> {
        let octets = self.target.encode(&member.example).ok()?;
        let mismatches = self.trial(action, &octets)?;
        let mismatch = mismatches.first().filter(|one| one.symptom.is_fatal())?;
        let probe = self.target.probe(action, &octets)?;
        // An invalid reply may show where in the member the fault lies.
        let is_certain = member.trigger == Trigger::Always;
        let pointer = match is_certain && place::is_within(&mismatch.pointer, &member.pointer) {
            true => &mismatch.pointer,
            false => &member.pointer,
        };
        let place = self.target.place(&self.target.sent(&octets)?, pointer);
        (self.session).note_breakdown(&place.label, mismatch.symptom, is_certain);
        let cause = match member.trigger {
            Trigger::Always => Cause::Member(&place),
            Trigger::SomeValues => Cause::Values(&place),
            Trigger::Absent => Cause::Absence(&place),
            Trigger::Together => Cause::Together(&place),
        };
        Some(Failure {
            is_minimal: true,
            ..self.failure(&probe, mismatch, &cause)
        })
    }

    fn invalid(
        &self,
        probe: &Probe,
        kind: &str,
        path: &str,
        is_crowded: bool,
    ) -> Option<Vec<Failure>> {
        let place = self.target.place(&Value::Null, &place::pointer(path));
        let rule = rule_against(&probe.request, kind, path, &place);
        let names = || {
            let pointers = match &probe.request {
                Request::Encode(tree) => place::pointers(tree),
                Request::Recode(octets) | Request::Decode(octets) => {
                    let explanation = self.target.explain(octets);
                    Vec::from_iter(
                        explanation
                            .rows()
                            .iter()
                            .map(|row| place::pointer(row.path())),
                    )
                }
            };
            let label = |pointer: &String| self.target.place(&Value::Null, pointer).label;
            pointers
                .iter()
                .map(label)
                .chain([rule.clone(), place.label.clone()])
                .collect()
        };
        if self.session.avoids(names) {
            return None;
        }
        let mismatches = self.ask(probe)?;
        // A codec that takes a member for an unknown extension cannot know what it must hold.
        if let Some(first) = mismatches.first()
            && first.symptom == Symptom::Accepted
            && self.is_passed_over(
                probe.request.action(),
                &place::pointer(path),
                first.reply.as_deref(),
            )
        {
            return None;
        }
        self.session.names.note(&rule, &place.label);
        let cause = match is_crowded {
            true => Cause::Crowded(&rule, &place.label),
            false => Cause::Rule(&rule, &place.label),
        };
        let failure = |mismatch: &Mismatch| {
            self.session.note_breakdown(&rule, mismatch.symptom, true);
            self.failure(probe, mismatch, &cause)
        };
        Some(mismatches.iter().map(failure).collect())
    }
}

/// Any dropping of unknown elements, and the other mismatches that a plainer input did not have.
fn new_mismatches<'c>(
    mismatches: &'c [Mismatch],
    before: &[Mismatch],
) -> (Option<&'c Mismatch>, Vec<&'c Mismatch>) {
    let is_dropped = |one: &&Mismatch| one.symptom == Symptom::Dropped;
    let is_fresh = |one: &&Mismatch| {
        let explains = |old: &Mismatch| {
            old.symptom.is_fatal() || (old.symptom, &old.pointer) == (one.symptom, &one.pointer)
        };
        !is_dropped(one) && !before.iter().any(explains)
    };
    let fresh = mismatches.iter().filter(is_fresh).collect();
    (mismatches.iter().find(is_dropped), fresh)
}

fn without_unknown(mut tree: Value) -> Value {
    let all = place::pointers(&tree);
    for pointer in all.iter().rev().filter(|one| one.ends_with("/_unknown")) {
        tree = place::without(&tree, pointer).unwrap_or(tree);
    }
    tree
}

/// The rule that an invalid input breaks. A codec checks some in one place for each ASN.1 type.
fn rule_against(request: &Request, kind: &str, path: &str, place: &Place<'_>) -> String {
    let of_type = place.member.map(|member| member.kind());
    match (slug(kind).as_str(), of_type) {
        (kind, _) if request.octets().is_none() => format!("{kind}-in-a-tree"),
        ("trailing-octets", _) if !path.is_empty() => "octets-after-an-inner-value".into(),
        (kind @ ("malformed" | "wrong-form"), Some(of_type))
        | (kind @ "missing-member", Some(of_type @ Kind::Choice)) => {
            format!("{kind}/{}", slug(&of_type.to_string()))
        }
        (kind, _) => kind.into(),
    }
}
