//! `--pcap FILE`: messages as a capture that Wireshark opens as the right protocol.
//!
//! Frames are a millisecond apart from the start of 1970, so the same input gives the same file.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::schema::Part;
use sigcodec::tcap::{self, Message, MessageKind};
use sigcodec::{Catalogue, Options, Schema, Variant, hex};
use sigcodec_capture::{BoundedTable, End, WriteError, Writer};

use crate::failure::{Failure, Outcome};
use crate::output::OutputFile;

// Wireshark knows these with no settings.
const CAMEL_SUBSYSTEM: u8 = 146;
const INAP_SUBSYSTEM: u8 = 241;
const MAP_SUBSYSTEM: u8 = 6;

/// The pairs of point codes that 14 bits hold, 0 aside.
const ROUTES: u32 = 8191;
const MOST_TRANSACTIONS: usize = 65_536;
/// From the range that Ofcom keeps for fiction: the end that begins a dialogue, and the other.
const GLOBAL_TITLES: [&str; 2] = ["447700900001", "447700900002"];

/// A capture being written. Until it is finished its path is left as it was.
pub struct PcapFile<'c> {
    catalogue: &'c Catalogue,
    codec: tcap::Codec<'c>,
    path: PathBuf,
    writer: Writer<OutputFile>,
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
    /// That of a message whose dialogue is not known.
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
    let of_standard = |name| match name {
        "map2" | "map3" => Some(MAP_SUBSYSTEM),
        "camel1" | "camel2" | "camel3" | "camel4" => Some(CAMEL_SUBSYSTEM),
        "cs1" => Some(INAP_SUBSYSTEM),
        _ => None,
    };
    variant
        .lineage()
        .find_map(of_standard)
        .unwrap_or(INAP_SUBSYSTEM)
}

impl<'c> PcapFile<'c> {
    /// Lends `work` the capture at `path`, if there is one; `-` is standard output.
    pub fn with(
        path: Option<&Path>,
        catalogue: &'c Catalogue,
        work: impl FnOnce(Option<&mut Self>) -> Outcome,
    ) -> Outcome {
        let Some(path) = path else {
            return work(None);
        };
        let mut pcap = Self::create(path, catalogue)?;
        let outcome = work(Some(&mut pcap));
        // Only a whole capture may take the place of an existing file.
        let cause = match outcome {
            Ok(()) => return pcap.finish(),
            _ if OutputFile::is_stdout(path) => return pcap.finish().and(outcome),
            Err(Failure::Reported) => "a tree was refused",
            Err(Failure::ClosedPipe) => "standard output was closed",
            Err(failure) => return Err(failure),
        };
        Err(Failure::Fault(format!(
            "{} was not written: {cause}",
            path.display()
        )))
    }

    fn create(path: &Path, catalogue: &'c Catalogue) -> Outcome<Self> {
        if OutputFile::is_stdout(path) && io::stdout().is_terminal() {
            return Err(Failure::Usage(
                "a capture is binary; give --pcap a file, or pipe the output on".into(),
            ));
        }
        let writer = Writer::new(OutputFile::create(path)?);
        Ok(Self {
            catalogue,
            // A parameter that is broken on purpose is carried as it is.
            codec: tcap::Codec::new(catalogue, Options::new().lenient(true)),
            path: path.to_owned(),
            writer: writer.map_err(|error| Failure::writing(path.display(), &error))?,
            frames: 0,
            transactions: BoundedTable::new(MOST_TRANSACTIONS, usize::MAX),
        })
    }

    /// Writes an argument in a Begin, or a result or an error's parameter in an End, each in a
    /// transaction of its own.
    pub fn write_parameter(&mut self, schema: &Schema, octets: &[u8]) -> Outcome {
        let variant = self.catalogue.variant(schema.variant());
        let variant = variant.map_err(Failure::unknown_name)?;
        let message = self
            .codec
            .read_value(&wrapped(schema, variant, octets, self.frames + 1), None);
        let message = message
            .map_err(|error| Failure::Fault(error.to_string()))?
            .encode();
        let sender = Sender {
            ssn: subsystem(variant),
            responds: schema.part() != Part::Argument,
        };
        self.write_frame(sender, 0, &message)
    }

    /// Writes a whole message, in the direction that its transaction ids have had so far.
    pub fn write_message(&mut self, message: &Message) -> Outcome {
        let sender = self.sender(message);
        if let Some(otid) = message.otid() {
            self.transactions
                .insert(otid.to_vec(), sender, 0, |_, _| {});
        }
        self.write_frame(sender, 0, &message.encode())
    }

    /// Writes the octets of a message that belongs to no dialogue, and may be broken.
    pub fn write_lone(&mut self, octets: &[u8], variant: Option<&'c Variant>) -> Outcome {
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

    /// Puts the file in place.
    fn finish(self) -> Outcome {
        let file = self.writer.finish();
        file.map_err(|error| Failure::writing(self.path.display(), &error))?
            .finish()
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

    fn write_frame(&mut self, sender: Sender, route: u32, message: &[u8]) -> Outcome {
        let [from, to] = [sender.responds, !sender.responds].map(|responds| End {
            point_code: 1 + 2 * route + u32::from(responds),
            ssn: sender.ssn,
            global_title: Some(GLOBAL_TITLES[usize::from(responds)]),
        });
        let time = Duration::from_millis(self.frames.into());
        self.frames += 1;
        let written = self.writer.write(time, &from, &to, message);
        written.map_err(|error| match error {
            WriteError::Io(error) => Failure::writing(self.path.display(), &error),
            error => Failure::Fault(format!("frame {}: {error}", self.frames)),
        })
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
