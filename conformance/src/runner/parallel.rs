//! Work that is shared out among threads a piece at a time.

use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

/// More threads than this would only use up the system's.
const MOST_THREADS: usize = 256;

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Calls `work` with each of `0..count`.
pub(crate) fn each(jobs: usize, count: u64, work: impl Fn(u64) + Sync) {
    let next = AtomicU64::new(0);
    let worker = || {
        let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        taken.take_while(|&index| index < count).for_each(&work);
    };
    thread::scope(|scope| {
        for _ in 1..count.min(jobs.min(MOST_THREADS) as u64) {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
}

/// What `work` makes of each item, in the items' order.
pub(crate) fn map<'i, I: Sync, T: Send + Sync>(
    jobs: usize,
    items: &'i [I],
    work: impl Fn(&'i I) -> T + Sync,
) -> Vec<T> {
    let made: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
    each(jobs, items.len() as u64, |index| {
        made[index as usize].get_or_init(|| work(&items[index as usize]));
    });
    made.into_iter().filter_map(OnceLock::into_inner).collect()
}
