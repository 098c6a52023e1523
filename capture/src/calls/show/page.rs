//! Ladders as one HTML page, with no script and nothing fetched.

use std::io::{self, Write};

use sigcodec::Catalogue;
use sigcodec::display::counted;

use super::Ladder;
use super::clock::date_and_clock;
use crate::calls::{Dialogue, Summary};
use crate::html::{self, escaped, preformatted};

/// A browser opens this many at ease, of those with findings, with failures and with neither.
const MOST_LADDERS: u64 = 500;
/// The ladders of each of those classes start folded after this many.
const MOST_UNFOLDED: u64 = 10;

/// The page that `sigcodec calls --html` writes: a table of the dialogues, the failed ones first, and
/// then their ladders. Each arrow opens to its message's tree.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::calls::{Calls, Page};
/// use sigcodec_capture::{Item, Trace};
///
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add_file("../samples/prepaid-call.pcap");
/// let mut calls = Calls::new(trace).ladders();
/// let mut page = Page::new(Vec::new(), Catalogue::builtin())?;
/// for item in &mut calls {
///     if let Item::Read(call) = item {
///         page.add(&call)?;
///     }
/// }
/// assert!(page.finish(calls.summary())?.starts_with(b"<!doctype html>"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Page<'c, W> {
    output: W,
    catalogue: &'c Catalogue,
    /// The counts of the dialogues with findings or doubts, with failures and with neither.
    counts: [u64; 3],
    shown: Vec<Shown>,
}

#[derive(Debug)]
struct Shown {
    /// Its place in `counts`, and its number.
    order: (usize, u64),
    row: String,
    ladder: String,
}

impl<'c, W: Write> Page<'c, W> {
    /// A page with no dialogue yet. Nothing is written until it is finished.
    pub fn new(output: W, catalogue: &'c Catalogue) -> io::Result<Self> {
        Ok(Self {
            output,
            catalogue,
            counts: [0; 3],
            shown: Vec::new(),
        })
    }

    /// Adds a dialogue. The page takes 500 with findings, 500 other failed ones and 500 sound ones, and
    /// counts the rest.
    pub fn add(&mut self, dialogue: &Dialogue<'c>) -> io::Result<()> {
        let class = match dialogue.findings.len() + dialogue.doubts.len() {
            0 => 2 - usize::from(dialogue.has_failed()),
            _ => 0,
        };
        self.counts[class] += 1;
        if self.counts[class] > MOST_LADDERS {
            return Ok(());
        }
        let (ladder, number) = (Ladder::new(dialogue, self.catalogue), dialogue.number);
        let numbers = dialogue.numbers.iter();
        let numbers = Vec::from_iter(numbers.map(|it| format!("{} {}", it.role, it.digits)));
        // A link into the folded part unfolds it.
        let ladder = format!(
            "<details class=\"dialogue\"{}><summary><b>{}</b><small>{}</small></summary>\n\
             <div id=\"d{number}\">{}</div></details>\n",
            if self.counts[class] <= MOST_UNFOLDED {
                " open"
            } else {
                ""
            },
            escaped(ladder.title()),
            escaped(&numbers.join(", ")),
            ladder.to_html(),
        );
        let (order, row) = ((class, number), row(dialogue));
        self.shown.push(Shown { order, row, ladder });
        Ok(())
    }

    /// Writes the page with this summary, and gives the output back.
    pub fn finish(mut self, summary: &Summary<'_>) -> io::Result<W> {
        let page = html::page("Calls", &self.parts(summary).concat());
        self.output.write_all(page.as_bytes())?;
        self.output.flush()?;
        Ok(self.output)
    }

    /// The table with the summary, and the ladders, for a page that has more than the dialogues.
    #[doc(hidden)]
    pub fn parts(&mut self, summary: &Summary<'_>) -> [String; 2] {
        self.shown.sort_by_key(|it| it.order);
        let summary = summary.to_string();
        let (counts, totals) = summary.rsplit_once("\n\n").unwrap_or(("", &summary));
        let totals = totals
            .lines()
            .rev()
            .map(|line| format!("<p>{}</p>", escaped(line)));
        let mut table = String::from_iter(totals);
        table += &format!(
            "<div class=\"wide tall\"><table class=\"grid words\"><thead><tr><th>dialogue<th>what failed<th>start (UTC)\
             <th>operation<th>subscriber<th>called<th>outcome<th>charged<tbody>\n{}</table></div>\n",
            String::from_iter(self.shown.iter().map(|it| &*it.row))
        );
        let [faulty, failed, sound] = self.counts.map(|count| count.saturating_sub(MOST_LADDERS));
        if let rest @ 1.. = faulty + failed + sound {
            let (rest, failed) = (counted(rest, "dialogue"), faulty + failed);
            table += &format!("<p>This page leaves out {rest}, {failed} of them failed.</p>");
        }
        table += &format!(
            "<details><summary>Answer times, and counts by cause, peer and rule</summary>\
             <div class=\"wide\">{}</div></details>\n",
            preformatted(counts)
        );
        [table, self.shown.iter().map(|it| &*it.ladder).collect()]
    }
}

fn row(dialogue: &Dialogue<'_>) -> String {
    let [subscriber, called] = dialogue.parties();
    let cells = [
        dialogue.start.map(date_and_clock),
        dialogue.operations.first().map(ToString::to_string),
        Some(subscriber),
        Some(called),
        Some(dialogue.outcome.name().to_owned()),
        dialogue
            .charged
            .map(|it| format!("{:.1} s", it.as_secs_f64())),
    ];
    let cells = cells.map(|it| format!("<td>{}", escaped(it.as_deref().unwrap_or("-"))));
    let findings = dialogue.findings.iter().map(|it| it.rule.to_owned());
    let doubts = dialogue
        .doubts
        .iter()
        .map(|it| format!("doubt: {}", it.rule));
    let failures = dialogue.failures().map(|it| it.cause.to_string());
    let mut faults = Vec::from_iter(findings.chain(failures).chain(doubts));
    faults.dedup();
    format!(
        "<tr><th><a href=\"#d{0}\">{0}</a><td class=\"finding\">{2}{1}\n",
        dialogue.number,
        cells.concat(),
        escaped(&faults.join("; "))
    )
}
