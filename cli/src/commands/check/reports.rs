//! Where the reports of a run go.

use std::io::Write;
use std::path::{Path, PathBuf};

use sigcodec_conformance::Report;

use crate::failure::{Failure, Outcome};
use crate::output::{OutputFile, Stdout, visible};

/// `--json`, `--junit` and `--html`.
#[derive(clap::Args)]
pub struct Reports {
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
    /// Also write the report as JUnit XML; with `-`, print only that
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also write the report as one HTML page; with `-`, print only that
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

type Format = fn(&Report) -> String;

/// Files that are opened before the run, so that a wrong path does not cost its results.
pub struct Destinations<'r> {
    files: Vec<(&'r Path, OutputFile, Format)>,
    printed: Format,
}

impl Reports {
    pub fn open(&self) -> Outcome<Destinations<'_>> {
        if self.junit.is_some() && self.junit == self.html {
            return Err(Failure::Usage(
                "--junit and --html name the same file".into(),
            ));
        }
        let json: Format = |report| visible(&report.to_json().to_string()).into_owned();
        let (mut files, mut printed) = (Vec::new(), self.json.then_some(json));
        let formats = [
            (&self.junit, Report::to_junit as Format),
            (&self.html, Report::to_html),
        ];
        for (path, format) in formats {
            let Some(path) = path.as_deref() else {
                continue;
            };
            if !OutputFile::is_stdout(path) {
                files.push((path, OutputFile::create(path)?, format));
            } else if printed.replace(format).is_some() {
                return Err(Failure::Usage(
                    "only one report can go to standard output".into(),
                ));
            }
        }
        let printed = printed.unwrap_or(Report::to_string);
        Ok(Destinations { files, printed })
    }
}

impl Destinations<'_> {
    /// Writes each report. The outcome is that of the run, unless a report is lost.
    pub fn deliver(self, report: &Report) -> Outcome {
        let printed = print(&(self.printed)(report), report.passed());
        for (path, mut file, format) in self.files {
            file.write_all(format(report).as_bytes())
                .map_err(|error| Failure::writing(path.display(), &error))?;
            file.finish()?;
        }
        printed
    }
}

/// A run that failed gives exit code 1 even if the reader has closed the pipe.
pub fn print(text: &str, passed: bool) -> Outcome {
    let stdout = Stdout::new();
    match stdout.line(text.trim_end()).and_then(|()| stdout.flush()) {
        Ok(()) | Err(Failure::ClosedPipe) if !passed => Err(Failure::Reported),
        printed => printed,
    }
}
