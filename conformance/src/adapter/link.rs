//! One thread's way to an adapter. It keeps several requests in flight to a [`Program`].
//!
//! A round trip for each request would cost more than the codec's work. So a flight of requests is
//! written at once, and the replies are read in order. Two things keep that safe:
//!
//! - The first flight is sent one request at a time, and then again at once. An adapter whose
//!   replies differ gets one request at a time from then on.
//! - After a crash or a hang the flight is sent again one request at a time, since the adapter may
//!   have held replies back or left one out.

use std::time::{Duration, Instant};

use sigcodec::Subject;

use super::child::Child;
use super::{Adapter, Breakdown, Program, Reason, Reply, Request, protocol};

type Flight<'f> = [(Subject<'f>, &'f Request)];

/// A flight shows replies that are out of order if it has this many that differ from the one before.
const TELLING: usize = 7;

/// It holds a running copy of a [`Program`], from the first request on.
#[derive(Default)]
pub(crate) struct Link(Option<Child>);

/// Whether a flight has ended in a breakdown, or the adapter has been given up.
fn is_cut_short(replies: &[Reply]) -> bool {
    matches!(
        replies.last(),
        Some(Err(Reason::Broke(..) | Reason::Abandoned(_)))
    )
}

impl Link {
    /// The replies in order. A breakdown of a program is the last: later requests are not answered.
    pub fn send(&mut self, adapter: &dyn Adapter, flight: &Flight<'_>) -> Vec<Reply> {
        let Some(program) = adapter.as_program() else {
            return Vec::from_iter(
                flight
                    .iter()
                    .map(|(subject, one)| one.call(adapter, *subject)),
            );
        };
        let is_taken = Vec::from_iter(
            flight
                .iter()
                .map(|(subject, one)| program.takes(*subject, one)),
        );
        let taken = flight.iter().zip(&is_taken).filter(|(_, is)| **is);
        let taken = Vec::from_iter(taken.map(|(one, _)| *one));
        let mut replies = match program.takes_flights() {
            Some(true) if taken.len() > 1 => self.at_once(program, &taken),
            None => self.as_a_trial(program, &taken),
            _ => self.one_by_one(program, &taken, program.timeout()),
        }
        .into_iter();
        let reply = |is_taken| {
            if is_taken {
                replies.next()
            } else {
                Some(Err(Reason::Unsupported))
            }
        };
        is_taken.into_iter().map_while(reply).collect()
    }

    /// Makes the adapter forget all earlier requests, and says whether it could.
    pub fn restart(&mut self, adapter: &dyn Adapter) -> bool {
        let Some(program) = adapter.as_program() else {
            return adapter.reset();
        };
        self.0.take().into_iter().for_each(Child::finish);
        self.0 = program.start_copy().ok();
        true
    }

    pub fn resident_memory(&self) -> Option<u64> {
        self.0.as_ref()?.resident_memory()
    }

    pub fn time_queued(&self) -> Duration {
        self.0.as_ref().map_or(Duration::ZERO, Child::time_queued)
    }

    /// Gives the copy back to its program, which lets it end by itself.
    pub fn close(self, adapter: &dyn Adapter) {
        if let Some((program, child)) = adapter.as_program().zip(self.0) {
            program.take_back(child);
        }
    }

    /// Writes all the requests, and reads replies up to a breakdown.
    fn exchange(
        &mut self,
        program: &Program,
        flight: &Flight<'_>,
        timeout: Duration,
    ) -> Vec<Reply> {
        let mut child = match self.0.take().map_or_else(|| program.lend(), Ok) {
            Ok(child) => child,
            Err(reason) => return vec![Err(reason)],
        };
        let (started, mut replies) = (Instant::now(), Vec::with_capacity(flight.len()));
        match child.stray_text() {
            None => child.send(protocol::request_lines(flight)),
            Some(text) => {
                let words = format!("wrote a line that no request asked for: {text}");
                replies.push(Err(Reason::Broke(Breakdown::Nonsense, words)));
            }
        }
        while replies.len() < flight.len() && !is_cut_short(&replies) {
            let line = child
                .receive(timeout)
                .map_err(|(how, words)| Reason::Broke(how, words));
            replies.push(
                line.and_then(|line| protocol::reply(flight[replies.len()].1.action(), &line)),
            );
        }
        self.0 = match is_cut_short(&replies) {
            true => {
                drop(child);
                program.replacement(started)
            }
            false => Some(child),
        };
        replies
    }

    fn one_by_one(
        &mut self,
        program: &Program,
        flight: &Flight<'_>,
        timeout: Duration,
    ) -> Vec<Reply> {
        let mut replies = Vec::with_capacity(flight.len());
        while replies.len() < flight.len() && !is_cut_short(&replies) {
            replies.extend(self.exchange(program, &[flight[replies.len()]], timeout));
        }
        replies
    }

    /// Sends a flight one request at a time. If its replies tell enough, they show whether the
    /// adapter takes it at once too.
    fn as_a_trial(&mut self, program: &Program, flight: &Flight<'_>) -> Vec<Reply> {
        let started = Instant::now();
        let replies = self.one_by_one(program, flight, program.timeout());
        // The words of a refusal may differ each time.
        let is_alike = |one: &Reply, other: &Reply| one.as_ref().ok() == other.as_ref().ok();
        let changes = replies
            .windows(2)
            .filter(|pair| !is_alike(&pair[0], &pair[1]));
        if changes.count() >= TELLING && !is_cut_short(&replies) {
            let timeout = program
                .timeout()
                .min(2 * started.elapsed() + Duration::from_secs(1));
            let again = self.exchange(program, flight, timeout);
            let agrees = replies
                .iter()
                .zip(&again)
                .all(|(one, other)| is_alike(one, other));
            program.set_takes_flights(agrees && !is_cut_short(&again));
        }
        replies
    }

    fn at_once(&mut self, program: &Program, flight: &Flight<'_>) -> Vec<Reply> {
        let timeout = program.timeout();
        let mut replies = self.exchange(program, flight, timeout);
        let Some(&Err(Reason::Broke(how, _))) = replies.last() else {
            return replies;
        };
        let (earlier, later) = flight.split_at(replies.len() - 1);
        let mut again = self.one_by_one(program, earlier, timeout);
        if how == Breakdown::Hung && !is_cut_short(&again) {
            // This request has had a whole timeout already.
            again.extend(self.one_by_one(program, &later[..1], timeout / 10));
            if is_cut_short(&again) {
                again.splice(earlier.len().., replies.pop());
                return again;
            }
        }
        if !is_cut_short(&again) {
            again.extend(self.one_by_one(program, &flight[again.len()..], timeout));
        }
        match again.last() {
            Some(Err(Reason::Broke(..))) => again,
            Some(Err(Reason::Abandoned(_))) => replies,
            // Requests before this flight have led to the crash.
            _ if how == Breakdown::Died => replies,
            _ => {
                program.set_takes_flights(false);
                again
            }
        }
    }
}
