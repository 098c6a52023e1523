//! What the checker of calls found, as findings of a report.

use sigcodec::Catalogue;
use sigcodec_capture::calls::{self, Dialogue, Ladder, Rule};

use super::{Finding, Report};
use crate::gate::Gate;

/// How many occurrences of a finding are named.
const MOST_NAMED: u64 = 10;

/// Gathers the findings of dialogues into the [`Report`] of `sigcodec calls`.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::{Item, Trace, calls::Calls};
/// use sigcodec_conformance::{Gate, calls::Verdict};
///
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add_file("../samples/prepaid-call.pcap");
/// let mut verdict = Verdict::default();
/// for item in Calls::new(trace) {
///     if let Item::Read(call) = item {
///         verdict.add(&call);
///     }
/// }
/// assert!(verdict.passes(&Gate::new()), "{}", verdict.to_junit(&Gate::new()));
/// ```
#[derive(Clone, Debug)]
pub struct Verdict(Report);

impl Default for Verdict {
    fn default() -> Self {
        let mut report = Report::new("calls", "Calls", "dialogue");
        Rule::all().for_each(|rule| report.applied(rule.name()));
        Self(report)
    }
}

impl Verdict {
    /// Takes the findings of a dialogue.
    pub fn add(&mut self, dialogue: &Dialogue<'_>) {
        self.0.cases += 1;
        self.0.add_findings_of(dialogue, || None);
    }

    /// The report on the dialogues so far, as `gate` judges them.
    pub fn report(&self, gate: &Gate) -> Report {
        self.0.clone().gated(gate.clone())
    }

    /// Whether that report [passes](Report::passed).
    pub fn passes(&self, gate: &Gate) -> bool {
        self.report(gate).passed()
    }

    /// That report as JUnit XML, with a test for each rule or for each id under which it was broken.
    pub fn to_junit(&self, gate: &Gate) -> String {
        self.report(gate).to_junit()
    }
}

impl Report {
    /// Adds the rules of calls that a dialogue breaks, each with the first ladder that shows it.
    pub fn add_dialogue<'c>(&mut self, dialogue: &Dialogue<'c>, catalogue: &'c Catalogue) {
        self.add_findings_of(dialogue, || Some(Ladder::new(dialogue, catalogue)));
    }

    fn add_findings_of(&mut self, dialogue: &Dialogue<'_>, ladder: impl Fn() -> Option<Ladder>) {
        for found in &dialogue.findings {
            let mut finding = of_rule(found);
            let earlier = self.added.get(finding.id()).map_or(0, Finding::cases);
            if earlier == 0 {
                finding.ladders.extend(ladder());
            }
            if earlier < MOST_NAMED {
                let (number, frame) = (dialogue.number, found.frame);
                let occurrence = format!("dialogue {number}, frame {frame}");
                finding.occurrences.push(occurrence);
            }
            self.add(finding);
        }
    }
}

fn of_rule(found: &calls::Finding<'_>) -> Finding {
    let rule = Rule::all().find(|rule| rule.name() == found.rule);
    Finding::new(found.id(), rule.map_or(found.rule, Rule::meaning))
        .also(found.rule)
        .with_message(&found.message)
        .with_clause(found.clause)
}
