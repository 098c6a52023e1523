//! Leads the generator to the goals that no earlier directed case has reached.
//!
//! Each case heads for the nearest open goal, and takes in others until it has grown large enough.
//! So every case closes a goal, and the set ends when all are closed.

use super::{Goals, Plan};

/// The values that a case may grow by once it has closed a goal.
const ROOM: usize = 24;
const UNREACHABLE: usize = usize::MAX;

pub(super) struct Steer {
    open: Vec<Goals>,
    /// The levels from each place down to an open goal, when this case began.
    distance: Vec<usize>,
    has_closed: bool,
    room: usize,
}

impl Steer {
    pub fn new(plan: &Plan<'_>) -> Self {
        Self {
            open: plan.places.iter().map(|place| place.goals).collect(),
            distance: Vec::new(),
            has_closed: false,
            room: ROOM,
        }
    }

    /// Prepares for another case, and says whether a goal is left for it.
    pub fn begin(&mut self, plan: &Plan<'_>) -> bool {
        // A member is left out by its parent, so that is where the goal lies.
        let has_goal = |at: usize| {
            let mut children = plan.places[at].children.iter();
            self.open[at] - Goals::ABSENT != Goals::NONE
                || children.any(|&child| self.open[child].has(Goals::ABSENT))
        };
        let own = |at| if has_goal(at) { 0 } else { UNREACHABLE };
        self.distance = (0..plan.places.len()).map(own).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, place) in plan.places.iter().enumerate().rev() {
                if let Some(child) = self.nearest(&place.children)
                    && self.distance[child] + 1 < self.distance[at]
                {
                    (self.distance[at], changed) = (self.distance[child] + 1, true);
                }
            }
        }
        (self.has_closed, self.room) = (false, ROOM);
        self.distance[0] != UNREACHABLE
    }

    /// Whether the case so far has closed a goal.
    pub fn has_closed(&self) -> bool {
        self.has_closed
    }

    pub fn open(&self, place: usize) -> Goals {
        self.open[place]
    }

    /// Closes these goals, and says whether any was open.
    pub fn close(&mut self, place: usize, goals: Goals) -> bool {
        let was_open = self.open[place].has(goals);
        self.open[place] = self.open[place] - goals;
        self.has_closed |= was_open;
        was_open
    }

    pub fn enter(&mut self, place: usize) {
        self.room = self.room.saturating_sub(self.has_closed.into());
        self.close(place, Goals::PRESENT);
    }

    pub fn nearest(&self, places: &[usize]) -> Option<usize> {
        let leading = places
            .iter()
            .filter(|&&at| self.distance[at] != UNREACHABLE);
        leading.min_by_key(|&&at| self.distance[at]).copied()
    }

    /// Whether to go into `place`, which is one of `siblings`.
    pub fn leads(&self, place: usize, siblings: &[usize]) -> bool {
        if self.has_closed {
            self.room > 0 && self.distance[place] != UNREACHABLE
        } else {
            self.nearest(siblings) == Some(place)
        }
    }
}
