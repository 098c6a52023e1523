//! What the checker of calls found, as findings of a report.

use std::collections::BTreeSet;

use sigcodec::{Catalogue, Family, Operation, Variant};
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
pub struct Verdict {
    report: Report,
    /// The addresses of the variants and operations that have been noted as tested.
    seen: foldhash::HashSet<[usize; 2]>,
}

impl Default for Verdict {
    fn default() -> Self {
        let mut report = Report::new("calls", "Calls", "dialogue");
        Rule::all().for_each(|rule| report.applied(rule.name()));
        let seen = foldhash::HashSet::default();
        Self { report, seen }
    }
}

fn address<T>(of: Option<&T>) -> usize {
    of.map_or(0, |it| std::ptr::from_ref(it).addr())
}

/// The place of a variant, or of an operation of it.
pub(crate) fn place(variant: Option<&Variant>, operation: Option<&str>) -> String {
    let variant = variant.map_or("none", Variant::name);
    format!("traced/{variant}/{}", operation.unwrap_or("dialogues"))
}

impl Verdict {
    /// Every id that a finding of the checker can have.
    pub fn ids(catalogue: &Catalogue) -> Vec<String> {
        let all = catalogue.variants();
        let all = all.flat_map(|it| it.operations().iter().chain(it.errors()));
        let names = BTreeSet::from_iter(all.map(Operation::name));
        let mut ids = Vec::new();
        for rule in Rule::all().map(Rule::name) {
            ids.push(rule.to_owned());
            ids.extend(names.iter().map(|name| format!("{rule}/{name}")));
        }
        ids
    }

    /// Takes the findings of a dialogue.
    pub fn add(&mut self, dialogue: &Dialogue<'_>) {
        self.report.cases += 1;
        self.report.add_findings_of(dialogue, || None);
        let invoked = dialogue.operations.iter().map(|it| it.operation);
        let faulty = dialogue.findings.iter().map(|it| it.operation);
        for operation in invoked.chain(faulty).chain([None]) {
            if self
                .seen
                .insert([address(dialogue.variant), address(operation)])
            {
                self.note_tested(dialogue.variant, operation.map(Operation::name));
            }
        }
    }

    fn note_tested(&mut self, variant: Option<&Variant>, operation: Option<&str>) {
        self.report.tested(&place(variant, operation));
        let family = match variant.and_then(Variant::family) {
            Some(Family::Camel) => "CAMEL",
            Some(Family::Inap) => "INAP",
            Some(Family::Map) => "MAP",
            _ => "all",
        };
        let applies = |rule: &&Rule| rule.clauses().any(|(of, _)| of == "all" || of == family);
        let ids = Rule::all().filter(applies).map(|rule| match operation {
            Some(operation) => format!("{}/{operation}", rule.name()),
            None => rule.name().to_owned(),
        });
        self.report.scope.findable.extend(ids);
    }

    /// The report on the dialogues so far, as `gate` judges them.
    pub fn report(&self, gate: &Gate) -> Report {
        self.report.clone().gated(gate.clone())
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
    /// Adds the rules of calls that a dialogue breaks or seems to, each with the first ladder that shows it.
    pub fn add_dialogue<'c>(&mut self, dialogue: &Dialogue<'c>, catalogue: &'c Catalogue) {
        let invoked = dialogue.operations.iter().map(|it| it.operation);
        for operation in invoked.chain([None]) {
            self.tested(&place(dialogue.variant, operation.map(Operation::name)));
        }
        self.add_findings_of(dialogue, || Some(Ladder::new(dialogue, catalogue)));
    }

    fn add_findings_of(&mut self, dialogue: &Dialogue<'_>, ladder: impl Fn() -> Option<Ladder>) {
        let doubts = dialogue.doubts.iter().map(|it| (it, of_rule(it).doubt()));
        for (found, finding) in dialogue
            .findings
            .iter()
            .map(|it| (it, of_rule(it)))
            .chain(doubts)
        {
            let operation = found.operation.map(Operation::name);
            let mut finding = finding.at(&place(dialogue.variant, operation));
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
