//! The findings on the report's page.

use std::fmt::{self, Formatter};

use sigcodec::display::counted;
use sigcodec::hex;
use sigcodec_capture::html::escaped;

use super::{Failure, Finding, Report, marks};
use crate::gate::Standing;

/// Later findings are folded to a line each, so that the page can be scanned.
const MOST_OPEN: usize = 10;

pub(super) fn write(f: &mut Formatter<'_>, report: &Report) -> fmt::Result {
    let mut unfolded = MOST_OPEN;
    for (standing, title) in [
        (Standing::Fails, "New findings"),
        (Standing::Advice, "Advice"),
        (Standing::Doubt, "Doubts"),
        (Standing::Known, "Known findings"),
    ] {
        let alike = Vec::from_iter(report.all().filter(|one| one.standing() == standing));
        if alike.is_empty() {
            continue;
        }
        writeln!(f, "<h2>{title} <small>{}</small></h2>", alike.len())?;
        if standing == Standing::Known {
            known(f, report)?;
            continue;
        }
        for (index, finding) in alike.iter().enumerate() {
            card(f, finding, report.unit, index < unfolded)?;
        }
        unfolded = 0;
    }
    let stale = report.stale();
    if !stale.is_empty() {
        writeln!(f, "<h2>In the baseline, and no longer found</h2>\n<ul>")?;
        for entry in stale {
            writeln!(f, "<li><code>{}</code>", escaped(entry))?;
        }
        writeln!(f, "</ul>")?;
    }
    Ok(())
}

/// The known findings of one kind, such as the losses of an earlier release, share a card.
fn known(f: &mut Formatter<'_>, report: &Report) -> fmt::Result {
    for (kind, alike) in report.known_by_kind() {
        if let [only] = alike[..] {
            card(f, only, report.unit, false)?;
            continue;
        }
        writeln!(
            f,
            "<details class=\"card known\"><summary><code>{}/*</code> <small>{}</small></summary>",
            escaped(kind),
            counted(alike.len() as u64, "finding")
        )?;
        for finding in alike {
            card(f, finding, report.unit, false)?;
        }
        writeln!(f, "</details>")?;
    }
    Ok(())
}

fn card(f: &mut Formatter<'_>, finding: &Finding, unit: &str, is_open: bool) -> fmt::Result {
    let (id, example) = (escaped(finding.id()), &finding.example);
    let mut spread = counted(finding.cases(), unit);
    if let schemas @ 1.. = finding.headings.len() as u64 {
        spread += &format!(" in {}", counted(schemas, "schema"));
    }
    writeln!(
        f,
        "<details class=\"card {}\" id=\"{id}\"{}><summary><code>{}</code> \
         <small>{spread}</small></summary>\n<p><b>{}</b></p>\n<dl>",
        finding.label(),
        if is_open { " open" } else { "" },
        id.replace('/', "/<wbr>").replace('.', ".<wbr>"),
        escaped(finding.cause()),
    )?;
    let titles = Vec::from_iter(finding.headings.iter().map(|heading| heading.title()));
    let facts = [
        ("Known", finding.reason()),
        ("Detail", Some(finding.message())),
        ("Clause", finding.clause()),
    ];
    for (term, text) in facts {
        if let Some(text) = text.filter(|text| !text.is_empty()) {
            let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
            writeln!(f, "<dt>{term}<dd>{}", escaped(first))?;
            if !rest.is_empty() {
                let lines = Vec::from_iter(rest.lines().map(|line| escaped(line).to_string()));
                writeln!(f, "<pre>{}</pre>", lines.join("\n"))?;
            }
        }
    }
    list(f, "Operations", &titles)?;
    list(f, "Places", &finding.places)?;
    list(f, "Seen in", &finding.occurrences)?;
    list(f, "Before", &example.before)?;
    let [in_input, in_reply] = marks::of(example);
    for (term, octets, marks) in [
        ("Input", finding.octets(), &in_input),
        ("Reply", finding.reply(), &in_reply),
    ] {
        if let Some(octets) = octets {
            writeln!(f, "<dt>{term}<dd><pre>{}</pre>", marked(octets, marks))?;
        }
    }
    elements(f, example, &in_input)?;
    if let Some(tree) = finding.tree() {
        writeln!(f, "<dt>Tree<dd><pre>{}</pre>", escaped(&tree.to_string()))?;
    }
    if !finding.replay().is_empty() {
        writeln!(f, "<dt>Replay<dd><pre>{}</pre>", escaped(finding.replay()))?;
    }
    writeln!(f, "</dl><div class=\"ladders\">")?;
    for ladder in finding.ladders() {
        let (title, arrows) = (escaped(ladder.title()), ladder.to_html());
        writeln!(f, "<div><p><b>{title}</b></p>{arrows}</div>")?;
    }
    writeln!(f, "</div></details>")
}

/// The first few names, and the others behind a fold.
fn list(f: &mut Formatter<'_>, term: &str, names: &[String]) -> fmt::Result {
    const MOST: usize = 6;
    let (first, rest) = names.split_at(names.len().min(MOST));
    if !first.is_empty() {
        writeln!(f, "<dt>{term}<dd>{}", escaped(&first.join("; ")))?;
    }
    if !rest.is_empty() {
        let (count, names) = (rest.len(), escaped(&rest.join("; ")));
        writeln!(
            f,
            "<details><summary>and {count} more</summary>{names}</details>"
        )?;
    }
    Ok(())
}

fn marked(octets: &[u8], marks: &[bool]) -> String {
    let is_marked = |at: &usize| marks.get(*at) == Some(&true);
    let offsets = Vec::from_iter(0..octets.len());
    let runs = offsets.chunk_by(|one, next| is_marked(one) == is_marked(next));
    runs.map(|run| match hex::encode(&octets[run[0]..][..run.len()]) {
        text if is_marked(&run[0]) => format!("<mark>{text}</mark>"),
        text => text,
    })
    .collect()
}

/// The input again, an element a line.
fn elements(f: &mut Formatter<'_>, failure: &Failure, marks: &[bool]) -> fmt::Result {
    let (Some(octets), Some(explanation)) = (&failure.octets, &failure.explanation) else {
        return Ok(());
    };
    let shown = |range: std::ops::Range<usize>| {
        marked(&octets[range.clone()], marks.get(range).unwrap_or_default())
    };
    writeln!(f, "<dt>Elements<dd><table class=\"octets\">")?;
    for row in explanation.rows() {
        writeln!(
            f,
            "<tr><td style=\"padding-left:{}ch\"><b>{}</b> {}<td>{} <small>{}</small>",
            row.depth(),
            shown(row.header()),
            shown(row.contents()),
            escaped(row.path().rsplit('.').next().unwrap_or_default()),
            escaped(row.meaning()),
        )?;
    }
    writeln!(f, "</table>")
}
