//! Writes a trace again with nothing in it that tells of a subscriber or a network.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use sigcodec::display::counted;
use sigcodec::schema::Fact;
use sigcodec::{Anonymiser, Catalogue, Numbering, Options, Variant, tcap};

use crate::envelope::{Envelope, MAX_DIGITS};
use crate::wire::DigitsBuf;
use crate::{Entry, Item, Notice, Trace, WriteError, Writer};

/// Writes the messages of a [`Trace`](crate::Trace) as an anonymous capture. This is
/// `sigcodec anonymise`, and it displays as that command's closing line.
///
/// Each frame is built anew around the message that a [`sigcodec::Anonymiser`] gives, so nothing of
/// the layers below it is carried over but the time, the subsystems and the form of the addresses.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::{AnonymousWriter, Trace};
///
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add_file("../samples/prepaid-call.pcap");
/// let mut writer = AnonymousWriter::new(Vec::new())?;
/// writer.write_trace(&mut trace, |notice| eprintln!("{notice}"))?;
/// let title = [0x44, 0x77, 0x00, 0x09, 0x00, 0x10];
/// assert!(!writer.finish()?.windows(6).any(|octets| octets == title));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct AnonymousWriter<W> {
    anonymiser: Anonymiser,
    writer: Writer<W>,
    messages: u64,
    /// How many messages were read as each variant that was a guess.
    guesses: BTreeMap<String, u64>,
}

/// Why [`AnonymousWriter::write_trace`] stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AnonymiseError {
    /// An input is no capture.
    #[error("{name}: {error}")]
    Unopened {
        /// The input's name.
        name: String,
        /// What is wrong with it.
        error: crate::OpenError,
    },
    /// A message does not fit a frame.
    #[error("frame {frame}: {error}")]
    Frame {
        /// The message's frame in the input.
        frame: u64,
        /// What is wrong with it.
        error: WriteError,
    },
    /// Writing failed.
    #[error(transparent)]
    Io(io::Error),
}

/// What one thread has made of consecutive messages.
#[derive(Default)]
struct Batch<'c> {
    anonymiser: Option<Anonymiser>,
    frames: Vec<Frame<'c>>,
}

struct Frame<'c> {
    number: u64,
    envelope: Envelope,
    octets: Vec<u8>,
    variant: Option<&'c Variant>,
    is_guess: bool,
    /// `octets` are still the real ones. They play an announcement, and what becomes of its id
    /// depends on the messages before.
    is_deferred: bool,
}

