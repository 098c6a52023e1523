//! `sigcodec capture`

mod choice;
mod dialogues;
mod filter;
mod guess;
mod line;
mod object;
mod party;
mod report;
mod trace;

use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;

use sigcodec::Catalogue;
use sigcodec_capture::{Label, Reader};

use crate::failure::{Failure, Outcome};
use crate::input::open_file;
use crate::showing::Showing;
use choice::Chooser;
use filter::Filter;
use report::Report;
use trace::Trace;

/// Decode the TCAP messages of a capture, one line of JSON a message
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec capture samples/prepaid-call.pcap --operation ApplyChargingReport")]
pub struct Arguments {
    /// A pcap or pcapng file, gzipped or not, or - for standard input
    file: PathBuf,
    /// The form of MTP3 routing labels and SCCP addresses
    #[arg(long, value_enum, default_value = "auto")]
    mtp3: Mtp3,
    /// The variant of subsystem N where no application context was seen; may be repeated
    #[arg(long = "ssn", value_name = "N=VARIANT", value_parser = subsystem, value_delimiter = ',')]
    subsystems: Vec<(u8, String)>,
    /// The variant of every other subsystem where no application context was seen
    #[arg(long, value_name = "V")]
    variant: Option<String>,
    /// Take only messages with this operation, by name or code; may be repeated
    #[arg(long = "operation", value_name = "NAME", value_delimiter = ',')]
    operations: Vec<String>,
    /// Print one report of the findings by rule, operation and sender; exit code 1 on a finding
    #[arg(long)]
    lint: bool,
    #[command(flatten)]
    showing: Showing,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mtp3 {
    /// Detected for each message
    Auto,
    /// 14-bit point codes
    Itu,
    /// 24-bit point codes and ANSI addresses
    Ansi,
    /// 24-bit point codes
    China,
    /// 16-bit point codes
    Japan,
}

impl Mtp3 {
    fn label(self) -> Option<Label> {
        match self {
            Self::Auto => None,
            Self::Itu => Some(Label::Itu),
            Self::Ansi => Some(Label::Ansi),
            Self::China => Some(Label::China),
            Self::Japan => Some(Label::Japan),
        }
    }
}

fn subsystem(text: &str) -> Result<(u8, String), &'static str> {
    text.split_once('=')
        .and_then(|(number, variant)| Some((number.parse().ok()?, variant.to_owned())))
        .ok_or("expected a subsystem number of 0 to 255 and a variant, such as 152=camel2")
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let options = self.showing.options().lenient(true);
        let trace = Trace::new(
            sigcodec::tcap::Codec::new(catalogue, options),
            Chooser::new(catalogue, &self.subsystems, self.variant.as_deref())?,
            Filter::new(catalogue, &self.operations)?,
            self.lint.then(Report::default),
        );
        let (name, input) = self.open()?;
        let reader = Reader::new(input, self.mtp3.label())
            .map_err(|error| Failure::Fault(format!("{name}: {error}")))?;
        trace.follow(reader)
    }

    fn open(&self) -> Outcome<(String, Box<dyn Read>)> {
        if self.file.as_os_str() == "-" {
            if io::stdin().is_terminal() {
                return Err(Failure::Usage(
                    "standard input is a terminal; pipe a capture in, or name a file".into(),
                ));
            }
            return Ok(("standard input".into(), Box::new(io::stdin())));
        }
        let name = self.file.display().to_string();
        Ok((name, Box::new(open_file(&self.file)?)))
    }
}
