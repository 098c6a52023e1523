//! Tells a fault of the input from something that an earlier message has left behind.

use std::slice;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::adapter::request_line;
use crate::against::judge::{self, Mismatch, Symptom};
use crate::against::probe::Probe;
use crate::against::session::{Connection, Sent, locked};
use crate::against::tester::Tester;
use crate::against::vector;
use crate::report::Failure;

/// Restarts may take this long, and a fifth of the run on top. After that a new failure gets the
/// verdict of those with the same symptom.
const ALLOWANCE: Duration = Duration::from_secs(3);

impl<'a> Tester<'a> {
    /// The failure to report in place of `failure`, if a fresh adapter answers the probe rightly.
    /// That is tried once for all the failures with the same `key`.
    pub fn leftover_state(
        &self,
        probe: &Probe,
        mismatch: &Mismatch,
        key: &str,
        failure: &Failure,
    ) -> Option<Failure> {
        let (session, symptom) = (self.session, mismatch.symptom);
        if symptom == Symptom::Dropped {
            return None;
        }
        let id = format!("leftover-state/{}", symptom.class());
        let (mut known, started) = (locked(&session.rechecks), Instant::now());
        let has_time = known.spent < ALLOWANCE + session.started.elapsed() / 5;
        let alike = known.by_symptom.get(&symptom).filter(|_| !has_time);
        let verdict = known.by_id.get(key).or(alike).copied();
        let is_wanted = !known.shown.contains(&id) && (has_time || verdict.is_none());
        if verdict == Some(false) {
            return None;
        }
        let sent = self.addressed(Arc::new(probe.clone()));
        let (is_leftover, before) = session.alone(|copy| {
            let mut shows = |before: &[Sent<'a>]| self.shows_after(copy, before, &sent, mismatch);
            let is_leftover = verdict.unwrap_or_else(|| !shows(&[]));
            let history = session.history_of(&probe.request);
            let before = (is_leftover && is_wanted).then(|| fewest(history.recent(), shows));
            (is_leftover, before.flatten())
        });
        known.spent += started.elapsed();
        known.by_id.insert(key.into(), is_leftover);
        *known.by_symptom.entry(symptom).or_default() |= is_leftover;
        if !is_leftover {
            return None;
        }
        self.forget(probe);
        let message = format!("{}; a fresh adapter answers it rightly", failure.message);
        let bare = Failure {
            id: id.clone(),
            rank: failure.rank,
            advisory: failure.advisory,
            is_minimal: true,
            ..Failure::new("earlier messages change the answer", message)
        };
        let Some(before) = before else {
            return Some(bare);
        };
        known.shown.insert(id);
        let cause = "the message before it changes the answer";
        let before = Vec::from_iter(
            before
                .iter()
                .map(|(subject, one)| request_line(*subject, &one.request)),
        );
        let mut vector = vector::write(self.target, probe, cause);
        vector["action"] = probe.request.action().name().into();
        vector["before"] = before
            .iter()
            .filter_map(|line| line.parse::<Value>().ok())
            .collect();
        Some(Failure {
            cause: cause.into(),
            tree: failure.tree.clone(),
            octets: failure.octets.clone(),
            reply: failure.reply.clone(),
            vector: Some(vector),
            before,
            ..bare
        })
    }

    /// Whether a fresh adapter has the mismatch, or a worse one, after these requests.
    fn shows_after(
        &self,
        copy: &mut Connection<'a>,
        before: &[Sent<'a>],
        sent: &Sent<'a>,
        mismatch: &Mismatch,
    ) -> bool {
        let adapter = self.session.adapter;
        let judged = |copy: &mut Connection<'a>, flight: &[Sent<'a>]| {
            let mut replies = copy.send(adapter, flight);
            let (last, reply) = (flight.last()?, replies.pop()?);
            (replies.len() + 1 == flight.len())
                .then(|| judge::judge(self.target, &last.1, &reply))?
        };
        // A codec in this process may have no way to start again. A plain message then takes the
        // place of a restart, and if even that has gone wrong, state is to blame.
        if !copy.restart(adapter)
            && let Some((first, was_right)) = self.first_like(&sent.1)
        {
            let first = self.addressed(first);
            let is_spoilt =
                judged(copy, &[first.clone(), first]).is_some_and(|all| !all.is_empty());
            if was_right && is_spoilt && before.is_empty() {
                return false;
            }
        }
        let is_it = |one: &Mismatch| {
            one.symptom.is_fatal()
                || (one.symptom, &one.pointer) == (mismatch.symptom, &mismatch.pointer)
        };
        let found = judged(copy, &[before, slice::from_ref(sent)].concat());
        found.map_or(before.is_empty(), |all| all.iter().any(is_it))
    }
}

/// A short run of the `history` after which the fault `shows`. Each try costs a restart.
fn fewest<'a>(
    history: &[Sent<'a>],
    mut shows: impl FnMut(&[Sent<'a>]) -> bool,
) -> Option<Vec<Sent<'a>>> {
    let last = &history[history.len().checked_sub(1)?..];
    let mut run = [last, history].into_iter().find(|run| shows(run))?;
    while run.len() > 1 {
        let (earlier, later) = run.split_at(run.len() / 2);
        match [later, earlier].into_iter().find(|half| shows(half)) {
            Some(half) => run = half,
            None => break,
        }
    }
    Some(run.into())
}
