//! Writes TCAP messages as a pcap of Ethernet, IPv4, SCTP, M3UA and SCCP.

use crate::envelope::{Envelope, MAX_DIGITS};
use crate::layer::{mtp3, sccp};
use crc::{CRC_32_ISCSI, Crc};
use etherparse::{EtherType, Ethernet2Header, IpNumber, Ipv4Header};
use std::io::{self, Write};
use std::time::Duration;

const M3UA_PORT: u16 = 2905;
const M3UA_PROTOCOL: u32 = 3;
/// What leaves room for every header in one IPv4 packet.
const MAX_PAYLOAD: usize = 65_000;
static CRC32C: Crc<u32> = Crc::<u32>::new(&CRC_32_ISCSI);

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
    /// The time does not fit pcap's 32 bits of seconds.
    #[error("a pcap file cannot hold a time after the year 2106")]
    Time,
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
    /// The chunks sent so far in each direction.
    sent: [u32; 2],
    /// Known once the file header is written.
    unit: Option<Unit>,
}

/// What the fraction of a time counts. The value is the file's magic number.
#[derive(Clone, Copy)]
#[repr(u32)]
enum Unit {
    Microsecond = 0xa1b2_c3d4,
    Nanosecond = 0xa1b2_3c4d,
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
            sent: [0; 2],
            unit: None,
        }
    }

    /// Writes the file header unless it is there, and gives the unit that it names.
    fn begin(&mut self, unit: Unit) -> io::Result<Unit> {
        if self.unit.is_none() {
            let (version, snapshot_length, ethernet) = (0x0004_0002, 1 << 18, 1);
            let header = [unit as u32, version, 0, 0, snapshot_length, ethernet];
            self.output
                .write_all(header.map(u32::to_le_bytes).as_flattened())?;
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
        self.frame(&Envelope::between(time, from, to)?, tcap, Unit::Microsecond)
    }

    /// Writes a message as it once travelled.
    pub(crate) fn write_exactly(
        &mut self,
        envelope: &Envelope,
        tcap: &[u8],
    ) -> Result<(), WriteError> {
        self.frame(envelope, tcap, Unit::Nanosecond)
    }

    fn frame(&mut self, envelope: &Envelope, tcap: &[u8], unit: Unit) -> Result<(), WriteError> {
        let time = envelope.time;
        let seconds = u32::try_from(time.as_secs()).map_err(|_| WriteError::Time)?;
        let message = m3ua(envelope, &unitdata(envelope, tcap)?);
        let fraction = match self.begin(unit)? {
            Unit::Microsecond => time.subsec_micros(),
            Unit::Nanosecond => time.subsec_nanos(),
        };
        // A reply has the same ends swapped, so it always takes the other direction.
        let side = u8::from(envelope.calling > envelope.called);
        let sent = &mut self.sent[usize::from(side)];
        let packet = sctp(side, *sent, &message);
        let (source, destination) = (1 + side, 2 - side);
        let ethernet = Ethernet2Header {
            source: [2, 0, 0, 0, 0, source],
            destination: [2, 0, 0, 0, 0, destination],
            ether_type: EtherType::IPV4,
        };
        let hosts = ([192, 0, 2, source], [192, 0, 2, destination]);
        let mut ip = Ipv4Header::new(packet.len() as u16, 64, IpNumber::SCTP, hosts.0, hosts.1)
            .map_err(|_| WriteError::Length(tcap.len()))?;
        ip.header_checksum = ip.calc_header_checksum();
        let length = (ethernet.header_len() + ip.header_len() + packet.len()) as u32;
        let header = [seconds, fraction, length, length].map(u32::to_le_bytes);
        let record = [
            header.as_flattened(),
            &ethernet.to_bytes(),
            &ip.to_bytes(),
            &packet,
        ];
        self.output.write_all(&record.concat())?;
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

/// Q.713 §4.10 and §4.20, or for a returned message §4.11 and §4.21.
fn unitdata(envelope: &Envelope, tcap: &[u8]) -> Result<Vec<u8>, WriteError> {
    const IN_SEQUENCE_RETURN_ON_ERROR: u8 = 0x81;
    const HOPS: u8 = 15;
    let (short, long, class) = match envelope.return_cause {
        None => (sccp::UDT, sccp::LUDT, IN_SEQUENCE_RETURN_ON_ERROR),
        Some(cause) => (sccp::UDTS, sccp::LUDTS, cause),
    };
    let [called, calling] = envelope.addresses()?;
    let (first, both) = (called.len() as u8, (called.len() + calling.len()) as u8);
    let length = (tcap.len() as u16).to_le_bytes();
    let (header, length): (&[u8], &[u8]) = match tcap.len() {
        1..=255 => (&[short, class, 3, 2 + first, 1 + both], &length[..1]),
        256..=MAX_PAYLOAD => (
            &[long, class, HOPS, 7, 0, 5 + first, 0, 3 + both, 0, 0, 0],
            &length,
        ),
        length => return Err(WriteError::Length(length)),
    };
    Ok([header, &called, &calling, length, tcap].concat())
}

/// RFC 4666 §3.3.1.
fn m3ua(envelope: &Envelope, sccp: &[u8]) -> Vec<u8> {
    let parameter_length = 16 + sccp.len();
    let length = 8 + parameter_length.next_multiple_of(4);
    let words = [
        [1, 0, 1, 1],
        (length as u32).to_be_bytes(),
        (0x0210_0000 | parameter_length as u32).to_be_bytes(),
        envelope.calling.label.to_be_bytes(),
        envelope.called.label.to_be_bytes(),
        [mtp3::SCCP, 0, 0, 0],
    ];
    let mut message = [words.as_flattened(), sccp].concat();
    message.resize(length, 0);
    message
}

/// RFC 9260 §3.3.1. Stream 0 is for M3UA's management, so traffic takes stream 1.
fn sctp(side: u8, sent: u32, message: &[u8]) -> Vec<u8> {
    const WHOLE_DATA_CHUNK: u32 = 0x0003_0000;
    let words = [
        u32::from(M3UA_PORT) << 16 | u32::from(M3UA_PORT),
        1 + u32::from(side),
        0,
        WHOLE_DATA_CHUNK | (16 + message.len() as u32),
        sent.wrapping_add(1),
        1 << 16 | (sent & 0xffff),
        M3UA_PROTOCOL,
    ];
    let mut packet = [words.map(u32::to_be_bytes).as_flattened(), message].concat();
    let checksum = CRC32C.checksum(&packet);
    packet[8..12].copy_from_slice(&checksum.to_le_bytes());
    packet
}
