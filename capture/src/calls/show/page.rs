//! Ladders as one HTML page, with no script and nothing fetched.

use std::io::{self, Write};

use sigcodec::Catalogue;
use sigcodec::display::counted;

use super::Ladder;
use crate::calls::{Dialogue, Summary};
use crate::html::{self, escaped, preformatted};

/// A browser opens this many at ease, of those with findings and of the others.
const MOST_LADDERS: u64 = 500;
/// Ladders without findings start folded after this many.
const MOST_UNFOLDED: u64 = 10;

/// The page that `sigcodec calls --html` writes. Each arrow opens to its message's tree.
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
    /// The dialogues without findings and with them, shown or not.
    counts: [u64; 2],
    /// The number and the HTML of each dialogue that is shown.
    ladders: Vec<(u64, String)>,
}

impl<'c, W: Write> Page<'c, W> {
    /// A page with no dialogue yet. Nothing is written until it is finished.
    pub fn new(output: W, catalogue: &'c Catalogue) -> io::Result<Self> {
        Ok(Self {
            output,
            catalogue,
            counts: [0; 2],
            ladders: Vec::new(),
        })
    }

    /// Adds a dialogue's ladder. The page takes 500 with findings and 500 without, and counts the
    /// rest.
    pub fn add(&mut self, dialogue: &Dialogue<'c>) -> io::Result<()> {
        let has_findings = !dialogue.findings.is_empty();
        let count = &mut self.counts[usize::from(has_findings)];
        *count += 1;
        if *count > MOST_LADDERS {
            return Ok(());
        }
        let is_open = has_findings || *count <= MOST_UNFOLDED;
        let (ladder, number) = (Ladder::new(dialogue, self.catalogue), dialogue.number);
        let numbers = dialogue.numbers.iter();
        let numbers = Vec::from_iter(numbers.map(|it| format!("{} {}", it.role, it.digits)));
        let html = format!(
            "<details class=\"dialogue\" id=\"d{number}\"{}><summary><b>{}</b>\
             <small>{}</small></summary>\n{}</details>\n",
            if is_open { " open" } else { "" },
            escaped(ladder.title()),
            escaped(&numbers.join(", ")),
            ladder.to_html(),
        );
        self.ladders.push((number, html));
        Ok(())
    }

    /// Writes the page with this summary, and gives the output back.
    pub fn finish(mut self, summary: &Summary<'_>) -> io::Result<W> {
        let page = html::page("Calls", &self.body(summary));
        self.output.write_all(page.as_bytes())?;
        self.output.flush()?;
        Ok(self.output)
    }

    /// What stands below the title, for a page that has more than the dialogues.
    #[doc(hidden)]
    pub fn body(&mut self, summary: &Summary<'_>) -> String {
        let summary = preformatted(&summary.to_string());
        let mut body = format!("<div class=\"wide\">{summary}</div>\n");
        let [sound, faulty] = self.counts.map(|count| count.saturating_sub(MOST_LADDERS));
        if sound + faulty > 0 {
            let count = counted(sound + faulty, "dialogue");
            body +=
                &format!("<p>This page leaves out {count}, {faulty} of them with findings.</p>");
        }
        self.ladders.sort_by_key(|&(number, _)| number);
        body.extend(self.ladders.iter().map(|(_, html)| html.as_str()));
        body
    }
}
