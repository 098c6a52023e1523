//! The checker as a machine: it is told the time and the messages, and gives dialogues.

use std::collections::VecDeque;
use std::time::Duration;

use sigcodec::{Catalogue, Options, Side, Variant, tcap};

use super::Dialogue;
use super::check::Progress;
use super::step::Step;
use crate::BoundedTable;

/// A trace follows as many answered dialogues.
const MOST_OPEN: usize = 50_000;
const OPEN_OCTETS: usize = 64 << 20;
const MOST_CLOSED: usize = 8_000;
const CLOSED_OCTETS: usize = 16 << 20;

/// A TCAP message as it was seen, for a [`Checker`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Sighting<'a, 'c> {
    pub(super) dialogue: u64,
    pub(super) side: Side,
    pub(super) octets: &'a [u8],
    pub(super) frame: u64,
    pub(super) time: Option<Duration>,
    pub(super) variant: Option<&'c Variant>,
    pub(super) return_cause: Option<u8>,
    pub(crate) is_guess: bool,
    pub(crate) carrier: Option<&'a crate::Message<'a>>,
    /// How many frames and messages before this one could not be read.
    pub(crate) losses: u64,
}

impl<'a, 'c> Sighting<'a, 'c> {
    /// A message that `side` wrote in the dialogue with this number.
    pub fn new(dialogue: u64, side: Side, octets: &'a [u8]) -> Self {
        Self {
            dialogue,
            side,
            octets,
            frame: 0,
            time: None,
            variant: None,
            return_cause: None,
            is_guess: false,
            carrier: None,
            losses: 0,
        }
    }

    /// Sets the number by which findings name the message.
    pub fn frame(self, frame: u64) -> Self {
        Self { frame, ..self }
    }

    /// Sets the message's time. Each dialogue may have a clock of its own.
    pub fn time(self, time: impl Into<Option<Duration>>) -> Self {
        let time = time.into();
        Self { time, ..self }
    }

    /// Sets the variant in which the components are read.
    pub fn variant(self, variant: Option<&'c Variant>) -> Self {
        Self { variant, ..self }
    }

    /// Says that the network returned the message with this cause (Q.713 §3.12), if it did.
    pub fn returned(self, return_cause: Option<u8>) -> Self {
        Self {
            return_cause,
            ..self
        }
    }
}

/// Checks dialogues against the [rules](super::Rule). It does no I/O and reads no clock.
///
/// ```
/// use std::time::Duration;
/// use sigcodec::{Catalogue, Side};
/// use sigcodec_capture::calls::{Checker, Sighting};
///
/// let begin = [0x62, 3, 0x48, 1, 7];
/// let end_with_result = [0x64, 10, 0x49, 1, 7, 0x6c, 5, 0xa2, 3, 2, 1, 9];
/// let (mut checker, now) = (Checker::new(Catalogue::builtin()), Duration::ZERO);
/// checker.handle(now, &Sighting::new(1, Side::Initiator, &begin));
/// checker.handle(now, &Sighting::new(1, Side::Responder, &end_with_result));
///
/// // A message may have crossed the End, so the dialogue waits for its timeout.
/// checker.handle_timeout(checker.poll_timeout().unwrap());
/// assert_eq!(checker.poll_dialogue().unwrap().findings[0].rule, "result-without-invoke");
/// ```
pub struct Checker<'c> {
    codec: tcap::Codec<'c>,
    crossing: Duration,
    keeps_messages: bool,
    open: Table<'c>,
    /// These wait for messages that crossed their End.
    closed: Table<'c>,
    complete: VecDeque<Box<Progress<'c>>>,
    /// How many open dialogues had to make room for others.
    pub(crate) given_up: u64,
    /// How many messages with a variant could not be decoded.
    pub(crate) unreadable: u64,
}

/// The dialogues by their numbers, each with its timeout.
type Table<'c> = BoundedTable<u64, (Box<Progress<'c>>, Duration)>;

impl<'c> Checker<'c> {
    /// A checker for the variants of `catalogue`.
    pub fn new(catalogue: &'c Catalogue) -> Self {
        Self {
            codec: tcap::Codec::new(catalogue, Options::new().lenient(true)),
            crossing: Duration::from_secs(2),
            keeps_messages: false,
            open: Table::new(MOST_OPEN, OPEN_OCTETS),
            closed: Table::new(MOST_CLOSED, CLOSED_OCTETS),
            complete: VecDeque::new(),
            given_up: 0,
            unreadable: 0,
        }
    }

    /// Sets the longest that a message may be under way, which is two seconds unless set.
    #[must_use]
    pub fn crossing(self, crossing: Duration) -> Self {
        Self { crossing, ..self }
    }

    /// Keeps the messages of each dialogue, which a [`Ladder`](super::Ladder) needs.
    #[must_use]
    pub fn ladders(mut self) -> Self {
        self.keeps_messages = true;
        self
    }

    /// Takes a message. `now` serves only the timeouts.
    pub fn handle(&mut self, now: Duration, sighting: &Sighting<'_, 'c>) {
        let number = sighting.dialogue;
        let known = self.remove(number);
        let message = (self.codec).decode_with(sighting.octets, |_| sighting.variant);
        let is_cut = sighting.carrier.is_some_and(|carrier| carrier.is_cut);
        self.unreadable += u64::from(message.is_err() && sighting.variant.is_some() && !is_cut);
        let step = Step::new(sighting, message.ok(), known.is_none(), self.keeps_messages);
        let mut progress = known.unwrap_or_default();
        progress.take(step, sighting.losses, self.crossing);
        let table = match progress.has_closed() {
            true => &mut self.closed,
            false => &mut self.open,
        };
        let timeout = now.saturating_add(self.crossing + Duration::from_nanos(1));
        let size = progress.size();
        table.insert(number, (progress, timeout), size, |_, (progress, _)| {
            self.given_up += u64::from(!progress.has_closed());
            self.complete.push_back(progress);
        });
        self.handle_timeout(now);
    }

    fn remove(&mut self, number: u64) -> Option<Box<Progress<'c>>> {
        let found = self.open.remove(&number);
        Some(found.or_else(|| self.closed.remove(&number))?.0)
    }

    /// When [`handle_timeout`](Self::handle_timeout) will next have a dialogue to complete.
    pub fn poll_timeout(&self) -> Option<Duration> {
        self.closed.oldest().map(|&(_, timeout)| timeout)
    }

    /// Completes the closed dialogues of which no more can come.
    pub fn handle_timeout(&mut self, now: Duration) {
        while self.poll_timeout().is_some_and(|timeout| timeout <= now) {
            let closed = self.closed.pop_oldest();
            self.complete.extend(closed.map(|(_, (it, _))| it));
        }
    }

    /// Completes every dialogue: the closed ones, and then the open ones by their numbers.
    pub fn handle_end(&mut self) {
        self.handle_timeout(Duration::MAX);
        let mut open = Vec::from_iter(std::iter::from_fn(|| self.open.pop_oldest()));
        open.sort_unstable_by_key(|&(number, _)| number);
        self.complete.extend(open.into_iter().map(|(_, it)| it.0));
    }

    /// The next dialogue that is complete.
    pub fn poll_dialogue(&mut self) -> Option<Dialogue<'c>> {
        Some(self.complete.pop_front()?.finish())
    }

    /// Gives a dialogue at once, for a caller who knows that it has had its last message.
    pub fn finish(&mut self, number: u64) -> Option<Dialogue<'c>> {
        Some(self.remove(number)?.finish())
    }
}