impl<W: Write> AnonymousWriter<W> {
    /// A writer with a key from the operating system, which is never shown or stored.
    pub fn new(output: W) -> io::Result<Self> {
        let mut key = [0; 16];
        getrandom::fill(&mut key).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self::with(output, Anonymiser::new(key)))
    }

    /// A writer whose substitutes are those of `anonymiser`.
    pub fn with(output: W, anonymiser: Anonymiser) -> Self {
        Self {
            anonymiser,
            writer: Writer::deferred(output),
            messages: 0,
            guesses: BTreeMap::new(),
        }
    }

    /// See [`Anonymiser::keep_networks`].
    #[must_use]
    pub fn keep_networks(mut self, keeps: bool) -> Self {
        self.anonymiser = self.anonymiser.keep_networks(keeps);
        self
    }

    /// Writes one frame.
    pub fn write(&mut self, entry: &Entry<'_, '_>) -> Result<(), WriteError> {
        let frame = Frame::of(entry, &mut self.anonymiser, false);
        self.write_frame(&frame)
    }

    /// Writes all that remains of `trace`, on as many threads as [`Trace::jobs`] allows. `tell` gets
    /// the trace's notices, and then the note of [`guesses`](Self::guesses).
    pub fn write_trace<'c>(
        &mut self,
        trace: &mut Trace<'c>,
        mut tell: impl FnMut(Notice),
    ) -> Result<(), AnonymiseError> {
        let (model, mut codec) = (self.anonymiser.fork(), lenient_codec());
        let gather = |entry: &Entry<'_, 'c>, batch: &mut Batch<'c>| {
            let anonymiser = batch.anonymiser.get_or_insert_with(|| model.fork());
            let is_deferred = entry.message().is_some_and(plays_announcement);
            batch.frames.push(Frame::of(entry, anonymiser, is_deferred));
        };
        trace.process(gather, |item| match item {
            Item::Read(batch) => self.write_batch(batch, &mut codec),
            Item::Notice(Notice::Unopened { name, error }) => {
                Err(AnonymiseError::Unopened { name, error })
            }
            Item::Notice(notice) => {
                tell(notice);
                Ok(())
            }
        })?;
        self.guesses().into_iter().for_each(tell);
        Ok(())
    }

    fn write_batch<'c>(
        &mut self,
        batch: &mut Batch<'c>,
        codec: &mut tcap::Codec<'c>,
    ) -> Result<(), AnonymiseError> {
        if let Some(fork) = &mut batch.anonymiser {
            self.anonymiser.take_counts(fork);
        }
        batch.frames.drain(..).try_for_each(|mut frame| {
            if frame.is_deferred {
                frame.octets = match codec.decode_with(&frame.octets, |_| frame.variant) {
                    Ok(message) => self.anonymiser.message(&message),
                    Err(_) => unreadable(&frame.octets, &mut self.anonymiser),
                };
            }
            self.write_frame(&frame).map_err(|error| match error {
                WriteError::Io(error) => AnonymiseError::Io(error),
                error => AnonymiseError::Frame {
                    frame: frame.number,
                    error,
                },
            })
        })
    }

    fn write_frame(&mut self, frame: &Frame<'_>) -> Result<(), WriteError> {
        self.writer.write_exactly(&frame.envelope, &frame.octets)?;
        self.messages += 1;
        if let Some(variant) = frame.variant.filter(|_| frame.is_guess) {
            *self.guesses.entry(variant.name().into()).or_default() += 1;
        }
        Ok(())
    }

    /// A note of the variants that were guessed, if any were. Under a wrong variant, a few digits
    /// of a number can pass for a harmless member.
    pub fn guesses(&self) -> Option<Notice> {
        let each = |(name, &count)| format!("{name} for {}", counted(count, "message"));
        let list = Vec::from_iter(self.guesses.iter().map(each)).join(", ");
        (!list.is_empty()).then(|| {
            Notice::Note(format!(
                "the variant is a guess: {list}; under a wrong one a few digits can pass for a \
                 harmless member, so name it with --variant or --ssn"
            ))
        })
    }

    /// The anonymiser, which has the counts.
    pub fn anonymiser(&self) -> &Anonymiser {
        &self.anonymiser
    }

    /// Flushes the output and gives it back.
    pub fn finish(self) -> io::Result<W> {
        self.writer.finish()
    }
}

impl<'c> Frame<'c> {
    fn of(entry: &Entry<'_, 'c>, anonymiser: &mut Anonymiser, is_deferred: bool) -> Self {
        let (carrier, message) = (entry.carrier(), entry.message());
        let mut envelope = Envelope::of(carrier);
        for end in [&mut envelope.calling, &mut envelope.called] {
            end.label = anonymiser.point_code(end.label);
            end.point_code = end.point_code.map(|code| anonymiser.point_code(code));
            let numbering = Numbering::of_address(end.nature_of_address, end.numbering_plan);
            end.digits = end.digits.take().and_then(|digits| {
                let digits = digits.as_digits().ascii().take(MAX_DIGITS).map(char::from);
                DigitsBuf::parse(&anonymiser.number(&String::from_iter(digits), numbering))
            });
        }
        Self {
            number: carrier.frame,
            envelope,
            octets: match message {
                Some(_) if is_deferred => carrier.payload.to_vec(),
                Some(message) => anonymiser.message(&message),
                None => unreadable(carrier.payload, anonymiser),
            },
            variant: message.and_then(|message| message.variant()),
            is_guess: entry.is_guess(),
            is_deferred,
        }
    }
}

fn lenient_codec<'c>() -> tcap::Codec<'c> {
    tcap::Codec::new(Catalogue::builtin(), Options::new().lenient(true))
}

fn plays_announcement(message: tcap::Message<'_, '_>) -> bool {
    let mut parameters = message.components().filter_map(|it| it.parameter());
    parameters.any(|tree| tree.root().find(Fact::Announcement).is_some())
}

/// What stands for a message that cannot be read. Its transaction ids keep the dialogue whole.
fn unreadable(payload: &[u8], anonymiser: &mut Anonymiser) -> Vec<u8> {
    let (blank, mut codec) = (anonymiser.blank(payload), lenient_codec());
    match codec.decode_head(payload, None) {
        Ok(head) => anonymiser.message(&head),
        Err(_) => {
            let start = codec.salvage(payload, |_| None);
            start.map_or(blank, |start| anonymiser.message(&start))
        }
    }
}

impl<W> fmt::Display for AnonymousWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} written: {} replaced, {} blanked",
            counted(self.messages, "message"),
            counted(self.anonymiser.replaced(), "value"),
            counted(self.anonymiser.blanked(), "octet"),
        )
    }
}
