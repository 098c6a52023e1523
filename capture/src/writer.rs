//! Writes TCAP messages as a pcap of Ethernet, IPv4, SCTP, M3UA and SCCP.

use crate::envelope::{Envelope, MAX_DIGITS};
use crate::file::pcap::{self, Unit};
use crate::wire::sccp::{Form, Unitdata};
use crate::wire::{DigitsBuf, EmitError, Endpoint, Route, ip, link, m3ua, sctp, sua};
use std::io::{self, Write};
use std::time::Duration;

/// What leaves room in one IPv4 packet for every header, with addresses of a usual length.
const MAX_PAYLOAD: usize = 65_000;
/// What one IPv4 packet holds after its own header and SCTP's.
const MAX_MESSAGE: usize = 65_484;

/// The sender or the receiver of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct End<'a> {
    /// Its point code.
    pub point_code: u32,
    /// Its subsystem number. With no settings Wireshark reads 146 as CAMEL, 106 and 241 as INAP,
    /// and 6 to 9, 145 and 148 to 150 as MAP.
    pub ssn: u8,
    /// Its international E.164 number. With none, the message is routed on the subsystem number.
    pub global_title: Option<&'a str>,
}

impl End<'_> {
    fn endpoint(&self) -> Result<Endpoint, WriteError> {
        if self.point_code >> 24 != 0 {
            return Err(WriteError::PointCode(self.point_code));
        }
        let digits = self.global_title.map(|title| {
            let digits =
                DigitsBuf::parse(title).filter(|_| (1..=MAX_DIGITS).contains(&title.len()));
            digits.ok_or_else(|| WriteError::GlobalTitle(title.to_owned()))
        });
        Ok(Endpoint::new(
            self.point_code,
            self.ssn,
            digits.transpose()?,
        ))
    }
}

