//! Lays an explanation out: offsets and octets on the left, paths and meanings on the right.

use std::fmt::Write;
use std::ops::Range;

use clap::builder::styling::{AnsiColor, Style};
use sigcodec::Error;
use sigcodec::display::printable;
use sigcodec::explain::Explanation;

use crate::failure::Outcome;
use crate::output::Stdout;

const OCTETS_A_LINE: usize = 8;

const OFFSET: Style = Style::new().dimmed();
const HEADER: Style = AnsiColor::Cyan.on_default();
const PATH: Style = Style::new().bold();
const WARNING: Style = AnsiColor::Yellow.on_default();
const FAULT: Style = AnsiColor::Red.on_default().bold();

pub struct Listing {
    stdout: Stdout,
    colour: bool,
    started: bool,
}

impl Listing {
    pub fn new(stdout: Stdout) -> Self {
        Self {
            colour: stdout.colour(),
            stdout,
            started: false,
        }
    }

    pub fn write(&mut self, octets: &[u8], explanation: &Explanation) -> Outcome {
        if std::mem::replace(&mut self.started, true) {
            self.stdout.line("")?;
        }
        let mut read = 0;
        for row in explanation.rows() {
            let span = row.header().start..row.contents().end;
            let mut text = self.paint(PATH, &printable(row.path()));
            if !row.path().is_empty() {
                text.push_str(": ");
            }
            text.push_str(&printable(row.meaning()));
            text.push_str(&self.marks(explanation, &span));
            read = span.end;
            self.octets(octets, span, (row.header().end, HEADER), &text)?;
        }
        let marks = self.marks(explanation, &(read..usize::MAX));
        let text = match octets.len() - read {
            0 if marks.is_empty() => return Ok(()),
            0 => "end of the message".to_owned(),
            1 => "1 octet not read".to_owned(),
            count => format!("{count} octets not read"),
        };
        let rest = read..octets.len();
        self.octets(octets, rest, (octets.len(), FAULT), &(text + &marks))
    }

    /// An arrow for each fault within `span`. One without an offset is the whole message's.
    fn marks(&self, explanation: &Explanation, span: &Range<usize>) -> String {
        let warnings = explanation.warnings().iter().map(|fault| (fault, WARNING));
        let is_here = |fault: &Error| span.contains(&fault.offset().unwrap_or(0));
        warnings
            .chain(explanation.error().map(|fault| (fault, FAULT)))
            .filter(|(fault, _)| is_here(fault))
            .map(|(fault, style)| self.paint(style, &format!("  <-- {}", fault.kind())))
            .collect()
    }

    /// Writes the octets of `span` with `text` beside the first. Those before `styled_end` have `style`.
    fn octets(
        &self,
        octets: &[u8],
        span: Range<usize>,
        (styled_end, style): (usize, Style),
        mut text: &str,
    ) -> Outcome {
        let mut start = span.start;
        loop {
            let end = span.end.min(start + OCTETS_A_LINE);
            let (styled, plain) = octets[start..end].split_at(styled_end.clamp(start, end) - start);
            let line = format!(
                "{} {}{}{:padding$}  {text}",
                self.paint(OFFSET, &format!("{start:4}")),
                self.paint(style, &spaced(styled)),
                spaced(plain),
                "",
                padding = 3 * (OCTETS_A_LINE - (end - start)),
            );
            self.stdout.line(line.trim_end())?;
            if end == span.end {
                return Ok(());
            }
            (start, text) = (end, "");
        }
    }

    fn paint(&self, style: Style, text: &str) -> String {
        if self.colour && !text.is_empty() {
            format!("{style}{text}{style:#}")
        } else {
            text.to_owned()
        }
    }
}

fn spaced(octets: &[u8]) -> String {
    octets.iter().fold(String::new(), |mut text, octet| {
        let _ = write!(text, " {octet:02x}");
        text
    })
}
