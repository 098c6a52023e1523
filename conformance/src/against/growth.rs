//! Advice on an adapter whose memory, or whose time for a message, grows with each message.
//!
//! It is measured at the end of a run, when a runtime has warmed up and has collected its garbage.

use std::time::{Duration, Instant};

use super::session::{Connection, Sent, Session};
use crate::adapter::Adapter;
use crate::report::Finding;

/// A copy that has had fewer requests has had no chance to grow.
const WARM: usize = 300;

/// Memory is read after each round of requests. A round ends at this count or after this time.
const ROUND: (usize, Duration) = (4096, Duration::from_millis(150));
/// It must grow in every round, by at least so many bytes a message.
const ROUNDS: usize = 10;
const LEAK: u64 = 32;

/// Time is taken for this many requests, and the best of so many tries counts.
const TIMED: usize = 16;
const TRIES: usize = 9;
/// A used copy is slow if it takes this many times as long as a fresh one, and this long a message.
const SLOWER: u32 = 3;
const SLOW: Duration = Duration::from_micros(150);

pub fn advice(session: &Session<'_>) -> Vec<Finding> {
    let adapter = session.adapter;
    session.alone(|copy| {
        if adapter.as_program().is_none() || copy.count < WARM {
            return Vec::new();
        }
        let flight = copy.recent().to_vec();
        let memory = leak(adapter, copy, &flight).map(|bytes| {
            let words =
                format!("it grew by about {bytes} bytes a message, in each of {ROUNDS} rounds");
            Finding::new(
                "advice/grows/memory",
                "the adapter's memory grows with each message",
            )
            .with_message(words)
        });
        let time = slowdown(adapter, copy, &flight[..TIMED.min(flight.len())]).map(|times| {
            let words =
                format!("after the run a message took {times} times as long as on a fresh adapter");
            Finding::new(
                "advice/grows/time",
                "the adapter gets slower with each message",
            )
            .with_message(words)
        });
        memory
            .into_iter()
            .chain(time)
            .map(Finding::advice)
            .collect()
    })
}

/// The bytes that each message adds, if memory grows in every round.
fn leak<'a>(adapter: &dyn Adapter, copy: &mut Connection<'a>, flight: &[Sent<'a>]) -> Option<u64> {
    let first = copy.link.resident_memory()?;
    let (mut last, mut total) = (first, 0);
    for _ in 0..ROUNDS {
        let (started, mut count) = (Instant::now(), 0);
        while count < ROUND.0 && started.elapsed() < ROUND.1 {
            count += copy.send(adapter, flight).len();
        }
        let least = last + LEAK * count as u64;
        last = copy.link.resident_memory().filter(|&now| now > least)?;
        total += count as u64;
    }
    (last - first).checked_div(total)
}

/// How many times slower the copy is than a fresh one, if it is much slower.
fn slowdown<'a>(
    adapter: &dyn Adapter,
    copy: &mut Connection<'a>,
    flight: &[Sent<'a>],
) -> Option<u128> {
    let time = |copy: &mut Connection<'a>| {
        let started = Instant::now();
        copy.send(adapter, flight);
        started.elapsed()
    };
    // A busy machine must not make the used copy look slow, so waits for a core are taken off.
    let mut used = Duration::MAX;
    for _ in 0..TRIES {
        let (queued, taken) = (copy.link.time_queued(), time(copy));
        used = used.min(taken.saturating_sub(copy.link.time_queued().saturating_sub(queued)));
        if used <= SLOW * flight.len() as u32 {
            return None;
        }
    }
    copy.restart(adapter);
    let fresh = (0..TRIES)
        .map(|_| time(copy))
        .min()
        .filter(|&fresh| used > SLOWER * fresh)?;
    used.as_nanos().checked_div(fresh.as_nanos())
}
