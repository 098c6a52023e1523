//! Makes one finding of each fault, however many shrunk calls show it.

use std::collections::{BTreeMap, BTreeSet};

use sigcodec_conformance::Finding;

use super::shrink::{Failures, Shrunk};
use super::symptom::{Case, Failing, Symptom};
use crate::fault::Source;
use crate::switch::Topic;
use crate::switch::plan::Twist;

/// The topics of the events, which share one id if the service fails more than one of them.
const EVENTS: [&str; 6] = [
    "failure",
    "abandon",
    "alerting",
    "answer",
    "mid-call",
    "disconnect",
];
const MOST_NAMED_CALLS: usize = 4;

/// The id of a case, and the wider id that it takes if it shares that with another.
fn ids(shrunk: &Shrunk<'_>) -> (String, Option<String>) {
    let Case {
        symptom,
        trial,
        fault,
        ..
    } = &shrunk.case;
    let (failing, topic) = match symptom {
        Symptom::After(failing, topic) => (failing.name(), *topic),
        Symptom::Judged(id) => {
            let rule = id
                .split('/')
                .next()
                .filter(|_| fault.source == Source::Rule);
            return (id.clone(), rule.map(str::to_owned));
        }
    };
    let mut twists = trial.plan.twists().iter().rev().copied();
    match twists.find_map(Twist::general_name) {
        _ if !shrunk.recurs => (format!("{failing}/not-repeatable"), None),
        _ if trial.plan.mutation().is_some() => (
            format!("{failing}/mutated/{topic}"),
            Some(format!("{failing}/mutated")),
        ),
        Some(name) => (format!("{failing}/{name}"), None),
        None => {
            let wider = EVENTS
                .contains(&topic)
                .then(|| format!("{failing}/eventReportBCSM"));
            (format!("{failing}/{topic}"), wider)
        }
    }
}

/// The findings, each with the scenario of its plainest call.
pub fn gather<'c>(all: Vec<Shrunk<'c>>, failures: &Failures<'c>) -> Vec<(Finding, String)> {
    let named = Vec::from_iter(all.into_iter().map(|shrunk| (ids(&shrunk), shrunk)));
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for ((id, wider), shrunk) in &named {
        let shares = |wider: &&String| {
            named
                .iter()
                .any(|((other, its), _)| other != id && its.as_ref() == Some(wider))
        };
        let key = wider.as_ref().filter(shares).unwrap_or(id);
        groups.entry(key).or_default().push((wider, shrunk));
    }
    let finding = |(id, mut group): (&String, Vec<(&Option<String>, &Shrunk<'c>)>)| {
        group.sort_by_key(|(_, it)| it.case.trial.plan.complexity());
        group.dedup_by_key(|(_, it)| it.case.trial.plan.clone());
        let (wider, Shrunk { case, recurs }) = group[0];
        let calls = group
            .iter()
            .take(MOST_NAMED_CALLS)
            .map(|(_, it)| it.case.trial.plan.to_string());
        let calls = Vec::from_iter(calls).join("; or ");
        let mut fault = case.fault.clone();
        fault.id.clone_from(id);
        fault.message += &match recurs {
            true => format!(". It takes {calls}"),
            false => format!(". It showed with {calls}, and could not be made to show again"),
        };
        let symptoms = BTreeSet::from_iter(group.iter().map(|(_, it)| &it.case.symptom));
        let count = symptoms
            .into_iter()
            .filter_map(|it| failures.0.get(it))
            .map(|(_, count)| count);
        fault
            .clause
            .get_or_insert_with(|| "TS 29.078 §14.1.1.3".into());
        let mut finding = fault.finding().with_ladder(case.ladder.clone());
        finding = finding.with_cases(count.sum::<u64>().max(1));
        if let Some(wider) = wider {
            finding = finding.also(wider);
        }
        if let Symptom::After(failing, topic) = case.symptom {
            finding = finding.with_rank(failing.rank());
            // The service may ignore a reject, and leave the call to the switch's timer (§14.1.2.2.5).
            if failing == Failing::NoInstruction && topic == Topic::Reject.name() {
                finding = finding.advice();
            }
        }
        (finding, case.scenario.clone())
    };
    groups.into_iter().map(finding).collect()
}
