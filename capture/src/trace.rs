//! From capture files to decoded TCAP messages.
//!
//! The work has two stages. `source` takes the frames in order through the layers, follows the
//! dialogues and picks each message's variant, and leaves what it found in a `batch`. `decoder`
//! then reads the messages of a batch, and needs nothing but the batch to do so.

mod batch;
mod choice;
mod decoder;
mod dialogues;
mod entry;
mod filter;
mod guess;
mod line;
mod notice;
mod party;
mod report;
mod source;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sigcodec::{Catalogue, Error, Options, Variant};

use crate::Label;
use batch::{Batch, Found};
use decoder::Decoder;
pub use entry::Entry;
pub use notice::{Notice, Summary};
pub use party::Party;
pub use report::LintReport;
use source::Source;

/// The TCAP messages of one or more captures, each decoded in the variant of its dialogue.
///
/// It streams in a fixed amount of memory. The [crate's example](crate) shows it in use.
pub struct Trace<'c> {
    source: Source<'c>,
    decoder: Decoder<'c>,
    batch: Batch<'c>,
    has_ended: bool,
}

/// What a [`Trace`] gives, in the order of the frames.
#[derive(Debug)]
pub enum Item<T> {
    /// What was read.
    Read(T),
    /// Something that the user should be told.
    Notice(Notice),
}

impl<'c> Trace<'c> {
    /// A trace with no input yet. Whatever `options` say, it decodes leniently.
    pub fn new(catalogue: &'c Catalogue, options: Options) -> Self {
        let options = options.lenient(true);
        Self {
            source: Source::new(catalogue, options),
            decoder: Decoder::new(catalogue, options),
            batch: Batch::default(),
            has_ended: false,
        }
    }

    /// Sets the form of routing labels and addresses, which is otherwise detected.
    #[must_use]
    pub fn label(mut self, label: Label) -> Self {
        self.source.layers.set_label(label);
        self
    }

    /// Sets the variant of a subsystem, for dialogues whose application context was not seen.
    #[must_use]
    pub fn subsystem(mut self, ssn: u8, variant: &'c Variant) -> Self {
        self.source.chooser.set(Some(ssn), variant);
        self
    }

    /// Does as [`subsystem`](Self::subsystem) for every other subsystem.
    #[must_use]
    pub fn variant(mut self, variant: &'c Variant) -> Self {
        self.source.chooser.set(None, variant);
        self
    }

    /// Takes only the messages with this operation or error, by name, or with this operation code.
    /// Each call adds one.
    pub fn operation(mut self, name: &str) -> Result<Self, Error> {
        self.decoder.select(name)?;
        Ok(self)
    }

    /// Adds a capture after the earlier ones. Notices call it `name`.
    pub fn add(&mut self, name: impl Into<String>, input: impl Read + Send + 'c) {
        self.source.add(name.into(), || Ok(input));
    }

    /// Adds a capture file, which is opened when its turn comes.
    pub fn add_file(&mut self, path: impl AsRef<Path>) {
        let path = path.as_ref().to_owned();
        let name = path.display().to_string();
        self.source.add(name, || File::open(path));
    }

    /// The next message or notice. It waits for no more input than that takes.
    pub fn read(&mut self) -> Option<Item<Entry<'_, 'c>>> {
        loop {
            match self.batch.found.pop_front() {
                Some(Found::Notice(notice)) => return Some(Item::Notice(notice)),
                Some(Found::Message(held)) if self.decoder.selects(&self.batch, &held) => {
                    return self.decoder.read(&self.batch, &held);
                }
                Some(Found::Message(_)) => {}
                None if self.has_ended => return None,
                None if self.source.fill(&mut self.batch) => {}
                None => {
                    self.has_ended = true;
                    let closing = self.decoder.tally.closing_note();
                    self.batch.found.extend(closing.map(Found::Notice));
                }
            }
        }
    }

    /// Whether the next [`read`](Self::read) may have to wait for input, which is the moment to
    /// flush output.
    pub fn may_wait(&self) -> bool {
        self.batch.found.is_empty() || self.decoder.is_selective()
    }

    /// Lints all the messages that remain. It stops early if `tell` fails on a notice.
    pub fn lint<E>(
        &mut self,
        mut tell: impl FnMut(Notice) -> Result<(), E>,
    ) -> Result<LintReport<'c>, E> {
        let (mut report, filter) = (LintReport::default(), self.decoder.filter.clone());
        while let Some(item) = self.read() {
            match item {
                Item::Read(entry) => report.add(&entry, &filter).map_or(Ok(()), &mut tell)?,
                Item::Notice(notice) => tell(notice)?,
            }
        }
        self.decoder.tally.findings = Some(report.count());
        Ok(report)
    }

    /// The totals so far.
    pub fn summary(&self) -> Summary {
        self.source.summary(&self.decoder)
    }
}
