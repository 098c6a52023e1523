//! What all the schemas of one run share: the adapter, and what has been learnt about it.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::judge::Symptom;
use super::naming::Names;
use super::probe::Probe;
use super::target::Target;
use crate::adapter::{Adapter, Breakdown, Reason, Reply};

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Session<'a> {
    pub adapter: &'a dyn Adapter,
    pub names: Names,
    /// How many more breakdowns each member or rule may cause before it is no longer sent.
    chances: Mutex<HashMap<String, u32>>,
    /// Why the run proves less than it set out to.
    pub shortfall: OnceLock<String>,
}

impl<'a> Session<'a> {
    pub fn new(adapter: &'a dyn Adapter) -> Self {
        Self {
            adapter,
            names: Names::default(),
            chances: Mutex::default(),
            shortfall: OnceLock::new(),
        }
    }

    pub fn send(&self, target: Target<'_>, probe: &Probe) -> Reply {
        let subject = target.settled(probe).subject();
        let reply = probe.request.call(self.adapter, subject);
        if let Err(Reason::Abandoned(reason)) = &reply {
            (self.shortfall).get_or_init(|| format!("the adapter was given up: {reason}"));
        }
        reply
    }

    /// Notes that a member or a rule has this symptom, with every value or with some. A hang or a
    /// restart costs too much to be repeated for each case.
    pub fn note_breakdown(&self, name: &str, symptom: Symptom, is_certain: bool) {
        let chances = match symptom {
            _ if is_certain && symptom.costs_a_restart() => 1,
            Symptom::Broke(Breakdown::Hung) => 3,
            _ => return,
        };
        let mut all = locked(&self.chances);
        let left = all.entry(name.into()).or_insert(chances);
        *left = left.saturating_sub(1);
    }

    /// Whether a case with any of these members or rules is skipped.
    pub fn avoids(&self, names: impl FnOnce() -> Vec<String>) -> bool {
        if !locked(&self.chances).values().any(|&left| left == 0) {
            return false;
        }
        let (names, all) = (names(), locked(&self.chances));
        names.iter().any(|name| all.get(name) == Some(&0))
    }
}
