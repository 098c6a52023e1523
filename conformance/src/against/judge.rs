//! Puts a probe to an adapter and says all that is wrong with the answer.

use std::panic::{self, AssertUnwindSafe};

use serde_json::Value;
use sigcodec::{Error, hex};

use super::fairness::{Duty, Feature};
use super::flaw::{Flaw, Symptom};
use super::place::{is_within, pointer, split};
use super::probe::{Expected, Probe, Request};
use super::target::Target;
use crate::adapter::{Adapter, Declined, Reason, excerpt};
use crate::ber::liberties_in;

pub(super) enum Judgement {
    /// The answer is right if there is no complaint. A [fatal](Symptom::is_fatal) one comes first.
    Answered(Vec<Complaint>),
    Unsupported,
    /// The adapter is no longer asked, for this reason.
    Abandoned(String),
}

#[derive(Clone, Debug)]
pub(super) struct Complaint {
    pub symptom: Symptom,
    /// Where in the tree it shows, if the answer tells.
    pub pointer: String,
    /// What is wrong, without the place and without the adapter's words.
    pub cause: String,
    /// What happened with this input.
    pub detail: String,
    pub clause: Option<String>,
    /// The standards allow the behaviour.
    pub is_advice: bool,
    /// What the input has that no standard gives a meaning.
    pub beyond: Option<String>,
    pub reply: Option<Vec<u8>>,
}

impl Complaint {
    fn new(symptom: Symptom, detail: String) -> Self {
        Self {
            symptom,
            pointer: String::new(),
            cause: symptom.phrase().into(),
            detail,
            clause: None,
            is_advice: false,
            beyond: None,
            reply: None,
        }
    }

    /// Takes account of what sets the input apart from the plainest messages.
    fn given(mut self, features: &[Feature]) -> Self {
        let excuses = |one: &&Feature| match self.symptom {
            Symptom::Refused => one.duty != Duty::Take,
            _ => one.duty == Duty::Nothing,
        };
        if let Some(excuse) = features.iter().find(excuses) {
            self.is_advice = true;
            self.clause = self.clause.or(excuse.clause.clone());
        }
        let beyond = features.iter().find(|one| one.duty == Duty::Nothing);
        self.beyond = beyond.map(|one| one.name.to_owned());
        let names = Vec::from_iter(features.iter().map(|one| one.name)).join(" and ");
        self.cause = match self.symptom {
            _ if names.is_empty() => self.cause,
            Symptom::Dropped => self.cause,
            Symptom::Refused => format!("valid input with {names} is refused"),
            _ => format!("{} with {names}", self.cause),
        };
        self
    }
}

enum Answer {
    Octets(Vec<u8>),
    Tree(Value),
}

pub(super) fn judge(adapter: &dyn Adapter, target: Target<'_>, probe: &Probe) -> Judgement {
    let request = &probe.request;
    let octets = probe.expected.plain().or(request.octets());
    let target = target.settled(octets.unwrap_or_default());
    let call = AssertUnwindSafe(|| ask(adapter, target, request));
    let answer = match panic::catch_unwind(call) {
        Ok(answer) => answer.map_err(|Declined(reason)| reason),
        Err(payload) => {
            let owned = payload.downcast_ref::<String>().map(String::as_str);
            let words = owned.or(payload.downcast_ref::<&str>().copied());
            let detail = format!("panicked: {}", excerpt(words.unwrap_or_default()));
            return Judgement::Answered(vec![Complaint::new(Symptom::Panicked, detail)]);
        }
    };
    let mut complaints = match (&answer, &probe.expected) {
        (Err(Reason::Unsupported), _) => return Judgement::Unsupported,
        (Err(Reason::Abandoned(reason)), _) => return Judgement::Abandoned(reason.clone()),
        (Err(Reason::Broke(breakdown, detail)), _) => {
            let complaint = Complaint::new(Symptom::Broke(*breakdown), detail.clone());
            return Judgement::Answered(vec![complaint]);
        }
        (Err(Reason::Refused(_)), Expected::Refusal { .. }) => Vec::new(),
        (Err(Reason::Refused(words)), Expected::Value { .. }) => {
            let detail = format!("the adapter says: {words}");
            vec![Complaint::new(Symptom::Refused, detail)]
        }
        (Ok(_), Expected::Refusal { kind, path }) => vec![accepted(target, request, kind, path)],
        (Ok(answer), Expected::Value { tree, .. }) => compare(target, request, tree, answer),
    };
    if let (Expected::Value { tree, .. }, [_, ..]) = (&probe.expected, &complaints[..]) {
        let features = target.features(request, tree);
        complaints = Vec::from_iter(complaints.into_iter().map(|one| one.given(&features)));
    }
    for complaint in &mut complaints {
        let shown = match &answer {
            Ok(Answer::Octets(octets)) => hex::encode(complaint.reply.insert(octets.clone())),
            Ok(Answer::Tree(tree)) => tree.to_string(),
            Err(_) => continue,
        };
        // The reports show a reply of octets beside the input.
        if complaint.reply.is_none() || complaint.symptom == Symptom::Accepted {
            complaint.detail += &format!("; the adapter gives {}", excerpt(&shown));
        }
    }
    Judgement::Answered(complaints)
}

