//! What the calls of a run have reached: the pairs of a state of the call and an event in it.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};
use sigcodec::display::counted;
use sigcodec_conformance::{Report, Section};

use crate::switch::Record;

/// What a service that charges for calls lets happen. A run names those that it did not reach.
const GOALS: [&str; 14] = [
    "route-failure",
    "busy",
    "no-answer",
    "abandon",
    "answer",
    "caller-hangs-up",
    "called-hangs-up",
    "period-ends",
    "credit-ends",
    "tariff-switch",
    "announcement-ends",
    "digits",
    "error",
    "abort",
];

#[derive(Debug, Default)]
pub struct Coverage<'c> {
    /// For each state and event, the count of calls.
    pairs: BTreeMap<&'static str, BTreeMap<&'c str, u64>>,
    not_modelled: BTreeMap<&'c str, u64>,
    pub calls: u64,
    pub served: u64,
    most_periods: u16,
}

impl<'c> Coverage<'c> {
    pub fn add(&mut self, record: &Record<'c>) {
        for (state, event) in &record.reached {
            *self
                .pairs
                .entry(state)
                .or_default()
                .entry(event)
                .or_default() += 1;
        }
        for operation in &record.not_modelled {
            *self.not_modelled.entry(operation).or_default() += 1;
        }
        self.calls += 1;
        self.served += u64::from(record.is_served);
        self.most_periods = self.most_periods.max(record.periods);
    }

    pub fn fill(&self, report: &mut Report) {
        let has = |goal: &&str| self.pairs.values().any(|events| events.contains_key(goal));
        let missed = Vec::from_iter(GOALS.into_iter().filter(|goal| !has(goal)));
        for goal in GOALS {
            match has(&goal) {
                true => report.tested(goal),
                false => report.untested(goal),
            }
        }
        if !missed.is_empty() {
            report.note(format!(
                "the service let no call reach: {}",
                missed.join(", ")
            ));
        }
        for (operation, count) in &self.not_modelled {
            let times = counted(*count, "time");
            report.note(format!(
                "the switch does not model {operation}, and refused it {times}"
            ));
        }
        let count: usize = self.pairs.values().map(BTreeMap::len).sum();
        let mut text = format!(
            "{count} pairs of state and event were reached, and {} of the calls were served:\n",
            self.served
        );
        let mut pairs = Vec::new();
        for (state, events) in &self.pairs {
            let names = Vec::from_iter(events.keys().copied());
            _ = writeln!(text, "  {state}: {}", names.join(", "));
            pairs.extend(
                events
                    .iter()
                    .map(|(event, calls)| json!({"state": state, "event": event, "calls": calls})),
            );
        }
        report.section(Section::new("Coverage").text(text));
        let not_modelled = self
            .not_modelled
            .iter()
            .map(|(name, count)| ((*name).to_owned(), json!(count)));
        let coverage = json!({
            "pairs": pairs,
            "missed": missed,
            "served": self.served,
            "mostPeriods": self.most_periods,
            "notModelled": Value::Object(not_modelled.collect()),
        });
        report.set("coverage", coverage);
    }
}
