//! Follows a wrong answer up with further requests, until each fault in it has a place and an id.
//!
//! A refusal does not say which member caused it, and it hides whatever else is wrong. So the
//! value is sent again in its plainest spelling, [`isolate`](super::isolate) finds the members at
//! fault, and the value without them shows the remaining differences. What goes wrong only in the
//! spelling that was sent is left to [`vary`](super::vary).

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use serde_json::Value;
use sigcodec::schema::Kind;

use super::context::Contexts;
use super::examiner::{Examiner, locked};
use super::flaw::Symptom;
use super::isolate::{Culprit, Isolation, Manner};
use super::judge::Complaint;
use super::naming::Blame;
use super::place::{self, Place};
use super::probe::{Action, Expected, Probe, Request};
use super::reduce;
use super::target::Target;
use super::variation::Variation;
use crate::report::{Failure, slug};
use crate::runner::Verdict;

/// All that is wrong with one answer. There is none if the request was not sent or is unsupported.
pub(super) type Outcome = Option<Arc<[Complaint]>>;

/// The memory of outcomes is cleared when it holds this many.
const MOST_REMEMBERED: usize = 20_000;

pub(super) struct Inquiry<'a> {
    pub examiner: &'a Examiner<'a>,
    pub target: Target<'a>,
    pub contexts: Contexts<'a>,
    trials: Mutex<HashMap<(Action, Vec<u8>), Outcome>>,
    /// The requests that cost a restart. None is sent twice.
    breakdowns: Mutex<Vec<(Request, Outcome)>>,
}

impl<'a> Inquiry<'a> {
    pub fn new(examiner: &'a Examiner<'a>, target: Target<'a>) -> Self {
        Self {
            examiner,
            target,
            contexts: Contexts::default(),
            trials: Mutex::default(),
            breakdowns: Mutex::default(),
        }
    }

    /// The actions that the adapter has here, if it has any. One valid message is sent to each.
    pub fn actions(&self, plainest: impl FnOnce() -> Vec<u8>) -> Option<Vec<Action>> {
        if self.examiner.adapter.supports(self.target.subject()) == Some(false) {
            return None;
        }
        let octets = plainest();
        let is_answered = |&action: &Action| {
            let probe = self.target.probe(action, &octets);
            probe.and_then(|probe| self.ask(&probe)).is_some()
        };
        let actions = Vec::from_iter(Action::ALL.into_iter().filter(is_answered));
        (!actions.is_empty()).then_some(actions)
    }

    /// The verdict on the probes of one case, with a failure for each fault.
    pub fn examine(&self, probes: impl IntoIterator<Item = Probe>) -> Verdict {
        self.examine_as(probes, false)
    }

    /// With `is_crowded`, the same fault in a smaller message has been refused as it must be.
    pub fn examine_as(&self, probes: impl IntoIterator<Item = Probe>, is_crowded: bool) -> Verdict {
        let each = probes.into_iter().map(|probe| match &probe.expected {
            Expected::Value { tree, plain } => self.valid(&probe, tree, plain),
            Expected::Refusal { kind, path } => self.invalid(&probe, kind, path, is_crowded),
        });
        each.collect()
    }

    pub fn ask(&self, probe: &Probe) -> Outcome {
        let is_it = |(request, _): &&(Request, Outcome)| *request == probe.request;
        if let Some((_, outcome)) = locked(&self.breakdowns).iter().find(is_it) {
            return outcome.clone();
        }
        let outcome: Outcome = self.examiner.ask(self.target, probe).map(Arc::from);
        if let Some(Symptom::Broke(_)) = outcome.as_ref()?.first().map(|one| one.symptom) {
            locked(&self.breakdowns).push((probe.request.clone(), outcome.clone()));
        }
        outcome
    }

    /// The outcome of a valid message that was made for the inquiry, if the standard allows it.
    pub fn trial(&self, action: Action, octets: &[u8]) -> Outcome {
        let key = (action, octets.to_vec());
        if let Some(known) = locked(&self.trials).get(&key) {
            return known.clone();
        }
        let probe = self.target.probe(action, octets);
        let probe = probe.filter(|_| self.target.is_standard(octets));
        let outcome = probe.and_then(|probe| self.ask(&probe));
        let outcome = outcome.filter(|all| all.iter().all(|one| one.beyond.is_none()));
        let mut trials = locked(&self.trials);
        if trials.len() >= MOST_REMEMBERED {
            trials.clear();
        }
        trials.insert(key, outcome.clone());
        outcome
    }

    /// Whether the adapter gives no usable answer for this tree, if it may be sent.
    pub fn is_stuck(&self, action: Action, tree: &Value) -> Option<bool> {
        let outcome = self.trial(action, &self.target.encode(tree).ok()?)?;
        Some(outcome.first().is_some_and(|one| one.symptom.is_fatal()))
    }

    /// Whether `tree` has a member that has cost too many restarts.
    pub fn is_shunned(&self, tree: &Value) -> bool {
        let label = |pointer: &String| self.target.place(tree, pointer).label;
        (self.examiner).shuns(|| place::pointers(tree).iter().map(label).collect())
    }

    /// The failures of a value in its plainest spelling.
    pub fn value(&self, action: Action, tree: &Value) -> Option<Vec<Failure>> {
        let octets = self.target.encode(tree).ok();
        let octets = octets.filter(|_| !self.is_shunned(tree))?;
        let complaints = self.trial(action, &octets)?;
        if complaints.is_empty() {
            return Some(Vec::new());
        }
        Some(self.plain(&self.target.probe(action, &octets)?, tree, &complaints))
    }