/// Why a message was not written. After any but [`Io`](Self::Io), the file is as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The message is empty or does not fit a frame.
    #[error("a message of {0} octets cannot be written; a frame holds 1 to {MAX_PAYLOAD}")]
    Length(usize),
    /// The global title is not a number.
    #[error("the global title {0:?} is not 1 to {MAX_DIGITS} digits (0-9, a-f)")]
    GlobalTitle(String),
    /// The point code is wider than any network's.
    #[error("the point code {0} does not fit 24 bits")]
    PointCode(u32),
    /// The value is that of a type alone.
    #[error("{0} is a type, which no TCAP component carries by itself")]
    Type(String),
    /// The time does not fit pcap's 32 bits of seconds.
    #[error("a pcap file cannot hold a time after the year 2106")]
    Time,
    /// The addresses do not fit a message.
    #[error(transparent)]
    Address(#[from] EmitError),
    /// A parameter does not fit a TCAP message.
    #[error(transparent)]
    Tcap(#[from] sigcodec::Error),
    /// Writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Writes one frame for each message, all on one SCTP association between two documentation
/// addresses (RFC 5737).
///
/// A message of up to 255 octets goes in a UDT and a longer one in an LUDT. Q.713 limits that to
/// 3952 octets; a longer message is written all the same, and Wireshark reads it.
pub struct Writer<W> {
    output: W,
    /// The chunks sent so far in each direction, over M3UA and over SUA.
    sent: [[u32; 2]; 2],
    /// Known once the file header is written.
    unit: Option<Unit>,
    /// Buffers for the layers of a frame, kept for their memory.
    buffers: [Vec<u8>; 2],
}

impl<W: Write> Writer<W> {
    /// Writes the file header. Each frame is one write, so a file is best buffered.
    pub fn new(output: W) -> io::Result<Self> {
        let mut writer = Self::deferred(output);
        writer.begin(Unit::Microsecond)?;
        Ok(writer)
    }

    /// A writer whose first frame settles the unit of its times.
    pub(crate) fn deferred(output: W) -> Self {
        Self {
            output,
            sent: [[0; 2]; 2],
            unit: None,
            buffers: Default::default(),
        }
    }

    /// Writes the file header unless it is there, and gives the unit that it names.
    fn begin(&mut self, unit: Unit) -> io::Result<Unit> {
        if self.unit.is_none() {
            let mut header = Vec::new();
            pcap::emit_file_header(unit, link::ETHERNET, &mut header);
            self.output.write_all(&header)?;
        }
        Ok(*self.unit.get_or_insert(unit))
    }

    /// Writes a message. `time` is since 1970, and is kept to the microsecond.
    pub fn write(
        &mut self,
        time: Duration,
        from: &End<'_>,
        to: &End<'_>,
        tcap: &[u8],
    ) -> Result<(), WriteError> {
        let envelope = Envelope {
            time,
            calling: from.endpoint()?,
            called: to.endpoint()?,
            return_cause: None,
        };
        self.frame(&envelope, tcap, Unit::Microsecond)
    }

    /// Writes a message as it once travelled.
    #[doc(hidden)]
    pub fn write_exactly(&mut self, envelope: &Envelope, tcap: &[u8]) -> Result<(), WriteError> {
        self.frame(envelope, tcap, Unit::Nanosecond)
    }

    fn frame(&mut self, envelope: &Envelope, tcap: &[u8], unit: Unit) -> Result<(), WriteError> {
        u32::try_from(envelope.time.as_secs()).map_err(|_| WriteError::Time)?;
        if !(1..=MAX_PAYLOAD).contains(&tcap.len()) {
            return Err(WriteError::Length(tcap.len()));
        }
        let (port, protocol) = emit_message(envelope, tcap, &mut self.buffers)?;
        if self.buffers[1].len() > MAX_MESSAGE {
            return Err(EmitError::TooLong(tcap.len()).into());
        }
        let unit = self.begin(unit)?;
        let [packet, message] = &mut self.buffers;
        // A reply has the same ends swapped, so it always takes the other direction.
        let side = u8::from(envelope.calling > envelope.called);
        let sent = &mut self.sent[usize::from(port == sua::PORT)][usize::from(side)];
        let chunk = sctp::DataPacket {
            ports: [port; 2],
            verification_tag: 1 + u32::from(side),
            tsn: sent.wrapping_add(1),
            stream: m3ua::DATA_STREAM,
            stream_sequence: *sent as u16,
            protocol,
            message,
        };
        packet.clear();
        chunk.emit(packet);
        let (record, from, to) = (message, 1 + side, 2 - side);
        record.clear();
        pcap::emit_record(unit, envelope.time, record, |out| {
            link::emit_ethernet([2, 0, 0, 0, 0, from], [2, 0, 0, 0, 0, to], out);
            ip::emit_header([192, 0, 2, from], [192, 0, 2, to], packet.len(), out);
            out.extend_from_slice(packet);
        });
        self.output.write_all(record)?;
        *sent = sent.wrapping_add(1);
        Ok(())
    }

    /// Flushes the output and gives it back.
    pub fn finish(mut self) -> io::Result<W> {
        self.begin(Unit::Microsecond)?;
        self.output.flush()?;
        Ok(self.output)
    }
}

/// Leaves the SIGTRAN message in the second buffer, and returns its port and payload protocol.
fn emit_message(
    envelope: &Envelope,
    tcap: &[u8],
    [sccp, message]: &mut [Vec<u8>; 2],
) -> Result<(u16, u32), EmitError> {
    let Envelope {
        calling, called, ..
    } = envelope;
    let mut unitdata = Unitdata::new(calling.address(), called.address(), tcap);
    unitdata.return_cause = envelope.return_cause;
    sccp.clear();
    message.clear();
    let label = envelope.address_form();
    let emitted = unitdata
        .emit(Form::Udt, label, sccp)
        .or_else(|_| unitdata.emit(Form::Ludt, label, sccp));
    let Err(error) = emitted else {
        let route = Route {
            opc: calling.label,
            dpc: called.label,
        };
        m3ua::Message::data(m3ua::ProtocolData::sccp(route, sccp)).emit(message)?;
        return Ok((m3ua::PORT, m3ua::PAYLOAD_PROTOCOL));
    };
    // SUA has wider fields than SCCP. It has no routing label, so its addresses hold the point codes.
    for (address, end) in [
        (&mut unitdata.calling, calling),
        (&mut unitdata.called, called),
    ] {
        if end.label != 0 && *address.point_code.get_or_insert(end.label) != end.label {
            return Err(error);
        }
    }
    sua::emit(&unitdata, message).map(|()| (sua::PORT, sua::PAYLOAD_PROTOCOL))
}
