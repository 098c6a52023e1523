//! The report for a terminal.

use std::fmt::{self, Display, Formatter};

use sigcodec::hex;

use super::{Finding, Report, Row, Totals, counted, coverage_label, marks, printable};
use crate::gate::Standing;

/// Past these counts the rest is left to the JSON and HTML reports.
const MOST_FAILURES: usize = 20;
const MOST_LISTED: usize = 40;
const MOST_MISSED: usize = 20;
const MOST_NAMED: usize = 3;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", printable(&self.introduction()))?;
        self.list_findings(f)?;
        if !self.rows.is_empty() {
            self.table(f)?;
        }
        self.missed(f)?;
        write!(f, "\n{}", self.conclusion())
    }
}

fn left_out(f: &mut Formatter<'_>, count: usize, most: usize) -> fmt::Result {
    if count > most {
        writeln!(f, "{} more are in --json and --html", count - most)?;
    }
    Ok(())
}

impl Report {
    /// The first new findings in full, and a line for each of the others.
    fn list_findings(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let failing = self.count(Standing::Fails);
        let new = if failing > 0 {
            failing
        } else {
            self.count(Standing::Advice)
        };
        let (full, brief) = self.findings.split_at(new.min(MOST_FAILURES));
        for finding in full {
            writeln!(f, "{finding}\n")?;
        }
        for finding in brief.iter().take(MOST_LISTED) {
            let reason = finding
                .reason()
                .map_or(String::new(), |why| format!("  # {why}"));
            let line = format!("{}: {}{reason}", finding.label(), finding.id());
            writeln!(f, "{}", printable(&line))?;
        }
        left_out(f, brief.len(), MOST_LISTED)?;
        let stale = self.stale();
        for entry in stale.iter().take(MOST_LISTED) {
            writeln!(f, "no longer occurs: {}", printable(entry))?;
        }
        left_out(f, stale.len(), MOST_LISTED)?;
        if brief.len() + stale.len() > 0 {
            writeln!(f)?;
        }
        Ok(())
    }

    /// With one variant each schema has a line. With several, each variant has one, followed by
    /// its documented schemas and the first few that failed.
    fn table(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let properties = self.properties();
        let line = |title: String, rows: &[&Row]| -> Vec<String> {
            let label = |property: &&str| Totals::of_property(rows, property).label();
            let coverage = self.has_coverage().then(|| coverage_label(rows));
            let cells = properties.iter().map(label).chain(coverage);
            [title].into_iter().chain(cells).collect()
        };
        let mut headings = [&[""][..], &properties].concat();
        headings.extend(self.has_coverage().then_some("coverage"));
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
                let failed = Totals::of(&row.cells).new > 0;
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

/// What `sigcodec check` prints of a new finding.
impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.label(), printable(self.id()))?;
        let mut line = |term: &str, text: &str| write!(f, "\n  {term:<8}{}", printable(text));
        line(
            "cause",
            &format!("{} ({})", self.cause(), counted(self.cases(), "case")),
        )?;
        line("detail", self.message())?;
        if let Some(clause) = self.clause() {
            line("clause", clause)?;
        }
        line("schema", &self.headings[0].title())?;
        if let [_, others @ ..] = &self.headings[..]
            && !others.is_empty()
        {
            let named = Vec::from_iter(others.iter().take(MOST_NAMED).map(|one| one.title()));
            let rest = if others.len() > MOST_NAMED {
                ", ..."
            } else {
                ""
            };
            let count = counted(others.len() as u64, "other schema");
            line("also", &format!("in {count}: {}{rest}", named.join(", ")))?;
        }
        if let Some(tree) = self.tree() {
            line("tree", &tree.to_string())?;
        }
        let octets = [("octets", self.octets()), ("reply", self.reply())];
        for ((term, octets), marks) in octets.into_iter().zip(marks::of(&self.example)) {
            if let Some(octets) = octets {
                line(term, &hex::encode(octets))?;
            }
            if marks.contains(&true) {
                let carets = marks.iter().map(|&mark| if mark { "^^" } else { "  " });
                line("", String::from_iter(carets).trim_end())?;
            }
        }
        line("replay", self.replay())
    }
}
