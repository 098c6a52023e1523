//! The report for CI servers: a test suite for each schema, and a test for each property.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::{Cell, Report, printable};

impl Report {
    /// What `sigcodec check --junit` writes.
    pub fn to_junit(&self) -> String {
        let mut report = quick_junit::Report::new(printable(&self.codec));
        report.set_time(self.elapsed);
        for row in &self.rows {
            let name = row.heading.title().replace(' ', ".");
            let mut suite = TestSuite::new(name.as_str());
            suite.add_test_cases(row.cells.iter().map(|cell| test(&name, cell)));
            report.add_test_suite(suite);
        }
        if let Some(shortfall) = &self.shortfall {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_message(printable(shortfall));
            let mut suite = TestSuite::new("adapter");
            suite.add_test_case(TestCase::new("answers", status));
            report.add_test_suite(suite);
        }
        report.to_string().expect("XML can be written to memory")
    }
}

fn test(suite: &str, cell: &Cell) -> TestCase {
    let described = |advisory: bool| {
        let failures = cell.failures.iter().filter(|f| f.advisory == advisory);
        Vec::from_iter(failures.map(ToString::to_string)).join("\n\n")
    };
    let status = match cell.failures.iter().find(|failure| !failure.advisory) {
        Some(first) => {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_message(printable(&first.cause));
            status.set_description(described(false));
            status
        }
        None if cell.cases == 0 => TestCaseStatus::skipped(),
        None => TestCaseStatus::success(),
    };
    let mut test = TestCase::new(cell.property, status);
    test.set_classname(suite)
        .set_assertions(cell.cases as usize);
    let advice = described(true);
    if !advice.is_empty() {
        test.set_system_out(advice);
    }
    test
}
