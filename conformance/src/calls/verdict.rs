//! The findings of many dialogues, against a baseline.

use std::collections::BTreeMap;
use std::fmt::Write;

use quick_junit::TestSuite;
use sigcodec_capture::calls::{Dialogue, Rule};

use crate::gate::Standing;
use crate::report::junit::finding_test;
use crate::{Baseline, Gate};

/// How many occurrences of a finding are described.
const MOST_SHOWN: u64 = 10;

/// Counts findings by their ids, and gives what `sigcodec calls` makes of `--baseline` and `--junit`.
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
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// There are only so many rules and operations.
    groups: BTreeMap<String, Group>,
}

#[derive(Clone, Debug)]
struct Group {
    rule: &'static str,
    count: u64,
    details: String,
}

impl Verdict {
    /// Takes the findings of a dialogue.
    pub fn add(&mut self, dialogue: &Dialogue<'_>) {
        for finding in &dialogue.findings {
            let group = self.groups.entry(finding.id()).or_insert(Group {
                rule: finding.rule,
                count: 0,
                details: String::new(),
            });
            group.count += 1;
            if group.count <= MOST_SHOWN {
                let (number, frame) = (dialogue.number, finding.frame);
                let _ = writeln!(group.details, "dialogue {number}, frame {frame}: {finding}");
            }
        }
    }

    /// Whether `gate` lets a finding into a report. An id also goes by its rule alone.
    pub fn selects(gate: &Gate, id: &str) -> bool {
        standing(gate, id) != Standing::LeftOut
    }

    /// Whether the baseline of `gate` has a finding, by its id or by its rule.
    pub fn knows(gate: &Gate, id: &str) -> bool {
        standing(gate, id) == Standing::Known
    }

    /// Whether no finding fails the run.
    pub fn passes(&self, gate: &Gate) -> bool {
        self.groups
            .keys()
            .all(|id| standing(gate, id) != Standing::Fails)
    }

    /// The entries of the baseline that match no finding.
    pub fn stale<'g>(&self, gate: &'g Gate) -> Vec<&'g str> {
        let names = self.groups.iter().flat_map(|(id, group)| [id, group.rule]);
        gate.stale(&Vec::from_iter(names))
    }

    /// The baseline of `gate` with every finding in it, and no stale entry.
    pub fn baseline(&self, gate: &Gate) -> Baseline {
        let new = self
            .groups
            .keys()
            .filter(|id| standing(gate, id) == Standing::Fails);
        gate.known
            .updated(&self.stale(gate), &Vec::from_iter(new.map(String::as_str)))
    }

    /// JUnit XML with a test for each finding's id, for each rule that was kept, and for each stale
    /// entry.
    pub fn to_junit(&self, gate: &Gate) -> String {
        let mut suite = TestSuite::new("calls");
        for rule in Rule::all() {
            let mut groups = self
                .groups
                .iter()
                .filter(|(_, it)| it.rule == rule.name())
                .peekable();
            if groups.peek().is_none() && Self::selects(gate, rule.name()) {
                suite.add_test_case(finding_test("calls", rule.name(), Standing::Advice, "", ""));
            }
            for (id, group) in groups {
                let (standing, known) = (standing(gate, id), &gate.known);
                let reason = known.reason(id).or(known.reason(group.rule));
                let summary = match standing {
                    Standing::Known => format!("known: {}", reason.unwrap_or(rule.meaning())),
                    _ => format!("{} (count: {})", rule.meaning(), group.count),
                };
                suite.add_test_case(finding_test(
                    "calls",
                    id,
                    standing,
                    &summary,
                    &group.details,
                ));
            }
        }
        for entry in self.stale(gate) {
            let reason = "it no longer occurs";
            suite.add_test_case(finding_test("baseline", entry, Standing::Known, reason, ""));
        }
        let mut report = quick_junit::Report::new("sigcodec calls");
        report.add_test_suite(suite);
        report.to_string().expect("XML can be written to memory")
    }
}

fn standing(gate: &Gate, id: &str) -> Standing {
    let rule = id.split_once('/').map_or(id, |(rule, _)| rule);
    gate.standing(&[id, rule], false)
}
