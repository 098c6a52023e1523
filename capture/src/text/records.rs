//! Values of one type, one after another, as in a file of billing records.

use sigcodec::Schema;
use sigcodec::schema::Class;

use super::extent::{Extent, Ruler};
use super::too_long;

/// Splits octets into records as they arrive. Switches fill a block of records up with `00` or `ff`.
pub(super) struct Records {
    pub octets: Vec<u8>,
    start: usize,
    ruler: Ruler,
    limit: usize,
    /// A record may have a high private tag, which starts with `ff` as filler does.
    may_start_with_ff: bool,
    /// A record has been longer than the limit.
    pub is_past_limit: bool,
}

impl Records {
    pub fn new(schema: &Schema, limit: usize) -> Self {
        let tags = schema.root().outer_tags();
        Self {
            octets: Vec::new(),
            start: 0,
            ruler: Ruler::default(),
            limit,
            may_start_with_ff: tags.is_none_or(|tags| {
                (tags.iter()).any(|tag| tag.class() == Class::Private && tag.number() > 30)
            }),
            is_past_limit: false,
        }
    }

    /// Moves the next record to `record`, if it has arrived. At the end of the octets, whatever is
    /// left counts as one, for the decoder to say what is wrong with it.
    pub fn take(&mut self, record: &mut Vec<u8>, is_end: bool) -> Option<Result<(), String>> {
        let rest = loop {
            match &self.octets[self.start..] {
                [0xff] if !is_end => break &[][..],
                [0xff, 0x01..=0xfe, ..] if self.may_start_with_ff => {
                    break &self.octets[self.start..];
                }
                [0x00 | 0xff, ..] => self.start += 1,
                rest => break rest,
            }
        };
        let size = match self.ruler.measure_within(rest, self.limit) {
            Extent::Whole(size) => size,
            _ if rest.len() > self.limit => {
                self.is_past_limit = true;
                (self.start, self.ruler) = (self.octets.len(), Ruler::default());
                return Some(Err(too_long("record", self.limit)));
            }
            _ if is_end && !rest.is_empty() => rest.len(),
            _ => {
                self.octets.drain(..std::mem::take(&mut self.start));
                return None;
            }
        };
        rest[..size].clone_into(record);
        (self.start, self.ruler) = (self.start + size, Ruler::default());
        Some(Ok(()))
    }
}
