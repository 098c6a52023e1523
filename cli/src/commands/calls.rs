//! `sigcodec calls`

use std::fmt::Write;
use std::io;
use std::path::PathBuf;

use sigcodec::{Catalogue, Options};
use sigcodec_capture::calls::{Calls, Csv, Dialogue, Extract, Ladder, Moment, Page};
use sigcodec_capture::{Item, WriteError};
use sigcodec_conformance::Section;
use sigcodec_conformance::calls::Verdict;

use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::output::{self, FileKind, OutputFile, Stdout};
use crate::reporting::{ReportFlags, Reporting};
use crate::tracing::Tracing;

const EXAMPLES: &str = "Examples:
  sigcodec calls samples/prepaid-call.pcap
  sigcodec calls samples/prepaid-call.pcap --dialogue 1
  sigcodec calls samples/prepaid-call.pcap --number 447700900123 --json --html calls.html
  sigcodec calls samples/prepaid-call.pcap --failed --from 11:55 --to 12:05 --pcap failed.pcap
  sigcodec calls samples/prepaid-call.pcap --csv";

/// Follow each dialogue of a capture, and check it against the rules for whole calls
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    tracing: Tracing,
    /// Take only the dialogues that name this number or IMSI, or the IMSI that a look-up of it returned; may be repeated
    #[arg(long = "number", value_name = "DIGITS", value_parser = digits, value_delimiter = ',')]
    numbers: Vec<String>,
    /// Take only this dialogue, and draw it as a ladder; may be repeated
    #[arg(long = "dialogue", value_name = "N", value_delimiter = ',')]
    dialogues: Vec<u64>,
    /// Show only the dialogues with a finding, an error, a reject, an abort, a return or an answer that never came
    #[arg(long)]
    failed: bool,
    /// Take only the dialogues that start at this time or later, such as 12:00:05 or 2026-03-01T12:00, in UTC
    #[arg(long, value_name = "TIME")]
    from: Option<Moment>,
    /// Take only the dialogues that start before this time
    #[arg(long, value_name = "TIME")]
    to: Option<Moment>,
    /// Print a row of comma-separated values for each dialogue
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Also write the dialogues that are shown as a capture; with `-`, print only that
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Replace the file of --pcap if it exists
    #[arg(long, requires = "pcap")]
    force: bool,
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
    Csv,
    Nothing,
}

struct Printer<'c> {
    form: Form,
    catalogue: &'c Catalogue,
    stdout: Stdout,
    has_printed: bool,
    lines: Vec<u8>,
    csv: Option<Csv<io::Stdout>>,
}

