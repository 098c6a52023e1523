//! Ladders as one HTML page, with no script and nothing fetched.

use std::io::{self, Write};

use sigcodec::Catalogue;

use super::ladder::{Ladder, Rung, visible};
use crate::calls::{Dialogue, Summary};
use crate::trace::counted;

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
}

fn escaped(text: &str) -> String {
    let lines = text.split('\n').map(visible);
    let text = Vec::from_iter(lines).join("\n");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

impl<'c, W: Write> Page<'c, W> {
    /// Writes the head of the page.
    pub fn new(mut output: W, catalogue: &'c Catalogue) -> io::Result<Self> {
        write!(
            output,
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>Calls</title>\n<style>\n{}</style>\n<body>\n",
            include_str!("page.css")
        )?;
        Ok(Self {
            output,
            catalogue,
            counts: [0; 2],
        })
    }

    /// Writes a dialogue's ladder. The page takes 500 with findings and 500 without, and counts
    /// the rest.
    pub fn add(&mut self, dialogue: &Dialogue<'c>) -> io::Result<()> {
        let findings = dialogue.findings.len() as u64;
        let count = &mut self.counts[usize::from(findings > 0)];
        *count += 1;
        if *count > MOST_LADDERS {
            return Ok(());
        }
        let open = if findings > 0 || *count <= MOST_UNFOLDED {
            " open"
        } else {
            ""
        };
        let (ladder, number) = (Ladder::new(dialogue, self.catalogue), dialogue.number);
        let out = &mut self.output;
        // Dialogues are written as they close, and shown in the order of their numbers.
        write!(
            out,
            "<details class=\"dialogue\" id=\"d{number}\" style=\"order:{}\"{open}>\
             <summary><b>Dialogue {number}</b> {}",
            number.min(i32::MAX as u64),
            escaped(&ladder.facts().join(", "))
        )?;
        if findings > 0 {
            write!(
                out,
                " <span class=\"count\">{}</span>",
                counted(findings, "finding")
            )?;
        }
        let numbers = dialogue
            .numbers
            .iter()
            .map(|it| format!("{} {}", it.role, it.digits));
        let [left, right] = dialogue.nodes.each_ref().map(|it| escaped(&it.to_string()));
        writeln!(
            out,
            "<small>{}</small></summary>\n<div class=\"row head\"><span>frame</span>\
             <span>seconds</span><div><b>{left}</b><b>{right}</b></div></div>",
            escaped(&Vec::from_iter(numbers).join(", "))
        )?;
        ladder.rungs.iter().try_for_each(|one| rung(out, one))?;
        writeln!(out, "</details>")
    }

    /// Writes the summary, and gives the output back.
    pub fn finish(mut self, summary: &Summary<'_>) -> io::Result<W> {
        let text = summary.to_string();
        let (table, totals) = text.rsplit_once("\n\n").unwrap_or(("", &text));
        let out = &mut self.output;
        write!(out, "<header><h1>Calls</h1>")?;
        for line in totals.lines().rev() {
            write!(out, "<p>{}</p>", escaped(line))?;
        }
        let [sound, faulty] = self.counts.map(|count| count.saturating_sub(MOST_LADDERS));
        if sound + faulty > 0 {
            write!(
                out,
                "<p>This page leaves out {}, {faulty} of them with findings.</p>",
                counted(sound + faulty, "dialogue")
            )?;
        }
        writeln!(
            out,
            "<details><summary>Operations</summary><pre>{}</pre></details></header>\n</body>\n</html>",
            escaped(table)
        )?;
        self.output.flush()?;
        Ok(self.output)
    }
}

fn rung(out: &mut impl Write, rung: &Rung<'_, '_>) -> io::Result<()> {
    let direction = if rung.is_forward { "forward" } else { "back" };
    let fault = if rung.findings.is_empty() {
        ""
    } else {
        " fault"
    };
    write!(
        out,
        "<details class=\"{direction}{fault}\"><summary class=\"row\"><span>{}</span><span>{}</span>\
         <div class=\"between\"><div class=\"arrow\"><i>{}</i></div>",
        rung.frame,
        rung.offset,
        escaped(&rung.heading)
    )?;
    for (name, words) in &rung.components {
        let words = escaped(&visible(&words.join(", ")));
        write!(out, "<p><b>{}</b> {words}</p>", escaped(name))?;
    }
    for finding in &rung.findings {
        let (rule, text) = (finding.rule, finding.to_string());
        write!(
            out,
            "<p class=\"finding\"><b>{rule}</b>{}</p>",
            escaped(&text[rule.len()..])
        )?;
    }
    let tree = escaped(&format!("{:#}", rung.tree));
    writeln!(
        out,
        "</div></summary><div class=\"row\"><span></span><span></span>\
         <div class=\"between\"><pre>{tree}</pre></div></div></details>"
    )
}
