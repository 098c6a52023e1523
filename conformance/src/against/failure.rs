//! Makes a failure for the reports of a complaint whose cause has been found.

use sigcodec::{Family, Schema};

use super::flaw::Symptom;
use super::inquiry::Inquiry;
use super::judge::Complaint;
use super::naming::Blame;
use super::place::Place;
use super::probe::{Expected, Probe, Request};
use super::target::Target;
use super::vector;
use crate::adapter::is_builtin;
use crate::report::Failure;

impl Inquiry<'_> {
    pub fn failure(&self, probe: &Probe, complaint: &Complaint, blame: &Blame<'_>) -> Failure {
        let blame = match complaint.symptom {
            Symptom::Dropped => &Blame::Anywhere("unknown-elements"),
            _ => blame,
        };
        let (id, wider) = self.examiner.names.of(complaint, blame);
        let (place, circumstance) = match *blame {
            Blame::Member(place) => (Some(place), place.at()),
            Blame::Values(place) => (Some(place), format!("{} for some values", place.at())),
            Blame::Absence(place) => (Some(place), place.at().replace(" at ", " without ")),
            Blame::Together(place) => (Some(place), " when members come together".into()),
            _ => (None, String::new()),
        };
        let is_breakdown = matches!(complaint.symptom, Symptom::Broke(_) | Symptom::Panicked);
        let place = place.filter(|_| !is_breakdown);
        let cause = complaint.cause.clone() + place.map_or("", |_| &circumstance);
        let (mut tree, mut octets) = match &probe.expected {
            Expected::Value { tree, plain } => (Some(tree), Some(plain)),
            Expected::Refusal { .. } => (None, None),
        };
        match &probe.request {
            Request::Recode(sent) | Request::Decode(sent) => octets = Some(sent),
            Request::Encode(sent) => tree = Some(sent),
        }
        let message = format!("{}: {}", probe.request.action().name(), complaint.detail);
        let definition = || place.map(|place| definition(self.target, place));
        Failure {
            id,
            wider,
            clause: complaint.clause.clone().or_else(definition),
            advisory: complaint.is_advice,
            tree: tree.cloned(),
            octets: octets.cloned(),
            reply: complaint.reply.clone(),
            vector: Some(vector::write(self.target, probe, &cause)),
            is_minimal: matches!(complaint.symptom, Symptom::Broke(_)),
            ..Failure::new(cause, message)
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
