//! Reading elements in every spelling that BER allows.
//!
//! Offsets count from the start of the message. A function is given the message cut off at the
//! end of the enclosing element, so that one bounds check serves for both.

use super::{Tag, contents};
use crate::error::{Error, ErrorKind, Limit, count};
use crate::options::Options;

/// The identifier and length octets of an element.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Header {
    pub tag: Tag,
    pub constructed: bool,
    pub indefinite: bool,
    /// Where the identifier octets start.
    pub offset: usize,
    /// Where the contents start.
    pub start: usize,
    /// Where the contents end; with an indefinite length, where the enclosing element does.
    pub end: usize,
}

impl Header {
    /// If the contents end at `at`, the offset after the whole element.
    #[inline(always)]
    pub fn closes_at(&self, input: &[u8], at: usize) -> Option<usize> {
        if self.indefinite {
            matches!(input.get(at..self.end), Some([0, 0, ..])).then_some(at + 2)
        } else {
            (at >= self.end).then_some(at)
        }
    }

    /// The tag as a reader of a dump knows it: `a3 [3]`.
    pub fn label(&self) -> String {
        format!(
            "{} {}",
            crate::hex::encode(&self.tag.identifier(self.constructed)),
            self.tag
        )
    }
}

/// Reads the header at `at`, and checks that the contents lie within `input`.
#[inline(always)]
pub(crate) fn header(input: &[u8], at: usize) -> Result<Header, Error> {
    match short_header(input, at) {
        Some(header) => Ok(header),
        None => any_header(input, at),
    }
}

/// The usual header: a one-octet identifier and a one-octet length.
#[inline(always)]
pub(crate) fn short_header(input: &[u8], at: usize) -> Option<Header> {
    let (&first, &length) = (input.get(at)?, input.get(at + 1)?);
    let (start, end) = (at + 2, at + 2 + usize::from(length));
    let tag = low_tag(first);
    let usual = first & 0x1f != 0x1f && length < 0x80 && tag != Tag::END_OF_CONTENTS;
    (usual && end <= input.len()).then_some(Header {
        tag,
        constructed: first & 0x20 != 0,
        indefinite: false,
        offset: at,
        start,
        end,
    })
}

#[inline(always)]
fn low_tag(first: u8) -> Tag {
    Tag(u32::from(first.rotate_left(2) & 0x7f))
}

#[inline(never)]
fn any_header(input: &[u8], at: usize) -> Result<Header, Error> {
    let header = unbounded_header(input, at)?;
    if header.end > input.len() {
        let (length, left) = (header.end - header.start, input.len() - header.start);
        let message = format!(
            "expected {} in {}, found {left}",
            count(length, length, "octet"),
            header.label()
        );
        return Err(Error::new(ErrorKind::Truncated, message).at_offset(at));
    }
    Ok(header)
}

#[cold]
fn fault(kind: ErrorKind, at: usize, message: &str) -> Error {
    Error::new(kind, message).at_offset(at)
}

/// The tag at `at`, and the offset after it.
#[inline(always)]
pub(crate) fn identifier(input: &[u8], at: usize) -> Result<(Tag, usize), Error> {
    let Some(&first) = input.get(at) else {
        return Err(fault(
            ErrorKind::Truncated,
            at,
            "expected an element or an end-of-contents mark, found no more octets",
        ));
    };
    if first & 0x1f != 0x1f {
        return Ok((low_tag(first), at + 1));
    }
    let mut number = 0;
    for (next, &octet) in input.iter().enumerate().skip(at + 1) {
        if number == 0 && octet == 0x80 {
            return Err(fault(
                ErrorKind::Malformed,
                at,
                "a tag number must not start with a zero group",
            ));
        }
        if number > Tag::MAX_NUMBER >> 7 {
            let message = "the tag number is larger than 30 bits";
            return Err(Error::past(Limit::TagNumber, message).at_offset(at));
        }
        number = number << 7 | u32::from(octet & 0x7f);
        if octet < 0x80 {
            return Ok((Tag(number << 2 | u32::from(first >> 6)), next + 1));
        }
    }
    Err(fault(
        ErrorKind::Truncated,
        at,
        "the octets end inside a tag",
    ))
}

/// The length at `at` in the element at `element`, unless it is indefinite, and the offset after it.
#[inline(always)]
pub(super) fn length(
    input: &[u8],
    element: usize,
    at: usize,
) -> Result<(Option<usize>, usize), Error> {
    let cut = || {
        fault(
            ErrorKind::Truncated,
            element,
            "the octets end inside a length",
        )
    };
    match *input.get(at).ok_or_else(cut)? {
        short @ 0..0x80 => Ok((Some(short.into()), at + 1)),
        0x80 => Ok((None, at + 1)),
        0xff => Err(fault(
            ErrorKind::Malformed,
            element,
            "the length octet ff is reserved",
        )),
        long => {
            let after = at + 1 + usize::from(long & 0x7f);
            let octets = input.get(at + 1..after).ok_or_else(cut)?;
            let length = octets.iter().fold(0usize, |sum, &octet| {
                sum.saturating_mul(256).saturating_add(octet.into())
            });
            Ok((Some(length), after))
        }
    }
}

