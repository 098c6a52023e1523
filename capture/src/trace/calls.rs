//! Drives the checker of calls from files and pipes.

use std::sync::mpsc::{RecvTimeoutError, channel, sync_channel};
use std::thread;
use std::time::Duration;

use sigcodec::ErrorKind;

use super::align::Aligner;
use super::batch::{Batch, Found, Held};
use super::decoder::Decoder;
use super::dialogues::Transfer;
use super::repeats::Repeats;
use super::{Item, Notice, Trace};
use crate::calls::{Checker, Dialogue, Finding, Moment, Selection, Sighting, Summary};
use crate::parallel;

/// On a quiet link no later frame ends the wait of a closed dialogue, so this much silence does.
const SILENCE: Duration = Duration::from_millis(250);
/// How many dialogues of a file are judged at once, and how many of those a thread takes at a time.
const RUN: usize = 2048;
const SHARE: usize = 64;
/// How many dialogues of a file are delivered at once.
const MOST_READY: usize = 64;

/// The dialogues of a [`Trace`], each as soon as no more of it can come.
///
/// That is fifteen seconds of capture time after its End or Abort. Those that are still open when
/// the trace ends come last, in the order of their numbers. Memory grows with the
/// [open dialogues](Trace::max_open), and not with the capture.
pub struct Calls<'c> {
    trace: Trace<'c>,
    driver: Driver<'c>,
    is_live: bool,
}

type Test<'c> = Option<Box<dyn Fn(&str) -> bool + Send + 'c>>;

/// All that lies between a batch of messages and the dialogues that the caller wants.
struct Driver<'c> {
    checker: Checker<'c>,
    selection: Selection,
    keeps: Test<'c>,
    knows: Test<'c>,
    summary: Summary<'c>,
    /// How many messages had no dialogue that could be told.
    unplaced: u64,
    /// The time of the last message.
    now: Duration,
    /// The number of the last dialogue before the first was given up.
    overflow: Option<u64>,
    latest_number: u64,
    /// The input is all files, so nobody waits for one dialogue while a run is gathered.
    gathers_runs: bool,
    /// How many complete dialogues are still to be given before more is read.
    due: usize,
    jobs: usize,
    has_ended: bool,
}

/// The parts of a trace that stay on this thread while its source is read on another.
struct Stage<'a, 'c> {
    batch: &'a mut Batch<'c>,
    decoder: &'a mut Decoder<'c>,
    repeats: &'a mut Repeats,
}

/// What came of waiting for input.
enum Fed {
    Batch,
    /// Nothing has come for this long.
    Silence(Duration),
    End,
}

impl From<bool> for Fed {
    fn from(is_filled: bool) -> Self {
        if is_filled { Self::Batch } else { Self::End }
    }
}

impl<'c> Driver<'c> {
    /// The next dialogue or notice. `feed` fills the batch anew whenever it is used up.
    fn next(
        &mut self,
        stage: &mut Stage<'_, 'c>,
        mut feed: impl FnMut(&mut Batch<'c>) -> Fed,
    ) -> Option<Item<Dialogue<'c>>> {
        loop {
            if self.due == 0 {
                self.judge_run(stage.batch);
            }
            let complete = self.due.checked_sub(1).and_then(|due| {
                self.due = due;
                self.checker.poll_dialogue()
            });
            stage.decoder.tally.refused += self.checker.take_unreadable();
            if let Some(dialogue) = complete {
                match self.give(dialogue) {
                    Some(dialogue) => return Some(Item::Read(dialogue)),
                    None => continue,
                }
            }
            match stage.batch.found.pop_front() {
                Some(Found::Message(held)) => self.take(stage, &held),
                Some(Found::Notice(notice)) => {
                    if let Some(notice) = stage.repeats.admit(notice) {
                        return Some(Item::Notice(notice));
                    }
                }
                Some(Found::Gap(gap)) => {
                    let times = [gap.after, gap.before].map(Option::unwrap_or_default);
                    self.checker.handle_gap(gap.link, times);
                }
                None if self.has_ended && self.checker.completed() == 0 => return None,
                None if self.has_ended => {}
                None => match feed(stage.batch) {
                    Fed::Batch => {}
                    Fed::Silence(time) => {
                        self.checker.handle_timeout(self.now.saturating_add(time));
                        self.checker.hurry();
                    }
                    Fed::End => self.end(stage),
                },
            }
        }
    }

