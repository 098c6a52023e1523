//! `sigcodec check --against`

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use sigcodec_conformance::adapter::Program;
use sigcodec_conformance::{Report, Snapshots, Suite};

use super::progress;
use crate::failure::{Failure, Outcome};
use crate::output;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// The arguments for checking another codec.
#[derive(clap::Args)]
pub struct Against {
    /// Check the codec behind this adapter, a shell command, in place of sigcodec's own
    #[arg(long = "against", value_name = "COMMAND")]
    pub command: Option<String>,
    /// How long the adapter may take to start, and for each reply [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = crate::link::wait, requires = "command")]
    timeout: Option<Duration>,
    /// Write the input of each failure and piece of advice as a vector under FOLDER
    #[arg(long, value_name = "FOLDER", requires = "command")]
    save: Option<PathBuf>,
    /// Send the vectors in this file or folder in place of generated cases
    #[arg(long, value_name = "PATH", requires = "command")]
    replay: Option<PathBuf>,
    /// Send mutated messages for this long in place of generated cases
    #[arg(long, value_name = "SECONDS", value_parser = crate::link::wait, requires = "command", conflicts_with_all = ["replay", "cases"])]
    fuzz: Option<Duration>,
    /// Keep the inputs of --fuzz in FOLDER, and go on from those of earlier runs
    #[arg(long, value_name = "FOLDER", requires = "fuzz")]
    corpus: Option<PathBuf>,
    /// Compare the adapter's replies with those recorded in FOLDER; new inputs come from --replay, or else from the directed cases
    #[arg(long, value_name = "FOLDER", requires = "command", conflicts_with_all = ["fuzz", "cases", "seed", "shard", "save"])]
    snapshots: Option<PathBuf>,
    /// Record each new or changed reply under --snapshots
    #[arg(long, requires = "snapshots")]
    update: bool,
}

impl Against {
    pub fn run(&self, command: &str, suite: Suite<'_>) -> Outcome<Report> {
        // A wrong folder must not cost the results of a run.
        if let Some(folder) = &self.save {
            fs::create_dir_all(folder)
                .map_err(|error| Failure::writing(folder.display(), &error))?;
        }
        let mut suite = suite.replay_flag("against", command);
        if let Some(timeout) = self.timeout {
            suite = suite.replay_flag("timeout", &timeout.as_secs_f64().to_string());
        }
        let adapter = Program::start(command, self.timeout.unwrap_or(DEFAULT_TIMEOUT))
            .map_err(|error| Failure::Fault(error.to_string()))?;
        if let Some(folder) = &self.snapshots {
            let snapshots = Snapshots::new(folder).update(self.update);
            let snapshots = self.replay.iter().fold(snapshots, Snapshots::of_vectors);
            let report = suite.snapshots(&adapter, &snapshots);
            return report.map_err(|error| Failure::Usage(format!("cannot use {error}")));
        }
        if let Some((time, folder)) = self.fuzz.zip(self.corpus.as_ref()) {
            let suite = suite.replay_flag("corpus", &folder.to_string_lossy());
            let report = progress::shown(|progress| {
                suite.fuzz_with_corpus(&adapter, time, folder, progress)
            });
            return report.map_err(|error| Failure::Usage(format!("cannot use {error}")));
        }
        let Some(path) = &self.replay else {
            return Ok(progress::shown(|progress| match self.fuzz {
                Some(time) => suite.fuzz_with_progress(&adapter, time, progress),
                None => suite.against_with_progress(&adapter, progress),
            }));
        };
        suite
            .replay_flag("replay", &path.to_string_lossy())
            .replay(&adapter, path)
            .map_err(|error| Failure::Usage(format!("cannot replay {error}")))
    }

    pub fn save(&self, report: &Report) -> Outcome {
        let Some(folder) = &self.save else {
            return Ok(());
        };
        let count = report
            .save_vectors(folder)
            .map_err(|error| Failure::writing(folder.display(), &error))?;
        output::note(format_args!(
            "vectors saved under {}: {count}",
            folder.display()
        ));
        Ok(())
    }
}
