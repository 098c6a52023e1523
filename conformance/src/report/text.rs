//! The report for a terminal.

use std::fmt::{self, Display, Formatter};

use sigcodec::display::{counted, printable};
use sigcodec::hex;
use sigcodec_capture::calls::Ladder;

use super::grid::coverage_label;
use super::{Finding, Report, Row, Totals, marks};
use crate::gate::Standing;

/// Past these counts the rest is left to the JSON and HTML reports.
const MOST_FAILURES: usize = 20;
const MOST_LISTED: usize = 40;
const MOST_LISTED_ON_PASSING: usize = 5;
const MOST_MISSED: usize = 20;
const MOST_NAMED: usize = 3;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(introduction) = self.introduction() {
            writeln!(f, "{}\n", printable(&introduction))?;
        }
        self.list_findings(f)?;
        // The table of sigcodec's own run is all that the run has to say.
        if !self.rows.is_empty() && (!self.passed() || !self.is_of_adapter) {
            self.table(f)?;
            self.missed(f)?;
            writeln!(f)?;
        }
        for section in self.sections.iter().filter(|it| !it.text.is_empty()) {
            let mut lines = section.text.lines().chain([""]);
            lines.try_for_each(|line| writeln!(f, "{}", printable(line)))?;
        }
        for note in &self.notes {
            writeln!(f, "note: {}", printable(note))?;
        }
        f.write_str(&self.conclusion())
    }
}

fn left_out(f: &mut Formatter<'_>, count: usize, most: usize) -> fmt::Result {
    if count > most {
        writeln!(f, "{} more are in --json and --html", count - most)?;
    }
    Ok(())
}

impl Report {
    /// The first new findings in full, a line for each of the others, and one for all that are known.
    fn list_findings(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut fresh = Vec::from_iter(self.all().filter(|one| !one.is_known()));
        fresh.sort_by_key(|one| one.standing());
        let (in_full, most) = match self.count(Standing::Fails) {
            0 if self.gate.is_narrowed() => (fresh.len(), MOST_LISTED),
            0 => (0, MOST_LISTED_ON_PASSING),
            failing => (failing, MOST_LISTED),
        };
        let (full, brief) = fresh.split_at(in_full.min(MOST_FAILURES));
        for finding in full {
            writeln!(f, "{}\n", finding.in_full(self.unit))?;
        }
        for finding in brief.iter().take(most) {
            writeln!(f, "{}: {}", finding.label(), printable(finding.id()))?;
        }
        left_out(f, brief.len(), most)?;
        let kinds = self.known_by_kind().into_iter();
        let known = Vec::from_iter(kinds.map(|(kind, alike)| match alike[..] {
            [only] => only.id().to_owned(),
            _ => format!("{kind}/* ({})", alike.len()),
        }));
        if !known.is_empty() {
            writeln!(f, "known: {}", printable(&known.join(", ")))?;
        }
        let stale = self.stale();
        for entry in stale.iter().take(most) {
            writeln!(f, "no longer occurs: {}", printable(entry))?;
        }
        left_out(f, stale.len(), most)?;
        if brief.len() + known.len() + stale.len() > 0 {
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

/// What a command prints of a new finding.
impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.in_full("case"))
    }
}

impl Finding {
    pub(super) fn in_full(&self, unit: &str) -> String {
        let mut text = format!("{}: {}", self.label(), printable(self.id()));
        let mut line = |term: &str, words: &str| {
            if !words.is_empty() {
                text += &format!("\n  {term:<8}{}", printable(words));
            }
        };
        let cases = counted(self.cases(), unit);
        line("cause", &format!("{} in {cases}", self.cause()));
        for (index, words) in self.message().lines().enumerate() {
            line(if index == 0 { "detail" } else { "" }, words);
        }
        line("clause", self.clause().unwrap_or_default());
        line("seen in", &self.occurrences.join("; "));
        if let [first, others @ ..] = &self.headings[..] {
            line("schema", &first.title());
            let mut named = Vec::from_iter(others.iter().take(MOST_NAMED).map(|one| one.title()));
            named.extend((others.len() > MOST_NAMED).then(|| "...".into()));
            if !others.is_empty() {
                let count = counted(others.len() as u64, "other schema");
                line("also", &format!("in {count}: {}", named.join(", ")));
            }
        }
        self.example.before.iter().for_each(|it| line("before", it));
        if let Some(tree) = self.tree() {
            line("tree", &tree.to_string());
        }
        let octets = [("octets", self.octets()), ("reply", self.reply())];
        for ((term, octets), marks) in octets.into_iter().zip(marks::of(&self.example)) {
            line(term, &hex::encode(octets.unwrap_or_default()));
            let carets = marks.iter().map(|&mark| if mark { "^^" } else { "  " });
            line("", String::from_iter(carets).trim_end());
        }
        line("replay", self.replay());
        text + &side_by_side(self.ladders())
    }
}

/// Each line starts with a line end, and so does the gap above the ladders.
fn side_by_side(ladders: &[Ladder]) -> String {
    let mut lines = Vec::<String>::new();
    for ladder in ladders {
        let widest = lines.iter().map(|line| line.chars().count()).max();
        let column = widest.unwrap_or(0) + 2;
        for (at, own) in format!("\n{ladder}").lines().enumerate() {
            lines.resize(lines.len().max(at + 1), String::new());
            lines[at] = format!("{:column$}{own}", lines[at]);
        }
    }
    String::from_iter(lines.iter().map(|line| format!("\n{}", line.trim_end())))
}
