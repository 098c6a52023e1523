//! The arguments that say which captures to read, and how.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use sigcodec::{Catalogue, Options};
use sigcodec_capture::{Label, Trace};

use crate::failure::{Failure, Outcome};
use crate::input::open_file;
use crate::interrupt::{self, Pipe};

/// FILE, `--mtp3`, `--ssn`, `--variant`, `--jobs` and `--max-open`.
#[derive(Clone, clap::Args)]
pub struct Tracing {
    /// A pcap or pcapng file or a text dump, gzipped or not, or - for standard input; several are merged by time
    #[arg(required = true, value_name = "FILE")]
    captures: Vec<PathBuf>,
    /// The form of MTP3 routing labels and SCCP addresses
    #[arg(long, value_enum, default_value = "auto")]
    mtp3: Mtp3,
    /// The variant of subsystem N where no application context was seen; may be repeated
    #[arg(long = "ssn", value_name = "N=VARIANT", value_parser = subsystem, value_delimiter = ',')]
    subsystems: Vec<(u8, String)>,
    /// The variant of every other subsystem where no application context was seen
    #[arg(long, value_name = "V")]
    variant: Option<String>,
    /// How many threads decode; the output is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// How many dialogues may be open at once [default: 1000000]
    #[arg(long, value_name = "N")]
    max_open: Option<NonZeroUsize>,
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

fn subsystem(text: &str) -> Result<(u8, String), &'static str> {
    text.split_once('=')
        .and_then(|(number, variant)| Some((number.parse().ok()?, variant.to_owned())))
        .ok_or("expected a subsystem number of 0 to 255 and a variant, such as 152=camel2")
}

impl Tracing {
    /// The same arguments for one of the captures.
    pub fn only(&self, at: usize) -> Self {
        Self {
            captures: vec![self.captures[at].clone()],
            ..self.clone()
        }
    }

    /// Whether an input is a pipe or the like, which may give its frames as they happen.
    pub fn is_live(&self) -> bool {
        self.captures
            .iter()
            .any(|path| path.as_os_str() == "-" || !path.is_file())
    }

    pub fn trace<'c>(&self, catalogue: &'c Catalogue, options: Options) -> Outcome<Trace<'c>> {
        let variant = |name: &str| catalogue.variant(name).map_err(Failure::unknown_name);
        let jobs = (self.jobs).map_or_else(sigcodec_capture::parallel::cores, usize::from);
        let trace = Trace::new(catalogue, options).jobs(jobs);
        let mut trace = match self.mtp3 {
            Mtp3::Auto => trace,
            Mtp3::Itu => trace.label(Label::Itu),
            Mtp3::Ansi => trace.label(Label::Ansi),
            Mtp3::China => trace.label(Label::China),
            Mtp3::Japan => trace.label(Label::Japan),
        };
        if let Some(most) = self.max_open {
            trace = trace.max_open(most.get());
        }
        for (at, (ssn, name)) in self.subsystems.iter().enumerate() {
            if self.subsystems[..at]
                .iter()
                .any(|(earlier, _)| earlier == ssn)
            {
                return Err(Failure::Usage(format!("--ssn names subsystem {ssn} twice")));
            }
            trace = trace.subsystem(*ssn, variant(name)?);
        }
        if let Some(name) = &self.variant {
            trace = trace.variant(variant(name)?);
        }
        for path in &self.captures {
            add(&mut trace, path)?;
        }
        Ok(trace)
    }
}

fn add(trace: &mut Trace<'_>, path: &Path) -> Outcome {
    if path.as_os_str() != "-" {
        // A wrong name is refused before anything is read. A named pipe may be opened only once.
        if path.is_file() || path.is_dir() || !path.exists() {
            open_file(path)?;
        } else if interrupt::is_caught() {
            let (name, path) = (path.display().to_string(), path.to_owned());
            trace.add(name, Pipe::new(|| std::fs::File::open(path)));
            return Ok(());
        }
        trace.add_file(path);
    } else if io::stdin().is_terminal() {
        return Err(Failure::Usage(
            "standard input is a terminal; pipe a capture in, or name a file".into(),
        ));
    } else if interrupt::is_caught() {
        trace.add("standard input", Pipe::new(|| Ok(io::stdin())));
    } else {
        trace.add("standard input", io::stdin());
    }
    Ok(())
}
