//! Has other threads work ahead on JSON trees, while this one reads and answers in order.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, TrySendError, sync_channel};
use std::thread;

use sigcodec_capture::text::{Piece, Place, Trees};

use super::Stream;
use crate::failure::Outcome;
use crate::input::Input;

/// Reading and answering keep up with no more.
const MOST_HELPERS: usize = 7;
/// This much text is worth handing to a thread.
const BATCH: usize = 16 << 10;
/// How much text may wait for its answers.
const MOST_AHEAD: usize = 1 << 20;

/// Consecutive trees, and what has been prepared of them.
struct Batch<T> {
    text: String,
    trees: Vec<(Place, Result<Range<usize>, String>)>,
    prepared: Vec<Option<T>>,
}

/// A batch, and where it goes once it is prepared.
type Offer<T> = (Batch<T>, SyncSender<Batch<T>>);

impl<T> Batch<T> {
    fn new() -> Self {
        Self {
            text: String::with_capacity(BATCH + BATCH / 4),
            trees: Vec::new(),
            prepared: Vec::new(),
        }
    }

    fn push(&mut self, piece: Piece<'_, str>) {
        let start = self.text.len();
        self.text
            .push_str(piece.content.as_deref().unwrap_or_default());
        let range = start..self.text.len();
        self.trees.push((piece.place, piece.content.map(|_| range)));
    }

    /// Faults have no text, so each counts as a short tree.
    fn size(&self) -> usize {
        self.text.len() + 32 * self.trees.len()
    }
}

fn work<T>((mut batch, done): Offer<T>, prepare: &mut impl FnMut(&str) -> Option<T>) {
    let ranges = batch.trees.iter().map(|(_, range)| range.as_ref().ok());
    batch.prepared = Vec::from_iter(ranges.map(|range| prepare(&batch.text[range?.clone()])));
    // Nobody waits for it after a failure.
    drop(done.send(batch));
}

impl Stream {
    /// Gives `answer` the text of each JSON tree of `input`, in order, with what was prepared of it.
    /// Each thread calls `preparer` once, for the function with which it prepares trees.
    pub fn trees<T: Send, P: FnMut(&str) -> Option<T>>(
        mut self,
        input: Option<&OsStr>,
        max_message: usize,
        preparer: impl Fn() -> P + Sync,
        mut answer: impl FnMut(&mut Self, &str, Option<T>) -> Outcome,
    ) -> Outcome {
        let source = Input::open(input, &self.stdout)?;
        let (blame, is_file) = (source.blame(), source.is_file());
        let mut trees = Trees::new(source).map_err(&blame)?.max_message(max_message);
        let (offers, offered) = sync_channel(2 * MOST_HELPERS);
        let offered = Mutex::new(offered);
        let help = || {
            let mut prepare = preparer();
            let next = || offered.lock().ok()?.recv().ok();
            std::iter::from_fn(next).for_each(|offer| work(offer, &mut prepare));
        };
        thread::scope(|scope| {
            // The helpers end when this is dropped.
            let offers = offers;
            let (mut prepare, mut helpers) = (preparer(), None);
            let (mut queue, mut ahead) = (VecDeque::<Receiver<Batch<T>>>::new(), 0);
            loop {
                // Whoever feeds a pipe may wait for the answers before sending more.
                let (mut batch, may_wait) = (Batch::new(), is_file || queue.is_empty());
                let is_full = loop {
                    let piece = match is_file || (may_wait && batch.trees.is_empty()) {
                        true => trees.read(),
                        false => trees.read_arrived(),
                    };
                    match piece.map(|piece| piece.map(|piece| batch.push(piece))) {
                        Ok(Some(())) if batch.size() < BATCH => {}
                        other => break other.map(|pushed| pushed.is_some()),
                    }
                };
                let has_ended = may_wait && batch.trees.is_empty();
                let goes_on = matches!(is_full, Ok(true));
                let start = || {
                    let cores = sigcodec_capture::parallel::cores();
                    let spawn =
                        |_: &usize| thread::Builder::new().spawn_scoped(scope, help).is_ok();
                    (1..cores).take(MOST_HELPERS).filter(spawn).count()
                };
                let (done, place) = sync_channel(1);
                ahead += batch.size();
                queue.push_back(place);
                let sent = match goes_on && *helpers.get_or_insert_with(start) > 0 {
                    true => offers.try_send((batch, done)),
                    false => Err(TrySendError::Full((batch, done))),
                };
                if let Err(TrySendError::Full(offer) | TrySendError::Disconnected(offer)) = sent {
                    work(offer, &mut prepare);
                }
                while let Some(batch) =
                    queue
                        .front()
                        .and_then(|first| match goes_on && ahead < MOST_AHEAD {
                            true => first.try_recv().ok(),
                            false => first.recv().ok(),
                        })
                {
                    queue.pop_front();
                    ahead -= batch.size();
                    self.answer_all(batch, &mut answer)?;
                }
                // A place stays empty only after a panic, which the scope passes on.
                if !is_full.map_err(&blame)? && (has_ended || !queue.is_empty()) {
                    return self.finish();
                }
            }
        })
    }

    fn answer_all<T>(
        &mut self,
        batch: Batch<T>,
        answer: &mut impl FnMut(&mut Self, &str, Option<T>) -> Outcome,
    ) -> Outcome {
        for ((place, range), prepared) in batch.trees.into_iter().zip(batch.prepared) {
            self.place = Some(place);
            match range {
                Ok(range) => answer(self, &batch.text[range], prepared)?,
                Err(problem) => self.refuse(problem, None)?,
            }
        }
        Ok(())
    }
}
