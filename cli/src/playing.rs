//! What `play` and `serve` share: the scenarios, the run and its files.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use sigcodec::display::{counted, printable};
use sigcodec::{Catalogue, Options, Side, Variant};
use sigcodec_capture::Trace;
use sigcodec_conformance::files::FileKind;
use sigcodec_live::{Load, Prepaid, Scenarios, Tester, Threshold};

use crate::failure::{Failure, Outcome};
use crate::input::open_file;
use crate::link::{self, LinkFlags};
use crate::output::{self, OutputFile};
use crate::reporting::ReportFlags;

#[derive(clap::Args)]
pub struct Playing {
    /// A file of scenarios, or a capture whose dialogues are the scenarios
    #[arg(value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// The variant of a capture's dialogues that name no application context
    #[arg(long, value_name = "V")]
    variant: Option<String>,
    /// Write the captures as a scenario to edit, and play nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = ["connect", "listen"])]
    write_scenario: Option<PathBuf>,
    /// The longest wait for an answer
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = link::wait)]
    timeout: Duration,
    /// Keep the scenario's own waits, which are otherwise skipped
    #[arg(long)]
    real_time: bool,
    /// Record the run, timed as if the skipped waits had passed
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Let --pcap and --write-scenario replace a file
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    link: LinkFlags,
    /// End after this many calls
    #[arg(long, value_name = "N", help_heading = "Load")]
    calls: Option<NonZeroU64>,
    /// Take no more calls after this long
    #[arg(long, value_name = "SECONDS", value_parser = link::wait, help_heading = "Load")]
    duration: Option<Duration>,
    /// The most calls that are open at once [default: 100000, but 1 for `play` with no --rate]
    #[arg(long, value_name = "N", help_heading = "Load")]
    max_open: Option<NonZeroUsize>,
    /// Fail above this limit, such as p99=50ms, max=2s, failed=0.1% or missed=1%; may be repeated
    #[arg(
        long = "threshold",
        value_name = "LIMIT",
        value_delimiter = ',',
        help_heading = "Load"
    )]
    thresholds: Vec<Threshold>,
    /// Write the counts and answer times of each second
    #[arg(long, value_name = "FILE", help_heading = "Load")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    reports: ReportFlags,
}

impl Playing {
    /// With no scenario, `serve` is the prepaid service.
    pub fn has_inputs(&self) -> bool {
        !self.inputs.is_empty()
    }

    fn variant<'c>(&self, catalogue: &'c Catalogue) -> Outcome<Option<&'c Variant>> {
        let variant = self.variant.as_deref().map(|name| catalogue.variant(name));
        variant.transpose().map_err(Failure::unknown_name)
    }

    fn scenarios<'c>(&self, catalogue: &'c Catalogue, side: Side) -> Outcome<Scenarios<'c>> {
        let mut scenarios = Scenarios::new(catalogue, side);
        let refused = |error: sigcodec_live::ScenarioError| Failure::Usage(error.to_string());
        let mut open = |path: &Path| match open_file(path) {
            Err(Failure::Usage(why)) => Err(why),
            opened => opened.map_err(|failure| failure.to_string()),
        };
        let variant = self.variant(catalogue)?;
        for path in &self.inputs {
            // A pipe can be read only once, and is taken for a capture.
            if path.is_file() || path.is_dir() || !path.exists() {
                open_file(path)?;
                if scenarios.add_file(path, &mut open).map_err(refused)? {
                    continue;
                }
            }
            let trace = Trace::new(catalogue, Options::new());
            let mut trace = variant.into_iter().fold(trace, Trace::variant);
            trace.add_file(path);
            (scenarios.add_trace(&path.display().to_string(), trace)).map_err(refused)?;
        }
        Ok(scenarios)
    }

    fn create(&self, path: Option<&Path>, kind: FileKind) -> Outcome<Option<OutputFile>> {
        if path.is_some_and(OutputFile::is_stdout) {
            let advice = "--pcap and --csv need a file, since the report goes to standard output";
            return Err(Failure::Usage(advice.into()));
        }
        path.map(|path| OutputFile::create(path, kind)).transpose()
    }

    /// `adjust` sets the parts of the load that only one of the commands has.
    pub fn run(
        &self,
        catalogue: &Catalogue,
        side: Side,
        adjust: impl FnOnce(&mut Load),
    ) -> Outcome {
        let (scenarios, new) = (
            self.scenarios(catalogue, side)?,
            FileKind::New { force: self.force },
        );
        if let Some(path) = &self.write_scenario {
            return write_scenarios(&scenarios, OutputFile::create(path, new)?);
        }
        let variant = self.variant(catalogue)?;
        let mut prepaid = variant
            .into_iter()
            .fold(Prepaid::new(catalogue), Prepaid::variant);
        let mut settings = self.link.settings()?;
        (settings.timeout, settings.real_time) = (self.timeout, self.real_time);
        settings.thresholds.clone_from(&self.thresholds);
        let load = &mut settings.load;
        (load.calls, load.duration) = (self.calls.map(u64::from), self.duration);
        load.max_open = self.max_open.map(usize::from);
        adjust(load);
        let ids = self
            .reports
            .has_patterns()
            .then(|| sigcodec_live::finding_ids(catalogue));
        let mut reporting = self.reports.open(&ids.unwrap_or_default(), catalogue)?;
        // The run itself says whether a stop cut it short.
        reporting.ends_by_interrupt();
        let mut pcap = self.create(self.pcap.as_deref(), new)?;
        let csv = self.create(self.csv.as_deref(), FileKind::Csv("second"))?;
        let mut socket = self.link.socket()?;
        let (report, statistics) = {
            let mut tester = Tester::new(catalogue, settings);
            if let Some(file) = &mut pcap {
                tester = tester.record(file);
            }
            let report = match self.has_inputs() {
                true => scenarios.play_with(&mut tester, &mut socket),
                false => prepaid.serve(&mut tester, &mut socket),
            };
            (report, tester.statistics().clone())
        };
        drop(socket);
        let recorded = pcap.map_or(Ok(()), OutputFile::finish);
        let tabled = csv.map_or(Ok(()), |mut file| match statistics.write_csv(&mut file) {
            Ok(()) => file.finish(),
            Err(error) => Err(Failure::writing(file.name().display(), &error)),
        });
        let delivered = reporting.deliver(report);
        recorded.and(tabled).and(delivered)
    }
}

fn write_scenarios(scenarios: &Scenarios<'_>, file: OutputFile) -> Outcome {
    if scenarios.written().is_empty() {
        return Err(Failure::Usage(
            "--write-scenario needs a capture to write one of".into(),
        ));
    }
    let name = file.name().display().to_string();
    file.finish_with(scenarios.written())?;
    scenarios
        .notes()
        .iter()
        .for_each(|note| output::note(printable(note)));
    let count = counted(scenarios.names().len() as u64, "scenario");
    let name = if name == "-" {
        "standard output"
    } else {
        &name
    };
    output::note(format_args!("{count} written to {name}"));
    Ok(())
}
