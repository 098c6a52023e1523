//! The lengths and sizes in a message, by which failures at many places can have one cause.
//!
//! If no message with an element of 128 octets gets a right answer, while shorter and longer ones do,
//! then that length is the bug, whichever member happens to have it.

use crate::ber::Layout;

/// On either side of the lengths at which BER takes another length octet.
const LENGTHS: [(usize, &str); 4] = [
    (128, "length-128"),
    (127, "length-127"),
    (256, "length-256"),
    (255, "length-255"),
];
const MOST_ELEMENTS: usize = 5000;

/// The indexes of the measures. The first three are the greatest length of the outermost element,
/// of a constructed one within it and of a primitive one, since a codec may write each differently.
const OUTERMOST: usize = 0;
const INNER: usize = 1;
const PRIMITIVE: usize = 2;
/// The most elements in a row with one tag.
const ENTRIES: usize = 3;
const TAG: usize = 4;
const DEPTH: usize = 5;

#[derive(Clone, Copy, Default)]
pub struct Shape {
    measures: [usize; 6],
    /// A bit for each of the `LENGTHS` in each of the three kinds of element.
    exact: u16,
}

/// What all the failing inputs with one id have.
pub(super) struct Failing {
    least: [usize; 6],
    exact: Vec<u16>,
}

/// How far the failures with one id show that something is their cause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Proof {
    /// It takes members of two types.
    Some,
    Enough,
}

fn bit(form: usize, length: usize) -> u16 {
    1 << (form * LENGTHS.len() + length)
}

impl Shape {
    pub fn of(message: &[u8]) -> Self {
        let (mut shape, layout) = (Self::default(), Layout::up_to(MOST_ELEMENTS, message));
        // For each level, the parent and the tag of the last element, and how many such there were.
        let mut runs = Vec::new();
        for span in &layout.spans {
            let (header, length) = (span.header, span.header.length.unwrap_or(0));
            let form = match (span.level, header.is_constructed()) {
                (0, _) => OUTERMOST,
                (_, true) => INNER,
                (_, false) => PRIMITIVE,
            };
            let key = (span.parent, header.first, header.number);
            runs.resize(runs.len().max(span.level + 1), (key, 0));
            let run = &mut runs[span.level];
            *run = (key, if run.0 == key { run.1 + 1 } else { 1 });
            let own = [
                (form, length),
                (ENTRIES, run.1),
                (TAG, header.number as usize),
                (DEPTH, span.level),
            ];
            for (measure, value) in own {
                shape.measures[measure] = shape.measures[measure].max(value);
            }
            let index = LENGTHS.iter().position(|&(edge, _)| edge == length);
            shape.exact |= index.map_or(0, |index| bit(form, index));
        }
        shape
    }

    /// A list of alternatives has entries with different tags, which only its schema can count.
    pub fn with_entries(mut self, count: usize) -> Self {
        self.measures[ENTRIES] = self.measures[ENTRIES].max(count);
        self
    }

    pub fn add(&mut self, other: Self) {
        self.exact |= other.exact;
        self.measures = std::array::from_fn(|at| self.measures[at].max(other.measures[at]));
    }

    /// The names of the lengths that it has, for a run to avoid.
    pub fn lengths(self) -> impl Iterator<Item = &'static str> {
        let has = move |index| (0..3).any(|form| self.exact & bit(form, index) != 0);
        let exact = (0..LENGTHS.len()).filter(move |&index| has(index));
        let from = [
            (128, "lengths-from-128"),
            (256, "lengths-from-256"),
            (512, "long-messages"),
        ];
        let from = from
            .into_iter()
            .filter(move |&(least, _)| self.measures[OUTERMOST] >= least);
        exact
            .map(|index| LENGTHS[index].1)
            .chain(from.map(|(_, name)| name))
    }

    /// Whether one of the messages in it has a length of this name.
    pub fn has(self, name: &str) -> bool {
        self.lengths().any(|own| own == name)
    }
}

impl Failing {
    pub fn new(shape: Shape) -> Self {
        Self {
            least: shape.measures,
            exact: vec![shape.exact],
        }
    }

    pub fn add(&mut self, shape: Shape) {
        self.least = std::array::from_fn(|at| self.least[at].min(shape.measures[at]));
        if !self.exact.contains(&shape.exact) {
            self.exact.push(shape.exact);
        }
    }

    /// What each failing input has and no `passed` one does.
    pub fn causes(&self, passed: Shape) -> Vec<(&'static str, Proof)> {
        let is_beyond = |measure: usize| self.least[measure] > passed.measures[measure];
        let mut causes = Vec::new();
        for (most, name) in [(127, "lengths-from-128"), (255, "lengths-from-256")] {
            let is_it = |form: usize| passed.measures[form] == most && is_beyond(form);
            causes.extend((0..3).any(is_it).then_some((name, Proof::Enough)));
        }
        // A length that fails may pass elsewhere, as within an ANY, which a codec only copies. It is
        // certainly to blame if it passes in no element of some kind, and a greater one does.
        let anywhere = |index| (0..3).map(|form| bit(form, index)).sum::<u16>();
        let gaps = |index: usize| {
            let forms = (0..3).filter(|&form| passed.measures[form] > LENGTHS[index].0);
            forms.map(|form| bit(form, index)).sum::<u16>() & !passed.exact
        };
        for (index, &(_, name)) in LENGTHS.iter().enumerate() {
            let has_gap = |own: &u16| own & gaps(index) != 0;
            let is_explained = |own: &u16| {
                own & anywhere(index) != 0 || (0..LENGTHS.len()).any(|other| own & gaps(other) != 0)
            };
            if self.exact.iter().all(is_explained) {
                match self.exact.iter().any(has_gap) {
                    true => causes.push((name, Proof::Enough)),
                    false if self.exact.iter().all(|own| own & anywhere(index) != 0) => {
                        causes.push((name, Proof::Some))
                    }
                    false => {}
                }
            }
        }
        let others = [
            ("long-lists", is_beyond(ENTRIES)),
            ("long-strings", is_beyond(PRIMITIVE)),
            ("long-messages", is_beyond(OUTERMOST)),
            (
                "high-tags",
                passed.measures[TAG] < 31 && self.least[TAG] >= 31,
            ),
            ("deep-members", is_beyond(DEPTH)),
        ];
        // Nothing is learnt from a codec that has got no message right.
        let others = others
            .into_iter()
            .filter(|&(_, is)| is && passed.measures[OUTERMOST] > 0);
        causes.extend(others.map(|(name, _)| (name, Proof::Some)));
        causes
    }
}
