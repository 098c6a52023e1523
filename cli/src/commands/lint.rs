//! `sigcodec lint`

use std::ffi::OsString;

use sigcodec::{Catalogue, Converter, Options};

use crate::failure::Outcome;
use crate::hint::Hints;
use crate::stream::Stream;
use crate::subject::{Naming, recogniser};

/// Report where messages depart from the standard; exit code 1 on a finding
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec lint EventReportBCSM --variant camel3 3003800105")]
pub struct Arguments {
    #[command(flatten)]
    naming: Naming,
    /// Hex, or a file of hex, dumps or binary BER [default: standard input]
    input: Option<OsString>,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let subject = self.naming.subject(catalogue)?;
        // What strict decoding would refuse becomes a finding.
        let mut converter = Converter::new(catalogue, subject, Options::new().lenient(true));
        let mut hints = Hints::new("lint", catalogue, subject);
        let recognise = recogniser(catalogue, subject);
        Stream::new().messages(self.input.as_deref(), &recognise, |stream, octets| {
            let report = match converter.decode(octets) {
                Ok(content) => content.lint(),
                Err(error) => return stream.refuse(&error, hints.octets(octets, &error)),
            };
            if !report.findings().is_empty() {
                stream.fail();
            }
            stream.stdout.json(&report.to_value().to_string())
        })
    }
}