fn ask(adapter: &dyn Adapter, target: Target<'_>, request: &Request) -> Result<Answer, Declined> {
    use Answer::{Octets, Tree};
    use Request::{Decode, Encode, Recode};
    match (target, request) {
        (Target::Value(schema), Recode(octets)) => adapter.recode(schema, octets).map(Octets),
        (Target::Value(schema), Decode(octets)) => adapter.decode(schema, octets).map(Tree),
        (Target::Value(schema), Encode(tree)) => adapter.encode(schema, tree).map(Octets),
        _ if adapter.supports(target.subject()) == Some(false) => Err(Declined::unsupported()),
        (Target::Tcap(_, of), Recode(octets)) => adapter.recode_tcap(of, octets).map(Octets),
        (Target::Tcap(_, of), Decode(octets)) => adapter.decode_tcap(of, octets).map(Tree),
        (Target::Tcap(_, of), Encode(tree)) => adapter.encode_tcap(of, tree).map(Octets),
    }
}

fn accepted(target: Target<'_>, request: &Request, kind: &str, path: &str) -> Complaint {
    let allowance = target.allowance(request, kind, path);
    let reason = allowance.as_ref().map(|one| format!(" ({})", one.reason));
    let at = if path.is_empty() { "" } else { " at " };
    let complaint = Complaint::new(Symptom::Accepted, format!("expected {kind}{at}{path}"));
    Complaint {
        pointer: pointer(path),
        cause: format!("{}: {kind}{}", complaint.cause, reason.unwrap_or_default()),
        is_advice: allowance.is_some(),
        clause: match allowance {
            Some(allowance) => allowance.clause,
            None => clause_against(kind),
        },
        ..complaint
    }
}

/// The rule that a message with this kind of error breaks.
fn clause_against(kind: &str) -> Option<String> {
    let clauses = match kind {
        "truncated" | "trailing-octets" => "§8.1.3",
        "wrong-form" => "§8.1.2.5",
        "unexpected-tag" => "§8.1.2.1",
        "malformed" => "§8.1 to §8.8",
        "missing-member" | "repeated-member" | "out-of-order" => "§8.9.2",
        "multiple-alternatives" => "§8.13",
        _ => return None,
    };
    Some(format!("X.690 {clauses}"))
}

fn unreadable(error: &Error) -> Complaint {
    let complaint = Complaint::new(Symptom::Unreadable, excerpt(&error.to_string()));
    Complaint {
        pointer: pointer(error.path()),
        cause: format!("{}: {}", complaint.cause, error.kind()),
        clause: clause_against(error.kind().name()),
        ..complaint
    }
}

fn compare(
    target: Target<'_>,
    request: &Request,
    expected: &Value,
    answer: &Answer,
) -> Vec<Complaint> {
    // A tree is read by encoding it, which also holds each helper in it against the raw field.
    let octets = match answer {
        Answer::Octets(octets) => octets,
        Answer::Tree(tree) => &match target.encode(tree) {
            Ok(octets) => octets,
            Err(error) => return vec![unreadable(&error)],
        },
    };
    let (fatal, flaws) = match target.read(octets) {
        Ok(reading) => {
            let is_own = request.octets() != Some(octets);
            let padding = is_own.then(|| padding(octets, &reading.plain)).flatten();
            (padding, target.flaws(expected, &reading.tree))
        }
        Err(error) => (
            Some(unreadable(&error)),
            flaws_beside_faults(target, expected, octets),
        ),
    };
    let flaws = flaws.into_iter().map(|flaw| Complaint {
        pointer: flaw.pointer,
        is_advice: flaw.allowance.is_some() || flaw.symptom == Symptom::Dropped,
        clause: flaw.allowance.and_then(|allowance| allowance.clause),
        ..Complaint::new(flaw.symptom, excerpt(&flaw.detail))
    });
    fatal.into_iter().chain(flaws).collect()
}

/// The padding that X.690 forbids, and that sigcodec reads all the same.
fn padding(octets: &[u8], plain: &[u8]) -> Option<Complaint> {
    let mut all = liberties_in(octets, plain).into_iter();
    let breach = all.find(|one| one.is_forbidden())?;
    let complaint = Complaint::new(Symptom::Unreadable, "BER allows no padding".into());
    Some(Complaint {
        cause: format!("{}: {}", complaint.cause, breach.name()),
        clause: Some("X.690 §8.1.2 and §8.3.2".into()),
        ..complaint
    })
}

/// The differences in those parts of an invalid answer that can still be read.
fn flaws_beside_faults(target: Target<'_>, expected: &Value, octets: &[u8]) -> Vec<Flaw> {
    let Some((found, faults)) = target.salvage(octets) else {
        return Vec::new();
    };
    let mut flaws = target.flaws(expected, &found);
    flaws.retain(|flaw| {
        let follows = |fault: &String| {
            let fault = pointer(fault);
            is_within(&flaw.pointer, &fault) || is_within(&fault, &flaw.pointer)
        };
        split(&flaw.pointer).1 != "_unknown" && !faults.iter().any(follows)
    });
    flaws
}
