//! From capture files to decoded TCAP messages.
//!
//! The work has two stages. `source` takes the frames in order through the layers, follows the
//! dialogues and picks each message's variant, and leaves what it found in a `batch`. `decoder`
//! then reads the messages of a batch, and needs nothing but the batch to do so, which lets
//! `threads` decode several at once.

mod align;
mod batch;
mod calls;
mod choice;
mod clocks;
mod decoder;
mod dialogues;
mod entry;
mod filter;
mod guess;
mod inputs;
mod json;
mod lint;
mod notice;
mod repeats;
mod source;
mod threads;

use std::io::Read;
use std::path::Path;

use sigcodec::{Catalogue, Error, Options, Variant};

use crate::Label;
use batch::{Batch, Found};
pub use calls::Calls;
pub(crate) use choice::{Choice, Chooser};
use decoder::Decoder;
pub use dialogues::{Membership, Side};
pub use entry::Entry;
use inputs::Origin;
pub(crate) use json::seconds;
use lint::LintBatch;
pub use lint::LintReport;
pub(crate) use notice::counted;
pub use notice::{Notice, TraceSummary};
use repeats::Repeats;
use source::Source;

/// The TCAP messages of one or more captures, each decoded in the variant of its dialogue.
///
/// It streams in a fixed amount of memory. The [crate's example](crate) shows it in use.
pub struct Trace<'c> {
    source: Source<'c>,
    decoder: Decoder<'c>,
    batch: Batch<'c>,
    repeats: Repeats,
    jobs: usize,
    /// An input is no file, and may give its frames as they happen.
    has_readers: bool,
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
            repeats: Repeats::default(),
            jobs: 1,
            has_readers: false,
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
        self.source.placer.chooser.set(Some(ssn), variant);
        self
    }

    /// Does as [`subsystem`](Self::subsystem) for every other subsystem.
    #[must_use]
    pub fn variant(mut self, variant: &'c Variant) -> Self {
        self.source.placer.chooser.set(None, variant);
        self
    }

    /// Takes only the messages with this operation or error, by name, or with this operation code.
    /// Each call adds one.
    pub fn operation(mut self, name: &str) -> Result<Self, Error> {
        self.decoder.select(name)?;
        Ok(self)
    }

    /// Sets how many threads [`process`](Self::process) and [`lint`](Self::lint) may decode on: 1
    /// unless set. The results do not depend on it.
    #[must_use]
    pub fn jobs(mut self, threads: usize) -> Self {
        self.jobs = threads;
        self
    }

    /// Sets how many dialogues may be open at once: 1,000,000 unless set. Beyond that, the one that
    /// has been quiet the longest is forgotten.
    #[must_use]
    pub fn max_open(mut self, dialogues: usize) -> Self {
        self.source
            .placer
            .chooser
            .dialogues
            .set_most_open(dialogues);
        self
    }

    /// Whether its [jobs](Self::jobs) allow more than one thread.
    pub fn has_threads(&self) -> bool {
        self.jobs > 1
    }

    /// Adds a capture, which notices call `name`. The captures of a trace are merged by time, so
    /// dialogues and fragments may span them. A note gives the number of each one's first frame.
    pub fn add(&mut self, name: impl Into<String>, input: impl Read + Send + 'c) {
        self.has_readers = true;
        self.has_ended = false;
        self.source
            .inputs
            .add(name.into(), Origin::Reader(Box::new(input)));
    }

    /// Adds a capture file, which is kept open only while its frames are due.
    pub fn add_file(&mut self, path: impl AsRef<Path>) {
        let path = path.as_ref().to_owned();
        let name = path.display().to_string();
        self.has_ended = false;
        self.source.inputs.add(name, Origin::Path(path));
    }

    /// The next message or notice. It waits for no more input than that takes.
    pub fn read(&mut self) -> Option<Item<Entry<'_, 'c>>> {
        loop {
            let notice = match self.batch.found.pop_front() {
                Some(Found::Notice(notice)) => notice,
                Some(Found::Gap(_)) => continue,
                Some(Found::Message(held)) => match self.decoder.withholds(&self.batch, &held) {
                    None => return self.decoder.read(&self.batch, &held),
                    Some(Some(notice)) => notice,
                    Some(None) => continue,
                },
                None if self.has_ended => return None,
                None => {
                    if !self.source.fill(&mut self.batch) {
                        self.has_ended = true;
                        let closing = self.repeats.closing_notes();
                        let closing = closing.chain(self.decoder.tally.closing_note());
                        self.batch.found.extend(closing.map(Found::Notice));
                    }
                    continue;
                }
            };
            if let Some(notice) = self.repeats.admit(notice) {
                return Some(Item::Notice(notice));
            }
        }
    }

    /// Whether the next [`read`](Self::read) may have to wait for input, which is the moment to
    /// flush output.
    pub fn may_wait(&self) -> bool {
        !matches!(self.batch.found.front(), Some(Found::Message(_))) || self.decoder.is_selective()
    }

    /// Lints all the messages that remain. It stops early if `tell` fails on a notice.
    pub fn lint<E>(
        &mut self,
        mut tell: impl FnMut(Notice) -> Result<(), E>,
    ) -> Result<LintReport<'c>, E> {
        let (mut report, filter) = (LintReport::default(), self.decoder.filter.clone());
        self.decoder.is_linting = true;
        let gather = |entry: &Entry<'_, 'c>, found: &mut LintBatch<'c>| found.add(entry, &filter);
        self.process(gather, |item| match item {
            Item::Read(found) => {
                report.absorb(found);
                Ok(())
            }
            Item::Notice(notice) => tell(notice),
        })?;
        self.decoder.tally.findings = Some(report.count());
        Ok(report)
    }

    /// The totals so far.
    pub fn summary(&self) -> TraceSummary {
        self.source.summary(&self.decoder)
    }
}
