//! `sigcodec lint`

use sigcodec::{Catalogue, Options};

use crate::failure::Outcome;
use crate::hint::has_unread;
use crate::reading;
use crate::stream::Stream;
use crate::target::Target;

/// Report where messages depart from the standard; exit code 1 on a finding
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec lint EventReportBCSM --variant camel3 3003800105")]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        crate::failure::start_judging();
        // What strict decoding would refuse becomes a finding.
        let options = Options::new().lenient(true);
        reading::each(
            &self.target,
            catalogue,
            options,
            Stream::new(),
            |reading, found| {
                let (report, has_unread) = match reading.finder.decode(found) {
                    Ok(content) => (content.lint(), has_unread(&content)),
                    Err(error) => return reading.refuse(found, &error),
                };
                if reading.is_damaged || !report.findings().is_empty() {
                    reading.stream.fail();
                }
                reading.stream.stdout.json(&report.to_value().to_string())?;
                if !report.unchecked().is_empty() {
                    let paths = report.unchecked().join(", ");
                    reading
                        .stream
                        .tell("note", format_args!("not read, so not checked: {paths}"))?;
                }
                match has_unread {
                    true => reading.advise(found),
                    false => Ok(()),
                }
            },
        )
    }
}
