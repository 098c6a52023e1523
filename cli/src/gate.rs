//! The arguments that say which findings fail a run.

use std::io::Write;
use std::path::{Path, PathBuf};

use sigcodec_conformance::{Baseline, Gate};

use crate::failure::{Failure, Outcome};
use crate::input::read_text_file;
use crate::output::{self, OutputFile};

/// `--baseline`, `--write-baseline`, `--only`, `--skip` and `--strict`.
#[derive(clap::Args)]
pub struct GateFlags {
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
    /// Let advice fail the run too
    #[arg(long)]
    strict: bool,
}

/// The gate, and the file that is opened before the run so that a wrong path does not cost it.
pub struct OpenGate<'f> {
    gate: Gate,
    file: Option<(&'f Path, OutputFile)>,
    accepts_all: bool,
}

impl GateFlags {
    pub fn open(&self) -> Outcome<OpenGate<'_>> {
        let target = self.write_baseline.as_deref();
        if target.is_some_and(OutputFile::is_stdout) {
            return Err(Failure::Usage(
                "--write-baseline needs a file, since the report goes to standard output".into(),
            ));
        }
        // A baseline that is written again keeps its reasons.
        let source = self
            .baseline
            .as_deref()
            .or(target.filter(|path| path.is_file()));
        let text = source.map(read_text_file).transpose()?.unwrap_or_default();
        let gate = Gate::new()
            .baseline(Baseline::parse(&text))
            .strict(self.strict);
        let gate = self.only.iter().fold(gate, |gate, one| gate.only(one));
        Ok(OpenGate {
            gate: self.skip.iter().fold(gate, |gate, one| gate.skip(one)),
            file: target.zip(target.map(OutputFile::create).transpose()?),
            accepts_all: target.is_some() && self.baseline.is_none(),
        })
    }
}

impl OpenGate<'_> {
    pub fn gate(&self) -> Gate {
        self.gate.clone()
    }

    pub fn writes(&self) -> bool {
        self.file.is_some()
    }

    /// Writes `updated` if that is asked for, and gives the gate that decides the exit code.
    pub fn write(self, updated: &Baseline) -> Outcome<Gate> {
        if let Some((path, mut file)) = self.file {
            write!(file, "{updated}").map_err(|error| Failure::writing(path.display(), &error))?;
            file.finish()?;
            let count = updated.entries().count();
            output::note(format_args!(
                "entries written to {}: {count}",
                path.display()
            ));
        }
        Ok(match self.accepts_all {
            true => self.gate.baseline(updated.clone()),
            false => self.gate,
        })
    }
}