impl<'c> Printer<'c> {
    fn print(&mut self, dialogues: &[&Dialogue<'c>]) -> Outcome {
        self.lines.clear();
        let mut row = String::new();
        for dialogue in dialogues {
            let is_first = !std::mem::replace(&mut self.has_printed, true);
            match self.form {
                Form::Table => {
                    row.clear();
                    if is_first {
                        row.extend([Dialogue::HEADINGS, "\n"]);
                    }
                    // A string takes any text.
                    _ = write!(row, "{dialogue}");
                    self.stdout.lines(&row)?;
                }
                Form::Ladders => {
                    let gap = if is_first { "" } else { "\n" };
                    self.stdout
                        .lines(&format!("{gap}{}", Ladder::new(dialogue, self.catalogue)))?;
                }
                Form::Json => {
                    dialogue.write_json(&mut self.lines);
                    self.lines.push(b'\n');
                }
                Form::Csv => self.with_csv(|csv| csv.add(dialogue))?,
                Form::Nothing => {}
            }
        }
        self.with_csv(Csv::flush)?;
        self.stdout.trees(&self.lines)
    }

    fn with_csv(&mut self, write: impl FnOnce(&mut Csv<io::Stdout>) -> io::Result<()>) -> Outcome {
        let csv = self.csv.as_mut().filter(|_| self.form == Form::Csv);
        let written = csv.map_or(Ok(()), write);
        written.map_err(|error| Failure::writing("standard output", &error))
    }

    /// For people the summary closes the output. Programs get only what they asked for there.
    fn close(&mut self, summary: &str) -> Outcome {
        self.with_csv(Csv::flush)?;
        if matches!(self.form, Form::Json | Form::Csv | Form::Nothing) {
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
    fn form(&self, reporting: &Reporting) -> Outcome<Form> {
        let is_capture = self.pcap.as_deref().is_some_and(OutputFile::is_stdout);
        let printed = [
            (reporting.takes_stdout(), Form::Nothing),
            (is_capture, Form::Nothing),
            (self.reports.json, Form::Json),
            (self.csv, Form::Csv),
        ];
        match Vec::from_iter(printed.iter().filter(|it| it.0))[..] {
            _ if is_capture && io::IsTerminal::is_terminal(&io::stdout()) => {
                Err(crate::pcap::binary_on_terminal())
            }
            [] if self.dialogues.is_empty() => Ok(Form::Table),
            [] => Ok(Form::Ladders),
            [&(_, form)] => Ok(form),
            _ => Err(Failure::Usage(
                "only one report can go to standard output".into(),
            )),
        }
    }

    fn calls<'c>(&self, catalogue: &'c Catalogue, reporting: &Reporting) -> Outcome<Calls<'c>> {
        let trace = || self.tracing.trace(catalogue, Options::new());
        let calls = Calls::new(trace()?).between(self.from, self.to);
        let calls = self
            .numbers
            .iter()
            .fold(calls, |it, digits| it.number(digits));
        let calls = self.dialogues.iter().copied().fold(calls, Calls::dialogue);
        let [selecting, knowing] = [reporting.gate.clone(), reporting.gate.clone()];
        let calls = calls.findings(move |id| selecting.selects(id));
        let calls = calls.known(move |id| knowing.knows(id));
        Ok(match self.tracing.is_live() {
            true => calls.live(),
            false => calls.look_ahead(trace()?),
        })
    }

    fn takes_all(&self) -> bool {
        self.numbers.is_empty() && self.dialogues.is_empty() && self.from.or(self.to).is_none()
    }

    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let ids = self.reports.has_patterns().then(|| Verdict::ids(catalogue));
        let reporting = self.reports.open(&ids.unwrap_or_default(), catalogue)?;
        if self.tracing.is_live() {
            // Ctrl-C then ends the input, and the reports have what was seen.
            interrupt::flag();
        }
        let form = self.form(&reporting)?;
        let mut calls = self.calls(catalogue, &reporting)?;
        let kind = FileKind::New { force: self.force };
        let pcap = self.pcap.as_deref().map(|it| OutputFile::create(it, kind));
        let mut extract = pcap.transpose()?.map(|file| (file, Extract::default()));
        let html = self.reports.html.as_ref();
        let mut page = html.and_then(|_| Page::new(io::sink(), catalogue).ok());
        if form == Form::Ladders || page.is_some() {
            calls = calls.ladders();
        }
        if extract.is_some() {
            calls = calls.frames();
        }
        let mut printer = Printer {
            form,
            catalogue,
            stdout: Stdout::new(),
            has_printed: false,
            lines: Vec::new(),
            csv: self.csv.then(|| Csv::new(io::stdout()).ok()).flatten(),
        };
        let (mut verdict, mut unseen) = (Verdict::default(), self.dialogues.clone());
        let has_files = reporting.has_files() || extract.is_some();
        calls.process(|item| match item {
            Item::Notice(notice) => {
                output::note(notice);
                Ok(())
            }
            Item::Read(dialogues) => {
                for dialogue in dialogues {
                    verdict.add(dialogue);
                    unseen.retain(|&number| number != dialogue.number);
                }
                let is_shown = |it: &&Dialogue<'_>| {
                    !self.failed || it.has_failed() || self.reports.strict && !it.doubts.is_empty()
                };
                let shown = Vec::from_iter(dialogues.iter().filter(is_shown));
                for dialogue in &shown {
                    page.iter_mut().for_each(|page| drop(page.add(dialogue)));
                    extract.iter_mut().for_each(|(_, it)| it.add(dialogue));
                }
                match printer.print(&shown) {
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
        if !self.takes_all() {
            report.set_partial();
        }
        if totals.faults > 0 {
            report.fall_short(totals.to_string());
        }
        if let Some(page) = &mut page {
            let [table, ladders] = page.parts(calls.summary());
            report.section(Section::new("Dialogues").html(table).first());
            report.section(Section::new("Ladders").html(ladders));
        }
        let written = extract.map_or(Ok(()), |(file, extract)| write(file, extract));
        let delivered = reporting.deliver_with(report, |report| {
            for entry in report.stale() {
                output::note(format_args!(
                    "note: the baseline's entry {entry} no longer occurs"
                ));
            }
            report.shortfall().into_iter().for_each(output::error);
            printer.close(&calls.summary().to_string())
        });
        written.and(delivered)
    }
}

fn write(file: OutputFile, extract: Extract) -> Outcome {
    let name = file.name().display().to_string();
    match extract.write(file) {
        Ok(file) => file.finish(),
        Err(WriteError::Io(error)) => Err(Failure::writing(name, &error)),
        Err(error) => Err(Failure::Fault(format!("{name} was not written: {error}"))),
    }
}
