//! Makes up addresses and times for messages that have none.

use std::io::{self, Write};
use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::schema::Part;
use sigcodec::tcap::{self, Message, MessageKind};
use sigcodec::{Catalogue, Options, Schema, Variant, hex};

use crate::{BoundedTable, End, Line, WriteError, Writer};

// Wireshark knows these with no settings.
const CAMEL_SUBSYSTEM: u8 = 146;
const INAP_SUBSYSTEM: u8 = 241;

/// The pairs of point codes that 14 bits hold, 0 aside.
const ROUTES: u32 = 8191;
const MOST_TRANSACTIONS: usize = 65_536;
/// From the range that Ofcom keeps for fiction: the end that begins a dialogue, and the other.
const GLOBAL_TITLES: [&str; 2] = ["447700900001", "447700900002"];

/// Writes messages as a capture that Wireshark opens as the right protocol with no settings.
///
/// Addresses are fictional, and frames are a millisecond apart from the start of 1970, so the same
/// messages give the same file.
///
/// ```
/// let catalogue = sigcodec::Catalogue::builtin();
/// let mut framer = sigcodec_capture::Framer::new(Vec::new(), catalogue)?;
/// framer.write_parameter(catalogue.argument("ReleaseCall", None)?, &[4, 2, 0x80, 0x90])?;
/// assert!(framer.finish()?.windows(4).any(|octets| octets == [4, 2, 0x80, 0x90]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Framer<'c, W> {
    catalogue: &'c Catalogue,
    codec: tcap::Codec<'c>,
    writer: Writer<W>,
    frames: u32,
    /// The end that chose each transaction id.
    transactions: BoundedTable<Vec<u8>, Sender>,
}

#[derive(Clone, Copy)]
struct Sender {
    ssn: u8,
    responds: bool,
}

impl Sender {
    /// Guesses the sender of a message whose dialogue is not known.
    fn of(message: &Message, catalogue: &Catalogue) -> Self {
        let mut parameters = message.components().filter_map(|part| part.parameter());
        let of_parameter = || {
            catalogue
                .variant(parameters.next()?.schema().variant())
                .ok()
        };
        let variant = message.variant().or_else(of_parameter);
        Self {
            ssn: variant.map_or(CAMEL_SUBSYSTEM, subsystem),
            responds: !matches!(
                message.kind(),
                MessageKind::Begin | MessageKind::Unidirectional
            ),
        }
    }
}

fn subsystem(variant: &Variant) -> u8 {
    variant
        .subsystems()
        .first()
        .copied()
        .unwrap_or(INAP_SUBSYSTEM)
}

impl<'c, W: Write> Framer<'c, W> {
    /// Starts a capture. Its header is written with the first frame.
    pub fn new(output: W, catalogue: &'c Catalogue) -> io::Result<Self> {
        Ok(Self {
            catalogue,
            // A parameter that is broken on purpose is carried as it is.
            codec: tcap::Codec::new(catalogue, Options::new().lenient(true)),
            writer: Writer::deferred(output),
            frames: 0,
            transactions: BoundedTable::new(MOST_TRANSACTIONS, usize::MAX),
        })
    }

    /// Writes an argument in a Begin, or a result or an error's parameter in an End, each in a
    /// transaction of its own.
    pub fn write_parameter(&mut self, schema: &Schema, octets: &[u8]) -> Result<(), WriteError> {
        if schema.part() == Part::Type {
            return Err(WriteError::Type(schema.name()));
        }
        let variant = self.catalogue.variant(schema.variant())?;
        let tree = wrapped(schema, variant, octets, self.frames + 1);
        let message = self.codec.read_value(&tree, None)?.encode();
        let sender = Sender {
            ssn: subsystem(variant),
            responds: schema.part() != Part::Argument,
        };
        self.write_frame(sender, 0, &message)
    }

    /// Writes a whole message, in the direction that its transaction ids have had so far.
    pub fn write_message(&mut self, message: &Message) -> Result<(), WriteError> {
        let sender = self.sender(message);
        if let Some(otid) = message.otid() {
            self.transactions
                .insert(otid.to_vec(), sender, 0, |_, _| {});
        }
        self.write_frame(sender, 0, &message.encode())
    }

    /// Writes the octets of a message that belongs to no dialogue, and may be broken.
    pub fn write_lone(
        &mut self,
        octets: &[u8],
        variant: Option<&'c Variant>,
    ) -> Result<(), WriteError> {
        let sender = match self.codec.decode(octets, variant) {
            Ok(message) => Sender::of(&message, self.catalogue),
            Err(_) => Sender {
                ssn: variant.map_or(CAMEL_SUBSYSTEM, subsystem),
                responds: false,
            },
        };
        // Wireshark takes a frame with the ids and point codes of an earlier one for the same
        // dialogue, and reads it in that context.
        self.write_frame(sender, self.frames % ROUTES, octets)
    }

    /// Writes the octets of a line's message with the line's own time and addresses. The file has
    /// nanoseconds if its first frame is written this way.
    pub fn write_line(&mut self, line: &Line<'_>, octets: &[u8]) -> Result<(), WriteError> {
        self.frames += 1;
        self.writer.write_exactly(&line.envelope, octets)
    }

    /// Flushes the output and gives it back.
    pub fn finish(self) -> io::Result<W> {
        self.writer.finish()
    }

    fn sender(&mut self, message: &Message) -> Sender {
        if let Some(receiver) = message.dtid().and_then(|id| self.transactions.get_mut(id)) {
            return Sender {
                responds: !receiver.responds,
                ..*receiver
            };
        }
        Sender::of(message, self.catalogue)
    }

    fn write_frame(
        &mut self,
        sender: Sender,
        route: u32,
        message: &[u8],
    ) -> Result<(), WriteError> {
        let [from, to] = [sender.responds, !sender.responds].map(|responds| End {
            point_code: 1 + 2 * route + u32::from(responds),
            ssn: sender.ssn,
            global_title: Some(GLOBAL_TITLES[usize::from(responds)]),
        });
        let time = Duration::from_millis(self.frames.into());
        self.frames += 1;
        self.writer.write(time, &from, &to, message)
    }
}

/// The TCAP tree around a parameter.
fn wrapped(schema: &Schema, variant: &Variant, octets: &[u8], transaction: u32) -> Value {
    let (message, id, component) = match schema.part() {
        Part::Argument => ("begin", "otid", "invoke"),
        Part::Result => ("end", "dtid", "returnResultLast"),
        _ => ("end", "dtid", "returnError"),
    };
    let mut tree = json!({
        "type": message,
        id: hex::encode(&transaction.to_be_bytes()),
        "components": [{
            "kind": component,
            "invokeID": 1,
            "code": schema.code(),
            "parameter_hex": hex::encode(octets),
        }],
    });
    let code = (schema.part() != Part::Error).then(|| schema.code());
    if let Some(context) = tcap::usual_context(variant, code) {
        tree["dialogue"] = json!({"protocolVersion": "0780", "context": context});
    }
    tree
}