    /// Lets the complete dialogues be given, once they are enough to share among threads.
    fn judge_run(&mut self, batch: &Batch<'c>) {
        let completed = self.checker.completed();
        let has_notice = matches!(batch.found.front(), Some(Found::Notice(_)));
        if self.gathers_runs && completed < RUN && !(has_notice || self.has_ended) {
            return;
        }
        self.due = completed.min(RUN);
        if self.jobs > 1 && self.due > SHARE {
            parallel::each(self.jobs, self.checker.shares(RUN, SHARE), |judge| judge());
        }
    }

    fn take(&mut self, stage: &mut Stage<'_, 'c>, held: &Held<'c>) {
        let (carrier, placing) = (stage.batch.carrier(held), held.placing);
        // The checker counts the faults of the messages whose variant is known.
        if placing.choice.variant.is_some() && !placing.choice.is_guess {
            stage.decoder.tally.messages += 1;
        } else if let Some(Item::Read(entry)) = stage.decoder.read(stage.batch, held) {
            let is_tcap = (entry.error()).is_some_and(|it| it.kind() != ErrorKind::Unsupported);
            let is_lost = placing.dialogue.is_none() && carrier.return_cause.is_none();
            self.unplaced += u64::from(is_tcap && is_lost);
        }
        let Some(place) = placing.dialogue else {
            return;
        };
        let mut sighting = Sighting::new(place.number, place.side, carrier.payload)
            .frame(carrier.frame)
            .time(carrier.time)
            .variant(placing.choice.variant)
            .returned(carrier.return_cause);
        (sighting.is_guess, sighting.carrier) = (placing.choice.is_guess, Some(&carrier));
        sighting.losses = placing.losses + self.unplaced;
        let (now, changes) = (carrier.time.unwrap_or_default(), placing.changes);
        (self.now, self.latest_number) = (now, self.latest_number.max(place.number));
        if changes.is_turned {
            self.checker.turn(place.number);
        }
        match changes.transfer {
            Some(Transfer::Whole { from, is_turned }) => {
                self.checker.merge(now, [from, place.number], is_turned);
            }
            Some(Transfer::Answers { from, since }) => {
                self.checker.move_answers(now, [from, place.number], since);
            }
            None => {}
        }
        if let Some(number) = changes.superseded {
            self.checker.close(now, number);
        }
        self.checker.handle(now, &sighting);
        if let Some((rival, rivalry)) = changes.rival {
            self.checker.contest([place.number, rival], rivalry);
        }
        let frame = carrier.frame;
        if let Some(number) = changes.given_up {
            self.give_up(stage, number, frame);
        }
    }

    /// Completes an open dialogue that the trace had no room for, which fails the run.
    fn give_up(&mut self, stage: &mut Stage<'_, 'c>, number: u64, frame: u64) {
        self.checker.complete(number);
        self.summary.given_up += 1;
        if self.overflow.is_none() {
            self.overflow = Some(self.latest_number);
            stage.decoder.tally.refused += 1;
            let notice = Found::Notice(Notice::TooManyOpen { frame });
            stage.batch.found.push_front(notice);
        }
    }

    fn end(&mut self, stage: &mut Stage<'_, 'c>) {
        self.has_ended = true;
        self.checker.handle_end();
        let closing = stage.repeats.closing_notes();
        let closing = closing.chain(stage.decoder.tally.closing_note());
        stage.batch.found.extend(closing.map(Found::Notice));
    }

