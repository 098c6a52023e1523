//! The report for CI servers: a test for each finding, then a test suite for each schema, with a
//! test for each property.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::{Cell, Finding, Report, printable};
use crate::gate::Standing;

impl Report {
    /// What `sigcodec check --junit` writes.
    pub fn to_junit(&self) -> String {
        let mut report = quick_junit::Report::new(printable(&self.codec));
        report.set_time(self.elapsed);
        let stale = self.stale().into_iter().map(|entry| {
            finding_test(
                "baseline",
                entry,
                Standing::Known,
                "it no longer occurs",
                "",
            )
        });
        let mut findings = TestSuite::new("findings");
        findings.add_test_cases(self.findings.iter().map(finding).chain(stale));
        if findings.tests > 0 {
            report.add_test_suite(findings);
        }
        for row in &self.rows {
            let name = row.heading.title().replace(' ', ".");
            let mut suite = TestSuite::new(name.as_str());
            suite.add_test_cases(row.cells.iter().map(|cell| property(&name, cell)));
            report.add_test_suite(suite);
        }
        if let Some(shortfall) = &self.shortfall {
            let mut suite = TestSuite::new("adapter");
            let test = finding_test("adapter", "answers", Standing::Fails, shortfall, "");
            suite.add_test_case(test);
            report.add_test_suite(suite);
        }
        report.to_string().expect("XML can be written to memory")
    }
}

/// A test that fails for a new finding, is skipped for a known one, and passes with advice.
/// `details` must be printable, and may have several lines.
pub(crate) fn finding_test(
    class: &str,
    id: &str,
    standing: Standing,
    summary: &str,
    details: &str,
) -> TestCase {
    let mut status = match standing {
        Standing::Fails => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Standing::Advice => TestCaseStatus::success(),
        Standing::Known | Standing::LeftOut => TestCaseStatus::skipped(),
    };
    status.set_message(printable(summary));
    status.set_description(details);
    let mut test = TestCase::new(printable(id), status);
    test.set_classname(class);
    if standing == Standing::Advice && !details.is_empty() {
        test.set_system_out(details);
    }
    test
}

fn finding(one: &Finding) -> TestCase {
    let summary = match one.is_known() {
        true => format!("known: {}", one.reason().unwrap_or(one.cause())),
        false => one.cause().to_owned(),
    };
    finding_test(
        "findings",
        one.id(),
        one.standing,
        &summary,
        &one.to_string(),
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
    let details = Vec::from_iter(lines.map(|line| printable(&line))).join("\n");
    let summary = gravest.map_or("", |failure| &failure.cause);
    let mut test = finding_test(suite, cell.property, standing, summary, &details);
    test.set_assertions(cell.cases as usize);
    test
}
