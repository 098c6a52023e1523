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
const SPACES: &str = match str::from_utf8(&[b' '; 3 * OCTETS_A_LINE + 2]) {
    Ok(spaces) => spaces,
    Err(_) => "",
};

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
        let (mut read, mut text, mut line) = (0, String::new(), String::new());
        for row in explanation.rows() {
            let span = row.header().start..row.contents().end;
            text.clear();
            if !row.path().is_empty() {
                self.paint(PATH, &mut text, |text| {
                    text.push_str(&printable(row.path()))
                });
                text.push_str(": ");
            }
            text.push_str(&printable(row.meaning()));
            text.push_str(&self.marks(explanation, &span));
            read = span.end;
            self.octets(octets, span, (row.header().end, HEADER), &text, &mut line)?;
        }
        let marks = self.marks(explanation, &(read..usize::MAX));
        let text = match octets.len() - read {
            0 if marks.is_empty() => return Ok(()),
            0 => "end of the message".to_owned(),
            1 => "1 octet not read".to_owned(),
            count => format!("{count} octets not read"),
        };
        let rest = read..octets.len();
        self.octets(
            octets,
            rest,
            (octets.len(), FAULT),
            &(text + &marks),
            &mut line,
        )
    }

    /// An arrow for each fault within `span`. One without an offset is the whole message's.
    fn marks(&self, explanation: &Explanation, span: &Range<usize>) -> String {
        let warnings = explanation.warnings().iter().map(|fault| (fault, WARNING));
        let is_here = |fault: &Error| span.contains(&fault.offset().unwrap_or(0));
        let all = warnings.chain(explanation.error().map(|fault| (fault, FAULT)));
        let mut marks = String::new();
        for (fault, style) in all.filter(|(fault, _)| is_here(fault)) {
            self.paint(style, &mut marks, |out| {
                out.extend(["  <-- ", fault.kind().name()])
            });
        }
        marks
    }

    /// Writes the octets of `span` with `text` beside the first. Those before `styled_end` have `style`.
    fn octets(
        &self,
        octets: &[u8],
        span: Range<usize>,
        (styled_end, style): (usize, Style),
        mut text: &str,
        line: &mut String,
    ) -> Outcome {
        let mut start = span.start;
        loop {
            let end = span.end.min(start + OCTETS_A_LINE);
            let (styled, plain) = octets[start..end].split_at(styled_end.clamp(start, end) - start);
            line.clear();
            self.paint(OFFSET, line, |line| _ = write!(line, "{start:4}"));
            line.push(' ');
            if !styled.is_empty() {
                self.paint(style, line, |line| spaced(styled, line));
            }
            spaced(plain, line);
            line.extend([&SPACES[..3 * (OCTETS_A_LINE - (end - start)) + 2], text]);
            self.stdout.line(line.trim_end())?;
            if end == span.end {
                return Ok(());
            }
            (start, text) = (end, "");
        }
    }

    /// Gives `style` to what `write` appends.
    fn paint(&self, style: Style, out: &mut String, write: impl FnOnce(&mut String)) {
        if self.colour {
            _ = write!(out, "{style}");
        }
        write(out);
        if self.colour {
            _ = write!(out, "{style:#}");
        }
    }
}

fn spaced(octets: &[u8], out: &mut String) {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    for octet in octets {
        out.extend([' ', digit(octet >> 4), digit(octet & 15)]);
    }
}
