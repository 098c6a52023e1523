//! Splits a capture file into records, and finds its footing again after a damaged one.

mod input;
pub(crate) mod pcap;
mod pcapng;

use crate::event::Problem;
use crate::record::{Frame, OpenError, Record};
use crate::text;
use crate::wire::{Layer, Reason};
use input::Input;
use std::io::{self, Read};

/// No record is shorter, and this much tells a record's kind and length.
const PREFIX: usize = 12;

enum Format {
    Pcap(pcap::Pcap),
    Pcapng(pcapng::Section),
}

impl Format {
    /// The format that a file header starts. One may come at any record: files get concatenated.
    fn starting(octets: &[u8]) -> Option<Self> {
        let pcap = pcap::Pcap::starting(octets).map(Self::Pcap);
        pcap.or_else(|| pcapng::Section::starting(octets).map(Self::Pcapng))
    }

    /// The length of the record that starts with these [`PREFIX`] octets, if it is believable.
    fn length(&self, prefix: &[u8]) -> Option<usize> {
        match self {
            Self::Pcap(pcap) => pcap.length(prefix),
            Self::Pcapng(section) => section.length(prefix),
        }
    }

    fn is_sound(&self, record: &[u8]) -> bool {
        match self {
            Self::Pcap(pcap) => pcap.is_sound(record),
            Self::Pcapng(section) => section.is_sound(record),
        }
    }

    /// A stricter test than [`Self::is_sound`], for octets found by searching.
    fn is_likely(&self, prefix: &[u8]) -> bool {
        match self {
            Self::Pcap(pcap) => pcap.is_likely(prefix),
            Self::Pcapng(section) => section.is_likely(prefix),
        }
    }
}

pub(crate) enum File<R> {
    Records(Records<R>),
    Text(Box<text::Frames<Input<R>>>),
}

pub(crate) struct Records<R> {
    input: Input<R>,
    format: Format,
    /// The input stands somewhere inside a damaged record.
    lost: bool,
    ended: bool,
}

impl<R: Read> File<R> {
    pub fn open(source: R) -> Result<Self, OpenError> {
        let mut input = Input::new(source)?;
        let whole = input.fill(PREFIX);
        if let Some(format) = Format::starting(input.buffered()) {
            return Ok(Self::Records(Records {
                input,
                format,
                lost: false,
                ended: false,
            }));
        }
        if let Some(error) = input.take_error() {
            let cut = error.kind() == io::ErrorKind::UnexpectedEof;
            return Err(if cut { OpenError::Cut } else { error.into() });
        }
        Err(match input.buffered() {
            [] => OpenError::Empty,
            [0x28, 0xb5, 0x2f, 0xfd, ..] => OpenError::Compression("zstd"),
            [0x04, 0x22, 0x4d, 0x18, ..] => OpenError::Compression("lz4"),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => OpenError::Compression("xz"),
            [b'B', b'Z', b'h', ..] => OpenError::Compression("bzip2"),
            [0xa1, 0xb2, ..] | [_, _, 0xb2, 0xa1, ..] | [0x0a, 0x0d, ..] if !whole => {
                OpenError::Cut
            }
            _ => return Ok(Self::Text(Box::new(text::Frames::open(input)?))),
        })
    }

    /// Whether [`Self::next`] can answer without reading.
    pub fn has_record(&self) -> bool {
        matches!(self, Self::Records(records) if records.has_record())
    }

    pub fn next(&mut self) -> Record<'_> {
        match self {
            Self::Records(records) => records.next(),
            Self::Text(frames) => frames.next(),
        }
    }
}

impl<R: Read> Records<R> {
    fn has_record(&self) -> bool {
        let octets = self.input.buffered();
        !self.lost
            && octets.len() >= PREFIX
            && Format::starting(octets).is_none()
            && self
                .format
                .length(octets)
                .is_some_and(|length| length <= octets.len())
    }

    fn next(&mut self) -> Record<'_> {
        if self.ended {
            return Record::End;
        }
        if std::mem::take(&mut self.lost) && !self.find_record() {
            return self.end(false);
        }
        if !self.input.fill(PREFIX) {
            return self.end(!self.input.buffered().is_empty());
        }
        if let Some(format) = Format::starting(self.input.buffered())
            && !self.is_at_frame()
        {
            self.format = format;
        }
        let is_frame = match &mut self.format {
            Format::Pcap(pcap) => pcap.begin_record(self.input.buffered()),
            Format::Pcapng(section) => section.is_frame(self.input.buffered()),
        };
        match self.format.length(self.input.buffered()) {
            Some(length) if !self.input.fill(length) => {
                // A length that reaches past the end is a cut, unless records follow after all.
                if !self.find_record() {
                    return self.end(true);
                }
            }
            Some(length) if self.format.is_sound(&self.input.buffered()[..length]) => {
                let record = self.input.consume(length);
                return match &mut self.format {
                    Format::Pcap(pcap) => pcap.record(record),
                    Format::Pcapng(section) => section.block(record),
                };
            }
            _ => self.lost = true,
        }
        let problem = Layer::File.damaged(Reason::RecordLength).into();
        if is_frame {
            Record::DamagedFrame(problem)
        } else {
            Record::Fault(problem)
        }
    }

    /// The time of a frame may look like the start of a file header, but no header has lengths next.
    fn is_at_frame(&mut self) -> bool {
        self.input.fill(pcap::RECORD_HEADER)
            && matches!(&self.format, Format::Pcap(pcap) if pcap.lengths_agree(self.input.buffered()))
    }

    /// Moves on from a damaged record to the next believable one.
    fn find_record(&mut self) -> bool {
        loop {
            self.input.consume(1);
            if !self.input.fill(PREFIX) {
                return false;
            }
            let prefix = self.input.buffered();
            if Format::starting(prefix).is_some() {
                return true;
            }
            if self.format.is_likely(prefix)
                && let Some(length) = self.format.length(prefix)
                && self.input.fill(length)
            {
                let record = &self.input.buffered()[..length];
                let found = match &self.format {
                    Format::Pcap(pcap) => pcap.lengths_agree(record),
                    Format::Pcapng(section) => section.is_sound(record),
                };
                if found {
                    return true;
                }
            }
        }
    }

    fn end(&mut self, inside_record: bool) -> Record<'static> {
        self.ended = true;
        match self.input.take_error() {
            Some(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Record::Fault(Problem::Cut)
            }
            Some(error) => Record::Fault(Problem::Input(error.to_string())),
            None if inside_record => Record::Fault(Problem::Cut),
            None => Record::End,
        }
    }
}

#[derive(Clone, Copy)]
enum ByteOrder {
    Big,
    Little,
}

impl ByteOrder {
    /// The number in the `width` octets at `at`, which the caller knows to be there.
    fn number(self, octets: &[u8], at: usize, width: usize) -> u64 {
        let field = octets[at..at + width].iter();
        let shift_in = |number: u64, &octet: &u8| number << 8 | u64::from(octet);
        match self {
            Self::Big => field.fold(0, shift_in),
            Self::Little => field.rev().fold(0, shift_in),
        }
    }

    fn length(self, octets: &[u8], at: usize) -> usize {
        self.number(octets, at, 4) as usize
    }
}
