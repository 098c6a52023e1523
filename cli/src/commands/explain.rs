//! `sigcodec explain`

use std::ffi::OsString;

use sigcodec::{Catalogue, Converter, Options};

use crate::failure::Outcome;
use crate::hint::Hints;
use crate::listing::Listing;
use crate::stream::Stream;
use crate::subject::{Naming, recogniser};

/// Show a message's octets beside their paths and meanings, and where a bad one goes wrong
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec explain EventReportBCSM --variant cs1 300b800109a206a70480028090")]
pub struct Arguments {
    #[command(flatten)]
    naming: Naming,
    /// Hex, or a file of hex, dumps or binary BER [default: standard input]
    input: Option<OsString>,
    /// Mark faults that leave the rest readable, and go on
    #[arg(long)]
    lenient: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let subject = self.naming.subject(catalogue)?;
        let mut converter =
            Converter::new(catalogue, subject, Options::new().lenient(self.lenient));
        let mut hints = Hints::new("explain", catalogue, subject);
        let stream = Stream::new();
        let mut listing = Listing::new(stream.stdout.clone());
        let recognise = recogniser(catalogue, subject);
        stream.messages(self.input.as_deref(), &recognise, |stream, octets| {
            let explanation = converter.explain(octets);
            listing.write(octets, &explanation)?;
            stream.warn(explanation.warnings())?;
            match explanation.error() {
                Some(error) => stream.refuse(error, hints.octets(octets, error)),
                None => Ok(()),
            }
        })
    }
}
