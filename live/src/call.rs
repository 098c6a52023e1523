//! One dialogue of a run: its transaction, its own clock and its messages.

use std::sync::Arc;
use std::time::Duration;

use sigcodec::tcap::{self, MessageKind};
use sigcodec::{Catalogue, Options, Side, Variant};
use sigcodec_capture::calls::{Ladder, ReportedTime};

use crate::address::{self, Ends};
use crate::fault::Fault;

const MOST_FAULTS: usize = 64;
/// The octets of the log before each message: its time, length, side, type and return cause.
const HEAD: usize = 16;
const KINDS: [MessageKind; 5] = [
    MessageKind::Unidirectional,
    MessageKind::Begin,
    MessageKind::End,
    MessageKind::Continue,
    MessageKind::Abort,
];

/// A call, by the tester's own transaction id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId(pub(crate) u32);

impl CallId {
    pub(crate) fn of(octets: &[u8]) -> Option<Self> {
        Some(Self(u32::from_be_bytes(octets.try_into().ok()?)))
    }

    /// The transaction id.
    pub fn octets(self) -> [u8; 4] {
        self.0.to_be_bytes()
    }
}

/// How a call closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The tester sent an End, an Abort or a unidirectional message.
    Sent(MessageKind),
    /// The other side did.
    Received(MessageKind),
    /// The tester sent nothing: the end was prearranged, or the Begin had no answer.
    Silent,
    /// The link dropped, or the other side could not be reached.
    LinkLost,
    /// The run was stopped.
    Stopped,
}

/// A message of a [`Call`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Logged<'a> {
    /// Who wrote it.
    pub side: Side,
    /// Its time on the call's own clock, which starts at the time of the run.
    pub time: Duration,
    /// Its type, unless it cannot be read.
    pub kind: Option<MessageKind>,
    /// Why the network returned it, if it did.
    pub return_cause: Option<u8>,
    /// The TCAP message.
    pub octets: &'a [u8],
}

/// The charging reports of the other side.
#[derive(Debug, Default)]
struct Reports {
    meter: ReportedTime,
    total: Duration,
    /// The time of the last one on the call's clock.
    last: Option<Duration>,
}

/// A dialogue that the tester plays one side of.
#[derive(Debug)]
pub struct Call<'c> {
    pub(crate) id: CallId,
    pub(crate) number: u64,
    pub(crate) side: Side,
    pub(crate) variant: Option<&'c Variant>,
    pub(crate) ending: Option<Ending>,
    /// What the call is for, such as the name of its scenario. Its ladder has this in the title.
    pub name: Option<Arc<str>>,
    /// What a baseline records as [tested](sigcodec_conformance::Report::tested) by it.
    pub place: Option<Arc<str>>,
    /// What is wrong in it.
    pub faults: Vec<Fault>,
    pub(crate) ends: Arc<Ends>,
    /// The ends after the first answer, if that came from another address than the Begin went to.
    pub(crate) answered_from: Option<Box<Ends>>,
    pub(crate) has_failed: bool,
    /// The application context. It is emptied once the tester has sent it.
    pub(crate) context: Option<Box<str>>,
    pub(crate) has_sent: bool,
    remote: Option<(u8, [u8; 4])>,
    pub(crate) last_invoke: u8,
    /// How many messages came after it had been judged.
    pub(crate) late: u32,
    /// The time that has passed on its own clock and not on that of the run.
    pub(crate) skipped: Duration,
    /// The time of its latest message on its own clock.
    pub(crate) latest: Duration,
    /// The time between that message and the one before it.
    gap: Duration,
    /// Where that message starts in the log.
    latest_at: usize,
    /// When the tester sent the message that has had no answer yet, on the clock of the run.
    pub(crate) asked: Option<Duration>,
    pub(crate) deadline: Option<Duration>,
    /// The time of its entry in the queue of timers, which may be before its deadline.
    pub(crate) queued: Option<Duration>,
    pub(crate) count: u32,
    reports: Option<Box<Reports>>,
    log: Vec<u8>,
}

