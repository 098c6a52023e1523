//! The report for a terminal.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use sigcodec::hex;

use super::{Cell, Failure, Report, Row, Totals, counted, coverage_label, printable};

/// Past these counts the rest is left to the JSON and HTML reports.
const MOST_FAILURES: usize = 20;
const MOST_MISSED: usize = 20;
const MOST_NAMED: usize = 3;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", printable(&self.introduction()))?;
        self.table(f)?;
        self.missed(f)?;
        let causes = self.causes();
        for alike in causes.iter().take(MOST_FAILURES) {
            cause(f, alike)?;
        }
        left_out(f, causes.len(), MOST_FAILURES)?;
        write!(f, "\n{}", self.conclusion())
    }
}

type Finding<'r> = (&'r Row, &'r Cell, &'r Failure);

/// Shows the first of some failures of one cause, and says where the others are.
fn cause(f: &mut Formatter<'_>, alike: &[Finding<'_>]) -> fmt::Result {
    let (row, cell, failure) = alike[0];
    let (severity, title) = (failure.severity(), row.heading.title());
    writeln!(f, "\n{severity}: {title}, {}\n{failure}", cell.property)?;
    let titles = alike.iter().map(|(row, ..)| row.heading.title());
    let others = BTreeSet::from_iter(titles.filter(|other| *other != title));
    if others.is_empty() {
        return Ok(());
    }
    let named = Vec::from_iter(others.iter().take(MOST_NAMED).map(String::as_str));
    let rest = if others.len() > MOST_NAMED {
        ", ..."
    } else {
        ""
    };
    let count = counted(others.len() as u64, "other schema");
    writeln!(f, "  also    in {count}: {}{rest}", named.join(", "))
}

fn left_out(f: &mut Formatter<'_>, count: usize, most: usize) -> fmt::Result {
    if count > most {
        writeln!(f, "\n{} more are in --json and --html", count - most)?;
    }
    Ok(())
}

impl Report {
    /// The failures of each cause, the shortest input first. The commonest cause comes first, and
    /// advice last.
    fn causes(&self) -> Vec<Vec<Finding<'_>>> {
        let mut all = self.failures();
        all.sort_by_key(|&(_, _, one)| {
            (one.advisory, &one.cause, one.octets.as_ref().map(Vec::len))
        });
        let key = |&(_, _, one): &Finding<'_>| (one.advisory, one.cause.clone());
        let mut causes = Vec::from_iter(
            all.chunk_by(|one, next| key(one) == key(next))
                .map(Vec::from),
        );
        causes.sort_by_key(|alike| (alike[0].2.advisory, Reverse(alike.len())));
        causes
    }

    /// With one variant each schema has a line. With several, each variant has one, followed by
    /// its documented schemas and the first few that failed.
    fn table(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let properties = self.properties();
        let line = |title: String, rows: &[&Row]| -> Vec<String> {
            let label = |property: &&str| Totals::of_property(rows, property).label();
            let cells = properties.iter().map(label).chain([coverage_label(rows)]);
            [title].into_iter().chain(cells).collect()
        };
        let headings = [&[""][..], &properties, &["coverage"]].concat();
        let mut lines = vec![headings.into_iter().map(str::to_owned).collect()];
        let is_brief = self.variants().count() > 1;
        let mut failing = 0;
        for rows in self.variants() {
            let heading = &rows[0].heading;
            if let [_] = rows[..] {
                lines.push(line(heading.title(), &rows));
                continue;
            }
            let count = counted(rows.len() as u64, "schema");
            lines.push(line(format!("{} ({count})", heading.variant), &rows));
            for row in rows {
                let failed = Totals::of(&row.cells).failed > 0;
                failing += usize::from(failed);
                if !is_brief || row.heading.documented || (failed && failing <= MOST_FAILURES) {
                    lines.push(line(format!("  {}", row.heading.operation), &[row]));
                }
            }
        }
        columns(f, &lines)
    }

    fn missed(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut all = Vec::new();
        for row in &self.rows {
            let missed = row.coverage.iter().flat_map(|coverage| &coverage.missed);
            all.extend(missed.map(|goal| (&row.heading, goal)));
        }
        if !all.is_empty() {
            writeln!(f, "\nnot reached:")?;
        }
        for (heading, goal) in all.iter().take(MOST_MISSED) {
            writeln!(f, "  {}: {goal}", heading.title())?;
        }
        left_out(f, all.len(), MOST_MISSED)
    }
}

/// The first column is set to the left, and the others to the right.
pub(crate) fn columns(f: &mut Formatter<'_>, lines: &[Vec<String>]) -> fmt::Result {
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max();
    let widths: Vec<_> = (0..lines[0].len()).filter_map(width).collect();
    for line in lines {
        write!(f, "{:<1$}", line[0], widths[0])?;
        for (cell, width) in line.iter().zip(&widths).skip(1) {
            write!(f, "  {cell:>width$}")?;
        }
        writeln!(f)?;
    }
    Ok(())
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let cases = counted(self.cases, "case");
        writeln!(f, "  cause   {} ({cases})", printable(&self.cause))?;
        writeln!(f, "  detail  {}", printable(&self.message))?;
        if let Some(tree) = &self.tree {
            writeln!(f, "  tree    {}", printable(&tree.to_string()))?;
        }
        if let Some(octets) = &self.octets {
            writeln!(f, "  octets  {}", hex::encode(octets))?;
        }
        write!(f, "  replay  {}", printable(&self.replay))
    }
}
