//! How strictly messages are read, and how trees are shown.

use crate::error::{Error, Limit};

/// Which of a field's forms a tree shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum View {
    /// The raw field and all its helpers.
    #[default]
    Full,
    /// The raw field alone.
    Raw,
    /// One source a field: the helpers where they reproduce the octets, else the raw field.
    Edit,
}

/// Settings for decoding and encoding.
///
/// ```
/// use sigcodec::{Options, View};
///
/// let options = Options::new().lenient(true).view(View::Edit).max_depth(16);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Options {
    pub(crate) lenient: bool,
    pub(crate) defaults: bool,
    pub(crate) view: View,
    pub(crate) max_depth: u32,
    pub(crate) max_message: u32,
    pub(crate) max_json: u32,
}

/// Nodes hold 31-bit offsets, and joined segments take room beside the message itself.
const MOST_OCTETS: usize = 1 << 28;
/// The engine recurses once a level, and this many fit the stack of a spawned thread.
pub(crate) const MOST_LEVELS: usize = 256;

const fn capped(value: usize, most: usize) -> u32 {
    (if value < most { value } else { most }) as u32
}

impl Options {
    /// Strict, with defaults filled in, the full view and the standard limits.
    pub const fn new() -> Self {
        Self {
            lenient: false,
            defaults: true,
            view: View::Full,
            max_depth: 64,
            max_message: 1 << 20,
            max_json: 16 << 20,
        }
    }

    /// Whether faults that leave the rest readable become [warnings](crate::Tree::warnings).
    #[must_use]
    pub const fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Whether a tree shows the default of each absent member that has one.
    #[must_use]
    pub const fn defaults(mut self, defaults: bool) -> Self {
        self.defaults = defaults;
        self
    }

    /// Which of a field's forms a tree shows.
    #[must_use]
    pub const fn view(mut self, view: View) -> Self {
        self.view = view;
        self
    }

    /// The most levels of nesting: 64 unless set, and never more than 256.
    #[must_use]
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = capped(levels, MOST_LEVELS);
        self
    }

    /// The most octets in a message: 1 MiB unless set, and never more than 256 MiB.
    #[must_use]
    pub const fn max_message(mut self, octets: usize) -> Self {
        self.max_message = capped(octets, MOST_OCTETS);
        self
    }

    /// The most bytes in a JSON document: 16 MiB unless set, and never more than 256 MiB.
    #[must_use]
    pub const fn max_json(mut self, bytes: usize) -> Self {
        self.max_json = capped(bytes, MOST_OCTETS);
        self
    }

    #[inline]
    pub(crate) fn admit_message(&self, octets: usize) -> Result<(), Error> {
        if octets > self.max_message as usize {
            Err(self.too_long())
        } else {
            Ok(())
        }
    }

    #[cold]
    fn too_long(&self) -> Error {
        let limit = self.max_message;
        Error::past(
            Limit::Message,
            format!("the message is longer than the limit of {limit} octets"),
        )
    }

    #[cold]
    pub(crate) fn too_deep(&self) -> Error {
        let limit = self.max_depth;
        Error::past(
            Limit::Depth,
            format!("the nesting is deeper than the limit of {limit} levels"),
        )
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
