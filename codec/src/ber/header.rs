//! The identifier and length octets, for tools that walk BER without a schema.

use super::{Tag, read};
use crate::error::Error;

/// The identifier and length octets of an element (X.690 §8.1.2, §8.1.3).
///
/// ```
/// let header = sigcodec::ber::Header::read(&[0xbf, 0x32, 0x81, 0x80])?;
/// assert_eq!((header.tag.number(), header.constructed), (50, true));
/// assert_eq!((header.identifier_size, header.size, header.length), (2, 4, Some(128)));
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The class and number.
    pub tag: Tag,
    /// Whether the contents are elements.
    pub constructed: bool,
    /// The count of identifier octets.
    pub identifier_size: usize,
    /// The count of identifier and length octets.
    pub size: usize,
    /// The count of contents octets, capped at `usize::MAX`, or `None` for an indefinite length.
    pub length: Option<usize>,
}

impl Header {
    /// Reads the header that `octets` start with, an end-of-contents mark too. The contents need
    /// not be there. Octets that end inside it give [`Truncated`](crate::ErrorKind::Truncated).
    pub fn read(octets: &[u8]) -> Result<Self, Error> {
        let (tag, identifier_size) = read::identifier(octets, 0)?;
        let (length, size) = read::length(octets, 0, identifier_size)?;
        Ok(Self {
            tag,
            constructed: octets[0] & 0x20 != 0,
            identifier_size,
            size,
            length,
        })
    }
}
