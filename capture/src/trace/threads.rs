//! Decodes batches on several threads, and delivers what comes of them in order.
//!
//! One thread reads the source, so that its tables stay in that core's cache. It books a place in
//! the queue for each batch and offers the batch to the others, and decodes it itself if they have
//! enough to do. The calling thread delivers the places as they fill.

use std::sync::mpsc::{Receiver, SyncSender, TrySendError, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use super::batch::{Batch, Found};
use super::decoder::{Decoder, Tally};
use super::source::Source;
use super::{Entry, Item, Trace};

/// The source keeps up with far fewer, and each thread holds batches.
const MOST_THREADS: usize = 16;
/// Until this many come at once, the input is short or arrives slowly, and threads gain nothing.
const WORTH_THREADS: usize = 32;

/// What the caller gathered from one batch, with any notices in between.
#[derive(Default)]
struct Gathered<B> {
    items: Vec<Item<B>>,
    /// A `B` that has been delivered, kept for its memory.
    spare: Option<B>,
    tally: Tally,
}

impl<B: Default> Gathered<B> {
    fn gather<'c>(
        &mut self,
        decoder: &mut Decoder<'c>,
        batch: &mut Batch<'c>,
        gather: &impl Fn(&Entry<'_, 'c>, &mut B),
    ) {
        while let Some(found) = batch.found.pop_front() {
            let item = match found {
                Found::Message(held) => decoder.read(batch, &held),
                Found::Notice(notice) => Some(Item::Notice(notice)),
                Found::Gap(_) => None,
            };
            match (item, self.items.last_mut()) {
                (Some(Item::Read(entry)), Some(Item::Read(gathered))) => gather(&entry, gathered),
                (Some(Item::Read(entry)), _) => {
                    let mut gathered = self.spare.take().unwrap_or_default();
                    gather(&entry, &mut gathered);
                    self.items.push(Item::Read(gathered));
                }
                (Some(Item::Notice(notice)), _) => self.items.push(Item::Notice(notice)),
                (None, _) => {}
            }
        }
        self.tally = std::mem::take(&mut decoder.tally);
    }

    fn deliver<E>(
        &mut self,
        total: &mut Tally,
        deliver: &mut impl FnMut(Item<&mut B>) -> Result<(), E>,
    ) -> Result<(), E> {
        total.add(std::mem::take(&mut self.tally));
        self.items.drain(..).try_for_each(|item| match item {
            Item::Read(gathered) => deliver(Item::Read(self.spare.insert(gathered))),
            Item::Notice(notice) => deliver(Item::Notice(notice)),
        })
    }
}

impl<'c> Trace<'c> {
    /// Reads all that remains, on as many threads as [`jobs`](Self::jobs) allows.
    ///
    /// `gather` runs on any thread, and adds what it needs of consecutive messages to a `B`.
    /// `deliver` runs on this thread. It gets each `B` in order, and must empty it. On a live pipe
    /// it gets each message as soon as that has arrived. Its first error ends the reading.
    ///
    /// ```
    /// use sigcodec::{Catalogue, Options};
    /// use sigcodec_capture::{Item, Trace};
    ///
    /// let mut trace = Trace::new(Catalogue::builtin(), Options::new()).jobs(4);
    /// trace.add_file("../samples/prepaid-call.pcap");
    /// let mut frames = Vec::new();
    /// trace.process(
    ///     |entry, batch: &mut Vec<u64>| batch.push(entry.carrier().frame),
    ///     |item| match item {
    ///         Item::Read(batch) => Ok(frames.append(batch)),
    ///         Item::Notice(notice) => Err(notice),
    ///     },
    /// )?;
    /// assert_eq!(frames, [1, 2, 3, 4, 5, 6, 7]);
    /// # Ok::<(), sigcodec_capture::Notice>(())
    /// ```
    pub fn process<B: Default + Send, E>(
        &mut self,
        gather: impl Fn(&Entry<'_, 'c>, &mut B) + Sync,
        mut deliver: impl FnMut(Item<&mut B>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut deliver_new = |item: Item<&mut B>| match item {
            Item::Notice(notice) => match self.repeats.admit(notice) {
                Some(notice) => deliver(Item::Notice(notice)),
                None => Ok(()),
            },
            read => deliver(read),
        };
        let (mut decoder, mut results) = (self.decoder.another(), Gathered::default());
        let total = &mut self.decoder.tally;
        loop {
            let is_busy = self.batch.found.len() >= WORTH_THREADS;
            results.gather(&mut decoder, &mut self.batch, &gather);
            results.deliver(total, &mut deliver_new)?;
            if is_busy && self.jobs > 1 {
                share(self.jobs, &mut self.source, &decoder, &gather, |results| {
                    results.deliver(total, &mut deliver_new)
                })?;
            }
            if !self.source.fill(&mut self.batch) {
                break;
            }
        }
        while let Some(Item::Notice(closing)) = self.read() {
            deliver(Item::Notice(closing))?;
        }
        Ok(())
    }
}

/// A batch on its way through the threads. It is used again for its memory.
#[derive(Default)]
struct Job<'c, B> {
    batch: Batch<'c>,
    results: Gathered<B>,
}

