//! Makes a failure for the reports from a mismatch whose cause has been found.

use sigcodec::{Family, Schema};

use crate::adapter::{Request, is_builtin};
use crate::against::judge::{Mismatch, Symptom};
use crate::against::naming::Cause;
use crate::against::place::Place;
use crate::against::probe::Probe;
use crate::against::target::Target;
use crate::against::tester::Tester;
use crate::against::vector;
use crate::report::Failure;

impl Tester<'_> {
    pub fn failure(&self, probe: &Probe, mismatch: &Mismatch, cause: &Cause<'_>) -> Failure {
        let cause = match mismatch.symptom {
            Symptom::Dropped => &Cause::Anywhere("unknown-elements"),
            _ => cause,
        };
        let (id, wider) = self.session.names.of(mismatch, cause);
        let (place, circumstance) = match *cause {
            _ if mismatch.is_breakdown() => (None, String::new()),
            Cause::Member(place) => (Some(place), place.at()),
            Cause::Values(place) => (Some(place), format!("{} for some values", place.at())),
            Cause::Absence(place) => (Some(place), place.at().replace(" at ", " without ")),
            Cause::Together(place) => (Some(place), " when members come together".into()),
            _ => (None, String::new()),
        };
        let words = mismatch.cause.clone() + &circumstance;
        let tree = match (&probe.request, probe.expected.plain()) {
            (Request::Encode(sent), _) => Some(sent.clone()),
            (_, plain) => plain.and_then(|plain| self.target.read(plain).ok()),
        };
        let message = format!("{}: {}", probe.request.action().name(), mismatch.detail);
        let definition = || place.map(|place| definition(self.target, place));
        Failure {
            id,
            wider,
            clause: mismatch.clause.clone().or_else(definition),
            advisory: mismatch.is_advice,
            tree,
            octets: probe.octets().map(Vec::from),
            reply: mismatch.reply.clone(),
            vector: Some(vector::write(self.target, probe, &words)),
            is_minimal: mismatch.symptom.costs_a_restart(),
            ..Failure::new(words, message)
        }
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
