//! `sigcodec encode`

use std::ffi::OsString;

use sigcodec::{Catalogue, Codec, Options, hex};

use crate::failure::Outcome;
use crate::hint::Hints;
use crate::stream::Stream;
use crate::subject::Naming;

/// Turn attribute trees into BER, one line of hex a tree
#[derive(clap::Args)]
#[command(after_help = r#"Example:
  sigcodec encode ReleaseCall --variant camel2 '{"initialCallSegment_cause":16}'"#)]
pub struct Arguments {
    #[command(flatten)]
    naming: Naming,
    /// JSON, or a file of it [default: standard input]
    input: Option<OsString>,
    /// Warn of values out of range, missing members and helpers that disagree, and go on
    #[arg(long)]
    lenient: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let subject = self.naming.subject(catalogue)?;
        let mut codec = Codec::new(Options::new().lenient(self.lenient));
        let mut hints = Hints::new("encode", catalogue, subject);
        let mut octets = Vec::new();
        Stream::new().trees(self.input.as_deref(), |stream, json| {
            octets.clear();
            match subject.encode(&mut codec, json, &mut octets) {
                Ok(warnings) => stream.warn(&warnings)?,
                Err(error) => return stream.refuse(&error, hints.tree(json, &error)),
            }
            stream.stdout.line(&hex::encode(&octets))
        })
    }
}
