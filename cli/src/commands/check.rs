//! `sigcodec check`

mod against;
mod call;
mod mutants;
mod progress;

use std::hash::{BuildHasher, RandomState};
use std::num::NonZero;

use against::Against;
use sigcodec::Catalogue;
use sigcodec_conformance::{Report, Suite};

use crate::failure::{Failure, Outcome};
use crate::reporting::ReportFlags;
use crate::selection::{SchemaFiles, Selection, TypeFlag};

const EXAMPLES: &str = "Examples:
  sigcodec check
  sigcodec check --variant camel1
  sigcodec check InitialDP --variant camel2 --cases 1000 --seed 7
  sigcodec check --variant camel1 --against 'sigcodec adapter'
  sigcodec check ReleaseCall --against 'sigcodec adapter' --write-baseline known.txt
  sigcodec check ResetTimer --against 'sigcodec adapter' --fuzz 0.2";

/// Test sigcodec's codec, your own (--against) or a running service (CALL)
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    service: Option<Service>,
    /// An operation's name or code, or TCAP; without it, every operation, result and error, and TCAP
    operation: Option<String>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    type_flag: TypeFlag,
    /// How many random cases each schema gets for each property, beside the directed ones
    #[arg(long, value_name = "N", default_value_t = Suite::DEFAULT_CASES)]
    cases: u32,
    /// The same seed gives the same cases; `random` picks a new one, which the report gives
    #[arg(long, value_name = "S", default_value = "1", value_parser = seed)]
    seed: u64,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Run only part I of N, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u32, u32)>,
    /// Measure the suite: get each documented fact wrong in turn, and count what it catches
    #[arg(long, conflicts_with_all = ["cases", "seed", "shard", "junit", "html", "command", "baseline", "write_baseline", "only", "skip", "strict"])]
    mutants: bool,
    #[command(flatten)]
    against: Against,
    #[command(flatten)]
    reports: ReportFlags,
}

#[derive(clap::Subcommand)]
enum Service {
    #[command(name = "CALL", alias = "call")]
    Call(call::Arguments),
}

fn seed(text: &str) -> Result<u64, &'static str> {
    match text {
        // With 32 bits it is easy to type, and exact as a JSON number.
        "random" => Ok(RandomState::new().hash_one(()) >> 32),
        _ => text
            .parse()
            .map_err(|_| "expected a whole number or `random`"),
    }
}

fn shard(text: &str) -> Result<(u32, u32), &'static str> {
    text.split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)))
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("expected I/N with I from 1 to N, such as 2/4")
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue, files: &SchemaFiles) -> Outcome {
        if let Some(Service::Call(arguments)) = self.service {
            return arguments.run(catalogue);
        } else if self
            .operation
            .as_deref()
            .is_some_and(|it| it.eq_ignore_ascii_case("CALL"))
        {
            return Err(Failure::Usage(
                "write CALL straight after `check`, before any flag".into(),
            ));
        }
        let suite = self.configured(self.suite(catalogue)?, files);
        if self.mutants {
            return mutants::run(&suite, self.reports.json);
        }
        let forms = match self.against.command {
            Some(_) => Report::ADAPTER_IDS,
            None => &["*/*"],
        };
        let reporting = self.reports.open(forms, catalogue)?;
        let report = match &self.against.command {
            Some(command) => self.against.run(command, suite)?,
            None => progress::shown(|progress| suite.run_with_progress(progress)),
        };
        let report = report.gated(reporting.gate.clone());
        let saved = self.against.save(&report);
        saved.and(reporting.deliver(report))
    }

    fn suite<'a>(&self, catalogue: &'a Catalogue) -> Outcome<Suite<'a>> {
        let (operation, Selection { variant, result }) =
            (self.operation.as_deref(), &self.selection);
        if let Some(schema) =
            self.type_flag
                .schema(catalogue, &self.selection, operation.is_some())?
        {
            return Ok(Suite::new([schema]));
        }
        if let Some(operation) = operation {
            // Its errors speak of the command's flags.
            crate::subject::named(operation, &self.selection, catalogue)?;
        }
        match Suite::named(catalogue, operation, variant.as_deref(), *result) {
            Err(error) => Err(Failure::unknown_name(error)),
            Ok(suite) if suite.is_empty() => {
                Err(Failure::Usage("the variant has nothing to check".into()))
            }
            Ok(suite) => Ok(suite),
        }
    }

    fn configured<'a>(&self, suite: Suite<'a>, files: &SchemaFiles) -> Suite<'a> {
        let (index, count) = self.shard.unwrap_or((1, 1));
        let mut suite = suite.cases(self.cases).seed(self.seed).shard(index, count);
        if let Some(jobs) = self.jobs {
            suite = suite.jobs(jobs);
        }
        files.files.iter().fold(suite, |suite, file| {
            suite.replay_flag("schema", &file.to_string_lossy())
        })
    }
}
