//! Gathers the faults of a run into its report, so that one bug is one finding.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use sigcodec::Catalogue;
use sigcodec::display::counted;
use sigcodec_capture::calls::Rule;
use sigcodec_conformance::calls::Verdict;
use sigcodec_conformance::{Finding, Report, Section};

use crate::call::Call;
use crate::fault::Fault;
use crate::settings::Settings;
use crate::statistics::Statistics;

/// A peer can make up operation codes without end, and each would be a finding.
const MOST_FINDINGS: usize = 500;

/// Patterns for every id that a run of scenarios can give, for
/// [`Gate::check_patterns`](sigcodec_conformance::Gate::check_patterns).
pub fn finding_ids(catalogue: &Catalogue) -> Vec<String> {
    let forms = "changed/* added/* lost/* moved/* aborted ended unmatched/* scenario lint/* \
        malformed/* own/* link/* flood/* returned/* unknown-transaction load/missed threshold/*";
    let forms = forms.split(' ').map(str::to_owned);
    forms.chain(Verdict::ids(catalogue)).collect()
}

/// The first case of a finding, and what its later ones add.
struct Gathered {
    finding: Finding,
    cases: u64,
    is_of_call: bool,
    places: BTreeSet<Arc<str>>,
}

#[derive(Default)]
pub(crate) struct Verdicts {
    /// By id, with the doubts apart from the faults.
    findings: [BTreeMap<String, Gathered>; 2],
    /// The first reason for a start to be missed.
    pub missed_because: Option<&'static str>,
    pub shortfall: Option<String>,
}

impl Verdicts {
    /// Counts a fault, and says whether it is the first of a finding that fails the run.
    pub fn add(&mut self, fault: &Fault, call: Option<(&Call<'_>, &Catalogue)>) -> bool {
        let findings = &mut self.findings[usize::from(fault.is_doubt)];
        let place = call.and_then(|(call, _)| call.place.clone());
        if let Some(gathered) = findings.get_mut(&fault.id) {
            gathered.cases += 1;
            gathered.places.extend(place);
            return false;
        }
        if findings.len() >= MOST_FINDINGS {
            let why = || format!("only the first {MOST_FINDINGS} findings were kept");
            self.shortfall.get_or_insert_with(why);
            return false;
        }
        let mut finding = fault.finding();
        if let Some((call, catalogue)) = call {
            finding = finding.with_ladder(call.ladder_of(std::slice::from_ref(fault), catalogue));
        }
        let gathered = Gathered {
            finding,
            cases: 1,
            is_of_call: call.is_some(),
            places: place.into_iter().collect(),
        };
        findings.insert(fault.id.clone(), gathered);
        fault.fails()
    }

    pub fn fill(self, report: &mut Report, statistics: &Statistics, settings: &Settings) {
        let (totals, thresholds) = (statistics.totals, &settings.thresholds);
        let mut allows_failed = false;
        for threshold in thresholds {
            report.applied(threshold.id());
            match threshold.check(statistics) {
                Some(fault) => report.add(fault.finding()),
                None => allows_failed |= threshold.limits_failed(),
            }
        }
        for gathered in self.findings.into_iter().flat_map(BTreeMap::into_values) {
            let finding = gathered.finding.with_cases(gathered.cases);
            let finding = gathered
                .places
                .iter()
                .fold(finding, |it, place| it.at(place));
            report.add(if gathered.is_of_call && allows_failed {
                finding.advice()
            } else {
                finding
            });
        }
        if let Some(reason) = self.missed_because
            && !thresholds.iter().any(|it| it.limits_missed())
        {
            let message = format!(
                "{} missed, the first because {reason}",
                counted(totals.missed, "start")
            );
            let fault = Fault::new(
                "load/missed",
                "calls did not start when they were due",
                message,
            );
            report.add(fault.finding().with_cases(totals.missed));
        }
        let rules = Rule::all().map(Rule::name);
        rules
            .chain(["link", "malformed", "lint"])
            .for_each(|rule| report.applied(rule));
        report.set_cases(totals.ended);
        report.set_elapsed(statistics.elapsed);
        if let Some(why) = self.shortfall {
            report.fall_short(why);
        }
        if totals.received == 0 {
            report.fall_short("the other side sent no TCAP message");
        }
        report.set("load", statistics.to_json());
        let section = Section::new("Calls").text(statistics.to_string());
        report.section(section.html(statistics.to_html()).first());
    }
}