/// A job, and its place in the queue.
type Offer<'c, B> = (Job<'c, B>, SyncSender<Job<'c, B>>);

/// Reads the source to its end, unless `deliver` fails or the system grants no thread.
fn share<'c, B: Default + Send, E>(
    jobs: usize,
    source: &mut Source<'c>,
    decoder: &Decoder<'c>,
    gather: &(impl Fn(&Entry<'_, 'c>, &mut B) + Sync),
    mut deliver: impl FnMut(&mut Gathered<B>) -> Result<(), E>,
) -> Result<(), E> {
    let (helpers, spares) = (jobs.min(MOST_THREADS) - 1, &Mutex::new(Vec::new()));
    let worker = || {
        let mut decoder = decoder.another();
        move |(mut job, place): Offer<'c, B>| {
            job.results.gather(&mut decoder, &mut job.batch, gather);
            place.send(job).ok()
        }
    };
    thread::scope(|scope| {
        let (queue, places) = sync_channel(4 * helpers + 4);
        let (offers, offered) = sync_channel(helpers + 2);
        let offered = Arc::new(Mutex::new(offered));
        for offered in std::iter::repeat_n(offered, helpers) {
            let next = move || offered.lock().ok()?.recv().ok();
            let work = worker();
            let help = move || std::iter::from_fn(next).try_for_each(work);
            // The reader does the work of a thread that is refused.
            drop(thread::Builder::new().spawn_scoped(scope, help));
        }
        let work = worker();
        let read = move || read(source, spares, &queue, &offers, work);
        drop(thread::Builder::new().spawn_scoped(scope, read));
        // A place stays empty at the end, and after a panic, which the scope passes on.
        for mut job in places.into_iter().map_while(|place| place.recv().ok()) {
            deliver(&mut job.results)?;
            if let Ok(mut spares) = spares.lock() {
                spares.push(job);
            }
        }
        Ok(())
    })
}

/// `None` says only that there is nothing more to do.
fn read<'c, B: Default>(
    source: &mut Source<'c>,
    spares: &Mutex<Vec<Job<'c, B>>>,
    queue: &SyncSender<Receiver<Job<'c, B>>>,
    offers: &SyncSender<Offer<'c, B>>,
    mut work: impl FnMut(Offer<'c, B>) -> Option<()>,
) -> Option<()> {
    loop {
        let (filler, place) = sync_channel(1);
        // Booking first keeps the thread from waiting for input that nobody wants any more.
        queue.send(place).ok()?;
        let mut job = spares.lock().ok()?.pop().unwrap_or_default();
        source.fill(&mut job.batch).then_some(())?;
        if let Err(TrySendError::Full(offer) | TrySendError::Disconnected(offer)) =
            offers.try_send((job, filler))
        {
            work(offer)?;
        }
    }
}
