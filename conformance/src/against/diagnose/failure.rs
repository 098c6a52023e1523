//! Makes a failure for the reports from a mismatch whose cause has been found.

use serde_json::Value;
use sigcodec::{Family, Schema};

use crate::adapter::{Action, Breakdown, Request, is_builtin};
use crate::against::judge::{Mismatch, Symptom};
use crate::against::naming::{Cause, INTEGERS, Ids, Shape, width_of};
use crate::against::place::{Place, with};
use crate::against::probe::Probe;
use crate::against::session::locked;
use crate::against::target::Target;
use crate::against::tester::Tester;
use crate::against::vector;
use crate::report::Failure;

/// A length or a width of integer is no longer sent once it has cost a restart at so many places.
const MOST_PLACES: usize = 3;

impl Tester<'_> {
    pub fn failure(&self, probe: &Probe, mismatch: &Mismatch, cause: &Cause<'_>) -> Failure {
        let cause = match mismatch.symptom {
            Symptom::Dropped => &Cause::Anywhere("unknown-elements"),
            _ => cause,
        };
        let (action, octets) = (probe.request.action(), probe.octets());
        let read = || {
            self.target
                .read(probe.expected.plain().filter(|_| octets.is_some())?)
                .ok()
        };
        let tree = read();
        let place = cause.place();
        let value = place
            .zip(tree.as_ref())
            .and_then(|(place, tree)| tree.pointer(&place.pointer));
        let range = match (cause, value) {
            (Cause::Member(_), _) if mismatch.symptom.is_fatal() => None,
            _ if mismatch.symptom == Symptom::Broke(Breakdown::Hung) => None,
            (Cause::Member(place) | Cause::Values(place), Some(Value::Number(_))) => probe
                .expected
                .plain()
                .and_then(|plain| self.failing_range(action, plain, place)),
            _ => None,
        };
        let ids = Ids::of(mismatch, cause, range);
        let circumstance = match *cause {
            _ if mismatch.is_breakdown() => String::new(),
            Cause::Member(place) => place.at(),
            Cause::Values(place) => format!("{} for some values", place.at()),
            Cause::Absence(place) => place.at().replace(" at ", " without "),
            Cause::Together(_) => " when members come together".into(),
            _ => String::new(),
        };
        let words = mismatch.cause.clone() + &circumstance;
        let message = format!("{}: {}", action.name(), mismatch.detail);
        let definition = place
            .filter(|_| !mismatch.is_breakdown())
            .map(|place| definition(self.target, place));
        let width = value.and_then(Value::as_i64).and_then(width_of);
        // Release 0.1.0 had the loss of a later release's member as advice.
        let formerly = [ids.own.as_str(), ids.key()].map(|id| format!("advice/{id}"));
        let failure = Failure {
            id: ids.own.clone(),
            wider: ids.wider(),
            former_ids: formerly
                .into_iter()
                .filter(|_| mismatch.is_of_a_later_release)
                .collect(),
            clause: mismatch.clause.clone().or(definition),
            advisory: mismatch.is_advice,
            rank: mismatch.symptom.rank(),
            tree: match &probe.request {
                Request::Encode(sent) | Request::Pack(_, sent) => Some(sent.clone()),
                _ => tree.clone(),
            },
            octets: octets.map(Vec::from),
            reply: mismatch
                .reply
                .clone()
                .filter(|_| octets.is_some() || action == Action::Encode),
            vector: Some(vector::write(self.target, probe, &words)),
            is_minimal: mismatch.symptom.costs_a_restart(),
            ..Failure::new(words, message)
        };
        if let Some(leftover) = self.leftover_state(probe, mismatch, ids.key(), &failure) {
            return leftover;
        }
        let session = self.session;
        if let Some(place) = place.filter(|_| mismatch.symptom.costs_a_restart()) {
            let passed = session.names.passed(action);
            let lengths = Shape::of(octets.unwrap_or_default()).lengths();
            let untried = lengths.filter(|name| !passed.has(name)).map(String::from);
            for name in untried.chain(width.filter(|_| matches!(cause, Cause::Values(_)))) {
                session.note_breakdown(&name, &place.label, MOST_PLACES);
            }
        }
        session
            .names
            .note_failure(ids, probe, mismatch, cause, value);
        failure
    }

    /// The first range of integers that fails at a place of a message, unless every integer does.
    fn failing_range(
        &self,
        action: Action,
        plain: &[u8],
        place: &Place<'_>,
    ) -> Option<&'static str> {
        let (range, key) = (place.member?.range()?, (action, place.label.clone()));
        if let Some(&known) = locked(&self.ranges).get(&key) {
            return known;
        }
        let tree = self.target.sent(plain)?;
        let fails = |number: i64| {
            let octets = self
                .target
                .encode(&with(&tree, &place.pointer, &number.into()));
            let outcome = octets.ok().and_then(|octets| self.trial(action, &octets));
            let is_it = |one: &Mismatch| one.symptom.is_fatal() || one.pointer == place.pointer;
            outcome.is_some_and(|all| all.iter().any(is_it))
        };
        // Peers keep 32 bits, so no wider number is sent.
        let mut edges = INTEGERS
            .iter()
            .filter(|(edge, _)| range.contains(edge) && i32::try_from(*edge).is_ok());
        let found = (!fails(1))
            .then(|| edges.find(|(edge, _)| fails(*edge)))
            .flatten();
        let found = found.map(|&(_, name)| name);
        locked(&self.ranges).insert(key, found);
        found
    }
}

/// Where a member is defined.
fn definition(target: Target<'_>, place: &Place<'_>) -> String {
    let standard = |schema: &Schema| match schema.family() {
        _ if !is_builtin(schema.variant()) => "",
        Some(Family::Camel) => " (GSM 09.78, TS 29.078)",
        Some(Family::Map) => " (GSM 09.02, TS 29.002 §17)",
        _ => "",
    };
    let holder = place.holder();
    match (target, place.member) {
        (Target::Value(schema), _) => {
            let variant = schema.variant();
            format!("the ASN.1 of {holder} in {variant}{}", standard(schema))
        }
        (_, Some(_)) => format!("the ASN.1 of {holder}"),
        (_, None) => "Q.773 §3".into(),
    }
}
