//! What M2UA (RFC 3331), M2PA (RFC 4165), M3UA (RFC 4666) and SUA (RFC 3868) share.
//!
//! ```text
//! header     version  spare  class  type  length (4 octets, with the header)
//! parameter  tag (2)  length (2, with the tag and itself)  value  padding to 4 octets
//! ```
//!
//! Each of them carries its traffic in a message class of its own, so the class tells them apart.

use super::{EmitError, Error, Layer, Overruns, Reason, be16};

pub const HEADER: usize = 8;
const VERSION: u8 = 1;
/// No message is longer than one parameter of the greatest length and a few small ones.
const MOST_OCTETS: usize = (1 << 16) + 256;

/// The common header (RFC 4666 §3.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub class: u8,
    pub kind: u8,
    pub length: u32,
}

impl Header {
    pub fn parse(octets: &[u8]) -> Result<Self, Error> {
        match octets.first_chunk::<HEADER>() {
            Some(&[VERSION, _, class, kind, a, b, c, d]) => Ok(Self {
                class,
                kind,
                length: u32::from_be_bytes([a, b, c, d]),
            }),
            Some(_) => Err(Layer::Sigtran.damaged(Reason::Version)),
            None => Err(Layer::Sigtran.damaged(Reason::CutMessageHeader)),
        }
    }
}

/// Appends a header, and then what `body` appends.
pub(super) fn emit(
    class: u8,
    kind: u8,
    out: &mut Vec<u8>,
    body: impl FnOnce(&mut Vec<u8>) -> Result<(), EmitError>,
) -> Result<(), EmitError> {
    let start = out.len();
    out.extend([VERSION, 0, class, kind, 0, 0, 0, 0]);
    body(out).inspect_err(|_| out.truncate(start))?;
    let length = (out.len() - start) as u32;
    out[start + 4..start + HEADER].copy_from_slice(&length.to_be_bytes());
    Ok(())
}

/// Appends a parameter whose value is `parts`, one after another.
pub(super) fn emit_parameter(
    tag: u16,
    parts: &[&[u8]],
    out: &mut Vec<u8>,
) -> Result<(), EmitError> {
    let (start, size) = (
        out.len(),
        parts.iter().map(|part| part.len()).sum::<usize>(),
    );
    let length = u16::try_from(4 + size).map_err(|_| EmitError::TooLong(size))?;
    out.extend([tag, length].map(u16::to_be_bytes).as_flattened());
    for part in parts {
        out.extend_from_slice(part);
    }
    out.resize(start + usize::from(length).next_multiple_of(4), 0);
    Ok(())
}

/// Splits a stream of octets, as TCP gives it, into messages. If every message is taken before
/// the next [`push`](Self::push), it holds no more than that push and the start of one message.
#[derive(Debug, Default)]
pub struct Splitter {
    buffer: Vec<u8>,
    taken: usize,
}

impl Splitter {
    pub fn push(&mut self, octets: &[u8]) {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        self.buffer.extend_from_slice(octets);
    }

    /// The next message with its header, if all of it has come. An error repeats from then on,
    /// since nothing marks where the following message starts.
    pub fn next_message(&mut self) -> Result<Option<&[u8]>, Error> {
        let rest = &self.buffer[self.taken..];
        if rest.len() < HEADER {
            return Ok(None);
        }
        let length = Header::parse(rest)?.length as usize;
        if !(HEADER..=MOST_OCTETS).contains(&length) {
            return Err(Layer::Sigtran.damaged(Reason::ImpossibleLength));
        }
        Ok(rest.get(..length).inspect(|_| self.taken += length))
    }

    /// Drops `count` of the [`pending`](Self::pending) octets.
    pub(crate) fn skip(&mut self, count: usize) {
        self.taken += count;
    }

    pub(crate) fn capacity(&self) -> usize {
        self.buffer.capacity()
    }

    /// The octets that have been pushed and not taken.
    pub fn pending(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }
}

/// Whether a user message of unknown protocol has exactly the shared header.
pub(crate) fn is_recognised(octets: &[u8]) -> bool {
    let mut overruns = Overruns::default();
    matches!(octets, [1, 0, ..])
        && matches!(split(octets, &mut overruns), Ok((_, [])))
        && overruns.is_empty()
}

/// The first message, and what follows it.
pub(crate) fn split<'a>(
    octets: &'a [u8],
    overruns: &mut Overruns,
) -> Result<(&'a [u8], &'a [u8]), Error> {
    // Senders differ on whether the last padding is counted, and on whether it is sent.
    let length = Header::parse(octets)?.length as usize;
    if length < HEADER || length > octets.len() + MOST_OCTETS {
        return Err(Layer::Sigtran.overrun());
    }
    if length > octets.len().next_multiple_of(4) {
        overruns.add(Layer::Sigtran);
        return Ok((octets, &[]));
    }
    let rest = octets.get(length.next_multiple_of(4)..).unwrap_or_default();
    Ok((&octets[..length.min(octets.len())], rest))
}

/// A parameter whose length is wrong.
pub(super) struct Overrun<'a> {
    layer: Layer,
    /// 0 if the length is not merely too large.
    pub tag: u16,
    /// All that follows its header.
    pub rest: &'a [u8],
}

impl<'a> Overrun<'a> {
    /// Takes the parameter as far as it goes, and leaves it to the next layer to miss anything.
    pub fn accept(self, overruns: &mut Overruns) -> Result<(u16, &'a [u8]), Error> {
        overruns.add(self.layer);
        match self.tag {
            0 => Err(self.into()),
            tag => Ok((tag, self.rest)),
        }
    }
}

impl From<Overrun<'_>> for Error {
    fn from(overrun: Overrun<'_>) -> Self {
        overrun.layer.overrun()
    }
}

/// Tags and values. An error is the last item.
pub(super) fn parameters(
    mut rest: &[u8],
    layer: Layer,
) -> impl Iterator<Item = Result<(u16, &[u8]), Overrun<'_>>> {
    std::iter::from_fn(move || {
        let octets = Some(std::mem::take(&mut rest)).filter(|octets| !octets.is_empty())?;
        let (Some(tag), Some(length @ 4..)) = (be16(octets, 0), be16(octets, 2)) else {
            return Some(Err(Overrun {
                layer,
                tag: 0,
                rest: &[],
            }));
        };
        let length = usize::from(length);
        rest = octets.get(length.next_multiple_of(4)..).unwrap_or_default();
        Some(match octets.get(4..length) {
            Some(value) => Ok((tag, value)),
            None => Err(Overrun {
                layer,
                tag,
                rest: &octets[4..],
            }),
        })
    })
}
