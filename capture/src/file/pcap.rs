//! Classic pcap: a file header, then records of seconds, fraction, captured length, original
//! length and the frame.

use super::{ByteOrder, Frame, Record};
use crate::wire::{Layer, Reason};
use pcap_parser::{parse_pcap_frame, parse_pcap_frame_be, parse_pcap_header};
use std::time::Duration;

const FILE_HEADER: usize = 24;
pub(super) const RECORD_HEADER: usize = 16;
/// The largest snapshot length of tcpdump and Wireshark.
const MAX_FRAME: usize = 256 << 10;
/// Some writers count a pseudo-header in the captured length alone.
const MAX_PSEUDO_HEADER: usize = 64;
/// How far in time a record found by searching may be from the one before it.
const MAX_GAP_SECONDS: u64 = 7 * 24 * 3600;

pub(super) struct Pcap {
    order: ByteOrder,
    nanoseconds_a_tick: u64,
    /// `None` until the file header has been read.
    link_type: Option<u16>,
    snapshot_length: usize,
    /// The time of the last sound record; before there is one, of the first record.
    seconds: Option<u64>,
}

impl Pcap {
    pub fn starting(octets: &[u8]) -> Option<Self> {
        let (order, nanoseconds_a_tick) = match octets.first_chunk::<8>()? {
            [0xd4, 0xc3, 0xb2, 0xa1, 2, 0, _, 0] => (ByteOrder::Little, 1000),
            [0x4d, 0x3c, 0xb2, 0xa1, 2, 0, _, 0] => (ByteOrder::Little, 1),
            [0xa1, 0xb2, 0xc3, 0xd4, 0, 2, 0, _] => (ByteOrder::Big, 1000),
            [0xa1, 0xb2, 0x3c, 0x4d, 0, 2, 0, _] => (ByteOrder::Big, 1),
            _ => return None,
        };
        Some(Self {
            order,
            nanoseconds_a_tick,
            link_type: None,
            snapshot_length: 0,
            seconds: None,
        })
    }

    /// Notes that a record starts here, and tells whether it is a frame.
    pub fn begin_record(&mut self, prefix: &[u8]) -> bool {
        if self.link_type.is_some() && self.seconds.is_none() {
            self.seconds = Some(self.order.number(prefix, 0, 4));
        }
        self.link_type.is_some()
    }

    pub fn length(&self, prefix: &[u8]) -> Option<usize> {
        if self.link_type.is_none() {
            return Some(FILE_HEADER);
        }
        let captured = self.order.length(prefix, 8);
        (captured <= MAX_FRAME).then(|| RECORD_HEADER + captured)
    }

    pub fn is_sound(&self, record: &[u8]) -> bool {
        let (captured, original) = (self.order.length(record, 8), self.order.length(record, 12));
        self.link_type.is_none()
            || original == 0
            || captured <= original.saturating_add(MAX_PSEUDO_HEADER)
    }

    pub fn is_likely(&self, prefix: &[u8]) -> bool {
        let seconds = self.order.number(prefix, 0, 4);
        self.seconds
            .is_some_and(|before| before.abs_diff(seconds) <= MAX_GAP_SECONDS)
            && self.order.number(prefix, 4, 4) * self.nanoseconds_a_tick < 1_000_000_000
    }

    pub fn lengths_agree(&self, record: &[u8]) -> bool {
        let (captured, original) = (self.order.length(record, 8), self.order.length(record, 12));
        captured > 0 && captured == original.min(self.snapshot_length)
    }

    pub fn record<'a>(&mut self, record: &'a [u8]) -> Record<'a> {
        let Some(link_type) = self.link_type else {
            return self.file_header(record);
        };
        let parsed = match self.order {
            ByteOrder::Big => parse_pcap_frame_be(record),
            ByteOrder::Little => parse_pcap_frame(record),
        };
        let Ok((_, packet)) = parsed else {
            return Record::DamagedFrame(Layer::File.damaged(Reason::Record).into());
        };
        self.seconds = Some(packet.ts_sec.into());
        let fraction = Duration::from_nanos(u64::from(packet.ts_usec) * self.nanoseconds_a_tick);
        Record::Frame(Frame {
            link_type,
            interface: 0,
            time: Some(Duration::from_secs(packet.ts_sec.into()) + fraction),
            octets: packet.data,
            original_length: packet.origlen as usize,
        })
    }

    fn file_header(&mut self, record: &[u8]) -> Record<'static> {
        let Ok((_, header)) = parse_pcap_header(record) else {
            return Record::Fault(Layer::File.damaged(Reason::FileHeader).into());
        };
        // The upper half of the field describes the frame check sequence.
        self.link_type = Some(header.network.0 as u16);
        self.snapshot_length = if header.snaplen == 0 {
            MAX_FRAME
        } else {
            header.snaplen as usize
        };
        Record::Metadata
    }
}

/// What the fraction of a time counts. The value is the file's magic number.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum Unit {
    Microsecond = 0xa1b2_c3d4,
    Nanosecond = 0xa1b2_3c4d,
}

pub(crate) fn emit_file_header(unit: Unit, link_type: u16, out: &mut Vec<u8>) {
    const VERSION: [u16; 2] = [2, 4];
    let (zone, accuracy) = (0, 0);
    out.extend((unit as u32).to_le_bytes());
    out.extend(VERSION.map(u16::to_le_bytes).as_flattened());
    out.extend(
        [zone, accuracy, MAX_FRAME as u32, link_type.into()]
            .map(u32::to_le_bytes)
            .as_flattened(),
    );
}

/// Appends a record of the frame that `frame` appends. The seconds of `time` must fit 32 bits.
pub(crate) fn emit_record(
    unit: Unit,
    time: Duration,
    out: &mut Vec<u8>,
    frame: impl FnOnce(&mut Vec<u8>),
) {
    let fraction = match unit {
        Unit::Microsecond => time.subsec_micros(),
        Unit::Nanosecond => time.subsec_nanos(),
    };
    let header = out.len()..out.len() + RECORD_HEADER;
    out.resize(header.end, 0);
    frame(out);
    let length = (out.len() - header.end) as u32;
    let fields = [time.as_secs() as u32, fraction, length, length];
    out[header].copy_from_slice(fields.map(u32::to_le_bytes).as_flattened());
}
