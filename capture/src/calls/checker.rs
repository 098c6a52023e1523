//! The checker as a machine: it is told the time and the messages, and gives dialogues.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use foldhash::HashMap;
use sigcodec::{Catalogue, Side, Variant};

use super::dialogue::{Dialogue, Kept};
use super::judgement::{Bench, Judgement, Rivalry};
use super::loss::Links;
use super::record::{Record, Role, Route};
use super::{AFTERMATH, MOST_CLOSED};

/// The first octets of a Unidirectional, an End and an Abort (Q.773 §4.2.1).
const CLOSING_TAGS: [u8; 3] = [0x61, 0x64, 0x67];
/// When a dialogue has this many messages, the earlier ones are judged and their octets dropped.
const MOST_STORED: usize = 256;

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
    catalogue: &'c Catalogue,
    bench: Bench<'c>,
    keeps_messages: bool,
    /// Whether each kept message has its addresses too.
    pub(crate) keeps_envelopes: bool,
    links: Links,
    cases: HashMap<u64, Box<Case<'c>>>,
    /// The numbers of the closed dialogues in the order of their closing, each with its timeout.
    closed: VecDeque<(Duration, u64)>,
    /// How many of those have been through [`hurry`](Self::hurry).
    hurried: usize,
    complete: VecDeque<Complete<'c>>,
    /// The messages that [`shares`](Self::shares) could not decode.
    unreadable: AtomicU64,
}

/// A dialogue that may still get messages.
#[derive(Default)]
struct Case<'c> {
    record: Record<'c>,
    /// What was made of the earlier messages of a long dialogue.
    earlier: Option<Box<Judgement<'c>>>,
    is_closed: bool,
    rivalry: Option<Rivalry>,
}