/// Reads a header whose contents may run past the end of `input`.
#[inline(always)]
pub(crate) fn unbounded_header(input: &[u8], at: usize) -> Result<Header, Error> {
    let malformed = |message| Err(fault(ErrorKind::Malformed, at, message));
    let (tag, next) = identifier(input, at)?;
    if tag == Tag::END_OF_CONTENTS && next < input.len() {
        return malformed("expected an element, found the tag of an end-of-contents mark");
    }
    let constructed = input[at] & 0x20 != 0;
    let (length, start) = length(input, at, next)?;
    if length.is_none() && !constructed {
        return malformed("a primitive element must have a definite length");
    }
    Ok(Header {
        tag,
        constructed,
        indefinite: length.is_none(),
        offset: at,
        start,
        end: length.map_or(input.len(), |length| start.saturating_add(length)),
    })
}

/// Calls `visit` for each element inside `parent`. Both give the offset after their element.
pub(crate) fn each_child(
    input: &[u8],
    parent: &Header,
    mut visit: impl FnMut(&Header) -> Result<usize, Error>,
) -> Result<usize, Error> {
    let mut at = parent.start;
    loop {
        if let Some(after) = parent.closes_at(input, at) {
            return Ok(after);
        }
        at = visit(&header(&input[..parent.end], at)?)?;
    }
}

/// Checks that an element at level `depth` is BER all the way down, and gives the offset after it.
pub(crate) fn skip(
    input: &[u8],
    element: &Header,
    depth: u32,
    options: &Options,
) -> Result<usize, Error> {
    if !element.constructed {
        return Ok(element.end);
    }
    if depth >= options.max_depth {
        return Err(options.too_deep().at_offset(element.offset));
    }
    each_child(input, element, |child| {
        skip(input, child, depth + 1, options)
    })
}

/// Checks that `input` from `at` to its end is exactly one element.
pub(crate) fn single(
    input: &[u8],
    at: usize,
    depth: u32,
    options: &Options,
) -> Result<Header, Error> {
    let element = header(input, at)?;
    nothing_after(input, skip(input, &element, depth, options)?)?;
    Ok(element)
}

/// Checks that `input` ends at `at`.
#[inline]
pub(crate) fn nothing_after(input: &[u8], at: usize) -> Result<(), Error> {
    if at < input.len() {
        Err(trailing(input.len() - at, at))
    } else {
        Ok(())
    }
}

#[cold]
fn trailing(extra: usize, at: usize) -> Error {
    let octets = if extra == 1 { "octet" } else { "octets" };
    fault(
        ErrorKind::TrailingOctets,
        at,
        &format!("expected the end of the value, found {extra} more {octets}"),
    )
}

/// Appends the segments of a constructed string (X.690 §8.6.4, §8.7.3) to `out` as the contents
/// of a primitive one, and gives the offset after the element.
pub(crate) fn join(
    input: &[u8],
    string: &Header,
    bits: bool,
    depth: u32,
    options: &Options,
    out: &mut Vec<u8>,
) -> Result<usize, Error> {
    let unused_at = bits.then(|| {
        out.push(0);
        out.len() - 1
    });
    Segments {
        input,
        options,
        string_tag: string.tag,
        unused_at,
        out,
    }
    .append(string, depth)
}

struct Segments<'a> {
    input: &'a [u8],
    options: &'a Options,
    string_tag: Tag,
    /// For a BIT STRING, the place in `out` of the count of unused bits.
    unused_at: Option<usize>,
    out: &'a mut Vec<u8>,
}

impl Segments<'_> {
    fn append(&mut self, segment: &Header, depth: u32) -> Result<usize, Error> {
        if segment.constructed {
            if depth >= self.options.max_depth {
                return Err(self.options.too_deep().at_offset(segment.offset));
            }
            return each_child(self.input, segment, |child| {
                self.check_tag(child)?;
                self.append(child, depth + 1)
            });
        }
        let mut octets = &self.input[segment.start..segment.end];
        if let Some(unused_at) = self.unused_at {
            contents::check_bits(octets).map_err(|error| error.at_offset(segment.offset))?;
            if self.out[unused_at] != 0 {
                return Err(fault(
                    ErrorKind::Malformed,
                    segment.offset,
                    "only the last segment may have unused bits",
                ));
            }
            self.out[unused_at] = octets[0];
            octets = &octets[1..];
        }
        self.out.extend_from_slice(octets);
        Ok(segment.end)
    }

    fn check_tag(&self, segment: &Header) -> Result<(), Error> {
        let expected = if self.unused_at.is_some() {
            Tag::BIT_STRING
        } else {
            Tag::OCTET_STRING
        };
        // Some encoders repeat a character string's own tag in its segments.
        let own = segment.tag == self.string_tag && segment.tag.class() == super::Class::Universal;
        if segment.tag == expected || own {
            return Ok(());
        }
        let message = format!(
            "expected a string segment {expected}, found {}",
            segment.label()
        );
        Err(fault(ErrorKind::UnexpectedTag, segment.offset, &message))
    }
}
