//! One end of a link, as a machine: it is told the time and what came, and gives octets to send.

mod receive;
mod start;

use std::io::Write;
use std::time::Duration;

use sigcodec::{Catalogue, Options, tcap};
use sigcodec_capture::wire::sigtran::Splitter;
use sigcodec_conformance::Report;

use crate::call::{Call, CallId, Ending};
use crate::fault::Fault;
use crate::judge::Judge;
use crate::link::{self, State};
use crate::load::Load;
use crate::role::{Role, Transport};
use crate::settings::Settings;
use crate::statistics::Statistics;
use crate::transactions::Transactions;
use crate::verdicts::Verdicts;

/// How many calls start or wake before the driver gets to read and write again.
const MOST_AT_ONCE: usize = 256;
/// How long a stopped run waits for the answers to its Begins, so that it can abort them too.
const STOPPING: Duration = Duration::from_secs(1);
const MOST_NOTICES: usize = 100;

/// The calls that one [`Transport::run`] makes or answers.
#[derive(Default)]
struct Batch {
    /// When the link was first up in it.
    since: Option<Duration>,
    /// The calls that were started, answered or missed.
    calls: u64,
    /// The starts that have had their turn at the rate.
    turns: u64,
    /// Whether no more calls will start.
    is_over: bool,
    /// Whether more work is due at once.
    is_busy: bool,
}

/// The link, the open calls and the verdicts of one end. It does no I/O and reads no clock.
///
/// A [`Transport`] tells it of the connection and of the octets that come, calls
/// [`handle_timeout`](Self::handle_timeout) after each, and sends what is [`unsent`](Self::unsent).
pub struct Tester<'c> {
    calls: Transactions<'c>,
    judge: Judge<'c>,
    verdicts: Verdicts,
    batch: Batch,
    /// These two are lent out while a role looks at a message.
    splitter: Splitter,
    codec: Option<tcap::Codec<'c>>,
    /// Since when the start of a message has waited for its rest.
    partial_since: Option<Duration>,
    /// When the link first came up.
    origin: Option<Duration>,
    /// Since when the link has been wanted and not up, and the latest reason.
    down_since: Option<Duration>,
    down_because: Option<String>,
    stopping_until: Option<Duration>,
    is_leaving: bool,
    drops: u64,
    notices: Vec<String>,
    /// The faults that belong to no call, if a role reports those itself.
    strays: Option<Vec<Fault>>,
}

impl<'c> Tester<'c> {
    /// A tester with no link yet.
    pub fn new(catalogue: &'c Catalogue, settings: Settings) -> Self {
        Self {
            calls: Transactions::new(catalogue, settings),
            judge: Judge::new(catalogue),
            verdicts: Verdicts::default(),
            batch: Batch::default(),
            splitter: Splitter::default(),
            codec: Some(tcap::Codec::new(catalogue, Options::new().lenient(true))),
            partial_since: None,
            origin: None,
            down_since: None,
            down_because: None,
            stopping_until: None,
            is_leaving: false,
            drops: 0,
            notices: Vec::new(),
            strays: None,
        }
    }

    /// Writes the run as a pcap file: each call whole and on its own clock, once it has closed.
    #[must_use]
    pub fn record(mut self, output: impl Write + 'c) -> Self {
        self.judge.record(Box::new(output));
        self
    }

    /// Makes the next run one of this load, on the same link and into the same report.
    pub fn set_load(&mut self, load: Load) {
        (self.calls.settings.load, self.batch) = (load, Batch::default());
        (self.down_since, self.is_leaving) = (None, false);
    }

    /// Its settings.
    pub fn settings(&self) -> &Settings {
        &self.calls.settings
    }

    /// The counts and the answer times so far.
    pub fn statistics(&self) -> &Statistics {
        &self.calls.statistics
    }

    /// Whether the link is up.
    pub fn is_up(&self) -> bool {
        self.calls.link.state == State::Active
    }

    /// How often a link that was up has dropped or broken.
    pub fn drops(&self) -> u64 {
        self.drops
    }

    /// The time on the clock of the run.
    pub(crate) fn now(&self) -> Duration {
        self.calls.now
    }