impl<'c> Call<'c> {
    pub(crate) fn new(id: CallId, number: u64, side: Side, ends: Arc<Ends>) -> Self {
        Self {
            id,
            number,
            side,
            variant: None,
            ending: None,
            name: None,
            place: None,
            faults: Vec::new(),
            ends,
            answered_from: None,
            has_failed: false,
            context: None,
            has_sent: false,
            remote: None,
            last_invoke: 0,
            late: 0,
            skipped: Duration::ZERO,
            latest: Duration::ZERO,
            gap: Duration::ZERO,
            latest_at: 0,
            asked: None,
            deadline: None,
            queued: None,
            count: 0,
            reports: None,
            log: Vec::new(),
        }
    }

    /// Its id.
    pub fn id(&self) -> CallId {
        self.id
    }

    /// Its place among the tester's calls, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The side that the tester plays.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The variant in which its components are read.
    pub fn variant(&self) -> Option<&'c Variant> {
        self.variant
    }

    /// How it closed, if it has.
    pub fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// Whether a message came after it had been judged. Its faults are then those of that message.
    pub fn is_late(&self) -> bool {
        self.late > 0
    }

    /// The transaction id of the other side, once that has sent one.
    pub fn remote_id(&self) -> Option<&[u8]> {
        let (length, id) = self.remote.as_ref()?;
        Some(&id[..usize::from(*length)])
    }

    pub(crate) fn set_remote_id(&mut self, octets: &[u8]) {
        let (length, mut id) = (octets.len().min(4), [0; 4]);
        id[..length].copy_from_slice(&octets[..length]);
        self.remote = Some((length as u8, id));
    }

    pub(crate) fn present_ends(&self) -> &Ends {
        self.answered_from.as_deref().unwrap_or(&self.ends)
    }

    pub(crate) fn other_side(&self) -> Side {
        match self.side {
            Side::Initiator => Side::Responder,
            Side::Responder => Side::Initiator,
        }
    }

    /// Adds a fault at the latest message, unless the call has one with its id.
    pub(crate) fn add_fault(&mut self, mut fault: Fault) {
        if fault.position == 0 {
            fault.position = self.count;
        }
        if self.faults.len() < MOST_FAULTS && self.faults.iter().all(|it| it.id != fault.id) {
            self.faults.push(fault);
        }
    }

    /// Lets the time that a switch reports pass on the call's clock, if the switch has skipped it.
    pub(crate) fn follow_reports(&mut self, message: &tcap::Message<'_, '_>, now: Duration) {
        /// What a switch that keeps its waits may be ahead by.
        const SLACK: Duration = Duration::from_secs(1);
        const DAY: Duration = Duration::from_secs(86_400);
        let is_report = |it: &tcap::Component<'_, '_>| {
            it.operation()
                .is_some_and(|it| it.name() == "applyChargingReport")
        };
        for component in message.components().filter(is_report) {
            let start = self.messages().next().map_or(now, |it| it.time);
            let reports = self.reports.get_or_insert_default();
            let added = reports
                .meter
                .advance(&component)
                .unwrap_or_default()
                .min(DAY);
            reports.total += added;
            if now + SLACK < start + reports.total {
                let due = reports.last.unwrap_or(self.latest) + added;
                self.skipped = self.skipped.max(due.saturating_sub(now));
            }
            reports.last = Some(now + self.skipped);
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.log.len()
    }

    /// Logs a message, and gives the octets that this took.
    pub(crate) fn append(&mut self, logged: Logged<'_>) -> usize {
        let size = HEAD + logged.octets.len();
        self.latest_at = self.log.len();
        // Doubling would waste a third of the memory of a run with many open calls.
        if self.log.capacity() - self.log.len() < size {
            self.log.reserve_exact(size.max(self.log.len() / 4) + 256);
        }
        let kind = KINDS.iter().position(|&kind| Some(kind) == logged.kind);
        self.log
            .extend((logged.time.as_micros() as u64).to_le_bytes());
        self.log.extend((logged.octets.len() as u32).to_le_bytes());
        self.log.extend([
            u8::from(logged.side == Side::Responder),
            kind.unwrap_or(KINDS.len()) as u8,
            u8::from(logged.return_cause.is_some()),
            logged.return_cause.unwrap_or(0),
        ]);
        self.log.extend_from_slice(logged.octets);
        self.gap = logged.time.saturating_sub(self.latest);
        (self.count, self.latest) = (self.count + 1, logged.time);
        size
    }

    /// Moves the latest message, and the clock, to at least `wait` after the message before it.
    pub(crate) fn postpone_latest(&mut self, wait: Duration) {
        let extra = wait.saturating_sub(self.gap);
        if let Some(time) = self.log[self.latest_at..].first_chunk_mut() {
            (self.latest, self.skipped) = (self.latest + extra, self.skipped + extra);
            *time = (self.latest.as_micros() as u64).to_le_bytes();
        }
    }

    /// Its messages, in order.
    pub fn messages(&self) -> impl Iterator<Item = Logged<'_>> + Clone {
        let mut rest = &self.log[..];
        std::iter::from_fn(move || {
            let (time, after) = rest.split_first_chunk()?;
            let (length, after) = after.split_first_chunk()?;
            let (&[side, kind, is_returned, cause], after) = after.split_first_chunk()?;
            let octets;
            (octets, rest) = after.split_at(u32::from_le_bytes(*length) as usize);
            Some(Logged {
                side: [Side::Initiator, Side::Responder][usize::from(side)],
                time: Duration::from_micros(u64::from_le_bytes(*time)),
                kind: KINDS.get(usize::from(kind)).copied(),
                return_cause: (is_returned == 1).then_some(cause),
                octets,
            })
        })
    }

    /// Its messages as arrows, with each fault where it showed. A long call is cut to the messages
    /// around its first fault.
    pub fn ladder(&self, catalogue: &'c Catalogue) -> Ladder {
        self.ladder_of(&self.faults, catalogue)
    }

    pub(crate) fn ladder_of(&self, faults: &[Fault], catalogue: &'c Catalogue) -> Ladder {
        const MOST_ARROWS: u32 = 60;
        let mut sides = [&self.ends.local, &self.ends.remote].map(address::title);
        sides.rotate_left(usize::from(self.side == Side::Responder));
        let name = self.name.as_ref().map(|name| format!(": {name}"));
        let mut title = format!("Call {}{}", self.number, name.unwrap_or_default());
        let fault = faults.iter().map(|it| it.position).min().unwrap_or(0);
        let first = fault.saturating_sub(MOST_ARROWS * 3 / 4).max(1);
        let last = self.count.min(first + MOST_ARROWS - 1);
        if (first, last) != (1, self.count) {
            title += &format!(", messages {first} to {last} of {}", self.count);
        }
        let mut ladder = Ladder::between(title, sides);
        let mut codec = tcap::Codec::new(catalogue, Options::new().lenient(true));
        let start = self.messages().next().map(|it| it.time).unwrap_or_default();
        let shown = (1..)
            .zip(self.messages())
            .filter(|(at, _)| (first..=last).contains(at));
        for (position, logged) in shown {
            match codec.decode_with(logged.octets, |_| self.variant) {
                Ok(message) => {
                    ladder.message(logged.time.checked_sub(start), logged.side, &message)
                }
                Err(_) => ladder.missing(
                    logged.side,
                    format!("{:.120}", sigcodec::hex::encode(logged.octets)),
                ),
            }
            ladder.set_frame(position.into());
            let here = || faults.iter().filter(|it| it.position == position);
            let text = |fault: &Fault| {
                let kind = fault.id.split('/').next().unwrap_or_default();
                format!("{kind}: {}", fault.message)
            };
            here()
                .filter(|it| !it.is_missing)
                .for_each(|it| ladder.mark(text(it)));
            here()
                .filter(|it| it.is_missing)
                .for_each(|it| ladder.missing(self.other_side(), text(it)));
        }
        ladder
    }
}