    fn valid(&self, probe: &Probe, expected: &Value, plain: &[u8]) -> Option<Vec<Failure>> {
        let (action, sent) = (probe.request.action(), probe.request.octets());
        let variations = || Variation::all_in(sent.unwrap_or(plain), plain, expected);
        let rules = || variations().iter().map(|one| one.name().into()).collect();
        if self.is_shunned(expected) || self.examiner.shuns(rules) {
            return None;
        }
        let complaints = self.ask(probe)?;
        let each = |rule: &str| {
            let all = complaints.iter();
            Vec::from_iter(all.map(|one| self.failure(probe, one, &Blame::Anywhere(rule))))
        };
        let Some(first) = complaints.first() else {
            return Some(Vec::new());
        };
        if let Some(feature) = &first.beyond {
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
            return Some(self.plain(probe, &bare, &complaints));
        }
        let mut failures = self.value(action, &bare).unwrap_or_default();
        let before = self.trial(action, &octets).unwrap_or_default();
        let (dropped, fresh) = beyond_those(&complaints, &before);
        failures.extend(dropped.map(|one| self.failure(probe, one, &Blame::Anywhere(""))));
        if action != Action::Encode && !fresh.is_empty() {
            let variations = variations();
            let found = self.varied(action, &bare, &variations);
            if !found.is_empty() {
                return Some([failures, found].concat());
            }
        }
        for complaint in fresh {
            let place = self.target.place(expected, &complaint.pointer);
            let blame = match action {
                Action::Encode if complaint.symptom.is_fatal() => Blame::Anywhere("helpers"),
                Action::Encode => Blame::Rule("helpers", &place.label),
                _ => Blame::Anywhere("mixed-spellings"),
            };
            failures.push(self.failure(probe, complaint, &blame));
        }
        Some(failures)
    }

    /// `probe` is `tree` in its plainest spelling.
    fn plain(&self, probe: &Probe, tree: &Value, complaints: &[Complaint]) -> Vec<Failure> {
        let Some(fatal) = complaints.first().filter(|one| one.symptom.is_fatal()) else {
            return self.differences(probe, tree, complaints);
        };
        let action = probe.request.action();
        let (culprits, mended) = match self.plan() {
            Some(plan) => Isolation::new(self, plan, action).of(tree),
            None => reduce::culprits(self, action, tree),
        };
        let found = culprits.iter().map(|one| self.of_culprit(action, one));
        let mut failures = Vec::from_iter(found.flatten());
        if failures.is_empty() {
            let whole = self.target.place(tree, "");
            failures.push(self.failure(probe, fatal, &Blame::Together(&whole)));
        }
        match mended.filter(|tree| self.is_stuck(action, tree) == Some(false)) {
            Some(mended) => failures.extend(self.value(action, &mended).unwrap_or_default()),
            None => failures.extend(self.differences(probe, tree, &complaints[1..])),
        }
        failures
    }

    fn differences(&self, probe: &Probe, tree: &Value, complaints: &[Complaint]) -> Vec<Failure> {
        let failure = |complaint: &Complaint| {
            let place = self.target.place(tree, &complaint.pointer);
            self.failure(probe, complaint, &Blame::Member(&place))
        };
        complaints.iter().map(failure).collect()
    }

    fn of_culprit(&self, action: Action, culprit: &Culprit) -> Option<Failure> {
        let octets = self.target.encode(&culprit.example).ok()?;
        let complaints = self.trial(action, &octets)?;
        let complaint = complaints.first().filter(|one| one.symptom.is_fatal())?;
        let probe = self.target.probe(action, &octets)?;
        // An invalid reply may show where in the member the fault lies.
        let is_certain = culprit.manner == Manner::Always;
        let pointer = match is_certain && place::is_within(&complaint.pointer, &culprit.pointer) {
            true => &complaint.pointer,
            false => &culprit.pointer,
        };
        let place = self.target.place(&self.target.sent(&octets)?, pointer);
        (self.examiner).beware(&place.label, complaint.symptom, is_certain);
        let blame = match culprit.manner {
            Manner::Always => Blame::Member(&place),
            Manner::SomeValues => Blame::Values(&place),
            Manner::Absent => Blame::Absence(&place),
            Manner::Together => Blame::Together(&place),
        };
        Some(Failure {
            is_minimal: true,
            ..self.failure(&probe, complaint, &blame)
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
        if self.examiner.shuns(names) {
            return None;
        }
        let complaints = self.ask(probe)?;
        // A codec that takes a member for an unknown extension cannot know what it must hold.
        if let Some(first) = complaints.first()
            && first.symptom == Symptom::Accepted
            && self.is_passed_over(
                probe.request.action(),
                &place::pointer(path),
                first.reply.as_deref(),
            )
        {
            return None;
        }
        self.examiner.names.note(&rule, &place.label);
        let blame = match is_crowded {
            true => Blame::Crowded(&rule, &place.label),
            false => Blame::Rule(&rule, &place.label),
        };
        let failure = |complaint: &Complaint| {
            self.examiner.beware(&rule, complaint.symptom, true);
            self.failure(probe, complaint, &blame)
        };
        Some(complaints.iter().map(failure).collect())
    }
}

/// Any dropping of unknown elements, and the other complaints that a plainer input did not have.
pub(super) fn beyond_those<'c>(
    complaints: &'c [Complaint],
    before: &[Complaint],
) -> (Option<&'c Complaint>, Vec<&'c Complaint>) {
    let is_dropped = |one: &&Complaint| one.symptom == Symptom::Dropped;
    let is_fresh = |one: &&Complaint| {
        let explains = |old: &Complaint| {
            old.symptom.is_fatal() || (old.symptom, &old.pointer) == (one.symptom, &one.pointer)
        };
        !is_dropped(one) && !before.iter().any(explains)
    };
    let fresh = complaints.iter().filter(is_fresh).collect();
    (complaints.iter().find(is_dropped), fresh)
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