    /// Counts the dialogue and gives it back, if it is wanted.
    fn give(&mut self, mut dialogue: Dialogue<'c>) -> Option<Dialogue<'c>> {
        // It may be the rest of one that was given up, and has been counted.
        let may_be_rest = self.overflow.is_some_and(|last| dialogue.number > last);
        (dialogue.has_begin || !may_be_rest).then_some(())?;
        self.selection.takes(&dialogue).then_some(())?;
        let is_kept = |prefix: &str, finding: &mut Finding<'_>| {
            let id = format!("{prefix}{}", finding.id());
            finding.is_known = self.knows.as_ref().is_some_and(|knows| knows(&id));
            self.keeps.as_ref().is_none_or(|keeps| keeps(&id))
        };
        dialogue.findings.retain_mut(|it| is_kept("", it));
        dialogue.doubts.retain_mut(|it| is_kept("doubt/", it));
        self.summary.add(&dialogue);
        Some(dialogue)
    }
}

impl<'c> Trace<'c> {
    fn stages(&mut self) -> (&mut super::Source<'c>, Stage<'_, 'c>) {
        let stage = Stage {
            batch: &mut self.batch,
            decoder: &mut self.decoder,
            repeats: &mut self.repeats,
        };
        (&mut self.source, stage)
    }
}

impl<'c> Calls<'c> {
    /// Follows the dialogues of all that remains of `trace`, which should not select operations.
    pub fn new(mut trace: Trace<'c>) -> Self {
        trace.source.placer.aligner = Some(Aligner::new(false));
        Self {
            driver: Driver {
                checker: Checker::new(trace.decoder.catalogue),
                selection: Selection::default(),
                keeps: None,
                knows: None,
                summary: Summary::default(),
                unplaced: 0,
                now: Duration::ZERO,
                overflow: None,
                latest_number: 0,
                gathers_runs: !trace.has_readers,
                due: 0,
                jobs: trace.jobs,
                has_ended: false,
            },
            trace,
            is_live: false,
        }
    }

    /// Takes only the dialogues that [name this number](Dialogue::has_number), or the IMSI that a
    /// look-up of it has returned by then. Each call adds one.
    #[must_use]
    pub fn number(mut self, digits: &str) -> Self {
        self.driver.selection.numbers.push(digits.to_owned());
        self
    }

    /// Reads `trace`, which is the same as its own, for the look-ups of its [numbers](Self::number). So
    /// it takes the dialogues of their IMSIs from before the look-up too.
    #[must_use]
    pub fn look_ahead(mut self, trace: Trace<'c>) -> Self {
        if !self.driver.selection.numbers.is_empty() {
            let mut ahead = Self::new(trace);
            ahead.driver.selection = self.driver.selection;
            let Ok(()) = ahead.process(|_| Ok::<_, std::convert::Infallible>(()));
            self.driver.selection = ahead.driver.selection;
        }
        self
    }

    /// Takes only the dialogues that start at `from` or later, and before `to`.
    #[must_use]
    pub fn between(mut self, from: Option<Moment>, to: Option<Moment>) -> Self {
        (self.driver.selection.from, self.driver.selection.to) = (from, to);
        self
    }

    /// Keeps the messages of each dialogue with their addresses, which an
    /// [`Extract`](crate::calls::Extract) needs.
    #[must_use]
    pub fn frames(mut self) -> Self {
        self.driver.checker.keeps_envelopes = true;
        self.ladders()
    }

    /// Takes only the dialogue with this number. Each call adds one.
    #[must_use]
    pub fn dialogue(mut self, number: u64) -> Self {
        self.driver.selection.dialogues.push(number);
        self
    }

    /// Keeps the messages of each dialogue, which a [`Ladder`](crate::calls::Ladder) and a page need.
    #[must_use]
    pub fn ladders(mut self) -> Self {
        self.driver.checker = self.driver.checker.ladders();
        self
    }

    /// Drops each finding whose [id](Finding::id) `keeps` refuses. A doubt has `doubt/` before its id.
    #[must_use]
    pub fn findings(mut self, keeps: impl Fn(&str) -> bool + Send + 'c) -> Self {
        self.driver.keeps = Some(Box::new(keeps));
        self
    }

