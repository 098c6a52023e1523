//! Work that is shared out among threads a piece at a time.

use std::num::NonZero;
use std::sync::{Mutex, OnceLock};
use std::thread;

/// More threads than this would only use up the system's.
const MOST_THREADS: usize = 256;

/// How many threads can run at once.
pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Calls `work` with each of `pieces`, on up to `jobs` threads of which this is one.
pub fn each<I: Iterator + Send>(jobs: usize, pieces: I, work: impl Fn(I::Item) + Sync) {
    let threads = (pieces.size_hint().1.unwrap_or(jobs)).min(jobs.min(MOST_THREADS));
    let pieces = Mutex::new(pieces);
    let worker = || std::iter::from_fn(|| pieces.lock().ok()?.next()).for_each(&work);
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            drop(thread::Builder::new().spawn_scoped(scope, worker));
        }
        worker();
    });
}

/// What `work` makes of each item, in the items' order.
pub fn map<'i, I: Sync, T: Send + Sync>(
    jobs: usize,
    items: &'i [I],
    work: impl Fn(&'i I) -> T + Sync,
) -> Vec<T> {
    let made = Vec::from_iter(items.iter().map(|_| OnceLock::new()));
    each(jobs, items.iter().zip(&made), |(item, place)| {
        place.get_or_init(|| work(item));
    });
    made.into_iter().filter_map(OnceLock::into_inner).collect()
}
