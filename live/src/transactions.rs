//! The open dialogues of a tester: their transaction ids, dialogue portions, clocks and timers.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;
use sigcodec::tcap::{self, MessageKind};
use sigcodec::{Catalogue, Options, Side, Variant};

use crate::address::Ends;
use crate::call::{Call, CallId, Ending, Logged};
use crate::draft::Draft;
use crate::fault::Fault;
use crate::link::Link;
use crate::settings::Settings;
use crate::statistics::Statistics;

const MOST_MESSAGES: u32 = 10_000;
const MOST_CALL_OCTETS: usize = 1 << 20;
/// What the messages of all open calls may take together.
const MOST_OCTETS: usize = 512 << 20;

/// Why a message was not sent. The call is as it was.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum SendError {
    /// The call has closed.
    #[error("the dialogue has ended")]
    Closed,
    /// There is no transaction id to send to.
    #[error("the begin has had no answer")]
    Unanswered,
    /// The codec refuses the message.
    #[error(transparent)]
    Encode(#[from] sigcodec::Error),
    /// SCCP cannot carry the message or its addresses, or the call is too long to keep.
    #[error("{0}")]
    Limit(String),
}

/// What a [`Role`](crate::Role) speaks through. A method that is given a call which is no longer
/// open does nothing.
pub struct Transactions<'c> {
    pub(crate) catalogue: &'c Catalogue,
    pub(crate) settings: Settings,
    pub(crate) link: Link,
    pub(crate) statistics: Statistics,
    pub(crate) now: Duration,
    pub(crate) open: HashMap<CallId, Box<Call<'c>>>,
    /// The calls that have closed, and wait in `open` to be judged.
    pub(crate) closing: VecDeque<CallId>,
    timers: BinaryHeap<Reverse<(Duration, CallId)>>,
    pub(crate) first_id: u32,
    count: u64,
    octets: usize,
    /// The ends that a call was last opened with, before and after the settings were applied.
    ends: [Arc<Ends>; 2],
    pub(crate) drops_link: bool,
    codec: tcap::Codec<'c>,
    text: String,
    encoded: Vec<u8>,
}

impl<'c> Transactions<'c> {
    pub(crate) fn new(catalogue: &'c Catalogue, settings: Settings) -> Self {
        let unused = Ends {
            network: u8::MAX,
            ..Ends::default()
        };
        Self {
            catalogue,
            link: Link::new(&settings),
            settings,
            statistics: Statistics::default(),
            now: Duration::ZERO,
            open: HashMap::default(),
            closing: VecDeque::new(),
            timers: BinaryHeap::new(),
            first_id: 1,
            count: 0,
            octets: 0,
            ends: [Arc::new(unused), Arc::default()],
            drops_link: false,
            codec: tcap::Codec::new(catalogue, Options::new()),
            text: String::new(),
            encoded: Vec::new(),
        }
    }