enum Complete<'c> {
    /// It is judged when it is asked for, so that the end of a trace takes no more memory.
    Unjudged(u64, Box<Case<'c>>),
    Judged(Box<Dialogue<'c>>),
}

impl<'c> Checker<'c> {
    /// A checker for the variants of `catalogue`.
    pub fn new(catalogue: &'c Catalogue) -> Self {
        Self {
            catalogue,
            bench: Bench::new(catalogue, Duration::from_secs(2)),
            keeps_messages: false,
            keeps_envelopes: false,
            links: Links::default(),
            cases: HashMap::default(),
            closed: VecDeque::new(),
            hurried: 0,
            complete: VecDeque::new(),
            unreadable: AtomicU64::new(0),
        }
    }

    /// Sets the longest that a message may be under way, which is two seconds unless set.
    #[must_use]
    pub fn crossing(mut self, crossing: Duration) -> Self {
        self.bench.crossing = crossing.min(Duration::from_secs(u32::MAX.into()));
        self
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
        let route = (sighting.carrier).map_or(Route::default(), |it| self.links.route(it));
        let kept = self
            .keeps_messages
            .then(|| Kept::new(sighting, self.keeps_envelopes));
        let case = self.cases.entry(number).or_default();
        case.record.add(sighting, route, kept);
        if case.record.messages.len() >= MOST_STORED {
            let earlier = (case.earlier).get_or_insert_with(|| Box::new(Judgement::new(number)));
            self.bench.judge(&mut case.record.take_earlier(), earlier);
        }
        let tag = sighting
            .octets
            .first()
            .filter(|_| sighting.return_cause.is_none());
        if tag.is_some_and(|tag| CLOSING_TAGS.contains(tag)) {
            self.close(now, number);
        }
        self.handle_timeout(now);
    }

    /// When [`handle_timeout`](Self::handle_timeout) will next have a dialogue to complete.
    pub fn poll_timeout(&self) -> Option<Duration> {
        self.closed.front().map(|&(timeout, _)| timeout)
    }

    /// Completes the closed dialogues of which no more can come.
    pub fn handle_timeout(&mut self, now: Duration) {
        while let Some(&(timeout, number)) = self.closed.front()
            && (timeout <= now || self.closed.len() > MOST_CLOSED)
        {
            self.closed.pop_front();
            self.hurried = self.hurried.saturating_sub(1);
            self.complete(number);
        }
    }

    /// Completes every dialogue: the closed ones, and then the open ones by their numbers.
    pub fn handle_end(&mut self) {
        self.handle_timeout(Duration::MAX);
        let mut open = Vec::from_iter(std::mem::take(&mut self.cases));
        open.sort_unstable_by_key(|&(number, _)| number);
        let open = open.into_iter();
        (self.complete).extend(open.map(|(number, case)| Complete::Unjudged(number, case)));
    }

    /// The next dialogue that is complete.
    pub fn poll_dialogue(&mut self) -> Option<Dialogue<'c>> {
        loop {
            let dialogue = match self.complete.pop_front()? {
                Complete::Unjudged(number, mut case) => {
                    case.judge(number, &mut self.bench, &self.links)
                }
                Complete::Judged(dialogue) => Some(*dialogue),
            };
            if dialogue.is_some() {
                return dialogue;
            }
        }
    }

    /// Gives a dialogue at once, for a caller who knows that it has had its last message.
    pub fn finish(&mut self, number: u64) -> Option<Dialogue<'c>> {
        self.remove(number)?
            .judge(number, &mut self.bench, &self.links)
    }

    fn remove(&mut self, number: u64) -> Option<Box<Case<'c>>> {
        let case = self.cases.remove(&number)?;
        if case.is_closed
            && let Some(at) = self.closed.iter().rposition(|it| it.1 == number)
        {
            self.closed.remove(at);
            self.hurried -= usize::from(at < self.hurried);
        }
        Some(case)
    }

    /// Starts the time for which a dialogue still takes its late messages, unless that has started.
    pub(crate) fn close(&mut self, now: Duration, number: u64) {
        let case = self.cases.get_mut(&number);
        if case.is_some_and(|case| !std::mem::replace(&mut case.is_closed, true)) {
            self.closed
                .push_back((now.saturating_add(AFTERMATH), number));
        }
    }

    /// Completes a dialogue that will get no more messages.
    pub(crate) fn complete(&mut self, number: u64) {
        let case = self.cases.remove(&number);
        self.complete
            .extend(case.map(|case| Complete::Unjudged(number, case)));
    }

    /// Takes the sides of a dialogue's messages so far for each other.
    pub(crate) fn turn(&mut self, number: u64) {
        if let Some(case) = self.cases.get_mut(&number) {
            case.record.turn();
        }
    }

    /// Moves all messages of one dialogue to another.
    pub(crate) fn merge(&mut self, now: Duration, [from, to]: [u64; 2], is_turned: bool) {
        if is_turned {
            self.turn(from);
        }
        let Some(mut case) = self.remove(from) else {
            return;
        };
        let into = self.cases.entry(to).or_default();
        case.record.hand_over(&mut into.record, |_| true);
        into.rivalry = into.rivalry.max(case.rivalry);
        if case.is_closed {
            self.close(now, to);
        }
    }

    /// Notes that messages of each of these dialogues may have been taken for the other's.
    pub(crate) fn contest(&mut self, numbers: [u64; 2], rivalry: Rivalry) {
        for number in numbers {
            if let Some(case) = self.cases.get_mut(&number) {
                case.rivalry = case.rivalry.max(Some(rivalry));
            }
        }
    }

    /// Moves the responder's messages from a frame on from one dialogue to another.
    pub(crate) fn move_answers(&mut self, now: Duration, [from, to]: [u64; 2], since: u32) {
        let mut moved = Record::default();
        if let Some(case) = self.cases.get_mut(&from) {
            case.record.hand_over_answers(&mut moved, since);
        }
        let mut tags = moved
            .messages
            .iter()
            .filter_map(|it| moved.octets(it).first());
        let has_end = tags.any(|tag| CLOSING_TAGS.contains(tag));
        moved.hand_over(&mut self.cases.entry(to).or_default().record, |_| true);
        if has_end {
            self.close(now, to);
        }
    }

    /// Notes that a link lacks frames between two times.
    pub(crate) fn handle_gap(&mut self, link: u32, times: [Duration; 2]) {
        self.links.add_gap(link, times);
    }

    /// Completes the closed dialogues before their timeouts, unless the capture has shown copies or
    /// skew. They stay to take their late messages, which then make another dialogue.
    pub(crate) fn hurry(&mut self) {
        let start = std::mem::replace(&mut self.hurried, self.closed.len());
        for &(_, number) in self.closed.range(start..) {
            let Some(case) = self.cases.get_mut(&number) else {
                continue;
            };
            self.bench.has_seen_disorder |= case.record.find_copies();
            let record = &case.record;
            let is_whole = record
                .messages
                .first()
                .is_some_and(|it| record.is_begin(it));
            if (is_whole || case.earlier.is_some()) && !self.bench.has_seen_disorder {
                let dialogue = case.judge(number, &mut self.bench, &self.links);
                (self.complete).extend(dialogue.map(|it| Complete::Judged(Box::new(it))));
            }
        }
    }

    /// How many dialogues wait for [`poll_dialogue`](Self::poll_dialogue).
    pub(crate) fn completed(&self) -> usize {
        self.complete.len()
    }

    /// Cuts the next `most` complete dialogues into shares, each of which is judged when it is called.
    pub(crate) fn shares(
        &mut self,
        most: usize,
        size: usize,
    ) -> impl Iterator<Item = impl FnOnce()> + Send {
        let count = self.complete.len().min(most);
        let due = &mut self.complete.make_contiguous()[..count];
        let (catalogue, crossing) = (self.catalogue, self.bench.crossing);
        let (links, unreadable) = (&self.links, &self.unreadable);
        due.chunks_mut(size).map(move |share| {
            move || {
                let mut bench = Bench::new(catalogue, crossing);
                for complete in share {
                    if let Complete::Unjudged(number, case) = complete
                        && let Some(dialogue) = case.judge(*number, &mut bench, links)
                    {
                        *complete = Complete::Judged(Box::new(dialogue));
                    }
                }
                unreadable.fetch_add(bench.unreadable, Ordering::Relaxed);
            }
        })
    }

    /// How many messages with a variant could not be decoded since the last call.
    pub(crate) fn take_unreadable(&mut self) -> u64 {
        std::mem::take(&mut self.bench.unreadable) + std::mem::take(self.unreadable.get_mut())
    }
}

impl<'c> Case<'c> {
    /// `None` if all that it holds has been given, or is a copy of that.
    fn judge(&mut self, number: u64, bench: &mut Bench<'c>, links: &Links) -> Option<Dialogue<'c>> {
        let record = &mut self.record;
        if record.messages.iter().any(|it| it.role == Role::Judged) {
            bench.has_seen_disorder |= record.find_copies();
            record
                .messages
                .iter()
                .find(|it| it.role == Role::Original)?;
            bench.has_seen_disorder = true;
        }
        let mut judgement = (self.earlier.take()).map_or_else(|| Judgement::new(number), |it| *it);
        let first = record.messages.first();
        if first.is_some_and(|it| links.is_disorderly(it.route.label, it.time())) {
            judgement.doubt_clocks();
        }
        bench.judge(record, &mut judgement);
        judgement.rivalry = self.rivalry;
        Some(judgement.finish(record, links, bench.crossing))
    }
}
