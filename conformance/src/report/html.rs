//! The report as one page, with no script and nothing to fetch.

use std::fmt::{self, Display, Formatter};

use sigcodec::display::counted;
use sigcodec_capture::html::{escaped, page, preformatted};

use super::grid::coverage_label;
use super::{Report, Row, Totals, cards};
use crate::coverage::CATEGORIES;
use crate::gate::Standing;

impl Report {
    /// What `--html` writes.
    pub fn to_html(&self) -> String {
        let lead = self.settings.as_ref().map_or("", |_| "Conformance of ");
        page(&format!("{lead}{}", self.codec), &Body(self).to_string())
    }
}

fn class(totals: Totals) -> &'static str {
    match totals {
        Totals { cases: 0, .. } => "none",
        Totals { new: 1.., .. } => "failure",
        Totals { failed: 1.., .. } => "known",
        Totals { advised: 1.., .. } => "advice",
        _ => "ok",
    }
}

struct Body<'r>(&'r Report);

impl Body<'_> {
    fn sections(&self, f: &mut Formatter<'_>, is_first: bool) -> fmt::Result {
        for section in self.0.sections.iter().filter(|it| it.is_first == is_first) {
            writeln!(f, "<h2>{}</h2>", escaped(&section.title))?;
            match &section.html {
                Some(html) => writeln!(f, "{html}")?,
                None => writeln!(
                    f,
                    "<div class=\"wide\">{}</div>",
                    preformatted(&section.text)
                )?,
            }
        }
        Ok(())
    }
}

impl Display for Body<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let report = self.0;
        let class = if report.passed() { "ok" } else { "failure" };
        let conclusion = escaped(&report.conclusion());
        writeln!(f, "<p class=\"verdict {class}\">{conclusion}</p>")?;
        for line in report.introduction().iter().chain(&report.notes) {
            writeln!(f, "<p>{}</p>", escaped(line))?;
        }
        self.sections(f, true)?;
        cards::write(f, report)?;
        self.sections(f, false)?;
        if !report.rows.is_empty() {
            writeln!(f, "<h2>What ran</h2>")?;
        }
        let is_alone = report.variants().count() == 1;
        for rows in report.variants() {
            grid(f, &rows, &report.properties(), is_alone)?;
        }
        missed(f, &report.rows)
    }
}

/// One variant's table. It is folded away if nothing in it fails the run and it is not alone.
fn grid(f: &mut Formatter<'_>, rows: &[&Row], properties: &[&str], is_alone: bool) -> fmt::Result {
    let totals = Totals::of(rows.iter().flat_map(|row| &row.cells));
    let has_coverage = rows.iter().any(|row| row.coverage.is_some());
    let has_run = |property: &&str| Totals::of_property(rows, property).cases > 0;
    let properties = Vec::from_iter(properties.iter().copied().filter(has_run));
    let heading = &rows[0].heading;
    write!(
        f,
        "<details class=\"variant\"{}><summary><b>{}</b><span>{}</span><span class=\"{}\">{}</span>",
        if is_alone || totals.new > 0 {
            " open"
        } else {
            ""
        },
        escaped(heading.variant().unwrap_or(&heading.operation)),
        counted(rows.len() as u64, "schema"),
        class(totals),
        totals.label(),
    )?;
    let mut titles = properties.clone();
    if has_coverage {
        write!(f, "<span>coverage {}</span>", coverage_label(rows))?;
        titles.extend(CATEGORIES.iter().map(|category| category.title));
        titles.push("coverage");
    }
    write!(
        f,
        "</summary>\n<div class=\"wide\"><table class=\"grid\">\n<thead><tr><th>schema"
    )?;
    for title in titles {
        write!(f, "<th>{title}")?;
    }
    writeln!(f, "<tbody>")?;
    for row in rows {
        property_cells(f, row, &properties)?;
        if has_coverage {
            coverage_cells(f, row)?;
        }
        writeln!(f)?;
    }
    writeln!(f, "</table></div></details>")
}

/// A cell with findings leads to the gravest of them.
fn property_cells(f: &mut Formatter<'_>, row: &Row, properties: &[&str]) -> fmt::Result {
    write!(f, "<tr><th>{}", escaped(&row.heading.operation))?;
    if row.heading.documented {
        write!(f, " <small>documented</small>")?;
    }
    for property in properties {
        let totals = Totals::of_property(&[row], property);
        write!(f, "<td class=\"{}\">", class(totals))?;
        let cells = row.cells.iter().filter(|cell| cell.property == *property);
        let failures = cells.flat_map(|cell| cell.shown());
        match failures.min_by_key(|one| (one.standing != Standing::Fails, one.advisory)) {
            Some(one) => write!(
                f,
                "<a href=\"#{}\">{}</a>",
                escaped(&one.finding),
                totals.label()
            ),
            None => write!(f, "{}", totals.label()),
        }?;
    }
    Ok(())
}

fn coverage_cells(f: &mut Formatter<'_>, row: &Row) -> fmt::Result {
    for category in 0..CATEGORIES.len() {
        match row.coverage.as_ref().map(|all| all.shares[category]) {
            Some(share) if share.reached < share.total => write!(f, "<td class=\"advice\">{share}"),
            Some(share) if share.total > 0 => write!(f, "<td>{share}"),
            _ => write!(f, "<td class=\"none\">-"),
        }?;
    }
    write!(f, "<td>{}", coverage_label(&[row]))
}

fn missed(f: &mut Formatter<'_>, rows: &[Row]) -> fmt::Result {
    let mut items = String::new();
    for row in rows {
        for goal in row.coverage.iter().flat_map(|coverage| &coverage.missed) {
            let title = escaped(&row.heading.title());
            items += &format!("<li>{title}: <code>{}</code>\n", escaped(goal));
        }
    }
    if !items.is_empty() {
        writeln!(f, "<h2>Not reached</h2>\n<ul>\n{items}</ul>")?;
    }
    Ok(())
}
