//! Joins the segments of an SCCP or SUA message (Q.714 §4.1.1.2).

use std::borrow::Cow;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

use super::reassembly::{Arrival, Incomplete, Place, Reassembly};
use super::sccp::Unitdata;
use super::{Layer, Route};

/// Segments belong together by their route, calling party and local reference.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    route: Option<Route>,
    reference: [u8; 3],
    returned: bool,
    /// A digest, so that the key has a fixed size.
    sender: u64,
}

/// Holds segments until their message is whole: at most 4,096 messages and 4 MiB, for a minute each.
pub struct Reassembler {
    pub(crate) partials: Reassembly<Key>,
}

impl Default for Reassembler {
    fn default() -> Self {
        Self::of(Layer::Sccp)
    }
}

impl Reassembler {
    pub(crate) fn of(layer: Layer) -> Self {
        Self {
            partials: Reassembly::new(layer),
        }
    }

    /// Returns the user's data once it is whole, which for a message with no segments is at once.
    /// `lost` gets any earlier message that is given up to make room for this one.
    pub fn add<'a>(
        &mut self,
        route: Option<Route>,
        unitdata: &Unitdata<'a>,
        arrival: Arrival,
        lost: &mut dyn FnMut(Incomplete),
    ) -> Option<Cow<'a, [u8]>> {
        let Some(segment) = unitdata
            .segment
            .filter(|part| !part.first || part.remaining > 0)
        else {
            return Some(unitdata.data.into());
        };
        let returned = unitdata.return_cause.is_some();
        // The reference was chosen by whoever first sent the message.
        let sender = if returned {
            unitdata.called
        } else {
            unitdata.calling
        };
        let key = Key {
            route,
            reference: segment.reference,
            returned,
            sender: BuildHasherDefault::<DefaultHasher>::new().hash_one(sender),
        };
        let place = Place {
            position: u32::from(u8::MAX - segment.remaining),
            span: 1,
            first: segment.first,
            last: segment.remaining == 0,
            // As a rule the network returns only the first segment (Q.714 §4.1.1.2).
            is_wanted: !returned,
        };
        let whole = self.partials.add(key, place, unitdata.data, arrival, lost);
        whole.map(Cow::Owned)
    }

    /// Gives up the messages that have waited too long.
    pub fn expire(&mut self, now: Duration, lost: &mut dyn FnMut(Incomplete)) {
        self.partials.expire(false, Some(now), lost);
    }
}
