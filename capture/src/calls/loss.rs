//! Where a capture may lack frames, by the gaps in its links' sequence numbers.

use std::hash::BuildHasher;
use std::time::Duration;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use smallvec::SmallVec;

use super::record::{Numbering, Route};
use super::{ORDERLY, SKEW};

/// Past this many, the links without a gap are forgotten, as if they had not been seen.
const MOST_LINKS: usize = 1 << 16;
const MOST_LINKS_OF_A_LABEL: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Links {
    /// The links that carry messages between two point codes, over which a dialogue may be shared.
    of_label: HashMap<u32, SmallVec<[u32; 4]>>,
    /// For each link that has lost a frame.
    lossy: HashMap<u32, Gaps>,
    /// For each label, the time of the latest frame that came after its turn.
    late: HashMap<u32, Duration>,
}

#[derive(Debug, Default)]
struct Gaps {
    /// The times between which frames are missing, in order and apart.
    spans: Vec<[Duration; 2]>,
    /// The link's latest message. A gap after it cannot show until the next one comes.
    latest: Duration,
}

impl Links {
    /// Notes a message, and says how it travelled.
    pub fn route(&mut self, carrier: &crate::Message<'_>) -> Route {
        let ends = [carrier.opc.min(carrier.dpc), carrier.opc.max(carrier.dpc)];
        let (link, label) = (carrier.link, FixedState::default().hash_one(ends) as u32);
        if self.of_label.len() == MOST_LINKS {
            self.of_label.clear();
            self.late.clear();
        }
        if carrier.lateness > 0 {
            self.late.insert(label, carrier.time.unwrap_or_default());
        }
        let links = self.of_label.entry(label).or_default();
        let is_first = !links.contains(&link);
        if is_first {
            links.truncate(MOST_LINKS_OF_A_LABEL - 1);
            links.insert(0, link);
        }
        if let Some(gaps) = self.lossy.get_mut(&link) {
            gaps.latest = gaps.latest.max(carrier.time.unwrap_or_default());
        }
        Route {
            link,
            label,
            sequence: carrier.sequence.unwrap_or_default(),
            numbering: match carrier.sequence {
                None => Numbering::None,
                Some(_) if is_first => Numbering::First,
                Some(_) => Numbering::Later,
            },
        }
    }

    /// Notes that a link lacks frames between two times.
    pub fn add_gap(&mut self, link: u32, [mut from, mut to]: [Duration; 2]) {
        (from, to) = (from.min(to), from.max(to));
        let gaps = self.lossy.entry(link).or_default();
        gaps.latest = gaps.latest.max(to);
        while let Some(last) = gaps
            .spans
            .pop_if(|last| from <= last[1].saturating_add(SKEW))
        {
            (from, to) = (from.min(last[0]), to.max(last[1]));
        }
        gaps.spans.push([from, to]);
    }

    /// How many links carry messages between the point codes of a label, counting each way apart.
    pub fn count(&self, label: u32) -> usize {
        self.of_label.get(&label).map_or(0, SmallVec::len)
    }

    /// Whether frames with this label have come after their turn, since shortly before a time.
    pub fn is_disorderly(&self, label: u32, since: Option<Duration>) -> bool {
        let late = self.late.get(&label);
        late.is_some_and(|late| Some(late.saturating_add(ORDERLY)) >= since)
    }

    pub fn is_lossless(&self) -> bool {
        self.lossy.is_empty()
    }

    /// Whether a message may be missing between these times, on a path or one that shares its load.
    pub fn may_lack(&self, [link, label]: [u32; 2], [from, to]: [Duration; 2]) -> bool {
        let (from, to) = (from.saturating_sub(SKEW), to.saturating_add(SKEW));
        let shared = self.of_label.get(&label).into_iter().flatten();
        let mut lossy = shared.chain([&link]).filter_map(|it| self.lossy.get(it));
        lossy.any(|gaps| {
            let next = gaps.spans.partition_point(|span| span[1] < from);
            gaps.latest <= to || gaps.spans.get(next).is_some_and(|span| span[0] <= to)
        })
    }
}
