//! `sigcodec decode`

use std::ffi::OsString;

use sigcodec::{Catalogue, Converter};

use crate::failure::Outcome;
use crate::hint::Hints;
use crate::showing::Showing;
use crate::stream::Stream;
use crate::subject::{Naming, recogniser};

/// Turn BER into attribute trees, one line of JSON a message
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec decode EventReportBCSM --variant cs1 300b800109a206a70480028090")]
pub struct Arguments {
    #[command(flatten)]
    naming: Naming,
    /// Hex, or a file of hex, dumps or binary BER [default: standard input]
    input: Option<OsString>,
    #[command(flatten)]
    showing: Showing,
    /// Warn of faults that leave the rest readable, and go on
    #[arg(long)]
    lenient: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let subject = self.naming.subject(catalogue)?;
        let options = self.showing.options().lenient(self.lenient);
        let mut converter = Converter::new(catalogue, subject, options);
        let mut hints = Hints::new("decode", catalogue, subject);
        let mut buffer = Vec::new();
        let recognise = recogniser(catalogue, subject);
        Stream::new().messages(self.input.as_deref(), &recognise, |stream, octets| {
            let content = match converter.decode(octets) {
                Ok(content) => content,
                Err(error) => return stream.refuse(&error, hints.octets(octets, &error)),
            };
            stream.warn(content.warnings())?;
            buffer.clear();
            content.write_json(&mut buffer);
            stream.stdout.tree(&buffer)?;
            if !self.naming.names_variant()
                && let Some(note) = hints.unknown_members(octets, &buffer)
            {
                stream.tell("note", note)?;
            }
            Ok(())
        })
    }
}
