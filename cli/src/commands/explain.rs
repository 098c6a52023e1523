//! `sigcodec explain`

use sigcodec::{Catalogue, Options};

use crate::failure::Outcome;
use crate::hint::has_unread;
use crate::listing::Listing;
use crate::reading;
use crate::stream::Stream;
use crate::target::Target;

/// Show a message's octets beside their paths and meanings, and where a bad one goes wrong
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec explain EventReportBCSM --variant cs1 300b800109a206a70480028090")]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// Mark faults that leave the rest readable, and go on
    #[arg(long)]
    lenient: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let (options, stream) = (Options::new().lenient(self.lenient), Stream::new());
        let mut listing = Listing::new(stream.stdout.clone());
        reading::each(
            &self.target,
            catalogue,
            options,
            stream,
            |reading, found| {
                let explanation = reading.finder.explain(found);
                listing.write(found.octets(), &explanation)?;
                reading.stream.warn(explanation.warnings())?;
                match reading
                    .finder
                    .decode(found)
                    .map(|content| has_unread(&content))
                {
                    Ok(true) => reading.advise(found),
                    Ok(false) => Ok(()),
                    Err(error) => reading.refuse(found, &error),
                }
            },
        )
    }
}