    /// Gives the faults that belong to no call, since the last time. From the first time on they
    /// stay out of the report, and so do starts that were missed and a link that stays down.
    pub(crate) fn take_stray_faults(&mut self) -> Vec<Fault> {
        (self.verdicts.missed_because, self.verdicts.shortfall) = (None, None);
        self.strays.replace(Vec::new()).unwrap_or_default()
    }

    /// Whether the run was [stopped](Self::stop).
    pub fn is_stopped(&self) -> bool {
        self.stopping_until.is_some()
    }

    /// What has happened since the last time, for a person who watches: the link's ups and downs,
    /// and the first case of each finding.
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices)
    }

    /// Takes the link down and ends the recording. Then it gives `report` the findings, the counts
    /// and the thresholds' verdicts.
    pub fn finish(
        &mut self,
        transport: &mut dyn Transport<'c>,
        role: &mut dyn Role<'c>,
        report: &mut Report,
    ) {
        self.leave();
        transport.run(self, role);
        self.calls.statistics.close_second();
        if let Err(error) = self.judge.finish() {
            report.fall_short(format!("the recording is not whole: {error}"));
        }
        let verdicts = std::mem::take(&mut self.verdicts);
        verdicts.fill(report, &self.calls.statistics, &self.calls.settings);
    }

    /// Has the next run take the link down, and do nothing else.
    pub fn leave(&mut self) {
        (self.is_leaving, self.batch.is_over) = (true, true);
        if let Some(fault) = self.calls.link.expire_segments(Duration::MAX) {
            self.fault(&fault);
        }
        self.calls.link.leave(self.calls.now);
    }
}

/// These are for a [`Transport`].
impl<'c> Tester<'c> {
    /// Says whether the tester is the end that connects, and at what time since 1970 its clock
    /// started. Transaction ids follow from both, so those of an earlier run are not used again.
    pub fn attach(&mut self, is_client: bool, epoch: Duration) {
        self.calls.link.is_client = is_client;
        if self.calls.statistics.totals.started == 0 {
            self.judge.epoch = Duration::from_micros(epoch.as_micros() as u64);
            let mixed = (epoch.as_micros() as u32).wrapping_mul(0x9e37_79b9) >> 3;
            self.calls.first_id = mixed | if is_client { 0x1000_0001 } else { 0x5000_0001 };
        }
    }

    fn set_time(&mut self, now: Duration) {
        // A capture holds microseconds, and the checker must see the times that it will hold.
        self.calls.now = Duration::from_micros(now.as_micros() as u64).max(self.calls.now);
        if let Some(origin) = self.origin.filter(|_| !self.is_leaving) {
            self.calls.statistics.advance(self.calls.now - origin);
        }
    }

    /// Whether the tester has a connection. If it has given one up, the transport closes it.
    pub fn is_connected(&self) -> bool {
        self.calls.link.state != State::Closed
    }

    /// A connection has been made.
    pub fn connected(&mut self, now: Duration) {
        self.set_time(now);
        (self.splitter, self.partial_since) = Default::default();
        self.calls.link.open(self.calls.now);
    }

    /// No connection could be made. `why` says what to check.
    pub fn unreachable(&mut self, why: impl Into<String>) {
        self.down_because = Some(why.into());
    }

    /// The peer has closed the connection, or it has failed.
    pub fn disconnected(&mut self, now: Duration, why: &str, role: &mut dyn Role<'c>) {
        self.set_time(now);
        let (link, is_idle) = (&self.calls.link, self.calls.open.is_empty());
        let fault = match link.state {
            _ if !self.splitter.pending().is_empty() => Some(self.half_message()),
            State::Active if !is_idle || link.is_client && !self.batch.is_over => {
                Some(link::dropped(why))
            }
            State::Down | State::Inactive if link.is_client => {
                self.down_because = Some(format!("{why}: {}", link.step()));
                None
            }
            _ => None,
        };
        self.hang_up(fault, role);
    }

    /// The octets to write.
    pub fn unsent(&self) -> &[u8] {
        self.calls.link.unsent()
    }

    /// Says that so many of the [`unsent`](Self::unsent) octets have been written.
    pub fn mark_sent(&mut self, count: usize) {
        self.calls.link.mark_sent(count, self.calls.now);
    }

