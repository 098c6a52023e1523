//! Writes a trace again with nothing in it that tells of a subscriber or a network.

use std::fmt;
use std::io::{self, Write};

use sigcodec::{Anonymiser, Catalogue, Options, tcap};

use crate::envelope::{Envelope, MAX_DIGITS};
use crate::trace::counted;
use crate::wire::DigitsBuf;
use crate::{Entry, WriteError, Writer};

/// Writes the messages of a [`Trace`](crate::Trace) as an anonymous capture. This is
/// `sigcodec anonymise`, and it displays as that command's closing line.
///
/// Each frame is built anew around the message that a [`sigcodec::Anonymiser`] gives, so nothing of
/// the layers below it is carried over but the time, the subsystems and the form of the addresses.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::{AnonymousWriter, Item, Trace};
///
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add_file("../samples/prepaid-call.pcap");
/// let mut writer = AnonymousWriter::new(Vec::new())?;
/// while let Some(item) = trace.read() {
///     if let Item::Read(entry) = item {
///         writer.write(&entry)?;
///     }
/// }
/// let title = [0x44, 0x77, 0x00, 0x09, 0x00, 0x10];
/// assert!(!writer.finish()?.windows(6).any(|octets| octets == title));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct AnonymousWriter<W> {
    anonymiser: Anonymiser,
    writer: Writer<W>,
    /// For the head of a message whose rest cannot be read.
    codec: tcap::Codec<'static>,
    messages: u64,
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
            codec: tcap::Codec::new(Catalogue::builtin(), Options::new().lenient(true)),
            messages: 0,
        }
    }

    /// Writes one frame.
    pub fn write(&mut self, entry: &Entry<'_, '_>) -> Result<(), WriteError> {
        let (anonymiser, payload) = (&mut self.anonymiser, entry.carrier().payload);
        let octets = match entry.message() {
            Some(message) => anonymiser.message(&message),
            None => {
                let blank = anonymiser.blank(payload);
                // Its transaction ids keep the dialogue whole.
                match self.codec.decode_head(payload, None) {
                    Ok(head) => anonymiser.message(&head),
                    Err(_) => {
                        let start = self.codec.salvage(payload, |_| None);
                        start.map_or(blank, |start| anonymiser.message(&start))
                    }
                }
            }
        };
        let mut envelope = Envelope::of(entry.carrier());
        for end in [&mut envelope.calling, &mut envelope.called] {
            end.label = anonymiser.point_code(end.label);
            end.point_code = end.point_code.map(|code| anonymiser.point_code(code));
            end.digits = end.digits.take().and_then(|digits| {
                let mut digits = digits.to_string();
                digits.truncate(MAX_DIGITS);
                DigitsBuf::parse(&anonymiser.digits(&digits))
            });
        }
        self.writer.write_exactly(&envelope, &octets)?;
        self.messages += 1;
        Ok(())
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
