//! pcapng: blocks of type, length, body and the length again, in sections that each have a byte
//! order and a list of interfaces.
//!
//! Packet blocks are read here and not by `pcap_parser`, which allocates for their options,
//! refuses a packet for a bad option, and does not know the obsolete block.

use super::{ByteOrder, Frame, Record};
use crate::wire::{Error, Layer, Reason};
use pcap_parser::{
    OptionCode, parse_interfacedescriptionblock_be, parse_interfacedescriptionblock_le,
};
use std::time::Duration;

const INTERFACE: u64 = 1;
const OBSOLETE_PACKET: u64 = 2;
const SIMPLE_PACKET: u64 = 3;
const ENHANCED_PACKET: u64 = 6;
/// The systemd journal entry and the two custom blocks.
const OTHER_FRAMES: [u64; 3] = [9, 0xbad, 0x4000_0bad];

const MAX_BLOCK: usize = 2 << 20;
const MAX_INTERFACES: usize = 1 << 16;

#[derive(Clone, Copy)]
struct Interface {
    link_type: u16,
    snapshot_length: usize,
    ticks_a_second: u128,
    offset_seconds: i64,
}

impl Interface {
    fn time(&self, ticks: u64) -> Option<Duration> {
        let ticks = u128::from(ticks);
        let seconds = (ticks / self.ticks_a_second) as u64;
        let nanoseconds = ticks % self.ticks_a_second * 1_000_000_000 / self.ticks_a_second;
        Some(Duration::new(
            seconds.checked_add_signed(self.offset_seconds)?,
            nanoseconds as u32,
        ))
    }
}

pub(super) struct Section {
    order: ByteOrder,
    /// A damaged description keeps its place, so that the later ones keep their numbers.
    interfaces: Vec<Option<Interface>>,
}

impl Section {
    pub fn starting(octets: &[u8]) -> Option<Self> {
        let order = match octets.first_chunk::<12>()? {
            [0x0a, 0x0d, 0x0d, 0x0a, .., 0x1a, 0x2b, 0x3c, 0x4d] => ByteOrder::Big,
            [0x0a, 0x0d, 0x0d, 0x0a, .., 0x4d, 0x3c, 0x2b, 0x1a] => ByteOrder::Little,
            _ => return None,
        };
        Some(Self {
            order,
            interfaces: Vec::new(),
        })
    }

    pub fn length(&self, prefix: &[u8]) -> Option<usize> {
        let length = self.order.length(prefix, 4);
        (12..=MAX_BLOCK)
            .contains(&length)
            .then(|| length.next_multiple_of(4))
    }

    pub fn is_sound(&self, block: &[u8]) -> bool {
        self.order.length(block, 4) == self.order.length(block, block.len() - 4)
    }

    pub fn is_frame(&self, prefix: &[u8]) -> bool {
        matches!(
            self.kind(prefix),
            OBSOLETE_PACKET | SIMPLE_PACKET | ENHANCED_PACKET
        )
    }

    pub fn is_likely(&self, prefix: &[u8]) -> bool {
        self.is_frame(prefix) || self.kind(prefix) == INTERFACE
    }

    fn kind(&self, prefix: &[u8]) -> u64 {
        self.order.number(prefix, 0, 4)
    }

    pub fn block<'a>(&mut self, block: &'a [u8]) -> Record<'a> {
        let body = &block[8..block.len() - 4];
        let frame = match self.kind(block) {
            ENHANCED_PACKET => self.packet(body, 4),
            OBSOLETE_PACKET => self.packet(body, 2),
            SIMPLE_PACKET => self.simple_packet(body),
            INTERFACE => return self.add_interface(block),
            kind if OTHER_FRAMES.contains(&kind) => return Record::ForeignFrame,
            _ => return Record::Metadata,
        };
        frame.map_or_else(|error| Record::DamagedFrame(error.into()), Record::Frame)
    }

    fn add_interface(&mut self, block: &[u8]) -> Record<'static> {
        if self.interfaces.len() == MAX_INTERFACES {
            return Record::Fault(Layer::File.damaged(Reason::TooManyInterfaces).into());
        }
        let interface = self.describe(block);
        self.interfaces.push(interface);
        match interface {
            Some(_) => Record::Metadata,
            None => Record::Fault(Layer::File.damaged(Reason::Interface).into()),
        }
    }

    fn describe(&self, block: &[u8]) -> Option<Interface> {
        let (_, description) = match self.order {
            ByteOrder::Big => parse_interfacedescriptionblock_be(block).ok()?,
            ByteOrder::Little => parse_interfacedescriptionblock_le(block).ok()?,
        };
        // The parser's own `if_tsoffset` is little-endian whatever the section is.
        let offset = description
            .options
            .iter()
            .find(|option| option.code == OptionCode::IfTsoffset);
        let offset = offset.and_then(|option| option.value.get(..8));
        let resolution = description.if_tsresol;
        let base: u128 = if resolution & 0x80 == 0 { 10 } else { 2 };
        Some(Interface {
            link_type: description.linktype.0 as u16,
            snapshot_length: description.snaplen as usize,
            ticks_a_second: base.checked_pow((resolution & 0x7f).into())?,
            offset_seconds: offset.map_or(0, |value| self.order.number(value, 0, 8).cast_signed()),
        })
    }

    fn interface(&self, number: u64) -> Result<Interface, Error> {
        let interface = self.interfaces.get(number as usize).copied().flatten();
        interface.ok_or(Layer::File.damaged(Reason::NoInterface))
    }

    /// The enhanced and the obsolete block differ only in the width of the interface number.
    fn packet<'a>(&self, body: &'a [u8], width: usize) -> Result<Frame<'a>, Error> {
        let too_short = || Layer::File.damaged(Reason::BlockLength);
        let (header, rest) = body.split_at_checked(20).ok_or_else(too_short)?;
        let number = self.order.number(header, 0, width);
        let interface = self.interface(number)?;
        let ticks = self.order.number(header, 4, 4) << 32 | self.order.number(header, 8, 4);
        Ok(Frame {
            link_type: interface.link_type,
            interface: number as u16,
            time: interface.time(ticks),
            octets: rest
                .get(..self.order.length(header, 12))
                .ok_or_else(too_short)?,
            original_length: self.order.length(header, 16),
        })
    }

    fn simple_packet<'a>(&self, body: &'a [u8]) -> Result<Frame<'a>, Error> {
        let too_short = || Layer::File.damaged(Reason::BlockLength);
        let (header, rest) = body.split_at_checked(4).ok_or_else(too_short)?;
        let interface = self.interface(0)?;
        let original_length = self.order.length(header, 0);
        let captured = match interface.snapshot_length {
            0 => original_length,
            limit => original_length.min(limit),
        };
        let octets = rest.get(..captured).ok_or_else(too_short)?;
        Ok(Frame {
            link_type: interface.link_type,
            interface: 0,
            time: None,
            octets,
            original_length,
        })
    }
}
