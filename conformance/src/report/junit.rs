//! The report for CI servers: a test for each finding, then a test suite for each schema, with a
//! test for each property.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use sigcodec::display::printable;

use super::{Cell, Finding, Report};
use crate::gate::Standing;

impl Report {
    /// What `--junit` writes.
    pub fn to_junit(&self) -> String {
        let (name, class) = match self.settings {
            Some(_) => (printable(&self.codec).into_owned(), "findings"),
            None => (format!("sigcodec {}", self.command), self.command),
        };
        let mut report = quick_junit::Report::new(name);
        report.set_time(self.elapsed);
        let mut findings = TestSuite::new(class);
        findings.add_test_cases(self.all().map(|one| finding(class, one, self.unit)));
        for rule in self.rules.iter().filter(|rule| self.gate.selects(rule)) {
            let mut found = self.findings().iter();
            if !found.any(|one| one.kind() == rule || one.id() == rule) {
                findings.add_test_case(test(class, rule, Standing::Advice, "", ""));
            }
        }
        for entry in self.stale() {
            let summary = "it no longer occurs";
            findings.add_test_case(test("baseline", entry, Standing::Known, summary, ""));
        }
        // CI servers take a file with no test for a mistake.
        if findings.tests == 0 && self.rows.is_empty() && self.passed() {
            findings.add_test_case(test(class, "run", Standing::Advice, "", &self.conclusion()));
        }
        if findings.tests > 0 {
            report.add_test_suite(findings);
        }
        for row in &self.rows {
            let name = row.heading.title().replace(' ', ".");
            let mut suite = TestSuite::new(name.as_str());
            suite.add_test_cases(row.cells.iter().map(|cell| property(&name, cell)));
            report.add_test_suite(suite);
        }
        if let Some(shortfall) = self.shortfall() {
            let mut suite = TestSuite::new("run");
            suite.add_test_case(test("run", "complete", Standing::Fails, &shortfall, ""));
            report.add_test_suite(suite);
        }
        report.to_string().expect("XML can be written to memory")
    }
}

/// A test that fails for a new finding, is skipped for a known one or a doubt, and passes with advice.
/// `details` must be printable, and may have several lines.
fn test(class: &str, id: &str, standing: Standing, summary: &str, details: &str) -> TestCase {
    let mut status = match standing {
        Standing::Fails => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Standing::Advice => TestCaseStatus::success(),
        Standing::Doubt | Standing::Known | Standing::LeftOut => TestCaseStatus::skipped(),
    };
    status.set_message(&*printable(summary));
    status.set_description(details);
    let mut test = TestCase::new(&*printable(id), status);
    test.set_classname(class);
    if standing == Standing::Advice && !details.is_empty() {
        test.set_system_out(details);
    }
    test
}

fn finding(class: &str, one: &Finding, unit: &str) -> TestCase {
    let summary = match one.is_known() {
        true => format!("known: {}", one.reason().unwrap_or(one.cause())),
        false => one.cause().to_owned(),
    };
    test(
        class,
        one.id(),
        one.standing(),
        &summary,
        &one.in_full(unit),
    )
}

/// It names its findings, whose own tests have the details.
fn property(suite: &str, cell: &Cell) -> TestCase {
    let gravest = cell.shown().min_by_key(|failure| failure.standing);
    let standing = match gravest.map(|failure| failure.standing) {
        Some(Standing::Fails) => Standing::Fails,
        _ if cell.cases == 0 => Standing::LeftOut,
        _ => Standing::Advice,
    };
    let lines = cell
        .shown()
        .map(|one| format!("{}: {}", one.finding, one.message));
    let details = Vec::from_iter(lines.map(|line| printable(&line).into_owned())).join("\n");
    let summary = gravest.map_or("", |failure| &failure.cause);
    let mut test = test(suite, cell.property, standing, summary, &details);
    test.set_assertions(cell.cases as usize);
    test
}