    /// The catalogue of the tester.
    pub fn catalogue(&self) -> &'c Catalogue {
        self.catalogue
    }

    /// The settings of the tester.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The time on the clock of the run.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// An open call.
    pub fn call(&self, call: CallId) -> Option<&Call<'c>> {
        self.open.get(&call).map(|call| &**call)
    }

    /// Whether a message can still be sent in a call.
    pub fn is_open(&self, call: CallId) -> bool {
        self.call(call).is_some_and(|call| call.ending.is_none())
    }

    /// Opens a call, whose Begin is to be sent next. `context` is dotted.
    pub fn open(&mut self, variant: &'c Variant, context: Option<&str>, ends: &Ends) -> CallId {
        let call = self.add(Side::Initiator, ends);
        (call.variant, call.context) = (Some(variant), context.map(Box::from));
        call.id
    }

    pub(crate) fn add(&mut self, side: Side, ends: &Ends) -> &mut Call<'c> {
        let ends = self.applied(ends);
        let mut id = CallId(self.first_id.wrapping_add(self.count as u32));
        while self.open.contains_key(&id) {
            id.0 = id.0.wrapping_add(1 << 31 | 1);
        }
        self.count += 1;
        self.statistics.started(self.open.len() + 1);
        let call = Box::new(Call::new(id, self.count, side, ends));
        self.open.entry(id).or_insert(call)
    }

    /// These ends with what the settings say of them. Calls between the same ends share them.
    pub(crate) fn applied(&mut self, ends: &Ends) -> Arc<Ends> {
        if *self.ends[0] != *ends {
            let (settings, mut applied) = (&self.settings, ends.clone());
            settings
                .local
                .apply(&mut applied.local, settings.routes_on_ssn);
            settings
                .remote
                .apply(&mut applied.remote, settings.routes_on_ssn);
            applied.network = settings.network_indicator.unwrap_or(ends.network);
            self.ends = [ends.clone(), applied].map(Arc::new);
        }
        Arc::clone(&self.ends[1])
    }

    pub(crate) fn latest_ends(&self) -> &Ends {
        &self.ends[1]
    }

    /// Whether the tester has ever had a call with this id.
    pub(crate) fn has_issued(&self, call: CallId) -> bool {
        u64::from(call.0.wrapping_sub(self.first_id)) < self.count
    }

    /// Sets the variant in which the later messages of a call are read and judged.
    pub fn set_variant(&mut self, call: CallId, variant: &'c Variant) {
        self.change(call, |call| call.variant = Some(variant));
    }

    fn change(&mut self, call: CallId, change: impl FnOnce(&mut Call<'c>)) {
        if let Some(call) = self.open.get_mut(&call) {
            change(call);
        }
    }

    /// The next invoke id of a call: 1 to 127, and then 1 again.
    pub fn invoke_id(&mut self, call: CallId) -> i64 {
        self.open.get_mut(&call).map_or(1, |call| {
            call.last_invoke = call.last_invoke % 127 + 1;
            call.last_invoke.into()
        })
    }

    /// Notes a fault of a call, at its latest message.
    pub fn fault(&mut self, call: CallId, fault: Fault) {
        self.change(call, |call| call.add_fault(fault));
    }

    /// Sends a message. An End, an Abort or a unidirectional message closes the call.
    pub fn send(&mut self, call: CallId, draft: &Draft) -> Result<(), SendError> {
        let mut octets = std::mem::take(&mut self.encoded);
        octets.clear();
        let encoded = self.encode(call, draft, &mut octets);
        let sent = encoded.and_then(|()| self.send_octets(call, draft.kind(), &octets));
        self.encoded = octets;
        sent
    }

    /// Appends the octets that [`send`](Self::send) would send, for a role that changes them first.
    pub fn encode(
        &mut self,
        call: CallId,
        draft: &Draft,
        out: &mut Vec<u8>,
    ) -> Result<(), SendError> {
        let call = self.open.get(&call).ok_or(SendError::Closed)?;
        let opens = matches!(
            draft.kind(),
            MessageKind::Begin | MessageKind::Unidirectional
        );
        let remote = call.remote_id().or(opens.then_some(&[]));
        let ids = [&call.id.octets(), remote.ok_or(SendError::Unanswered)?];
        draft.write(ids, call.context.as_deref(), !call.has_sent, &mut self.text);
        self.codec
            .read_json(&self.text, call.variant)?
            .encode_into(out);
        Ok(())
    }

    /// Sends any octets as a message of this type.
    pub fn send_octets(
        &mut self,
        id: CallId,
        kind: MessageKind,
        octets: &[u8],
    ) -> Result<(), SendError> {
        let is_full = self.is_full(id) && kind != MessageKind::Abort;
        let call = self.open.get_mut(&id).filter(|call| call.ending.is_none());
        let call = call.ok_or(SendError::Closed)?;
        if is_full {
            return Err(SendError::Limit(too_long()));
        }
        let sent = self.link.send(call.present_ends(), id.0 as u8, octets);
        sent.map_err(|error| SendError::Limit(error.to_string()))?;
        self.octets += call.append(Logged {
            side: call.side,
            time: self.now + call.skipped,
            kind: Some(kind),
            return_cause: None,
            octets,
        });
        self.statistics.totals.sent += 1;
        call.context = call.context.as_ref().map(|_| Box::default());
        (call.has_sent, call.asked) = (true, Some(self.now));
        if !matches!(kind, MessageKind::Begin | MessageKind::Continue) {
            self.end(id, Ending::Sent(kind));
        }
        Ok(())
    }

    /// Whether a call may have no more messages.
    pub(crate) fn is_full(&self, call: CallId) -> bool {
        let is_long =
            |call: &Call<'_>| call.count >= MOST_MESSAGES || call.size() > MOST_CALL_OCTETS;
        self.octets > MOST_OCTETS || self.call(call).is_some_and(is_long)
    }

    /// Logs a message that has come.
    pub(crate) fn log(&mut self, call: CallId, mut logged: Logged<'_>) {
        if let Some(call) = self.open.get_mut(&call) {
            logged.time = self.now + call.skipped;
            self.octets += call.append(logged);
        }
    }

    /// Aborts a call as a TC-user does. A call whose Begin has had no answer is just closed.
    pub fn abort(&mut self, call: CallId) {
        if self.send(call, &Draft::new(MessageKind::Abort)).is_err() {
            self.close(call);
        }
    }

    /// Closes a call and sends nothing, as a prearranged end does.
    pub fn close(&mut self, call: CallId) {
        self.end(call, Ending::Silent);
    }

    pub(crate) fn end(&mut self, id: CallId, ending: Ending) {
        if let Some(call) = self.open.get_mut(&id).filter(|call| call.ending.is_none()) {
            (call.ending, call.deadline) = (Some(ending), None);
            self.closing.push_back(id);
        }
    }

    /// Aborts, as the transaction layer does, a transaction of the other side that is no call.
    pub(crate) fn refuse(&mut self, ends: &Ends, remote_id: &[u8], cause: &str) {
        let (ends, mut abort) = (self.applied(ends), Draft::new(MessageKind::Abort));
        abort
            .p_abort_cause(cause)
            .write([&[], remote_id], None, false, &mut self.text);
        // An id or an address that cannot be written again gets no answer.
        if let Ok(message) = self.codec.read_json(&self.text, None) {
            _ = self.link.send(&ends, 0, &message.encode());
        }
    }

    /// The next call that has closed.
    pub(crate) fn take_closed(&mut self) -> Option<Box<Call<'c>>> {
        let call = self.open.remove(&self.closing.pop_front()?)?;
        self.octets -= call.size();
        Some(call)
    }

    /// Closes the connection with no word to the peer, as a process that crashes does.
    pub fn drop_link(&mut self) {
        self.drops_link = true;
    }

    /// The time on a call's own clock since its latest message.
    pub fn idle(&self, call: CallId) -> Duration {
        let idle = |call: &Call<'_>| (self.now + call.skipped).saturating_sub(call.latest);
        self.call(call)
            .filter(|call| call.count > 0)
            .map_or(Duration::ZERO, idle)
    }

    /// Lets time pass on a call's own clock, and none on that of the run.
    pub fn skip(&mut self, call: CallId, time: Duration) {
        self.change(call, |call| call.skipped += time);
    }

    /// Counts the message that has just come as the answer to the tester's latest, in the answer
    /// times of the run. Only the first message after each of the tester's counts.
    pub fn count_answer(&mut self, call: CallId) {
        if let Some(asked) = self.open.get_mut(&call).and_then(|call| call.asked.take()) {
            self.statistics.answered(self.now - asked);
        }
    }

    /// Has the role [woken](crate::Role::wake) after this much time of the run, in place of any
    /// earlier request for this call.
    pub fn wake_after(&mut self, id: CallId, wait: Duration) {
        let Some(call) = self.open.get_mut(&id).filter(|call| call.ending.is_none()) else {
            return;
        };
        let deadline = self.now + wait;
        call.deadline = Some(deadline);
        // An entry that is too early is put back when its time comes, which few calls last for.
        if call.queued.is_none_or(|queued| deadline < queued) {
            call.queued = Some(deadline);
            self.timers.push(Reverse((deadline, id)));
        }
        if self.timers.len() > 2 * self.open.len() + 1024 {
            let queued = |id: &CallId| self.open.get(id).and_then(|call| call.queued);
            self.timers
                .retain(|Reverse((time, id))| queued(id) == Some(*time));
        }
    }

    pub(crate) fn next_timeout(&self) -> Option<Duration> {
        self.timers.peek().map(|Reverse((time, _))| *time)
    }

    /// The next call whose time has come.
    pub(crate) fn take_woken(&mut self) -> Option<CallId> {
        while self.next_timeout()? <= self.now {
            let Reverse((time, id)) = self.timers.pop()?;
            let Some(call) = self.open.get_mut(&id).filter(|it| it.queued == Some(time)) else {
                continue;
            };
            call.queued = call.deadline.filter(|&deadline| deadline > self.now);
            match call.queued {
                Some(later) => self.timers.push(Reverse((later, id))),
                None if call.deadline.take().is_some() => return Some(id),
                None => {}
            }
        }
        None
    }
}

pub(crate) fn too_long() -> String {
    format!(
        "a call has at most {MOST_MESSAGES} messages and {} MiB, and the open calls together {} MiB",
        MOST_CALL_OCTETS >> 20,
        MOST_OCTETS >> 20
    )
}
