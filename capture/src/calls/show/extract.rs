//! Some dialogues as a capture of their own.

use std::io::Write;

use crate::calls::Dialogue;
use crate::envelope::Envelope;
use crate::{WriteError, Writer};

/// The capture that `sigcodec calls --pcap` writes. Each frame is built anew around one message, with
/// its time and addresses, so nothing that was bundled with the message comes along.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::calls::{Calls, Extract};
/// use sigcodec_capture::{Item, Trace};
///
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add_file("../samples/prepaid-call.pcap");
/// let mut extract = Extract::default();
/// for item in Calls::new(trace).number("447700900123").frames() {
///     if let Item::Read(call) = item {
///         extract.add(&call);
///     }
/// }
/// assert!(extract.write(Vec::new())?.len() > 1000);
/// # Ok::<(), sigcodec_capture::WriteError>(())
/// ```
#[derive(Debug, Default)]
pub struct Extract {
    /// Dialogues come as they end, so their messages wait here to be put in order.
    messages: Vec<(u64, Box<Envelope>, Box<[u8]>)>,
}

impl Extract {
    /// Adds the messages of a dialogue that was read with [`frames`](crate::calls::Calls::frames),
    /// without their copies.
    pub fn add(&mut self, dialogue: &Dialogue<'_>) {
        let kept = dialogue
            .messages
            .iter()
            .filter(|it| it.remark != Some("copy"));
        let own = kept.filter_map(|it| Some((it.frame, it.envelope.clone()?, it.octets.clone())));
        self.messages.extend(own);
    }

    /// Writes the messages in the order of their times, and gives the output back.
    pub fn write<W: Write>(mut self, output: W) -> Result<W, WriteError> {
        (self.messages).sort_by_key(|(frame, envelope, _)| (envelope.time, *frame));
        let mut writer = Writer::deferred(output);
        for (_, envelope, octets) in &self.messages {
            writer.write_exactly(envelope, octets)?;
        }
        Ok(writer.finish()?)
    }
}