    /// Marks each finding whose [id](Finding::id) `knows` takes as [known](Finding::is_known).
    #[must_use]
    pub fn known(mut self, knows: impl Fn(&str) -> bool + Send + 'c) -> Self {
        self.driver.knows = Some(Box::new(knows));
        self
    }

    /// Says that the input arrives as it happens, so a closed dialogue must not wait for a later
    /// frame. [`process`](Self::process) gives it after a quarter of a second of silence, and
    /// the iterator before it waits at all. A message that comes later still, and is no copy, is a
    /// dialogue of its own with the same number. Once the input has shown copies or skew, each
    /// dialogue waits its whole time.
    #[must_use]
    pub fn live(mut self) -> Self {
        (self.is_live, self.driver.gathers_runs) = (true, false);
        self.trace.source.placer.aligner = Some(Aligner::new(true));
        self
    }

    /// Does what iterating does, and reads the input on a thread of its own if the trace's
    /// [jobs](Trace::jobs) allow it. `deliver` gets the dialogues in runs, and on a live input
    /// each as soon as it is ready. Its first error ends the reading.
    pub fn process<E>(
        &mut self,
        mut deliver: impl FnMut(Item<&[Dialogue<'c>]>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (is_live, has_threads) = (self.is_live, self.trace.jobs > 1);
        let (driver, (source, mut stage)) = (&mut self.driver, self.trace.stages());
        let mut run = |feed: &mut dyn FnMut(&mut Batch<'c>) -> Fed| {
            let mut ready = Vec::new();
            loop {
                let (notice, has_ended) = match driver.next(&mut stage, &mut *feed) {
                    Some(Item::Read(dialogue)) => {
                        ready.push(dialogue);
                        if !is_live && ready.len() < MOST_READY {
                            continue;
                        }
                        (None, false)
                    }
                    Some(Item::Notice(notice)) => (Some(notice), false),
                    None => (None, true),
                };
                if !ready.is_empty() {
                    deliver(Item::Read(&ready))?;
                    ready.clear();
                }
                notice.map_or(Ok(()), |notice| deliver(Item::Notice(notice)))?;
                if has_ended {
                    return Ok(());
                }
            }
        };
        if !(is_live || has_threads) {
            return run(&mut |batch| Fed::from(source.fill(batch)));
        }
        thread::scope(|scope| {
            let ((sender, filled), (spend, spent)) = (sync_channel(64), channel());
            scope.spawn(move || {
                let mut batch = Batch::default();
                while source.fill(&mut batch) && sender.send(batch).is_ok() {
                    batch = spent.try_recv().unwrap_or_default();
                }
            });
            let patience = if is_live { SILENCE } else { Duration::MAX };
            let mut silence = Duration::ZERO;
            run(&mut |batch| match filled.recv_timeout(patience) {
                Ok(next) => {
                    silence = Duration::ZERO;
                    // The source may have ended, and then needs no batch back.
                    drop(spend.send(std::mem::replace(batch, next)));
                    Fed::Batch
                }
                Err(RecvTimeoutError::Timeout) => {
                    silence += SILENCE;
                    Fed::Silence(silence)
                }
                Err(RecvTimeoutError::Disconnected) => Fed::End,
            })
        })
    }

    /// The totals of the dialogues that have been given.
    pub fn summary(&self) -> &Summary<'c> {
        &self.driver.summary
    }

    /// The trace, for its own [totals](Trace::summary).
    pub fn trace(&self) -> &Trace<'c> {
        &self.trace
    }
}

impl<'c> Iterator for Calls<'c> {
    type Item = Item<Dialogue<'c>>;

    fn next(&mut self) -> Option<Self::Item> {
        let (source, mut stage) = self.trace.stages();
        let mut is_silent = false;
        self.driver.next(&mut stage, |batch| {
            is_silent = self.is_live && !is_silent;
            if is_silent {
                Fed::Silence(Duration::ZERO)
            } else {
                Fed::from(source.fill(batch))
            }
        })
    }
}
