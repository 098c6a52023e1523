//! Reads a live input on a thread of its own, so that waiting for it can be timed.
//!
//! A dialogue that has closed waits for messages that crossed its End. In a file, the time of later
//! frames ends that wait. On a quiet link no later frame comes, so the time spent waiting does.

use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use super::{Reading, Taken};
use crate::{Item, Trace};

/// A closed dialogue is given at the second tick.
const TICK: Duration = Duration::from_millis(125);

/// Gives `take` each item of the trace, and `None` whenever a tick has been spent waiting.
pub(super) fn read<'c, E>(
    trace: &mut Trace<'c>,
    reading: &Reading,
    mut take: impl FnMut(Option<Item<&mut Vec<Taken<'c>>>>) -> Result<(), E>,
) -> Result<(), E> {
    thread::scope(|scope| {
        let (sender, items) = sync_channel(4);
        scope.spawn(move || {
            let sent = reading.process(trace, |item| {
                sender.send(match item {
                    Item::Read(batch) => Item::Read(std::mem::take(batch)),
                    Item::Notice(notice) => Item::Notice(notice),
                })
            });
            // It fails only when nobody listens any more.
            drop(sent);
        });
        let mut waited = Duration::ZERO;
        loop {
            let start = Instant::now();
            let received = items.recv_timeout(TICK - waited);
            waited += start.elapsed();
            match received {
                Ok(Item::Read(mut batch)) => take(Some(Item::Read(&mut batch)))?,
                Ok(Item::Notice(notice)) => take(Some(Item::Notice(notice)))?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            if waited >= TICK {
                waited = Duration::ZERO;
                take(None)?;
            }
        }
    })
}