    /// Starts no more calls, and aborts the open ones.
    pub fn stop(&mut self) {
        if self.is_stopped() {
            return;
        }
        (self.stopping_until, self.batch.is_over) = (Some(self.calls.now + STOPPING), true);
        for call in self.open_calls(|call| call.remote_id().is_some()) {
            self.abort_stopped(call);
        }
    }

    /// Whether the run is over: no call is open and none will start.
    pub fn is_done(&self) -> bool {
        match self.is_leaving {
            true => !self.is_connected(),
            false => self.batch.is_over && self.calls.open.is_empty(),
        }
    }

    /// When [`handle_timeout`](Self::handle_timeout) next has something to do.
    pub fn next_timeout(&self) -> Option<Duration> {
        let (settings, batch) = (&self.calls.settings, &self.batch);
        let since = batch.since.filter(|_| !batch.is_over);
        let start = settings
            .load
            .rate
            .map(|rate| settings.load.due_at(rate, batch.turns));
        let later =
            |time: Option<Duration>, wait: Option<Duration>| Some(time?.saturating_add(wait?));
        let all = [
            batch.is_busy.then_some(self.calls.now),
            self.calls.next_timeout(),
            self.calls.link.next_timeout(),
            // Rounding may leave a start a microsecond short of due at its time.
            later(since, start).map(|due| due.max(self.calls.now + Duration::from_micros(1))),
            later(since, settings.load.duration),
            later(self.partial_since, Some(settings.timeout)),
            later(self.down_since, self.link_timeout()),
            self.stopping_until.filter(|&until| until > self.calls.now),
        ];
        all.into_iter().flatten().min()
    }

    /// Does all that is due by now.
    pub fn handle_timeout(&mut self, now: Duration, role: &mut dyn Role<'c>) {
        self.set_time(now);
        let now = self.calls.now;
        if self
            .partial_since
            .is_some_and(|since| now >= since + self.calls.settings.timeout)
        {
            self.hang_up(Some(self.half_message()), role);
        }
        if let Some(fault) = self.calls.link.handle_timeout(now) {
            self.hang_up(Some(fault), role);
        }
        self.batch.is_busy = false;
        for count in 1..=MOST_AT_ONCE {
            let Some(call) = self.calls.take_woken() else {
                break;
            };
            role.wake(call, &mut self.calls);
            self.batch.is_busy = count == MOST_AT_ONCE;
        }
        if self.stopping_until.is_some_and(|until| now >= until) {
            self.end_all(Ending::Stopped, |_| true);
        }
        self.settle(role);
        self.start_calls(role);
        self.watch_link(role);
    }
}

impl<'c> Tester<'c> {
    fn link_timeout(&self) -> Option<Duration> {
        let settings = &self.calls.settings;
        let usual = self.calls.link.is_client.then_some(settings.timeout);
        let usual = usual.or(settings.load.duration);
        settings.link_timeout.or(usual)
    }

    /// Gives the run up if its link has been down for too long.
    fn watch_link(&mut self, role: &mut dyn Role<'c>) {
        let is_waiting = self.is_connected() && !self.splitter.pending().is_empty();
        self.partial_since = self.partial_since.filter(|_| self.is_connected());
        if self.is_leaving && !self.is_connected() && !self.splitter.pending().is_empty() {
            self.hang_up(Some(self.half_message()), role);
        }
        if self.is_up() || self.batch.is_over || is_waiting {
            self.down_since = None;
            return;
        }
        let since = *self.down_since.get_or_insert(self.calls.now);
        if self
            .link_timeout()
            .is_some_and(|most| self.calls.now >= since + most)
        {
            let step = self
                .is_connected()
                .then(|| self.calls.link.step().to_owned());
            let why = step.or(self.down_because.take());
            self.fault(&link::down(
                why.unwrap_or_else(|| "no peer connected".into()),
            ));
            self.give_up();
            self.hang_up(None, role);
        }
    }

    fn give_up(&mut self) {
        self.batch.is_over = true;
        let why = match self.origin {
            Some(_) => "the link did not come back",
            None => "the link did not come up",
        };
        self.verdicts.shortfall.get_or_insert(why.into());
    }

