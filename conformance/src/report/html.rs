//! The report as one page, with no script and nothing to fetch.

use std::fmt::{self, Display, Formatter};

use super::{Report, Row, Totals, cards, counted, coverage_label, printable};
use crate::coverage::CATEGORIES;
use crate::gate::Standing;

const STYLE: &str = include_str!("page.css");

impl Report {
    /// What `sigcodec check --html` writes.
    pub fn to_html(&self) -> String {
        Page(self).to_string()
    }
}

/// Text that stays text, in an element or in an attribute.
pub(super) fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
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

struct Page<'r>(&'r Report);

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let report = self.0;
        writeln!(
            f,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>Conformance of {codec}</title>\n<style>\n{STYLE}</style>\n\
             <h1>Conformance of {codec}</h1>\n<p class=\"verdict {}\">{}</p>\n<p>{}</p>",
            if report.passed() { "ok" } else { "failure" },
            escaped(&report.conclusion()),
            escaped(&report.introduction()),
            codec = escaped(&report.codec),
        )?;
        cards::write(f, report)?;
        if !report.rows.is_empty() {
            writeln!(f, "<h2>What ran</h2>")?;
        }
        let is_alone = report.variants().count() == 1;
        for rows in report.variants() {
            grid(f, &rows, &report.properties(), is_alone)?;
        }
        missed(f, &report.rows)?;
        writeln!(f, "</html>")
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
