//! `sigcodec calls`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sigcodec::{Catalogue, Options};
use sigcodec_capture::Item;
use sigcodec_capture::calls::{Calls, Dialogue, Ladder, Page};
use sigcodec_conformance::calls::Verdict;

use crate::failure::{Failure, Outcome};
use crate::gate::GateFlags;
use crate::output::{self, OutputFile, Stdout};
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
    /// Print a line of JSON for each dialogue
    #[arg(long)]
    json: bool,
    /// Also write the ladders as one HTML page; with `-`, print only that
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write the findings as JUnit XML; with `-`, print only that
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    gate: GateFlags,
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

fn unwritten(path: &Option<PathBuf>) -> impl Fn(io::Error) -> Failure {
    move |error| Failure::writing(path.as_deref().unwrap_or(Path::new("-")).display(), &error)
}

impl Arguments {
    fn form(&self) -> Outcome<Form> {
        if self.junit.is_some() && self.junit == self.html {
            return Err(Failure::Usage(
                "--junit and --html name the same file".into(),
            ));
        }
        let paths = [&self.html, &self.junit].into_iter().flatten();
        match (
            paths.filter(|path| OutputFile::is_stdout(path)).count(),
            self.json,
        ) {
            (0, true) => Ok(Form::Json),
            (0, false) if self.dialogues.is_empty() => Ok(Form::Table),
            (0, false) => Ok(Form::Ladders),
            (1, false) => Ok(Form::Nothing),
            _ => Err(Failure::Usage(
                "only one report can go to standard output".into(),
            )),
        }
    }

    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let (form, gate) = (self.form()?, self.gate.open()?);
        let mut calls = Calls::new(self.tracing.trace(catalogue, Options::new())?);
        calls = self
            .numbers
            .iter()
            .fold(calls, |calls, digits| calls.number(digits));
        calls = self.dialogues.iter().copied().fold(calls, Calls::dialogue);
        let [selecting, knowing] = [gate.gate(), gate.gate()];
        calls = calls.findings(move |id| Verdict::selects(&selecting, id));
        calls = calls.known(move |id| Verdict::knows(&knowing, id));
        if form == Form::Ladders || self.html.is_some() {
            calls = calls.ladders();
        }
        if self.tracing.is_live() {
            calls = calls.live();
        }
        // The files are opened first, so that a wrong path does not cost the run.
        let junit = self.junit.as_deref().map(OutputFile::create).transpose()?;
        let html = self.html.as_deref().map(OutputFile::create).transpose()?;
        let page = html.map(|file| Page::new(file, catalogue)).transpose();
        let mut page = page.map_err(unwritten(&self.html))?;
        let mut printer = Printer {
            form,
            catalogue,
            stdout: Stdout::new(),
            has_printed: false,
            lines: Vec::new(),
        };
        let (mut verdict, mut unseen) = (Verdict::default(), self.dialogues.clone());
        let has_files = junit.is_some() || page.is_some() || gate.writes();
        let read = calls.process(|item| match item {
            Item::Notice(notice) => {
                output::note(notice);
                Ok(())
            }
            Item::Read(dialogues) => {
                for dialogue in dialogues {
                    verdict.add(dialogue);
                    unseen.retain(|&number| number != dialogue.number);
                    let added = page.as_mut().map_or(Ok(()), |page| page.add(dialogue));
                    added.map_err(unwritten(&self.html))?;
                }
                match printer.print(dialogues) {
                    // The files are still wanted when the reader of the lines has seen enough.
                    Err(Failure::ClosedPipe) if has_files => printer.form = Form::Nothing,
                    printed => printed?,
                }
                Ok(())
            }
        });
        match read {
            Err(Failure::ClosedPipe) if !verdict.passes(&gate.gate()) => {
                return Err(Failure::Reported);
            }
            read => read?,
        }
        let totals = calls.trace().summary();
        if totals.inputs == 0 {
            return Err(Failure::Reported);
        }
        let baseline = verdict.baseline(&gate.gate());
        let gate = gate.write(&baseline)?;
        if let Some(page) = page {
            page.finish(calls.summary())
                .map_err(unwritten(&self.html))?
                .finish()?;
        }
        if let Some(mut file) = junit {
            file.write_all(verdict.to_junit(&gate).as_bytes())
                .map_err(unwritten(&self.junit))?;
            file.finish()?;
        }
        for entry in verdict.stale(&gate) {
            output::note(format_args!(
                "note: the baseline's entry {entry} no longer occurs"
            ));
        }
        for number in &unseen {
            output::error(format_args!(
                "there is no dialogue {number} among those taken"
            ));
        }
        if totals.faults > 0 {
            output::note(totals);
        }
        let passes = verdict.passes(&gate) && totals.faults == 0 && unseen.is_empty();
        match printer.close(&calls.summary().to_string()) {
            Ok(()) | Err(Failure::ClosedPipe) if !passes => Err(Failure::Reported),
            closed => closed,
        }
    }
}
