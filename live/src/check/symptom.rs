//! What went wrong in one call, in terms that stay the same while the call shrinks.

use serde_json::json;
use sigcodec_capture::calls::Ladder;
use sigcodec_conformance::Rank;

use crate::codes;
use crate::dialect::Dialect;
use crate::fault::{Fault, Source};
use crate::switch::plan::Plan;
use crate::switch::{Grievance, Topic};

pub const REQUESTS_IN_END: &str = "requests-in-end";

/// A call to make.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trial<'c> {
    pub plan: Plan<'c>,
    /// The place of its subscriber in the list.
    pub subscriber: usize,
    /// The service has served the same call without the twists that only change its form.
    pub has_served_twin: bool,
    /// It only asks whether the service is there.
    pub is_probe: bool,
}

impl<'c> Trial<'c> {
    pub fn new(plan: Plan<'c>, subscriber: usize) -> Self {
        Self {
            plan,
            subscriber,
            ..Self::default()
        }
    }

    /// The same subscriber's call with another plan.
    pub fn replanned(&self, plan: Plan<'c>) -> Self {
        Self {
            plan,
            ..self.clone()
        }
    }
}

/// Two calls with the same symptom may show one fault.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symptom {
    /// The decoder, `lint`, the checker of calls or the switch has found the fault with this id.
    Judged(String),
    /// The switch's messages on the topic with this name have this outcome.
    After(Failing, &'static str),
}

/// How a service fails a message. The id of a finding adds what it takes to make it so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Failing {
    DropsLink,
    StopsAnswering,
    NoInstruction,
    Refuses,
}

impl Failing {
    pub fn name(self) -> &'static str {
        match self {
            Self::DropsLink => "link/dropped",
            Self::StopsAnswering => "stops-answering",
            Self::NoInstruction => "no-instruction",
            Self::Refuses => "refused",
        }
    }

    pub fn rank(self) -> Rank {
        match self {
            Self::Refuses => Rank::Refused,
            _ => Rank::Breakdown,
        }
    }

    /// The fault, before the finding has its whole id.
    pub fn fault(self, message: impl Into<String>) -> Fault {
        let (cause, clause) = match self {
            Self::DropsLink => ("the service drops the link", "TS 29.078 §14.1.1.2"),
            Self::StopsAnswering => ("the service stops answering calls", "TS 29.078 §14.1.1.3.1"),
            Self::NoInstruction => (
                "a call that waits gets no instruction",
                "TS 29.078 §10.2.1, §14.1.2.1.2",
            ),
            Self::Refuses => (
                "the service refuses a valid message",
                "TS 29.078 §4.1.1, §4.1.4.2",
            ),
        };
        Fault::new(self.name(), cause, message).citing(clause)
    }
}

/// One call with one symptom.
#[derive(Clone, Debug)]
pub struct Case<'c> {
    pub trial: Trial<'c>,
    pub symptom: Symptom,
    pub fault: Fault,
    pub ladder: Ladder,
    /// The lines of a scenario that fails for as long as the service has the fault.
    pub scenario: String,
}

impl Grievance {
    /// Its symptom and its fault. `waited` says for how long the switch waits.
    pub fn describe(self, waited: std::time::Duration) -> (Symptom, Fault) {
        let after = |failing: Failing, topic: Topic| Symptom::After(failing, topic.name());
        let silence = |topic, message: String| {
            (
                after(Failing::NoInstruction, topic),
                Failing::NoInstruction.fault(message),
            )
        };
        match self {
            Self::Silence(topic) => {
                let (symptom, fault) =
                    silence(topic, format!("no instruction came within {waited:?}"));
                (symptom, fault.missing())
            }
            Self::EmptyEnd(topic) => silence(
                topic,
                "the service ended the dialogue with no instruction".into(),
            ),
            Self::Rejection(topic) => {
                let fault =
                    Failing::Refuses.fault("the service rejects a component as badly formed");
                (after(Failing::Refuses, topic), fault)
            }
            Self::RequestsInEnd => {
                let cause = "the service asks for reports and ends the dialogue";
                let message = "no report can follow an End, so this belongs in a Continue";
                let fault = Fault::new(REQUESTS_IN_END, cause, message);
                (
                    Symptom::Judged(fault.id.clone()),
                    fault.citing("TS 29.078 §14.1.2.1.2"),
                )
            }
        }
    }
}

/// Keeps the faults of a call that each show a fault of the service.
///
/// Once the switch has refused the message at `objection` and that message is at fault, the two ends
/// disagree about the call, and what follows shows nothing new.
pub fn independent(faults: &mut Vec<Fault>, objection: Option<u32>) {
    faults.retain(Fault::fails);
    faults.sort_by_key(|fault| (fault.position, fault.source != Source::Decode));
    let is_refused = |fault: &Fault| Some(fault.position) == objection && !fault.is_missing;
    if let Some(place) = faults.iter().position(is_refused) {
        faults.truncate(place + 1);
    }
}

/// Cuts the scenario of a call after the first `sent` messages of the switch, and has it expect what a
/// sound service would say next. `lint` and the rules of calls judge whatever comes.
pub fn cut_scenario(
    scenario: &str,
    sent: usize,
    symptom: &Symptom,
    plan: &Plan<'_>,
    dialect: &Dialect<'_>,
) -> String {
    use codes::*;
    let one_of = |codes: &[i64]| {
        let known = codes
            .iter()
            .filter_map(|&code| dialect.variant.operation(code));
        let names = Vec::from_iter(known.map(|it| it.name()));
        json!({"expect": [{"operation": {"$in": names}}], "others": true})
    };
    let anything = json!({"expect": "any", "optional": true});
    let expected = match symptom {
        Symptom::Judged(id) if id == REQUESTS_IN_END => {
            let mut step = one_of(&[REQUEST_EVENTS, APPLY_CHARGING, INFORMATION_REQUEST]);
            step["type"] = "continue".into();
            step
        }
        Symptom::Judged(_) | Symptom::After(Failing::DropsLink | Failing::StopsAnswering, _) => {
            json!({"expect": "any", "optional": sent > 1 || plan.mutation().is_some()})
        }
        Symptom::After(_, topic) if *topic == Topic::Period.name() => {
            one_of(&[APPLY_CHARGING, RELEASE_CALL, CANCEL])
        }
        // After these, an End or an Abort with nothing in it will do.
        Symptom::After(Failing::NoInstruction, "error" | "reject" | "disconnect" | "abandon") => {
            json!({"expect": "any"})
        }
        Symptom::After(..) => one_of(&[
            CONNECT,
            CONTINUE,
            CONTINUE_WITH_ARGUMENT,
            RELEASE_CALL,
            PLAY_ANNOUNCEMENT,
            PROMPT,
        ]),
    };
    let lines = Vec::from_iter(scenario.lines());
    let sends = (0..lines.len()).filter(|&place| lines[place].starts_with("{\"send\""));
    let Some(last) = sends.take(sent.max(1)).last() else {
        return scenario.to_owned();
    };
    let kept = lines[..=last].join("\n");
    match ["end", "abort"]
        .iter()
        .any(|kind| lines[last].starts_with(&format!("{{\"send\":\"{kind}\"")))
    {
        true => kept + "\n",
        // A mutated Begin may get no answer, and then there is no transaction to abort.
        false if sent <= 1 && plan.mutation().is_some() => format!("{kept}\n{expected}\n"),
        false => format!(
            "{kept}\n{expected}\n{anything}\n{}\n",
            json!({"send": "abort"})
        ),
    }
}
