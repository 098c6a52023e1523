//! `sigcodec decode`

use sigcodec::Catalogue;

use crate::failure::Outcome;
use crate::hint::has_unread;
use crate::reading;
use crate::showing::Showing;
use crate::stream::Stream;
use crate::target::Target;

/// Turn BER into attribute trees, one line of JSON a message
#[derive(clap::Args)]
#[command(
    after_help = "OPERATION may be left out, and the input may be of any layer from Ethernet up.

Example:
  sigcodec decode EventReportBCSM --variant cs1 300b800109a206a70480028090"
)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    showing: Showing,
    /// Warn of faults that leave the rest readable, and go on
    #[arg(long)]
    lenient: bool,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let options = self.showing.options().lenient(self.lenient);
        let mut buffer = Vec::new();
        reading::each(
            &self.target,
            catalogue,
            options,
            Stream::new(),
            |reading, found| {
                let content = match reading.finder.decode(found) {
                    Ok(content) => content,
                    Err(error) => {
                        reading.refuse(found, &error)?;
                        let start = self.lenient.then(|| reading.finder.salvage(found));
                        return start.flatten().map_or(Ok(()), |start| {
                            let start = format!("what can be read is {}", start.to_json());
                            reading.stream.tell("note", start)
                        });
                    }
                };
                reading.stream.warn(content.warnings())?;
                buffer.clear();
                content.write_json(&mut buffer);
                reading.stream.stdout.tree(&buffer)?;
                match has_unread(&content) {
                    true => reading.advise(found),
                    false => Ok(()),
                }
            },
        )
    }
}
