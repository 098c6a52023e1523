//! The report as one page, with no script and nothing to fetch.

use std::fmt::{self, Display, Formatter};

use sigcodec::hex;

use super::{Failure, Report, Row, Totals, counted, coverage_label, printable};
use crate::coverage::CATEGORIES;

const STYLE: &str = include_str!("page.css");

impl Report {
    /// What `sigcodec check --html` writes.
    pub fn to_html(&self) -> String {
        Page(self).to_string()
    }
}

/// Text that stays text, in an element or in an attribute.
fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn anchor(row: &Row, property: &str) -> String {
    escaped(&format!("{} {property}", row.heading.title()).replace(' ', "."))
}

fn class(totals: Totals) -> &'static str {
    match totals {
        Totals { cases: 0, .. } => "none",
        Totals { failed: 1.., .. } => "failure",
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
            if report.passed() {
                class(report.totals())
            } else {
                "failure"
            },
            escaped(&report.conclusion()),
            escaped(&report.introduction()),
            codec = escaped(&report.codec),
        )?;
        writeln!(f, "<h2>Properties and coverage</h2>")?;
        let (properties, is_alone) = (report.properties(), report.variants().count() == 1);
        for rows in report.variants() {
            grid(f, &rows, &properties, is_alone)?;
        }
        missed(f, &report.rows)?;
        failures(f, report)?;
        writeln!(f, "</html>")
    }
}

/// One variant's table. It is folded away if it has nothing to look at and is not alone.
fn grid(f: &mut Formatter<'_>, rows: &[&Row], properties: &[&str], is_alone: bool) -> fmt::Result {
    let totals = Totals::of(rows.iter().flat_map(|row| &row.cells));
    let is_open = is_alone || totals.failed + totals.advised > 0;
    let heading = &rows[0].heading;
    let name = [&heading.variant, &heading.operation][usize::from(heading.variant.is_empty())];
    write!(
        f,
        "<details{}><summary><b>{}</b><span>{}</span><span class=\"{}\">{}</span>\
         <span>coverage {}</span></summary>\n<div class=\"wide\"><table class=\"grid\">\n\
         <thead><tr><th>schema",
        if is_open { " open" } else { "" },
        escaped(name),
        counted(rows.len() as u64, "schema"),
        class(totals),
        totals.label(),
        coverage_label(rows),
    )?;
    let categories = CATEGORIES.iter().map(|category| category.title);
    for title in properties.iter().copied().chain(categories) {
        write!(f, "<th>{title}")?;
    }
    writeln!(f, "<th>coverage<tbody>")?;
    for row in rows {
        grid_row(f, row, properties)?;
    }
    writeln!(f, "</table></div></details>")
}

fn grid_row(f: &mut Formatter<'_>, row: &Row, properties: &[&str]) -> fmt::Result {
    write!(f, "<tr><th>{}", escaped(&row.heading.operation))?;
    if row.heading.documented {
        write!(f, " <small>documented</small>")?;
    }
    for property in properties {
        let totals = Totals::of_property(&[row], property);
        write!(f, "<td class=\"{}\">", class(totals))?;
        match totals.failed + totals.advised {
            0 => write!(f, "{}", totals.label())?,
            _ => write!(
                f,
                "<a href=\"#{}\">{}</a>",
                anchor(row, property),
                totals.label()
            )?,
        }
    }
    for category in 0..CATEGORIES.len() {
        match row.coverage.as_ref().map(|all| all.shares[category]) {
            Some(share) if share.reached < share.total => write!(f, "<td class=\"advice\">{share}"),
            Some(share) if share.total > 0 => write!(f, "<td>{share}"),
            _ => write!(f, "<td class=\"none\">-"),
        }?;
    }
    writeln!(f, "<td>{}", coverage_label(&[row]))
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

fn failures(f: &mut Formatter<'_>, report: &Report) -> fmt::Result {
    let (mut section, mut anchors) = (None, std::collections::HashSet::new());
    for (row, cell, failure) in report.failures() {
        if section.replace(failure.advisory) != Some(failure.advisory) {
            let title = if failure.advisory {
                "Advice"
            } else {
                "Failures"
            };
            writeln!(f, "<h2>{title}</h2>")?;
        }
        write!(f, "<section class=\"{}\"", failure.severity())?;
        let anchor = anchor(row, cell.property);
        if anchors.insert(anchor.clone()) {
            write!(f, " id=\"{anchor}\"")?;
        }
        writeln!(
            f,
            "><h3>{}, {}</h3>\n<p><b>{}</b> ({})</p>\n<p><code>{}</code></p>\n<div class=\"pair\">",
            escaped(&row.heading.title()),
            cell.property,
            escaped(&failure.cause),
            counted(failure.cases, "case"),
            escaped(&failure.message),
        )?;
        octets(f, failure)?;
        if let Some(tree) = &failure.tree {
            let lines = Vec::from_iter(format!("{tree:#}").lines().map(escaped));
            writeln!(f, "<div><h4>Tree</h4><pre>{}</pre></div>", lines.join("\n"))?;
        }
        let replay = escaped(&failure.replay);
        writeln!(f, "</div><h4>Replay</h4><pre>{replay}</pre></section>")?;
    }
    Ok(())
}

/// The octets whole, then an element a line.
fn octets(f: &mut Formatter<'_>, failure: &Failure) -> fmt::Result {
    let Some(octets) = &failure.octets else {
        return Ok(());
    };
    let whole = hex::encode(octets);
    writeln!(
        f,
        "<div><h4>Octets</h4><pre>{whole}</pre><table class=\"octets\">"
    )?;
    for row in failure.explanation.iter().flat_map(|all| all.rows()) {
        writeln!(
            f,
            "<tr><td style=\"padding-left:{}ch\"><b>{}</b> {}<td>{}<td>{}",
            row.depth(),
            hex::encode(&octets[row.header()]),
            hex::encode(&octets[row.contents()]),
            escaped(row.path().rsplit('.').next().unwrap_or_default()),
            escaped(row.meaning()),
        )?;
    }
    writeln!(f, "</table></div>")
}
