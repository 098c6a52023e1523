//! `sigcodec check CALL`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sigcodec::Catalogue;
use sigcodec_conformance::files::FileKind;
use sigcodec_live::{CallSuite, Subscribers, Tester};

use crate::failure::{Failure, Outcome};
use crate::input::open_file;
use crate::link::{self, LinkFlags};
use crate::output::{self, OutputFile};
use crate::reporting::ReportFlags;

const EXAMPLES: &str =
    "It is for a lab, and not for a network with subscribers. To try it on the built-in service:
  sigcodec serve --listen tcp://127.0.0.1:2905 &
  sigcodec check CALL --variant camel2 --connect tcp://127.0.0.1:2905";

/// Test a running service with generated calls, and shrink those that show a fault
#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("link_timeout", |it| it.help(
        "How long the link may take to come up or back [default: 10, or --timeout if that is longer]"
    )),
    mut_arg("local_pc", |it| it.help("The switch's point code, as a number or as 3-8-3")),
)]
pub struct Arguments {
    /// The variant that the switch speaks: a phase of CAMEL, cs1, or a vendor's variant of one
    #[arg(long, value_name = "V")]
    variant: String,
    /// Take the service key and the subscribers from this capture or JSON file
    #[arg(long, value_name = "FILE")]
    like: Option<PathBuf>,
    /// How many random calls follow the directed ones
    #[arg(long, value_name = "N", default_value_t = CallSuite::DEFAULT_CASES)]
    cases: u64,
    /// The same seed gives the same calls; `random` picks a new one, which the report gives
    #[arg(long, value_name = "S", default_value = "1", value_parser = super::seed)]
    seed: u64,
    /// The longest wait for an instruction
    #[arg(long, value_name = "SECONDS", default_value = "3", value_parser = link::wait)]
    timeout: Duration,
    /// Start this many calls a second [default: 100]
    #[arg(long, value_name = "N", value_parser = link::rate)]
    rate: Option<f64>,
    /// The most calls that are open at once [default: 500]
    #[arg(long, value_name = "N")]
    max_open: Option<NonZeroUsize>,
    /// Make calls with a mutated message for this long, in place of the valid ones
    #[arg(long, value_name = "SECONDS", value_parser = link::wait, conflicts_with = "cases")]
    fuzz: Option<Duration>,
    /// Write the call of each finding under FOLDER, as a scenario for `play`
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
    /// Record the run, timed as if the skipped waits had passed
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Let --pcap replace a file
    #[arg(long, requires = "pcap")]
    force: bool,
    #[command(flatten)]
    link: LinkFlags,
    #[command(flatten)]
    reports: ReportFlags,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        // The suite shares a lifetime with the tester, which borrows this file.
        let mut pcap;
        let suite = self.suite(catalogue)?;
        let mut settings = self.link.settings()?;
        settings.timeout = self.timeout;
        // A service that has crashed gets the time to start again.
        settings
            .link_timeout
            .get_or_insert(self.timeout.max(Duration::from_secs(10)));
        (settings.load.rate, settings.load.max_open) = (self.rate, self.max_open.map(usize::from));
        let reporting = self.reports.open(&suite.finding_ids(), catalogue)?;
        if let Some(folder) = &self.save {
            std::fs::create_dir_all(folder)
                .map_err(|error| Failure::writing(folder.display(), &error))?;
        }
        let new = FileKind::New { force: self.force };
        pcap = self
            .pcap
            .as_deref()
            .map(|path| OutputFile::create(path, new))
            .transpose()?;
        let mut socket = self.link.socket()?;
        let found = {
            let tester = Tester::new(catalogue, settings);
            suite.run(
                &mut pcap.iter_mut().fold(tester, Tester::record),
                &mut socket,
            )
        };
        drop((socket, suite));
        let recorded = pcap.map_or(Ok(()), OutputFile::finish);
        let saved = self
            .save
            .as_deref()
            .map_or(Ok(()), |folder| save(&found, folder));
        recorded.and(saved).and(reporting.deliver(found.report))
    }

    fn suite<'c>(&self, catalogue: &'c Catalogue) -> Outcome<CallSuite<'c>> {
        let variant = catalogue
            .variant(&self.variant)
            .map_err(Failure::unknown_name)?;
        let mut suite = CallSuite::new(catalogue, variant).ok_or_else(|| {
            Failure::Usage(format!(
                "{} controls no calls; name a variant of CAMEL or INAP",
                variant.name()
            ))
        })?;
        if let Some(path) = &self.like {
            open_file(path)?;
            suite = suite.like(Subscribers::open(catalogue, path).map_err(Failure::Usage)?);
        }
        let suite = suite.cases(self.cases).seed(self.seed);
        Ok(self.fuzz.into_iter().fold(suite, CallSuite::fuzz))
    }
}

fn save(found: &sigcodec_live::CallReport, folder: &Path) -> Outcome {
    let count = found
        .save(folder)
        .map_err(|error| Failure::writing(folder.display(), &error))?;
    output::note(format_args!(
        "scenarios saved under {}: {count}",
        folder.display()
    ));
    Ok(())
}
