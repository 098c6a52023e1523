//! Follows a wrong answer up with further requests, until each fault in it has a cause and an id.
//!
//! A refusal does not say which member caused it, and it hides whatever else is wrong. So the value
//! is sent again in its plainest spelling. [`members`] finds the members at fault, and the value
//! without them shows the remaining differences. [`spelling`] finds what goes wrong only in the
//! spelling that was sent, and [`state`] what goes wrong only after another message.

mod any_octets;
mod context;
mod doubtful;
mod failure;
mod members;
mod spelling;
mod state;
mod tcap;

pub use any_octets::assert_agrees;
use members::{FaultyMember, MemberSearch, Trigger};
use serde_json::Value;
use sigcodec::hex;
use sigcodec::schema::Kind;

use super::judge::{Mismatch, Symptom};
use super::naming::{Cause, Shape, width_of};
use super::place::{self, Place};
use super::probe::{Expected, Probe};
use super::rewrite::Rewrite;
use super::tester::Tester;
use crate::adapter::{Action, Breakdown, Request};
use crate::report::{Failure, slug};
use crate::runner::Verdict;

/// A member is no longer sent once so many of its values have made the adapter hang, or crash.
const MOST_HANGS: usize = 3;
const MOST_CRASHES: usize = 12;

impl Tester<'_> {
    /// The verdict on the probes of one case, with a failure for each fault.
    pub fn examine<'p>(&self, probes: impl IntoIterator<Item = &'p Probe>) -> Verdict {
        self.examine_as(probes, false)
    }

    /// With `is_crowded`, the same fault in a smaller message has been refused as it must be.
    pub fn examine_as<'p>(
        &self,
        probes: impl IntoIterator<Item = &'p Probe>,
        is_crowded: bool,
    ) -> Verdict {
        let each =
            probes
                .into_iter()
                .map(|probe| match (&probe.expected, probe.request.family()) {
                    _ if self.held(&probe.request).is_none() && self.avoids(probe) => None,
                    (Expected::Value(contents), Some(family)) => {
                        self.packed_field(probe, family, contents)
                    }
                    (Expected::Value(plain), None) => self.valid(probe, plain),
                    (Expected::Refusal { path, .. }, _) => self.invalid(probe, path, is_crowded),
                });
        each.collect()
    }

    /// Whether a probe has a member, a spelling, a fault or a size that has cost too many restarts.
    pub fn avoids(&self, probe: &Probe) -> bool {
        self.session.avoids(|| {
            if let Some(family) = probe.request.family() {
                return vec![family.into()];
            }
            let octets = probe.octets().unwrap_or_default();
            let tree = match &probe.request {
                Request::Encode(tree) if octets.is_empty() => tree.clone(),
                _ => self.target.read(octets).unwrap_or_default(),
            };
            let mut pointers = place::pointers(&tree);
            let mut names = Vec::from_iter(Shape::of(octets).lengths().map(String::from));
            if let Some(plain) = probe.expected.plain() {
                let rewrites = Rewrite::all_in(octets, plain, &tree);
                names.extend(rewrites.iter().map(|one| one.name().into()));
            } else {
                let explanation = self.target.explain(octets);
                pointers.extend(
                    explanation
                        .rows()
                        .iter()
                        .map(|row| place::pointer(row.path())),
                );
                names.extend(
                    self.rule_broken_by(probe)
                        .into_iter()
                        .flat_map(<[_; 2]>::from),
                );
            }
            for pointer in &pointers {
                names.push(self.target.place(&tree, pointer).label);
                names.extend(
                    tree.pointer(pointer)
                        .and_then(Value::as_i64)
                        .and_then(width_of),
                );
            }
            names
        })
    }

    fn packed_field(&self, probe: &Probe, family: &str, contents: &[u8]) -> Option<Vec<Failure>> {
        let mut mismatches = self.ask(probe)?.to_vec();
        for mismatch in mismatches.iter_mut().filter(|one| one.symptom.is_fatal()) {
            let field = hex::encode(contents);
            mismatch.detail = format!("{family} {field}: {}", mismatch.detail);
            if mismatch.symptom.costs_a_restart() {
                self.session.note_breakdown(family, &field, MOST_HANGS);
            }
        }
        let failure = |mismatch| self.failure(probe, mismatch, &Cause::Family(family));
        Some(mismatches.iter().map(failure).collect())
    }

    /// The failures of a value in its plainest spelling.
    pub fn value(&self, action: Action, tree: &Value) -> Option<Vec<Failure>> {
        let octets = self.target.encode(tree).ok()?;
        let probe = self
            .target
            .probe(action, &octets)
            .filter(|probe| !self.avoids(probe))?;
        let mismatches = self.trial(action, &octets)?;
        Some(self.plain(&probe, tree, &mismatches))
    }

    fn valid(&self, probe: &Probe, plain: &[u8]) -> Option<Vec<Failure>> {
        let (action, sent) = (probe.request.action(), probe.request.octets());
        let mismatches = self.ask(probe)?;
        let each = |rule: &str| {
            let all = mismatches.iter();
            Vec::from_iter(all.map(|one| self.failure(probe, one, &Cause::Anywhere(rule))))
        };
        let Some(first) = mismatches.first() else {
            return Some(Vec::new());
        };
        let expected = &self.target.read(plain).ok()?;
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
            let rewrites = Rewrite::all_in(sent.unwrap_or(plain), plain, expected);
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
        if mismatch.symptom.costs_a_restart() {
            let most = match mismatch.symptom {
                _ if is_certain => 1,
                Symptom::Broke(Breakdown::Hung) => MOST_HANGS,
                _ => MOST_CRASHES,
            };
            let instance = format!("{} {}", action.name(), hex::encode(&octets));
            self.session.note_breakdown(&place.label, &instance, most);
        }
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

    /// The rule that an invalid input breaks, and the label of the place at which it does.
    pub fn rule_broken_by(&self, probe: &Probe) -> Option<(String, String)> {
        let Expected::Refusal { kind, path } = &probe.expected else {
            return None;
        };
        let place = self.target.place(&Value::Null, &place::pointer(path));
        Some((
            rule_against(&probe.request, kind, path, &place),
            place.label,
        ))
    }

    fn invalid(&self, probe: &Probe, path: &str, is_crowded: bool) -> Option<Vec<Failure>> {
        let (rule, label) = self.rule_broken_by(probe)?;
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
        self.session.names.note(&rule, &label);
        let cause = match is_crowded {
            true => Cause::Crowded(&rule, &label),
            false => Cause::Rule(&rule, &label),
        };
        let failure = |mismatch: &Mismatch| {
            if mismatch.symptom.costs_a_restart() {
                self.session.note_breakdown(&rule, "", 1);
            }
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
