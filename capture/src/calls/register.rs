//! Holds the dialogues that may still get messages, in a fixed amount of memory.

use std::collections::VecDeque;
use std::time::Duration;

use super::check::{CROSSING, Course};
use super::{Dialogue, Summary, Taken};
use crate::BoundedTable;

/// A trace follows as many answered dialogues.
const MOST_OPEN: usize = 50_000;
const OPEN_OCTETS: usize = 64 << 20;
const MOST_CLOSED: usize = 8_000;
const CLOSED_OCTETS: usize = 16 << 20;

/// A dialogue by its number, with the count of ticks at its last message.
type Table<'c> = BoundedTable<u64, (Box<Course<'c>>, u64)>;
type Test<'c> = Option<Box<dyn Fn(&str) -> bool + Send + 'c>>;

pub(super) struct Register<'c> {
    open: Table<'c>,
    /// They wait for messages that crossed their End.
    closed: Table<'c>,
    /// Once the trace has ended: the open ones, the highest number first.
    left: Vec<(u64, (Box<Course<'c>>, u64))>,
    /// Messages whose dialogue could not be told.
    unplaced: u64,
    ticks: u64,
    pub numbers: Vec<String>,
    pub keeps: Test<'c>,
    pub knows: Test<'c>,
    pub summary: Summary<'c>,
    /// Those that are complete and wanted.
    pub ready: VecDeque<Dialogue<'c>>,
}

impl<'c> Register<'c> {
    pub fn new() -> Self {
        Self {
            open: Table::new(MOST_OPEN, OPEN_OCTETS),
            closed: Table::new(MOST_CLOSED, CLOSED_OCTETS),
            left: Vec::new(),
            unplaced: 0,
            ticks: 0,
            numbers: Vec::new(),
            keeps: None,
            knows: None,
            summary: Summary::default(),
            ready: VecDeque::new(),
        }
    }

    pub fn take(&mut self, taken: Taken<'c>) {
        let Taken::Step(step, losses) = taken else {
            self.unplaced += 1;
            return;
        };
        let (number, now) = (step.dialogue, step.time);
        let known = self.open.remove(&number);
        let (mut course, _) = known
            .or_else(|| self.closed.remove(&number))
            .unwrap_or_default();
        course.take(step, losses + self.unplaced);
        let table = if course.has_closed() {
            &mut self.closed
        } else {
            &mut self.open
        };
        let (size, mut pushed_out) = (course.size(), Vec::new());
        table.insert(number, (course, self.ticks), size, |_, (course, _)| {
            pushed_out.push(course)
        });
        for course in pushed_out {
            self.summary.given_up += u64::from(!course.has_closed());
            self.give(*course);
        }
        self.give_closed(|course, _| is_over(course.latest, now));
    }

    /// Notes that a live input was waited for, and gives what had closed before the last tick.
    pub fn tick(&mut self) {
        let ticks = self.ticks;
        self.give_closed(|_, closed_at| closed_at < ticks);
        self.ticks += 1;
    }

    /// Gives the closed dialogues in the order of their closing, as long as they are due.
    pub fn give_closed(&mut self, is_due: impl Fn(&Course<'c>, u64) -> bool) {
        while self
            .closed
            .oldest()
            .is_some_and(|(course, tick)| is_due(course, *tick))
            && let Some((_, (course, _))) = self.closed.pop_oldest()
        {
            self.give(*course);
        }
    }

    /// After the last message: gives some of those that are left, and says whether there were any.
    pub fn give_rest(&mut self) -> bool {
        let was_empty = self.closed.is_empty() && self.open.is_empty() && self.left.is_empty();
        self.give_closed(|_, _| true);
        if !self.open.is_empty() {
            self.left
                .extend(std::iter::from_fn(|| self.open.pop_oldest()));
            self.left
                .sort_unstable_by_key(|&(number, _)| std::cmp::Reverse(number));
        }
        while self.ready.len() < 256
            && let Some((_, (course, _))) = self.left.pop()
        {
            self.give(*course);
        }
        !was_empty
    }

    fn give(&mut self, course: Course<'c>) {
        let mut dialogue = course.finish();
        if !(self.numbers.is_empty() || self.numbers.iter().any(|it| dialogue.has_number(it))) {
            return;
        }
        dialogue.findings.retain_mut(|finding| {
            let id = finding.id();
            finding.is_known = self.knows.as_ref().is_some_and(|knows| knows(&id));
            self.keeps.as_ref().is_none_or(|keeps| keeps(&id))
        });
        self.summary.add(&dialogue);
        self.ready.push_back(dialogue);
    }
}

fn is_over(latest: Option<Duration>, now: Option<Duration>) -> bool {
    latest
        .zip(now)
        .is_some_and(|(latest, now)| now.saturating_sub(latest) > CROSSING)
}