    fn half_message(&self) -> Fault {
        let pending = self.splitter.pending();
        let start = sigcodec::hex::encode(&pending[..pending.len().min(32)]);
        let message = format!(
            "{} octets came and the rest did not; they start with {start}",
            pending.len()
        );
        Fault::of_link(
            "link/half-message",
            "the peer sends part of a message",
            message,
        )
    }

    /// Closes the connection, and with it every call.
    fn hang_up(&mut self, fault: Option<Fault>, role: &mut dyn Role<'c>) {
        let (link, was_up) = (&self.calls.link, self.is_up());
        if let Some(fault) = &fault {
            // A peer that refuses the link, or does not speak M3UA, would do so again.
            if link.is_client && !link.was_up && self.is_connected() {
                self.give_up();
            }
            self.fault(fault);
        }
        self.calls.link.close();
        (self.splitter, self.partial_since) = Default::default();
        if was_up {
            self.went_down(fault.is_some());
        }
        self.settle(role);
    }

    fn came_up(&mut self) {
        self.origin.get_or_insert(self.calls.now);
        self.batch.since.get_or_insert(self.calls.now);
        self.notice("the link is up".into());
    }

    fn went_down(&mut self, is_fault: bool) {
        let load = self.calls.settings.load;
        let is_left = !is_fault && self.calls.open.is_empty() && self.batch.calls > 0;
        self.drops += u64::from(is_fault);
        self.batch.is_over |= load.ends_on_drop || load.ends_with_peer && is_left;
        self.end_all(Ending::LinkLost, |_| true);
        self.notice("the link is down".into());
    }

    fn notice(&mut self, text: String) {
        if self.notices.len() < MOST_NOTICES {
            self.notices.push(text);
        }
    }

    /// Counts a fault that belongs to no call.
    fn fault(&mut self, fault: &Fault) {
        if let Some(strays) = &mut self.strays {
            let is_new = strays.iter().all(|known| known.id != fault.id);
            strays.extend(is_new.then(|| fault.clone()));
        } else if self.verdicts.add(fault, None) {
            self.notice(format!("{}: {}", fault.id, fault.message));
        }
    }

    /// The open calls that pass a test, in the order of their starts.
    fn open_calls(&self, test: impl Fn(&Call<'c>) -> bool) -> Vec<CallId> {
        let chosen = self.calls.open.values().filter(|call| test(call));
        let mut chosen = Vec::from_iter(chosen.map(|call| (call.number, call.id)));
        chosen.sort_unstable();
        chosen.into_iter().map(|(_, id)| id).collect()
    }

    fn end_all(&mut self, ending: Ending, test: impl Fn(&Call<'c>) -> bool) {
        for call in self.open_calls(test) {
            self.calls.end(call, ending);
        }
    }

    fn abort_stopped(&mut self, id: CallId) {
        if self.calls.is_open(id) {
            self.calls.abort(id);
            self.calls
                .open
                .entry(id)
                .and_modify(|call| call.ending = Some(Ending::Stopped));
        }
    }

    /// Judges the calls that have closed.
    fn settle(&mut self, role: &mut dyn Role<'c>) {
        while let Some(mut call) = self.calls.take_closed() {
            self.judge.check(&mut call, 0);
            role.judged(&mut call, &mut self.calls);
            let has_failed = self.count_faults(&mut call) || call.ending == Some(Ending::LinkLost);
            call.has_failed = has_failed;
            let totals = &mut self.calls.statistics.totals;
            match call.ending {
                Some(Ending::Stopped) if !has_failed => totals.stopped += 1,
                _ => {
                    (totals.ended, totals.failed) =
                        (totals.ended + 1, totals.failed + u64::from(has_failed))
                }
            }
            self.judge.keep(call);
        }
        if std::mem::take(&mut self.calls.drops_link) {
            self.hang_up(None, role);
        }
    }

    /// Moves the faults of a call into the verdicts, and says whether one counts against the peer.
    fn count_faults(&mut self, call: &mut Call<'c>) -> bool {
        for fault in &call.faults {
            if self.verdicts.add(fault, Some((call, self.calls.catalogue))) {
                self.notice(format!(
                    "call {}: {}: {}",
                    call.number, fault.id, fault.message
                ));
            }
        }
        std::mem::take(&mut call.faults).iter().any(Fault::fails)
    }
}
