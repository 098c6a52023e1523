//! What all the schemas of one run share: the adapter, and what has been learnt about it.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, RwLock};
use std::time::{Duration, Instant};

use sigcodec::Subject;

use super::judge::Symptom;
use super::naming::Names;
use super::probe::Probe;
use crate::adapter::{Adapter, Link, Reason, Reply, Request};

/// How many requests before a wrong answer are kept.
const RECENT: usize = 64;
/// For how many wrong answers they are kept.
const HISTORIES: usize = 1024;

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub type Sent<'a> = (Subject<'a>, Arc<Probe>);

/// The requests that one copy of the adapter has had: those of a list that come before an index.
#[derive(Clone, Default)]
pub struct History<'a>(pub Arc<[Sent<'a>]>, pub usize);

/// One copy of the adapter.
#[derive(Default)]
pub struct Connection<'a> {
    pub link: Link,
    recent: History<'a>,
    /// The count of the requests since it started.
    pub count: usize,
}

/// What has come of sending failing inputs to a fresh adapter. True stands for leftover state.
#[derive(Default)]
pub struct Rechecks {
    pub by_id: HashMap<String, bool>,
    pub by_symptom: HashMap<Symptom, bool>,
    /// The findings of leftover state that have an example with the messages before it.
    pub shown: HashSet<String>,
    pub spent: Duration,
}

pub struct Session<'a> {
    pub adapter: &'a dyn Adapter,
    pub started: Instant,
    pub names: Names,
    pub rechecks: Mutex<Rechecks>,
    /// Why the run proves less than it set out to.
    pub shortfall: OnceLock<String>,
    pub has_compared_helpers: AtomicBool,
    idle: Mutex<Vec<Connection<'a>>>,
    /// Threads share a codec in this process, so one that wants it fresh keeps the others out.
    turn: RwLock<()>,
    histories: Mutex<VecDeque<(Arc<Probe>, History<'a>)>>,
    /// The different breakdowns that each member, rule or kind of value has caused.
    breakdowns: Mutex<HashMap<String, HashSet<String>>>,
    avoided: Mutex<HashSet<String>>,
}

impl<'a> History<'a> {
    pub fn recent(&self) -> &[Sent<'a>] {
        &self.0[self.1.saturating_sub(RECENT)..self.1]
    }
}

impl<'a> Connection<'a> {
    pub fn send(&mut self, adapter: &dyn Adapter, flight: &[Sent<'a>]) -> Vec<Reply> {
        let requests = flight
            .iter()
            .map(|(subject, probe)| (*subject, &probe.request));
        self.link.send(adapter, &Vec::from_iter(requests))
    }

    /// Says whether the adapter could be made to forget all earlier requests.
    pub fn restart(&mut self, adapter: &dyn Adapter) -> bool {
        (self.recent, self.count) = Default::default();
        self.link.restart(adapter)
    }

    pub fn recent(&self) -> &[Sent<'a>] {
        self.recent.recent()
    }
}

impl<'a> Session<'a> {
    pub fn new(adapter: &'a dyn Adapter) -> Self {
        Self {
            adapter,
            started: Instant::now(),
            names: Names::default(),
            rechecks: Mutex::default(),
            shortfall: OnceLock::new(),
            has_compared_helpers: AtomicBool::new(false),
            idle: Mutex::default(),
            turn: RwLock::default(),
            histories: Mutex::default(),
            breakdowns: Mutex::default(),
            avoided: Mutex::default(),
        }
    }

    /// The replies up to any breakdown, and the history of the first request.
    pub fn send(&self, flight: &[Sent<'a>]) -> (Vec<Reply>, History<'a>) {
        let _turn = self.turn.read();
        let mut connection = locked(&self.idle).pop().unwrap_or_default();
        let replies = connection.send(self.adapter, flight);
        let before = connection.recent().len();
        let all = connection.recent().iter().chain(&flight[..replies.len()]);
        let history = History(all.cloned().collect(), before);
        connection.recent = History(Arc::clone(&history.0), history.0.len());
        connection.count += replies.len();
        match replies.last() {
            Some(Err(Reason::Abandoned(reason))) => {
                (self.shortfall).get_or_init(|| format!("the adapter was given up: {reason}"));
            }
            Some(Err(Reason::Broke(..))) => {
                (connection.recent, connection.count) = Default::default()
            }
            _ => {}
        }
        locked(&self.idle).push(connection);
        (replies, history)
    }

    /// Lends out a copy of the adapter that no other thread disturbs.
    pub fn alone<T>(&self, work: impl FnOnce(&mut Connection<'a>) -> T) -> T {
        let _turn = self
            .adapter
            .as_program()
            .is_none()
            .then(|| self.turn.write());
        let mut connection = locked(&self.idle).pop().unwrap_or_default();
        let made = work(&mut connection);
        locked(&self.idle).push(connection);
        made
    }

    /// Lets each copy of the adapter end by itself.
    pub fn close(&self) {
        for connection in locked(&self.idle).drain(..) {
            connection.link.close(self.adapter);
        }
    }

    /// Keeps what came before a wrong answer.
    pub fn keep_history(&self, probe: &Arc<Probe>, history: History<'a>) {
        let mut all = locked(&self.histories);
        all.truncate(HISTORIES);
        all.push_front((Arc::clone(probe), history));
    }

    pub fn history_of(&self, request: &Request) -> History<'a> {
        let all = locked(&self.histories);
        let own = all.iter().find(|(probe, _)| probe.request == *request);
        own.map(|(_, history)| history.clone()).unwrap_or_default()
    }

    /// Notes that a member, a rule or a kind of value has cost a restart. It is no longer sent once
    /// it has done so in `most` different `instance`s.
    pub fn note_breakdown(&self, name: &str, instance: &str, most: usize) {
        let mut all = locked(&self.breakdowns);
        let instances = all.entry(name.into()).or_default();
        instances.insert(instance.into());
        if instances.len() >= most {
            locked(&self.avoided).insert(name.into());
        }
    }

    /// Whether a case with any of these members, rules or kinds of value is skipped.
    pub fn avoids(&self, names: impl FnOnce() -> Vec<String>) -> bool {
        if locked(&self.avoided).is_empty() {
            return false;
        }
        let (names, avoided) = (names(), locked(&self.avoided));
        names.iter().any(|name| avoided.contains(name))
    }
}
