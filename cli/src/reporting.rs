//! What every command that judges does with its report: the flags, the files and the exit code.

use std::path::{Path, PathBuf};

use sigcodec::Catalogue;
use sigcodec::display::printable;
use sigcodec_conformance::{Baseline, Gate, Report};

use crate::failure::{self, Failure, Outcome};
use crate::input::read_text_file;
use crate::interrupt;
use crate::output::{self, FileKind, OutputFile, Stdout};

/// Which findings fail a run, and where its reports go.
#[derive(clap::Args)]
#[command(next_help_heading = "Report")]
pub struct ReportFlags {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Also write the report as JUnit XML; with `-`, print only that
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also write the report as one HTML page; with `-`, print only that
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Let the findings in FILE pass: an id or a `*` pattern a line, with `#` before a reason
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write the id of each finding to FILE. Without --baseline, the findings then pass
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<PathBuf>,
    /// Report only the findings whose id matches; may be repeated
    #[arg(long, value_name = "PATTERN")]
    only: Vec<String>,
    /// Leave out the findings whose id matches; may be repeated
    #[arg(long, value_name = "PATTERN")]
    skip: Vec<String>,
    /// Let advice and doubts fail the run too
    #[arg(long)]
    pub strict: bool,
}

type Format = fn(&Report) -> String;

/// The gate, and the files. They are opened before the run, so that a wrong path does not cost it.
pub struct Reporting {
    pub gate: Gate,
    baseline: Option<OutputFile>,
    accepts_all: bool,
    files: Vec<(OutputFile, Format)>,
    /// What `--junit -` or `--html -` prints.
    printed: Option<Format>,
    is_json: bool,
    is_interrupt_expected: bool,
}

impl ReportFlags {
    /// `forms` are patterns for all the ids that the run can give. `--only` and `--skip` must fit one.
    pub fn open(&self, forms: &[impl AsRef<str>], catalogue: &Catalogue) -> Outcome<Reporting> {
        failure::start_judging();
        let usage = |text: &str| Err(Failure::Usage(text.into()));
        let target = self.write_baseline.as_deref();
        if target.is_some_and(OutputFile::is_stdout) {
            return usage(
                "--write-baseline needs a file, since the report goes to standard output",
            );
        }
        let (mut files, mut printed) = (Vec::new(), None);
        for (path, kind, format) in [
            (&self.junit, FileKind::Junit, Report::to_junit as Format),
            (&self.html, FileKind::Page, Report::to_html),
        ] {
            let Some(path) = path.as_deref() else {
                continue;
            };
            if !OutputFile::is_stdout(path) {
                files.push((OutputFile::create(path, kind)?, format));
            } else if printed.replace(format).is_some() || self.json {
                return usage("only one report can go to standard output");
            }
        }
        let baseline = target.map(|path| OutputFile::create(path, FileKind::Baseline));
        let (baseline, gate) = (baseline.transpose()?, self.gate(target)?);
        gate.check_patterns(forms, catalogue)
            .map_err(Failure::Usage)?;
        Ok(Reporting {
            baseline,
            gate,
            is_interrupt_expected: false,
            accepts_all: self.baseline.is_none(),
            files,
            printed,
            is_json: self.json,
        })
    }

    pub fn has_patterns(&self) -> bool {
        !(self.only.is_empty() && self.skip.is_empty())
    }

    fn gate(&self, target: Option<&Path>) -> Outcome<Gate> {
        // A baseline that is written again keeps its reasons.
        let rewritten = target.filter(|path| path.is_file());
        let source = self.baseline.as_deref().or(rewritten);
        let text = source.map(read_text_file).transpose()?.unwrap_or_default();
        let gate = Gate::new().baseline(Baseline::parse(&text));
        let gate = self.only.iter().fold(gate, |gate, one| gate.only(one));
        let gate = self.skip.iter().fold(gate, |gate, one| gate.skip(one));
        Ok(gate.strict(self.strict))
    }
}

impl Reporting {
    /// Whether a report goes to standard output, which the command must then leave alone.
    pub fn takes_stdout(&self) -> bool {
        self.printed.is_some()
    }

    /// Says that Ctrl-C is how this run ends, and no reason to fail it.
    pub fn ends_by_interrupt(&mut self) {
        self.is_interrupt_expected = true;
    }

    pub fn has_files(&self) -> bool {
        self.baseline.is_some() || !self.files.is_empty()
    }

    /// Prints and writes each report. The outcome is that of the run, unless a report is lost.
    pub fn deliver(self, report: Report) -> Outcome {
        let text: Format = match self.is_json {
            true => |report| printable(&report.to_json().to_string()).into_owned(),
            false => Report::to_string,
        };
        let is_printed = !self.takes_stdout();
        self.deliver_with(report, |report| match is_printed {
            true => print(&text(report)),
            false => Ok(()),
        })
    }

    /// Like [`deliver`](Self::deliver), for a command that has its own way to `show` the report.
    pub fn deliver_with(self, report: Report, show: impl FnOnce(&Report) -> Outcome) -> Outcome {
        let (mut report, mut written) = (report.gated(self.gate), Ok(()));
        if interrupt::has_come() && !self.is_interrupt_expected {
            report.fall_short("the run was interrupted");
        }
        if let Some(file) = self.baseline.filter(|_| report.has_tested()) {
            let (baseline, name) = (report.baseline(), file.name().display().to_string());
            written = file.finish_with(&baseline.to_string());
            if written.is_ok() {
                let count = baseline.entries().count();
                output::note(format_args!("entries written to {name}: {count}"));
                if self.accepts_all {
                    report = report.accepted();
                }
            }
        }
        for (file, format) in self.files {
            written = written.and(file.finish_with(&format(&report)));
        }
        let printed = self.printed.map_or(Ok(()), |it| print(&it(&report)));
        written.and(verdict(printed.and(show(&report)), report.passed()))
    }
}

pub fn print(text: &str) -> Outcome {
    let stdout = Stdout::new();
    stdout.line(text.trim_end())?;
    stdout.flush()
}

/// The outcome of a run that went to its end, whether or not anybody read all of its report.
pub fn verdict(printed: Outcome, passed: bool) -> Outcome {
    match printed {
        Ok(()) | Err(Failure::ClosedPipe) => passed.then_some(()).ok_or(Failure::Reported),
        lost => lost,
    }
}
