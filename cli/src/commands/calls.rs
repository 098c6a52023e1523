//! `sigcodec calls`

use std::io;

use sigcodec::{Catalogue, Options};
use sigcodec_capture::Item;
use sigcodec_capture::calls::{Calls, Dialogue, Ladder, Page};
use sigcodec_conformance::Section;
use sigcodec_conformance::calls::Verdict;

use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::output::{self, Stdout};
use crate::reporting::ReportFlags;
use crate::tracing::Tracing;

const EXAMPLES: &str = "Examples:
  sigcodec calls samples/prepaid-call.pcap
  sigcodec calls samples/prepaid-call.pcap --dialogue 1
  sigcodec calls samples/prepaid-call.pcap --number 447700900123 --json --html calls.html";

/// Follow each dialogue of a capture, and check it against the rules for whole calls
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    tracing: Tracing,
    /// Take only the dialogues that name this number or IMSI; may be repeated
    #[arg(long = "number", value_name = "DIGITS", value_parser = digits, value_delimiter = ',')]
    numbers: Vec<String>,
    /// Take only this dialogue, and draw it as a ladder; may be repeated
    #[arg(long = "dialogue", value_name = "N", value_delimiter = ',')]
    dialogues: Vec<u64>,
    #[command(flatten)]
    reports: ReportFlags,
}

fn digits(text: &str) -> Result<String, &'static str> {
    let digits = text.strip_prefix('+').unwrap_or(text).to_ascii_lowercase();
    let is_digit = |it: char| it.is_ascii_hexdigit() || it == '*' || it == '#';
    (!digits.is_empty() && digits.chars().all(is_digit))
        .then_some(digits)
        .ok_or("expected the digits of a number, such as 447700900123")
}

/// What goes to standard output for each dialogue.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Table,
    Ladders,
    Json,
    Nothing,
}

struct Printer<'c> {
    form: Form,
    catalogue: &'c Catalogue,
    stdout: Stdout,
    has_printed: bool,
    lines: Vec<u8>,
}

impl<'c> Printer<'c> {
    fn print(&mut self, dialogues: &[Dialogue<'c>]) -> Outcome {
        self.lines.clear();
        for dialogue in dialogues {
            let is_first = !std::mem::replace(&mut self.has_printed, true);
            match self.form {
                Form::Table if is_first => {
                    self.stdout
                        .lines(&format!("{}\n{dialogue}", Dialogue::HEADINGS))?;
                }
                Form::Table => self.stdout.lines(&dialogue.to_string())?,
                Form::Ladders => {
                    let gap = if is_first { "" } else { "\n" };
                    self.stdout
                        .lines(&format!("{gap}{}", Ladder::new(dialogue, self.catalogue)))?;
                }
                Form::Json => {
                    dialogue.write_json(&mut self.lines);
                    self.lines.push(b'\n');
                }
                Form::Nothing => {}
            }
        }
        self.stdout.trees(&self.lines)
    }

    /// For people the summary closes the output. Programs get only what they asked for there.
    fn close(&self, summary: &str) -> Outcome {
        if matches!(self.form, Form::Json | Form::Nothing) {
            summary.lines().for_each(output::note);
            return Ok(());
        }
        // A ladder has shown the operations already.
        let totals = summary
            .rsplit("\n\n")
            .next()
            .filter(|_| self.form == Form::Ladders);
        let summary = totals.unwrap_or(summary);
        let gap = if self.has_printed { "\n" } else { "" };
        self.stdout.lines(&format!("{gap}{summary}"))?;
        self.stdout.flush()
    }
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let ids = self.reports.has_patterns().then(|| Verdict::ids(catalogue));
        let reporting = self.reports.open(&ids.unwrap_or_default())?;
        if self.tracing.is_live() {
            // Ctrl-C then ends the input, and the reports have what was seen.
            interrupt::flag();
        }
        let form = match self.dialogues[..] {
            _ if reporting.takes_stdout() => Form::Nothing,
            _ if self.reports.json => Form::Json,
            [] => Form::Table,
            _ => Form::Ladders,
        };
        let mut calls = Calls::new(self.tracing.trace(catalogue, Options::new())?);
        calls = self
            .numbers
            .iter()
            .fold(calls, |calls, digits| calls.number(digits));
        calls = self.dialogues.iter().copied().fold(calls, Calls::dialogue);
        let [selecting, knowing] = [reporting.gate.clone(), reporting.gate.clone()];
        calls = calls.findings(move |id| selecting.selects(id));
        calls = calls.known(move |id| knowing.knows(id));
        let html = self.reports.html.as_ref();
        let mut page = html.and_then(|_| Page::new(io::sink(), catalogue).ok());
        if form == Form::Ladders || page.is_some() {
            calls = calls.ladders();
        }
        if self.tracing.is_live() {
            calls = calls.live();
        }
        let mut printer = Printer {
            form,
            catalogue,
            stdout: Stdout::new(),
            has_printed: false,
            lines: Vec::new(),
        };
        let (mut verdict, mut unseen) = (Verdict::default(), self.dialogues.clone());
        let has_files = reporting.has_files();
        calls.process(|item| match item {
            Item::Notice(notice) => {
                output::note(notice);
                Ok(())
            }
            Item::Read(dialogues) => {
                for dialogue in dialogues {
                    verdict.add(dialogue);
                    unseen.retain(|&number| number != dialogue.number);
                    page.iter_mut().for_each(|page| drop(page.add(dialogue)));
                }
                match printer.print(dialogues) {
                    // The files are still wanted when the reader of the lines has seen enough.
                    Err(Failure::ClosedPipe) if has_files => printer.form = Form::Nothing,
                    printed => printed?,
                }
                Ok(())
            }
        })?;
        let totals = calls.trace().summary();
        if totals.inputs == 0 {
            return Err(Failure::Reported);
        }
        let mut report = verdict.report(&reporting.gate);
        if let Some(number) = unseen.first() {
            report.fall_short(format!("there is no dialogue {number} among those taken"));
        }
        if totals.messages == 0 {
            report.fall_short(format!("no TCAP message was read: {totals}"));
        }
        if !(self.numbers.is_empty() && self.dialogues.is_empty()) {
            report.set_partial();
        }
        if totals.faults > 0 {
            report.fall_short(totals.to_string());
        }
        if let Some(page) = &mut page {
            report.section(Section::new("Dialogues").html(page.body(calls.summary())));
        }
        reporting.deliver_with(report, |report| {
            for entry in report.stale() {
                output::note(format_args!(
                    "note: the baseline's entry {entry} no longer occurs"
                ));
            }
            report.shortfall().into_iter().for_each(output::error);
            printer.close(&calls.summary().to_string())
        })
    }
}
