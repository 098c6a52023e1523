//! Whole dialogues: what each call did, and which rules it broke. This is `sigcodec calls`.
//!
//! ```
//! use sigcodec::{Catalogue, Options};
//! use sigcodec_capture::calls::{Calls, Outcome};
//! use sigcodec_capture::{Item, Trace};
//!
//! let mut trace = Trace::new(Catalogue::builtin(), Options::new());
//! trace.add_file("../samples/prepaid-call.pcap");
//! let mut calls = Calls::new(trace).number("447700900123");
//! for item in &mut calls {
//!     match item {
//!         Item::Read(call) => {
//!             assert_eq!((call.outcome, call.cause), (Outcome::Ended, Some(16)));
//!             assert_eq!(call.charged.unwrap().as_secs_f64(), 83.4);
//!             assert!(call.findings.is_empty());
//!         }
//!         Item::Notice(notice) => panic!("{notice}"),
//!     }
//! }
//! assert_eq!(calls.summary().dialogues(), 1);
//! ```

mod action;
mod check;
mod dialogue;
mod live;
mod numbers;
mod register;
mod rule;
mod show;
mod step;
mod summary;

pub use dialogue::{Answer, Dialogue, Finding, Invoke, Node, Outcome};
pub use numbers::Number;
use register::Register;
pub use rule::Rule;
pub use show::{Ladder, Page};
use sigcodec::ErrorKind;
use step::Step;
pub use summary::Summary;

use crate::{Entry, Item, Trace};

/// The dialogues of a [`Trace`], each as soon as no more of it can come.
///
/// That is two seconds of capture time after its End or Abort. Those that are still open when the
/// trace ends come last, in the order of their numbers. Memory does not grow with the capture.
pub struct Calls<'c> {
    trace: Trace<'c>,
    reading: Reading,
    register: Register<'c>,
    is_live: bool,
    has_ended: bool,
}

/// What to take of each message.
#[derive(Default)]
struct Reading {
    dialogues: Vec<u64>,
    keeps_octets: bool,
}

#[allow(clippy::large_enum_variant, reason = "nearly all are steps")]
enum Taken<'c> {
    /// With the number of frames that the capture had lost by then.
    Step(Step<'c>, u64),
    /// A message that may belong to any dialogue.
    Loss,
}

impl Reading {
    fn take<'c>(&self, entry: &Entry<'_, 'c>) -> Option<Taken<'c>> {
        let Some(place) = entry.dialogue() else {
            let is_foreign = entry.error()?.kind() == ErrorKind::Unsupported;
            return (!is_foreign).then_some(Taken::Loss);
        };
        let is_wanted = self.dialogues.is_empty() || self.dialogues.contains(&place.number);
        is_wanted.then(|| Taken::Step(Step::new(entry, place, self.keeps_octets), entry.losses()))
    }

    fn process<'c, E>(
        &self,
        trace: &mut Trace<'c>,
        deliver: impl FnMut(Item<&mut Vec<Taken<'c>>>) -> Result<(), E>,
    ) -> Result<(), E> {
        trace.process(
            |entry, batch: &mut Vec<_>| batch.extend(self.take(entry)),
            deliver,
        )
    }
}

impl<'c> Calls<'c> {
    /// Follows the dialogues of all that remains of `trace`, which should not select operations.
    pub fn new(trace: Trace<'c>) -> Self {
        Self {
            trace,
            reading: Reading::default(),
            register: Register::new(),
            is_live: false,
            has_ended: false,
        }
    }

    /// Takes only the dialogues that [name this number](Dialogue::has_number). Each call adds one.
    #[must_use]
    pub fn number(mut self, digits: &str) -> Self {
        self.register.numbers.push(digits.to_owned());
        self
    }

    /// Takes only the dialogue with this number. Each call adds one.
    #[must_use]
    pub fn dialogue(mut self, number: u64) -> Self {
        self.reading.dialogues.push(number);
        self
    }

    /// Keeps the messages of each dialogue, which a [`Ladder`] and a [`Page`] need.
    #[must_use]
    pub fn ladders(mut self) -> Self {
        self.reading.keeps_octets = true;
        self
    }

    /// Drops each finding whose [id](Finding::id) `keeps` refuses.
    #[must_use]
    pub fn findings(mut self, keeps: impl Fn(&str) -> bool + Send + 'c) -> Self {
        self.register.keeps = Some(Box::new(keeps));
        self
    }

    /// Marks each finding whose [id](Finding::id) `knows` takes as [known](Finding::is_known).
    #[must_use]
    pub fn known(mut self, knows: impl Fn(&str) -> bool + Send + 'c) -> Self {
        self.register.knows = Some(Box::new(knows));
        self
    }

    /// Says that the input arrives as it happens, so a closed dialogue must not wait for a later
    /// frame. [`process`](Self::process) gives it after waiting a quarter of a second at most, and
    /// the iterator before it waits at all. A message that comes later still is a dialogue of its
    /// own, with the same number.
    #[must_use]
    pub fn live(mut self) -> Self {
        self.is_live = true;
        self
    }

    /// Does what iterating does, on the trace's [threads](Trace::jobs). `deliver` gets the dialogues
    /// that are ready before the trace may wait for input. Its first error ends the reading.
    pub fn process<E>(
        &mut self,
        mut deliver: impl FnMut(Item<&[Dialogue<'c>]>) -> Result<(), E>,
    ) -> Result<(), E> {
        let register = &mut self.register;
        let mut take = |item: Option<Item<&mut Vec<Taken<'c>>>>| {
            match item {
                Some(Item::Read(batch)) => batch.drain(..).for_each(|taken| register.take(taken)),
                Some(Item::Notice(notice)) => return deliver(Item::Notice(notice)),
                None => register.tick(),
            }
            hand_over(register, &mut deliver)
        };
        if self.is_live {
            live::read(&mut self.trace, &self.reading, take)?;
        } else {
            self.reading
                .process(&mut self.trace, |item| take(Some(item)))?;
        }
        self.has_ended = true;
        while register.give_rest() || !register.ready.is_empty() {
            hand_over(register, &mut deliver)?;
        }
        Ok(())
    }

    /// The totals of the dialogues that have been given.
    pub fn summary(&self) -> &Summary<'c> {
        &self.register.summary
    }

    /// The trace, for its own [totals](Trace::summary).
    pub fn trace(&self) -> &Trace<'c> {
        &self.trace
    }
}

fn hand_over<'c, E>(
    register: &mut Register<'c>,
    deliver: &mut impl FnMut(Item<&[Dialogue<'c>]>) -> Result<(), E>,
) -> Result<(), E> {
    if !register.ready.is_empty() {
        deliver(Item::Read(register.ready.make_contiguous()))?;
        register.ready.clear();
    }
    Ok(())
}

impl<'c> Iterator for Calls<'c> {
    type Item = Item<Dialogue<'c>>;

    fn next(&mut self) -> Option<Self::Item> {
        let register = &mut self.register;
        while register.ready.is_empty() && !self.has_ended {
            match self.trace.read() {
                Some(Item::Read(entry)) => {
                    if let Some(taken) = self.reading.take(&entry) {
                        register.take(taken);
                    }
                }
                Some(Item::Notice(notice)) => return Some(Item::Notice(notice)),
                None => self.has_ended = true,
            }
            if self.is_live && self.trace.may_wait() {
                register.give_closed(|_, _| true);
            }
        }
        while register.ready.is_empty() && register.give_rest() {}
        register.ready.pop_front().map(Item::Read)
    }
}
